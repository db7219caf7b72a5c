// The paper's enqueue can swap messages that arrive during another enqueue, even two of one
// handler. So under LEVELS each message is stamped, and the copier sorts them back.
#include <irqbus/detail/core.h>

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS

// The sum only grows, so a push that begins after another has ended gets a later stamp. One shared
// counter would not do: a suspended increment sets it back.
static unsigned stamp(irqbus_sorter *sorter, unsigned level)
{
    irqbus_increment(&sorter->pushes[level]);
    unsigned sum = 0;
    for (size_t i = 0; i < IRQBUS_MAX_NESTING; i++) {
        sum += IRQBUS_LOAD(sorter->pushes[i]);
    }
    return sum;
}

bool irqbus_input_push(irqbus *bus, irqbus_envelope *envelope)
{
    bool pushed = false;
    IRQBUS_TASK_LOCK();
    unsigned level = IRQBUS_LOAD(bus->sorter.nesting);
    if (level < IRQBUS_MAX_NESTING) {
        IRQBUS_STORE(bus->sorter.nesting, level + 1);
        envelope->stamp = stamp(&bus->sorter, level);
        pushed = irqbus_queue_enqueue(&bus->queue, &envelope->node);
        IRQBUS_STORE(bus->sorter.nesting, level);
    }
    IRQBUS_TASK_UNLOCK();
    return pushed;
}

static bool is_before(const irqbus_node *a, const irqbus_node *b)
{
    return ((const irqbus_envelope *)a)->stamp - ((const irqbus_envelope *)b)->stamp > ~0U / 2;
}

// Takes everything, since the oldest message may stand anywhere.
static void sort_all(irqbus *bus)
{
    irqbus_node front = {NULL};
    irqbus_node *last = &front;
    irqbus_node *node;
    while ((node = irqbus_queue_dequeue(&bus->queue)) != NULL) {
        irqbus_node *before = last;
        if (last != &front && is_before(node, last)) {
            for (before = &front; !is_before(node, before->next);) {
                before = before->next;
            }
        } else {
            last = node;
        }
        node->next = before->next;
        before->next = node;
    }
    bus->sorter.sorted = front.next;
}

irqbus_envelope *irqbus_input_take(irqbus *bus)
{
    // A suspended push may hide an older message.
    if (!bus->sorter.sorted && IRQBUS_LOAD(bus->sorter.nesting) == 0) {
        sort_all(bus);
    }
    irqbus_node *node = bus->sorter.sorted;
    if (node) {
        bus->sorter.sorted = node->next;
        node->next = NULL;
    }
    return (irqbus_envelope *)node;
}

#endif
