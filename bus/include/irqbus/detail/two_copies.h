// A state's value lies in one of two copies, and its version says which.
//
// A set fills the other copy and then counts the version up. So a get that interrupts a set finds a
// whole value, and a get that is interrupted by one sees another version afterwards, and starts
// over.
#ifndef IRQBUS_DETAIL_TWO_COPIES_H
#define IRQBUS_DETAIL_TWO_COPIES_H

#include <irqbus/detail/ring.h>
#include <irqbus/detail/send.h>

IRQBUS_BEGIN_C

// Counts a refusal and returns `cause`, or IRQBUS_INVALID if there is no state to count it at.
irqbus_status irqbus_refuse_set(irqbus_state *state, irqbus_status cause);

// Does nothing. A get calls it when it refuses, so that a file which only gets still fails to link
// with a library of other settings.
void irqbus_refuse_get(void);

// Makes up for the sets of an empty state that found it locked.
void irqbus_repeat_set(irqbus_state *state);

// A get may run into the set after next. Among threads that must not be a data race, so these move
// single words, each with a release or an acquire: a get that sees one also sees the new version.
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
void irqbus_store_words(void *copy, const void *data, size_t size);
void irqbus_load_words(void *buffer, const void *copy, size_t size);
#else
#define irqbus_store_words irqbus_copy_in
#define irqbus_load_words irqbus_copy_out
#endif

IRQBUS_INLINE irqbus_copy_header *irqbus_copy_of(const irqbus_state_config *config,
                                                 unsigned version)
{
    return (irqbus_copy_header *)irqbus_offset(config->copies[version & 1], 0);
}

// With the state locked. Returns whether the copier has to be woken.
IRQBUS_INLINE bool irqbus_store_value(irqbus_state *state, const irqbus_state_config *config,
                                      const void *data, size_t size)
{
    const unsigned version = IRQBUS_LOAD(state->version) + 1;
    irqbus_copy_header *copy = irqbus_copy_of(config, version);
#if IRQBUS_HAS_CLOCK
    const uint32_t time = (uint32_t)(IRQBUS_CLOCK());
    irqbus_store_words(&copy->time, &time, sizeof time);
#endif
    IRQBUS_RELEASE(copy->length, (unsigned)size + 1);
    irqbus_store_words(copy + 1, data, size);
    IRQBUS_RELEASE(state->version, version);

    // The copier clears `is_queued` and then looks at the version. So either it takes this value,
    // or the state goes into the queue again.
    IRQBUS_FENCE();
    irqbus_flag is_queued;
    IRQBUS_ACQUIRE(is_queued, state->is_queued); // the copier has finished with the node
    if (is_queued) {
        return false;
    }
    IRQBUS_STORE(state->is_queued, 1);
    return irqbus_input_push(config->bus, &state->envelope);
}

IRQBUS_INLINE irqbus_status irqbus_write_state(irqbus_state *state, const void *data, size_t size)
{
    const irqbus_state_config *config = state ? state->config : NULL;
    irqbus_status cause = IRQBUS_OK;
    if (IRQBUS_UNLIKELY(!config || (!data && size != 0) || !irqbus_is_set_up(config->bus))) {
        cause = IRQBUS_INVALID;
    } else if (IRQBUS_UNLIKELY(size > config->max_size)) {
        cause = IRQBUS_TOO_BIG;
    } else if (IRQBUS_UNLIKELY(!irqbus_input_has_room(config->bus))) {
        cause = IRQBUS_TOO_DEEP;
    } else if (IRQBUS_UNLIKELY(!irqbus_try_lock(&state->lock))) {
        cause = IRQBUS_BUSY;
    } else {
        const bool must_wake = irqbus_store_value(state, config, data, size);
        irqbus_unlock(&state->lock);
        if (size == 0) {
            irqbus_repeat_set(state);
        }
        if (must_wake) {
            irqbus_wake_copier(config->bus);
        }
        return IRQBUS_OK;
    }
    return irqbus_refuse_set(state, cause);
}

// Copies the value only if its size is from `least` to `capacity`. Sets `*version` to the value's.
IRQBUS_INLINE irqbus_status irqbus_read_state(const irqbus_state *state, void *buffer, size_t least,
                                              size_t capacity, irqbus_info *info, unsigned *version)
{
    const irqbus_state_config *config = state ? state->config : NULL;
    if (IRQBUS_UNLIKELY(!config || (!buffer && capacity != 0))) {
        irqbus_refuse_get();
        return IRQBUS_INVALID;
    }
    unsigned length;
    unsigned latest;
    IRQBUS_IF_CLOCK(uint32_t time;)
    IRQBUS_ACQUIRE(latest, state->version);
    do {
        *version = latest;
        const irqbus_copy_header *copy = irqbus_copy_of(config, latest);
        IRQBUS_ACQUIRE(length, copy->length);
        IRQBUS_IF_CLOCK(irqbus_load_words(&time, &copy->time, sizeof time);)
        if (IRQBUS_IS_CONSTANT(capacity) && IRQBUS_LIKELY(length != 0 && length - 1 == capacity)) {
            irqbus_load_words(buffer, copy + 1, capacity);
        } else if (length > least && length - 1 <= capacity) {
            irqbus_load_words(buffer, copy + 1, length - 1);
        }
        IRQBUS_BARRIER();
        IRQBUS_ACQUIRE(latest, state->version);
    } while (IRQBUS_UNLIKELY(latest != *version));

    if (IRQBUS_UNLIKELY(length == 0)) {
        return IRQBUS_EMPTY;
    }
    if (info) {
        info->topic = config->topic;
        info->size = length - 1;
        info->lost = 0;
        IRQBUS_IF_CLOCK(info->time = time;)
        IRQBUS_IF_SENDER(info->sender = state;)
    }
    return length - 1 > capacity ? IRQBUS_TOO_BIG : length <= least ? IRQBUS_INVALID : IRQBUS_OK;
}

IRQBUS_END_C

#endif
