// The consistency check.
#include <irqbus/detail/queue.h>

typedef struct chain_survey {
    bool loops;
    bool has_sentinel;
    bool has_tail;
} chain_survey;

// Brent's method: a loop comes back to a marker that is moved ahead at doubling distances.
static chain_survey survey(const irqbus_node *node, const irqbus_node *sentinel,
                           const irqbus_node *tail)
{
    chain_survey found = {false, false, false};
    const irqbus_node *marker = NULL;
    for (size_t steps = 1; node && node != marker; steps++) {
        found.has_sentinel |= node == sentinel;
        found.has_tail |= node == tail;
        if ((steps & (steps - 1)) == 0) {
            marker = node;
        }
        IRQBUS_ACQUIRE(node, node->next);
    }
    found.loops = node != NULL;
    return found;
}

bool irqbus_chain_loops(const irqbus_node *chain)
{
    return survey(chain, NULL, NULL).loops;
}

irqbus_fault irqbus_queue_check(const irqbus_queue *queue)
{
    // Read before the walk: writers that come later only add nodes beyond it.
    const irqbus_node *tail;
    IRQBUS_ACQUIRE(tail, queue->tail);
    if (!tail || (IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS && !queue->head)) {
        return IRQBUS_FAULT_NO_NODES;
    }
#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
    const irqbus_node *first = &queue->sentinel;
#elif IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    const irqbus_node *first = queue->head;
#else
    const irqbus_node *first = tail;
#endif
    if (IRQBUS_LOAD(queue->sentinel.next) == &queue->sentinel) {
        return IRQBUS_FAULT_SENTINEL_LOOP;
    }
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    for (size_t level = 0; level < IRQBUS_MAX_NESTING; level++) {
        if (IRQBUS_LOAD(queue->level_queue[level]) && !IRQBUS_LOAD(queue->level_node[level])) {
            return IRQBUS_FAULT_LEVEL_WITHOUT_NODE;
        }
    }
#elif IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
    if (irqbus_chain_loops(queue->head)) {
        return IRQBUS_FAULT_LOOP;
    }
#else
    if (irqbus_chain_loops(queue->head) || irqbus_chain_loops(queue->backward) ||
        irqbus_chain_loops(queue->turned)) {
        return IRQBUS_FAULT_LOOP;
    }
#endif
    chain_survey found = survey(first, &queue->sentinel, tail);
    if (found.loops) {
        return IRQBUS_FAULT_LOOP;
    }
    // A writer under way may hold part of the chain, the sentinel included.
    if (irqbus_queue_may_have_writer(queue) || (found.has_tail && found.has_sentinel)) {
        return IRQBUS_FAULT_NONE;
    }
    // Under CLAIM, a tail out of reach means that writers append to a chain without the sentinel.
    return IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM || found.has_tail ? IRQBUS_FAULT_LOST_SENTINEL
                                                                : IRQBUS_FAULT_BROKEN_CHAIN;
}
