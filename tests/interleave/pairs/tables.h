// What the generated scenarios are made of: each set-up, with each call interrupted by each other.
#ifndef TABLES_H
#define TABLES_H

#include "call.h"

// A row of calls ends at the first that is zero.
#define CALLS(...) ((const call[]){__VA_ARGS__, {0}})

typedef struct action {
    const char *name;
    const call *calls;
    bool is_in_triples;
} action;

// A depth of 0 makes a callback.
typedef struct subject_kind {
    const char *name;
    irqbus_policy policy;
    uint8_t depth;
    bool has_one_context; // IRQBUS_CONTEXT_ID() cannot tell an interrupt from the callback
    bool is_packed;       // in as many bytes as one plain message takes, so with a depth of 1
} subject_kind;

typedef enum origin {
    JOINED_BUS,  // all is set up, and the subscribers are registered
    OFF_THE_BUS, // the same, but for the subject
    ZEROED_BUS,  // all is set up but the bus
    ALL_ZEROED,
} origin;

typedef struct condition {
    const char *name;
    unsigned kinds; // one bit for each kind of subject that it is tried with
    origin from;
    const call *calls;
    const call *on_message; // what the subject's callback does, once the set-up is over
    const call *on_done;    // and the message's hook
} condition;

typedef struct plot {
    const subject_kind *kind;
    const condition *start;
    bool sleeps;
    const action *actions[3]; // of the main routine and of two interrupts; the last may be null
} plot;

// The pairs come first, and then the triples.
unsigned plot_count(void);

// False for one that is left out.
bool plot_at(unsigned index, plot *chosen);

#endif
