#include "steps.h"

void expect_ok(irqbus_status status)
{
    expect(status == IRQBUS_OK, "a call that cannot fail here did");
}

static void join(unsigned reader)
{
    expect_ok(irqbus_register(&w.bus, &w.subscribers[reader]));
    w.books.readers[reader].presence = THROUGHOUT;
}

void record_message(void *context, const void *bytes, const irqbus_info *info)
{
    got_payload((unsigned)(uintptr_t)context, bytes, info);
}

void add_callback(unsigned reader, irqbus_callback *callback)
{
    void *storage = reader == WITNESS ? w.witness_storage : w.reader_storage[reader].bytes;
    expect_ok(irqbus_callback_init(&w.subscribers[reader], callback, (void *)(uintptr_t)reader,
                                   storage, IRQBUS_CALLBACK_STORAGE));
    expect_ok(irqbus_subscribe(&w.subscribers[reader], TOPIC));
    w.books.readers[reader].depth = 0;
    join(reader);
}

void define_reader(unsigned reader, size_t depth, irqbus_policy policy)
{
    reader_record *record = &w.books.readers[reader];
    void *storage = reader == WITNESS ? w.witness_storage : w.reader_storage[reader].bytes;
    size_t size = reader == WITNESS ? sizeof w.witness_storage : sizeof *w.reader_storage;
    expect_ok(irqbus_subscriber_init(&w.subscribers[reader], sizeof(payload), depth, policy,
                                     w.books.sleeps ? note_wake : NULL, &record->woken, storage,
                                     size));
    expect_ok(irqbus_subscribe(&w.subscribers[reader], TOPIC));
    record->depth = depth;
    record->may_lose = policy != IRQBUS_LOSSLESS;
    record->keeps_latest = policy == IRQBUS_DROP_OLDEST;
}

void add_reader(unsigned reader, size_t depth, irqbus_policy policy)
{
    define_reader(reader, depth, policy);
    join(reader);
}

void add_packed_reader(size_t bytes, size_t most_unread, irqbus_policy policy)
{
    define_reader(FIRST, 1, policy);
    w.books.readers[FIRST].depth = most_unread;
    expect_ok(irqbus_packed_subscriber_init(
        &w.subscribers[FIRST], sizeof(payload), bytes, policy, note_wake,
        &w.books.readers[FIRST].woken, w.reader_storage[FIRST].bytes, sizeof *w.reader_storage));
    expect_ok(irqbus_subscribe(&w.subscribers[FIRST], TOPIC));
    join(FIRST);
}

void start_bus(unsigned options)
{
    w.books.sleeps = options & SLEEPING;
    expect_ok(irqbus_init(&w.bus, w.books.sleeps ? note_wake : NULL, &w.books.copier_woken));
    expect_ok(irqbus_init(&w.other_bus, NULL, NULL));
    for (unsigned i = 0; i < PUBLISHERS; i++) {
        expect_ok(irqbus_publisher_init(&w.publishers[i], &w.bus, sizeof(payload), PUBLISHER_DEPTH,
                                        &w.publisher_storage[i], sizeof *w.publisher_storage));
    }
    expect_ok(irqbus_shared_publisher_init(&w.shared, &w.bus, sizeof(payload), 6, LANES,
                                           w.shared_storage, sizeof w.shared_storage));
    expect_ok(irqbus_message_init(&w.message, note_owner_told, NULL));
    define_reader(FIRST, 1, IRQBUS_DROP_NEWEST);
    define_reader(SECOND, 1, IRQBUS_DROP_NEWEST);
    if (options & WITNESS_CALLBACK) {
        add_callback(WITNESS, record_message);
    } else {
        add_reader(WITNESS, MAX_IDS, IRQBUS_DROP_NEWEST);
    }
}

void start_plain(void)
{
    start_bus(POLLED);
}

void fill(payload *bytes, unsigned id)
{
    for (unsigned i = 0; i < PAYLOAD_WORDS; i++) {
        bytes->words[i] = payload_word(id, i);
    }
}

static void publish(unsigned source)
{
    payload bytes;
    unsigned id = send_begins();
    fill(&bytes, id);
    send_ends(id, source, irqbus_publish(&w.publishers[source], TOPIC, &bytes, payload_size(id)));
}

void publish_0(void)
{
    publish(0);
}

void publish_1(void)
{
    publish(1);
}

void publish_2(void)
{
    publish(2);
}

void publish_3(void)
{
    publish(3);
}

static void post_as(bool by_reference)
{
    unsigned id = send_begins();
    fill(&w.owned[id], id);
    send_ends(id, POSTED,
              (by_reference ? irqbus_post_reference : irqbus_post)(&w.bus, &w.message, TOPIC,
                                                                   &w.owned[id], payload_size(id)));
}

void post(void)
{
    post_as(false);
}

void post_reference(void)
{
    post_as(true);
}

static void copy(size_t budget)
{
    take_wake(&w.books.copier_woken);
    expect(irqbus_copier_run(&w.bus, budget) <= budget, "the copier overran its budget");
}

void copy_all(void)
{
    copy(SIZE_MAX);
}

void copy_one(void)
{
    copy(1);
}

void publish_and_copy(void)
{
    publish_1();
    copy_all();
}

void remove_second(void)
{
    left(SECOND, irqbus_unregister(&w.subscribers[SECOND]));
}

void preload(unsigned count, unsigned waiting)
{
    for (; count != 0; count--) {
        publish_3();
        if (count > waiting) {
            copy_all();
        }
    }
}

bool receive(unsigned reader)
{
    payload bytes;
    irqbus_info info;
    irqbus_status status = irqbus_receive(&w.subscribers[reader], &bytes, sizeof bytes, &info);
    if (status == IRQBUS_OK) {
        got_payload(reader, &bytes, &info);
    }
    expect(status == IRQBUS_OK || status == IRQBUS_EMPTY, "a receive failed");
    return status == IRQBUS_OK;
}

void receive_first(void)
{
    receive(FIRST);
}

// Only for a reader that the copier does not interrupt.
void count_and_receive(void)
{
    take_wake(&w.books.readers[FIRST].woken);
    size_t count = irqbus_count(&w.subscribers[FIRST]);
    for (; count != 0; count--) {
        expect(receive(FIRST), "the count is more than can be read");
    }
    expect(!receive(FIRST), "the count is less than can be read");
}

void peek_and_consume(unsigned reader)
{
    irqbus_info info;
    const void *bytes = irqbus_peek(&w.subscribers[reader], 0, &info);
    if (bytes) {
        got_payload(reader, bytes, &info);
        expect_ok(irqbus_consume(&w.subscribers[reader]));
    }
}

void hold_two(void)
{
    irqbus_subscriber *subscriber = &w.subscribers[FIRST];
    irqbus_info info;
    size_t count = irqbus_count(subscriber);
    const payload *second = irqbus_peek(subscriber, 1, &info);
    const bool may_meet_replacing = w.books.is_parallel && w.books.readers[FIRST].keeps_latest;
    expect(second || count < 2 || may_meet_replacing, "the count is more than can be peeked");
    unsigned id = second ? second->words[0] & 0xFF : 0;
    peek_and_consume(FIRST);
    if (second) {
        expect_intact(second, id);
        expect(irqbus_peek(subscriber, 0, NULL) == second, "a held message moved");
        got_payload(FIRST, second, &info);
        expect_ok(irqbus_consume(subscriber));
    }
}

// Returns whether anything happened.
static bool settle_once(void)
{
    bool moved = false;
    for (unsigned reader = 0; reader < READERS; reader++) {
        if (!w.books.sleeps || take_wake(&w.books.readers[reader].woken)) {
            while (!w.books.failure && receive(reader)) {
                moved = true;
            }
        }
    }
    if (w.books.sleeps) {
        bool woken = take_wake(&w.books.copier_woken);
        return (woken && irqbus_copier_run(&w.bus, 1) <= 1) || moved;
    }
    return irqbus_copier_run(&w.bus, 1) != 0 || moved;
}

void settle(void)
{
    unsigned rounds = 0;
    while (!w.books.failure && settle_once()) {
        expect(++rounds < 4 * MAX_IDS, "the bus never comes to rest");
    }
}

static void judge_publisher(irqbus_publisher_stats stats, unsigned source)
{
    expect(stats.refused == w.books.refused_at[source], "guarantee 3: a refusal was not counted");
#if IRQBUS_STATS
    expect(stats.accepted == w.books.accepted_at[source], "`accepted` is wrong");
    expect((stats.high_water != 0) == (stats.accepted != 0) && stats.high_water <= stats.accepted,
           "the high-water mark is wrong");
#endif
}

void finish_bus(void)
{
    for (unsigned reader = FIRST; reader < WITNESS; reader++) {
        const irqbus_subscriber *subscriber = &w.subscribers[reader];
        size_t depth = w.books.readers[reader].depth;
        expect(irqbus_count(subscriber) <= depth, "a queue holds more than its depth");
    }
    settle();
    judge_readers();
    for (unsigned source = 0; source < PUBLISHERS; source++) {
        judge_publisher(irqbus_publisher_get_stats(&w.publishers[source]), source);
    }
    judge_publisher(irqbus_shared_publisher_get_stats(&w.shared), SHARED);
    expect(w.books.owner_told == w.books.accepted_at[POSTED] && irqbus_message_is_free(&w.message),
           "an owner was not told exactly once");
    irqbus_fault fault = IRQBUS_FAULT_LOOP;
    expect(irqbus_input_check(&w.bus, &fault) == IRQBUS_OK && fault == IRQBUS_FAULT_NONE &&
               irqbus_input_status(&w.bus) == IRQBUS_EMPTY,
           "guarantee 8: the bus is left locked or damaged");
}
