// The library's settings. The build names this file in IRQBUS_CONFIG_FILE.
#include <stdint.h>

extern volatile uint32_t clock_ticks;

#define IRQBUS_CLOCK() clock_ticks
