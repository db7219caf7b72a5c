// Version 1 of the frame format, which docs/link.md specifies.
#ifndef IRQBUS_DETAIL_FRAME_H
#define IRQBUS_DETAIL_FRAME_H

#include <irqbus/types.h>

IRQBUS_BEGIN_C

enum {
    IRQBUS_FRAME_MESSAGE = 0x10,
    IRQBUS_FRAME_TIMED_MESSAGE = 0x11,
    IRQBUS_FRAME_STATUS = 0x12,

    IRQBUS_FRAME_START = 1,
    IRQBUS_FRAME_ASK = 2,

    IRQBUS_FRAME_HEADER_SIZE = 8,
    IRQBUS_FRAME_STATUS_SIZE = 8,
    IRQBUS_FRAME_TIME_SIZE = 4,
    IRQBUS_FRAME_CHECK_SIZE = 4,

    IRQBUS_LONGEST_BLOCK = 255, // of COBS, with its code
};

// What follows the header of a body, at most.
#define IRQBUS_FRAME_ROOM(max_size)                             \
    (IRQBUS_LARGER((size_t)(max_size) + IRQBUS_FRAME_TIME_SIZE, \
                   (size_t)IRQBUS_FRAME_STATUS_SIZE) +          \
     IRQBUS_FRAME_CHECK_SIZE)

// With both zeros and all codes. There is one more code for each 254 bytes, but a shift is cheaper.
#define IRQBUS_FRAME_WIRE_SIZE(max_size) \
    (IRQBUS_FRAME_HEADER_SIZE + IRQBUS_FRAME_ROOM(max_size) + (size_t)(max_size) / 128 + 3)

#define IRQBUS_HAS_WRAPPED UINT32_C(0x80000000)

IRQBUS_INLINE uint32_t irqbus_sequence_after(uint32_t sequence, uint32_t count)
{
    return (sequence + count) | (sequence & IRQBUS_HAS_WRAPPED);
}

#define IRQBUS_CRC_START UINT32_C(0xFFFFFFFF)
#define IRQBUS_CRC_RESIDUE UINT32_C(0xDEBB20E3) // after a body and its right check

// Four bits at a time: a table for eight would take most of the link's flash.
extern const uint32_t irqbus_crc_table[16];

// Two shifts in place of a mask, which would take one of a Cortex-M0's few registers.
IRQBUS_INLINE uint32_t irqbus_crc_half_step(uint32_t crc)
{
    uint32_t low = crc << 28;
#if IRQBUS_THUMB
    IRQBUS_KEEP(low);
#endif
    return *(const uint32_t *)(const void *)((const unsigned char *)irqbus_crc_table +
                                             (low >> 26)) ^
           (crc >> 4);
}

IRQBUS_INLINE uint32_t irqbus_crc_step(uint32_t crc, unsigned byte)
{
    return irqbus_crc_half_step(irqbus_crc_half_step(crc ^ byte));
}

IRQBUS_END_C

#endif
