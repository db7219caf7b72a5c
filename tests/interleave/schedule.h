// Enumerates every placement of strictly nested interrupts, up to a bound, for either checker.
#ifndef SCHEDULE_H
#define SCHEDULE_H

#include "scenario.h"

#define NO_INTERRUPT (-1)

// A checker calls this at each point where an interrupt could land, until it gets NO_INTERRUPT.
// It runs the handler that it is given between the next two.
int schedule_offer(void);
void schedule_enter(int handler_index);
void schedule_leave(void);

// Prints a line of the trace, indented by the nesting, when a schedule is being replayed.
void schedule_trace(const char *where, const char *what);
bool schedule_is_tracing(void);

// The checker provides these. `run` starts from the state that `prepare` left, and returns the
// first thing that went wrong, or null.
void checker_prepare(unsigned scenario_index);
const char *checker_run(void);

// Options: [--interrupts N] [--nested] [--only PREFIX] [--except PREFIX] [--replay ID]
// IRQBUS_DEEP in the environment raises a bound of two or more by one, except with --nested.
int schedule_main(int argc, char **argv);

#endif
