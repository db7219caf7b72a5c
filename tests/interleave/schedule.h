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

// What IRQBUS_CONTEXT_ID() is to give now, counted from 0, and whether the routines are threads.
unsigned schedule_context(void);
bool schedule_is_parallel(void);

// Prints a line of the trace, indented by the nesting, when a schedule is being replayed.
void schedule_trace(const char *where, const char *what);
bool schedule_is_tracing(void);

// The checker provides these.
void checker_prepare(const family *scenarios, unsigned index);
// Starts from the state that `prepare` left, and returns the state in which the routines end.
const void *checker_act(size_t *state_size);
// Returns the first thing that went wrong, or null.
const char *checker_finish(void);
const struct transcript *checker_transcript(void);

// Options: [--interrupts N] [--nested] [--only PREFIX] [--except PREFIX] [--one-in N[.K]]
//          [--keep-going] [--replay ID]
// The prefixes "pair" and "triple" choose generated scenarios, and --one-in the K-th of N samples.
// IRQBUS_DEEP in the environment raises a bound of two or more by one, except with --nested, and
// makes a sample 20 times as large.
int schedule_main(int argc, char **argv);

#endif
