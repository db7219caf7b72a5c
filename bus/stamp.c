// Lee's enqueue can swap messages that arrive during another enqueue, even two of one
// handler. So under LEVELS each message is stamped, and the copier sorts them back.
#include <irqbus/detail/send.h>

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS

// The sum only grows, so a push that begins after another has ended gets a later stamp. One shared
// counter would not do: a suspended increment sets it back.
IRQBUS_INLINE unsigned stamp(irqbus_sorter *sorter, unsigned level)
{
    irqbus_increment(&sorter->pushes[level]);
    unsigned sum = 0;
    for (size_t i = 0; i < IRQBUS_MAX_NESTING; i++) {
        sum += IRQBUS_LOAD(sorter->pushes[i]);
    }
    return sum;
}

IRQBUS_PUBLISH_CODE bool irqbus_input_push(irqbus *bus, irqbus_envelope *envelope)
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

#endif
