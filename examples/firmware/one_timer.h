// For boards with one timer and no priorities. The handler lets the timer in again, and the depth
// of nesting picks the source.
#ifndef ONE_TIMER_H
#define ONE_TIMER_H

#include "board.h"

#include <stdint.h>

const char *const board_source_names[BOARD_SOURCES] = {"depth1", "depth2", "depth3", "depth4"};

static unsigned depth;

// Half the time soon enough to land inside the handler, and else late enough for the main loop.
static unsigned next_interval(void)
{
    static uint16_t state = 1;
    state ^= (uint16_t)(state << 7);
    state ^= (uint16_t)(state >> 9);
    state ^= (uint16_t)(state << 8);
    return (state & 0x8000) && depth < BOARD_SOURCES ? 8 + (state & 63U) : 1024 + (state & 1023U);
}

#endif
