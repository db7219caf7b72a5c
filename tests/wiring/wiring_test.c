// Declared topics, wiring and the reading loop. It is compiled as C99, C11 and C++17.
#include "topics.h"

#include <irqbus/copier.h>

#include <check.h>
#include <stdio.h>

static char seen[400];
static irqbus_status connected_in_hook;

static void connect_in_hook(void *context);

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER(gps, bus, 16, GPS_FIX, GPS_LINE);
IRQBUS_SHARED_PUBLISHER(panel, bus, 4, 2, BUTTON, LEVELS, A_NAME_THAT_IS_LONGER_THAN_32_BYTES);
IRQBUS_STATE(position, bus, GPS_FIX);
IRQBUS_STATE(request, bus, BUTTON);
IRQBUS_SUBSCRIBER(display, 16, IRQBUS_LOSSLESS, GPS_FIX, BUTTON, CELSIUS, LEVELS);
IRQBUS_PACKED_SUBSCRIBER(logger, 1024, IRQBUS_DROP_OLDEST, IRQBUS_ALL_TOPICS, GPS_LINE);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(hooked, IRQBUS_SIZE_OF(CELSIUS), 1, IRQBUS_DROP_OLDEST,
                                connect_in_hook, NULL);
IRQBUS_SUBSCRIPTIONS(hooked, CELSIUS);
IRQBUS_MESSAGE_DEFINE_STATIC(big);
IRQBUS_WIRING(bus, display, logger, hooked, far_away);

static const fix home = {1, 2};
static const int16_t levels[] = {7, 8, 9, 10};

static void connect_in_hook(void *context)
{
    (void)context;
    connected_in_hook = IRQBUS_CONNECT(bus);
}

static void note(const char *name, long number)
{
    const size_t used = strlen(seen);
    snprintf(seen + used, sizeof seen - used, "%s%ld ", name, number);
}

static const char *read_display(void)
{
    seen[0] = '\0';
    irqbus_copier_run(&bus, 99);
    IRQBUS_READ(display, message) {
        IRQBUS_ON(message, GPS_FIX, at) {
            note("fix", at->east);
        }
        IRQBUS_ON(message, GPS_FIX, again) {
            note("twice", again->east);
        }
        IRQBUS_ON(message, BUTTON) {
            note("button", 0);
            break;
        }
        IRQBUS_ON(message, CELSIUS, celsius) {
            note("celsius", (long)*celsius);
        }
        IRQBUS_ON(message, LEVELS, each, count) {
            if (count == 0) {
                continue;
            }
            note("levels", each[count - 1]);
        }
        IRQBUS_OTHERWISE(message) {
            note(irqbus_topic_name(message.info.topic), (long)message.info.size);
        }
    }
    return seen;
}

START_TEST(numbers_names_and_sizes_follow_from_the_lists)
{
    ck_assert(GPS_FIX == 0 && BUTTON == 2 && IRQBUS_TOPIC_COUNT == 6);
    ck_assert_str_eq(irqbus_topic_name(LEVELS), "LEVELS");
    ck_assert_str_eq(irqbus_topic_name(IRQBUS_TOPIC_COUNT), "unknown");
    ck_assert(IRQBUS_SIZE_OF(BUTTON) == 0 && IRQBUS_SIZE_OF(CELSIUS, GPS_FIX, LEVELS) == 8);
    ck_assert(IRQBUS_SIZE_OF(IRQBUS_ALL_TOPICS) == 82);
}
END_TEST

START_TEST(each_form_arrives_even_if_it_was_sent_before_the_connect)
{
    const uint8_t raw = 21;
    IRQBUS_SEND(gps, GPS_FIX, &home);
    IRQBUS_SEND(gps, GPS_LINE, "$GPGGA", 6);
    IRQBUS_SEND(panel, BUTTON);
    IRQBUS_SEND(panel, LEVELS, levels, 3);
    IRQBUS_SEND(panel, LEVELS, levels, 0);
    IRQBUS_SEND(panel, A_NAME_THAT_IS_LONGER_THAN_32_BYTES, &raw);
    ck_assert(IRQBUS_CONNECT(bus) == IRQBUS_OK);
    ck_assert_str_eq(read_display(), "fix2 button0 levels9 celsius21 ");

    size_t lines = 0;
    int32_t east = 0;
    ck_assert(irqbus_count(&logger) == 7 && irqbus_count(&hooked) == 1);
    IRQBUS_READ(logger, message) {
        IRQBUS_ON(message, GPS_LINE, text, length) {
            lines += length == 6 && memcmp(text, "$GPGGA", 6) == 0;
        }
        IRQBUS_ON(message, GPS_FIX, at) { // only IRQBUS_ALL_TOPICS covers it
            east += at->east;
        }
    }
    ck_assert(lines == 1 && east == 2 && irqbus_count(&logger) == 0);
}
END_TEST

START_TEST(states_fit_their_topics)
{
    IRQBUS_CONNECT(bus);
    ck_assert(IRQBUS_STATE_SET(&position, GPS_FIX, &home) == IRQBUS_OK);
    fix got;
    ck_assert(IRQBUS_STATE_GET(&position, GPS_FIX, &got, NULL) == IRQBUS_OK && got.east == 2);
    ck_assert(irqbus_state_set(&request, NULL, 0) == IRQBUS_OK);
    ck_assert(irqbus_state_set(&request, "", 1) == IRQBUS_TOO_BIG);
    ck_assert_str_eq(read_display(), "fix2 button0 ");
}
END_TEST

START_TEST(too_many_elements_are_refused_even_by_a_publisher_with_room)
{
    size_t count = 4;
    ck_assert(IRQBUS_SEND(gps, LEVELS, levels, count++) == IRQBUS_TOO_BIG && count == 5);
    ck_assert(IRQBUS_SEND(gps, LEVELS, levels, SIZE_MAX / 2 + 2) == IRQBUS_TOO_BIG);
    ck_assert(irqbus_publisher_get_stats(&gps).refused == 2);
}
END_TEST

START_TEST(no_stray_message_is_taken_or_blocks_the_loop)
{
    static const char bytes[100] = {0};
    IRQBUS_CONNECT(bus);
    irqbus_subscribe(&display, GPS_LINE);
    irqbus_publish(&gps, GPS_FIX, bytes, 7);
    irqbus_publish(&gps, BUTTON, bytes, 1);
    irqbus_publish(&gps, LEVELS, bytes, 3);
    irqbus_publish(&gps, LEVELS, bytes, 8);
    irqbus_publish(&gps, GPS_LINE, bytes, 8);
    ck_assert(irqbus_post_reference(&bus, &big, GPS_FIX, bytes, sizeof bytes) == IRQBUS_OK);
    IRQBUS_SEND(gps, GPS_FIX, &home);
    ck_assert_str_eq(read_display(), "GPS_FIX7 BUTTON1 LEVELS3 LEVELS8 GPS_LINE8 GPS_FIX100 fix2 ");
}
END_TEST

START_TEST(a_loop_that_is_left_has_consumed_its_message)
{
    IRQBUS_CONNECT(bus);
    IRQBUS_SEND(gps, GPS_FIX, &home);
    IRQBUS_SEND(gps, BUTTON);
    irqbus_copier_run(&bus, 2);
    IRQBUS_READ(display, message) {
        break;
    }
    ck_assert_str_eq(read_display(), "button0 ");
}
END_TEST

START_TEST(loops_nest)
{
    long sum = 0;
    IRQBUS_CONNECT(bus);
    IRQBUS_SEND(panel, LEVELS, levels, 2);
    irqbus_copier_run(&bus, 1);
    IRQBUS_READ(display, outer) {
        IRQBUS_ON(outer, LEVELS, first, first_count) {
            IRQBUS_READ(logger, inner) {
                IRQBUS_ON(inner, LEVELS, second, second_count) {
                    sum += first[0] + second[1];
                }
            }
        }
    }
    ck_assert(sum == 15);
}
END_TEST

START_TEST(a_connect_that_collides_can_be_repeated)
{
    const float celsius = 3;
    IRQBUS_CONNECT(bus);
    irqbus_unregister(&logger);
    irqbus_unsubscribe(&display, BUTTON);
    IRQBUS_SEND(gps, CELSIUS, &celsius);
    irqbus_copier_run(&bus, 1);
    ck_assert(connected_in_hook == IRQBUS_BUSY && IRQBUS_CONNECT(bus) == IRQBUS_OK);
    IRQBUS_SEND(gps, BUTTON);
    ck_assert_str_eq(read_display(), "celsius3 ");
    ck_assert(irqbus_count(&logger) == 1);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("wiring");
    tcase_add_test(tests, numbers_names_and_sizes_follow_from_the_lists);
    tcase_add_test(tests, each_form_arrives_even_if_it_was_sent_before_the_connect);
    tcase_add_test(tests, states_fit_their_topics);
    tcase_add_test(tests, too_many_elements_are_refused_even_by_a_publisher_with_room);
    tcase_add_test(tests, no_stray_message_is_taken_or_blocks_the_loop);
    tcase_add_test(tests, a_loop_that_is_left_has_consumed_its_message);
    tcase_add_test(tests, loops_nest);
    tcase_add_test(tests, a_connect_that_collides_can_be_repeated);
    Suite *suite = suite_create("irqbus");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_set_fork_status(runner, CK_FORK);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? 0 : 1;
}
