// Seeded random calls, from callbacks and hooks too, judged after each step against a model.
// To run one seed again and see all its calls: IRQBUS_SEED=n CK_RUN_CASE=property.
// IRQBUS_SEEDS=n runs more seeds.
#include "actor.h"
#include "model.h"

#include <stdlib.h>

enum { SEEDS = 2500, STEPS = 500, STEPS_BETWEEN_STATISTICS = 8 };

static unsigned from_environment(const char *name, unsigned otherwise)
{
    const char *text = getenv(name);
    return text ? (unsigned)strtoul(text, NULL, 10) : otherwise;
}

static void run_seed(unsigned seed)
{
    trace_start(seed);
    model_start();
    actor_start(seed);
    for (int step = 1; step <= STEPS; step++) {
        actor_step();
        if (step % STEPS_BETWEEN_STATISTICS == 0) {
            take_stock();
        }
        model_judge();
    }
    actor_finish();
    model_judge();
}

START_TEST(the_buses_agree_with_the_model)
{
    const unsigned first = from_environment("IRQBUS_SEED", 0);
    const unsigned count = from_environment("IRQBUS_SEEDS", getenv("IRQBUS_SEED") ? 1 : SEEDS);
    for (unsigned i = 0; i < count; i++) {
        run_seed(first + i);
    }
}
END_TEST

TCase *property_tests(void)
{
    return CASE("property", the_buses_agree_with_the_model);
}
