// Memory that the caller owns.
#include "support.h"

static unsigned told;
static int frame[40000] = {7};

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 1);
IRQBUS_MESSAGE_DEFINE_STATIC(message, count_call, &told);
IRQBUS_MESSAGE_DEFINE_STATIC(quiet);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(newest, sizeof(int), 2, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(mailbox, sizeof(int), 1, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, 0, 1, IRQBUS_LOSSLESS);

static void lend_frame(void)
{
    assert_ok(irqbus_post_reference(&bus, &message, TOPIC_A, frame, sizeof frame));
    irqbus_copier_run(&bus, 1);
}

START_TEST(a_posted_message_is_busy_until_it_is_copied)
{
    int value = 5;
    join(&bus, &newest, TOPIC_A);
    assert_ok(irqbus_post(&bus, &message, TOPIC_A, &value, sizeof value));
    ck_assert(!irqbus_message_is_free(&message));
    assert_status(irqbus_post(&bus, &message, TOPIC_B, NULL, 0), IRQBUS_BUSY);
    assert_status(irqbus_post_reference(&bus, &message, TOPIC_B, NULL, 0), IRQBUS_BUSY);
    irqbus_copier_run(&bus, 9);
    ck_assert(irqbus_message_is_free(&message) && told == 1);
    value = 6;
    assert_ok(irqbus_post(&bus, &quiet, TOPIC_A, &value, sizeof value));
    irqbus_copier_run(&bus, 9);
    expect_int(&newest, 5, 0);
    expect_int(&newest, 6, 0);
}
END_TEST

START_TEST(bad_posts_leave_the_message_free)
{
    static irqbus never_set_up;
    assert_status(irqbus_post(NULL, &message, TOPIC_A, NULL, 0), IRQBUS_INVALID);
    assert_status(irqbus_post(&never_set_up, &message, TOPIC_A, NULL, 0), IRQBUS_INVALID);
    assert_status(irqbus_post(&bus, NULL, TOPIC_A, NULL, 0), IRQBUS_INVALID);
    assert_status(irqbus_post(&bus, &message, IRQBUS_TOPICS, NULL, 0), IRQBUS_INVALID);
    assert_status(irqbus_post_reference(&bus, &message, TOPIC_A, NULL, 1), IRQBUS_INVALID);
    assert_status(irqbus_post(&bus, &message, TOPIC_A, frame, sizeof frame), IRQBUS_TOO_BIG);
    ck_assert(irqbus_message_is_free(&message) && !irqbus_message_is_free(NULL) && told == 0);
}
END_TEST

START_TEST(the_owner_is_told_when_the_last_reader_is_done)
{
    static int copy[sizeof frame / sizeof *frame];
    irqbus_subscriber *const all[] = {&newest, &mailbox, &lossless};
    for (size_t i = 0; i < 3; i++) {
        join(&bus, all[i], TOPIC_A);
    }
    lend_frame();
    for (size_t i = 0; i < 3; i++) {
        irqbus_info info;
        ck_assert_ptr_eq(irqbus_peek(all[i], 0, &info), frame);
        ck_assert(info.size == sizeof frame && told == 0 && !irqbus_message_is_free(&message));
        assert_status(irqbus_receive(all[i], copy, sizeof(int), NULL), IRQBUS_TOO_BIG);
        copy[0] = 0;
        assert_ok(irqbus_receive(all[i], copy, sizeof copy, NULL));
        ck_assert_int_eq(copy[0], 7);
    }
    ck_assert(told == 1 && irqbus_message_is_free(&message));
}
END_TEST

START_TEST(the_owner_is_told_when_nobody_takes_it)
{
    lend_frame();
    ck_assert_uint_eq(told, 1);
    join(&bus, &newest, TOPIC_A);
    send_range(&bus, &source, 1, 2);
    lend_frame();
    ck_assert(told == 2 && lost_by(&newest) == 1);
}
END_TEST

START_TEST(the_owner_is_told_when_a_mailbox_drops_it)
{
    join(&bus, &mailbox, TOPIC_A);
    lend_frame();
    ck_assert_uint_eq(told, 0);
    send_range(&bus, &source, 1, 1);
    ck_assert_uint_eq(told, 1);
    assert_ok(irqbus_unregister(&mailbox));
    expect_int(&mailbox, 1, 1);
    ck_assert_uint_eq(told, 1);
}
END_TEST

START_TEST(the_owner_is_told_when_the_readers_leave)
{
    join(&bus, &newest, TOPIC_A);
    join(&bus, &mailbox, TOPIC_A);
    send_range(&bus, &source, 1, 1);
    lend_frame();
    assert_ok(irqbus_unregister(&newest));
    ck_assert_uint_eq(told, 0);
    assert_ok(irqbus_unregister(&mailbox));
    ck_assert_uint_eq(told, 1);
    expect_empty(&newest);

    assert_ok(irqbus_register(&bus, &newest));
    assert_ok(irqbus_register(&bus, &mailbox));
    send_range(&bus, &source, 3, 3);
    expect_int(&newest, 3, 2);
    expect_int(&mailbox, 3, 2);
}
END_TEST

static void post_again(void *context)
{
    if (++told < 3) {
        assert_ok(irqbus_post_reference(&bus, context, TOPIC_A, NULL, 0));
    }
}

START_TEST(the_hook_may_post_again)
{
    irqbus_message own;
    assert_ok(irqbus_message_init(&own, post_again, &own));
    join(&bus, &lossless, TOPIC_A);
    assert_ok(irqbus_post_reference(&bus, &own, TOPIC_A, NULL, 0));
    for (int i = 0; i < 3; i++) {
        ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 1);
        ck_assert_ptr_nonnull(irqbus_peek(&lossless, 0, NULL));
        assert_ok(irqbus_consume(&lossless));
    }
    ck_assert(told == 3 && irqbus_message_is_free(&own));
}
END_TEST

TCase *message_tests(void)
{
    return CASE("message", a_posted_message_is_busy_until_it_is_copied,
                bad_posts_leave_the_message_free, the_owner_is_told_when_the_last_reader_is_done,
                the_owner_is_told_when_nobody_takes_it, the_owner_is_told_when_a_mailbox_drops_it,
                the_owner_is_told_when_the_readers_leave, the_hook_may_post_again);
}
