// Setting up a queue, and looking into it.
#include <irqbus/detail/queue.h>

void irqbus_queue_init(irqbus_queue *queue)
{
    queue->sentinel.next = NULL;
    queue->tail = &queue->sentinel;
#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
    queue->head = NULL;
    queue->writer = NULL;
#elif IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    queue->head = &queue->sentinel;
    queue->nesting = 0;
    for (size_t level = 0; level < IRQBUS_MAX_NESTING; level++) {
        queue->level_node[level] = NULL;
        queue->level_queue[level] = NULL;
    }
#else
    queue->head = queue->backward = queue->turned = NULL;
#endif
}

#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM

irqbus_status irqbus_queue_status(const irqbus_queue *queue)
{
    if (queue->head) {
        return IRQBUS_OK;
    }
    if (irqbus_queue_may_have_writer(queue)) {
        return IRQBUS_STALLED;
    }
    return IRQBUS_LOAD(queue->sentinel.next) ? IRQBUS_OK : IRQBUS_EMPTY;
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

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
// The same for a chain that runs from its newest node to its oldest.
static irqbus_node *walk_backward(const irqbus_queue *queue, irqbus_node *newest, size_t *skip)
{
    size_t left = SIZE_MAX;
    (void)walk(queue, newest, &left);
    size_t length = SIZE_MAX - left;
    if (*skip >= length) {
        *skip -= length;
        return NULL;
    }
    size_t from_newest = length - 1 - *skip;
    return walk(queue, newest, &from_newest);
}
#endif

static irqbus_node *walk_all(const irqbus_queue *queue, size_t *skip)
{
    irqbus_node *node = walk(queue, queue->head, skip);
#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
    if (!node) {
        IRQBUS_ACQUIRE(node, queue->sentinel.next);
        node = walk(queue, node, skip);
    }
#elif IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    node = node ? node : walk_backward(queue, queue->backward, skip);
    node = node ? node : walk(queue, queue->turned, skip);
    if (!node) {
        IRQBUS_ACQUIRE(node, queue->tail);
        node = walk_backward(queue, node, skip);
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
