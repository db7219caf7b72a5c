// Several buses whose copiers and changes run inside each other's callbacks.
#include "listener.h"

#include <stdlib.h>

static unsigned inner_wakes;
static irqbus_subscriber *other;

IRQBUS_DEFINE_STATIC(outer);
IRQBUS_DEFINE_STATIC(inner, count_call, &inner_wakes);
IRQBUS_DEFINE_STATIC(innermost);
IRQBUS_PUBLISHER_DEFINE_STATIC(to_outer, outer, sizeof(int), 2);
IRQBUS_PUBLISHER_DEFINE_STATIC(to_inner, inner, sizeof(int), 2);
IRQBUS_PUBLISHER_DEFINE_STATIC(to_innermost, innermost, sizeof(int), 2);
IRQBUS_RETAINED_DEFINE_STATIC(outer_value, TOPIC_A, sizeof(int));
IRQBUS_RETAINED_DEFINE_STATIC(inner_value, TOPIC_A, sizeof(int));

// The outer bus keeps 1, and the inner one 2.
static void retain_on_both(void)
{
    assert_ok(irqbus_retain(&outer, &outer_value));
    assert_ok(irqbus_retain(&inner, &inner_value));
    send_range(&outer, &to_outer, 1, 1);
    send_range(&inner, &to_inner, 2, 2);
    inner_wakes = 0;
}

static void move(irqbus_subscriber *subscriber, irqbus *bus)
{
    assert_ok(irqbus_unregister(subscriber));
    assert_ok(irqbus_register(bus, subscriber));
}

static void pass_to_inner(irqbus_subscriber *self, int value)
{
    (void)self;
    send_range(&inner, &to_inner, value + 1, value + 1);
}

static void pass_to_innermost(irqbus_subscriber *self, int value)
{
    (void)self;
    send_range(&innermost, &to_innermost, value + 1, value + 1);
}

static void join_all_three(irqbus_subscriber *self, int value)
{
    (void)self;
    (void)value;
    join_listener(&outer, TOPIC_A, 'x', NULL);
    join_listener(&inner, TOPIC_A, 'y', NULL);
    join_listener(&innermost, TOPIC_A, 'z', NULL);
    ck_assert_uint_eq(irqbus_copier_run(&outer, 9) + irqbus_copier_run(&inner, 9), 0);
}

START_TEST(each_bus_hands_over_its_values_when_its_own_callback_has_returned)
{
    join_listener(&outer, TOPIC_A, 'a', pass_to_inner);
    join_listener(&inner, TOPIC_A, 'b', pass_to_innermost);
    join_listener(&innermost, TOPIC_A, 'c', join_all_three);
    assert_ok(irqbus_retain(&outer, &outer_value));
    assert_ok(irqbus_retain(&inner, &inner_value));
    send_range(&outer, &to_outer, 1, 1);
    expect_calls("a1(b2(c3) y2) x1");
}
END_TEST

static void join_inner(irqbus_subscriber *self, int value)
{
    (void)self;
    (void)value;
    join_listener(&inner, TOPIC_A, 'b', NULL);
}

START_TEST(a_free_bus_hands_over_its_value_inside_the_callback_of_another)
{
    retain_on_both();
    join_listener(&outer, TOPIC_A, 'a', join_inner);
    expect_calls("a1(b2)");
}
END_TEST

static void rejoin_other(irqbus_subscriber *self, int value)
{
    (void)self;
    (void)value;
    move(other, &outer);
}

START_TEST(a_callback_that_a_nested_one_rejoins_is_not_given_its_value_again)
{
    assert_ok(irqbus_retain(&outer, &outer_value));
    other = join_listener(&outer, TOPIC_A, 'a', pass_to_inner);
    join_listener(&inner, TOPIC_A, 'b', rejoin_other);
    send_range(&outer, &to_outer, 1, 1);
    expect_calls("a1(b2)");
}
END_TEST

static void move_inward(irqbus_subscriber *self, int value)
{
    if (value == 1) {
        move(self, &inner);
    }
}

START_TEST(a_callback_that_moves_gets_the_value_of_its_new_bus_in_the_next_run)
{
    retain_on_both();
    join_listener(&outer, TOPIC_A, 'a', move_inward);
    expect_calls("a1");
    ck_assert_uint_gt(inner_wakes, 0);
    send_range(&inner, &to_inner, 3, 3);
    expect_calls("a2 a3");
}
END_TEST

static void move_and_run(irqbus_subscriber *self, int value)
{
    if (value == 1) {
        move(self, &inner);
        publish_int(&to_inner, TOPIC_A, 3);
        ck_assert_uint_eq(irqbus_copier_run(&inner, 9), 0);
        inner_wakes = 0;
    }
}

START_TEST(a_bus_waits_for_a_callback_that_runs_on_another_and_is_woken)
{
    join_listener(&inner, TOPIC_A, 'b', NULL);
    join_listener(&outer, TOPIC_A, 'a', move_and_run);
    send_range(&outer, &to_outer, 1, 1);
    expect_calls("a1(b3)");
    ck_assert_uint_gt(inner_wakes, 0);
    ck_assert_uint_eq(irqbus_copier_run(&inner, 9), 1);
    expect_calls("a3");
}
END_TEST

START_TEST(a_value_is_not_overtaken_while_its_callback_runs_on_another_bus)
{
    retain_on_both();
    join_listener(&outer, TOPIC_A, 'a', move_and_run);
    expect_calls("a1");
    ck_assert_uint_gt(inner_wakes, 0);
    ck_assert_uint_eq(irqbus_copier_run(&inner, 9), 1);
    expect_calls("a2 a3");
}
END_TEST

static void move_and_leave(irqbus_subscriber *self, int value)
{
    move_and_run(self, value);
    assert_ok(irqbus_unregister(self));
    free(self);
}

START_TEST(a_bus_goes_on_when_the_callback_that_it_waits_for_leaves)
{
    retain_on_both();
    join_listener(&outer, TOPIC_A, 'a', move_and_leave);
    ck_assert_uint_gt(inner_wakes, 0);
    ck_assert_uint_eq(irqbus_copier_run(&inner, 9), 1);
    expect_calls("a1");
}
END_TEST

static void move_there_and_back(irqbus_subscriber *self, int value)
{
    (void)value;
    move(self, &inner);
    move(self, &outer);
}

START_TEST(a_callback_that_moves_there_and_back_is_not_given_its_value_again)
{
    retain_on_both();
    join_listener(&outer, TOPIC_A, 'a', move_there_and_back);
    irqbus_copier_run(&inner, 9);
    irqbus_copier_run(&outer, 9);
    expect_calls("a1");
}
END_TEST

static void move_across(irqbus_subscriber *self, int value)
{
    move(self, value == 1 ? &inner : &outer);
}

START_TEST(a_callback_that_always_moves_takes_one_step_for_each_run)
{
    retain_on_both();
    join_listener(&outer, TOPIC_A, 'a', move_across);
    expect_calls("a1");
    irqbus_copier_run(&inner, SIZE_MAX);
    expect_calls("a2");
    irqbus_copier_run(&outer, SIZE_MAX);
    expect_calls("a1");
}
END_TEST

static void leave_topic(irqbus_subscriber *self, int value)
{
    (void)value;
    assert_ok(irqbus_unsubscribe(self, TOPIC_A));
}

static void move_outward_and_bring_other(irqbus_subscriber *self, int value)
{
    if (value == 2) {
        move(self, &outer);
        other = join_listener(&outer, TOPIC_A, 'b', leave_topic);
    } else {
        assert_ok(irqbus_subscribe(other, TOPIC_A));
    }
}

START_TEST(a_topic_that_was_given_up_before_a_run_brings_its_value_again)
{
    retain_on_both();
    join_listener(&inner, TOPIC_A, 'a', move_outward_and_bring_other);
    expect_calls("a2(b1)");
    irqbus_copier_run(&outer, 9);
    expect_calls("a1 b1");
}
END_TEST

static void leave_at_once(irqbus_subscriber *self, int value)
{
    (void)value;
    assert_ok(irqbus_unregister(self));
}

START_TEST(a_callback_that_has_left_outlives_its_bus)
{
    IRQBUS_MESSAGE_DEFINE_STATIC(message);
    irqbus_subscriber *once = new_listener('a', leave_at_once);
    assert_ok(irqbus_subscribe(once, TOPIC_A));
    for (int value = 1; value <= 2; value++) {
        irqbus *brief = aligned_alloc(_Alignof(irqbus), sizeof *brief);
        assert_ok(irqbus_init(brief, NULL, NULL));
        assert_ok(irqbus_register(brief, once));
        assert_ok(irqbus_post(brief, &message, TOPIC_A, &value, sizeof value));
        irqbus_copier_run(brief, 1);
        free(brief);
    }
    expect_calls("a1 a2");
}
END_TEST

TCase *nesting_tests(void)
{
    return CASE("nesting", each_bus_hands_over_its_values_when_its_own_callback_has_returned,
                a_free_bus_hands_over_its_value_inside_the_callback_of_another,
                a_callback_that_a_nested_one_rejoins_is_not_given_its_value_again,
                a_callback_that_moves_gets_the_value_of_its_new_bus_in_the_next_run,
                a_bus_waits_for_a_callback_that_runs_on_another_and_is_woken,
                a_value_is_not_overtaken_while_its_callback_runs_on_another_bus,
                a_bus_goes_on_when_the_callback_that_it_waits_for_leaves,
                a_callback_that_moves_there_and_back_is_not_given_its_value_again,
                a_callback_that_always_moves_takes_one_step_for_each_run,
                a_topic_that_was_given_up_before_a_run_brings_its_value_again,
                a_callback_that_has_left_outlives_its_bus);
}
