#include "packed_model.h"
#include "support.h"

#include <stdlib.h>

// Four numbers fill a queue, and so do two numbers and a long message.
enum { SHORT = IRQBUS_PACKED_SIZE(sizeof(int)), LONG = SHORT + IRQBUS_CAPACITY(sizeof(int)) };
IRQBUS_TOPIC_TYPE(TOPIC_A, int);

static unsigned copier_wakes;
static unsigned reader_wakes;
static unsigned returns;

IRQBUS_DEFINE_STATIC(bus, count_call, &copier_wakes);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, LONG + 1, 2);
IRQBUS_MESSAGE_DEFINE_STATIC(message, count_call, &returns);
IRQBUS_RETAINED_DEFINE_STATIC(last, TOPIC_B, LONG);
IRQBUS_PACKED_SUBSCRIBER_DEFINE_STATIC(newest, LONG, 4 * SHORT, IRQBUS_DROP_NEWEST);
IRQBUS_PACKED_SUBSCRIBER_DEFINE_STATIC(oldest, LONG, 4 * SHORT, IRQBUS_DROP_OLDEST, count_call,
                                       &reader_wakes);
IRQBUS_PACKED_SUBSCRIBER_DEFINE_STATIC(lossless, LONG, 4 * SHORT, IRQBUS_LOSSLESS);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(fixed, LONG, 4, IRQBUS_DROP_OLDEST);

static void send_bytes(irqbus_topic topic, size_t size)
{
    static const unsigned char zeros[LONG + 1];
    assert_ok(irqbus_publish(&source, topic, zeros, size));
    irqbus_copier_run(&bus, 9);
}

static void expect_long(irqbus_subscriber *subscriber, unsigned lost)
{
    irqbus_info info = {0};
    assert_status(irqbus_receive(subscriber, NULL, 0, &info), IRQBUS_TOO_BIG);
    ck_assert(info.size == LONG && info.lost == lost);
    assert_ok(irqbus_consume(subscriber));
}

static void fill(irqbus_subscriber *subscriber)
{
    join(&bus, subscriber, TOPIC_A);
    send_range(&bus, &source, 1, 4);
    ck_assert_uint_eq(irqbus_count(subscriber), 4);
}

START_TEST(a_message_that_would_cross_the_end_lies_at_the_start)
{
    int value = 0;
    join(&bus, &newest, TOPIC_A);
    send_range(&bus, &source, 1, 3);
    const void *first = irqbus_peek(&newest, 0, NULL);
    expect_int(&newest, 1, 0);
    send_bytes(TOPIC_A, LONG);
    expect_int(&newest, 2, 0);
    send_bytes(TOPIC_A, LONG);
    ck_assert_ptr_eq(irqbus_peek(&newest, 1, NULL), first);
    expect_int(&newest, 3, 0);
    assert_status(IRQBUS_RECEIVE(&newest, TOPIC_A, &value, NULL), IRQBUS_INVALID);
    expect_long(&newest, 1);
    expect_empty(&newest);
}
END_TEST

START_TEST(a_long_message_pushes_out_as_few_as_make_room)
{
    fill(&oldest);
    send_bytes(TOPIC_A, LONG);
    ck_assert_uint_eq(reader_wakes, 5);
    expect_int(&oldest, 3, 2);
    expect_int(&oldest, 4, 0);
    expect_long(&oldest, 0);
}
END_TEST

START_TEST(held_messages_stay_and_the_new_one_is_lost_if_they_leave_no_room)
{
    fill(&oldest);
    const int *third = irqbus_peek(&oldest, 2, NULL);
    send_bytes(TOPIC_A, LONG);
    ck_assert(irqbus_count(&oldest) == 4 && lost_by(&oldest) == 1);
    send_range(&bus, &source, 5, 5);
    ck_assert(irqbus_peek(&oldest, 2, NULL) == third && *third == 3);
    for (int value = 1; value <= 3; value++) {
        expect_int(&oldest, value, 0);
    }
    expect_int(&oldest, 5, 2);
}
END_TEST

START_TEST(a_lossless_queue_holds_up_the_copier_until_there_are_enough_bytes)
{
    fill(&lossless);
    send_bytes(TOPIC_A, LONG);
    for (int value = 1; value <= 2; value++) {
        assert_status(irqbus_input_status(&bus), IRQBUS_FULL);
        copier_wakes = 0;
        expect_int(&lossless, value, 0);
        ck_assert_uint_eq(copier_wakes, 1);
        irqbus_copier_run(&bus, 9);
    }
    ck_assert(irqbus_count(&lossless) == 3 && lost_by(&lossless) == 0);
}
END_TEST

START_TEST(losses_tell_too_big_from_full)
{
    irqbus_subscriber *const subscribers[] = {&newest, &oldest, &fixed, &lossless};
    irqbus_subscriber *subscriber = subscribers[_i];
    fill(subscriber);
    send_bytes(TOPIC_A, LONG + 1);
    send_range(&bus, &source, 5, 6);
    const irqbus_subscriber_stats stats = irqbus_subscriber_get_stats(subscriber);
    ck_assert(stats.too_big == 1 && stats.lost == (subscriber == &lossless ? 1 : 3));
    ck_assert_uint_eq(irqbus_subscriber_get_stats(NULL).too_big, 0);
}
END_TEST

START_TEST(long_losses_add_up_and_move_with_their_message)
{
    enum { MANY = 1000 };
    irqbus_subscriber *subscriber = _i ? &oldest : &fixed;
    join(&bus, subscriber, TOPIC_A);
    for (int value = 1; value <= 4; value++) {
        send_range(&bus, &source, value, value);
        for (int i = 0; i < MANY; i++) {
            send_bytes(TOPIC_A, LONG + 1);
        }
    }
    ck_assert_ptr_nonnull(irqbus_peek(subscriber, 0, NULL));
    send_range(&bus, &source, 5, 5);
    expect_int(subscriber, 1, 0);
    expect_int(subscriber, 3, 2 * MANY + 1);
    expect_int(subscriber, 4, MANY);
    expect_int(subscriber, 5, MANY);
}
END_TEST

START_TEST(a_retained_value_pushes_out_a_reference_which_the_copier_then_frees)
{
    static const char large[1000];
    assert_ok(irqbus_retain(&bus, &last));
    send_bytes(TOPIC_B, LONG);
    join(&bus, &oldest, TOPIC_A);
    assert_ok(irqbus_post_reference(&bus, &message, TOPIC_A, large, sizeof large));
    send_range(&bus, &source, 1, 3);
    ck_assert_uint_eq(irqbus_count(&oldest), 4);
    assert_ok(irqbus_subscribe(&oldest, TOPIC_B));
    ck_assert_uint_eq(returns, 0);
    irqbus_copier_run(&bus, 9);
    ck_assert_uint_eq(returns, 1);
    expect_int(&oldest, 2, 2);
    expect_int(&oldest, 3, 0);
    expect_long(&oldest, 0);
}
END_TEST

static irqbus_status init(size_t max_size, size_t bytes, int policy, void *storage, size_t size)
{
    return irqbus_packed_subscriber_init(&newest, max_size, bytes, (irqbus_policy)policy,
                                         count_call, &reader_wakes, storage, size);
}

START_TEST(set_up_refuses_what_a_definition_would)
{
    const size_t size = IRQBUS_PACKED_SUBSCRIBER_STORAGE(SHORT);
    unsigned char *storage = allocate(size);
    assert_status(init(sizeof(int), SHORT - 1, 0, storage, size), IRQBUS_INVALID);
    assert_status(init(sizeof(int), SIZE_MAX, 0, storage, SIZE_MAX), IRQBUS_INVALID);
    assert_status(init(IRQBUS_MAX_PAYLOAD + 1, 99999, 0, storage, SIZE_MAX), IRQBUS_INVALID);
    assert_status(init(sizeof(int), SHORT, 3, storage, size), IRQBUS_INVALID);
    assert_status(init(sizeof(int), SHORT, 0, storage, size - 1), IRQBUS_INVALID);
    assert_status(init(sizeof(int), SHORT, 0, storage + 1, size), IRQBUS_INVALID);
    assert_status(init(sizeof(int), SHORT, 0, NULL, size), IRQBUS_INVALID);
    assert_ok(init(sizeof(int), SHORT, IRQBUS_DROP_OLDEST, storage, size));
    expect_empty(&newest);
    join(&bus, &newest, TOPIC_A);
    send_range(&bus, &source, 1, 2);
    expect_int(&newest, 2, 1);
    ck_assert_uint_eq(reader_wakes, 2);
    free(storage);
}
END_TEST

START_TEST(no_more_than_the_largest_depth_are_unread)
{
    const size_t bytes = (IRQBUS_MAX_DEPTH + (size_t)9) * SHORT;
    const size_t size = IRQBUS_PACKED_SUBSCRIBER_STORAGE(bytes);
    void *storage = allocate(size);
    assert_ok(init(sizeof(int), bytes, IRQBUS_DROP_OLDEST, storage, size));
    join(&bus, &newest, TOPIC_A);
    for (int value = 0; value <= (int)IRQBUS_MAX_DEPTH; value++) {
        irqbus_publish(&source, TOPIC_A, &value, sizeof value); // an assertion each would be slow
        irqbus_copier_run(&bus, 1);
    }
    ck_assert_uint_eq(irqbus_count(&newest), IRQBUS_MAX_DEPTH);
    expect_int(&newest, 1, 1);
    free(storage);
}
END_TEST

START_TEST(random_calls_agree_with_a_model)
{
    for (unsigned seed = 0; seed < 400; seed++) {
        const char *failure = try_packed_queue(seed);
        ck_assert_msg(!failure, "seed %u: %s", seed, failure);
    }
}
END_TEST

TCase *packed_tests(void)
{
    TCase *tests = CASE("packed", a_message_that_would_cross_the_end_lies_at_the_start,
                        a_long_message_pushes_out_as_few_as_make_room,
                        held_messages_stay_and_the_new_one_is_lost_if_they_leave_no_room,
                        a_lossless_queue_holds_up_the_copier_until_there_are_enough_bytes,
                        a_retained_value_pushes_out_a_reference_which_the_copier_then_frees,
                        set_up_refuses_what_a_definition_would,
                        no_more_than_the_largest_depth_are_unread, random_calls_agree_with_a_model);
    tcase_add_loop_test(tests, losses_tell_too_big_from_full, 0, 4);
    tcase_add_loop_test(tests, long_losses_add_up_and_move_with_their_message, 0, 2);
    return tests;
}
