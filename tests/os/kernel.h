// What the tests ask of a kernel. freertos_api.c and threadx_api.c give it in that kernel's own
// public calls.
#ifndef KERNEL_H
#define KERNEL_H

#include <stdbool.h>
#include <stdint.h>

// Priorities rise with the number. Tasks of one priority get time slices of one tick.
enum { KERNEL_TASKS = 8, KERNEL_STACK = 768, KERNEL_TICK_CYCLES = 8000 };
enum { LOW = 1, MIDDLE, HIGH, COPIER, ABOVE_COPIER, DIRECTOR };

// The tick count starts this far before it wraps.
enum { TICKS_BEFORE_WRAP = 20 };

extern const uint32_t kernel_tick_rate;

// Calls `prepare` as start-up code, and then starts the tasks.
_Noreturn void kernel_start(void (*prepare)(void));

void kernel_create(unsigned index, void (*run)(unsigned index), unsigned priority);
void kernel_suspend(unsigned index);
void kernel_delete(unsigned index);
void kernel_sleep(uint32_t ticks);
uint32_t kernel_ticks(void);
void kernel_lock_mutex(void);
void kernel_unlock_mutex(void);

#endif
