// Frames, and the calls of a link over a byte stream.
#include "wire.h"

#include <stdio.h>
#include <string.h>

static void expect_bytes(end *at, irqbus_topic topic, const void *data, size_t size)
{
    irqbus_info info;
    const void *payload = irqbus_peek(&at->reader, 0, &info);
    ck_assert(payload && info.topic == topic && info.size == size &&
              memcmp(payload, data, size) == 0);
    assert_ok(irqbus_consume(&at->reader));
}

static bool are_equal(const wire *one, const wire *other)
{
    return one->size == other->size && memcmp(one->bytes, other->bytes, one->size) == 0;
}

// Every size, so that a block of COBS ends at every place in the payload, the time and the check.
START_TEST(every_size_is_framed_as_specified_and_arrives)
{
    end *near = make_sender();
    end *far = make_receiver();
    assert_ok(irqbus_link_describe(&near->link, 0, 0));
    carry(near, far);
    uint32_t sequence = 0;
    for (size_t step = 0; step < 3; step++) {
        for (size_t size = 0; size <= LARGEST; size++) {
            unsigned char data[LARGEST + 4];
            for (size_t i = 0; i < size; i++) {
                data[i] = (unsigned char)(step == 2 ? i * 7 : step * 255);
            }
            memcpy(data + size, (const unsigned char[]){0x0D, 0x0C, 0x0B, 0x0A}, 4);
            send_bytes(near, TOPIC_A, data, size);
            const wire sent = drain(near);
            const wire specified = make_frame(0x10 + IRQBUS_HAS_CLOCK, 0, TOPIC_A, sequence++, data,
                                              size + (IRQBUS_HAS_CLOCK ? 4 : 0));
            ck_assert(are_equal(&sent, &specified));
            feed(far, &sent);
            expect_bytes(far, TOPIC_A, data, size);
        }
    }
    ck_assert(stats_of(near).sent == sequence && stats_of(far).received == sequence);
    ck_assert(stats_of(far).lost == 0 && stats_of(far).damaged == 0);
}
END_TEST

START_TEST(bytes_move_in_pieces_of_any_size)
{
    end *near = make_sender();
    end *far = make_receiver();
    for (size_t piece = 1; piece < 70; piece++) {
        send_int(near, 1);
        send_int(near, (int)piece);
        unsigned char *bytes = allocate(piece);
        size_t size;
        do {
            size = irqbus_link_output(&near->link, bytes, piece);
            ck_assert(irqbus_link_input(&far->link, bytes, size) == size);
        } while (size == piece);
        irqbus_copier_run(&far->bus, SIZE_MAX);
        expect_int(&far->reader, 1, 0);
        expect_int(&far->reader, (int)piece, 0);
    }
}
END_TEST

static wire read_capture(const char *path)
{
    wire capture = {{0}, 0};
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    capture.size = fread(capture.bytes, 1, sizeof capture.bytes, file);
    fclose(file);
    return capture;
}

// Users keep captures, so these two files never change.
START_TEST(the_stored_captures_are_still_written_and_read)
{
    const wire captures[] = {read_capture("version1.bin"), read_capture("version1_timed.bin")};
    unsigned char ramp[300];
    for (size_t i = 0; i < sizeof ramp; i++) {
        ramp[i] = (unsigned char)(i % 255 + 1);
    }
    end *near = make_end(sizeof ramp, 3);
    assert_ok(irqbus_link_set_run(&near->link, 7));
    assert_ok(irqbus_link_describe(&near->link, 0x12345678, 1000000));
    assert_ok(irqbus_link_export(&near->link, 3));
    assert_ok(irqbus_link_export(&near->link, 31));
    send_bytes(near, 3, "hi\0", 3);
    send_bytes(near, 31, NULL, 0);
    send_bytes(near, 3, ramp, sizeof ramp);
    send_bytes(near, 3, "dropped", 7);
    const wire sent = drain(near);
    ck_assert(are_equal(&sent, &captures[IRQBUS_HAS_CLOCK]));

    for (size_t i = 0; i < 2; i++) {
        end *far = make_end(sizeof ramp, 1);
        assert_ok(irqbus_link_import(&far->link, 3));
        assert_ok(irqbus_link_import(&far->link, 31));
        feed(far, &captures[i]);
        expect_bytes(far, 3, "hi\0", 3);
        expect_bytes(far, 31, "", 0);
        expect_bytes(far, 3, ramp, sizeof ramp);
        ck_assert(stats_of(far).lost == 1 && stats_of(far).far_fingerprint == 0x12345678);
    }
}
END_TEST

START_TEST(only_exported_topics_leave_and_only_imported_ones_enter)
{
    end *near = make_sender();
    end *far = make_receiver();
    send_bytes(near, TOPIC_B, "b", 1);
    ck_assert(drain(near).size == 0 && near->wakes == 0);
    assert_ok(irqbus_link_export(&near->link, TOPIC_LAST));
    assert_ok(irqbus_link_export(&far->link, TOPIC_LAST));
    send_bytes(near, TOPIC_LAST, "z", 1);
    ck_assert_uint_eq(near->wakes, 1);
    carry(near, far);
    const wire beyond = make_frame(0x10, 0, IRQBUS_TOPICS, 1, "", 0);
    feed(far, &beyond);
    expect_empty(&far->reader);
    ck_assert(stats_of(far).unwanted == 2 && stats_of(far).lost == 0);
    assert_ok(irqbus_link_import(&far->link, TOPIC_LAST));
    const wire last = make_frame(0x10, 0, TOPIC_LAST, 2, "z", 1);
    feed(far, &last);
    expect_bytes(far, TOPIC_LAST, "z", 1);
}
END_TEST

START_TEST(input_stops_while_the_bus_has_no_room)
{
    end *near = make_sender();
    end *far = make_end(sizeof(int), 2);
    assert_ok(irqbus_link_import(&far->link, TOPIC_A));
    for (int value = 0; value < 3; value++) {
        send_int(near, value);
    }
    const wire sent = drain(near);
    const size_t taken = irqbus_link_input(&far->link, sent.bytes, sent.size);
    const size_t rest = sent.size - taken;
    ck_assert(rest != 0 && stats_of(far).received == 2);
    ck_assert_uint_eq(irqbus_link_input(&far->link, sent.bytes + taken, rest), 0);
    irqbus_copier_run(&far->bus, 1);
    ck_assert_uint_eq(irqbus_link_input(&far->link, sent.bytes + taken, rest), rest);
    irqbus_copier_run(&far->bus, SIZE_MAX);
    for (int value = 0; value < 3; value++) {
        expect_int(&far->reader, value, 0);
    }
}
END_TEST

START_TEST(a_late_host_gets_the_description_by_asking)
{
    end *device = make_sender();
    end *host = make_end(0, 1);
    assert_ok(irqbus_link_describe(&device->link, 0xCAFE0001, 32768));
    ck_assert(device->wakes == 1 && drain(device).size != 0);
    assert_status(irqbus_link_set_run(&device->link, 1), IRQBUS_INVALID);
    assert_ok(irqbus_link_ask(&host->link));
    ck_assert_uint_eq(host->wakes, 1);
    carry(host, device);
    ck_assert_uint_eq(device->wakes, 2);
    const wire answer = drain(device);
    const wire specified = make_frame(0x12, 0, 0, 0, "\x01\x00\xFE\xCA\x00\x80\x00\x00", 8);
    ck_assert(are_equal(&answer, &specified));
    feed(host, &answer);
    ck_assert(stats_of(host).far_fingerprint == 0xCAFE0001 && drain(host).size == 0);
}
END_TEST

static void expect_aligned(void *context, const void *payload, const irqbus_info *info)
{
    ck_assert((uintptr_t)payload % IRQBUS_ALIGN == 0 && info->size == 3);
    count_call(context);
}

static unsigned arrivals;
IRQBUS_DEFINE_STATIC(left_bus);
IRQBUS_DEFINE_STATIC(right_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(left_publisher, left_bus, 3, 1);
IRQBUS_CALLBACK_DEFINE_STATIC(right_callback, expect_aligned, &arrivals);
IRQBUS_LINK_DEFINE(left_link, left_bus, 3, 2);
IRQBUS_LINK_DEFINE_STATIC(right_link, right_bus, 3, 3, count_call, &arrivals);

START_TEST(defined_links_need_no_other_call_and_align_their_payloads)
{
    assert_ok(irqbus_link_export(&left_link, TOPIC_A));
    assert_ok(irqbus_link_import(&right_link, TOPIC_A));
    join(&right_bus, &right_callback, TOPIC_A);
    for (int i = 0; i < 7; i++) {
        unsigned char bytes[64];
        assert_ok(irqbus_publish(&left_publisher, TOPIC_A, "abc", 3));
        irqbus_copier_run(&left_bus, SIZE_MAX);
        irqbus_link_input(&right_link, bytes, irqbus_link_output(&left_link, bytes, sizeof bytes));
        irqbus_copier_run(&right_bus, SIZE_MAX);
    }
    ck_assert_uint_eq(arrivals, 7);
}
END_TEST

START_TEST(a_closed_link_is_off_the_bus)
{
    end *near = make_sender();
    end *far = make_receiver();
    send_int(near, 1);
    assert_ok(irqbus_link_close(&near->link));
    send_int(near, 2);
    const wire sent = drain(near);
    irqbus_link_input(&far->link, sent.bytes, sent.size);
    assert_status(irqbus_link_close(&far->link), IRQBUS_BUSY);
    irqbus_copier_run(&far->bus, SIZE_MAX);
    assert_ok(irqbus_link_close(&far->link));
    assert_ok(irqbus_link_export(&near->link, TOPIC_A));
    send_int(near, 3);
    carry(near, far);
    ck_assert(stats_of(far).received == 1 && stats_of(far).unwanted == 1);
    memset(&far->link, 0xFF, sizeof far->link);
    send_int(far, 4);
}
END_TEST

static void change_from_hook(void *context)
{
    assert_status(irqbus_link_import(context, TOPIC_B), IRQBUS_BUSY);
    assert_status(irqbus_link_close(context), IRQBUS_BUSY);
}

START_TEST(a_change_that_collides_is_busy_and_adds_no_topic)
{
    end *far = make_receiver();
    irqbus_subscriber *hooked = allocate(sizeof *hooked);
    const size_t size = IRQBUS_SUBSCRIBER_STORAGE(4, 1, IRQBUS_DROP_NEWEST);
    assert_ok(irqbus_subscriber_init(hooked, 4, 1, IRQBUS_DROP_NEWEST, change_from_hook, &far->link,
                                     allocate(size), size));
    join(&far->bus, hooked, TOPIC_C);
    send_bytes(far, TOPIC_C, "", 0);
    const wire other = make_frame(0x10, 0, TOPIC_B, 0, "", 0);
    feed(far, &other);
    ck_assert(irqbus_count(hooked) == 1 && stats_of(far).unwanted == 1);
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    static irqbus_link never;
    static irqbus no_bus;
    unsigned char byte = 1;
    irqbus_link *const bad[] = {NULL, &never};
    for (size_t i = 0; i < 2; i++) {
        assert_status(irqbus_link_export(bad[i], TOPIC_A), IRQBUS_INVALID);
        assert_status(irqbus_link_import(bad[i], TOPIC_A), IRQBUS_INVALID);
        assert_status(irqbus_link_close(bad[i]), IRQBUS_INVALID);
        assert_status(irqbus_link_describe(bad[i], 1, 1), IRQBUS_INVALID);
        assert_status(irqbus_link_set_run(bad[i], 1), IRQBUS_INVALID);
        assert_status(irqbus_link_ask(bad[i]), IRQBUS_INVALID);
        ck_assert(irqbus_link_output(bad[i], &byte, 1) + irqbus_link_input(bad[i], &byte, 1) == 0);
        ck_assert_uint_eq(irqbus_link_get_stats(bad[i]).lost, 0);
    }
    assert_status(irqbus_link_export(&left_link, IRQBUS_TOPICS), IRQBUS_INVALID);
    assert_ok(irqbus_link_ask(&left_link));
    ck_assert(irqbus_link_output(&left_link, NULL, 1) + irqbus_link_input(&left_link, NULL, 1) ==
              0);

    const size_t size = IRQBUS_LINK_STORAGE(8, 2);
    unsigned char *storage = allocate(size + 1);
    const struct {
        irqbus_link *link;
        irqbus *bus;
        size_t max_size, depth;
        void *storage;
        size_t size;
    } calls[] = {
        {NULL, &no_bus, 8, 2, storage, size},
        {&never, NULL, 8, 2, storage, size},
        {&never, &no_bus, IRQBUS_MAX_PAYLOAD + 1UL, 2, storage, SIZE_MAX},
        {&never, &no_bus, 8, 0, storage, size},
        {&never, &no_bus, 8, IRQBUS_MAX_DEPTH + 1, storage, SIZE_MAX},
        {&never, &no_bus, 8, 2, NULL, size},
        {&never, &no_bus, 8, 2, storage + 1, size},
        {&never, &no_bus, 8, 2, storage, size - 1},
        {&never, &no_bus, 8, 2, storage, 0},
    };
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) {
        assert_status(irqbus_link_init(calls[i].link, calls[i].bus, calls[i].max_size,
                                       calls[i].depth, NULL, NULL, calls[i].storage, calls[i].size),
                      IRQBUS_INVALID);
    }
    assert_ok(irqbus_link_init(&never, &no_bus, 8, 2, NULL, NULL, storage, size));
    assert_status(irqbus_link_export(&never, TOPIC_A), IRQBUS_INVALID);
}
END_TEST

TCase *stream_tests(void)
{
    return CASE("stream", every_size_is_framed_as_specified_and_arrives,
                bytes_move_in_pieces_of_any_size, the_stored_captures_are_still_written_and_read,
                only_exported_topics_leave_and_only_imported_ones_enter,
                input_stops_while_the_bus_has_no_room, a_late_host_gets_the_description_by_asking,
                defined_links_need_no_other_call_and_align_their_payloads,
                a_closed_link_is_off_the_bus, a_change_that_collides_is_busy_and_adds_no_topic,
                bad_arguments_are_refused);
}
