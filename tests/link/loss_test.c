// Damage, drops and restarts, and how each is counted.
#include "wire.h"

#include <string.h>

static void feed_message(end *to, unsigned run, uint32_t sequence)
{
    const wire frame = make_frame(0x10, run, TOPIC_A, sequence, "", 0);
    feed(to, &frame);
}

static void expect_counts(const end *at, unsigned received, unsigned lost, unsigned restarts)
{
    const irqbus_link_stats stats = stats_of(at);
    ck_assert_msg(stats.received == received && stats.lost == lost && stats.restarts == restarts,
                  "received %u, lost %u, restarts %u", stats.received, stats.lost, stats.restarts);
}

// 0 to 7 flip that bit, 8 drops the byte, 9 adds a zero and 10 another byte.
static void damage(wire *frame, size_t at, unsigned how)
{
    if (how < 8) {
        frame->bytes[at] ^= (unsigned char)(1U << how);
    } else if (how == 8) {
        memmove(frame->bytes + at, frame->bytes + at + 1, --frame->size - at);
    } else {
        memmove(frame->bytes + at + 1, frame->bytes + at, frame->size++ - at);
        frame->bytes[at] = how == 9 ? 0 : 0x55;
    }
}

START_TEST(after_any_one_fault_the_next_frame_arrives_and_the_books_balance)
{
    end *near = make_sender();
    end *far = make_receiver();
    send_int(near, 0);
    carry(near, far);
    expect_int(&far->reader, 0, 0);
    for (unsigned how = 0; how <= 10; how++) {
        for (size_t at = 0; at < (IRQBUS_HAS_CLOCK ? 23 : 19); at++) {
            send_int(near, 1);
            wire frame = drain(near);
            damage(&frame, at, how);
            feed(far, &frame);
            send_int(near, 2);
            carry(near, far);
            if (irqbus_count(&far->reader) == 2) {
                ck_assert(at <= 1 || at >= frame.size - 2); // only a zero at an end may be harmless
                expect_int(&far->reader, 1, 0);
            }
            expect_int(&far->reader, 2, 0);
            ck_assert(stats_of(far).received + stats_of(far).lost == stats_of(near).sent);
        }
    }
    ck_assert(stats_of(far).damaged >= stats_of(far).lost && stats_of(far).restarts == 0);
}
END_TEST

START_TEST(a_slow_wire_drops_and_the_far_end_sees_it_without_a_later_message)
{
    end *near = make_sender();
    end *far = make_receiver();
    for (int value = 0; value < 1000; value++) {
        send_int(near, value);
    }
    ck_assert(waiting_in(&near->bus) == 0 && stats_of(near).dropped == 1000 - DEPTH);
    carry(near, far);
    expect_counts(far, DEPTH, 1000 - DEPTH, 0);
    ck_assert_uint_eq(drain(near).size, 0);
}
END_TEST

START_TEST(a_message_too_big_for_either_end_is_lost)
{
    static const unsigned char big[LARGEST + 1] = {1};
    end *near = make_sender();
    end *far = make_end(4, 1);
    assert_ok(irqbus_link_import(&far->link, TOPIC_A));
    send_bytes(near, TOPIC_A, big, LARGEST + 1);
    ck_assert_uint_eq(near->wakes, 1);
    send_bytes(near, TOPIC_A, big, LARGEST);
    send_bytes(near, TOPIC_A, big, 5);
    send_int(near, 7);
    carry(near, far);
    expect_int(&far->reader, 7, 0);
    expect_counts(far, 1, 3, 0);
    ck_assert(stats_of(far).too_big == 2 && stats_of(far).damaged == 0);
}
END_TEST

START_TEST(an_endless_frame_is_one_damaged_frame)
{
    end *far = make_receiver();
    wire noise = {{0}, WIRE_SIZE};
    memset(noise.bytes, 0xFF, WIRE_SIZE);
    for (int i = 0; i < 20; i++) {
        feed(far, &noise);
    }
    feed_message(far, 0, 0);
    expect_counts(far, 1, 0, 0);
    ck_assert_uint_eq(stats_of(far).damaged, 1);
}
END_TEST

START_TEST(frames_with_a_right_check_and_a_wrong_form_change_no_count_of_messages)
{
    static const unsigned char zeros[LARGEST * 2];
    end *far = make_receiver();
    feed_message(far, 0, 0);
    const wire frames[] = {
        make_frame(0x20, 0, TOPIC_A, 9, zeros, 4),   make_frame(0x13, 0, TOPIC_A, 9, zeros, 4),
        make_frame(0x0F, 0, TOPIC_A, 9, zeros, 4),   make_frame(0x11, 0, TOPIC_A, 9, zeros, 3),
        make_frame(0x12, 0, 3, 9, zeros, 7),         make_frame(0x12, 0, 3, 9, zeros, sizeof zeros),
        frame_of((const unsigned char[7]){0x10}, 7),
    };
    for (size_t i = 0; i < sizeof frames / sizeof *frames; i++) {
        feed(far, &frames[i]);
    }
    feed_message(far, 0, 1);
    expect_counts(far, 2, 0, 0);
    ck_assert(stats_of(far).unknown == 3 && stats_of(far).damaged == 4 && far->wakes == 0);
}
END_TEST

START_TEST(a_restart_of_the_sender_is_no_loss)
{
    end *far = make_receiver();
    for (unsigned run = 0; run < 3; run++) {
        end *near = make_sender();
        assert_ok(irqbus_link_describe(&near->link, 1, 0));
        for (unsigned i = 0; i < run; i++) {
            send_int(near, 1);
        }
        carry(near, far);
    }
    expect_counts(far, 3, 0, 2);
}
END_TEST

START_TEST(a_restart_shows_although_its_first_frames_are_lost)
{
    end *far = make_receiver();
    const wire status = make_frame(0x12, 0, 0, 100, "\1\0\0\0\0\0\0", 8);
    feed(far, &status);
    feed_message(far, 0, 3);
    expect_counts(far, 1, 3, 1);
    ck_assert_uint_eq(stats_of(far).far_fingerprint, 0);
    feed_message(far, 1, 10); // past the old run's end, so only its number tells
    expect_counts(far, 2, 13, 2);
}
END_TEST

START_TEST(a_restart_of_the_receiver_is_no_loss)
{
    end *far = make_receiver();
    feed_message(far, 5, 5000);
    expect_counts(far, 1, 0, 0);
    ck_assert_uint_eq(stats_of(far).earlier, 5000);
}
END_TEST

START_TEST(a_wrap_is_no_restart_and_a_restart_after_it_is_one)
{
    end *far = make_receiver();
    feed_message(far, 0, 0x7FFFFFFE);
    feed_message(far, 0, 0x80000000);
    expect_counts(far, 2, 1, 0);
    far = make_receiver();
    feed_message(far, 0, 0xFFFFFFFD);
    feed_message(far, 0, 0x80000001);
    expect_counts(far, 2, 3, 0);
    feed_message(far, 0, 2);
    expect_counts(far, 3, 5, 1);

    end *near = make_sender();
    far = make_receiver();
    assert_ok(irqbus_link_describe(&near->link, 0, 0));
    (void)drain(near);
    near->link.encoder->sequence = 0xFFFFFFFE; // sending that many would take an hour
    for (int value = 0; value < DEPTH; value++) {
        send_int(near, value);
    }
    carry(near, far);
    expect_counts(far, DEPTH, 0, 0);
}
END_TEST

START_TEST(asking_shows_the_loss_of_the_last_frame)
{
    end *near = make_sender();
    end *far = make_receiver();
    send_int(near, 1);
    carry(near, far);
    send_int(near, 2);
    (void)drain(near);
    assert_ok(irqbus_link_ask(&far->link));
    carry(far, near);
    carry(near, far);
    expect_counts(far, 1, 1, 0);
}
END_TEST

// Whenever a frame begins, one end or the other has asked again.
START_TEST(steady_asking_leaves_a_slow_wire_to_messages_too)
{
    for (int is_far = 0; is_far < 2; is_far++) {
        end *near = make_sender();
        end *far = make_receiver();
        for (int value = 0; value < DEPTH; value++) {
            send_int(near, value);
        }
        for (int step = 0; step < 10 * DEPTH; step++) {
            assert_ok(irqbus_link_ask(is_far ? &far->link : &near->link));
            if (is_far) {
                carry(far, near);
            }
            wire piece;
            piece.size = irqbus_link_output(&near->link, piece.bytes, 8);
            feed(far, &piece);
        }
        expect_counts(far, DEPTH, 0, 0);
    }
}
END_TEST

START_TEST(a_description_goes_ahead_of_a_message_also_after_a_status)
{
    end *near = make_sender();
    end *far = make_receiver();
    assert_ok(irqbus_link_ask(&near->link));
    carry(near, far);
    send_int(near, 1);
    assert_ok(irqbus_link_describe(&near->link, 7, 0));
    while (stats_of(far).received == 0) {
        wire piece;
        piece.size = irqbus_link_output(&near->link, piece.bytes, 1);
        feed(far, &piece);
    }
    ck_assert_uint_eq(stats_of(far).far_fingerprint, 7);
}
END_TEST

TCase *loss_tests(void)
{
    return CASE(
        "loss", after_any_one_fault_the_next_frame_arrives_and_the_books_balance,
        a_slow_wire_drops_and_the_far_end_sees_it_without_a_later_message,
        a_message_too_big_for_either_end_is_lost, an_endless_frame_is_one_damaged_frame,
        frames_with_a_right_check_and_a_wrong_form_change_no_count_of_messages,
        a_restart_of_the_sender_is_no_loss, a_restart_shows_although_its_first_frames_are_lost,
        a_restart_of_the_receiver_is_no_loss, a_wrap_is_no_restart_and_a_restart_after_it_is_one,
        asking_shows_the_loss_of_the_last_frame, steady_asking_leaves_a_slow_wire_to_messages_too,
        a_description_goes_ahead_of_a_message_also_after_a_status);
}
