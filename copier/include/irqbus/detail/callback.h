// Running a callback, for a live message or a retained value.
#ifndef IRQBUS_DETAIL_CALLBACK_H
#define IRQBUS_DETAIL_CALLBACK_H

#include <irqbus/detail/change.h>

// Whether it has come from another bus and is still running there. If so, this bus will be woken.
bool irqbus_runs_elsewhere(irqbus *bus, irqbus_subscriber *subscriber);

// Afterwards the subscriber may be gone.
void irqbus_run_callback(irqbus *bus, irqbus_subscriber *subscriber, irqbus_envelope *envelope);

#endif
