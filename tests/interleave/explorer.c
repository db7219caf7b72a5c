// The source explorer: interrupts the real library before each of its shared accesses.
#include "coroutines.h"
#include "schedule.h"

#include <stdlib.h>
#include <string.h>

static const family *chosen;
static void *prepared;
static bool armed;

static void take_interrupts(void)
{
    for (int handler_index; (handler_index = schedule_offer()) != NO_INTERRUPT;) {
        schedule_enter(handler_index);
        scenario_act((unsigned)handler_index);
        schedule_leave();
    }
}

void *explorer_access(const volatile void *address, const char *function, const char *text)
{
    if (armed) {
        if (schedule_is_parallel()) {
            coroutines_offer_switch();
        } else {
            take_interrupts();
        }
        schedule_trace(function, text);
    }
    chosen->watch(address);
    return (void *)(uintptr_t)address;
}

uintptr_t explorer_context(void)
{
    return 1 + schedule_context() + coroutines_running();
}

void checker_prepare(const family *scenarios, unsigned index)
{
    chosen = scenarios;
    armed = false;
    scenario_setup(index, scenarios == &generated_family);
    free(prepared);
    prepared = malloc(chosen->state_size);
    memcpy(prepared, chosen->state, chosen->state_size);
}

const void *checker_act(size_t *state_size)
{
    memcpy(chosen->state, prepared, chosen->state_size);
    armed = true;
    if (schedule_is_parallel()) {
        coroutines_run();
    } else {
        scenario_act(MAIN_ROUTINE);
        take_interrupts();
    }
    armed = false;
    *state_size = chosen->state_size;
    return chosen->state;
}

const char *checker_finish(void)
{
    return scenario_finish();
}

const struct transcript *checker_transcript(void)
{
    return scenario_transcript();
}

int main(int argc, char **argv)
{
    return schedule_main(argc, argv);
}
