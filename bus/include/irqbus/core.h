/**
 * @file
 * Defining a bus.
 */
#ifndef IRQBUS_CORE_H
#define IRQBUS_CORE_H

#include <irqbus/detail/debug_info.h>
#include <irqbus/detail/define.h>

IRQBUS_BEGIN_C

/**
 * `IRQBUS_DEFINE(name)` or `IRQBUS_DEFINE(name, wake, context)`: defines `irqbus name`, ready for
 * use before `main`.
 *
 * The #irqbus_hook `wake` is called whenever the copier has work: after each publish, and when a
 * budget runs out, back-pressure lifts or a run was turned away. One irqbus_copier_run() after each
 * call leaves no message behind. It may also be called when there is nothing to do.
 */
#define IRQBUS_DEFINE(...) IRQBUS_DETAIL_BUS(, __VA_ARGS__)

/** IRQBUS_DEFINE(), local to the file. */
#define IRQBUS_DEFINE_STATIC(...) IRQBUS_DETAIL_BUS(static, __VA_ARGS__)

/**
 * Sets up a bus at run time, as IRQBUS_DEFINE() does. `wake` may be null. Until then, a bus that is
 * all zero refuses every call.
 *
 * If the bus was in use, its subscribers and retained topics count as unregistered. Messages that
 * were waiting never come back: set up their publishers, states and #irqbus_message objects anew
 * too, after irqbus_discard() on every queue that may refer to such a message.
 * @retval IRQBUS_OK The bus is empty and has no subscribers.
 * @retval IRQBUS_INVALID `bus` is null.
 * @retval IRQBUS_BUSY With #IRQBUS_OS: its copier is started. Stop that first.
 * @cost Constant.
 * @context Any, while nothing else uses the bus.
 */
IRQBUS_MUST_USE irqbus_status irqbus_init(irqbus *bus, irqbus_hook *wake, void *context);

IRQBUS_END_C

#endif
