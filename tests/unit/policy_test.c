// What happens when a subscriber falls behind.
#include "support.h"

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, 16, 2);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(newest, sizeof(int), 3, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(oldest, sizeof(int), 3, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(mailbox, sizeof(int), 1, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, sizeof(int), 3, IRQBUS_LOSSLESS);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(before, sizeof(int), 64, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(after, sizeof(int), 64, IRQBUS_DROP_NEWEST);

static void expect_range(irqbus_subscriber *subscriber, int first, int last)
{
    ck_assert_uint_eq(irqbus_count(subscriber), (size_t)(last + 1 - first));
    for (int value = first; value <= last; value++) {
        expect_int(subscriber, value, 0);
    }
    expect_empty(subscriber);
}

// As in Zephyr's reports 62738 and 41240.
START_TEST(a_reader_that_stops_costs_the_others_nothing)
{
    join(&bus, &before, TOPIC_A);
    join(&bus, &newest, TOPIC_A);
    join(&bus, &oldest, TOPIC_A);
    join(&bus, &after, TOPIC_A);
    send_range(&bus, &source, 1, 50);
    expect_range(&before, 1, 50);
    expect_range(&after, 1, 50);
    expect_range(&newest, 1, 3);
    expect_int(&oldest, 48, 47);
    expect_range(&oldest, 49, 50);
    send_range(&bus, &source, 51, 52);
    expect_int(&newest, 51, 47);
    expect_int(&newest, 52, 0);
}
END_TEST

// As in PX4's report 16630. The gap is also longer than 16 bits can count.
START_TEST(a_flood_beside_a_rare_topic_is_accounted_for)
{
    enum { FLOOD = 70000 };
    join(&bus, &newest, TOPIC_A);
    assert_ok(irqbus_subscribe(&newest, TOPIC_B));
    join(&bus, &after, TOPIC_B);
    for (int i = 0; i < FLOOD; i++) {
        irqbus_publish(&source, i % 10000 == 9999 ? TOPIC_B : TOPIC_A, &i, sizeof i);
        irqbus_copier_run(&bus, 1);
    }
    ck_assert_uint_eq(irqbus_count(&after), 7);
    ck_assert_uint_eq(irqbus_count(&newest) + lost_by(&newest), FLOOD);
    expect_range(&newest, 0, 2);
    send_range(&bus, &source, 9, 9);
    expect_int(&newest, 9, FLOOD - 3);
}
END_TEST

// As in Zephyr's report 38268.
START_TEST(a_held_message_survives_overflow)
{
    join(&bus, &newest, TOPIC_A);
    join(&bus, &oldest, TOPIC_A);
    send_range(&bus, &source, 1, 3);
    const int *held[] = {irqbus_peek(&newest, 0, NULL), irqbus_peek(&oldest, 0, NULL)};
    send_range(&bus, &source, 4, 9);
    ck_assert(*held[0] == 1 && *held[1] == 1 && lost_by(&newest) == 6 && lost_by(&oldest) == 6);
    expect_int(&oldest, 1, 0);
    expect_int(&oldest, 8, 6);
    expect_range(&oldest, 9, 9);
}
END_TEST

START_TEST(a_mailbox_keeps_the_latest_value_even_while_it_is_held)
{
    expect_empty(&mailbox);
    join(&bus, &mailbox, TOPIC_A);
    send_range(&bus, &source, 1, 3);
    const int *held = irqbus_peek(&mailbox, 0, NULL);
    send_range(&bus, &source, 4, 6);
    ck_assert_int_eq(*held, 3);
    expect_int(&mailbox, 3, 2);
    expect_int(&mailbox, 6, 2);

    // With the spare slot held too, only the newest can go.
    send_range(&bus, &source, 7, 7);
    assert_status(irqbus_receive(&mailbox, NULL, 0, NULL), IRQBUS_TOO_BIG);
    send_range(&bus, &source, 8, 8);
    ck_assert_ptr_nonnull(irqbus_peek(&mailbox, 1, NULL));
    send_range(&bus, &source, 9, 9);
    expect_range(&mailbox, 7, 8);
    send_range(&bus, &source, 10, 10);
    expect_int(&mailbox, 10, 1);
}
END_TEST

static void fill_everything(void)
{
    join(&bus, &after, TOPIC_A);
    join(&bus, &lossless, TOPIC_A);
    join(&bus, &before, TOPIC_A);
    send_range(&bus, &source, 1, 5);
    assert_status(irqbus_publish(&source, TOPIC_B, NULL, 0), IRQBUS_FULL);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 0);
}

START_TEST(back_pressure_reaches_the_publisher_and_doubles_nothing)
{
    fill_everything();
    expect_range(&lossless, 1, 3);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 2);
    expect_range(&lossless, 4, 5);
    expect_range(&before, 1, 5);
    expect_range(&after, 1, 5);
}
END_TEST

// As in embassy's report 1282.
START_TEST(all_capacity_returns_when_a_full_reader_leaves)
{
    fill_everything();
    assert_ok(irqbus_unregister(&lossless));
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 2);
    publish_int(&source, TOPIC_A, 6);
    send_range(&bus, &source, 7, 7);
    expect_range(&before, 1, 7);
    expect_range(&after, 1, 7);
    expect_range(&lossless, 1, 3);
}
END_TEST

START_TEST(a_message_too_big_is_lost_under_every_policy)
{
    irqbus_subscriber *const all[] = {&newest, &oldest, &lossless};
    for (size_t i = 0; i < 3; i++) {
        join(&bus, all[i], TOPIC_A);
    }
    assert_ok(irqbus_publish(&source, TOPIC_A, "five", 5));
    send_range(&bus, &source, 1, 1);
    for (size_t i = 0; i < 3; i++) {
        ck_assert_uint_eq(lost_by(all[i]), 1);
        expect_int(all[i], 1, 1);
    }
}
END_TEST

TCase *policy_tests(void)
{
    return CASE("policy", a_reader_that_stops_costs_the_others_nothing,
                a_flood_beside_a_rare_topic_is_accounted_for, a_held_message_survives_overflow,
                a_mailbox_keeps_the_latest_value_even_while_it_is_held,
                back_pressure_reaches_the_publisher_and_doubles_nothing,
                all_capacity_returns_when_a_full_reader_leaves,
                a_message_too_big_is_lost_under_every_policy);
}
