// Guarantee 2: finds a publishing handler's longest path, over every instruction that it can
// interrupt, and fails if a backlog, a crowd of subscribers or a burst makes it longer.
// The burst is the case of FreeRTOS's report 419.
// Usage: bound IMAGE
#include "preempt.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct load {
    const char *name;
    unsigned backlog;
    unsigned extra_subscribers;
    unsigned burst;
} load;

static preemptor core;
static uint32_t handler;
static unsigned burst;
static unsigned long countdown;
static bool has_fired;
static unsigned long longest;

static void require(bool condition, const char *otherwise)
{
    if (!condition) {
        printf("FAIL: %s\n", otherwise);
        exit(1);
    }
}

static uint32_t call(const char *function, uint32_t argument)
{
    return preempt_call(&core, emulator_find(&core.machine, function).address, argument);
}

static bool wants_interrupt(uint32_t address)
{
    (void)address;
    return !has_fired && countdown-- == 0;
}

static void interrupt(void)
{
    has_fired = true;
    for (unsigned i = 0; i < burst; i++) {
        unsigned long before = core.executed;
        require(preempt_call(&core, handler, 0) == 0, "the handler was refused");
        longest = core.executed - before > longest ? core.executed - before : longest;
    }
}

// Interrupts `function` at each of its instructions in turn, and returns how many it has.
static unsigned long interrupt_everywhere(const char *function, unsigned waiting_after)
{
    for (unsigned long instruction = 0;; instruction++) {
        preempt_restore_ram(&core);
        countdown = instruction;
        has_fired = false;
        core.wants_interrupt = wants_interrupt;
        call(function, 0);
        core.wants_interrupt = NULL;
        if (!has_fired) {
            return instruction;
        }
        require(call("job_waiting", 0) == waiting_after + burst, "a message went missing");
    }
}

static unsigned long measure(const char *image, load with)
{
    preempt_open(&core, image);
    core.interrupt = interrupt;
    handler = emulator_find(&core.machine, "job_handler").address;
    require(call("job_join", with.extra_subscribers) == 0, "the job could not set itself up");
    for (unsigned i = 0; i < with.backlog + 2; i++) {
        call("job_publish", 0);
    }
    call("job_copy", 0);
    preempt_save_ram(&core);

    burst = with.burst;
    longest = 0;
    unsigned long points = interrupt_everywhere("job_publish", with.backlog + 2) +
                           interrupt_everywhere("job_copy", with.backlog) +
                           interrupt_everywhere("job_receive", with.backlog + 1);
    printf("%-20s %lu instructions at most, over %lu points\n", with.name, longest, points);
    return longest;
}

int main(int argc, char **argv)
{
    require(argc == 2, "usage: bound IMAGE");
    static const load heavy[] = {
        {"backlog of 1000", 1000, 0, 1},
        {"33 subscribers", 0, 32, 1},
        {"burst of 1000", 0, 0, 1000},
    };
    unsigned long quiet = measure(argv[1], (load){"quiet bus", 0, 0, 2});
    for (size_t i = 0; i < sizeof heavy / sizeof *heavy; i++) {
        require(measure(argv[1], heavy[i]) <= quiet, "guarantee 2: the handler's path grew");
    }
    return 0;
}
