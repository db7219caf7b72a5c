// Frames made as docs/link.md says, without the library.
#ifndef FRAMES_H
#define FRAMES_H

#include <stddef.h>
#include <stdint.h>

enum { WIRE_SIZE = 8192 };

typedef struct wire {
    unsigned char bytes[WIRE_SIZE];
    size_t size;
} wire;

// Adds the check to a body, and frames it.
wire frame_of(const unsigned char *body, size_t size);
wire make_frame(unsigned type, unsigned run, unsigned topic, uint32_t sequence, const void *payload,
                size_t size);

#endif
