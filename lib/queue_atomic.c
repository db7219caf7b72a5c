// The reader's side of the queue for threads, whose writers link from the tail back to the
// sentinel.
#include <irqbus/detail/queue.h>

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC

// Takes the writers' chain and turns it round. At a link that is not yet there it stops, to go on
// from there next time. Returns the oldest node once the whole chain is turned.
static irqbus_node *take_chain(irqbus_queue *queue)
{
    // Look first: an exchange would take the tail's cache line from the writers for nothing.
    if (!queue->backward && IRQBUS_LOAD(queue->tail) != &queue->sentinel) {
        IRQBUS_SWAP(queue->backward, queue->tail, &queue->sentinel);
    }
    while (queue->backward) {
        irqbus_node *node = queue->backward;
        irqbus_node *older;
        irqbus_prefetch(node, IRQBUS_OLDER);
        IRQBUS_ACQUIRE(older, node->next);
        if (!older) {
            return NULL;
        }
        IRQBUS_STORE(node->next, queue->turned);
        queue->turned = node;
        queue->backward = older == &queue->sentinel ? NULL : older;
    }
    irqbus_node *oldest = queue->turned;
    queue->turned = NULL;
    return oldest;
}

irqbus_node *irqbus_queue_dequeue(irqbus_queue *queue)
{
    irqbus_node *node = queue->head ? queue->head : take_chain(queue);
    if (node) {
        queue->head = IRQBUS_LOAD(node->next);
        IRQBUS_STORE(node->next, NULL);
    }
    return node;
}

irqbus_status irqbus_queue_status(const irqbus_queue *queue)
{
    if (queue->head) {
        return IRQBUS_OK;
    }
    const irqbus_node *newest = queue->backward;
    if (!newest) {
        IRQBUS_ACQUIRE(newest, queue->tail);
    }
    if (newest == &queue->sentinel) {
        return IRQBUS_EMPTY;
    }
    return IRQBUS_LOAD(newest->next) ? IRQBUS_OK : IRQBUS_STALLED;
}

#endif
