// The library's objects in a generated scenario, and the transcript of what was seen of them.
#ifndef STAGE_H
#define STAGE_H

#include "player.h"

enum { MAX_EVENTS = 200 };

typedef struct transcript {
    uint32_t length;
    event events[MAX_EVENTS];
} transcript;

#define ALIGNED_BYTES(name, size) _Alignas(IRQBUS_ALIGN) unsigned char name[size]

typedef struct subscriber_memory {
    irqbus_subscriber subscriber;
    ALIGNED_BYTES(storage,
                  IRQBUS_SUBSCRIBER_STORAGE(LONG_SIZE, NEIGHBOUR_DEPTH, IRQBUS_DROP_OLDEST));
} subscriber_memory;

typedef struct retained_memory {
    irqbus_retained retained;
    ALIGNED_BYTES(storage, IRQBUS_RETAINED_STORAGE(PLAIN_SIZE));
} retained_memory;

typedef struct buffer {
    _Alignas(uint32_t) unsigned char bytes[LONG_SIZE + 4];
} buffer;

typedef struct stage_objects {
    irqbus buses[2];
    irqbus_publisher publisher;
    irqbus_shared_publisher shared;
    irqbus_message message;
    subscriber_memory subscribers[2];
    retained_memory retained[2];
    ALIGNED_BYTES(publisher_storage, IRQBUS_PUBLISHER_STORAGE(LONG_SIZE, PUBLISHER_SLOTS));
    ALIGNED_BYTES(shared_storage,
                  IRQBUS_SHARED_PUBLISHER_STORAGE(LONG_SIZE, SHARED_SLOTS, SHARED_NESTING));
    buffer payloads[LAST_ID + 1];
    void *loan;
    uint8_t last_posted;
    player program;
    transcript seen;
} stage_objects;

extern stage_objects stage;

// For library_perform(). No checker interrupts these.
void write_payload(void *bytes, const call *request);
void scribble(void *bytes, size_t size);
result read_payload(irqbus_status status, const void *bytes, const irqbus_info *info);
result read_received(irqbus_status status, const buffer *received, const irqbus_info *info);
irqbus_hook on_wake;
irqbus_hook on_done;

#endif
