// In which order subscribers are served, and who gets a message that is part way.
#include "listener.h"

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 2);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(before, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, sizeof(int), 1, IRQBUS_LOSSLESS);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(after, sizeof(int), 4, IRQBUS_DROP_NEWEST);

START_TEST(callbacks_run_in_the_order_of_registration)
{
    irqbus_subscriber *first = join_listener(&bus, TOPIC_B, 'a', NULL);
    irqbus_subscriber *second = join_listener(&bus, TOPIC_A, 'b', NULL);
    join_listener(&bus, TOPIC_A, 'c', NULL);
    assert_ok(irqbus_subscribe(first, TOPIC_A));
    send_range(&bus, &source, 1, 1);
    expect_calls("a1 b1 c1");
    assert_ok(irqbus_unregister(second));
    assert_ok(irqbus_register(&bus, second));
    send_range(&bus, &source, 2, 2);
    expect_calls("a2 c2 b2");
}
END_TEST

START_TEST(back_pressure_holds_up_those_who_registered_later)
{
    join(&bus, &before, TOPIC_A);
    join(&bus, &lossless, TOPIC_A);
    join(&bus, &after, TOPIC_A);
    send_range(&bus, &source, 1, 2);
    ck_assert_uint_eq(irqbus_count(&before), 2);
    ck_assert_uint_eq(irqbus_count(&after), 1);
}
END_TEST

static void bring_newcomer(irqbus_subscriber *self, int value)
{
    (void)self;
    if (value == 1) {
        join_listener(&bus, TOPIC_A, 'n', NULL);
    }
}

START_TEST(one_that_registers_in_a_callback_starts_with_the_next_message)
{
    join_listener(&bus, TOPIC_A, 'a', bring_newcomer);
    join_listener(&bus, TOPIC_A, 'b', NULL);
    send_range(&bus, &source, 1, 2);
    expect_calls("a1 b1 a2 b2 n2");
}
END_TEST

START_TEST(one_that_registers_under_back_pressure_starts_with_the_next_message)
{
    join(&bus, &lossless, TOPIC_A);
    irqbus_subscriber *last = join_listener(&bus, TOPIC_A, 'a', NULL);
    send_range(&bus, &source, 1, 3);
    join_listener(&bus, TOPIC_A, 'n', NULL);
    assert_ok(irqbus_unregister(last));
    assert_ok(irqbus_register(&bus, last));
    assert_ok(irqbus_unregister(&lossless));
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 2);
    expect_calls("a1 n3 a3");
}
END_TEST

static void toggle_neighbours(irqbus_subscriber *self, int value)
{
    (void)self;
    assert_ok((value == 1 ? irqbus_subscribe : irqbus_unsubscribe)(&before, TOPIC_A));
    assert_ok((value == 1 ? irqbus_subscribe : irqbus_unsubscribe)(&after, TOPIC_A));
}

START_TEST(the_topics_count_as_they_are_when_the_copier_comes)
{
    assert_ok(irqbus_register(&bus, &before));
    join_listener(&bus, TOPIC_A, 'a', toggle_neighbours);
    assert_ok(irqbus_register(&bus, &after));
    send_range(&bus, &source, 1, 2);
    expect_int(&before, 2, 0);
    expect_int(&after, 1, 0);
    expect_empty(&before);
    expect_empty(&after);
}
END_TEST

TCase *order_tests(void)
{
    return CASE("order", callbacks_run_in_the_order_of_registration,
                back_pressure_holds_up_those_who_registered_later,
                one_that_registers_in_a_callback_starts_with_the_next_message,
                one_that_registers_under_back_pressure_starts_with_the_next_message,
                the_topics_count_as_they_are_when_the_copier_comes);
}
