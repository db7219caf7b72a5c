// What the two-core example needs from a board, besides printing and the exit.
#ifndef DUAL_CORE_H
#define DUAL_CORE_H

#include "board.h"

// 0 or 1.
unsigned board_core(void);

// From core 0. Core 1 then runs core1_main().
void board_start_core1(void);

// Lets on_doorbell() interrupt the calling core.
void board_enable_doorbell(void);
void board_ring_other_core(void);

// Until an interrupt, and for a millisecond at most.
void board_sleep(void);

// The program provides these. The doorbell is cleared before its handler is called.
_Noreturn void core1_main(void);
void on_doorbell(void);

#endif
