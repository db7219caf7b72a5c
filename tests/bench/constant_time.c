// Fails unless count and peek(n) cost the same in a queue of 2 messages and in one of 1000.
// Usage: constant_time IMAGE
#include "preempt.h"

#include <stdio.h>

// The wrap of the ring is a branch, whose two ways differ by this much over the four calls.
enum { WRAP_ALLOWANCE = 8 };

static preemptor core;

static bool call(const char *function, uint32_t argument)
{
    core.executed = 0;
    return preempt_call(&core, emulator_find(&core.machine, function).address, argument) != 0;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        return 2;
    }
    preempt_open(&core, argv[1]);
    bool works = call("job_join", 0) && call("job_send", 0);
    unsigned long least = ~0UL;
    unsigned long most = 0;
    for (uint32_t queued = 2; works && queued <= 1000; queued++) {
        works = call("job_send", 0) && call("job_count_and_peek", queued);
        least = core.executed < least ? core.executed : least;
        most = core.executed > most ? core.executed : most;
    }
    printf("count and peek of both rings, 2 to 1000 queued: %lu to %lu instructions\n", least,
           most);
    return works && most - least <= WRAP_ALLOWANCE ? 0 : 1;
}
