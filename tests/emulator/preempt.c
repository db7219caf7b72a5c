#include "preempt.h"

#include <stdlib.h>
#include <string.h>

// What the core pushes on exception entry.
#define EXCEPTION_FRAME 32U

static void on_instruction(uc_engine *cpu, uint64_t address, uint32_t size, void *context)
{
    (void)size;
    preemptor *self = context;
    if (self->wants_interrupt && self->wants_interrupt((uint32_t)address)) {
        uc_emu_stop(cpu);
    } else {
        self->executed++;
    }
}

void preempt_open(preemptor *self, const char *image)
{
    emulator *machine = &self->machine;
    emulator_open(machine, image);
    emulator_watch(machine, on_instruction, self, emulator_find(machine, "subject_start").address,
                   emulator_find(machine, "subject_end").address - 1);
    self->ram =
        (emulator_symbol){EMULATOR_RAM, emulator_find(machine, "ram_end").address - EMULATOR_RAM};
    self->saved_ram = malloc(self->ram.size);
    for (size_t i = 0; i < sizeof self->suspended / sizeof(uc_context *); i++) {
        emulator_expect(uc_context_alloc(machine->cpu, &self->suspended[i]));
    }
}

uint32_t preempt_call(preemptor *self, uint32_t function, uint32_t argument)
{
    emulator *machine = &self->machine;
    uint32_t stack = self->nesting ? emulator_register(machine, UC_ARM_REG_SP) : EMULATOR_STACK_TOP;
    emulator_set_register(machine, UC_ARM_REG_SP, stack);
    emulator_enter(machine, function, argument);
    for (emulator_expect(emulator_resume(machine)); !machine->returned;) {
        uc_context *suspended = self->suspended[self->nesting++];
        emulator_expect(uc_context_save(machine->cpu, suspended));
        stack = emulator_register(machine, UC_ARM_REG_SP);
        emulator_set_register(machine, UC_ARM_REG_SP, (stack - EXCEPTION_FRAME) & ~7U);
        self->interrupt();
        emulator_expect(uc_context_restore(machine->cpu, suspended));
        self->nesting--;
        emulator_expect(emulator_resume(machine));
    }
    return emulator_register(machine, UC_ARM_REG_R0);
}

void preempt_save_ram(preemptor *self)
{
    memcpy(self->saved_ram, self->machine.ram, self->ram.size);
}

void preempt_restore_ram(preemptor *self)
{
    memcpy(self->machine.ram, self->saved_ram, self->ram.size);
}
