// What tools read from the debug information.
#ifndef IRQBUS_DETAIL_DEBUG_INFO_H
#define IRQBUS_DETAIL_DEBUG_INFO_H

#include <irqbus/detail/objects.h>

// clang-format off
#ifdef __GNUC__
#define IRQBUS_MAYBE_UNUSED __attribute__((unused))
#define IRQBUS_EMITTED __attribute__((used))
// The debug information describes only the types of what is emitted. This takes no memory.
#define IRQBUS_DESCRIBE_TYPE(type, name) __extension__ static const type name[0] IRQBUS_EMITTED = {}
#else
#define IRQBUS_MAYBE_UNUSED
#define IRQBUS_EMITTED
#define IRQBUS_DESCRIBE_TYPE(type, name) static const type *const name = NULL
#endif
// clang-format on

// What tools/irqbus-gdb.py cannot tell from the types.
enum irqbus_layout_facts {
    irqbus_fact_topics = IRQBUS_TOPICS,
    irqbus_fact_topic_bits = IRQBUS_TOPIC_BITS,
    irqbus_fact_size_shift = IRQBUS_SIZE_SHIFT,
    irqbus_fact_envelope_header = IRQBUS_ENVELOPE_SIZE,
    irqbus_fact_slot_header = IRQBUS_SLOT_SIZE,
    irqbus_fact_payload_unit = IRQBUS_CAPACITY(0),
    irqbus_fact_ring_header = IRQBUS_SHARED_RING_SIZE,
    irqbus_fact_copy_header = sizeof(irqbus_copy_header)
};
IRQBUS_DESCRIBE_TYPE(enum irqbus_layout_facts, irqbus_facts);

#endif
