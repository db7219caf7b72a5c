#include "listener.h"

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_DEFINE_STATIC(other_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 1);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(one, 0, 1, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(two, 0, 1, IRQBUS_DROP_NEWEST);
IRQBUS_RETAINED_DEFINE_STATIC(last, TOPIC_LAST, 0);

START_TEST(a_topic_is_wanted_while_a_registered_subscriber_has_it)
{
    assert_ok(irqbus_subscribe(&one, TOPIC_LAST));
    ck_assert(!irqbus_is_wanted(&bus, TOPIC_LAST));
    assert_ok(irqbus_register(&bus, &one));
    ck_assert(irqbus_is_wanted(&bus, TOPIC_LAST));
    ck_assert(!irqbus_is_wanted(&bus, TOPIC_A) && !irqbus_is_wanted(&other_bus, TOPIC_LAST));
    join(&bus, &two, TOPIC_LAST);
    assert_ok(irqbus_unsubscribe(&one, TOPIC_LAST));
    ck_assert(irqbus_is_wanted(&bus, TOPIC_LAST));
    assert_ok(irqbus_unregister(&two));
    ck_assert(!irqbus_is_wanted(&bus, TOPIC_LAST));
}
END_TEST

START_TEST(a_retained_topic_is_wanted_until_the_bus_is_set_up_anew)
{
    assert_ok(irqbus_retain(&bus, &last));
    ck_assert(irqbus_is_wanted(&bus, TOPIC_LAST));
    assert_ok(irqbus_init(&bus, NULL, NULL));
    ck_assert(!irqbus_is_wanted(&bus, TOPIC_LAST));
}
END_TEST

START_TEST(nothing_is_wanted_out_of_range_or_without_a_bus)
{
    static irqbus never_set_up;
    assert_ok(irqbus_register(&bus, &one));
    assert_ok(irqbus_subscribe_all(&one));
    ck_assert(irqbus_is_wanted(&bus, TOPIC_A) && !irqbus_is_wanted(&bus, IRQBUS_TOPICS));
    ck_assert(!irqbus_is_wanted(NULL, TOPIC_A) && !irqbus_is_wanted(&never_set_up, TOPIC_A));
    assert_ok(irqbus_unsubscribe_all(&one));
    ck_assert(!irqbus_is_wanted(&bus, TOPIC_A));
}
END_TEST

static void look_and_leave(irqbus_subscriber *self, int value)
{
    (void)value;
    ck_assert(irqbus_is_wanted(&bus, TOPIC_A));
    assert_ok(irqbus_unregister(self));
    ck_assert(!irqbus_is_wanted(&bus, TOPIC_A));
}

START_TEST(it_answers_while_the_copier_runs)
{
    join_listener(&bus, TOPIC_A, 'a', look_and_leave);
    send_range(&bus, &source, 1, 1);
    expect_calls("a1");
}
END_TEST

TCase *wanted_tests(void)
{
    return CASE("wanted", a_topic_is_wanted_while_a_registered_subscriber_has_it,
                a_retained_topic_is_wanted_until_the_bus_is_set_up_anew,
                nothing_is_wanted_out_of_range_or_without_a_bus, it_answers_while_the_copier_runs);
}
