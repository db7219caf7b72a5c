// Time, in ticks of 250 microseconds.
#ifndef CLOCK_H
#define CLOCK_H

#include <stdint.h>

#define CLOCK_TOPICS(TOPIC) TOPIC(HEARTBEAT)

uint32_t clock_now(void);
void clock_interrupt(void);

#endif
