// Links through memory, with both ends in one thread.
#include "wire.h"

#include <irqbus/memory_link.h>

static unsigned rings;
IRQBUS_DEFINE_STATIC(bus0);
IRQBUS_DEFINE_STATIC(bus1);
IRQBUS_CHANNEL_DEFINE(to_core1, sizeof(int), 3);
IRQBUS_CHANNEL_DEFINE_STATIC(to_core0, sizeof(int), 1);
IRQBUS_MEMORY_LINK_DEFINE(link0, bus0, to_core1, to_core0, count_call, &rings);
IRQBUS_MEMORY_LINK_DEFINE_STATIC(link1, bus1, to_core0, to_core1);
IRQBUS_PUBLISHER_DEFINE_STATIC(publisher0, bus0, 8, 1);
IRQBUS_PUBLISHER_DEFINE_STATIC(publisher1, bus1, 8, 1);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(reader1, 8, 8, IRQBUS_DROP_NEWEST);

static void connect_cores(void)
{
    assert_ok(irqbus_memory_link_export(&link0, TOPIC_A));
    assert_ok(irqbus_memory_link_import(&link1, TOPIC_A));
    join(&bus1, &reader1, TOPIC_A);
}

static void expect_range(int first, int last)
{
    irqbus_copier_run(&bus1, SIZE_MAX);
    for (int value = first; value <= last; value++) {
        expect_int(&reader1, value, 0);
    }
    expect_empty(&reader1);
}

START_TEST(a_slot_is_taken_once_and_is_free_after_the_far_copier)
{
    connect_cores();
    send_range(&bus0, &publisher0, 1, 4);
    ck_assert(rings == 4 && irqbus_memory_link_poll(&link1) == 3);
    ck_assert_uint_eq(irqbus_memory_link_poll(&link1), 0);
    assert_status(irqbus_memory_link_close(&link1), IRQBUS_BUSY);
    send_range(&bus0, &publisher0, 5, 5);
    expect_range(1, 3);
    send_range(&bus0, &publisher0, 6, 7);
    ck_assert_uint_eq(irqbus_memory_link_poll(&link1), 2);
    expect_range(6, 7);
    const irqbus_memory_link_stats stats = irqbus_memory_link_get_stats(&link1);
    ck_assert(stats.received == 5 && stats.lost == 2 && stats.dropped == 0);
    ck_assert_uint_eq(irqbus_memory_link_get_stats(&link0).dropped, 2);
    assert_ok(irqbus_memory_link_close(&link1));
}
END_TEST

START_TEST(unwanted_and_oversized_messages_keep_no_slot)
{
    connect_cores();
    assert_ok(irqbus_memory_link_export(&link0, TOPIC_B));
    for (int value = 0; value < 5; value++) {
        assert_ok(irqbus_publish(&publisher0, TOPIC_A, "large", 5));
        irqbus_copier_run(&bus0, SIZE_MAX);
        publish_int(&publisher0, TOPIC_B, value);
        irqbus_copier_run(&bus0, SIZE_MAX);
        send_range(&bus0, &publisher0, value, value);
        ck_assert_uint_eq(irqbus_memory_link_poll(&link1), 2);
        expect_range(value, value);
    }
    const irqbus_memory_link_stats stats = irqbus_memory_link_get_stats(&link1);
    ck_assert(stats.unwanted == 5 && stats.lost == 5);
}
END_TEST

START_TEST(nothing_echoes_between_cores)
{
    connect_cores();
    assert_ok(irqbus_memory_link_import(&link0, TOPIC_A));
    assert_ok(irqbus_memory_link_export(&link1, TOPIC_A));
    send_range(&bus0, &publisher0, 1, 1);
    ck_assert_uint_eq(irqbus_memory_link_poll(&link1), 1);
    send_range(&bus1, &publisher1, 2, 2);
    ck_assert_uint_eq(irqbus_memory_link_poll(&link0), 1);
    irqbus_copier_run(&bus0, SIZE_MAX);
    ck_assert(irqbus_memory_link_poll(&link1) == 0 &&
              irqbus_memory_link_get_stats(&link0).lost == 0);
    expect_range(1, 2);
}
END_TEST

START_TEST(links_and_channels_are_set_up_at_run_time)
{
    static irqbus_channel channel;
    static irqbus_memory_link never;
    const size_t slots = IRQBUS_CHANNEL_STORAGE(sizeof(int), 2);
    const size_t size = IRQBUS_MEMORY_LINK_STORAGE;
    unsigned char *shared = allocate(slots);
    // No better aligned than it has to be.
    unsigned char *own = (unsigned char *)allocate(size + IRQBUS_ALIGN) + IRQBUS_ALIGN;
    ck_assert(irqbus_memory_link_poll(NULL) + irqbus_memory_link_poll(&never) == 0);
    ck_assert(irqbus_memory_link_get_stats(NULL).lost + irqbus_memory_link_get_stats(&never).lost ==
              0);
    assert_status(irqbus_memory_link_export(&never, TOPIC_A), IRQBUS_INVALID);
    assert_status(irqbus_memory_link_init(&link0, &bus0, &channel, &channel, NULL, NULL, own, size),
                  IRQBUS_INVALID);
    assert_status(
        irqbus_memory_link_init(&link0, &bus0, &channel, &to_core0, NULL, NULL, own, size - 1),
        IRQBUS_INVALID);
    assert_ok(irqbus_memory_link_init(&link0, &bus0, &channel, &to_core0, NULL, NULL, own, size));
    assert_ok(irqbus_memory_link_init(&link1, &bus1, &to_core0, &channel, NULL, NULL,
                                      allocate(size), size));
    assert_status(irqbus_memory_link_export(&link0, TOPIC_A), IRQBUS_INVALID);
    assert_status(irqbus_memory_link_import(&link1, TOPIC_A), IRQBUS_INVALID);
    ck_assert_uint_eq(irqbus_memory_link_poll(&link1), 0);

    assert_status(irqbus_channel_init(NULL, sizeof(int), 2, shared, slots), IRQBUS_INVALID);
    assert_status(irqbus_channel_init(&channel, sizeof(int), 0, shared, slots), IRQBUS_INVALID);
    assert_status(irqbus_channel_init(&channel, sizeof(int), 2, shared, slots - 1), IRQBUS_INVALID);
    assert_ok(irqbus_channel_init(&channel, sizeof(int), 2, shared, slots));
    connect_cores();
    send_range(&bus0, &publisher0, 1, 3);
    ck_assert_uint_eq(irqbus_memory_link_poll(&link1), 2);
    expect_range(1, 2);
}
END_TEST

TCase *memory_link_tests(void)
{
    return CASE("memory link", a_slot_is_taken_once_and_is_free_after_the_far_copier,
                unwanted_and_oversized_messages_keep_no_slot, nothing_echoes_between_cores,
                links_and_channels_are_set_up_at_run_time);
}
