// What the firmware examples need from a board.
#ifndef BOARD_H
#define BOARD_H

#include "print.h"

// Sources of interrupts are numbered from 1, in rising priority.
#define BOARD_SOURCES 4

extern const char *const board_source_names[BOARD_SOURCES];

void board_start_interrupts(void);
void board_stop_interrupts(void);
_Noreturn void board_exit(int status);

// Sets up RAM, runs main() and exits with its result.
_Noreturn void runtime_start(void);

// The program provides these.
int main(void);
void on_interrupt(unsigned source);

// Cortex-M only. PendSV has the lowest priority; the program may provide its handler.
void board_pend_sv(void);
void on_pend_sv(void);
void on_systick(void); // replaces source 4
#define BOARD_SPARE_INTERRUPT 12
void on_spare_interrupt(void);
void board_signal_event(void);
void board_wait_for_event(void);

#endif
