#include "packed_model.h"

#include <irqbus/bus.h>
#include <irqbus/copier.h>

#define LARGEST (5 * IRQBUS_LARGER(IRQBUS_ALIGN, 8))
#define MOST_BYTES (4 * IRQBUS_PACKED_SIZE(LARGEST))
enum { STEPS = 300, MOST_UNREAD = 24, OWNERS = 4, COPIED = OWNERS, GUARD = 0x5A };

typedef struct entry {
    unsigned id;
    unsigned owner; // of a message by reference, or COPIED
    unsigned lost;
    size_t size;
} entry;

// The messages lie one behind the other from `start`, and one that would cross the end lies at 0.
static struct {
    irqbus_policy policy;
    size_t max_size;
    size_t bytes;
    size_t start;
    entry unread[MOST_UNREAD + 1];
    unsigned count;
    unsigned held;
    entry arriving;
    bool is_arriving;
    unsigned gap;
    unsigned lost;
    unsigned too_big;
} model;

static const char *failure;
static uint32_t random_bits;
static irqbus bus;
static irqbus_publisher publisher;
static irqbus_subscriber subscriber;
static irqbus_message messages[OWNERS + 1];
static unsigned char owned[OWNERS + 1][LARGEST + 1];
static _Alignas(IRQBUS_ALIGN) unsigned char envelope[IRQBUS_PUBLISHER_STORAGE(LARGEST + 1, 1)];
static _Alignas(
    IRQBUS_ALIGN) unsigned char storage[IRQBUS_PACKED_SUBSCRIBER_STORAGE(MOST_BYTES) + 1];

#define EXPECT(condition) ((void)((condition) || failure || (failure = #condition)))

static unsigned below(size_t limit)
{
    random_bits = random_bits * 1664525U + 1013904223U;
    return (unsigned)((random_bits >> 16) * limit >> 16);
}

static size_t room_for(const entry *message)
{
    return IRQBUS_PACKED_SIZE(message->owner == COPIED ? message->size : 0);
}

static size_t place(size_t after, const entry *message)
{
    return after + room_for(message) > model.bytes ? 0 : after;
}

static size_t offset_of(unsigned index)
{
    size_t at = place(model.start, &model.unread[0]);
    for (unsigned i = 1; i <= index; i++) {
        at = place(at + room_for(&model.unread[i - 1]), &model.unread[i]);
    }
    return at;
}

// Whether the arriving message fits from `start` on, once `dropped` unheld ones are gone.
static bool fits(size_t start, unsigned dropped)
{
    size_t at = start;
    size_t spanned = 0;
    for (unsigned i = 0; i <= model.count; i++) {
        const entry *each = i < model.count ? &model.unread[i] : &model.arriving;
        if (i < model.held || i >= model.held + dropped) {
            spanned += room_for(each) + (place(at, each) == at ? 0 : model.bytes - at);
            at = place(at, each) + room_for(each);
        }
    }
    return spanned <= model.bytes;
}

static void remove_at(unsigned index)
{
    for (model.count--; index < model.count; index++) {
        model.unread[index] = model.unread[index + 1];
    }
    model.start = model.count ? model.start : 0;
}

static void drop_at(unsigned index)
{
    *(index + 1 < model.count ? &model.unread[index + 1].lost : &model.gap) +=
        model.unread[index].lost + 1;
    model.lost++;
    remove_at(index);
}

static bool drop_fewest(void)
{
    for (unsigned dropped = 0; model.held + dropped <= model.count; dropped++) {
        const size_t start = model.held              ? model.start
                             : dropped < model.count ? offset_of(dropped)
                                                     : 0;
        if (fits(start, dropped)) {
            model.start = start;
            while (dropped-- != 0) {
                drop_at(model.held);
            }
            return true;
        }
    }
    return false;
}

static void expect_nearly_full(void)
{
    size_t used = room_for(&model.arriving);
    for (unsigned i = 0; i < model.count; i++) {
        used += room_for(&model.unread[i]);
    }
    EXPECT(used + IRQBUS_PACKED_SIZE(model.max_size) > model.bytes);
}

static void deliver(void)
{
    const bool is_too_big = model.arriving.owner == COPIED && model.arriving.size > model.max_size;
    bool has_room = !is_too_big && fits(model.start, 0);
    if (!is_too_big && !has_room) {
        expect_nearly_full();
        if (model.policy == IRQBUS_LOSSLESS) {
            return;
        }
        has_room = model.policy == IRQBUS_DROP_OLDEST && drop_fewest();
    }
    if (has_room) {
        model.arriving.lost = model.gap;
        model.unread[model.count++] = model.arriving;
    }
    model.gap = has_room ? 0 : model.gap + 1;
    model.lost += !has_room;
    model.too_big += is_too_big;
    model.is_arriving = false;
}

static void send(unsigned id)
{
    unsigned owner = below(4) == 0 ? below(OWNERS) : COPIED;
    owner = irqbus_message_is_free(&messages[owner]) ? owner : COPIED;
    const size_t size = below(2) ? below(model.max_size + 2) : below(9);
    const irqbus_topic topic = id % IRQBUS_TOPICS;
    for (size_t i = 0; i < size; i++) {
        owned[owner][i] = (unsigned char)(id + 7 * i);
    }
    if (owner == COPIED && below(2)) {
        EXPECT(irqbus_publish(&publisher, topic, owned[owner], size) == IRQBUS_OK);
    } else {
        EXPECT((owner == COPIED ? irqbus_post : irqbus_post_reference)(
                   &bus, &messages[owner], topic, owned[owner], size) == IRQBUS_OK);
    }
    model.arriving = (entry){id, owner, 0, size};
    model.is_arriving = true;
}

// More losses in a row than a tag can count.
static void lose_many(void)
{
    enum { MANY = 512 };
    for (unsigned i = 0; i < MANY; i++) {
        irqbus_publish(&publisher, 0, owned[COPIED], model.max_size + 1);
        irqbus_copier_run(&bus, 1);
    }
    model.gap += MANY;
    model.lost += MANY;
    model.too_big += MANY;
}

static void expect_message(const entry *expected, const unsigned char *bytes,
                           const irqbus_info *info)
{
    EXPECT(info->topic == expected->id % IRQBUS_TOPICS && info->size == expected->size);
    EXPECT(info->lost == expected->lost);
    for (size_t i = 0; i < expected->size && !failure; i++) {
        EXPECT(bytes[i] == (unsigned char)(expected->id + 7 * i));
    }
}

static void peek(unsigned index)
{
    irqbus_info info;
    const unsigned char *bytes = irqbus_peek(&subscriber, index, &info);
    EXPECT((bytes != NULL) == (index < model.count));
    if (bytes && !failure) {
        const entry *expected = &model.unread[index];
        const unsigned char *slots = storage + IRQBUS_PACKED_SUBSCRIBER_STORAGE(0);
        EXPECT(bytes == (expected->owner == COPIED ? slots + offset_of(index) + IRQBUS_SLOT_SIZE
                                                   : owned[expected->owner]));
        EXPECT(expected->owner != COPIED || (uintptr_t)bytes % IRQBUS_ALIGN == 0);
        expect_message(expected, bytes, &info);
        model.held = IRQBUS_LARGER(model.held, index + 1);
    }
}

static void receive(void)
{
    unsigned char buffer[LARGEST + 1];
    irqbus_info info;
    const irqbus_status status = irqbus_receive(&subscriber, buffer, sizeof buffer, &info);
    EXPECT(status == (model.count ? IRQBUS_OK : IRQBUS_EMPTY));
    if (status == IRQBUS_OK && !failure) {
        expect_message(&model.unread[0], buffer, &info);
        const size_t end = offset_of(0) + room_for(&model.unread[0]);
        model.start = end + IRQBUS_PACKED_SIZE(0) > model.bytes ? 0 : end;
        model.held -= model.held != 0;
        remove_at(0);
    }
}

static void discard(void)
{
    EXPECT(irqbus_discard(&subscriber) == IRQBUS_OK);
    model.count = model.held = 0;
    model.start = 0;
}

// A bit for each owner whose message is unread.
static unsigned references(void)
{
    unsigned owners = 0;
    for (unsigned i = 0; i < model.count; i++) {
        owners |= 1U << model.unread[i].owner;
    }
    return owners & ~(1U << COPIED);
}

static void leave_and_join(void)
{
    EXPECT(irqbus_unregister(&subscriber) == IRQBUS_OK);
    EXPECT(irqbus_register(&bus, &subscriber) == IRQBUS_OK);
    for (const bool must_drop = references() != 0; must_drop && model.count != 0; model.held = 0) {
        drop_at(0);
    }
}

static void judge(void)
{
    const irqbus_subscriber_stats stats = irqbus_subscriber_get_stats(&subscriber);
    EXPECT(irqbus_count(&subscriber) == model.count);
    EXPECT(stats.lost == model.lost && stats.too_big == model.too_big);
    const unsigned in_flight = references() | (unsigned)model.is_arriving << model.arriving.owner;
    for (unsigned owner = 0; owner < OWNERS; owner++) {
        EXPECT(irqbus_message_is_free(&messages[owner]) == !(in_flight >> owner & 1));
    }
    EXPECT(storage[IRQBUS_PACKED_SUBSCRIBER_STORAGE(model.bytes)] == GUARD);
}

static void start(unsigned seed)
{
    static const irqbus_policy policies[] = {IRQBUS_DROP_OLDEST, IRQBUS_DROP_NEWEST,
                                             IRQBUS_DROP_OLDEST, IRQBUS_LOSSLESS};
    random_bits = seed * 0x9E3779B1U;
    model.policy = policies[seed % 4];
    model.max_size = below(LARGEST + 1);
    const size_t least = IRQBUS_PACKED_SIZE(model.max_size);
    const size_t bytes = least + below(MOST_BYTES - least + 1);
    const size_t size = IRQBUS_PACKED_SUBSCRIBER_STORAGE(bytes);
    model.bytes = bytes - bytes % IRQBUS_ALIGN;
    model.start = model.count = model.held = model.gap = model.lost = model.too_big = 0;
    model.is_arriving = false;
    storage[size] = GUARD;
    EXPECT(!irqbus_init(&bus, NULL, NULL));
    EXPECT(!irqbus_publisher_init(&publisher, &bus, LARGEST + 1, 1, envelope, sizeof envelope));
    EXPECT(!irqbus_packed_subscriber_init(&subscriber, model.max_size, bytes, model.policy, NULL,
                                          NULL, storage, size));
    EXPECT(!irqbus_register(&bus, &subscriber) && !irqbus_subscribe_all(&subscriber));
    for (unsigned owner = 0; owner <= OWNERS; owner++) {
        EXPECT(!irqbus_message_init(&messages[owner], NULL, NULL));
    }
}

const char *try_packed_queue(unsigned seed)
{
    start(seed);
    const unsigned reads = 15 + below(30);
    for (unsigned step = 0; step < STEPS && !failure; step++) {
        const unsigned choice = below(100);
        if (choice < reads) {
            receive();
        } else if (choice < reads + 10) {
            peek(below(2) ? 0 : below(model.count + 1));
        } else if (choice == 99) {
            discard();
        } else if (model.is_arriving) {
            peek(model.count);
        } else if (choice == 98) {
            leave_and_join();
        } else if (choice == 97 && seed % 32 < 4) {
            lose_many();
        } else {
            send(step);
        }
        irqbus_copier_run(&bus, 1);
        if (model.is_arriving) {
            deliver();
        }
        judge();
    }
    while (model.count != 0 && !failure) {
        receive();
    }
    return failure;
}
