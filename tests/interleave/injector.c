// The machine-code checker: interrupts a Cortex-M0 image of the scenarios before each instruction.
// Usage: injector IMAGE [OPTIONS]. Its own copy of the scenarios gives only names and priorities.
#include "pairs/stage.h"
#include "preempt.h"
#include "schedule.h"

#include <stdio.h>

enum { FIRST_IRQ = 16 };

static preemptor core;
static uint32_t setup;
static uint32_t act;
static uint32_t finish;
static uint32_t transcript_address;
static int due;

static bool wants_interrupt(uint32_t address)
{
    due = schedule_offer();
    if (due != NO_INTERRUPT && schedule_is_tracing()) {
        uint32_t start = 0;
        const char *function = emulator_function_at(&core.machine, address, &start);
        char offset[32];
        snprintf(offset, sizeof offset, "+%#x, at %#x", address - start, address);
        schedule_trace(function, offset);
    }
    return due != NO_INTERRUPT;
}

static void interrupt(void)
{
    schedule_enter(due);
    emulator_set_register(&core.machine, UC_ARM_REG_IPSR,
                          schedule_context() ? FIRST_IRQ + schedule_context() : 0);
    preempt_call(&core, act, (uint32_t)due);
    schedule_leave();
}

void checker_prepare(const family *scenarios, unsigned index)
{
    emulator_set_register(&core.machine, UC_ARM_REG_R1, scenarios == &generated_family);
    preempt_call(&core, setup, index);
    preempt_save_ram(&core);
}

const void *checker_act(size_t *state_size)
{
    preempt_restore_ram(&core);
    core.wants_interrupt = wants_interrupt;
    preempt_call(&core, act, MAIN_ROUTINE);
    core.wants_interrupt = NULL;
    *state_size = core.ram.size;
    return core.machine.ram;
}

const transcript *checker_transcript(void)
{
    return (const void *)&core.machine.ram[transcript_address - EMULATOR_RAM];
}

const char *checker_finish(void)
{
    static char failure[128];
    uint32_t text = preempt_call(&core, finish, 0);
    if (text == 0) {
        return NULL;
    }
    emulator_expect(uc_mem_read(core.machine.cpu, text, failure, sizeof failure - 1));
    return failure;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        fputs("usage: injector IMAGE [OPTIONS]\n", stderr);
        return 2;
    }
    preempt_open(&core, argv[1]);
    core.interrupt = interrupt;
    setup = emulator_find(&core.machine, "scenario_setup").address;
    act = emulator_find(&core.machine, "scenario_act").address;
    finish = emulator_find(&core.machine, "scenario_finish").address;
    transcript_address =
        preempt_call(&core, emulator_find(&core.machine, "scenario_transcript").address, 0);
    return schedule_main(argc - 1, argv + 1);
}
