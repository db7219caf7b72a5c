// The machine-code checker: interrupts a Cortex-M0 image of the scenarios before each instruction.
// Usage: injector IMAGE [OPTIONS]. Its own copy of the scenarios gives only names and priorities.
#include "preempt.h"
#include "schedule.h"

#include <stdio.h>

static preemptor core;
static uint32_t setup;
static uint32_t act;
static uint32_t finish;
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
    preempt_call(&core, act, (uint32_t)due);
    schedule_leave();
}

void checker_prepare(unsigned scenario_index)
{
    preempt_call(&core, setup, scenario_index);
    preempt_save_ram(&core);
}

const char *checker_run(void)
{
    static char failure[128];
    preempt_restore_ram(&core);
    core.wants_interrupt = wants_interrupt;
    preempt_call(&core, act, MAIN_ROUTINE);
    core.wants_interrupt = NULL;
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
    return schedule_main(argc - 1, argv + 1);
}
