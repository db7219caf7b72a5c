/**
 * @file
 * Looking into the input queue, where messages wait for the copier.
 *
 * These calls change nothing. Each stands in for the copier while it runs, so each gives
 * #IRQBUS_BUSY when it collides with the copier, a callback, a change of subscriptions or another
 * of them, and #IRQBUS_INVALID when `bus` or the pointer for its result is null. With #IRQBUS_OS, a
 * task waits for other tasks instead.
 */
#ifndef IRQBUS_INPUT_H
#define IRQBUS_INPUT_H

#include <irqbus/types.h>

IRQBUS_BEGIN_C

/**
 * Says what the copier would find, and so why a run handled nothing.
 * @retval IRQBUS_OK A message is ready. Under `ATOMIC` a stall may still hold it up.
 * @retval IRQBUS_EMPTY None is waiting.
 * @retval IRQBUS_STALLED A suspended publish has to finish first.
 * @retval IRQBUS_FULL The last run stopped at a full #IRQBUS_LOSSLESS subscriber.
 * @retval IRQBUS_BUSY The copier is running, or another call stands in for it.
 * @cost Constant.
 * @context Any.
 */
IRQBUS_MUST_USE irqbus_status irqbus_input_status(irqbus *bus);

/**
 * Counts the waiting messages. One that is held by back-pressure counts; a stall may hide some.
 * @retval IRQBUS_OK `*count` is set.
 * @cost Linear in the count.
 * @context Any.
 */
IRQBUS_MUST_USE irqbus_status irqbus_input_count(irqbus *bus, size_t *count);

/**
 * Finds the n-th waiting message, from 0. Under `LEVELS`, messages from nested publishes may stand
 * in another order than they will be delivered in. Under `ATOMIC`, a stall may hide older ones.
 * @retval IRQBUS_OK `*payload` and `*info` are set. The payload is valid until the copier runs.
 * For a posted message it is the owner's memory. For a state it is the newest value, aligned to 4
 * bytes and valid until the next set.
 * @retval IRQBUS_EMPTY There are not that many.
 * @cost Linear in `n`; under `ATOMIC`, in the count.
 * @context Any.
 */
IRQBUS_MUST_USE irqbus_status irqbus_input_peek(irqbus *bus, size_t n, const void **payload,
                                                irqbus_info *info);

/**
 * Checks the input queue for damage, such as from a stray write. It ends even on a loop.
 * @retval IRQBUS_OK `*fault` is set, to #IRQBUS_FAULT_NONE if the queue is sound.
 * @cost Linear in the number of waiting messages.
 * @context Any.
 */
IRQBUS_MUST_USE irqbus_status irqbus_input_check(irqbus *bus, irqbus_fault *fault);

IRQBUS_END_C

#endif
