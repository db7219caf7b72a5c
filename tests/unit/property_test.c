// Seeded random calls, compared after each with a model made of plain arrays.
// To run one seed again: IRQBUS_SEED=n CK_RUN_CASE=property.
#include "support.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { SEEDS = 150, STEPS = 2000, SOURCES = 3, SINKS = 4, TOPICS = 3, DEEPEST = 7, LARGEST = 37 };

// Where the counters start, so that they wrap during the run.
#define NEAR_WRAP (UINT_MAX - 20U)

typedef struct note {
    irqbus_topic topic;
    size_t size;
    unsigned char first_byte;
    size_t source;
    unsigned lost;
} note;

typedef struct source {
    irqbus_publisher real;
    void *storage;
    size_t max_size, depth, waiting;
    unsigned accepted, refused, high_water;
} source;

typedef struct sink {
    irqbus_subscriber real;
    void *storage;
    size_t max_size, depth, count, held;
    irqbus_policy policy;
    unsigned topics, gap, lost, delivered, high_water;
    note unread[DEEPEST + 1];
} sink;

static irqbus bus;
static source sources[SOURCES];
static sink sinks[SINKS];
static note input[SOURCES * DEEPEST];
static size_t input_count;
static sink *listed[SINKS]; // in the order of registration
static size_t listed_count;
static unsigned still_owed; // the sinks that the oldest message has not passed, while it is held
static unsigned unwanted;
static unsigned seed;
static uint32_t state;

// Check's own assertions write to a pipe even when they pass, which is too slow here.
#define AGREE(condition) \
    ((condition) ? (void)0 : (void)ck_abort_msg("seed %u: %s", seed, #condition))

static size_t below(size_t limit)
{
    state = state * 1664525U + 1013904223U;
    return (state >> 12) % limit;
}

static void *allocate(size_t size)
{
    return aligned_alloc(IRQBUS_ALIGN, IRQBUS_ROUND_UP(size, IRQBUS_ALIGN));
}

static void start_source(source *s)
{
    *s = (source){.max_size = below(LARGEST + 1), .depth = 1 + below(DEEPEST)};
    size_t size = IRQBUS_PUBLISHER_STORAGE(s->max_size, s->depth);
    s->storage = allocate(size);
    AGREE(!irqbus_publisher_init(&s->real, &bus, s->max_size, s->depth, s->storage, size));
    s->real.refused.total = s->refused = NEAR_WRAP;
    IRQBUS_IF_STATS(s->real.position.accepted = s->accepted = NEAR_WRAP);
}

static void start_sink(sink *s)
{
    *s = (sink){.max_size = below(LARGEST + 1), .depth = 1 + below(DEEPEST)};
    s->policy = (irqbus_policy)below(3);
    size_t size = IRQBUS_SUBSCRIBER_STORAGE(s->max_size, s->depth, s->policy);
    s->storage = allocate(size);
    AGREE(!irqbus_subscriber_init(&s->real, s->max_size, s->depth, s->policy, NULL, NULL,
                                  s->storage, size));
    s->real.copier.lost = s->lost = NEAR_WRAP;
    IRQBUS_IF_STATS(s->real.copier.delivered = s->delivered = NEAR_WRAP);
    s->real.reader.consumed = s->real.reader.held = s->real.copier.written = NEAR_WRAP;
}

static void publish(source *s)
{
    note sent = {(irqbus_topic)below(TOPICS), below(s->max_size + 2), (unsigned char)below(256),
                 (size_t)(s - sources), 0};
    unsigned char bytes[LARGEST + 1];
    for (size_t i = 0; i < sent.size; i++) {
        bytes[i] = (unsigned char)(sent.first_byte + i);
    }
    irqbus_status expected = s->waiting == s->depth ? IRQBUS_FULL : IRQBUS_OK;
    expected = sent.size > s->max_size ? IRQBUS_TOO_BIG : expected;
    AGREE(irqbus_publish(&s->real, sent.topic, bytes, sent.size) == expected);
    if (expected != IRQBUS_OK) {
        s->refused++;
        return;
    }
    input[input_count++] = sent;
    s->accepted++;
    s->waiting++;
    s->high_water = IRQBUS_LARGER(s->high_water, (unsigned)s->waiting);
}

static void take_out(note *notes, size_t *count, size_t index)
{
    memmove(&notes[index], &notes[index + 1], (--*count - index) * sizeof *notes);
}

// False if the sink holds the message up.
static bool offer(sink *s, note offered)
{
    bool fits = offered.size <= s->max_size;
    if (fits && s->count >= s->depth) {
        if (s->policy == IRQBUS_LOSSLESS) {
            return false;
        }
        if (s->policy == IRQBUS_DROP_OLDEST && s->held < s->count) {
            unsigned *next_lost = s->held + 1 < s->count ? &s->unread[s->held + 1].lost : &s->gap;
            *next_lost += s->unread[s->held].lost + 1;
            take_out(s->unread, &s->count, s->held);
            s->lost++;
            s->delivered--;
        }
        fits = s->policy == IRQBUS_DROP_OLDEST && s->count <= s->depth;
    }
    if (!fits) {
        s->gap++;
        s->lost++;
        return true;
    }
    offered.lost = s->gap;
    s->gap = 0;
    s->unread[s->count++] = offered;
    s->delivered++;
    s->high_water = IRQBUS_LARGER(s->high_water, (unsigned)s->count);
    return true;
}

static bool copy_oldest(void)
{
    static bool is_held;
    if (input_count == 0) {
        is_held = false;
        return false;
    }
    if (!is_held) {
        unsigned wanted = 0;
        still_owed = 0;
        for (size_t i = 0; i < listed_count; i++) {
            still_owed |= 1U << (listed[i] - sinks);
            wanted |= listed[i]->topics >> input[0].topic & 1;
        }
        unwanted += !wanted;
    }
    is_held = true;
    for (size_t i = 0; i < listed_count; i++) {
        unsigned bit = 1U << (listed[i] - sinks);
        if ((still_owed & bit) && (listed[i]->topics >> input[0].topic & 1) &&
            !offer(listed[i], input[0])) {
            return false;
        }
        still_owed &= ~bit;
    }
    is_held = false;
    sources[input[0].source].waiting--;
    take_out(input, &input_count, 0);
    return true;
}

static void copy(size_t budget)
{
    size_t handled = 0;
    while (handled < budget && copy_oldest()) {
        handled++;
    }
    AGREE(irqbus_copier_run(&bus, budget) == handled);
}

static void compare(const note *expected, const unsigned char *bytes, const irqbus_info *info)
{
    AGREE(info->topic == expected->topic && info->size == expected->size);
    AGREE(info->lost == expected->lost);
    for (size_t i = 0; i < expected->size; i++) {
        AGREE(bytes[i] == (unsigned char)(expected->first_byte + i));
    }
}

static void peek(sink *s, size_t n)
{
    irqbus_info info;
    const void *payload = irqbus_peek(&s->real, n, &info);
    AGREE((payload != NULL) == (n < s->count));
    if (payload) {
        compare(&s->unread[n], payload, &info);
        s->held = IRQBUS_LARGER(s->held, n + 1);
    }
}

static void receive(sink *s)
{
    unsigned char bytes[LARGEST];
    irqbus_info info;
    size_t capacity = below(2) && s->count ? s->unread[0].size : below(LARGEST + 1);
    irqbus_status status = irqbus_receive(&s->real, bytes, capacity, &info);
    if (s->count == 0) {
        AGREE(status == IRQBUS_EMPTY);
    } else if (capacity < s->unread[0].size) {
        AGREE(status == IRQBUS_TOO_BIG);
        s->held = IRQBUS_LARGER(s->held, 1);
    } else {
        AGREE(status == IRQBUS_OK);
        compare(&s->unread[0], bytes, &info);
        take_out(s->unread, &s->count, 0);
        s->held -= s->held != 0;
    }
}

static void toggle_registration(sink *s)
{
    size_t at = 0;
    while (at < listed_count && listed[at] != s) {
        at++;
    }
    still_owed &= ~(1U << (s - sinks));
    if (at < listed_count) {
        AGREE(irqbus_unregister(&s->real) == IRQBUS_OK);
        memmove(&listed[at], &listed[at + 1], (--listed_count - at) * sizeof(sink *));
    } else {
        AGREE(irqbus_register(&bus, &s->real) == IRQBUS_OK);
        listed[listed_count++] = s;
    }
}

static void toggle_topic(sink *s, irqbus_topic topic)
{
    s->topics ^= 1U << topic;
    AGREE(!(s->topics >> topic & 1 ? irqbus_subscribe : irqbus_unsubscribe)(&s->real, topic));
}

static void compare_counts(const source *from, const sink *to)
{
    size_t waiting = 0;
    irqbus_publisher_stats sent = irqbus_publisher_get_stats(&from->real);
    irqbus_subscriber_stats got = irqbus_subscriber_get_stats(&to->real);
    AGREE(irqbus_input_count(&bus, &waiting) == IRQBUS_OK && waiting == input_count);
    AGREE(irqbus_count(&to->real) == to->count);
    AGREE(sent.refused == from->refused && got.lost == to->lost);
#if IRQBUS_STATS
    AGREE(sent.accepted == from->accepted && sent.high_water == from->high_water);
    AGREE(got.delivered == to->delivered && got.high_water == to->high_water);
    AGREE(irqbus_unwanted(&bus) == unwanted && irqbus_unwanted(NULL) == 0);
#endif
}

static void step(void)
{
    source *from = &sources[below(SOURCES)];
    sink *to = &sinks[below(SINKS)];
    size_t choice = below(100);
    if (choice < 35) {
        publish(from);
    } else if (choice < 55) {
        copy(below(5));
    } else if (choice < 85) {
        receive(to);
    } else if (choice < 93) {
        peek(to, below(to->depth + 2));
    } else if (choice < 98) {
        toggle_topic(to, (irqbus_topic)below(TOPICS));
    } else {
        toggle_registration(to);
    }
    compare_counts(from, to);
}

static void run_seed(void)
{
    state = seed;
    input_count = listed_count = unwanted = 0;
    copy_oldest();
    AGREE(irqbus_init(&bus, NULL, NULL) == IRQBUS_OK);
    IRQBUS_IF_LEVELS(bus.sorter.pushes[0] = NEAR_WRAP);
    for (size_t i = 0; i < SOURCES; i++) {
        start_source(&sources[i]);
    }
    for (size_t i = 0; i < SINKS; i++) {
        start_sink(&sinks[i]);
        toggle_registration(&sinks[i]);
    }
    for (int i = 0; i < STEPS; i++) {
        step();
    }
    for (size_t i = 0; i < SOURCES + SINKS; i++) {
        free(i < SOURCES ? sources[i].storage : sinks[i - SOURCES].storage);
    }
}

START_TEST(the_bus_agrees_with_the_model)
{
    const char *only = getenv("IRQBUS_SEED");
    for (unsigned i = 0; i < (only ? 1 : SEEDS); i++) {
        seed = only ? (unsigned)strtoul(only, NULL, 10) : i;
        run_seed();
    }
}
END_TEST

TCase *property_tests(void)
{
    return CASE("property", the_bus_agrees_with_the_model);
}
