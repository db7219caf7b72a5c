// What the headers promise, as a plain program with no shared memory.
#ifndef MODEL_H
#define MODEL_H

#include "player.h"

typedef struct model_message {
    result shown; // `value` is unused
    uint8_t source;
    uint8_t level; // in a shared publisher
    bool is_reference;
} model_message;

typedef struct model_list {
    unsigned length;
    model_message at[8];
} model_list;

typedef struct model_bus {
    bool is_set_up;
    bool is_locked;
    bool is_in_callback;
    bool is_open; // to changes, while a callback runs
    unsigned callback_context;
    unsigned enqueuing;
    model_list input;
    bool is_part_way; // the first of `input` is
    bool owes_release;
    unsigned members;
    unsigned order[2];
    bool retains[USED_TOPICS];
    model_list values; // retained, in the order of their publishing
    unsigned unwanted;
} model_bus;

typedef struct model_publisher {
    bool is_locked;
    bool has_loan;
    unsigned in_use;
} model_publisher;

typedef struct model_subscriber {
    subject_kind kind;
    unsigned max_size;
    bool is_registered;
    unsigned bus;
    bool awaits_fan_out;
    bool is_running;
    bool is_reading;
    bool is_being_replaced_in;
    unsigned topics;
    unsigned owed;     // topics whose retained value is to come
    unsigned given_up; // topics that it left while up to date, in the running callback
    model_list queue;
    unsigned held;
    uint8_t gap;
    unsigned lost;
    unsigned offered;
    unsigned reads;
} model_subscriber;

typedef struct model_state {
    bool is_set_up[OBJECTS];
    model_bus buses[2];
    model_publisher publishers[1 + SHARED_NESTING];
    unsigned refused[OBJECTS];
    unsigned accepted[OBJECTS];
    model_subscriber subscribers[2];
    unsigned holders; // of the message; 0 when it is free
    unsigned changing[CONTEXTS];
} model_state;

extern model_state model;

// The judge provides these. An interrupt may land at a pause, and what lies between two pauses is
// one step. A choice is a freedom that the headers leave to the library.
void model_pause(void);
unsigned model_choice(unsigned options);

#endif
