// A scenario is a main routine and the handlers that may interrupt it. The same scenarios run on
// the host, interrupted at each shared access, and on a Cortex-M0, at each instruction.
#ifndef SCENARIO_H
#define SCENARIO_H

#include <irqbus/config.h>

#include <stdbool.h>
#include <stddef.h>

#define MAX_HANDLERS 4

typedef struct handler {
    const char *name;
    unsigned priority; // above 0, which is the main routine's
    void (*run)(void);
} handler;

// Two words in a name change how it is run. With "one-context", IRQBUS_CONTEXT_ID() is a constant.
// With "parallel", the main routine and the one handler are threads, which may switch anywhere.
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
extern const scenario callback_scenarios[];
extern const scenario reader_scenarios[];
extern const scenario state_scenarios[];
extern const scenario parallel_scenarios[];

#define MAIN_ROUTINE MAX_HANDLERS

// Scenarios that share their objects and their way of being judged.
typedef struct family {
    unsigned (*count)(void);
    const scenario *(*at)(unsigned index); // null for one that is left out
    void (*setup)(unsigned index);
    void (*act)(unsigned handler_index);
    const char *(*finish)(void);                 // the first thing that went wrong, or null
    void (*watch)(const volatile void *address); // the source explorer reports each shared access
    void *state;                                 // all that a run changes
    size_t state_size;
} family;

extern const family written_family;
extern const family generated_family;

// How the checkers run one. Only scenario_act() is interrupted.
void scenario_setup(unsigned index, bool is_generated);
void scenario_act(unsigned handler_index);
const char *scenario_finish(void);

// What a generated scenario saw, for the model to judge.
const struct transcript *scenario_transcript(void);

// Lets the source explorer interrupt a scenario's own code.
#ifdef IRQBUS_TRACE
#define INTERRUPTIBLE() ((void)IRQBUS_TRACE(NULL, "in the program's code"))
#else
#define INTERRUPTIBLE() ((void)0)
#endif

#endif
