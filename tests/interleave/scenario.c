#include "scenario.h"

static const family *chosen;

void scenario_setup(unsigned index, bool is_generated)
{
    chosen = is_generated ? &generated_family : &written_family;
    chosen->setup(index);
}

void scenario_act(unsigned handler_index)
{
    chosen->act(handler_index);
}

const char *scenario_finish(void)
{
    return chosen->finish();
}
