// The parts of a state that are not inline.
#include <irqbus/state.h>

// Whoever is turned away sets `is_asked_again` and then tries the lock; the holder unlocks and then
// looks at that. So at least one of the two sets the state once more.
IRQBUS_PUBLISH_CODE void irqbus_repeat_set(irqbus_state *state)
{
    const irqbus_state_config *config = state->config;
    for (;;) {
        IRQBUS_FENCE();
        if (!IRQBUS_LOAD(state->is_asked_again) || !irqbus_try_lock(&state->lock)) {
            return;
        }
        irqbus_signal(&state->is_asked_again, 0);
        const bool must_wake = irqbus_store_value(state, config, NULL, 0);
        irqbus_unlock(&state->lock);
        if (must_wake) {
            irqbus_wake_copier(config->bus);
        }
    }
}

IRQBUS_PUBLISH_CODE irqbus_status irqbus_refuse_set(irqbus_state *state, irqbus_status cause)
{
    if (!state || !state->config) {
        return IRQBUS_INVALID;
    }
    (void)irqbus_tally_add(&state->refused, 1);
    if (cause == IRQBUS_BUSY && state->config->max_size == 0) {
        irqbus_signal(&state->is_asked_again, 1);
        irqbus_repeat_set(state);
    }
    return cause;
}

void irqbus_refuse_get(void)
{
}

irqbus_status irqbus_state_get_if_new(const irqbus_state *state, unsigned *seen, void *buffer,
                                      size_t capacity, irqbus_info *info)
{
    if (!state || !state->config || !seen || (!buffer && capacity != 0)) {
        return IRQBUS_INVALID;
    }
    unsigned version = IRQBUS_LOAD(state->version);
    if (version == *seen) {
        return IRQBUS_EMPTY;
    }
    const irqbus_status status = irqbus_read_state(state, buffer, 0, capacity, info, &version);
    if (status == IRQBUS_OK) {
        if (info) {
            info->lost = version - *seen - 1;
        }
        *seen = version;
    }
    return status;
}

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC

IRQBUS_PUBLISH_CODE void irqbus_store_words(void *copy, const void *data, size_t size)
{
    volatile irqbus_word *to = copy;
    for (size_t done = 0; done < size; done += sizeof *to, to++) {
        irqbus_word word = 0;
        irqbus_copy(&word, (const unsigned char *)data + done,
                    IRQBUS_SMALLER(size - done, sizeof word));
        IRQBUS_RELEASE(*to, word);
    }
}

void irqbus_load_words(void *buffer, const void *copy, size_t size)
{
    const volatile irqbus_word *from = copy;
    for (size_t done = 0; done < size; done += sizeof *from, from++) {
        irqbus_word word;
        IRQBUS_ACQUIRE(word, *from);
        irqbus_copy(irqbus_offset(buffer, done), &word, IRQBUS_SMALLER(size - done, sizeof word));
    }
}

#endif
