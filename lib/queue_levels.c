// V and P of Lee's paper, step for step and with its names. Each queue has its own level table.
#include <irqbus/detail/queue.h>

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS

// The next level down that is still at work on this queue, or -1.
IRQBUS_PUBLISH_CODE static int previous_interrupt_level(const irqbus_queue *queue, int level)
{
    while (--level >= 0 && IRQBUS_LOAD(queue->level_queue[level]) != queue) {
    }
    return level;
}

// The node that points to `node`, in a chain of a lower level or behind the tail.
IRQBUS_PUBLISH_CODE static irqbus_node *find_anchor(const irqbus_queue *queue, int level,
                                                    const irqbus_node *node)
{
    do {
        level = previous_interrupt_level(queue, level);
        irqbus_node *chain =
            level < 0 ? IRQBUS_LOAD(queue->tail) : IRQBUS_LOAD(queue->level_node[level]);
        while (chain) {
            irqbus_node *next = IRQBUS_LOAD(chain->next);
            if (next == node) {
                return chain;
            }
            chain = next;
        }
    } while (level >= 0);
    return NULL;
}

// The level's node goes first: a higher level retires us once that node is the tail.
IRQBUS_PUBLISH_CODE static void update_tail(irqbus_queue *queue, int level, irqbus_node *last)
{
    IRQBUS_STORE(queue->level_node[level], last);
    IRQBUS_STORE(queue->tail, last);
}

IRQBUS_PUBLISH_CODE static void link_at_level(irqbus_queue *queue, int level, irqbus_node *node)
{
    // Node before queue: from the second store on, interrupts append to our chain.
    IRQBUS_RELEASE(queue->level_node[level], node);
    IRQBUS_STORE(queue->level_queue[level], queue);

    // Retire the levels below that have only their own clearing left to do.
    irqbus_node *prev = NULL;
    int prev_level = level;
    while ((prev_level = previous_interrupt_level(queue, prev_level)) >= 0) {
        prev = IRQBUS_LOAD(queue->level_node[prev_level]);
        if (IRQBUS_LOAD(queue->tail) != prev) {
            break;
        }
        IRQBUS_STORE(queue->level_queue[prev_level], NULL);
    }

    if (prev_level < 0) {
        // Alone: link behind the tail, then catch up with what was appended to us.
        irqbus_node *last = irqbus_follow(IRQBUS_LOAD(queue->tail));
        IRQBUS_STORE(last->next, node);
        update_tail(queue, level, irqbus_follow(node));
    } else {
        // Anchored: go in ahead of the lower level. Stalled: go in behind it, and it links us.
        irqbus_node *anchor = find_anchor(queue, prev_level, prev);
        irqbus_node *before = anchor ? anchor : prev;
        irqbus_node *chain = IRQBUS_LOAD(before->next);
        IRQBUS_STORE(before->next, node);
        irqbus_node *last = irqbus_follow(node);
        IRQBUS_STORE(last->next, chain);
        if (anchor == IRQBUS_LOAD(queue->tail)) {
            update_tail(queue, level, last);
        }
    }

    // Queue before node, so that no level ever names a queue without a node.
    IRQBUS_STORE(queue->level_queue[level], NULL);
    IRQBUS_STORE(queue->level_node[level], NULL);
}

IRQBUS_PUBLISH_CODE bool irqbus_queue_enqueue(irqbus_queue *queue, irqbus_node *node)
{
    IRQBUS_TASK_LOCK();
    unsigned level = IRQBUS_LOAD(queue->nesting);
    bool has_room = level < IRQBUS_MAX_NESTING;
    if (has_room) {
        IRQBUS_STORE(queue->nesting, level + 1);
        link_at_level(queue, (int)level, node);
        IRQBUS_ASSERT_NESTED(queue->nesting == level + 1);
        IRQBUS_STORE(queue->nesting, level);
    }
    IRQBUS_TASK_UNLOCK();
    return has_room;
}

// What follows `node`, if `node` may leave the queue.
static irqbus_node *successor(const irqbus_queue *queue, const irqbus_node *node)
{
    // Suspended writers work from the tail onward. And the sentinel stays unless its enqueue will
    // find a level: no writer can take that level and keep it while we run.
    if (node == IRQBUS_LOAD(queue->tail) ||
        (node == &queue->sentinel && IRQBUS_LOAD(queue->nesting) == IRQBUS_MAX_NESTING)) {
        return NULL;
    }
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
        return irqbus_queue_may_have_writer(queue) ? IRQBUS_STALLED : IRQBUS_EMPTY;
    }
    const irqbus_node *next = successor(queue, node);
    // Under a writer the recycled sentinel may not arrive, and then the last node has to stay.
    if (next && node == &queue->sentinel && irqbus_queue_may_have_writer(queue)) {
        next = successor(queue, next);
    }
    return next ? IRQBUS_OK : IRQBUS_STALLED;
}

#endif
