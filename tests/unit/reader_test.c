#include "support.h"

#include <string.h>

typedef struct reading {
    int value;
} reading;
IRQBUS_TOPIC_TYPE(TOPIC_A, reading);
IRQBUS_TOPIC_TYPE(TOPIC_B, double);

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, IRQBUS_MAX_PAYLOAD, 2);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(reader, sizeof(double), 5, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(signals_only, 0, 1, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(widest, IRQBUS_MAX_PAYLOAD, 3, IRQBUS_DROP_NEWEST);

START_TEST(count_and_peek_are_right_at_every_turn_of_the_ring)
{
    join(&bus, &reader, TOPIC_A);
    for (int turn = 0; turn < 30; turn++) {
        int count = turn % 6;
        send_range(&bus, &source, 0, count - 1);
        for (int oldest = 0; oldest < count; oldest++) {
            ck_assert_uint_eq(irqbus_count(&reader), (size_t)(count - oldest));
            for (int n = 0; n < count - oldest; n++) {
                ck_assert_int_eq(*(const int *)irqbus_peek(&reader, (size_t)n, NULL), oldest + n);
            }
            ck_assert_ptr_null(irqbus_peek(&reader, (size_t)(count - oldest), NULL));
            ck_assert_ptr_null(irqbus_peek(&reader, SIZE_MAX, NULL));
            assert_ok(irqbus_consume(&reader));
        }
        expect_empty(&reader);
    }
}
END_TEST

START_TEST(a_small_buffer_leaves_the_message_and_its_loss_count)
{
    char tiny = 'x';
    irqbus_info info;
    join(&bus, &reader, TOPIC_A);
    assert_ok(irqbus_publish(&source, TOPIC_A, "more than eight", 15));
    send_range(&bus, &source, 7, 7);
    assert_status(irqbus_receive(&reader, &tiny, 1, &info), IRQBUS_TOO_BIG);
    assert_status(irqbus_receive(&reader, NULL, 0, NULL), IRQBUS_TOO_BIG);
    ck_assert(tiny == 'x' && info.size == sizeof(int) && info.lost == 1);
    expect_int(&reader, 7, 1);
}
END_TEST

START_TEST(an_empty_payload_is_still_a_message)
{
    irqbus_info info;
    join(&bus, &signals_only, TOPIC_B);
    assert_ok(irqbus_publish(&source, TOPIC_B, NULL, 0));
    irqbus_copier_run(&bus, 1);
    ck_assert_ptr_nonnull(irqbus_peek(&signals_only, 0, &info));
    ck_assert(info.size == 0 && info.topic == TOPIC_B);
    assert_ok(irqbus_receive(&signals_only, NULL, 0, NULL));
    expect_empty(&signals_only);
}
END_TEST

START_TEST(the_largest_payload_and_capacity_work)
{
    static unsigned char sent[IRQBUS_MAX_PAYLOAD];
    static unsigned char got[IRQBUS_MAX_PAYLOAD + 1];
    memset(sent, 0x5A, sizeof sent);
    assert_ok(irqbus_publish(&source, TOPIC_LAST, sent, sizeof sent));
    ck_assert_uint_eq(irqbus_copier_run(&bus, 2), 1); // to nobody
    join(&bus, &widest, TOPIC_LAST);
    assert_ok(irqbus_publish(&source, TOPIC_LAST, sent, sizeof sent));
    assert_ok(irqbus_publish(&source, TOPIC_LAST, sent, 2000));
    irqbus_copier_run(&bus, 2);
    ck_assert_uint_eq(irqbus_count(&widest), 2);
    assert_ok(irqbus_receive(&widest, got, sizeof got, NULL));
    ck_assert_mem_eq(got, sent, sizeof sent);
    assert_ok(irqbus_receive(&widest, got, SIZE_MAX, NULL));
    assert_status(irqbus_receive(&widest, got, SIZE_MAX, NULL), IRQBUS_EMPTY);
}
END_TEST

START_TEST(null_pointers_and_unregistered_subscribers_are_harmless)
{
    int value;
    expect_empty(&reader);
    ck_assert_uint_eq(irqbus_count(NULL), 0);
    ck_assert_uint_eq(lost_by(NULL), 0);
    ck_assert_ptr_null(irqbus_peek(NULL, 0, NULL));
    assert_status(irqbus_consume(NULL), IRQBUS_INVALID);
    assert_status(irqbus_receive(NULL, &value, sizeof value, NULL), IRQBUS_INVALID);
    assert_status(irqbus_receive(&reader, NULL, sizeof value, NULL), IRQBUS_INVALID);
}
END_TEST

START_TEST(typed_topics_tell_messages_apart)
{
    const reading sent = {42};
    reading got = {0};
    double real = 0.5;
    irqbus_info info;
    assert_status(IRQBUS_RECEIVE(&reader, TOPIC_A, &got, NULL), IRQBUS_EMPTY);
    assert_status(IRQBUS_RECEIVE(NULL, TOPIC_A, &got, NULL), IRQBUS_INVALID);
    join(&bus, &reader, TOPIC_A);
    assert_ok(IRQBUS_PUBLISH(&source, TOPIC_A, &sent));
    assert_ok(irqbus_publish(&source, TOPIC_A, "x", 1));
    irqbus_copier_run(&bus, 2);

    const void *payload = irqbus_peek(&reader, 0, &info);
    ck_assert_int_eq(IRQBUS_PAYLOAD(TOPIC_A, payload, &info)->value, 42);
    ck_assert_ptr_null(IRQBUS_PAYLOAD(TOPIC_B, payload, &info));
    ck_assert_ptr_null(IRQBUS_PAYLOAD(TOPIC_A, NULL, &info));
    ck_assert_ptr_null(IRQBUS_PAYLOAD(TOPIC_A, payload, NULL));
    assert_status(IRQBUS_RECEIVE(&reader, TOPIC_B, &real, &info), IRQBUS_INVALID);
    assert_ok(IRQBUS_RECEIVE(&reader, TOPIC_A, &got, NULL));
    ck_assert_int_eq(got.value, 42);
    assert_status(IRQBUS_RECEIVE(&reader, TOPIC_A, &got, &info), IRQBUS_INVALID);
    ck_assert_uint_eq(info.size, 1);
}
END_TEST

TCase *reader_tests(void)
{
    return CASE("reader", count_and_peek_are_right_at_every_turn_of_the_ring,
                a_small_buffer_leaves_the_message_and_its_loss_count,
                an_empty_payload_is_still_a_message, the_largest_payload_and_capacity_work,
                null_pointers_and_unregistered_subscribers_are_harmless,
                typed_topics_tell_messages_apart);
}
