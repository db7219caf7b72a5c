// What the link's tests share: two buses, each with a link.
#ifndef WIRE_H
#define WIRE_H

#include "../unit/support.h"
#include "frames.h"

#include <irqbus/link.h>

enum { LARGEST = 600, DEPTH = 4 };

typedef struct end {
    irqbus bus;
    irqbus_link link;
    irqbus_publisher publisher;
    irqbus_subscriber reader; // has every topic
    unsigned wakes;
} end;

// The link has no topics yet. Its storage is exact, for ASan's sake.
end *make_end(size_t max_size, size_t depth);
end *make_sender(void);   // exports TOPIC_A
end *make_receiver(void); // imports TOPIC_A

// These run the copier.
void send_bytes(end *from, irqbus_topic topic, const void *data, size_t size);
void send_int(end *from, int value);
void feed(end *to, const wire *bytes);

wire drain(end *from);
void carry(end *from, end *to);
irqbus_link_stats stats_of(const end *which);

TCase *stream_tests(void);
TCase *loss_tests(void);
TCase *echo_tests(void);
TCase *memory_link_tests(void);

#endif
