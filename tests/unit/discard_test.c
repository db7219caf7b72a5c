// Dropping all unread messages at once.
#include "support.h"

static unsigned wakes;
static unsigned told;

IRQBUS_DEFINE_STATIC(bus, count_call, &wakes);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 2);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(newest, sizeof(int), 3, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(oldest, sizeof(int), 3, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, sizeof(int), 3, IRQBUS_LOSSLESS);
IRQBUS_MESSAGE_DEFINE_STATIC(first, count_call, &told);
IRQBUS_MESSAGE_DEFINE_STATIC(second, count_call, &told);

static irqbus_subscriber *const all[] = {&newest, &oldest, &lossless};

static void join_all(void)
{
    for (size_t i = 0; i < 3; i++) {
        join(&bus, all[i], TOPIC_A);
    }
}

START_TEST(every_queue_empties_at_every_turn_and_counts_no_loss)
{
    join_all();
    for (int turn = 0; turn < 16; turn++) {
        send_range(&bus, &source, 1, turn % 4);
        for (size_t i = 0; i < 3; i++) {
            (void)irqbus_peek(all[i], (size_t)turn % 3, NULL);
            assert_ok(irqbus_discard(all[i]));
            expect_empty(all[i]);
        }
        send_range(&bus, &source, 9, 9);
        for (size_t i = 0; i < 3; i++) {
            expect_int(all[i], 9, 0);
            ck_assert_uint_eq(lost_by(all[i]), 0);
        }
    }
}
END_TEST

START_TEST(a_loss_that_no_message_has_shown_is_still_reported)
{
    join(&bus, &newest, TOPIC_A);
    send_range(&bus, &source, 1, 5);
    assert_ok(irqbus_discard(&newest));
    send_range(&bus, &source, 6, 6);
    expect_int(&newest, 6, 2);
}
END_TEST

START_TEST(the_spare_slot_goes_too_and_nothing_stays_held)
{
    join(&bus, &oldest, TOPIC_A);
    send_range(&bus, &source, 1, 3);
    ck_assert_ptr_nonnull(irqbus_peek(&oldest, 2, NULL));
    send_range(&bus, &source, 4, 4);
    assert_ok(irqbus_discard(&oldest));
    expect_empty(&oldest);
    send_range(&bus, &source, 5, 8);
    expect_int(&oldest, 6, 1);
}
END_TEST

START_TEST(back_pressure_lifts_and_the_held_message_arrives)
{
    join(&bus, &lossless, TOPIC_A);
    send_range(&bus, &source, 1, 4);
    wakes = 0;
    assert_ok(irqbus_discard(&lossless));
    ck_assert_uint_gt(wakes, 0);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 1);
    expect_int(&lossless, 4, 0);
}
END_TEST

START_TEST(references_return_when_the_last_reader_discards_them)
{
    join_all();
    assert_ok(irqbus_post_reference(&bus, &first, TOPIC_A, NULL, 0));
    publish_int(&source, TOPIC_A, 1);
    assert_ok(irqbus_post_reference(&bus, &second, TOPIC_A, NULL, 0));
    irqbus_copier_run(&bus, 9);
    for (size_t i = 0; i < 3; i++) {
        ck_assert_uint_eq(told, 0);
        assert_ok(irqbus_discard(all[i]));
        ck_assert_uint_eq(lost_by(all[i]), 0);
    }
    ck_assert(told == 2 && irqbus_message_is_free(&first) && irqbus_message_is_free(&second));
}
END_TEST

static void lend_again(void *message)
{
    ck_assert_uint_lt(told++, 9);
    assert_ok(irqbus_post_reference(&bus, message, TOPIC_A, NULL, 0));
    irqbus_copier_run(&bus, 1);
}

START_TEST(what_arrives_meanwhile_stays)
{
    join(&bus, &oldest, TOPIC_A);
    assert_ok(irqbus_message_init(&first, lend_again, &first));
    assert_ok(irqbus_post_reference(&bus, &first, TOPIC_A, NULL, 0));
    send_range(&bus, &source, 1, 1);
    assert_ok(irqbus_discard(&oldest));
    ck_assert(told == 1 && irqbus_count(&oldest) == 1 && !irqbus_message_is_free(&first));
}
END_TEST

static void ignore(void *context, const void *payload, const irqbus_info *info)
{
    ck_assert(!context && payload && info);
}

START_TEST(discarding_needs_no_bus_and_no_queue)
{
    IRQBUS_CALLBACK_DEFINE_STATIC(callback, ignore, NULL);
    assert_status(irqbus_discard(NULL), IRQBUS_INVALID);
    assert_ok(irqbus_discard(&callback));
    for (size_t i = 0; i < 3; i++) {
        assert_ok(irqbus_discard(all[i]));
        join(&bus, all[i], TOPIC_A);
        send_range(&bus, &source, 1, 2);
        assert_ok(irqbus_unregister(all[i]));
        assert_ok(irqbus_discard(all[i]));
        expect_empty(all[i]);
    }
}
END_TEST

TCase *discard_tests(void)
{
    return CASE("discard", every_queue_empties_at_every_turn_and_counts_no_loss,
                a_loss_that_no_message_has_shown_is_still_reported,
                the_spare_slot_goes_too_and_nothing_stays_held,
                back_pressure_lifts_and_the_held_message_arrives,
                references_return_when_the_last_reader_discards_them, what_arrives_meanwhile_stays,
                discarding_needs_no_bus_and_no_queue);
}
