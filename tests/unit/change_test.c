// When a change of subscriptions gets in, and when it is turned away.
#include "interrupt.h"
#include "listener.h"

#include <signal.h>

static irqbus_hook expect_busy;
static unsigned rounds;

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_DEFINE_STATIC(inner_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 2);
IRQBUS_PUBLISHER_DEFINE_STATIC(inner_source, inner_bus, sizeof(int), 1);
IRQBUS_RETAINED_DEFINE_STATIC(last_b, TOPIC_B, sizeof(int));
IRQBUS_RETAINED_DEFINE_STATIC(unused, TOPIC_LAST, sizeof(int));
IRQBUS_SUBSCRIBER_DEFINE_STATIC(member, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(outsider, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(borrower, 0, 1, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(hooked, sizeof(int), 4, IRQBUS_DROP_NEWEST, expect_busy, NULL);
IRQBUS_MESSAGE_DEFINE_STATIC(message, expect_busy, NULL);

static void try_every_change(irqbus_status expected)
{
    assert_status(irqbus_register(&bus, &outsider), expected);
    assert_status(irqbus_retain(&bus, &unused), expected);
    assert_status(irqbus_subscribe_all(&member), expected);
    assert_status(irqbus_subscribe(&member, TOPIC_B), expected);
    assert_status(irqbus_unsubscribe(&member, TOPIC_A), expected);
    assert_status(irqbus_unsubscribe_all(&member), expected);
    assert_status(irqbus_unregister(&member), expected);
    rounds++;
}

static void expect_busy(void *context)
{
    (void)context;
    try_every_change(IRQBUS_BUSY);
}

static void expect_ok(irqbus_subscriber *self, int value)
{
    (void)self;
    (void)value;
    try_every_change(IRQBUS_OK);
}

// Also shows that the refused changes have left nothing behind.
static void expect_refused_rounds(unsigned count)
{
    ck_assert_uint_eq(rounds, count);
    assert_ok(irqbus_discard(&member));
    publish_int(&source, TOPIC_LAST, 8);
    send_range(&bus, &source, 9, 9);
    expect_int(&member, 9, 0);
    expect_empty(&member);
    try_every_change(IRQBUS_OK);
}

START_TEST(a_callback_may_make_every_change)
{
    join(&bus, &member, TOPIC_A);
    join_listener(&bus, TOPIC_A, 'a', expect_ok);
    send_range(&bus, &source, 1, 1);
    ck_assert_uint_eq(rounds, 1);
}
END_TEST

static void retain_a_value(void)
{
    assert_ok(irqbus_retain(&bus, &last_b));
    publish_int(&source, TOPIC_B, 1);
    irqbus_copier_run(&bus, 1);
}

START_TEST(a_callback_may_make_every_change_on_a_retained_value)
{
    retain_a_value();
    join(&bus, &member, TOPIC_A);
    join_listener(&bus, TOPIC_B, 'a', expect_ok);
    ck_assert_uint_eq(rounds, 1);
}
END_TEST

static void run_inner_bus(irqbus_subscriber *self, int value)
{
    (void)self;
    send_range(&inner_bus, &inner_source, value, value);
}

START_TEST(a_nested_callback_of_another_bus_may_make_every_change)
{
    join(&bus, &member, TOPIC_A);
    join_listener(&bus, TOPIC_A, 'a', run_inner_bus);
    join_listener(&inner_bus, TOPIC_A, 'b', expect_ok);
    send_range(&bus, &source, 1, 1);
    expect_calls("a1(b1)");
}
END_TEST

START_TEST(the_hooks_that_the_copier_calls_are_turned_away)
{
    static const int value = 1;
    join(&bus, &member, TOPIC_A);
    join_listener(&bus, TOPIC_B, 'a', NULL);
    join(&bus, &hooked, TOPIC_B);
    assert_ok(irqbus_post(&bus, &message, TOPIC_B, &value, sizeof value));
    irqbus_copier_run(&bus, 1);
    expect_refused_rounds(2);
}
END_TEST

static void call_hooks_from_changes(irqbus_subscriber *self, int value)
{
    (void)self;
    (void)value;
    join(&bus, &hooked, TOPIC_B);
    assert_ok(irqbus_unregister(&borrower));
}

static void lend_to_borrower(void)
{
    retain_a_value();
    join(&bus, &member, TOPIC_A);
    join(&bus, &borrower, TOPIC_LAST);
    assert_ok(irqbus_post_reference(&bus, &message, TOPIC_LAST, NULL, 0));
    irqbus_copier_run(&bus, 1);
}

START_TEST(the_hooks_that_a_change_calls_are_turned_away)
{
    lend_to_borrower();
    call_hooks_from_changes(NULL, 0);
    expect_refused_rounds(2);
}
END_TEST

START_TEST(the_hooks_that_a_change_in_a_callback_calls_are_turned_away)
{
    lend_to_borrower();
    join_listener(&bus, TOPIC_B, 'a', call_hooks_from_changes);
    expect_refused_rounds(2);
}
END_TEST

static void interrupt_the_copy(void)
{
    expect_busy(NULL);
}

START_TEST(a_handler_that_interrupts_the_copier_is_turned_away)
{
    static irqbus_message quiet;
    join(&bus, &member, TOPIC_A);
    const int *value = interrupt_on_access(1, interrupt_the_copy);
    assert_ok(irqbus_post(&bus, &quiet, TOPIC_A, value, sizeof *value));
    irqbus_copier_run(&bus, 1);
    expect_int(&member, 1, 0);
    expect_refused_rounds(1);
}
END_TEST

static irqbus_subscriber *interrupted;

static void subscribe_in_handler(int number)
{
    (void)number;
    assert_ok(irqbus_subscribe(interrupted, TOPIC_B));
}

static void raise_signal(irqbus_subscriber *self, int value)
{
    interrupted = self;
    if (value == 2) {
        raise(SIGUSR1);
    }
}

START_TEST(a_signal_in_a_callback_does_not_enter_it_again)
{
    retain_a_value();
    signal(SIGUSR1, subscribe_in_handler);
    join_listener(&bus, TOPIC_A, 'a', raise_signal);
    send_range(&bus, &source, 2, 2);
    expect_calls("a2 a1");
}
END_TEST

TCase *change_tests(void)
{
    return CASE("change", a_callback_may_make_every_change,
                a_callback_may_make_every_change_on_a_retained_value,
                a_nested_callback_of_another_bus_may_make_every_change,
                the_hooks_that_the_copier_calls_are_turned_away,
                the_hooks_that_a_change_calls_are_turned_away,
                the_hooks_that_a_change_in_a_callback_calls_are_turned_away,
                a_handler_that_interrupts_the_copier_is_turned_away,
                a_signal_in_a_callback_does_not_enter_it_again);
}
