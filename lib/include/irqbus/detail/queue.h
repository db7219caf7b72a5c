// The intrusive multiwriter queue of J. Lee, arXiv:0709.4558. docs/design.md explains it.
//
// Any context may enqueue. All other functions belong to the one reader, at any priority.
#ifndef IRQBUS_DETAIL_QUEUE_H
#define IRQBUS_DETAIL_QUEUE_H

#include <irqbus/detail/shared.h>
#include <irqbus/status.h>

IRQBUS_BEGIN_C

// `next` is null outside a queue: a node starts so, and dequeue leaves it so.
typedef struct IRQBUS_MAY_ALIAS irqbus_node {
    struct irqbus_node *volatile next;
} irqbus_node;

typedef struct irqbus_queue {
    IRQBUS_OWN_LINE irqbus_node sentinel;
    irqbus_node *volatile tail;
    IRQBUS_OWN_LINE irqbus_node *head; // the reader's alone
#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
    irqbus_node *volatile writer; // the node of the innermost enqueue under way, or null
#elif IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    volatile unsigned nesting; // stands in for the hardware's interrupt level
    irqbus_node *volatile level_node[IRQBUS_MAX_NESTING];
    struct irqbus_queue *volatile level_queue[IRQBUS_MAX_NESTING];
#else
    // The reader's: the two parts of a chain that it is turning round.
    irqbus_node *backward;
    irqbus_node *turned;
#endif
} irqbus_queue;

// clang-format off
#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
#define IRQBUS_QUEUE_REST(queue) IRQBUS_ZERO(head) IRQBUS_ZERO(writer)
#elif IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
#define IRQBUS_QUEUE_REST(queue) \
    IRQBUS_SET(head, &(queue).sentinel) \
    IRQBUS_ZERO(nesting) IRQBUS_ZERO(level_node) IRQBUS_ZERO(level_queue)
#else
#define IRQBUS_QUEUE_REST(queue) IRQBUS_ZERO(head) IRQBUS_ZERO(backward) IRQBUS_ZERO(turned)
#endif
#define IRQBUS_QUEUE_INITIALIZER(queue) \
    {IRQBUS_ZERO(sentinel) IRQBUS_SET(tail, &(queue).sentinel) IRQBUS_QUEUE_REST(queue)}
// clang-format on

void irqbus_queue_init(irqbus_queue *queue);

// IRQBUS_OK if a dequeue would give a node, else IRQBUS_EMPTY or IRQBUS_STALLED. Under ATOMIC a
// dequeue may yet find a stall further down.
irqbus_status irqbus_queue_status(const irqbus_queue *queue);

// These two see the nodes linked so far, skip the sentinel and change nothing.
irqbus_node *irqbus_queue_peek(const irqbus_queue *queue, size_t n);
size_t irqbus_queue_count(const irqbus_queue *queue);

// These two terminate on any structure whose pointers are null or point to nodes.
irqbus_fault irqbus_queue_check(const irqbus_queue *queue);
bool irqbus_chain_loops(const irqbus_node *chain);

// Whether the caller has interrupted an enqueue. Among threads one may always be under way.
IRQBUS_INLINE bool irqbus_queue_may_have_writer(const irqbus_queue *queue)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
    return IRQBUS_LOAD(queue->writer) != NULL;
#elif IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    return IRQBUS_LOAD(queue->nesting) != 0;
#else
    (void)queue;
    return true;
#endif
}

// The last node of a chain, which may be its first.
IRQBUS_INLINE irqbus_node *irqbus_follow(irqbus_node *chain)
{
    for (;;) {
        irqbus_node *next = IRQBUS_LOAD(chain->next);
        if (!IRQBUS_UNLIKELY(next)) {
            return chain;
        }
        chain = next;
    }
}

// irqbus_queue_enqueue() is false only under LEVELS, when the level table is full.
// irqbus_queue_dequeue() is null when the queue is empty or stalled.

#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM

// After Schön, Schröder-Preikschat, Spinczyk and Spinczyk, "On Interrupt-Transparent
// Synchronization in an Embedded Object-Oriented Operating System", ISORC 2000.
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_queue_enqueue(irqbus_queue *queue, irqbus_node *node)
{
    IRQBUS_TASK_LOCK();
    // The mark goes up before the tail is read: it keeps the reader from taking that node away.
    irqbus_node *outer = IRQBUS_LOAD(queue->writer);
    IRQBUS_RELEASE(queue->writer, node);
    irqbus_node *last = IRQBUS_LOAD(queue->tail);
    IRQBUS_STORE(queue->tail, node);
    // Only writers that came between those two accesses have linked behind `last`.
    last = irqbus_follow(last);
    IRQBUS_STORE(last->next, node);
    IRQBUS_ASSERT_NESTED(queue->writer == node);
    IRQBUS_STORE(queue->writer, outer);
    IRQBUS_TASK_UNLOCK();
    return true;
}

// The sentinel always leads the writers' chain. The reader cuts off all that is behind it at once,
// and then works through that chain, which no writer can reach.
IRQBUS_INLINE irqbus_node *irqbus_queue_dequeue(irqbus_queue *queue)
{
    irqbus_node *node = queue->head;
    if (!node) {
        node = IRQBUS_LOAD(queue->sentinel.next);
        if (!node || IRQBUS_UNLIKELY(irqbus_queue_may_have_writer(queue))) {
            return NULL;
        }
        // Cleared first: writers link behind the sentinel as soon as it is the tail.
        IRQBUS_STORE(queue->sentinel.next, NULL);
        IRQBUS_STORE(queue->tail, &queue->sentinel);
        IRQBUS_ASSERT_NESTED(queue->writer == NULL);
    }
    IRQBUS_ACQUIRE(queue->head, node->next);
    IRQBUS_STORE(node->next, NULL);
    return node;
}

#else

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
IRQBUS_MUST_USE bool irqbus_queue_enqueue(irqbus_queue *queue, irqbus_node *node);
#else
// A writer links backward, from its own node, and the reader turns the chain round. Linking forward
// would write to the cache line of the writer before, which halves the rate of two.
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_queue_enqueue(irqbus_queue *queue, irqbus_node *node)
{
    // The release shows the reader our null link, and so that it has to wait for the next store.
    irqbus_node *last = __atomic_exchange_n(IRQBUS_AT(queue->tail, "swap"), node, __ATOMIC_RELEASE);
    IRQBUS_RELEASE(node->next, last);
    return true;
}
#endif

irqbus_node *irqbus_queue_dequeue(irqbus_queue *queue);

#endif

IRQBUS_END_C

#endif
