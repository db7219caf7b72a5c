// Objects over the caller's storage.
#include "support.h"

#include <string.h>

enum { DIRT = 0xA7 };

static _Alignas(IRQBUS_ALIGN) unsigned char storage[4][4096];
static irqbus bus;
static irqbus_publisher publisher;
static irqbus_shared_publisher shared;
static irqbus_subscriber subscriber;
static irqbus_retained retained;

static void ignore(void *context, const void *payload, const irqbus_info *info)
{
    ck_assert(!context && payload && info);
}

// Each sets up one kind of object in `size` bytes at `at`.
static irqbus_status init_publisher(void *at, size_t size)
{
    return irqbus_publisher_init(&publisher, &bus, 13, 3, at, size);
}

static irqbus_status init_shared(void *at, size_t size)
{
    return irqbus_shared_publisher_init(&shared, &bus, 13, 3, 2, at, size);
}

static irqbus_status init_subscriber(void *at, size_t size)
{
    return irqbus_subscriber_init(&subscriber, 13, 3, IRQBUS_DROP_OLDEST, NULL, NULL, at, size);
}

static irqbus_status init_callback(void *at, size_t size)
{
    return irqbus_callback_init(&subscriber, ignore, NULL, at, size);
}

static irqbus_status init_retained(void *at, size_t size)
{
    return irqbus_retained_init(&retained, TOPIC_A, 13, at, size);
}

// As in ETL's report 767, for the misaligned storage.
START_TEST(storage_must_be_aligned_and_exactly_enough_will_do)
{
    const struct {
        irqbus_status (*init)(void *at, size_t size);
        size_t needed;
    } kinds[] = {
        {init_publisher, IRQBUS_PUBLISHER_STORAGE(13, 3)},
        {init_shared, IRQBUS_SHARED_PUBLISHER_STORAGE(13, 3, 2)},
        {init_subscriber, IRQBUS_SUBSCRIBER_STORAGE(13, 3, IRQBUS_DROP_OLDEST)},
        {init_callback, IRQBUS_CALLBACK_STORAGE},
        {init_retained, IRQBUS_RETAINED_STORAGE(13)},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        memset(storage, DIRT, sizeof storage);
        assert_status(kinds[i].init(NULL, 4096), IRQBUS_INVALID);
        assert_status(kinds[i].init(storage[0] + IRQBUS_ALIGN / 2, 4096), IRQBUS_INVALID);
        assert_status(kinds[i].init(storage[0], kinds[i].needed - 1), IRQBUS_INVALID);
        ck_assert_mem_eq(storage[0], storage[3], 4096);
        assert_ok(kinds[i].init(storage[0], kinds[i].needed));
        ck_assert_uint_eq(storage[0][kinds[i].needed], DIRT);
    }
}
END_TEST

START_TEST(numbers_out_of_range_and_null_objects_are_refused)
{
    const size_t too_big = IRQBUS_MAX_PAYLOAD + 1;
    const size_t too_deep = IRQBUS_MAX_DEPTH + 1;
    const irqbus_policy plain = IRQBUS_DROP_NEWEST;
    const irqbus_status results[] = {
        irqbus_init(NULL, NULL, NULL),
        irqbus_message_init(NULL, NULL, NULL),
        irqbus_publisher_init(NULL, &bus, 1, 1, storage, SIZE_MAX),
        irqbus_publisher_init(&publisher, NULL, 1, 1, storage, SIZE_MAX),
        irqbus_publisher_init(&publisher, &bus, too_big, 1, storage, SIZE_MAX),
        irqbus_publisher_init(&publisher, &bus, 1, 0, storage, SIZE_MAX),
        irqbus_publisher_init(&publisher, &bus, 1, too_deep, storage, SIZE_MAX),
        irqbus_shared_publisher_init(NULL, &bus, 1, 1, 1, storage, SIZE_MAX),
        irqbus_shared_publisher_init(&shared, &bus, 1, 1, 0, storage, SIZE_MAX),
        irqbus_shared_publisher_init(&shared, &bus, 60000, 30000, 30000, storage, SIZE_MAX),
        irqbus_subscriber_init(NULL, 1, 1, plain, NULL, NULL, storage, SIZE_MAX),
        irqbus_subscriber_init(&subscriber, too_big, 1, plain, NULL, NULL, storage, SIZE_MAX),
        irqbus_subscriber_init(&subscriber, 1, 0, plain, NULL, NULL, storage, SIZE_MAX),
        irqbus_subscriber_init(&subscriber, 1, 1, (irqbus_policy)3, NULL, NULL, storage, SIZE_MAX),
        irqbus_callback_init(&subscriber, NULL, NULL, storage, SIZE_MAX),
        irqbus_retained_init(NULL, TOPIC_A, 1, storage, SIZE_MAX),
        irqbus_retained_init(&retained, IRQBUS_TOPICS, 1, storage, SIZE_MAX),
    };
    for (size_t i = 0; i < sizeof results / sizeof *results; i++) {
        ck_assert_msg(results[i] == IRQBUS_INVALID, "call %zu was not refused", i);
    }
}
END_TEST

START_TEST(dirty_memory_makes_a_working_bus)
{
    unsigned wakes = 0;
    const int two = 2;
    memset(storage, DIRT, sizeof storage);
    memset(&bus, DIRT, sizeof bus);
    memset(&publisher, DIRT, sizeof publisher);
    memset(&shared, DIRT, sizeof shared);
    memset(&subscriber, DIRT, sizeof subscriber);
    memset(&retained, DIRT, sizeof retained);
    assert_ok(irqbus_init(&bus, count_call, &wakes));
    assert_ok(init_publisher(storage[0], 4096));
    assert_ok(init_shared(storage[1], 4096));
    assert_ok(init_retained(storage[2], 4096));
    assert_ok(irqbus_subscriber_init(&subscriber, 3000, 1, IRQBUS_DROP_NEWEST, NULL, NULL,
                                     storage[3], 4096));

    assert_ok(irqbus_retain(&bus, &retained));
    send_range(&bus, &publisher, 1, 1);
    join(&bus, &subscriber, TOPIC_A);
    expect_int(&subscriber, 1, 0);
    assert_ok(irqbus_shared_publish(&shared, TOPIC_A, &two, sizeof two));
    irqbus_copier_run(&bus, 9);
    expect_int(&subscriber, 2, 0);
    ck_assert_uint_eq(wakes, 2);
}
END_TEST

TCase *init_tests(void)
{
    return CASE("init", storage_must_be_aligned_and_exactly_enough_will_do,
                numbers_out_of_range_and_null_objects_are_refused,
                dirty_memory_makes_a_working_bus);
}
