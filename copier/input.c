// Looking into the input queue, in the copier's place.
#include <irqbus/detail/input_queue.h>
#include <irqbus/detail/wake.h>
#include <irqbus/input.h>

IRQBUS_INLINE irqbus_status lock_bus(irqbus *bus, const void *result, irqbus_turn **turn)
{
    if (!bus || !result || !IRQBUS_LOAD(bus->layout)) {
        return IRQBUS_INVALID;
    }
    *turn = irqbus_take_turn(bus);
    if (!irqbus_try_lock(&bus->lock)) {
        irqbus_end_turn(*turn);
        return IRQBUS_BUSY;
    }
    return IRQBUS_OK;
}

IRQBUS_INLINE void unlock_bus(irqbus *bus, irqbus_turn *turn)
{
    irqbus_unlock_and_wake(bus, IRQBUS_EXIT_IDLE);
    irqbus_end_turn(turn);
}

// Passes over `*skip` of the messages that have left the queue but are not yet handled, counting
// it down, and returns the one after them.
static irqbus_envelope *walk_taken(const irqbus *bus, size_t *skip)
{
    irqbus_envelope *current = IRQBUS_LOAD(bus->progress.message);
    if (current && (*skip)-- == 0) {
        return current;
    }
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    for (irqbus_node *node = bus->sorter.sorted; node; node = node->next) {
        if ((*skip)-- == 0) {
            return (irqbus_envelope *)node;
        }
    }
#endif
    return NULL;
}

static const void *peek_at(irqbus_envelope *envelope, irqbus_info *info)
{
    const irqbus_posted *posted = (const irqbus_posted *)envelope;
    return (IRQBUS_LOAD(envelope->tag) & IRQBUS_TAG_POSTED) && posted->methods->peek
               ? posted->methods->peek(envelope, info)
               : irqbus_open_envelope(envelope, info).payload;
}

irqbus_status irqbus_input_status(irqbus *bus)
{
    irqbus_turn *turn;
    irqbus_status status = lock_bus(bus, bus, &turn);
    if (status == IRQBUS_OK) {
        status = IRQBUS_LOAD(bus->progress.message) ? IRQBUS_FULL : irqbus_input_readiness(bus);
        unlock_bus(bus, turn);
    }
    return status;
}

irqbus_status irqbus_input_count(irqbus *bus, size_t *count)
{
    irqbus_turn *turn;
    irqbus_status status = lock_bus(bus, count, &turn);
    if (status == IRQBUS_OK) {
        size_t left = SIZE_MAX;
        (void)walk_taken(bus, &left);
        *count = SIZE_MAX - left + irqbus_queue_count(&bus->queue);
        unlock_bus(bus, turn);
    }
    return status;
}

irqbus_status irqbus_input_peek(irqbus *bus, size_t n, const void **payload, irqbus_info *info)
{
    irqbus_turn *turn;
    irqbus_status status = lock_bus(bus, payload, &turn);
    if (status != IRQBUS_OK) {
        return status;
    }
    irqbus_envelope *envelope = walk_taken(bus, &n);
    if (!envelope) {
        envelope = (irqbus_envelope *)irqbus_queue_peek(&bus->queue, n);
    }
    *payload = envelope ? peek_at(envelope, info) : NULL;
    unlock_bus(bus, turn);
    return envelope ? IRQBUS_OK : IRQBUS_EMPTY;
}

irqbus_status irqbus_input_check(irqbus *bus, irqbus_fault *fault)
{
    irqbus_turn *turn;
    irqbus_status status = lock_bus(bus, fault, &turn);
    if (status == IRQBUS_OK) {
        *fault = irqbus_queue_check(&bus->queue);
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
        if (irqbus_chain_loops(bus->sorter.sorted)) {
            *fault = IRQBUS_FAULT_LOOP;
        }
#endif
        unlock_bus(bus, turn);
    }
    return status;
}
