// Callback subscribers on the heap that write down their calls, so that a test can state order and
// nesting in one string. Each is named by a letter, and gets numbers.
#ifndef LISTENER_H
#define LISTENER_H

#include "support.h"

// What a listener does inside its callback.
typedef void reaction(irqbus_subscriber *self, int value);

// Unregistered, and without topics. `react` may be null, and free() ends it.
irqbus_subscriber *new_listener(char name, reaction *react);
irqbus_subscriber *join_listener(irqbus *bus, irqbus_topic topic, char name, reaction *react);

// Sets a listener up anew in the same memory.
void renew_listener(irqbus_subscriber *subscriber, char name, reaction *react);

// The calls since the last time. "a1(b2) c1" says that b got 2 while a was handling 1.
const char *take_calls(void);
#define expect_calls(calls) ck_assert_str_eq(take_calls(), calls)

#endif
