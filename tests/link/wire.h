// What the link's tests share: two buses, each with a link, and frames made without the library.
#ifndef WIRE_H
#define WIRE_H

#include "../unit/support.h"

#include <irqbus/link.h>

enum { LARGEST = 600, DEPTH = 4, WIRE_SIZE = 8192 };

typedef struct end {
    irqbus bus;
    irqbus_link link;
    irqbus_publisher publisher;
    irqbus_subscriber reader; // has every topic
    unsigned wakes;
} end;

typedef struct wire {
    unsigned char bytes[WIRE_SIZE];
    size_t size;
} wire;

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

// Adds the check to a body, and frames it.
wire frame_of(const unsigned char *body, size_t size);
wire make_frame(unsigned type, unsigned run, unsigned topic, uint32_t sequence, const void *payload,
                size_t size);

TCase *stream_tests(void);
TCase *loss_tests(void);
TCase *echo_tests(void);
TCase *memory_link_tests(void);

#endif
