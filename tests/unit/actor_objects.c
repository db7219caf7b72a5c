#include "actor.h"

#include <limits.h>
#include <stdlib.h>

// Where the counters start, so that they wrap during the run.
#define NEAR_WRAP (UINT_MAX - 20U)

irqbus *buses[BUSES];
size_t bus_count;
publisher publishers[PUBLISHERS];
subscriber subscribers[SUBSCRIBERS];
message messages[MESSAGES];
static retained retained_topics[BUSES][TOPICS];

// The last lies in another word of a subscriber's set, if there are several.
irqbus_topic real_topic(size_t topic)
{
    return topic == TOPICS - 1 ? TOPIC_LAST : (irqbus_topic)topic;
}

static size_t random_room(void)
{
    return LARGEST - below(below(4) ? 25 : LARGEST + 1);
}

// The only use of private members.
static void start_near_wrap(irqbus *bus, irqbus_publisher *source, irqbus_subscriber *sink)
{
    if (bus) {
        IRQBUS_IF_LEVELS(bus->sorter.pushes[0] = NEAR_WRAP);
    }
    if (source) {
        source->refused.total = NEAR_WRAP;
        IRQBUS_IF_STATS(source->position.accepted = NEAR_WRAP);
    }
    if (sink) {
        sink->copier.lost = NEAR_WRAP;
        sink->copier.written = sink->reader.consumed = sink->reader.held = NEAR_WRAP;
        IRQBUS_IF_STATS(sink->copier.delivered = NEAR_WRAP);
    }
}

void new_bus(size_t index)
{
    const setup made = {.has_hook = below(4) != 0};
    buses[index] = allocate(sizeof(irqbus));
    REQUIRE(!irqbus_init(buses[index], made.has_hook ? on_work : NULL, &buses[index]),
            "set-up works");
    start_near_wrap(buses[index], NULL, NULL);
    trace_add((event){.kind = NEW_BUS, .bus = index, .setup = made});
}

void new_publisher(size_t index)
{
    publisher *p = &publishers[index];
    const size_t bus = index % bus_count;
    setup made = {.max_size = random_room()};
    made.depth = 1 + below(DEEPEST);
    const size_t size = IRQBUS_PUBLISHER_STORAGE(made.max_size, made.depth);
    *p = (publisher){allocate(sizeof *p->real), allocate(size), made.max_size};
    REQUIRE(
        !irqbus_publisher_init(p->real, buses[bus], made.max_size, made.depth, p->storage, size),
        "set-up works");
    start_near_wrap(NULL, p->real, NULL);
    trace_add((event){.kind = NEW_PUBLISHER, .object = index, .bus = bus, .setup = made});
}

void new_subscriber(size_t index, bool is_callback)
{
    subscriber *s = &subscribers[index];
    setup made = {.is_callback = is_callback};
    made.has_hook = below(2);
    made.policy = (irqbus_policy)below(3);
    made.max_size = random_room();
    made.depth = 1 + below(below(2) ? 2 : DEEPEST);
    const size_t size = made.is_callback
                            ? IRQBUS_CALLBACK_STORAGE
                            : IRQBUS_SUBSCRIBER_STORAGE(made.max_size, made.depth, made.policy);
    s->real = allocate(sizeof *s->real);
    s->storage = allocate(size);
    irqbus_status status =
        made.is_callback
            ? irqbus_callback_init(s->real, on_message, s, s->storage, size)
            : irqbus_subscriber_init(s->real, made.max_size, made.depth, made.policy,
                                     made.has_hook ? on_readable : NULL, s, s->storage, size);
    REQUIRE(status == IRQBUS_OK, "set-up works");
    start_near_wrap(NULL, NULL, s->real);
    trace_add((event){.kind = NEW_SUBSCRIBER, .object = index, .setup = made});
}

void free_subscriber(subscriber *s)
{
    free(s->real);
    free(s->storage);
    s->real = s->storage = NULL;
    s->changes++;
}

message *message_at(size_t index)
{
    message *m = &messages[index];
    if (!m->real) {
        m->real = allocate(sizeof *m->real);
        REQUIRE(!irqbus_message_init(m->real, on_done, m), "set-up works");
    }
    return m;
}

const retained *retained_at(size_t bus, size_t topic)
{
    retained *r = &retained_topics[bus][topic];
    if (!r->real) {
        r->max_size = random_room();
        const size_t size = IRQBUS_RETAINED_STORAGE(r->max_size);
        r->real = allocate(sizeof *r->real);
        r->storage = allocate(size);
        REQUIRE(!irqbus_retained_init(r->real, real_topic(topic), r->max_size, r->storage, size),
                "set-up works");
    }
    return r;
}

void take_stock(void)
{
    for (size_t i = 0; i < PUBLISHERS; i++) {
        const irqbus_publisher_stats stats = irqbus_publisher_get_stats(publishers[i].real);
        totals sent = {.failed = stats.refused - NEAR_WRAP};
#if IRQBUS_STATS
        sent.passed = stats.accepted - NEAR_WRAP;
        sent.high_water = stats.high_water;
#endif
        trace_add((event){.kind = PUBLISHER_STATS, .object = i, .totals = sent});
    }
    for (size_t i = 0; i < SUBSCRIBERS; i++) {
        const irqbus_subscriber_stats stats = irqbus_subscriber_get_stats(subscribers[i].real);
        totals got = {.failed = stats.lost - NEAR_WRAP};
#if IRQBUS_STATS
        got.passed = stats.delivered - NEAR_WRAP;
        got.high_water = stats.high_water;
#endif
        if (subscribers[i].real) {
            trace_add((event){.kind = SUBSCRIBER_STATS, .object = i, .totals = got});
        }
    }
#if IRQBUS_STATS
    for (size_t i = 0; i < bus_count; i++) {
        trace_add((event){.kind = BUS_STATS, .bus = i, .totals.failed = irqbus_unwanted(buses[i])});
    }
    REQUIRE(irqbus_unwanted(NULL) == 0, "a null pointer gives zeros");
#endif
}

void free_all_but_subscribers(void)
{
    for (size_t i = 0; i < bus_count; i++) {
        free(buses[i]);
        for (retained *r = retained_topics[i]; r < retained_topics[i] + TOPICS; r++) {
            free(r->real);
            free(r->storage);
            *r = (retained){0};
        }
    }
    for (size_t i = 0; i < PUBLISHERS; i++) {
        free(publishers[i].real);
        free(publishers[i].storage);
    }
    for (size_t i = 0; i < MESSAGES; i++) {
        REQUIRE(!messages[i].memory, "the owner of every post is told in the end");
        free(messages[i].real);
        messages[i].real = NULL;
    }
}
