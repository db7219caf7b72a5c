// When retained values arrive, and that each arrives once, whatever callbacks and queues do.
#include "listener.h"

static unsigned wakes;
static unsigned told;
static irqbus_subscriber *other;

IRQBUS_DEFINE_STATIC(bus, count_call, &wakes);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 3);
IRQBUS_RETAINED_DEFINE_STATIC(last_a, TOPIC_A, sizeof(int));
IRQBUS_RETAINED_DEFINE_STATIC(last_b, TOPIC_B, sizeof(int));
IRQBUS_RETAINED_DEFINE_STATIC(last_c, TOPIC_C, sizeof(int));
IRQBUS_SUBSCRIBER_DEFINE_STATIC(before, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, sizeof(int), 1, IRQBUS_LOSSLESS);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(also_lossless, sizeof(int), 1, IRQBUS_LOSSLESS);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(after, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(mailbox, sizeof(int), 1, IRQBUS_DROP_OLDEST);
IRQBUS_MESSAGE_DEFINE_STATIC(message, count_call, &told);

static void send(irqbus_topic topic, int value)
{
    publish_int(&source, topic, value);
    irqbus_copier_run(&bus, SIZE_MAX);
}

// TOPIC_A keeps 1, TOPIC_B 2 and TOPIC_C 3. TOPIC_LAST is not retained.
static void retain_three(void)
{
    assert_ok(irqbus_retain(&bus, &last_a));
    assert_ok(irqbus_retain(&bus, &last_b));
    assert_ok(irqbus_retain(&bus, &last_c));
    send(TOPIC_A, 1);
    send(TOPIC_B, 2);
    send(TOPIC_C, 3);
}

START_TEST(several_values_come_in_the_order_of_their_publishing)
{
    retain_three();
    send(TOPIC_B, 4);
    send(TOPIC_A, 5);
    assert_ok(irqbus_register(&bus, &before));
    assert_ok(irqbus_subscribe_all(&before));
    assert_ok(irqbus_subscribe_all(&after));
    assert_ok(irqbus_register(&bus, &after));
    for (int value = 3; value <= 5; value++) {
        expect_int(&before, value, 0);
        expect_int(&after, value, 0);
    }
    send(TOPIC_B, 6);
    assert_ok(irqbus_subscribe_all(join_listener(&bus, TOPIC_LAST, 'a', NULL)));
    expect_calls("a3 a5 a6");
}
END_TEST

START_TEST(a_message_held_by_back_pressure_is_the_last_value_on_either_side)
{
    retain_three();
    assert_ok(irqbus_register(&bus, &before));
    join(&bus, &lossless, TOPIC_A);
    assert_ok(irqbus_register(&bus, &after));
    other = join_listener(&bus, TOPIC_LAST, 'a', NULL);
    send_range(&bus, &source, 4, 5);

    assert_ok(irqbus_subscribe(&before, TOPIC_A));
    assert_ok(irqbus_subscribe(&after, TOPIC_A));
    assert_ok(irqbus_subscribe_all(other));
    expect_int(&before, 4, 0);
    expect_int(&after, 4, 0);
    expect_calls("a2 a3 a4");

    assert_ok(irqbus_unregister(&lossless));
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 2);
    expect_int(&before, 5, 0);
    expect_int(&after, 5, 0);
    expect_calls("a5");
}
END_TEST

START_TEST(a_full_lossless_queue_loses_a_value_unless_the_message_has_yet_to_come)
{
    retain_three();
    join(&bus, &lossless, TOPIC_A);
    join(&bus, &also_lossless, TOPIC_B);
    send(TOPIC_A, 4);
    assert_ok(irqbus_subscribe(&also_lossless, TOPIC_C));
    ck_assert_uint_eq(lost_by(&also_lossless), 1);
    assert_ok(irqbus_subscribe(&also_lossless, TOPIC_A));
    ck_assert_uint_eq(lost_by(&also_lossless), 1);

    expect_int(&lossless, 1, 0);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 0);
    expect_int(&also_lossless, 2, 0);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 1);
    expect_int(&also_lossless, 4, 1);
    expect_int(&lossless, 4, 0);
}
END_TEST

START_TEST(a_full_lossless_queue_that_the_message_has_passed_loses_it)
{
    retain_three();
    join(&bus, &also_lossless, TOPIC_B);
    join(&bus, &lossless, TOPIC_A);
    send(TOPIC_A, 4);
    assert_ok(irqbus_subscribe(&also_lossless, TOPIC_A));
    ck_assert_uint_eq(lost_by(&also_lossless), 1);
    expect_int(&also_lossless, 2, 0);
    expect_int(&lossless, 1, 0);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 1);
    expect_empty(&also_lossless);
}
END_TEST

static void subscribe_the_others(irqbus_subscriber *self, int value)
{
    (void)self;
    if (value == 4) {
        assert_ok(irqbus_subscribe_all(other));
        assert_ok(irqbus_subscribe(&after, TOPIC_A));
        expect_int(&after, 4, 0);
    }
}

START_TEST(in_a_callback_a_queue_is_served_at_once_and_a_callback_right_after)
{
    retain_three();
    join_listener(&bus, TOPIC_A, 'a', subscribe_the_others);
    join_listener(&bus, TOPIC_A, 'b', NULL);
    other = join_listener(&bus, TOPIC_LAST, 'c', NULL);
    assert_ok(irqbus_register(&bus, &after));
    expect_calls("a1 b1");
    send(TOPIC_A, 4);
    expect_calls("a4 c2 c3 c4 b4");
    expect_empty(&after);
}
END_TEST

static void gain_the_next_topic(irqbus_subscriber *self, int value)
{
    assert_ok(irqbus_subscribe(self, (irqbus_topic)value));
}

START_TEST(values_that_a_callback_gains_come_in_turn_before_the_first_call_returns)
{
    retain_three();
    join_listener(&bus, TOPIC_A, 'a', gain_the_next_topic);
    expect_calls("a1 a2 a3");
}
END_TEST

static void gain_two_and_drop_one(irqbus_subscriber *self, int value)
{
    if (value == 1) {
        assert_ok(irqbus_subscribe_all(self));
        assert_ok(irqbus_unsubscribe(self, TOPIC_B));
    }
}

START_TEST(a_value_goes_with_its_topic_if_it_was_not_handed_over)
{
    retain_three();
    other = join_listener(&bus, TOPIC_A, 'a', gain_two_and_drop_one);
    expect_calls("a1 a3");
    assert_ok(irqbus_subscribe(other, TOPIC_B));
    expect_calls("a2");
}
END_TEST

static void rejoin(irqbus_subscriber *self, int value)
{
    (void)value;
    assert_ok(irqbus_unregister(self));
    assert_ok(irqbus_register(&bus, self));
}

static void resubscribe(irqbus_subscriber *self, int value)
{
    (void)value;
    assert_ok(irqbus_unsubscribe_all(self));
    assert_ok(irqbus_subscribe_all(self));
}

static void drop_topics_while_away(irqbus_subscriber *self, int value)
{
    assert_ok(irqbus_unregister(self));
    resubscribe(self, value);
    assert_ok(irqbus_register(&bus, self));
}

START_TEST(a_callback_that_rejoins_is_not_given_the_message_that_it_handles)
{
    assert_ok(irqbus_retain(&bus, &last_a));
    join_listener(&bus, TOPIC_A, 'a', rejoin);
    join_listener(&bus, TOPIC_A, 'b', resubscribe);
    join_listener(&bus, TOPIC_A, 'c', drop_topics_while_away);
    send(TOPIC_A, 1);
    expect_calls("a1 b1 c1");
    send(TOPIC_A, 2);
    expect_calls("b2 a2 c2");
}
END_TEST

START_TEST(a_callback_that_always_rejoins_gets_each_of_several_values_once)
{
    reaction *const ways[] = {rejoin, resubscribe, drop_topics_while_away};
    retain_three();
    other = new_listener('a', NULL);
    for (size_t i = 0; i < 3; i++) {
        renew_listener(other, 'a', ways[i]);
        assert_ok(irqbus_subscribe_all(other));
        assert_ok(irqbus_register(&bus, other));
        expect_calls("a1 a2 a3");
        send(TOPIC_C, 3);
        expect_calls("a3");
        assert_ok(irqbus_unregister(other));
    }
}
END_TEST

static void swap_topics(irqbus_subscriber *self, int value)
{
    assert_ok(irqbus_unsubscribe_all(self));
    assert_ok(irqbus_subscribe(self, value == 1 ? TOPIC_B : TOPIC_A));
}

START_TEST(a_callback_that_swaps_two_topics_comes_to_rest)
{
    retain_three();
    join_listener(&bus, TOPIC_A, 'a', swap_topics);
    expect_calls("a1 a2");
}
END_TEST

static irqbus_subscriber *pair[2];

static void rejoin_the_partner(irqbus_subscriber *self, int value)
{
    irqbus_subscriber *partner = pair[self == pair[0]];
    (void)irqbus_unregister(partner);
    assert_ok(irqbus_register(&bus, partner));
    resubscribe(partner, value);
}

START_TEST(two_callbacks_that_rejoin_each_other_come_to_rest)
{
    assert_ok(irqbus_retain(&bus, &last_a));
    send(TOPIC_A, 1);
    pair[0] = new_listener('a', rejoin_the_partner);
    pair[1] = new_listener('b', rejoin_the_partner);
    join(&bus, pair[0], TOPIC_A);
    expect_calls("a1 b1");
    send(TOPIC_A, 2);
    expect_calls("b2 a2");
}
END_TEST

static void leave_topic(irqbus_subscriber *self, int value)
{
    (void)value;
    assert_ok(irqbus_unsubscribe(self, TOPIC_A));
}

static void bring_other_back(irqbus_subscriber *self, int value)
{
    (void)self;
    (void)value;
    assert_ok(irqbus_subscribe(other, TOPIC_A));
}

START_TEST(a_topic_that_is_regained_later_brings_its_value_again)
{
    retain_three();
    other = join_listener(&bus, TOPIC_A, 'a', leave_topic);
    assert_ok(irqbus_subscribe(other, TOPIC_A));
    expect_calls("a1 a1");
    join_listener(&bus, TOPIC_B, 'b', bring_other_back);
    expect_calls("b2 a1");
}
END_TEST

static void rejoin_a_queue(irqbus_subscriber *self, int value)
{
    (void)self;
    rejoin(&before, value);
}

START_TEST(a_queue_that_rejoins_gets_the_value_again)
{
    retain_three();
    join(&bus, &before, TOPIC_A);
    join_listener(&bus, TOPIC_B, 'a', rejoin_a_queue);
    expect_int(&before, 1, 0);
    expect_int(&before, 1, 0);
    expect_empty(&before);
}
END_TEST

START_TEST(a_reference_that_a_value_pushes_out_is_given_back_by_the_copier)
{
    retain_three();
    join(&bus, &mailbox, TOPIC_LAST);
    assert_ok(irqbus_post_reference(&bus, &message, TOPIC_LAST, NULL, 0));
    irqbus_copier_run(&bus, 9);
    wakes = 0;
    assert_ok(irqbus_subscribe(&mailbox, TOPIC_A));
    ck_assert(told == 0 && !irqbus_message_is_free(&message) && wakes > 0);
    expect_int(&mailbox, 1, 1);
    assert_ok(irqbus_unregister(&mailbox));
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 0);
    ck_assert(told == 1 && irqbus_message_is_free(&message));
}
END_TEST

static uintptr_t lowest = UINTPTR_MAX;
static uintptr_t highest;
static unsigned chain_left = 1000;

static void start_successor(void *context, const void *payload, const irqbus_info *info)
{
    static struct {
        irqbus_subscriber subscriber;
        _Alignas(IRQBUS_ALIGN) unsigned char storage[IRQBUS_CALLBACK_STORAGE];
    } chain[1000];
    ck_assert(!context && payload && info);
    const uintptr_t frame = (uintptr_t)__builtin_frame_address(0);
    lowest = frame < lowest ? frame : lowest;
    highest = frame > highest ? frame : highest;
    if (chain_left > 0) {
        irqbus_subscriber *successor = &chain[--chain_left].subscriber;
        assert_ok(irqbus_callback_init(successor, start_successor, NULL, chain[chain_left].storage,
                                       IRQBUS_CALLBACK_STORAGE));
        join(&bus, successor, TOPIC_A);
    }
}

START_TEST(a_thousand_callbacks_that_each_start_the_next_need_the_stack_of_one)
{
    IRQBUS_CALLBACK_DEFINE_STATIC(first, start_successor, NULL);
    retain_three();
    join(&bus, &first, TOPIC_A);
    ck_assert_uint_eq(chain_left, 0);
    ck_assert_uint_lt(highest - lowest, 1000);
}
END_TEST

TCase *replay_tests(void)
{
    return CASE("replay", several_values_come_in_the_order_of_their_publishing,
                a_message_held_by_back_pressure_is_the_last_value_on_either_side,
                a_full_lossless_queue_loses_a_value_unless_the_message_has_yet_to_come,
                a_full_lossless_queue_that_the_message_has_passed_loses_it,
                in_a_callback_a_queue_is_served_at_once_and_a_callback_right_after,
                values_that_a_callback_gains_come_in_turn_before_the_first_call_returns,
                a_value_goes_with_its_topic_if_it_was_not_handed_over,
                a_callback_that_rejoins_is_not_given_the_message_that_it_handles,
                a_callback_that_always_rejoins_gets_each_of_several_values_once,
                a_callback_that_swaps_two_topics_comes_to_rest,
                two_callbacks_that_rejoin_each_other_come_to_rest,
                a_topic_that_is_regained_later_brings_its_value_again,
                a_queue_that_rejoins_gets_the_value_again,
                a_reference_that_a_value_pushes_out_is_given_back_by_the_copier,
                a_thousand_callbacks_that_each_start_the_next_need_the_stack_of_one);
}
