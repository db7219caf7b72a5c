#include "support.h"

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_DEFINE_STATIC(other_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 4);
IRQBUS_PUBLISHER_DEFINE_STATIC(other_source, other_bus, sizeof(int), 1);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(first, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(second, sizeof(int), 4, IRQBUS_DROP_NEWEST);

START_TEST(a_message_goes_to_those_subscribed_when_it_is_copied)
{
    join(&bus, &first, TOPIC_A);
    publish_int(&source, TOPIC_A, 1);
    assert_ok(irqbus_unsubscribe(&first, TOPIC_A));
    assert_ok(irqbus_subscribe(&second, TOPIC_A));
    assert_ok(irqbus_register(&bus, &second));
    irqbus_copier_run(&bus, 1);
    expect_empty(&first);
    expect_int(&second, 1, 0);
}
END_TEST

START_TEST(each_topic_is_its_own)
{
    join(&bus, &first, TOPIC_A);
    assert_ok(irqbus_subscribe_all(&first));
    assert_ok(irqbus_register(&bus, &second));
    for (irqbus_topic topic = 0; topic < IRQBUS_TOPICS; topic++) {
        assert_ok(irqbus_subscribe(&second, topic));
        publish_int(&source, (topic + 1) % IRQBUS_TOPICS, 1);
        publish_int(&source, topic, 2);
        irqbus_copier_run(&bus, 2);
        expect_int(&first, 1, 0);
        expect_int(&first, 2, 0);
        expect_int(&second, 2, 0);
        assert_ok(irqbus_unsubscribe_all(&second));
    }
}
END_TEST

START_TEST(misuse_is_refused_and_changes_nothing)
{
    static irqbus bus_never_set_up;
    static irqbus_subscriber never_set_up;
    assert_status(irqbus_unregister(&first), IRQBUS_INVALID);
    assert_status(irqbus_register(NULL, &first), IRQBUS_INVALID);
    assert_status(irqbus_register(&bus_never_set_up, &first), IRQBUS_INVALID);
    join(&bus, &first, TOPIC_A);
    assert_status(irqbus_register(&bus, &first), IRQBUS_INVALID);
    assert_status(irqbus_register(&other_bus, &first), IRQBUS_INVALID);
    assert_status(irqbus_register(&bus, NULL), IRQBUS_INVALID);
    assert_status(irqbus_register(&bus, &never_set_up), IRQBUS_INVALID);
    assert_status(irqbus_subscribe(&first, IRQBUS_TOPICS), IRQBUS_INVALID);
    assert_status(irqbus_unsubscribe(&first, IRQBUS_TOPICS), IRQBUS_INVALID);
    assert_status(irqbus_input_status(&bus_never_set_up), IRQBUS_INVALID);
    ck_assert_uint_eq(irqbus_copier_run(&bus_never_set_up, 1), 0);
    send_range(&bus, &source, 1, 1);
    expect_int(&first, 1, 0);
    expect_empty(&first);
}
END_TEST

START_TEST(unread_messages_and_topics_move_along_to_another_bus)
{
    join(&bus, &first, TOPIC_A);
    join(&bus, &second, TOPIC_A);
    send_range(&bus, &source, 1, 1);
    assert_ok(irqbus_unregister(&first));
    send_range(&bus, &source, 2, 2);
    assert_ok(irqbus_register(&other_bus, &first));
    send_range(&other_bus, &other_source, 3, 3);
    expect_int(&first, 1, 0);
    expect_int(&first, 3, 0);
    ck_assert_uint_eq(irqbus_count(&second), 2);
}
END_TEST

START_TEST(a_bus_takes_a_thousand_subscribers)
{
    static struct {
        irqbus_subscriber subscriber;
        _Alignas(IRQBUS_ALIGN) unsigned char storage[IRQBUS_SUBSCRIBER_STORAGE(sizeof(int), 1,
                                                                               IRQBUS_DROP_NEWEST)];
    } crowd[1000];
    for (size_t i = 0; i < 1000; i++) {
        assert_ok(irqbus_subscriber_init(&crowd[i].subscriber, sizeof(int), 1, IRQBUS_DROP_NEWEST,
                                         NULL, NULL, crowd[i].storage, sizeof crowd[i].storage));
        join(&bus, &crowd[i].subscriber, TOPIC_A);
    }
    send_range(&bus, &source, 5, 5);
    for (size_t i = 0; i < 1000; i++) {
        expect_int(&crowd[i].subscriber, 5, 0);
    }
}
END_TEST

TCase *registration_tests(void)
{
    return CASE("registration", a_message_goes_to_those_subscribed_when_it_is_copied,
                each_topic_is_its_own, misuse_is_refused_and_changes_nothing,
                unread_messages_and_topics_move_along_to_another_bus,
                a_bus_takes_a_thousand_subscribers);
}
