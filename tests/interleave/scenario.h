// A scenario is a main routine and the handlers that may interrupt it. The same scenarios run on
// the host, interrupted at each shared access, and on a Cortex-M0, at each instruction.
#ifndef SCENARIO_H
#define SCENARIO_H

#include <stdbool.h>
#include <stddef.h>

#define MAX_HANDLERS 4

typedef struct handler {
    const char *name;
    unsigned priority; // above 0, which is the main routine's
    void (*run)(void);
} handler;

typedef struct scenario {
    const char *name;
    void (*setup)(void);
    void (*main)(void);
    handler handlers[MAX_HANDLERS];
    void (*finish)(void);
} scenario;

// clang-format off
#define AT(priority, run) {#run, priority, run}
// clang-format on

// Each list ends with a null name.
extern const scenario queue_scenarios[];
extern const scenario core_scenarios[];
extern const scenario feature_scenarios[];

// Null past the last.
const scenario *scenario_at(unsigned index);

// How the checkers run one. Only scenario_act() is interrupted.
#define MAIN_ROUTINE MAX_HANDLERS
void scenario_setup(unsigned index);
void scenario_act(unsigned handler_index);
const char *scenario_finish(void); // the first thing that went wrong, or null

#endif
