// QEMU's mps2-an386, a Cortex-M4 with two plain timers and a dual one. microbit.ld fits it too.
#include "cortex_m.h"

#define TIMER(n, offset) REGISTER(0x40000000U + 0x1000U * (n) + (offset))

enum { CONTROL = 0x0, RELOAD = 0x8, CLEAR = 0xC, RUN_AND_INTERRUPT = 0x09 };
enum { DUAL = 2, DUAL_LOAD = 0x0, DUAL_CONTROL = 0x8, DUAL_REPEAT_AND_INTERRUPT = 0xE2 };

static void start_timer(uint32_t n, uint32_t ticks)
{
    if (n == DUAL) {
        TIMER(n, DUAL_LOAD) = ticks;
        TIMER(n, DUAL_CONTROL) = DUAL_REPEAT_AND_INTERRUPT;
    } else {
        TIMER(n, RELOAD) = ticks;
        TIMER(n, CONTROL) = RUN_AND_INTERRUPT;
    }
}

static void acknowledge_timer(uint32_t n)
{
    TIMER(n, CLEAR) = 1;
}
