#include "support.h"

static unsigned calls;
static irqbus_callback leave;
static irqbus_subscriber once;

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_DEFINE_STATIC(other_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, 16, 2);
IRQBUS_RETAINED_DEFINE_STATIC(last_a, TOPIC_A, sizeof(int));
IRQBUS_RETAINED_DEFINE_STATIC(also_a, TOPIC_A, sizeof(int));
IRQBUS_RETAINED_DEFINE_STATIC(last_b, TOPIC_LAST, sizeof(int));
IRQBUS_SUBSCRIBER_DEFINE_STATIC(early, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(late, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, sizeof(int), 1, IRQBUS_LOSSLESS);
IRQBUS_CALLBACK_DEFINE_STATIC(once, leave, &once);

static void leave(void *context, const void *payload, const irqbus_info *info)
{
    ck_assert(payload && info->size == sizeof(int));
    calls++;
    assert_ok(irqbus_unregister(context));
}

static void retain_both(void)
{
    assert_ok(irqbus_retain(&bus, &last_a));
    assert_ok(irqbus_retain(&bus, &last_b));
    publish_int(&source, TOPIC_LAST, 100);
    send_range(&bus, &source, 1, 2);
}

START_TEST(a_late_subscriber_first_gets_the_last_value_once)
{
    retain_both();
    publish_int(&source, TOPIC_A, 3);
    join(&bus, &late, TOPIC_A);
    assert_ok(irqbus_subscribe(&late, TOPIC_A));
    irqbus_copier_run(&bus, 9);
    assert_ok(irqbus_subscribe_all(&late));
    expect_int(&late, 2, 0);
    expect_int(&late, 3, 0);
    expect_int(&late, 100, 0);
    expect_empty(&late);

    assert_ok(irqbus_subscribe(&early, TOPIC_A));
    assert_ok(irqbus_register(&bus, &early));
    assert_status(irqbus_register(&bus, &early), IRQBUS_INVALID);
    expect_int(&early, 3, 0);
    expect_empty(&early);
}
END_TEST

START_TEST(no_value_is_better_than_a_stale_one)
{
    assert_ok(irqbus_retain(&bus, &last_a));
    join(&bus, &early, TOPIC_A);
    expect_empty(&early);
    send_range(&bus, &source, 1, 1);
    assert_ok(irqbus_publish(&source, TOPIC_A, "five", 5));
    irqbus_copier_run(&bus, 9);
    join(&bus, &late, TOPIC_A);
    expect_empty(&late);
}
END_TEST

START_TEST(a_reference_is_retained_as_a_copy)
{
    static irqbus_message message;
    int value = 8;
    assert_ok(irqbus_retain(&bus, &last_a));
    assert_ok(irqbus_post_reference(&bus, &message, TOPIC_A, &value, sizeof value));
    irqbus_copier_run(&bus, 9);
    ck_assert(irqbus_message_is_free(&message));
    value = 0;
    join(&bus, &late, TOPIC_A);
    expect_int(&late, 8, 0);
}
END_TEST

START_TEST(a_message_held_part_way_arrives_once_on_either_side)
{
    retain_both();
    assert_ok(irqbus_register(&bus, &early));
    join(&bus, &lossless, TOPIC_A);
    send_range(&bus, &source, 3, 3);
    join(&bus, &late, TOPIC_A);
    assert_ok(irqbus_subscribe(&late, TOPIC_LAST));
    assert_ok(irqbus_subscribe(&early, TOPIC_A));
    assert_ok(irqbus_subscribe(&lossless, TOPIC_LAST));
    expect_int(&lossless, 2, 0);
    irqbus_copier_run(&bus, 9);
    expect_int(&lossless, 3, 1);
    expect_int(&early, 3, 0);
    expect_int(&late, 3, 0);
    expect_int(&late, 100, 0);
    expect_empty(&early);
    expect_empty(&late);
}
END_TEST

START_TEST(a_callback_leaves_on_its_first_retained_value)
{
    retain_both();
    assert_ok(irqbus_subscribe_all(&once));
    assert_ok(irqbus_register(&bus, &once));
    send_range(&bus, &source, 3, 3);
    ck_assert_uint_eq(calls, 1);
}
END_TEST

START_TEST(a_topic_is_retained_only_once)
{
    retain_both();
    assert_status(irqbus_retain(&bus, &last_a), IRQBUS_INVALID);
    assert_status(irqbus_retain(&bus, &also_a), IRQBUS_INVALID);
    assert_status(irqbus_retain(&other_bus, &last_a), IRQBUS_INVALID);
    assert_status(irqbus_retain(NULL, &also_a), IRQBUS_INVALID);
    assert_status(irqbus_retain(&bus, NULL), IRQBUS_INVALID);
    assert_ok(irqbus_retain(&other_bus, &also_a));
}
END_TEST

TCase *retained_tests(void)
{
    return CASE("retained", a_late_subscriber_first_gets_the_last_value_once,
                no_value_is_better_than_a_stale_one, a_reference_is_retained_as_a_copy,
                a_message_held_part_way_arrives_once_on_either_side,
                a_callback_leaves_on_its_first_retained_value, a_topic_is_retained_only_once);
}
