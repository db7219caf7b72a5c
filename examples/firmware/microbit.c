// QEMU's microbit, an nRF51 with a Cortex-M0.
#include "cortex_m.h"

#define TIMER(n, offset) REGISTER(0x40008000U + 0x1000U * (n) + (offset))

enum {
    START = 0x000,
    MATCHED = 0x140,
    SHORTS = 0x200,
    ENABLE = 0x304,
    SCALE = 0x510,
    MATCH = 0x540
};

static void start_timer(uint32_t n, uint32_t ticks)
{
    TIMER(n, SCALE) = 0;
    TIMER(n, MATCH) = ticks;
    TIMER(n, SHORTS) = 1;
    TIMER(n, ENABLE) = 1U << 16;
    TIMER(n, START) = 1;
}

static void acknowledge_timer(uint32_t n)
{
    TIMER(n, MATCHED) = 0;
}
