// The source explorer: interrupts the real library before each of its shared accesses.
#include "referee.h"
#include "schedule.h"

static world prepared;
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
        take_interrupts();
        note_access(address);
        schedule_trace(function, text);
    }
    return (void *)(uintptr_t)address;
}

void checker_prepare(unsigned scenario_index)
{
    scenario_setup(scenario_index);
    prepared = w;
}

const char *checker_run(void)
{
    w = prepared;
    armed = true;
    scenario_act(MAIN_ROUTINE);
    take_interrupts();
    armed = false;
    return scenario_finish();
}

int main(int argc, char **argv)
{
    return schedule_main(argc, argv);
}
