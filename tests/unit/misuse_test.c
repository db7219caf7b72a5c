// Objects that were never set up, a bus that is set up anew, and a second reader.
#include "interrupt.h"
#include "listener.h"

typedef int number;
IRQBUS_TOPIC_TYPE(TOPIC_A, number);

static irqbus blank_bus;
static irqbus_publisher blank_publisher;
static irqbus_shared_publisher blank_shared;
static irqbus_subscriber blank_subscriber;
static irqbus_retained blank_retained;
static irqbus_message blank_message;

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_DEFINE_STATIC(other_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 2);
IRQBUS_PUBLISHER_DEFINE_STATIC(other_source, other_bus, sizeof(int), 2);
IRQBUS_RETAINED_DEFINE_STATIC(last, TOPIC_A, sizeof(int));
IRQBUS_SUBSCRIBER_DEFINE_STATIC(newest, sizeof(int), 2, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(oldest, sizeof(int), 2, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, sizeof(int), 2, IRQBUS_LOSSLESS);

static irqbus_subscriber *const queues[] = {&newest, &oldest, &lossless};

#define assert_invalid(call) assert_status(call, IRQBUS_INVALID)

START_TEST(a_bus_that_was_never_set_up_refuses_every_call)
{
    size_t count;
    const void *payload;
    irqbus_fault fault;
    assert_invalid(irqbus_register(&blank_bus, &newest));
    assert_invalid(irqbus_retain(&blank_bus, &last));
    assert_invalid(irqbus_post(&blank_bus, &blank_message, TOPIC_A, NULL, 0));
    assert_invalid(irqbus_post_reference(&blank_bus, &blank_message, TOPIC_A, NULL, 0));
    assert_invalid(irqbus_input_status(&blank_bus));
    assert_invalid(irqbus_input_count(&blank_bus, &count));
    assert_invalid(irqbus_input_peek(&blank_bus, 0, &payload, NULL));
    assert_invalid(irqbus_input_check(&blank_bus, &fault));
    ck_assert_uint_eq(irqbus_copier_run(&blank_bus, 0), 0);
    ck_assert_uint_eq(irqbus_copier_run(&blank_bus, SIZE_MAX), 0);
#if IRQBUS_STATS
    ck_assert_uint_eq(irqbus_unwanted(&blank_bus), 0);
#endif
}
END_TEST

START_TEST(a_publish_before_the_bus_is_set_up_is_refused_and_counted)
{
    IRQBUS_PUBLISHER_DEFINE_STATIC(early, blank_bus, sizeof(int), 2);
    IRQBUS_SHARED_PUBLISHER_DEFINE_STATIC(early_shared, blank_bus, sizeof(int), 2, 2);
    const int value = 1;
    void *room = NULL;
    for (int i = 0; i < 3; i++) {
        assert_invalid(irqbus_publish(&early, TOPIC_A, &value, sizeof value));
        assert_invalid(irqbus_shared_publish(&early_shared, TOPIC_A, &value, sizeof value));
    }
    if (irqbus_loan(&early, &room) == IRQBUS_OK) {
        assert_invalid(irqbus_commit(&early, TOPIC_A, 0));
        assert_ok(irqbus_cancel(&early));
    }
    ck_assert_uint_eq(irqbus_publisher_get_stats(&early).refused, 4);
    ck_assert_uint_eq(irqbus_shared_publisher_get_stats(&early_shared).refused, 3);

    assert_ok(irqbus_init(&blank_bus, NULL, NULL));
    join_listener(&blank_bus, TOPIC_A, 'a', NULL);
    assert_ok(irqbus_shared_publish(&early_shared, TOPIC_A, &value, sizeof value));
    send_range(&blank_bus, &early, 2, 4);
    expect_calls("a1 a2 a3 a4");
}
END_TEST

START_TEST(a_publisher_that_was_never_set_up_refuses_every_call)
{
    const number value = 1;
    void *room = &room;
    assert_invalid(irqbus_publish(&blank_publisher, TOPIC_A, NULL, 0));
    assert_invalid(IRQBUS_PUBLISH(&blank_publisher, TOPIC_A, &value));
    assert_invalid(irqbus_loan(&blank_publisher, &room));
    ck_assert_ptr_null(room);
    assert_invalid(irqbus_commit(&blank_publisher, TOPIC_A, 0));
    assert_invalid(irqbus_cancel(&blank_publisher));
    assert_invalid(irqbus_shared_publish(&blank_shared, TOPIC_A, NULL, 0));
    assert_invalid(IRQBUS_SHARED_PUBLISH(&blank_shared, TOPIC_A, &value));
    ck_assert_uint_le(irqbus_publisher_get_stats(&blank_publisher).refused, 4);
    ck_assert_uint_le(irqbus_shared_publisher_get_stats(&blank_shared).refused, 2);
}
END_TEST

START_TEST(a_subscriber_that_was_never_set_up_refuses_every_call)
{
    number value;
    assert_invalid(irqbus_register(&bus, &blank_subscriber));
    assert_invalid(irqbus_unregister(&blank_subscriber));
    assert_invalid(irqbus_subscribe(&blank_subscriber, TOPIC_A));
    assert_invalid(irqbus_unsubscribe(&blank_subscriber, TOPIC_A));
    assert_invalid(irqbus_subscribe_all(&blank_subscriber));
    assert_invalid(irqbus_unsubscribe_all(&blank_subscriber));
    assert_invalid(irqbus_retain(&bus, &blank_retained));
    ck_assert_uint_eq(lost_by(&blank_subscriber), 0);
    ck_assert_uint_eq(irqbus_count(&blank_subscriber), 0);
    ck_assert_ptr_null(irqbus_peek(&blank_subscriber, 0, NULL));
    ck_assert_ptr_null(irqbus_peek(&blank_subscriber, 1, NULL));
    assert_invalid(irqbus_consume(&blank_subscriber));
    assert_invalid(irqbus_discard(&blank_subscriber));
    assert_invalid(irqbus_receive(&blank_subscriber, &value, sizeof value, NULL));
    assert_invalid(irqbus_receive(&blank_subscriber, NULL, 0, NULL));
    assert_invalid(IRQBUS_RECEIVE(&blank_subscriber, TOPIC_A, &value, NULL));
}
END_TEST

START_TEST(a_zeroed_message_is_a_free_one)
{
    static const int value = 1;
    ck_assert(irqbus_message_is_free(&blank_message));
    join(&bus, &newest, TOPIC_A);
    assert_ok(irqbus_post_reference(&bus, &blank_message, TOPIC_A, &value, sizeof value));
    irqbus_copier_run(&bus, 1);
    expect_int(&newest, 1, 0);
    ck_assert(irqbus_message_is_free(&blank_message));
}
END_TEST

static void join_all(irqbus *onto)
{
    for (size_t i = 0; i < 3; i++) {
        join(onto, queues[i], TOPIC_A);
    }
}

START_TEST(a_bus_that_is_set_up_anew_has_no_subscribers)
{
    join_all(&bus);
    irqbus_subscriber *callback = join_listener(&bus, TOPIC_A, 'a', NULL);
    send_range(&bus, &source, 1, 1);
    assert_ok(irqbus_init(&bus, NULL, NULL));
    join_listener(&bus, TOPIC_A, 'b', NULL);
    send_range(&bus, &source, 2, 2);
    expect_calls("a1 b2");
    assert_invalid(irqbus_unregister(callback));
    for (size_t i = 0; i < 3; i++) {
        expect_int(queues[i], 1, 0);
        expect_empty(queues[i]);
        assert_ok(irqbus_discard(queues[i]));
        assert_invalid(irqbus_unregister(queues[i]));
    }
}
END_TEST

START_TEST(former_subscribers_register_there_or_elsewhere)
{
    join_all(&bus);
    assert_ok(irqbus_init(&bus, NULL, NULL));
    join_all(&bus);
    send_range(&bus, &source, 1, 1);
    assert_ok(irqbus_init(&bus, NULL, NULL));
    join_all(&other_bus);
    send_range(&other_bus, &other_source, 2, 2);
    send_range(&bus, &source, 3, 3);
    for (size_t i = 0; i < 3; i++) {
        expect_int(queues[i], 1, 0);
        expect_int(queues[i], 2, 0);
        expect_empty(queues[i]);
        assert_ok(irqbus_unregister(queues[i]));
    }
}
END_TEST

START_TEST(a_former_subscriber_changes_its_topics_but_gets_no_value)
{
    join(&bus, &newest, TOPIC_B);
    assert_ok(irqbus_init(&bus, NULL, NULL));
    assert_ok(irqbus_retain(&bus, &last));
    send_range(&bus, &source, 1, 1);
    assert_ok(irqbus_subscribe_all(&newest));
    assert_ok(irqbus_unsubscribe(&newest, TOPIC_B));
    assert_ok(irqbus_unsubscribe_all(&newest));
    assert_ok(irqbus_subscribe(&newest, TOPIC_A));
    expect_empty(&newest);
    assert_ok(irqbus_register(&bus, &newest));
    expect_int(&newest, 1, 0);
}
END_TEST

START_TEST(a_former_retained_topic_starts_without_a_value)
{
    assert_ok(irqbus_retain(&bus, &last));
    send_range(&bus, &source, 1, 1);
    assert_ok(irqbus_init(&bus, NULL, NULL));
    join_listener(&bus, TOPIC_A, 'a', NULL);
    assert_ok(irqbus_retain(&bus, &last));
    join_listener(&bus, TOPIC_A, 'b', NULL);
    expect_calls("");
    send_range(&bus, &source, 2, 2);
    join_listener(&bus, TOPIC_A, 'c', NULL);
    expect_calls("a2 b2 c2");
    assert_ok(irqbus_init(&bus, NULL, NULL));
    assert_ok(irqbus_retain(&other_bus, &last));
}
END_TEST

START_TEST(what_was_waiting_when_the_bus_was_set_up_anew_stays_taken)
{
    join(&bus, &lossless, TOPIC_A);
    send_range(&bus, &source, 1, 4);
    assert_ok(irqbus_post(&bus, &blank_message, TOPIC_A, NULL, 0));
    assert_ok(irqbus_init(&bus, NULL, NULL));
    expect_int(&lossless, 1, 0);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 0);
    assert_status(irqbus_input_status(&bus), IRQBUS_EMPTY);
    assert_status(irqbus_publish(&source, TOPIC_A, NULL, 0), IRQBUS_FULL);
    assert_status(irqbus_post(&bus, &blank_message, TOPIC_A, NULL, 0), IRQBUS_BUSY);
}
END_TEST

#if IRQBUS_STATS
static irqbus_subscriber *reader;

static void read_as_well(void)
{
    int value;
    assert_status(irqbus_receive(reader, &value, sizeof value, NULL), IRQBUS_BUSY);
    assert_status(irqbus_receive(reader, NULL, 0, NULL), IRQBUS_BUSY);
    assert_status(IRQBUS_RECEIVE(reader, TOPIC_A, &value, NULL), IRQBUS_BUSY);
    assert_status(irqbus_consume(reader), IRQBUS_BUSY);
    assert_status(irqbus_discard(reader), IRQBUS_BUSY);
    ck_assert_ptr_null(irqbus_peek(reader, 0, NULL));
}

static void receive_under(void (*handler)(void), int expected)
{
    int *buffer = interrupt_on_access(0, handler);
    assert_ok(irqbus_receive(reader, buffer, sizeof *buffer, NULL));
    ck_assert(was_interrupted());
    ck_assert_int_eq(*buffer, expected);
}

START_TEST(a_second_reader_that_interrupts_the_first_is_turned_away)
{
    join_all(&bus);
    send_range(&bus, &source, 1, 2);
    for (size_t i = 0; i < 3; i++) {
        reader = queues[i];
        receive_under(read_as_well, 1);
        expect_int(reader, 2, 0);
    }
}
END_TEST

static void fail_to_leave(void)
{
    assert_status(irqbus_unregister(reader), IRQBUS_BUSY);
}

static void leave(void)
{
    assert_ok(irqbus_unregister(reader));
}

START_TEST(an_unregister_in_mid_read_is_turned_away_only_if_it_would_drop_references)
{
    static const int value = 2;
    for (size_t i = 0; i < 3; i++) {
        reader = queues[i];
        join(&bus, reader, TOPIC_A);
        assert_ok(irqbus_post_reference(&bus, &blank_message, TOPIC_A, &value, sizeof value));
        send_range(&bus, &source, 3, 3);
        receive_under(fail_to_leave, 2);
        receive_under(leave, 3);
    }
}
END_TEST
#endif

START_TEST(a_hook_that_is_given_as_null_is_not_called)
{
    IRQBUS_DEFINE_STATIC(quiet, NULL, NULL);
    IRQBUS_PUBLISHER_DEFINE_STATIC(to_quiet, quiet, sizeof(int), 2);
    publish_int(&to_quiet, TOPIC_A, 1);
    publish_int(&to_quiet, TOPIC_A, 2);
    join(&quiet, &newest, TOPIC_A);
    ck_assert_uint_eq(irqbus_copier_run(&quiet, 1), 1);
    expect_int(&newest, 1, 0);
}
END_TEST

START_TEST(a_subscriber_that_was_being_passed_over_joins_its_bus_anew)
{
    unsigned wakes = 0;
    join(&bus, &newest, TOPIC_A);
    join(&bus, &lossless, TOPIC_A);
    send_range(&bus, &source, 1, 3);
    assert_ok(irqbus_unregister(&newest));
    assert_ok(irqbus_register(&bus, &newest));
    assert_ok(irqbus_init(&bus, count_call, &wakes));
    assert_ok(irqbus_register(&bus, &newest));
}
END_TEST

TCase *misuse_tests(void)
{
    TCase *tests =
        CASE("misuse", a_bus_that_was_never_set_up_refuses_every_call,
             a_publish_before_the_bus_is_set_up_is_refused_and_counted,
             a_publisher_that_was_never_set_up_refuses_every_call,
             a_subscriber_that_was_never_set_up_refuses_every_call, a_zeroed_message_is_a_free_one,
             a_bus_that_is_set_up_anew_has_no_subscribers,
             former_subscribers_register_there_or_elsewhere,
             a_former_subscriber_changes_its_topics_but_gets_no_value,
             a_former_retained_topic_starts_without_a_value,
             what_was_waiting_when_the_bus_was_set_up_anew_stays_taken,
             a_hook_that_is_given_as_null_is_not_called,
             a_subscriber_that_was_being_passed_over_joins_its_bus_anew);
#if IRQBUS_STATS
    tcase_add_test(tests, a_second_reader_that_interrupts_the_first_is_turned_away);
    tcase_add_test(tests,
                   an_unregister_in_mid_read_is_turned_away_only_if_it_would_drop_references);
#endif
    return tests;
}
