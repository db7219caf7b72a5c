#include "interrupt.h"
#include "listener.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST = 21 };
IRQBUS_TOPIC_TYPE(TOPIC_A, int);

static unsigned wakes;

IRQBUS_DEFINE_STATIC(bus, count_call, &wakes);
IRQBUS_STATE_DEFINE_STATIC(state, bus, TOPIC_A, LARGEST);
IRQBUS_STATE_DEFINE_STATIC(request, bus, TOPIC_LAST, 0);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 2);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(reader, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, sizeof(int), 1, IRQBUS_LOSSLESS);
IRQBUS_RETAINED_DEFINE_STATIC(last, TOPIC_A, sizeof(int));

// The inline calls once each, which keeps this file quick to compile.
static irqbus_status set(irqbus_state *target, const void *data, size_t size)
{
    return irqbus_state_set(target, data, size);
}

static irqbus_status get(const irqbus_state *from, void *buffer, size_t capacity, irqbus_info *info)
{
    return irqbus_state_get(from, buffer, capacity, info);
}

// NOLINTNEXTLINE(readability-non-const-parameter): it misses the write inside the macro
static irqbus_status typed_get(const irqbus_state *from, int *value, irqbus_info *info)
{
    return IRQBUS_STATE_GET(from, TOPIC_A, value, info);
}

static irqbus_status typed_set(irqbus_state *target, int value)
{
    return IRQBUS_STATE_SET(target, TOPIC_A, &value);
}

static void set_int(int value)
{
    assert_ok(typed_set(&state, value));
}

static void expect_value(int value)
{
    int got = ~value;
    irqbus_info info = {.topic = TOPIC_B, .lost = 9};
    assert_ok(typed_get(&state, &got, &info));
    ck_assert(got == value && info.topic == TOPIC_A && info.size == sizeof got && info.lost == 0);
}

static void expect_stats(const irqbus_state *of, unsigned accepted, unsigned refused,
                         unsigned merged)
{
    const irqbus_state_stats stats = irqbus_state_get_stats(of);
    ck_assert_msg(stats.accepted == accepted && stats.refused == refused && stats.merged == merged,
                  "%u accepted, %u refused, %u merged", stats.accepted, stats.refused,
                  stats.merged);
}

START_TEST(a_get_gives_the_newest_value_as_often_as_asked_without_the_copier)
{
    int value = 0;
    assert_status(get(&state, &value, sizeof value, NULL), IRQBUS_EMPTY);
    assert_status(get(&request, NULL, 0, NULL), IRQBUS_EMPTY);
    assert_status(typed_get(&state, &value, NULL), IRQBUS_EMPTY);
    for (value = 1; value < 100; value++) {
        set_int(value);
        expect_value(value);
        expect_value(value);
    }
}
END_TEST

START_TEST(a_value_of_any_size_goes_from_and_to_any_address)
{
    static const char text[] = "abcdefghijklmnopqrstuvwxyz";
    for (size_t size = 0; size <= LARGEST; size++) {
        for (size_t offset = 0; offset < 4; offset++) {
            char buffer[sizeof text] = {0};
            irqbus_info info;
            assert_ok(set(&state, text + offset, size));
            assert_ok(get(&state, buffer + offset, LARGEST, &info));
            ck_assert(info.size == size && memcmp(buffer + offset, text + offset, size) == 0 &&
                      buffer[offset + size] == 0);
        }
    }
}
END_TEST

START_TEST(a_buffer_that_is_too_small_learns_the_size)
{
    char small[sizeof(int) - 1] = {0};
    unsigned seen = 0;
    irqbus_info info = {0};
    set_int(-1);
    assert_status(get(&state, small, sizeof small, &info), IRQBUS_TOO_BIG);
    ck_assert(info.size == sizeof(int) && small[0] == 0);
    assert_status(irqbus_state_get_if_new(&state, &seen, NULL, 0, NULL), IRQBUS_TOO_BIG);
    ck_assert_uint_eq(seen, 0);
}
END_TEST

START_TEST(each_reader_can_get_each_value_at_most_once)
{
    unsigned mine = 0;
    unsigned theirs = 0;
    int got = 0;
    irqbus_info info;
    assert_status(irqbus_state_get_if_new(&state, &mine, &got, sizeof got, &info), IRQBUS_EMPTY);
    set_int(1);
    assert_ok(irqbus_state_get_if_new(&state, &mine, &got, sizeof got, &info));
    ck_assert(got == 1 && info.lost == 0);
    got = 0;
    assert_status(irqbus_state_get_if_new(&state, &mine, &got, sizeof got, &info), IRQBUS_EMPTY);
    ck_assert_int_eq(got, 0);
    set_int(1);
    set_int(3);
    assert_ok(irqbus_state_get_if_new(&state, &mine, &got, sizeof got, NULL));
    assert_ok(irqbus_state_get_if_new(&state, &theirs, &got, sizeof got, &info));
    ck_assert(got == 3 && info.lost == 2 && mine == 3 && theirs == 3);
}
END_TEST

START_TEST(sets_merge_into_the_last_value_at_the_place_of_the_first)
{
    const void *payload;
    irqbus_info info;
    join(&bus, &reader, TOPIC_A);
    wakes = 0;
    set_int(1);
    ck_assert_uint_eq(wakes, 1);
    publish_int(&source, TOPIC_A, 100);
    set_int(2);
    set_int(3);
    ck_assert_uint_eq(waiting_in(&bus), 2);
    assert_ok(irqbus_input_peek(&bus, 0, &payload, &info));
    ck_assert(*(const int *)payload == 3 && info.topic == TOPIC_A && info.size == sizeof(int));
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 2);
    expect_int(&reader, 3, 0);
    expect_int(&reader, 100, 0);
    expect_empty(&reader);
    expect_stats(&state, 3, 0, 2);
}
END_TEST

static void count_down(irqbus_subscriber *self, int value)
{
    (void)self;
    if (value > 0) {
        set_int(-9);
        set_int(value - 1);
    }
}

START_TEST(a_set_in_a_callback_follows_and_leaves_the_payload_alone)
{
    join_listener(&bus, TOPIC_A, 'a', count_down);
    join_listener(&bus, TOPIC_A, 'b', NULL);
    set_int(2);
    irqbus_copier_run(&bus, 9);
    expect_calls("a2 b2 a1 b1 a0 b0");
}
END_TEST

START_TEST(back_pressure_holds_up_the_subscribers_but_no_set)
{
    join(&bus, &lossless, TOPIC_A);
    join(&bus, &reader, TOPIC_A);
    for (int value = 1; value <= 5; value++) {
        set_int(value);
        irqbus_copier_run(&bus, 9);
        expect_value(value);
    }
    static const int arriving[] = {1, 2, 5};
    for (size_t i = 0; i < 3; i++) {
        expect_int(&lossless, arriving[i], 0);
        expect_int(&reader, arriving[i], 0);
        irqbus_copier_run(&bus, 9);
    }
    expect_empty(&reader);
}
END_TEST

START_TEST(a_retained_state_reaches_a_late_subscriber)
{
    assert_ok(irqbus_retain(&bus, &last));
    set_int(1);
    irqbus_copier_run(&bus, 9);
    set_int(2);
    join(&bus, &reader, TOPIC_A);
    irqbus_copier_run(&bus, 9);
    expect_int(&reader, 1, 0);
    expect_int(&reader, 2, 0);
}
END_TEST

START_TEST(a_message_follows_each_request_for_work)
{
    join(&bus, &reader, TOPIC_LAST);
    for (size_t round = 1; round <= 2; round++) {
        assert_ok(set(&request, NULL, 0));
        assert_ok(set(&request, NULL, 0));
        irqbus_copier_run(&bus, 9);
        ck_assert_uint_eq(irqbus_count(&reader), round);
    }
    assert_ok(get(&request, NULL, 0, NULL));
}
END_TEST

static void get_and_collide(void)
{
    expect_value(1);
    assert_status(typed_set(&state, 3), IRQBUS_BUSY);
}

START_TEST(inside_a_set_a_get_finds_the_old_value_and_a_set_is_busy)
{
    set_int(1);
    assert_ok(set(&state, interrupt_on_access(2, get_and_collide), sizeof(int)));
    ck_assert(was_interrupted());
    expect_value(2);
    expect_stats(&state, 2, 1, 0);
}
END_TEST

static void set_twice(void)
{
    set_int(2);
    set_int(3);
}

START_TEST(a_get_that_sets_interrupt_starts_over)
{
    set_int(1);
    int *buffer = interrupt_on_access(0, set_twice);
    assert_ok(typed_get(&state, buffer, NULL));
    ck_assert(was_interrupted() && *buffer == 3);
}
END_TEST

START_TEST(a_refused_set_is_counted_and_changes_nothing)
{
    static const char large[LARGEST + 1];
    set_int(1);
    assert_status(set(&state, large, sizeof large), IRQBUS_TOO_BIG);
    assert_status(set(&state, large, SIZE_MAX), IRQBUS_TOO_BIG);
    assert_status(set(&state, NULL, 1), IRQBUS_INVALID);
    expect_value(1);
    expect_stats(&state, 1, 3, 0);
    assert_status(set(&request, large, 1), IRQBUS_TOO_BIG);
    ck_assert_uint_eq(waiting_in(&bus), 1);
}
END_TEST

START_TEST(the_typed_calls_refuse_another_topic_or_size)
{
    int value = 5;
    assert_status(typed_set(&request, 1), IRQBUS_INVALID);
    assert_status(typed_get(&request, &value, NULL), IRQBUS_INVALID);
    expect_stats(&request, 0, 1, 0);
    for (size_t size = sizeof value - 1; size <= sizeof value + 1; size += 2) {
        assert_ok(set(&state, "abcdefgh", size));
        assert_status(typed_get(&state, &value, NULL), IRQBUS_INVALID);
        ck_assert_int_eq(value, 5);
    }
}
END_TEST

START_TEST(what_is_null_or_was_never_set_up_is_invalid)
{
    static irqbus_state never_set_up;
    static irqbus no_bus;
    IRQBUS_STATE_DEFINE_STATIC(early, no_bus, TOPIC_A, sizeof(int));
    irqbus_state *const missing[] = {NULL, &never_set_up};
    unsigned seen = 0;
    int value = 0;
    for (size_t i = 0; i < 2; i++) {
        assert_status(set(missing[i], NULL, 0), IRQBUS_INVALID);
        assert_status(typed_set(missing[i], 1), IRQBUS_INVALID);
        assert_status(get(missing[i], NULL, 0, NULL), IRQBUS_INVALID);
        assert_status(typed_get(missing[i], &value, NULL), IRQBUS_INVALID);
        assert_status(irqbus_state_get_if_new(missing[i], &seen, NULL, 0, NULL), IRQBUS_INVALID);
        expect_stats(missing[i], 0, 0, 0);
    }
    assert_status(get(&state, NULL, 1, NULL), IRQBUS_INVALID);
    assert_status(irqbus_state_get_if_new(&state, &seen, NULL, 1, NULL), IRQBUS_INVALID);
    assert_status(irqbus_state_get_if_new(&state, NULL, NULL, 0, NULL), IRQBUS_INVALID);
    assert_status(typed_set(&early, 1), IRQBUS_INVALID);
    expect_stats(&early, 0, 1, 0);
}
END_TEST

START_TEST(a_state_can_be_set_up_at_run_time)
{
    const size_t size = IRQBUS_STATE_STORAGE(sizeof(int));
    unsigned char *storage = allocate(size);
    set_int(1);
    irqbus_copier_run(&bus, 9);
    assert_status(irqbus_state_init(NULL, &bus, TOPIC_A, 0, storage, size), IRQBUS_INVALID);
    assert_status(irqbus_state_init(&state, NULL, TOPIC_A, 0, storage, size), IRQBUS_INVALID);
    assert_status(irqbus_state_init(&state, &bus, IRQBUS_TOPICS, 0, storage, size), IRQBUS_INVALID);
    assert_status(irqbus_state_init(&state, &bus, 0, IRQBUS_MAX_PAYLOAD + 1, storage, SIZE_MAX),
                  IRQBUS_INVALID);
    assert_status(irqbus_state_init(&state, &bus, 0, 0, NULL, size), IRQBUS_INVALID);
    assert_status(irqbus_state_init(&state, &bus, 0, 0, storage + 1, size), IRQBUS_INVALID);
    assert_status(irqbus_state_init(&state, &bus, 0, sizeof(int), storage, size - 1),
                  IRQBUS_INVALID);
    expect_value(1);

    assert_ok(irqbus_state_init(&state, &bus, TOPIC_A, sizeof(int), storage, size));
    assert_status(get(&state, NULL, 0, NULL), IRQBUS_EMPTY);
    assert_status(set(&state, storage, sizeof(int) + 1), IRQBUS_TOO_BIG);
    join(&bus, &reader, TOPIC_A);
    set_twice();
    irqbus_copier_run(&bus, 9);
    expect_int(&reader, 3, 0);
    expect_stats(&state, 2, 1, 1);
    free(storage);
}
END_TEST

// The model is a list of what waits for the copier, in which the state stands at most once.
START_TEST(random_sets_publishes_and_runs_agree_with_a_model)
{
    enum { THE_STATE = 0, STEPS = 4000 };
    int waiting[3];
    size_t length = 0;
    bool is_waiting = false;
    int newest = 0;
    unsigned sets = 0;
    unsigned merged = 0;
    unsigned seen = 0;
    unsigned unseen = 0;
    unsigned seed = 1;
    join(&bus, &reader, TOPIC_A);
    for (int step = 1; step <= STEPS; step++) {
        const int choice = rand_r(&seed) % 4;
        if (choice == 0) {
            set_int(newest = step);
            sets++;
            unseen++;
            merged += is_waiting;
            if (!is_waiting) {
                waiting[length++] = THE_STATE;
            }
            is_waiting = true;
        } else if (choice == 1 && length - is_waiting < 2) {
            publish_int(&source, TOPIC_A, waiting[length++] = step);
        } else if (choice == 2 && length != 0) {
            ck_assert_uint_eq(irqbus_copier_run(&bus, 1), 1);
            expect_int(&reader, waiting[0] == THE_STATE ? newest : waiting[0], 0);
            is_waiting &= waiting[0] != THE_STATE;
            memmove(waiting, waiting + 1, --length * sizeof *waiting);
        } else {
            int got = 0;
            irqbus_info info;
            assert_status(irqbus_state_get_if_new(&state, &seen, &got, sizeof got, &info),
                          unseen ? IRQBUS_OK : IRQBUS_EMPTY);
            ck_assert(!unseen || (got == newest && info.lost == unseen - 1));
            unseen = 0;
        }
    }
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), length);
    expect_stats(&state, sets, 0, merged);
}
END_TEST

TCase *state_tests(void)
{
    return CASE(
        "state", a_get_gives_the_newest_value_as_often_as_asked_without_the_copier,
        a_value_of_any_size_goes_from_and_to_any_address,
        a_buffer_that_is_too_small_learns_the_size, each_reader_can_get_each_value_at_most_once,
        sets_merge_into_the_last_value_at_the_place_of_the_first,
        a_set_in_a_callback_follows_and_leaves_the_payload_alone,
        back_pressure_holds_up_the_subscribers_but_no_set,
        a_retained_state_reaches_a_late_subscriber, a_message_follows_each_request_for_work,
        inside_a_set_a_get_finds_the_old_value_and_a_set_is_busy,
        a_get_that_sets_interrupt_starts_over, a_refused_set_is_counted_and_changes_nothing,
        the_typed_calls_refuse_another_topic_or_size, what_is_null_or_was_never_set_up_is_invalid,
        a_state_can_be_set_up_at_run_time, random_sets_publishes_and_runs_agree_with_a_model);
}
