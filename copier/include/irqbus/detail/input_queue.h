// The copier's end of the input queue.
#ifndef IRQBUS_DETAIL_INPUT_QUEUE_H
#define IRQBUS_DETAIL_INPUT_QUEUE_H

#include <irqbus/detail/ring.h>

// The oldest message, or null if the queue is empty or stalled.
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
irqbus_envelope *irqbus_input_take(irqbus *bus);
#else
IRQBUS_INLINE irqbus_envelope *irqbus_input_take(irqbus *bus)
{
    return (irqbus_envelope *)irqbus_queue_dequeue(&bus->queue);
}
#endif

IRQBUS_INLINE irqbus_view irqbus_open_envelope(irqbus_envelope *envelope, irqbus_info *info)
{
    const unsigned tag = IRQBUS_LOAD(envelope->tag);
    irqbus_view view = {irqbus_envelope_payload(envelope), irqbus_tag_size(tag)};
    if (tag & IRQBUS_TAG_POSTED) {
        view.payload = ((const irqbus_message *)envelope)->data;
        view.size = ((const irqbus_message *)envelope)->size;
    }
    IRQBUS_DESCRIBE(info, envelope, tag, view.size, 0);
    return view;
}

#endif
