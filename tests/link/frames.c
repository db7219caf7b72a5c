#include "frames.h"

#include <string.h>
#include <zlib.h>

static void put_number(unsigned char *to, unsigned long number)
{
    for (int i = 0; i < 4; i++) {
        to[i] = (unsigned char)(number >> 8 * i);
    }
}

wire frame_of(const unsigned char *body, size_t size)
{
    unsigned char checked[WIRE_SIZE] = {0};
    memcpy(checked, body, size);
    put_number(checked + size, crc32(0, body, (unsigned)size));
    wire framed = {{0}, 1};
    for (size_t at = 0; at <= size + 4;) {
        const size_t run = strnlen((const char *)checked + at, 254);
        framed.bytes[framed.size] = (unsigned char)(run + 1);
        memcpy(framed.bytes + framed.size + 1, checked + at, run);
        framed.size += run + 1;
        at += run + (run < 254);
    }
    framed.size++;
    return framed;
}

wire make_frame(unsigned type, unsigned run, unsigned topic, uint32_t sequence, const void *payload,
                size_t size)
{
    unsigned char body[WIRE_SIZE];
    put_number(body, type | run << 8 | (unsigned long)topic << 16);
    put_number(body + 4, sequence);
    memcpy(body + 8, payload, size);
    return frame_of(body, size + 8);
}
