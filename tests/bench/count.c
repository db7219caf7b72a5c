// Runs a job image and prints its worst instruction counts as JSON.
// Usage: count IMAGE BURST SUBSCRIBERS [--profile]
#include "emulator.h"

#include <stdio.h>
#include <stdlib.h>

#define MESSAGES 40U

typedef struct meter {
    emulator machine;
    unsigned long instructions;
    uint32_t lowest_stack;
    bool watches_stack;
    bool prints;
} meter;

static void on_instruction(uc_engine *cpu, uint64_t address, uint32_t size, void *context)
{
    (void)cpu;
    (void)size;
    meter *m = context;
    m->instructions++;
    if (m->watches_stack) {
        uint32_t stack = emulator_register(&m->machine, UC_ARM_REG_SP);
        m->lowest_stack = stack < m->lowest_stack ? stack : m->lowest_stack;
    }
    if (m->prints) {
        fprintf(stderr, "%x\n", (unsigned)address);
    }
}

static uint32_t call(meter *m, const char *function)
{
    return emulator_call(&m->machine, emulator_find(&m->machine, function).address, 0);
}

static unsigned long larger(unsigned long a, unsigned long b)
{
    return a > b ? a : b;
}

static unsigned long measure(meter *m, const char *function, unsigned long *stack)
{
    m->instructions = 0;
    m->lowest_stack = EMULATOR_STACK_TOP;
    call(m, function);
    *stack = larger(*stack, EMULATOR_STACK_TOP - m->lowest_stack);
    return m->instructions;
}

int main(int argc, char **argv)
{
    unsigned long burst = argc > 3 ? strtoul(argv[2], NULL, 10) : 0;
    if (burst == 0) {
        fputs("usage: count IMAGE BURST SUBSCRIBERS [--profile]\n", stderr);
        return 2;
    }
    static meter m;
    emulator_open(&m.machine, argv[1]);
    emulator_watch(&m.machine, on_instruction, &m,
                   emulator_find(&m.machine, "subject_start").address,
                   emulator_find(&m.machine, "subject_end").address - 1);
    if (!call(&m, "job_setup")) {
        fputs("count: the job could not set itself up\n", stderr);
        return 1;
    }

    unsigned long rounds = (MESSAGES + burst - 1) / burst;
    unsigned long worst_handler = 0;
    unsigned long worst_round = 0;
    unsigned long handler_stack = 0;
    unsigned long main_stack = 0;
    for (unsigned long round = 0; round < rounds; round++) {
        m.watches_stack = round == 0;
        m.prints = argc > 4 && round == 0;
        unsigned long total = 0;
        for (unsigned long i = 0; i < burst; i++) {
            call(&m, "job_next_reading");
            unsigned long handler = measure(&m, "job_handler", &handler_stack);
            worst_handler = larger(worst_handler, handler);
            total += handler;
        }
        worst_round = larger(worst_round, total + measure(&m, "job_main_loop", &main_stack));
    }

    if (call(&m, "job_good_deliveries") != rounds * burst * strtoul(argv[3], NULL, 10)) {
        fputs("count: the subscribers did not get what was sent\n", stderr);
        return 1;
    }
    printf("{\"handler\": %lu, \"total\": %lu, \"handler_stack\": %lu, \"main_stack\": %lu}\n",
           worst_handler, (worst_round + burst - 1) / burst, handler_stack, main_stack);
    return 0;
}
