// Runs calls on the emulator, and lets others interrupt them before any instruction.
#ifndef PREEMPT_H
#define PREEMPT_H

#include "emulator.h"

typedef struct preemptor {
    emulator machine;
    bool (*wants_interrupt)(uint32_t address); // asked before each instruction; null for never
    void (*interrupt)(void);                   // may call preempt_call() itself
    unsigned long executed;
    unsigned nesting;
    uc_context *suspended[16];
    emulator_symbol ram;
    void *saved_ram;
} preemptor;

void preempt_open(preemptor *self, const char *image);
uint32_t preempt_call(preemptor *self, uint32_t function, uint32_t argument);

void preempt_save_ram(preemptor *self);
void preempt_restore_ram(preemptor *self);

#endif
