// Under LEVELS, puts messages back into the order of the stamps that bus/stamp.c gave them.
#include <irqbus/detail/input_queue.h>

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS

static bool is_before(const irqbus_node *a, const irqbus_node *b)
{
    return irqbus_is_before(((const irqbus_envelope *)a)->stamp,
                            ((const irqbus_envelope *)b)->stamp);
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
