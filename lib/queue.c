// The reader's side of the queue.
#include <irqbus/detail/queue.h>

void irqbus_queue_init(irqbus_queue *queue)
{
    queue->sentinel.next = NULL;
    queue->tail = &queue->sentinel;
#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
    queue->head = NULL;
    queue->writer = NULL;
#else
    queue->head = &queue->sentinel;
#endif
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    queue->nesting = 0;
    for (size_t level = 0; level < IRQBUS_MAX_NESTING; level++) {
        queue->level_node[level] = NULL;
        queue->level_queue[level] = NULL;
    }
#endif
}

#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM

irqbus_status irqbus_queue_status(const irqbus_queue *queue)
{
    if (queue->head) {
        return IRQBUS_OK;
    }
    if (irqbus_queue_has_writer(queue)) {
        return IRQBUS_STALLED;
    }
    return IRQBUS_LOAD(queue->sentinel.next) ? IRQBUS_OK : IRQBUS_EMPTY;
}

#else

// What follows `node`, if `node` may leave the queue.
static irqbus_node *successor(const irqbus_queue *queue, const irqbus_node *node)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    // Suspended writers work from the tail onward. And the sentinel stays unless its enqueue will
    // find a level: no writer can take that level and keep it while we run.
    if (node == IRQBUS_LOAD(queue->tail) ||
        (node == &queue->sentinel && IRQBUS_LOAD(queue->nesting) == IRQBUS_MAX_NESTING)) {
        return NULL;
    }
#else
    (void)queue;
    if (!node) {
        return NULL; // a queue that was never set up
    }
#endif
    irqbus_node *next;
    IRQBUS_ACQUIRE(next, node->next);
    return next;
}

// The paper's P.
irqbus_node *irqbus_queue_dequeue(irqbus_queue *queue)
{
    for (;;) {
        irqbus_node *node = queue->head;
        irqbus_node *next = successor(queue, node);
        if (!next) {
            return NULL;
        }
        queue->head = next;
        IRQBUS_STORE(node->next, NULL);
        if (node != &queue->sentinel) {
            return node;
        }
        bool recycled = irqbus_queue_enqueue(queue, node);
        IRQBUS_ASSERT_NESTED(recycled);
        (void)recycled;
    }
}

irqbus_status irqbus_queue_status(const irqbus_queue *queue)
{
    // The tail is read first, so that a publish that comes and goes meanwhile is not a stall.
    const irqbus_node *node = queue->head;
    bool idle = node == &queue->sentinel && IRQBUS_LOAD(queue->tail) == node;
    if (idle) {
        return irqbus_queue_has_writer(queue) ? IRQBUS_STALLED : IRQBUS_EMPTY;
    }
    const irqbus_node *next = successor(queue, node);
    // Under a writer the recycled sentinel may not arrive, and then the last node has to stay.
    if (next && node == &queue->sentinel && irqbus_queue_has_writer(queue)) {
        next = successor(queue, next);
    }
    return next ? IRQBUS_OK : IRQBUS_STALLED;
}

#endif

// Passes over `*skip` nodes, counting it down, and returns the one after them.
static irqbus_node *walk(const irqbus_queue *queue, irqbus_node *node, size_t *skip)
{
    while (node && (node == &queue->sentinel || (*skip)-- != 0)) {
        IRQBUS_ACQUIRE(node, node->next);
    }
    return node;
}

static irqbus_node *walk_all(const irqbus_queue *queue, size_t *skip)
{
    irqbus_node *node = walk(queue, queue->head, skip);
#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
    if (!node) {
        IRQBUS_ACQUIRE(node, queue->sentinel.next);
        node = walk(queue, node, skip);
    }
#endif
    return node;
}

irqbus_node *irqbus_queue_peek(const irqbus_queue *queue, size_t n)
{
    return walk_all(queue, &n);
}

size_t irqbus_queue_count(const irqbus_queue *queue)
{
    size_t left = SIZE_MAX;
    (void)walk_all(queue, &left);
    return SIZE_MAX - left;
}
