// Plays a plot as a user's program would, on the library or on the model, and reports all that such
// a program can see. No checker interrupts this code.
#ifndef PLAYER_H
#define PLAYER_H

#include "tables.h"

enum event_kind {
    INTERRUPT, // `object` is its number, from 1
    CALLED,
    RETURNED,
    CALLBACK_BEGAN,
    CALLBACK_ENDED,
    DONE_RAN,
    TOUCHED_WHEN_FREED,
    PLAY_ENDED,
};

// Bytes alone, so that the host can read one from a Cortex-M0.
typedef struct event {
    uint8_t kind;
    uint8_t verb;
    uint8_t object;
    result seen;
} event;

enum { CONTEXTS = 3, LAST_ID = 23 };

typedef struct player {
    plot story;
    result (*perform)(const call *request);
    void (*report)(event happened);
    bool trusts_hooks; // at the end, only what a hook has woken runs
    bool is_asleep[OBJECTS];
    bool is_freed[OBJECTS];
    bool has_unfilled_loan;
    bool has_sent_reference;
    unsigned context;
    unsigned last_id;
    unsigned reactions_left;
    unsigned engagements[OBJECTS];
    unsigned under_way[OBJECTS][CONTEXTS];
    unsigned reading[OBJECTS][CONTEXTS];
    unsigned leaving[OBJECTS][CONTEXTS];
    unsigned setting_up[OBJECTS];
} player;

extern player *playing;

void play_set_up(void);
void play_action(unsigned context); // 0 is the main routine
void play_to_the_end(void);

// What the program's own functions do when the bus calls them.
void play_callback(result given);
void play_done(void);
void play_wake(unsigned object);

#endif
