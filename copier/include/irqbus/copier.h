/**
 * @file
 * The copier, which moves messages from the input queue to the subscribers.
 */
#ifndef IRQBUS_COPIER_H
#define IRQBUS_COPIER_H

#include <irqbus/types.h>

IRQBUS_BEGIN_C

/**
 * Handles up to `budget` messages, oldest first. `SIZE_MAX` means until none is ready, which under
 * a flood may be never. It runs the callbacks and the subscribers' wake hooks.
 *
 * It stops early when the input queue is empty or stalled, or a full #IRQBUS_LOSSLESS subscriber
 * holds a message up. It does nothing when it interrupts another run or a change of subscriptions,
 * or when `bus` is null. irqbus_input_status() tells these apart, and in each case the bus's wake
 * hook is called when there is more to do.
 *
 * With #IRQBUS_OS, a task first waits for other tasks to finish with the bus, and in a handler that
 * may not call the kernel it does nothing.
 * @return How many messages it finished with, whether or not anyone wanted them.
 * @cost For each message, a test for each subscriber and a copy for each that wants it. A full
 * #IRQBUS_DROP_OLDEST queue whose reader holds a message costs up to a copy of that queue, and a
 * packed one also a walk over it for each message that it drops. A state costs an
 * irqbus_state_get(). `LEVELS` first sorts all that is waiting, and `ATOMIC` walks over it,
 * whatever the budget.
 * @context Any, above or below the publishers and the readers.
 */
size_t irqbus_copier_run(irqbus *bus, size_t budget);

IRQBUS_END_C

#endif
