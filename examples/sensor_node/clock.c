#include "topics.h"

enum { TICKS_PER_HEARTBEAT = 8 };

volatile uint32_t clock_ticks;

// A state is never full: heartbeats that the copier has not reached merge into one.
IRQBUS_STATE(heartbeat, bus, HEARTBEAT);

uint32_t clock_now(void)
{
    return clock_ticks;
}

void clock_interrupt(void)
{
    if (++clock_ticks % TICKS_PER_HEARTBEAT == 0) {
        irqbus_state_set(&heartbeat, NULL, 0);
    }
}
