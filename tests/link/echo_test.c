// Nothing goes back through the link that it came in by, and all else still goes out.
#include "wire.h"

static void retain(end *at)
{
    const size_t size = IRQBUS_RETAINED_STORAGE(sizeof(int));
    irqbus_retained *retained = allocate(sizeof *retained);
    assert_ok(irqbus_retained_init(retained, TOPIC_A, sizeof(int), allocate(size), size));
    assert_ok(irqbus_retain(&at->bus, retained));
}

static void expect_sent(end *from, int value)
{
    end *far = make_receiver();
    carry(from, far);
    expect_int(&far->reader, value, 0);
    expect_empty(&far->reader);
}

static wire message_of(int value)
{
    return make_frame(0x10, 0, TOPIC_A, 0, &value, sizeof value);
}

START_TEST(both_ends_export_and_import_one_topic)
{
    end *near = make_sender();
    end *far = make_receiver();
    assert_ok(irqbus_link_import(&near->link, TOPIC_A));
    assert_ok(irqbus_link_export(&far->link, TOPIC_A));
    retain(near);
    for (int value = 0; value < 3 * DEPTH; value++) {
        send_int(near, value);
        const wire sent = drain(near);
        // An equal message of the far end's own is ahead of it in the input queue.
        publish_int(&far->publisher, TOPIC_A, value);
        feed(far, &sent);
        carry(far, near);
        expect_int(&near->reader, value, 0);
        ck_assert(drain(near).size == 0 && drain(far).size == 0);
    }
    ck_assert(stats_of(near).sent == 3 * DEPTH && stats_of(far).sent == 3 * DEPTH);
}
END_TEST

START_TEST(a_retained_value_from_the_far_end_stays_here)
{
    end *near = make_receiver();
    retain(near);
    const wire frame = message_of(1);
    feed(near, &frame);
    assert_ok(irqbus_link_export(&near->link, TOPIC_A));
    ck_assert_uint_eq(drain(near).size, 0);
    send_int(near, 2);
    expect_sent(near, 2);
}
END_TEST

START_TEST(a_retained_value_of_this_end_goes_out_once_in_any_order_of_calls)
{
    for (int order = 0; order < 3; order++) {
        end *near = make_end(LARGEST, DEPTH);
        retain(near);
        if (order == 2) {
            const wire frame = message_of(9);
            assert_ok(irqbus_link_import(&near->link, TOPIC_A));
            feed(near, &frame);
        }
        send_int(near, order);
        assert_ok((order ? irqbus_link_import : irqbus_link_export)(&near->link, TOPIC_A));
        assert_ok(irqbus_link_export(&near->link, TOPIC_A));
        assert_ok(irqbus_link_import(&near->link, TOPIC_A));
        expect_sent(near, order);
    }
}
END_TEST

static void export_on_two(void *context, const void *payload, const irqbus_info *info)
{
    if (*(const int *)payload == 2) {
        assert_ok(irqbus_link_export(context, info->topic));
    }
}

// The retained copy is made, but the link has not seen the message yet.
START_TEST(an_export_from_a_callback_ahead_of_the_link_does_not_echo)
{
    end *near = make_end(LARGEST, DEPTH);
    irqbus_subscriber *callback = allocate(sizeof *callback);
    assert_ok(irqbus_callback_init(callback, export_on_two, &near->link,
                                   allocate(IRQBUS_CALLBACK_STORAGE), IRQBUS_CALLBACK_STORAGE));
    join(&near->bus, callback, TOPIC_A);
    retain(near);
    send_int(near, 1);
    assert_ok(irqbus_link_import(&near->link, TOPIC_A));
    const wire frame = message_of(2);
    feed(near, &frame);
    ck_assert_uint_eq(drain(near).size, 0);
    send_int(near, 3);
    expect_sent(near, 3);
}
END_TEST

// The retained copy is of this end, but the last message that the link has seen is the far end's.
START_TEST(an_export_from_a_callback_ahead_of_the_link_sends_the_value_of_this_end)
{
    end *near = make_end(LARGEST, DEPTH);
    irqbus_subscriber *callback = allocate(sizeof *callback);
    assert_ok(irqbus_callback_init(callback, export_on_two, &near->link,
                                   allocate(IRQBUS_CALLBACK_STORAGE), IRQBUS_CALLBACK_STORAGE));
    join(&near->bus, callback, TOPIC_A);
    retain(near);
    assert_ok(irqbus_link_import(&near->link, TOPIC_A));
    const wire frame = message_of(1);
    feed(near, &frame);
    for (int value = 2; value <= 4; value++) {
        send_int(near, value);
        expect_sent(near, value);
    }
}
END_TEST

START_TEST(a_message_from_one_link_goes_out_by_another)
{
    end *middle = make_sender();
    irqbus_link *other = allocate(sizeof *other);
    const size_t size = IRQBUS_LINK_STORAGE(sizeof(int), 1);
    assert_ok(irqbus_link_import(&middle->link, TOPIC_A));
    assert_ok(
        irqbus_link_init(other, &middle->bus, sizeof(int), 1, NULL, NULL, allocate(size), size));
    assert_ok(irqbus_link_import(other, TOPIC_A));
    const wire frame = message_of(5);
    irqbus_link_input(other, frame.bytes, frame.size);
    irqbus_copier_run(&middle->bus, SIZE_MAX);
    expect_sent(middle, 5);
}
END_TEST

TCase *echo_tests(void)
{
    return CASE("echo", both_ends_export_and_import_one_topic,
                a_retained_value_from_the_far_end_stays_here,
                a_retained_value_of_this_end_goes_out_once_in_any_order_of_calls,
                an_export_from_a_callback_ahead_of_the_link_does_not_echo,
                an_export_from_a_callback_ahead_of_the_link_sends_the_value_of_this_end,
                a_message_from_one_link_goes_out_by_another);
}
