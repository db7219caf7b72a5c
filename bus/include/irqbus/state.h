/**
 * @file
 * States: the latest value of a topic.
 *
 * Any context can get a state's newest value at any time, without the copier. Each set also sends
 * the value to the topic's subscribers. Sets that the copier has not reached merge into one
 * message, which has the last one's value and the first one's place in the order of messages. So
 * subscribers always end up with the last value, also one that was set during their own callback.
 *
 * A state of size 0 is a request for work that is never lost: a message follows each set that
 * gets #IRQBUS_OK or #IRQBUS_BUSY. The latter counts as refused, and the set that makes up for it
 * as accepted.
 */
#ifndef IRQBUS_STATE_H
#define IRQBUS_STATE_H

#include <irqbus/detail/define.h>
#include <irqbus/detail/two_copies.h>

IRQBUS_BEGIN_C

/**
 * Defines `irqbus_state name` on `bus`, ready for use before `main`, for values of `topic` of up to
 * `max_size` bytes.
 */
#define IRQBUS_STATE_DEFINE(name, bus, topic, max_size) \
    IRQBUS_DETAIL_STATE(, name, bus, topic, max_size)

/** IRQBUS_STATE_DEFINE(), local to the file. */
#define IRQBUS_STATE_DEFINE_STATIC(name, bus, topic, max_size) \
    IRQBUS_DETAIL_STATE(static, name, bus, topic, max_size)

/** The bytes of storage that irqbus_state_init() needs. */
#define IRQBUS_STATE_STORAGE(max_size) \
    (IRQBUS_ALIGNED_SIZE(irqbus_state_config) + IRQBUS_STATE_SIZE(max_size))

/**
 * Sets up a state over the caller's storage, which must be aligned to #IRQBUS_ALIGN.
 * @retval IRQBUS_OK It is ready, and has no value.
 * @retval IRQBUS_INVALID A pointer is null, a number is out of range, or the storage is misaligned
 * or smaller than IRQBUS_STATE_STORAGE(). Nothing was written.
 * @cost Linear in the storage.
 * @context Any, while nothing else uses the state and the copier has finished with its last set.
 */
IRQBUS_MUST_USE irqbus_status irqbus_state_init(irqbus_state *state, irqbus *bus,
                                                irqbus_topic topic, size_t max_size, void *storage,
                                                size_t storage_size);

/**
 * Makes `size` bytes from any address the state's value. It is never full and never waits. Every
 * refusal is counted at the state, and leaves the value as it was.
 * @retval IRQBUS_OK The value is set.
 * @retval IRQBUS_BUSY This call overlaps another set of the same state.
 * @retval IRQBUS_TOO_BIG `size` is more than the state's largest.
 * @retval IRQBUS_INVALID `data` is null with a size, the state is null, or it or its bus was never
 * set up.
 * @retval IRQBUS_TOO_DEEP As for irqbus_publish().
 * @cost About that of irqbus_publish(), and less when it merges.
 * @context Any, NMI included.
 */
IRQBUS_INLINE irqbus_status irqbus_state_set(irqbus_state *state, const void *data, size_t size)
{
    return irqbus_write_state(state, data, size);
}

/**
 * Copies the newest value, whole, to `buffer` at any address. The value stays. If a set of another
 * size interrupts this call, the rest of the buffer may hold bytes of the value before, whatever
 * the result.
 * @retval IRQBUS_OK `buffer` and `*info` are set, with no `lost`.
 * @retval IRQBUS_EMPTY The state has not been set yet.
 * @retval IRQBUS_TOO_BIG The value is larger than `capacity`, and `*info` gives its size.
 * @retval IRQBUS_INVALID The state is null or was never set up, or `buffer` is null with a
 * capacity.
 * @cost The copy plus a constant, and the same again for each set that is completed meanwhile. A
 * reader above all writers therefore has a fixed bound.
 * @context Any, several at once, NMI included.
 */
IRQBUS_INLINE irqbus_status irqbus_state_get(const irqbus_state *state, void *buffer,
                                             size_t capacity, irqbus_info *info)
{
    unsigned version;
    return irqbus_read_state(state, buffer, 0, capacity, info, &version);
}

/**
 * irqbus_state_get() for a reader that wants each value at most once. `*seen` is that reader's own
 * count of the sets, which starts at 0. It wraps, so exactly `UINT_MAX + 1` sets look like none.
 * @retval IRQBUS_OK The state has been set since, and `*seen` is brought up to date. `info->lost`
 * is the number of values in between.
 * @retval IRQBUS_EMPTY It has not, and nothing was written.
 * @retval IRQBUS_TOO_BIG,IRQBUS_INVALID As for irqbus_state_get(); the latter also if `seen` is
 * null.
 * @cost That of irqbus_state_get(), or a constant if nothing is new.
 * @context Any, several at once, NMI included.
 */
IRQBUS_MUST_USE irqbus_status irqbus_state_get_if_new(const irqbus_state *state, unsigned *seen,
                                                      void *buffer, size_t capacity,
                                                      irqbus_info *info);

IRQBUS_END_C

#endif
