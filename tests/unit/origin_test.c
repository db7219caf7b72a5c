// The time and the sender, from each way of sending to each way of reading. Only the variants with
// origin_config.h have these tests.
#include "support.h"

#ifdef ORIGIN_CONFIG_H

uint32_t test_time;

enum { PUBLISH, LOAN, SHARE, POST, REFERENCE, SET, WAYS };
static const uint32_t SENT_AT = 0xFEDCBA98U;

static irqbus_info called_with;

static void note_info(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    (void)payload;
    called_with = *info;
}

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 4);
IRQBUS_SHARED_PUBLISHER_DEFINE_STATIC(shared, bus, sizeof(int), 1, 2);
IRQBUS_MESSAGE_DEFINE_STATIC(message);
IRQBUS_STATE_DEFINE_STATIC(state, bus, TOPIC_A, sizeof(int));
IRQBUS_RETAINED_DEFINE_STATIC(last, TOPIC_A, sizeof(int));
IRQBUS_SUBSCRIBER_DEFINE_STATIC(fixed, sizeof(int), 3, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, sizeof(int), 1, IRQBUS_LOSSLESS);
IRQBUS_PACKED_SUBSCRIBER_DEFINE_STATIC(packed, sizeof(int), 3 * IRQBUS_PACKED_SIZE(sizeof(int)),
                                       IRQBUS_DROP_OLDEST);
IRQBUS_CALLBACK_DEFINE_STATIC(called, note_info, NULL);

// Returns the sender. The clock has gone on by then.
static const void *send_by(int way)
{
    static const int value = 7;
    const void *const senders[] = {&source, &source, &shared, &message, &message, &state};
    void *room = NULL;
    if (way == LOAN) {
        assert_ok(irqbus_loan(&source, &room));
        *(int *)room = value;
    }
    test_time = SENT_AT;
    if (way == PUBLISH) {
        publish_int(&source, TOPIC_A, value);
    } else if (way == LOAN) {
        assert_ok(irqbus_commit(&source, TOPIC_A, sizeof value));
    } else if (way == SHARE) {
        assert_ok(irqbus_shared_publish(&shared, TOPIC_A, &value, sizeof value));
    } else if (way == SET) {
        assert_ok(irqbus_state_set(&state, &value, sizeof value));
    } else {
        assert_ok((way == POST ? irqbus_post : irqbus_post_reference)(&bus, &message, TOPIC_A,
                                                                      &value, sizeof value));
    }
    test_time++;
    return senders[way];
}

static void expect_origin(irqbus_info *info, const void *sender)
{
    ck_assert_uint_eq(info->time, SENT_AT);
    ck_assert_ptr_eq(info->sender, sender);
    *info = (irqbus_info){0};
}

static void expect_next_from(irqbus_subscriber *subscriber, const void *sender)
{
    int value;
    irqbus_info info = {0};
    ck_assert_ptr_nonnull(irqbus_peek(subscriber, 0, &info));
    expect_origin(&info, sender);
    assert_status(irqbus_receive(subscriber, NULL, 0, &info), IRQBUS_TOO_BIG);
    expect_origin(&info, sender);
    assert_ok(irqbus_receive(subscriber, &value, sizeof value, &info));
    expect_origin(&info, sender);
}

static void join_all(void)
{
    join(&bus, &fixed, TOPIC_A);
    join(&bus, &packed, TOPIC_A);
    join(&bus, &called, TOPIC_A);
}

static void expect_all_from(const void *sender)
{
    expect_next_from(&fixed, sender);
    expect_next_from(&packed, sender);
    expect_origin(&called_with, sender);
}

START_TEST(every_reader_learns_when_and_by_whom_a_message_was_sent)
{
    join_all();
    const void *sender = send_by(_i);
    const void *payload;
    irqbus_info info = {0};
    assert_ok(irqbus_input_peek(&bus, 0, &payload, &info));
    expect_origin(&info, sender);
    irqbus_copier_run(&bus, 1);
    expect_all_from(sender);
}
END_TEST

START_TEST(a_retained_value_keeps_its_origin)
{
    assert_ok(irqbus_retain(&bus, &last));
    const void *sender = send_by(_i);
    irqbus_copier_run(&bus, 1);
    join_all();
    expect_all_from(sender);
}
END_TEST

START_TEST(a_message_that_moves_up_behind_a_held_one_keeps_its_origin)
{
    join_all();
    send_range(&bus, &source, 1, 2);
    ck_assert(irqbus_peek(&fixed, 0, NULL) && irqbus_peek(&packed, 0, NULL));
    const void *sender = send_by(_i);
    irqbus_copier_run(&bus, 1);
    send_range(&bus, &source, 3, 3);
    expect_int(&fixed, 1, 0);
    expect_int(&packed, 1, 0);
    expect_next_from(&fixed, sender);
    expect_next_from(&packed, sender);
}
END_TEST

START_TEST(a_message_that_waits_for_room_keeps_its_origin)
{
    join(&bus, &lossless, TOPIC_A);
    send_range(&bus, &source, 1, 1);
    const void *sender = send_by(_i);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 1), 0);
    expect_int(&lossless, 1, 0);
    irqbus_copier_run(&bus, 1);
    expect_next_from(&lossless, sender);
}
END_TEST

START_TEST(a_state_has_the_time_of_its_last_set)
{
    int value = 1;
    unsigned seen = 0;
    irqbus_info info = {0};
    join_all();
    assert_ok(irqbus_state_set(&state, &value, sizeof value));
    send_by(SET);
    assert_status(irqbus_state_set(&state, "too long", 8), IRQBUS_TOO_BIG);
    assert_ok(irqbus_state_get(&state, &value, sizeof value, &info));
    expect_origin(&info, &state);
    assert_ok(irqbus_state_get_if_new(&state, &seen, &value, sizeof value, &info));
    expect_origin(&info, &state);
    irqbus_copier_run(&bus, 1);
    expect_all_from(&state);
}
END_TEST
#endif

TCase *origin_tests(void)
{
#ifdef ORIGIN_CONFIG_H
    TCase *tests = CASE("origin", a_state_has_the_time_of_its_last_set);
    tcase_add_loop_test(tests, every_reader_learns_when_and_by_whom_a_message_was_sent, 0, WAYS);
    tcase_add_loop_test(tests, a_retained_value_keeps_its_origin, 0, WAYS);
    tcase_add_loop_test(tests, a_message_that_moves_up_behind_a_held_one_keeps_its_origin, 0, WAYS);
    tcase_add_loop_test(tests, a_message_that_waits_for_room_keeps_its_origin, 0, WAYS);
    return tests;
#else
    return CASE("origin", NULL);
#endif
}
