#include "support.h"

enum { LARGEST = 75 };

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(small, bus, sizeof(int), 3);
IRQBUS_PUBLISHER_DEFINE_STATIC(large, bus, LARGEST, 1);
IRQBUS_SHARED_PUBLISHER_DEFINE_STATIC(shared, bus, sizeof(int), 2, 3);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(reader, LARGEST, 8, IRQBUS_DROP_NEWEST);

static unsigned refused_at(const irqbus_publisher *publisher)
{
    return irqbus_publisher_get_stats(publisher).refused;
}

START_TEST(every_size_arrives_whole_from_every_address)
{
    unsigned char sent[LARGEST + 8];
    join(&bus, &reader, TOPIC_LAST);
    for (size_t size = 0; size <= LARGEST; size++) {
        for (size_t offset = 0; offset < 8; offset++) {
            for (size_t i = 0; i < sizeof sent; i++) {
                sent[i] = (unsigned char)(size + 3 * i + 1);
            }
            unsigned char got[LARGEST + 9] = {0};
            irqbus_info info;
            assert_ok(irqbus_publish(&large, TOPIC_LAST, sent + offset, size));
            ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 1);
            ck_assert_uint_eq((uintptr_t)irqbus_peek(&reader, 0, NULL) % IRQBUS_ALIGN, 0);
            assert_ok(irqbus_receive(&reader, got + offset, offset % 2 ? size : LARGEST, &info));
            ck_assert(info.size == size && info.topic == TOPIC_LAST && got[offset + size] == 0);
            ck_assert_mem_eq(got + offset, sent + offset, size);
        }
    }
}
END_TEST

// As in Zephyr's report 117028.
START_TEST(a_full_publisher_recovers)
{
    join(&bus, &reader, TOPIC_A);
    for (int round = 0; round < 4; round++) {
        for (int i = 0; i < 3; i++) {
            publish_int(&small, TOPIC_A, i);
        }
        assert_status(irqbus_publish(&small, TOPIC_A, &round, sizeof round), IRQBUS_FULL);
        ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 3);
        for (int i = 0; i < 3; i++) {
            expect_int(&reader, i, 0);
        }
    }
    ck_assert_uint_eq(refused_at(&small), 4);
}
END_TEST

START_TEST(bad_arguments_are_named_and_counted)
{
    static irqbus_publisher never_set_up;
    const char bytes[8] = {0};
    assert_status(irqbus_publish(&small, IRQBUS_TOPICS, bytes, 1), IRQBUS_INVALID);
    assert_status(irqbus_publish(&small, (irqbus_topic)-1, bytes, 1), IRQBUS_INVALID);
    assert_status(irqbus_publish(&small, TOPIC_A, NULL, 1), IRQBUS_INVALID);
    assert_status(irqbus_publish(&small, TOPIC_A, bytes, sizeof(int) + 1), IRQBUS_TOO_BIG);
    assert_status(irqbus_publish(&small, TOPIC_A, bytes, SIZE_MAX), IRQBUS_TOO_BIG);
    assert_status(irqbus_publish(NULL, TOPIC_A, bytes, 1), IRQBUS_INVALID);
    assert_status(irqbus_publish(&never_set_up, TOPIC_A, bytes, 1), IRQBUS_INVALID);
    assert_status(irqbus_cancel(&never_set_up), IRQBUS_INVALID);
    ck_assert_uint_eq(refused_at(&small), 5);
    ck_assert_uint_eq(refused_at(NULL), 0);
    ck_assert_uint_eq(waiting_in(&bus), 0);
    assert_ok(irqbus_publish(&small, TOPIC_A, NULL, 0));
}
END_TEST

START_TEST(a_loan_is_filled_in_place_and_holds_up_only_its_publisher)
{
    void *room = NULL;
    void *second = &room;
    join(&bus, &reader, TOPIC_A);
    assert_ok(irqbus_loan(&small, &room));
    ck_assert_uint_eq((uintptr_t)room % IRQBUS_ALIGN, 0);
    *(int *)room = 2;
    assert_status(irqbus_loan(&small, &second), IRQBUS_BUSY);
    ck_assert_ptr_null(second);
    assert_status(irqbus_publish(&small, TOPIC_A, NULL, 0), IRQBUS_BUSY);
    send_range(&bus, &large, 1, 1);
    assert_status(irqbus_commit(&small, TOPIC_A, sizeof(int) + 1), IRQBUS_TOO_BIG);
    assert_status(irqbus_commit(&small, IRQBUS_TOPICS, sizeof(int)), IRQBUS_INVALID);
    assert_ok(irqbus_commit(&small, TOPIC_A, sizeof(int)));
    assert_status(irqbus_commit(&small, TOPIC_A, sizeof(int)), IRQBUS_INVALID);
    irqbus_copier_run(&bus, 9);
    expect_int(&reader, 1, 0);
    expect_int(&reader, 2, 0);
    expect_empty(&reader);
    ck_assert_uint_eq(refused_at(&small), 5);
}
END_TEST

START_TEST(a_cancelled_loan_sends_nothing)
{
    void *room = NULL;
    assert_status(irqbus_cancel(&large), IRQBUS_INVALID);
    assert_ok(irqbus_loan(&large, &room));
    assert_ok(irqbus_cancel(&large));
    ck_assert_uint_eq(waiting_in(&bus), 0);
    publish_int(&large, TOPIC_A, 1);
    assert_status(irqbus_loan(&large, &room), IRQBUS_FULL);
    assert_status(irqbus_cancel(&large), IRQBUS_INVALID);
    assert_status(irqbus_loan(&large, NULL), IRQBUS_INVALID);
    assert_status(irqbus_loan(NULL, &room), IRQBUS_INVALID);
    assert_status(irqbus_commit(NULL, TOPIC_A, 0), IRQBUS_INVALID);
    assert_status(irqbus_cancel(NULL), IRQBUS_INVALID);
    small.limit = 0; // as an interrupted call leaves it
    assert_status(irqbus_cancel(&small), IRQBUS_BUSY);
}
END_TEST

START_TEST(a_shared_publisher_publishes_and_refuses_like_any_other)
{
    const int values[] = {1, 2};
    join(&bus, &reader, TOPIC_A);
    assert_ok(irqbus_shared_publish(&shared, TOPIC_A, &values[0], sizeof(int)));
    assert_ok(irqbus_shared_publish(&shared, TOPIC_A, &values[1], sizeof(int)));
    assert_status(irqbus_shared_publish(&shared, TOPIC_A, NULL, 0), IRQBUS_FULL);
    assert_status(irqbus_shared_publish(&shared, TOPIC_A, values, sizeof values), IRQBUS_TOO_BIG);
    assert_status(irqbus_shared_publish(&shared, IRQBUS_TOPICS, NULL, 0), IRQBUS_INVALID);
    assert_status(irqbus_shared_publish(NULL, TOPIC_A, NULL, 0), IRQBUS_INVALID);
    irqbus_copier_run(&bus, 9);
    expect_int(&reader, 1, 0);
    expect_int(&reader, 2, 0);
    irqbus_publisher_stats stats = irqbus_shared_publisher_get_stats(&shared);
    ck_assert_uint_eq(stats.refused, 3);
    ck_assert_uint_eq(irqbus_shared_publisher_get_stats(NULL).refused, 0);
#if IRQBUS_STATS
    ck_assert(stats.accepted == 2 && stats.high_water == 2);
#endif
}
END_TEST

// As in FreeRTOS's report 54: the payload's type must not matter to the optimizer.
START_TEST(payloads_of_any_type_survive_strict_aliasing)
{
    join(&bus, &reader, TOPIC_A);
    for (short i = 0; i < 20; i++) {
        struct {
            float real;
            short whole[2];
        } sent = {(float)i, {i, 7}}, got = {-1, {-1, -1}};
        irqbus_status published = irqbus_publish(&large, TOPIC_A, &sent, sizeof sent);
        sent.real = -2;
        irqbus_copier_run(&bus, 1);
        irqbus_status received = irqbus_receive(&reader, &got, sizeof got, NULL);
        ck_assert(!published && !received && (short)got.real == i && got.whole[0] == i);
    }
}
END_TEST

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
START_TEST(nesting_past_the_table_is_refused_cleanly)
{
    IRQBUS_STATE_DEFINE_STATIC(state, bus, TOPIC_A, 0);
    static irqbus_message message;
    void *room = NULL;
    join(&bus, &reader, TOPIC_A);
    assert_ok(irqbus_loan(&large, &room));
    *(int *)room = 2;
    bus.sorter.nesting = IRQBUS_MAX_NESTING;
    assert_status(irqbus_publish(&small, TOPIC_A, NULL, 0), IRQBUS_TOO_DEEP);
    assert_status(irqbus_commit(&large, TOPIC_A, sizeof(int)), IRQBUS_TOO_DEEP);
    assert_status(irqbus_post(&bus, &message, TOPIC_A, NULL, 0), IRQBUS_TOO_DEEP);
    assert_status(irqbus_state_set(&state, NULL, 0), IRQBUS_TOO_DEEP);
    assert_status(irqbus_input_status(&bus), IRQBUS_STALLED);
    bus.sorter.nesting = 0;
    bus.queue.nesting = IRQBUS_MAX_NESTING; // as inside the copier's own enqueue
    assert_status(irqbus_state_set(&state, NULL, 0), IRQBUS_TOO_DEEP);
    bus.queue.nesting = 0;
    assert_status(irqbus_state_get(&state, NULL, 0, NULL), IRQBUS_EMPTY);
    ck_assert(irqbus_message_is_free(&message));
    publish_int(&small, TOPIC_A, 1);
    assert_ok(irqbus_commit(&large, TOPIC_A, sizeof(int)));
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 2);
    expect_int(&reader, 1, 0);
    expect_int(&reader, 2, 0);
}
END_TEST
#endif

TCase *publisher_tests(void)
{
    TCase *tests = CASE("publisher", every_size_arrives_whole_from_every_address,
                        a_full_publisher_recovers, bad_arguments_are_named_and_counted,
                        a_loan_is_filled_in_place_and_holds_up_only_its_publisher,
                        a_cancelled_loan_sends_nothing,
                        a_shared_publisher_publishes_and_refuses_like_any_other,
                        payloads_of_any_type_survive_strict_aliasing);
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    tcase_add_test(tests, nesting_past_the_table_is_refused_cleanly);
#endif
    return tests;
}
