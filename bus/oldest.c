// IRQBUS_DROP_OLDEST: a ring from which the copier may take a message back.
//
// The reader pins a message and then checks that no edit is under way. The copier announces an edit
// and then reads the pins. So the copier never moves a message that the reader goes on to use.
#include <irqbus/detail/delivery.h>

irqbus_slot irqbus_detour = {IRQBUS_SPECIAL, {NULL}};

static irqbus_window *window_of(const irqbus_shape *shape)
{
    return irqbus_offset(shape->last, shape->stride);
}

static irqbus_slot *hold(irqbus_subscriber *subscriber, size_t n)
{
    const irqbus_shape *shape = subscriber->shape;
    irqbus_window *window = window_of(shape);
    unsigned consumed = IRQBUS_LOAD(window->consumed);
    unsigned pinned = IRQBUS_LOAD(window->pinned);
    if (n >= pinned - consumed) {
        unsigned written;
        IRQBUS_ACQUIRE(written, window->written);
        if (n >= written - consumed) {
            return NULL;
        }
        irqbus_flag editing;
        IRQBUS_RELEASE(window->pinned, consumed + (unsigned)n + 1);
        IRQBUS_FENCE();
        IRQBUS_ACQUIRE(editing, window->editing);
        if (editing) {
            IRQBUS_RELEASE(window->pinned, pinned);
            return NULL;
        }
    }
    // The ring turns only while nothing is pinned, so the skew is read last.
    return irqbus_slot_at(shape,
                          irqbus_wrap(shape, window->read_index + IRQBUS_LOAD(window->skew)) + n);
}

static void consume_held(irqbus_subscriber *subscriber)
{
    irqbus_window *window = window_of(subscriber->shape);
    window->read_index = irqbus_wrap(subscriber->shape, window->read_index + 1);
    // One store frees the slot and unpins it.
    IRQBUS_RELEASE(window->consumed, IRQBUS_LOAD(window->consumed) + 1);
}

static size_t count_unread(const irqbus_subscriber *subscriber)
{
    const irqbus_window *window = window_of(subscriber->shape);
    unsigned consumed;
    IRQBUS_ACQUIRE(consumed, window->consumed);
    unsigned end =
        IRQBUS_LOAD(window->editing) ? IRQBUS_LOAD(window->pinned) : IRQBUS_LOAD(window->written);
    return end - consumed < subscriber->shape->slots ? end - consumed : subscriber->shape->slots;
}

// Takes out the oldest of the `unheld` newest messages. Returns what it referred to, if anything.
static irqbus_message *drop(irqbus_subscriber *subscriber, unsigned unheld, bool any_held)
{
    const irqbus_shape *shape = subscriber->shape;
    irqbus_window *window = window_of(shape);
    irqbus_slot *slot = irqbus_slot_at(shape, window->write_index + shape->slots - unheld);
    irqbus_message *reference = irqbus_slot_reference(slot, IRQBUS_LOAD(slot->tag));

    // Whichever message follows reports the loss.
    unsigned *next_lost = unheld > 1 ? &irqbus_slot_after(shape, slot)->as.lost : &subscriber->gap;
    *next_lost += slot->as.lost + 1;
    irqbus_increment(&subscriber->lost);
    IRQBUS_IF_STATS(irqbus_note_taken_back(subscriber));

    if (any_held) {
        // Held messages cannot move, so the newer ones close the gap.
        for (; unheld > 1; unheld--) {
            irqbus_slot *next = irqbus_slot_after(shape, slot);
            IRQBUS_STORE(slot->tag, IRQBUS_LOAD(next->tag));
            slot->as.lost = next->as.lost;
            irqbus_copy(irqbus_slot_payload(slot), irqbus_slot_payload(next),
                        shape->stride - IRQBUS_SLOT_SIZE);
            slot = next;
        }
        window->write_index = irqbus_wrap(shape, window->write_index + shape->slots - 1);
    } else {
        IRQBUS_STORE(window->skew, irqbus_wrap(shape, IRQBUS_LOAD(window->skew) + 1));
    }
    IRQBUS_STORE(slot->tag, 0);
    return reference;
}

static void append(irqbus_subscriber *subscriber, irqbus_envelope *envelope, unsigned tag)
{
    irqbus_window *window = window_of(subscriber->shape);
    irqbus_slot *slot = irqbus_slot_at(subscriber->shape, window->write_index);
    window->write_index = irqbus_wrap(subscriber->shape, window->write_index + 1);
    IRQBUS_STORE(slot->tag, irqbus_fill_slot(subscriber, slot, envelope, tag, true));
}

static bool deliver_over_oldest(irqbus_subscriber *subscriber, irqbus_envelope *envelope,
                                unsigned tag)
{
    const irqbus_shape *shape = subscriber->shape;
    if (!irqbus_fits(shape, tag)) {
        irqbus_lose(subscriber);
        return true;
    }
    irqbus_window *window = window_of(shape);
    const size_t depth = shape->slots - 1;
    unsigned written = IRQBUS_LOAD(window->written);
    unsigned pinned = written;
    unsigned consumed;
    IRQBUS_ACQUIRE(consumed, window->consumed);
    if (written - consumed >= depth) {
        IRQBUS_STORE(window->editing, 1);
        IRQBUS_FENCE();
        // Pins first: from now on `consumed` cannot pass them.
        IRQBUS_ACQUIRE(pinned, window->pinned);
        IRQBUS_ACQUIRE(consumed, window->consumed);
    }

    irqbus_message *dropped = NULL;
    if (written - consumed >= depth && pinned != written) {
        dropped = drop(subscriber, written - pinned, pinned != consumed);
        written--;
    }
    // The spare slot takes the latest value while the reader holds all the others.
    bool has_room = written - consumed <= depth;
    if (has_room) {
        append(subscriber, envelope, tag);
        IRQBUS_RELEASE(window->written, written + 1);
    } else {
        irqbus_lose(subscriber);
    }
    IRQBUS_RELEASE(window->editing, 0);

    IRQBUS_IF_STATS(if (has_room) { irqbus_note_delivered(subscriber); })
    irqbus_finish_reference(dropped);
    // Even after a loss: the reader may have been turned away during the edit.
    irqbus_wake_reader(shape);
    return true;
}

const irqbus_kind irqbus_kind_oldest = {
    .deliver = deliver_over_oldest,
    .receive = irqbus_receive_any,
    .hold = hold,
    .consumed = consume_held,
    .count = count_unread,
};
