// Publishers, the copier, plain readers, registration and misuse.
#include "steps.h"

static void start_two_waiting(void)
{
    start_plain();
    preload(2, 2);
}

static void start_full_publisher(void)
{
    start_plain();
    allow(IRQBUS_FULL);
    publish_0();
    publish_0();
}

static void publish_twice(void)
{
    publish_0();
    publish_0();
}

static void start_full_reader(void)
{
    start_plain();
    add_reader(FIRST, 2, IRQBUS_DROP_NEWEST);
    preload(3, 0);
}

static void start_reader_with_room(void)
{
    start_plain();
    add_reader(FIRST, 2, IRQBUS_DROP_NEWEST);
    preload(4, 3);
}

static void start_reader_behind(void)
{
    start_plain();
    add_reader(FIRST, 1, IRQBUS_DROP_NEWEST);
    preload(2, 1);
}

static void receive_twice(void)
{
    receive(FIRST);
    receive(FIRST);
}

// An observer above the reader must get a count that was true at some time.
static void count_from_outside(void)
{
    size_t count = irqbus_count(&w.subscribers[FIRST]);
    expect(count <= 2 && count + 1 >= 2 - w.books.readers[FIRST].count,
           "an outside count is wrong");
}

// Below the reader it may be stale, but not beyond what the queue can hold.
static void count_from_below(void)
{
    expect(irqbus_count(&w.subscribers[FIRST]) <= 2, "an outside count is wrong");
}

static void receive_and_refill(void)
{
    receive(FIRST);
    publish_and_copy();
}

static void start_for_joining(void)
{
    start_plain();
    define_reader(FIRST, 4, IRQBUS_LOSSLESS);
    add_reader(SECOND, 4, IRQBUS_DROP_NEWEST);
    preload(1, 1);
}

static void join_first(void)
{
    joined(FIRST, irqbus_register(&w.bus, &w.subscribers[FIRST]));
}

static void unsubscribe_second(void)
{
    left(SECOND, irqbus_unsubscribe(&w.subscribers[SECOND], TOPIC));
}

static void join_and_remove(void)
{
    join_first();
    remove_second();
}

static void join_other_bus(void)
{
    irqbus_status status = irqbus_register(&w.other_bus, &w.subscribers[FIRST]);
    joined(FIRST, status);
    left(FIRST, status);
}

static void finish_registered_once(void)
{
    expect(w.books.registrations == 1, "guarantee 8: not exactly one registration succeeded");
    publish_0();
    finish_bus();
}

static void subscribe_another_topic(void)
{
    irqbus_topic topic = TOPIC + 1 + send_begins();
    if (irqbus_subscribe(&w.subscribers[FIRST], topic) == IRQBUS_OK) {
        expect(irqbus_topic_in(&w.subscribers[FIRST].topics, topic), "a topic was not added");
        joined(SECOND, IRQBUS_OK);
    }
}

static void finish_with_all_topics(void)
{
    unsigned topics = 0;
    for (irqbus_topic topic = TOPIC + 1; topic < IRQBUS_TOPICS; topic++) {
        topics += irqbus_topic_in(&w.subscribers[FIRST].topics, topic);
    }
    expect(topics == w.books.registrations, "one subscription undid another");
}

static void start_for_misuse(void)
{
    start_plain();
    allow(IRQBUS_BUSY);
    allow(IRQBUS_FULL);
}

static void publish_bad_topic(void)
{
    irqbus_status status = irqbus_publish(&w.publishers[0], IRQBUS_TOPICS, NULL, 0);
    expect(status == IRQBUS_INVALID, "guarantee 8: a bad topic got another status");
    allow(IRQBUS_INVALID);
    send_ends(0, 0, status);
}

static void inspect_input(void)
{
    const void *oldest = NULL;
    irqbus_info info;
    size_t count = 0;
    if (irqbus_input_count(&w.bus, &count) == IRQBUS_OK) {
        expect(count <= begun_unread(WITNESS), "the input count is too high");
    }
    if (irqbus_input_peek(&w.bus, 0, &oldest, &info) == IRQBUS_OK) {
        expect(info.topic == TOPIC && info.size == sizeof(payload), "a waiting message is wrong");
    }
}

static void start_before_init(void)
{
    static const irqbus zeroed;
    start_bus(SLEEPING);
    allow(IRQBUS_INVALID);
    w.bus = zeroed;
}

static void init_bus(void)
{
    expect_ok(irqbus_init(&w.bus, note_wake, &w.books.copier_woken));
}

static void finish_after_init(void)
{
    expect(w.books.copier_woken || !w.books.accepted, "a wake-up was lost");
    expect_ok(irqbus_register(&w.bus, &w.subscribers[WITNESS]));
    finish_bus();
}

const scenario core_scenarios[] = {
    {"bus/publisher-over-init", start_before_init, init_bus, {AT(1, publish_0)}, finish_after_init},
    {"bus/publishers",
     start_plain,
     publish_0,
     {AT(1, publish_1), AT(2, publish_2), AT(3, publish_3)},
     finish_bus},
    {"bus/three-deep", start_plain, publish_0, {AT(1, publish_1), AT(2, publish_2)}, finish_bus},
    {"bus/publishers-over-copier",
     start_two_waiting,
     copy_all,
     {AT(1, publish_1), AT(2, publish_2)},
     finish_bus},
    {"bus/copier-between-publishers",
     start_plain,
     publish_0,
     {AT(1, publish_1), AT(2, copy_all), AT(3, publish_2)},
     finish_bus},
    {"bus/full-publisher", start_full_publisher, publish_twice, {AT(1, copy_one)}, finish_bus},
    {"bus/full-publisher-over-copier",
     start_full_publisher,
     copy_all,
     {AT(1, publish_0)},
     finish_bus},
    {"bus/copier-over-receive",
     start_full_reader,
     receive_twice,
     {AT(1, publish_and_copy)},
     finish_bus},
    {"bus/copier-over-peek", start_full_reader, hold_two, {AT(1, publish_and_copy)}, finish_bus},
    {"bus/reader-over-copier",
     start_reader_with_room,
     copy_all,
     {AT(1, count_and_receive)},
     finish_bus},
    {"bus/copier-between-reader-and-publisher",
     start_reader_behind,
     receive_first,
     {AT(1, copy_all), AT(2, publish_1)},
     finish_bus},
    {"bus/count-over-reader",
     start_full_reader,
     receive_twice,
     {AT(1, count_from_outside)},
     finish_bus},
    {"bus/count-under-reader",
     start_full_reader,
     count_from_below,
     {AT(1, receive_and_refill)},
     finish_bus},
    {"bus/registration-over-copier",
     start_for_joining,
     copy_all,
     {AT(1, join_first), AT(2, remove_second), AT(3, publish_1)},
     finish_bus},
    {"bus/unsubscribe-over-copier",
     start_for_joining,
     copy_all,
     {AT(1, unsubscribe_second), AT(2, publish_1)},
     finish_bus},
    {"bus/copier-over-registration",
     start_for_joining,
     join_and_remove,
     {AT(1, publish_and_copy)},
     finish_bus},
    {"bus/subscribe-over-subscribe",
     start_plain,
     subscribe_another_topic,
     {AT(1, subscribe_another_topic), AT(2, subscribe_another_topic)},
     finish_with_all_topics},
    {"bus/inspection",
     start_two_waiting,
     inspect_input,
     {AT(1, copy_one), AT(2, publish_1)},
     finish_bus},
    {"misuse/one-publisher",
     start_for_misuse,
     publish_0,
     {AT(1, publish_0), AT(2, publish_0), AT(3, publish_0)},
     finish_bus},
    {"misuse/copier-entered-twice",
     start_two_waiting,
     copy_all,
     {AT(1, copy_all), AT(2, publish_and_copy)},
     finish_bus},
    {"misuse/second-registration",
     start_for_joining,
     join_first,
     {AT(1, join_other_bus), AT(2, join_first)},
     finish_registered_once},
    {"misuse/bad-topic",
     start_for_misuse,
     publish_bad_topic,
     {AT(1, publish_0), AT(2, publish_bad_topic), AT(3, publish_bad_topic)},
     finish_bus},
    {0},
};
