// What both kinds of link have on their own bus: the choice of topics, and a queue each way.
//
// Messages leave through a callback, which copies them to the outgoing channel. They enter by a
// post from the incoming channel, so a callback knows them by their address.
#ifndef IRQBUS_DETAIL_ENDPOINT_H
#define IRQBUS_DETAIL_ENDPOINT_H

#include <irqbus/bus.h>

IRQBUS_BEGIN_C

// ---- Channels: rings of slots, each known by the address of its payload.

// Only the side that a slot is with changes its stage, so loads and stores are enough.
enum { IRQBUS_SLOT_IS_EMPTY, IRQBUS_SLOT_IS_FILLED, IRQBUS_SLOT_IS_POSTED };

// Stands in front of a payload that leaves a bus.
typedef struct IRQBUS_MAY_ALIAS irqbus_departure {
    volatile unsigned stage;
    unsigned short topic;
    unsigned short size;
    unsigned dropped; // the channel's count when this was filled
    IRQBUS_IF_CLOCK(uint32_t time;)
} irqbus_departure;

// Stands in front of a payload that enters a bus, with room for a departure or a frame's header
// between them.
typedef struct IRQBUS_MAY_ALIAS irqbus_arrival {
    irqbus_message message;
    volatile unsigned unseen; // the topic plus one, from the post until the watcher has seen it
} irqbus_arrival;

#define IRQBUS_DEPARTURE_SIZE IRQBUS_ROUND_UP(sizeof(irqbus_departure), IRQBUS_ALIGN)
#define IRQBUS_ARRIVAL_SIZE \
    IRQBUS_ROUND_UP(sizeof(irqbus_arrival) + sizeof(irqbus_departure), IRQBUS_ALIGN)
#define IRQBUS_CHANNEL_STRIDE(front, room) ((front) + IRQBUS_ROUND_UP((size_t)(room), IRQBUS_ALIGN))

struct irqbus_channel {
    unsigned char *first; // null in a channel that was never set up
    size_t stride;
    size_t span; // of all slots
    size_t max_size;
    // The writer's.
    size_t write;
    volatile unsigned dropped;
};

IRQBUS_INLINE irqbus_departure *irqbus_departure_of(void *payload)
{
    return (irqbus_departure *)(void *)((unsigned char *)payload - sizeof(irqbus_departure));
}

IRQBUS_INLINE irqbus_arrival *irqbus_arrival_of(void *payload)
{
    return (irqbus_arrival *)(void *)((unsigned char *)payload - IRQBUS_ARRIVAL_SIZE);
}

IRQBUS_INLINE size_t irqbus_next_slot(const struct irqbus_channel *channel, size_t offset)
{
    offset += channel->stride;
    return offset == channel->span ? 0 : offset;
}

// ---- Endpoints

#define IRQBUS_TOPIC_BYTES ((IRQBUS_TOPICS + 7) / 8)

typedef struct irqbus_listener {
    irqbus_subscriber subscriber;
    IRQBUS_ALIGNAS(IRQBUS_ALIGN) unsigned char storage[IRQBUS_CALLBACK_STORAGE];
} irqbus_listener;

// The copier serves them in this order.
enum { IRQBUS_WATCHER, IRQBUS_EXPORTER, IRQBUS_LISTENERS };

// Ready when all zero, so that it needs no image in flash.
typedef struct IRQBUS_MAY_ALIAS irqbus_endpoint_state {
    // Held by one change of the topics. It guards `registered`, and the writing of `topics`.
    volatile irqbus_flag lock;
    unsigned char registered;                                            // how many listeners are
    volatile unsigned char topics[IRQBUS_LISTENERS][IRQBUS_TOPIC_BYTES]; // imported, exported
    // The copier's.
    unsigned char withheld[IRQBUS_TOPIC_BYTES]; // the topic's last message came in, or has gone out
    const void *watched;                        // the payload that the exporter will get next
    // The receiving side's.
    volatile unsigned received;
    volatile unsigned unwanted;
    volatile unsigned lost;
    irqbus_listener watcher;
    irqbus_listener exporter;
} irqbus_endpoint_state;

typedef struct irqbus_endpoint {
    irqbus_endpoint_state *state; // null in a link that was never set up
    irqbus *bus;
    struct irqbus_channel *outgoing;
    struct irqbus_channel *incoming;
    irqbus_hook *wake;
    void *context;
    void (*barrier)(void); // null unless another core reads the outgoing channel
} irqbus_endpoint;

// A file built with other settings fails to link.
#define irqbus_endpoint_add IRQBUS_VERSIONED(irqbus_endpoint_add)
#define irqbus_link_init IRQBUS_VERSIONED(irqbus_link_init)
#define irqbus_channel_init IRQBUS_VERSIONED(irqbus_channel_init)
#define irqbus_memory_link_init IRQBUS_VERSIONED(irqbus_memory_link_init)

irqbus_status irqbus_endpoint_add(irqbus_endpoint *endpoint, irqbus_topic topic, unsigned listener);
irqbus_status irqbus_endpoint_close(irqbus_endpoint *endpoint);

// Posts an incoming slot if its topic is imported, and counts it.
irqbus_status irqbus_endpoint_enter(const irqbus_endpoint *endpoint, unsigned char *payload,
                                    irqbus_topic topic, size_t size);

// Whether the numbers are in range and the storage is aligned.
bool irqbus_is_channel(size_t max_size, size_t depth, const void *storage);

// Returns the end of the slots, each of which has `front` bytes before its payload.
unsigned char *irqbus_lay_out_channel(struct irqbus_channel *channel, unsigned char *slots,
                                      size_t front, size_t stride, size_t max_size, size_t depth);

// Whether `depth` slots of `stride` fit into `*room`, which loses what they take.
bool irqbus_take_slots(size_t *room, size_t stride, size_t depth);

// Zeroes the storage that an init function was given.
void irqbus_zero_storage(void *storage, size_t size);

IRQBUS_INLINE void irqbus_endpoint_wake(const irqbus_endpoint *endpoint)
{
    if (endpoint->wake) {
        endpoint->wake(endpoint->context);
    }
}

// A state may need whole cache lines, and the caller's storage is aligned to IRQBUS_ALIGN only.
#define IRQBUS_STATE_WITH_SLACK(type) (sizeof(type) + IRQBUS_ALIGNOF(type) - IRQBUS_ALIGN)
#define IRQBUS_STATE_IN(storage, type)             \
    ((type *)(void *)((unsigned char *)(storage) + \
                      (0 - (uintptr_t)(storage)) % IRQBUS_ALIGNOF(type)))

// clang-format off
#define IRQBUS_REQUIRE_CHANNELS(max_size, depth, bytes_each) \
    IRQBUS_REQUIRE((uintmax_t)(max_size) < IRQBUS_MAX_PAYLOAD + 1UL, \
                   "size must be from 0 to IRQBUS_MAX_PAYLOAD"); \
    IRQBUS_REQUIRE((uintmax_t)(depth) - 1 < IRQBUS_MAX_DEPTH, \
                   "depth must be from 1 to IRQBUS_MAX_DEPTH"); \
    IRQBUS_REQUIRE((uintmax_t)(bytes_each) * ((uintmax_t)(depth) + 1) <= (uintmax_t)PTRDIFF_MAX, \
                   "the slots need more memory than this core can address")

#define IRQBUS_CHANNEL_INITIALIZER(slots, front, room, largest, depth) { \
    IRQBUS_SET(first, (slots) + (front)) \
    IRQBUS_SET(stride, IRQBUS_CHANNEL_STRIDE(front, room)) \
    IRQBUS_SET(span, IRQBUS_CHANNEL_STRIDE(front, room) * (size_t)(depth)) \
    IRQBUS_SET(max_size, (size_t)(largest)) \
    IRQBUS_ZERO(write) IRQBUS_ZERO(dropped)}

#define IRQBUS_TOPIC_OVERLOADS(type) \
    IRQBUS_OVERLOAD(, type##_export, (type *self, Topic key), (self, irqbus_detail::number(key))) \
    IRQBUS_OVERLOAD(, type##_import, (type *self, Topic key), (self, irqbus_detail::number(key)))
// clang-format on

IRQBUS_END_C

#endif
