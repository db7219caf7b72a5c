// Runs a job image and prints its worst costs as JSON. With --profile, the address and the cycles
// of each instruction of the dearest round come first.
// Usage: count IMAGE ROUNDS BURST [--profile]
#include "cycles.h"
#include "emulator.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct cost {
    unsigned long instructions;
    unsigned long cycles;
    unsigned long stack;
} cost;

typedef struct meter {
    emulator machine;
    uint16_t flash[EMULATOR_FLASH_SIZE / 2];
    bool is_counting;
    cost spent;
    uint32_t last; // the instruction whose cycles depend on what comes next, or 0
    FILE *profile;
} meter;

static unsigned long larger(unsigned long a, unsigned long b)
{
    return a > b ? a : b;
}

static cost worst_of(cost a, cost b)
{
    return (cost){larger(a.instructions, b.instructions), larger(a.cycles, b.cycles),
                  larger(a.stack, b.stack)};
}

static void charge_last(meter *m, uint32_t next)
{
    if (m->last) {
        unsigned cycles = cycles_of(m->flash[m->last / 2], next != m->last + 2);
        m->spent.instructions++;
        m->spent.cycles += cycles;
        if (m->profile) {
            fprintf(m->profile, "%x %u\n", (unsigned)m->last, cycles);
        }
    }
    m->last = next;
}

static void on_instruction(uc_engine *cpu, uint64_t address, uint32_t size, void *context)
{
    (void)cpu;
    (void)size;
    meter *m = context;
    if (m->is_counting) {
        charge_last(m, (uint32_t)address);
        m->spent.stack = larger(m->spent.stack,
                                EMULATOR_STACK_TOP - emulator_register(&m->machine, UC_ARM_REG_SP));
    }
}

static uint32_t call(meter *m, const char *function)
{
    return emulator_call(&m->machine, emulator_find(&m->machine, function).address, 0);
}

static cost measure(meter *m, const char *function)
{
    m->spent = (cost){0};
    m->is_counting = true;
    call(m, function);
    charge_last(m, 0);
    m->is_counting = false;
    return m->spent;
}

// Returns the round's whole cost with the main loop's stack, and keeps the handler's worst.
static cost run_round(meter *m, unsigned long burst, cost *worst_handler)
{
    call(m, "referee_start_round");
    cost handlers = {0};
    for (unsigned long i = 0; i < burst; i++) {
        call(m, "referee_next_reading");
        cost handler = measure(m, "job_handler");
        *worst_handler = worst_of(*worst_handler, handler);
        handlers.instructions += handler.instructions;
        handlers.cycles += handler.cycles;
    }
    cost total = measure(m, "job_main_loop");
    total.instructions += handlers.instructions;
    total.cycles += handlers.cycles;
    return total;
}

int main(int argc, char **argv)
{
    unsigned long burst = argc > 3 ? strtoul(argv[3], NULL, 10) : 0;
    if (burst == 0) {
        fputs("usage: count IMAGE ROUNDS BURST [--profile]\n", stderr);
        return 2;
    }
    static meter m;
    emulator_open(&m.machine, argv[1]);
    uint32_t end = emulator_find(&m.machine, "subject_end").address;
    emulator_expect(uc_mem_read(m.machine.cpu, 0, m.flash, end));
    emulator_watch(&m.machine, on_instruction, &m,
                   emulator_find(&m.machine, "subject_start").address, end - 1);
    if (!call(&m, "job_setup")) {
        fputs("count: the job could not set itself up\n", stderr);
        return 1;
    }

    cost handler = {0};
    cost total = {0};
    char *dearest = NULL;
    for (unsigned long rounds = strtoul(argv[2], NULL, 10); rounds != 0; rounds--) {
        char *profile = NULL;
        size_t length = 0;
        m.profile = argc > 4 ? open_memstream(&profile, &length) : NULL;
        cost round = run_round(&m, burst, &handler);
        if (m.profile) {
            fclose(m.profile);
        }
        bool is_dearest = round.instructions > total.instructions;
        free(is_dearest ? dearest : profile);
        dearest = is_dearest ? profile : dearest;
        total = worst_of(total, round);
    }
    fputs(dearest ? dearest : "", stdout);
    free(dearest);

    if (!call(&m, "referee_is_satisfied")) {
        fputs("count: the subscribers did not get what was sent\n", stderr);
        return 1;
    }
    printf("{\"handler\": %lu, \"handler_cycles\": %lu, \"handler_stack\": %lu, \"total\": %lu, "
           "\"cycles\": %lu, \"main_stack\": %lu}\n",
           handler.instructions, handler.cycles, handler.stack,
           (total.instructions + burst - 1) / burst, (total.cycles + burst - 1) / burst,
           total.stack);
    return 0;
}
