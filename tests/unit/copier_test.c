// The copier's budget, its wake hooks, and the view into the input queue.
#include "support.h"

static unsigned copier_wakes;
static unsigned reader_wakes;

IRQBUS_DEFINE_STATIC(bus, count_call, &copier_wakes);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 4);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(reader, sizeof(int), 4, IRQBUS_DROP_NEWEST, count_call,
                                &reader_wakes);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, sizeof(int), 1, IRQBUS_LOSSLESS);

static void publish_three(void)
{
    for (int i = 0; i < 3; i++) {
        publish_int(&source, TOPIC_A, i);
    }
}

START_TEST(a_spent_budget_wakes_the_copier_only_if_work_is_left)
{
    join(&bus, &reader, TOPIC_A);
    ck_assert_uint_eq(copier_wakes, 0);
    publish_three();
    ck_assert_uint_eq(copier_wakes, 3);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 0), 0);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 2), 2);
    ck_assert(copier_wakes == 5 && reader_wakes == 2);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 1), 1);
    ck_assert_uint_eq(irqbus_copier_run(&bus, SIZE_MAX), 0);
    ck_assert(copier_wakes == 5 && reader_wakes == 3);
    ck_assert_uint_eq(irqbus_copier_run(NULL, 1), 0);
}
END_TEST

START_TEST(lifted_back_pressure_wakes_the_copier)
{
    join(&bus, &lossless, TOPIC_A);
    publish_three();
    copier_wakes = 0;
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 1);
    ck_assert_uint_eq(copier_wakes, 0);
    expect_int(&lossless, 0, 0);
    ck_assert_uint_eq(copier_wakes, 1);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 1);
    assert_ok(irqbus_unsubscribe(&lossless, TOPIC_A));
    ck_assert_uint_eq(copier_wakes, 2);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 1);
    expect_int(&lossless, 1, 0);
    ck_assert_uint_eq(copier_wakes, 2);
}
END_TEST

START_TEST(a_lossless_reader_cannot_bring_messages_that_would_wake_nobody)
{
    IRQBUS_DEFINE_STATIC(polled);
    IRQBUS_PUBLISHER_DEFINE_STATIC(polled_source, polled, 2 * sizeof(int), 1);
    join(&polled, &lossless, TOPIC_A);
    send_range(&polled, &polled_source, 9, 9);
    assert_ok(irqbus_publish(&polled_source, TOPIC_A, "too big", 7));
    irqbus_copier_run(&polled, 1);
    assert_ok(irqbus_unregister(&lossless));
    assert_status(irqbus_register(&bus, &lossless), IRQBUS_INVALID);
    assert_ok(irqbus_register(&polled, &lossless));
    assert_ok(irqbus_unregister(&lossless));
    expect_int(&lossless, 9, 0);

    assert_ok(irqbus_register(&bus, &lossless));
    send_range(&bus, &source, 1, 2);
    assert_ok(irqbus_unregister(&lossless));
    assert_ok(irqbus_register(&bus, &lossless));
    copier_wakes = 0;
    expect_int(&lossless, 1, 1);
    ck_assert_uint_eq(copier_wakes, 1);
}
END_TEST

START_TEST(a_copier_that_is_turned_away_is_woken_again)
{
    bus.lock = 1; // as an interrupted call leaves it
    publish_three();
    copier_wakes = 0;
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 0);
    assert_status(irqbus_input_status(&bus), IRQBUS_BUSY);
    assert_status(irqbus_register(&bus, &reader), IRQBUS_BUSY);
    ck_assert_uint_eq(copier_wakes, 0);
    irqbus_unlock_and_wake(&bus, IRQBUS_EXIT_IDLE);
    ck_assert_uint_eq(copier_wakes, 1);

    // Among threads the holder may be gone before it could see the request.
    irqbus_unlock_and_wake(&bus, IRQBUS_EXIT_TURNED_AWAY);
    ck_assert_uint_eq(copier_wakes, 2);
}
END_TEST

static void expect_waiting(int first, int last)
{
    const void *payload;
    irqbus_info info;
    irqbus_fault fault = IRQBUS_FAULT_LOOP;
    for (int value = first; value <= last; value++) {
        assert_ok(irqbus_input_peek(&bus, (size_t)(value - first), &payload, &info));
        ck_assert(*(const int *)payload == value && info.size == sizeof value);
    }
    ck_assert_uint_eq(waiting_in(&bus), (size_t)(last + 1 - first));
    assert_status(irqbus_input_peek(&bus, waiting_in(&bus), &payload, NULL), IRQBUS_EMPTY);
    assert_ok(irqbus_input_check(&bus, &fault));
    ck_assert_int_eq(fault, IRQBUS_FAULT_NONE);
}

START_TEST(the_input_queue_shows_what_is_waiting_wherever_it_waits)
{
    assert_status(irqbus_input_status(&bus), IRQBUS_EMPTY);
    expect_waiting(0, -1);
    join(&bus, &lossless, TOPIC_A);
    publish_three();
    assert_ok(irqbus_input_status(&bus));
    expect_waiting(0, 2);
    irqbus_copier_run(&bus, 9);
    publish_int(&source, TOPIC_A, 3);
    assert_status(irqbus_input_status(&bus), IRQBUS_FULL);
    expect_waiting(1, 3);
}
END_TEST

START_TEST(the_input_queue_reports_damage_and_bad_arguments)
{
    const void *payload;
    irqbus_fault fault = IRQBUS_FAULT_NONE;
    assert_status(irqbus_input_status(NULL), IRQBUS_INVALID);
    assert_status(irqbus_input_count(&bus, NULL), IRQBUS_INVALID);
    assert_status(irqbus_input_peek(&bus, 0, NULL, NULL), IRQBUS_INVALID);
    assert_status(irqbus_input_check(&bus, NULL), IRQBUS_INVALID);
    publish_three();
    irqbus_copier_run(&bus, 1);
    assert_ok(irqbus_input_peek(&bus, 0, &payload, NULL));
    irqbus_node *node = (void *)((uintptr_t)payload - IRQBUS_ENVELOPE_SIZE);
    node->next = node;
    assert_ok(irqbus_input_check(&bus, &fault));
    ck_assert_int_eq(fault, IRQBUS_FAULT_LOOP);
}
END_TEST

TCase *copier_tests(void)
{
    return CASE("copier", a_spent_budget_wakes_the_copier_only_if_work_is_left,
                lifted_back_pressure_wakes_the_copier,
                a_lossless_reader_cannot_bring_messages_that_would_wake_nobody,
                a_copier_that_is_turned_away_is_woken_again,
                the_input_queue_shows_what_is_waiting_wherever_it_waits,
                the_input_queue_reports_damage_and_bad_arguments);
}
