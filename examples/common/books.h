// Bookkeeping for the examples: it numbers messages, checks them and prints the table.
// Each publisher has a topic of its own.
#ifndef BOOKS_H
#define BOOKS_H

#include "print.h"

#include <irqbus/bus.h>

#define BOOKS_TOPICS 5

typedef struct sample {
    uint32_t sequence;
    uint32_t inverse; // shows a torn copy
} sample;

typedef struct sender {
    const char *name;
    irqbus_publisher *publisher;
    irqbus_topic topic;
    uint32_t published;
    unsigned refused;
    unsigned deepest; // 1 if it never interrupted another publish
} sender;

typedef struct reader {
    const char *name;
    irqbus_subscriber *subscriber;
    unsigned topics; // one bit each
    uint32_t received;
    uint32_t reported_lost;
    uint32_t expected[BOOKS_TOPICS];
    bool saw_error;
} reader;

// Registers the reader's subscriber and subscribes it to its topics.
bool books_join(irqbus *bus, reader *who);

// Publishes the next sample, and notes how it went.
void books_publish(sender *who);

// Receives and checks one sample. False if there is none.
bool books_receive(reader *who);

// The noting alone, for a program that makes those calls itself.
void books_note_publish(sender *who, irqbus_status status);
void books_note_sample(reader *who, const sample *got, const irqbus_info *info);

// Prints the table, and returns whether every message is accounted for. Drain the readers first.
bool books_balance(const sender *senders, size_t sender_count, const reader *readers,
                   size_t reader_count);

#endif
