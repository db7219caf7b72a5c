// What the settings in custom_config.h change. Other variants have none of these tests.
#include "listener.h"

#ifdef CUSTOM_CONFIG_H
#include <signal.h>

enum { MAIN_CONTEXT = 1, HANDLER_CONTEXT };

volatile uintptr_t running_context = MAIN_CONTEXT;

// The linker marks both ends of a section whose name is an identifier.
extern const char code_start[] __asm__("__start_" IRQBUS_PUBLISH_SECTION);
extern const char code_end[] __asm__("__stop_" IRQBUS_PUBLISH_SECTION);
extern const char storage_start[] __asm__("__start_" IRQBUS_STORAGE_SECTION);
extern const char storage_end[] __asm__("__stop_" IRQBUS_STORAGE_SECTION);

static irqbus_subscriber *interrupted;
static unsigned signals;

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 2);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(reader, sizeof(int), 2, IRQBUS_DROP_NEWEST);

static void change_in_handler(int number)
{
    (void)number;
    running_context = HANDLER_CONTEXT;
    assert_status(irqbus_unregister(interrupted), IRQBUS_BUSY);
    assert_status(irqbus_subscribe(interrupted, TOPIC_B), IRQBUS_BUSY);
    assert_status(irqbus_register(&bus, &reader), IRQBUS_BUSY);
    signals++;
    running_context = MAIN_CONTEXT;
}

static void raise_and_leave(irqbus_subscriber *self, int value)
{
    (void)value;
    raise(SIGUSR1);
    assert_ok(irqbus_unregister(self));
}

START_TEST(only_the_context_that_runs_a_callback_gets_in)
{
    signal(SIGUSR1, change_in_handler);
    interrupted = join_listener(&bus, TOPIC_A, 'a', raise_and_leave);
    send_range(&bus, &source, 1, 2);
    expect_calls("a1");
    ck_assert_uint_eq(signals, 1);
}
END_TEST

START_TEST(the_alignment_goes_no_lower_than_that_of_a_pointer_or_a_word)
{
    ck_assert_uint_eq(IRQBUS_ALIGN, IRQBUS_LARGER(_Alignof(void *), _Alignof(uint32_t)));
}
END_TEST

#define assert_within(address, start, end) \
    ck_assert((uintptr_t)(address) >= (uintptr_t)(start) && (uintptr_t)(address) < (uintptr_t)(end))

START_TEST(the_code_that_publishes_lies_in_its_section)
{
    assert_within(irqbus_loan, code_start, code_end);
    assert_within(irqbus_commit, code_start, code_end);
    assert_within(irqbus_cancel, code_start, code_end);
    assert_within(irqbus_shared_publish, code_start, code_end);
    assert_within(irqbus_post, code_start, code_end);
    assert_within(irqbus_post_reference, code_start, code_end);
}
END_TEST

START_TEST(the_storage_of_queues_lies_in_its_section)
{
    void *room = NULL;
    join(&bus, &reader, TOPIC_A);
    send_range(&bus, &source, 1, 1);
    const void *payload = irqbus_peek(&reader, 0, NULL);
    assert_ok(irqbus_loan(&source, &room));
    assert_within(payload, storage_start, storage_end);
    assert_within(room, storage_start, storage_end);
}
END_TEST
#endif

TCase *settings_tests(void)
{
#ifdef CUSTOM_CONFIG_H
    return CASE("settings", only_the_context_that_runs_a_callback_gets_in,
                the_alignment_goes_no_lower_than_that_of_a_pointer_or_a_word,
                the_code_that_publishes_lies_in_its_section,
                the_storage_of_queues_lies_in_its_section);
#else
    return CASE("settings", NULL);
#endif
}
