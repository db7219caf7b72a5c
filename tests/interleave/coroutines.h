// Runs a scenario's main routine and its one handler as two threads on a sequentially consistent
// machine. Each interrupt of the schedule is a switch from one to the other. On the queues for
// one core they are time-sliced tasks, which IRQBUS_TASK_LOCK() keeps from switching.
#ifndef COROUTINES_H
#define COROUTINES_H

#include <stdbool.h>

// Returns when both have ended.
void coroutines_run(void);
void coroutines_offer_switch(void);

// For a routine that blocks. False if the other has ended.
bool coroutines_give_way(void);

// 0 for the main routine, 1 for the other.
unsigned coroutines_running(void);

#endif
