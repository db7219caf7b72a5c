// The locking that all changes to subscriptions share.
#ifndef IRQBUS_DETAIL_CHANGE_H
#define IRQBUS_DETAIL_CHANGE_H

#include <irqbus/detail/subscriber.h>

// A callback runs with the bus locked, which keeps a second copier out, but with a door open for
// one change at a time. Among threads the door belongs to the one that runs the callback.
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
extern _Thread_local irqbus *volatile irqbus_open_door;
#endif
#define IRQBUS_UNLOCKED 0
#define IRQBUS_LOCKED 1
#define IRQBUS_DOOR_OPEN 2

// Runs `step` with the subscriber locked, and `bus` or, if that is null, the subscriber's own.
irqbus_status irqbus_change(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic,
                            irqbus_change_step *step);

// The step of irqbus_register().
irqbus_change_step irqbus_join;

#endif
