// Time stamps from a clock that the tests set, and senders.
#ifndef ORIGIN_CONFIG_H
#define ORIGIN_CONFIG_H

#include <stdint.h>

extern uint32_t test_time;

#define IRQBUS_CLOCK() test_time
#define IRQBUS_SENDER 1

#endif
