// The steps that bus scenarios are made of.
#ifndef STEPS_H
#define STEPS_H

#include "referee.h"
#include "scenario.h"

void expect_ok(irqbus_status status);

// A bus with its publishers and the witness. In a sleeping one, only the hooks drive the finish.
enum { POLLED = 0, SLEEPING = 1, WITNESS_CALLBACK = 2 };
void start_bus(unsigned options);
void start_plain(void);
void define_reader(unsigned reader, size_t depth, irqbus_policy policy);
void add_reader(unsigned reader, size_t depth, irqbus_policy policy);
void add_packed_reader(size_t bytes, size_t most_unread, irqbus_policy policy);
void add_callback(unsigned reader, irqbus_callback *callback);
irqbus_callback record_message;

// Publishes `count` messages, and copies all but the last `waiting`.
void preload(unsigned count, unsigned waiting);

void fill(payload *bytes, unsigned id);
void publish_0(void);
void publish_1(void);
void publish_2(void);
void publish_3(void);
void post(void);
void post_reference(void);
void copy_all(void);
void copy_one(void);
void publish_and_copy(void);
void remove_second(void);

bool receive(unsigned reader);
void receive_first(void);
void count_and_receive(void);
void peek_and_consume(unsigned reader);
void hold_two(void);

// Both deliver and read whatever is left. The second then judges the books.
void settle(void);
void finish_bus(void);

#endif
