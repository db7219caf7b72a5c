// The reader's side of every queue.
#include <irqbus/reader.h>

static size_t index_of(const irqbus_shape *shape, const irqbus_slot *slot)
{
    uint32_t bytes = (uint32_t)((const unsigned char *)slot - shape->first);
    return (size_t)(irqbus_multiply(bytes, shape->reciprocal) >> 16);
}

size_t irqbus_count(const irqbus_subscriber *subscriber)
{
    if (!subscriber) {
        return 0;
    }
    const irqbus_shape *shape = subscriber->shape;
    if (shape->kind->count) {
        return shape->kind->count(subscriber);
    }
    // The oldest slot first: once it is used, `write` is past it, and equal pointers mean full.
    const irqbus_slot *read = IRQBUS_LOAD(subscriber->read);
    if (!irqbus_slot_is_used(read)) {
        return 0;
    }
    size_t oldest = index_of(shape, read);
    size_t end = index_of(shape, IRQBUS_LOAD(subscriber->write));
    end += end <= oldest ? shape->slots : 0;
    // The copier may be suspended between moving `write` and setting the tag.
    return end - oldest - !irqbus_slot_is_used(irqbus_slot_at(shape, end - 1));
}

IRQBUS_INLINE irqbus_slot *hold_oldest(irqbus_subscriber *subscriber)
{
    if (subscriber->shape->kind->hold) {
        return subscriber->shape->kind->hold(subscriber, 0);
    }
    irqbus_slot *slot = IRQBUS_LOAD(subscriber->read);
    return irqbus_slot_is_used(slot) ? slot : NULL;
}

static irqbus_slot *hold_later(irqbus_subscriber *subscriber, size_t n)
{
    const irqbus_shape *shape = subscriber->shape;
    if (shape->kind->hold) {
        return shape->kind->hold(subscriber, n);
    }
    if (n >= shape->slots) {
        return NULL;
    }
    // Slots fill in order, so a used one has only used ones before it.
    irqbus_slot *slot = irqbus_slot_at(shape, index_of(shape, IRQBUS_LOAD(subscriber->read)) + n);
    return irqbus_slot_is_used(slot) ? slot : NULL;
}

IRQBUS_INLINE irqbus_view open_slot(irqbus_slot *slot, irqbus_info *info)
{
    unsigned tag = IRQBUS_LOAD(slot->tag);
    irqbus_view view = {irqbus_slot_payload(slot), irqbus_tag_size_field(tag) - 1};
    if (irqbus_tag_is_reference(tag)) {
        const irqbus_message *message = irqbus_slot_reference(slot, tag);
        view.payload = message->data;
        view.size = message->size;
    }
    irqbus_describe(info, tag, view.size, (tag & IRQBUS_SPECIAL) ? slot->as.lost : 0);
    return view;
}

IRQBUS_INLINE void free_slot(irqbus_subscriber *subscriber, irqbus_slot *slot)
{
    slot->as.link = irqbus_slot_after(subscriber->shape, slot); // `lost` may have stood here
    IRQBUS_STORE(subscriber->read, slot->as.link);
    IRQBUS_RELEASE(slot->tag, 0);
}

IRQBUS_INLINE void consume_slot(irqbus_subscriber *subscriber, irqbus_slot *slot)
{
    const irqbus_shape *shape = subscriber->shape;
    irqbus_message *reference = irqbus_slot_reference(slot, IRQBUS_LOAD(slot->tag));
    if (shape->kind->hold) {
        IRQBUS_STORE(slot->tag, 0);
    } else {
        free_slot(subscriber, slot);
    }
    if (shape->kind->consumed) {
        shape->kind->consumed(subscriber);
    }
    // Last, since the owner's hook may post again and run the copier.
    irqbus_finish_reference(reference);
}

const void *irqbus_peek(irqbus_subscriber *subscriber, size_t n, irqbus_info *info)
{
    if (!subscriber) {
        return NULL;
    }
    irqbus_slot *slot = n == 0 ? hold_oldest(subscriber) : hold_later(subscriber, n);
    return slot ? open_slot(slot, info).payload : NULL;
}

irqbus_status irqbus_consume(irqbus_subscriber *subscriber)
{
    if (!subscriber) {
        return IRQBUS_INVALID;
    }
    irqbus_slot *slot = hold_oldest(subscriber);
    if (!slot) {
        return IRQBUS_EMPTY;
    }
    consume_slot(subscriber, slot);
    return IRQBUS_OK;
}

irqbus_status irqbus_receive_any(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                 irqbus_info *info)
{
    irqbus_slot *slot = hold_oldest(subscriber);
    if (!slot) {
        return IRQBUS_EMPTY;
    }
    irqbus_view view = open_slot(slot, info);
    if (view.size > capacity) {
        return IRQBUS_TOO_BIG;
    }
    irqbus_copy(buffer, view.payload, view.size);
    consume_slot(subscriber, slot);
    return IRQBUS_OK;
}

// Serves copies in a plain ring. All else is behind pointers, and linked only where it is used.
irqbus_status irqbus_receive_checked(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                     irqbus_info *info)
{
    if (!subscriber || (!buffer && capacity != 0)) {
        return IRQBUS_INVALID;
    }
    irqbus_receiver *receive = subscriber->shape->kind->receive;
    if (!receive) {
        irqbus_slot *slot = IRQBUS_LOAD(subscriber->read);
        unsigned tag;
        IRQBUS_ACQUIRE(tag, slot->tag);
        if (tag == 0) {
            return IRQBUS_EMPTY;
        }
        if (!irqbus_tag_is_reference(tag)) {
            size_t size = irqbus_tag_size_field(tag) - 1;
            irqbus_describe(info, tag, size, (tag & IRQBUS_SPECIAL) ? slot->as.lost : 0);
            if (size > capacity) {
                return IRQBUS_TOO_BIG;
            }
            irqbus_copy(buffer, irqbus_slot_payload(slot), size);
            free_slot(subscriber, slot);
            return IRQBUS_OK;
        }
        receive = irqbus_slot_reference(slot, tag)->kind->receive;
    }
    return receive(subscriber, buffer, capacity, info);
}
