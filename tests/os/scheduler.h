// The tests' own scheduler for a Cortex-M: fixed priorities, time slices, and mutexes that lend
// theirs. freertos/ and threadx/ put each kernel's calls and rules on top of it.
#ifndef SCHEDULER_H
#define SCHEDULER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SCHEDULER_NO_TIMEOUT UINT32_MAX

typedef struct scheduler_task {
    uint32_t *stack_pointer;
    const uint32_t *stack_end;
    struct scheduler_task *next;
    unsigned priority;
    uint32_t arrival; // among tasks of one priority, the earliest runs
    bool is_ready;
    uint32_t ticks_left;
    struct scheduler_mutex *wanted;
    void (*on_timeout)(struct scheduler_task *);
} scheduler_task;

typedef struct scheduler_mutex {
    scheduler_task *owner;
} scheduler_mutex;

extern scheduler_task *volatile scheduler_running; // null until the start
extern scheduler_task *volatile scheduler_chosen;
extern volatile unsigned scheduler_locks;
extern volatile uint32_t scheduler_ticks;
extern bool scheduler_idles_in_pend_sv;

// Fails the test if the kernel's mask cannot hold the caller off.
uint32_t scheduler_mask(void);
void scheduler_unmask(uint32_t before);
bool scheduler_is_masked(void);

// These need that mask. None of them switches tasks.
void scheduler_add(scheduler_task *it, void (*run)(uintptr_t), uintptr_t argument, void *stack,
                   size_t size, unsigned priority);
void scheduler_remove(scheduler_task *it);
void scheduler_block(scheduler_task *it, uint32_t ticks);
void scheduler_ready(scheduler_task *it);

// Pends a switch, if another task should run and the scheduler is not locked.
void scheduler_reschedule(void);

void scheduler_take(scheduler_mutex *it);
void scheduler_give(scheduler_mutex *it);

_Noreturn void scheduler_start(void);

#endif
