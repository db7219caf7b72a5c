// The POSIX port, under ThreadSanitizer. No test sets an upper bound that a busy machine could
// pass.
#include "waiting_books.h"

#include <check.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

#define OK(call) ck_assert_int_eq(call, IRQBUS_OK)
#define GIVES(status, call) ck_assert_int_eq(call, status)

enum { NEWS, OTHER, DEPTH = 4, ROUNDS = 2000 };

static atomic_uint bus_hooks;
static atomic_uint reader_hooks;

static void count(void *counter)
{
    atomic_fetch_add((atomic_uint *)counter, 1);
}

static void (*in_callback[2])(void);

static void call(void *action, const void *payload, const irqbus_info *info)
{
    (void)payload;
    (void)info;
    (*(void (**)(void))action)();
}

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_DEFINE_STATIC(hooked_bus, count, &bus_hooks);
IRQBUS_PUBLISHER_DEFINE_STATIC(writer, bus, sizeof(sample), 2);
IRQBUS_PUBLISHER_DEFINE_STATIC(second_writer, bus, sizeof(sample), 2);
IRQBUS_PUBLISHER_DEFINE_STATIC(hooked_writer, hooked_bus, sizeof(sample), 2);
IRQBUS_STATE_DEFINE_STATIC(level, bus, NEWS, sizeof(sample));
IRQBUS_SUBSCRIBER_DEFINE_STATIC(inbox, sizeof(sample), DEPTH, IRQBUS_LOSSLESS);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(mailbox, sizeof(sample), 1, IRQBUS_DROP_OLDEST);
IRQBUS_PACKED_SUBSCRIBER_DEFINE_STATIC(packed, sizeof(sample), 128, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(hooked, sizeof(sample), 1, IRQBUS_LOSSLESS, count, &reader_hooks);
IRQBUS_CALLBACK_DEFINE_STATIC(listener, call, &in_callback[0]);
IRQBUS_CALLBACK_DEFINE_STATIC(second_listener, call, &in_callback[1]);

static const sample news = {7, ~7U};

static double milliseconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static void nap(long milliseconds)
{
    nanosleep(&(struct timespec){.tv_nsec = milliseconds * 1000000}, NULL);
}

static pthread_t spawn(void *(*run)(void *), void *argument)
{
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, run, argument), 0);
    return thread;
}

static void join(irqbus *to, irqbus_subscriber *subscriber)
{
    OK(irqbus_register(to, subscriber));
    OK(irqbus_subscribe(subscriber, NEWS));
}

static irqbus_status publish(irqbus_publisher *publisher, uint32_t timeout_ms)
{
    return irqbus_publish_wait(publisher, NEWS, &news, sizeof news, timeout_ms);
}

static irqbus_status receive(irqbus_subscriber *subscriber, uint32_t timeout_ms)
{
    sample got;
    const irqbus_status status =
        irqbus_receive_wait(subscriber, &got, sizeof got, NULL, timeout_ms);
    ck_assert(status != IRQBUS_OK || got.inverse == news.inverse);
    return status;
}

// These two try again if they collide with a thread that looks whether they sleep.
static void *receive_one(void *subscriber)
{
    irqbus_status status;
    while ((status = receive(subscriber, IRQBUS_FOREVER)) == IRQBUS_BUSY) {
    }
    OK(status);
    return NULL;
}

static void *publish_one(void *publisher)
{
    irqbus_status status;
    while ((status = publish(publisher, IRQBUS_FOREVER)) == IRQBUS_BUSY) {
    }
    OK(status);
    return NULL;
}

static pthread_t spawn_sleeping_reader(irqbus_subscriber *subscriber)
{
    const pthread_t thread = spawn(receive_one, subscriber);
    while (irqbus_consume(subscriber) != IRQBUS_BUSY) {
        nap(1);
    }
    return thread;
}

START_TEST(bad_arguments_get_a_status)
{
    static irqbus zeroed_bus;
    static irqbus_subscriber zeroed;
    static irqbus_publisher zeroed_writer;
    irqbus_subscriber *twice[] = {&inbox, &mailbox, &inbox, NULL};
    const void *payload = &news;
    size_t index;
    GIVES(IRQBUS_INVALID, receive(NULL, 1));
    GIVES(IRQBUS_INVALID, receive(&zeroed, IRQBUS_FOREVER));
    GIVES(IRQBUS_INVALID, receive(&listener, IRQBUS_FOREVER));
    GIVES(IRQBUS_INVALID, irqbus_receive_wait(&inbox, NULL, 1, NULL, 1));
    GIVES(IRQBUS_INVALID, irqbus_peek_wait(&inbox, 0, NULL, NULL, 1));
    GIVES(IRQBUS_INVALID, irqbus_peek_wait(&inbox, DEPTH, &payload, NULL, IRQBUS_FOREVER));
    ck_assert_ptr_null(payload);
    GIVES(IRQBUS_INVALID, irqbus_wait_any(NULL, 1, &index, 1));
    GIVES(IRQBUS_INVALID, irqbus_wait_any(twice, 0, &index, 1));
    GIVES(IRQBUS_INVALID, irqbus_wait_any(twice, 1, NULL, 1));
    GIVES(IRQBUS_INVALID, irqbus_wait_any(twice + 1, 3, &index, 1));
    GIVES(IRQBUS_BUSY, irqbus_wait_any(twice, 3, &index, 1));
    GIVES(IRQBUS_TIMEOUT, irqbus_wait_any(twice, 2, &index, 0)); // none was left locked
    GIVES(IRQBUS_INVALID, publish(NULL, 1));
    GIVES(IRQBUS_INVALID, publish(&zeroed_writer, IRQBUS_FOREVER));
    GIVES(IRQBUS_INVALID, irqbus_publish_wait(&writer, IRQBUS_TOPICS, NULL, 0, 1));
    GIVES(IRQBUS_TOO_BIG, irqbus_publish_wait(&writer, NEWS, twice, sizeof twice, IRQBUS_FOREVER));
    GIVES(IRQBUS_INVALID, irqbus_copier_start(NULL));
    GIVES(IRQBUS_INVALID, irqbus_copier_start(&zeroed_bus));
    GIVES(IRQBUS_INVALID, irqbus_copier_stop(NULL));
    GIVES(IRQBUS_INVALID, irqbus_copier_stop(&bus));
    ck_assert_str_eq(irqbus_status_name(IRQBUS_TIMEOUT), "IRQBUS_TIMEOUT");

    void *loan;
    OK(irqbus_loan(&writer, &loan));
    GIVES(IRQBUS_BUSY, publish(&writer, IRQBUS_FOREVER));
}
END_TEST

START_TEST(a_message_that_is_too_big_stays)
{
    char small;
    irqbus_info info;
    join(&bus, &inbox);
    OK(publish(&writer, 0));
    OK(irqbus_copier_start(&bus));
    GIVES(IRQBUS_TOO_BIG, irqbus_receive_wait(&inbox, &small, 1, &info, IRQBUS_FOREVER));
    ck_assert_uint_eq(info.size, sizeof news);
    OK(receive(&inbox, 0));
    OK(irqbus_copier_stop(&bus));
}
END_TEST

static void ignore_signal(int number)
{
    (void)number;
}

static atomic_bool is_over;

static void *keep_signalling(void *thread)
{
    while (!is_over) {
        pthread_kill(*(pthread_t *)thread, SIGUSR1);
        nap(2);
    }
    return NULL;
}

// If each signal restarted the timeout, it would never end.
START_TEST(a_timeout_is_neither_early_nor_restarted)
{
    pthread_t self = pthread_self();
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = ignore_signal}, NULL);
    const pthread_t thread = spawn(keep_signalling, &self);
    for (uint32_t timeout_ms = 1; timeout_ms <= 128; timeout_ms *= 2) {
        const double start = milliseconds_on(CLOCK_MONOTONIC);
        GIVES(IRQBUS_TIMEOUT, receive(&inbox, timeout_ms));
        ck_assert(milliseconds_on(CLOCK_MONOTONIC) - start >= timeout_ms);
    }
    is_over = true;
    pthread_join(thread, NULL);
}
END_TEST

START_TEST(waiting_takes_no_processor_time)
{
    join(&bus, &inbox);
    OK(irqbus_copier_start(&bus));
    nap(20);
    const double start = milliseconds_on(CLOCK_PROCESS_CPUTIME_ID);
    GIVES(IRQBUS_TIMEOUT, receive(&inbox, 200));
    ck_assert(milliseconds_on(CLOCK_PROCESS_CPUTIME_ID) - start < 20);
    OK(irqbus_copier_stop(&bus));
}
END_TEST

START_TEST(a_publish_is_refused_only_when_it_times_out)
{
    OK(publish(&writer, 0));
    OK(publish(&writer, 0));
    GIVES(IRQBUS_TIMEOUT, publish(&writer, 10));
    const pthread_t thread = spawn(publish_one, &writer);
    nap(10);
    OK(irqbus_copier_start(&bus));
    pthread_join(thread, NULL);
    ck_assert_uint_eq(irqbus_publisher_get_stats(&writer).refused, 1);
    OK(irqbus_copier_stop(&bus));
}
END_TEST

START_TEST(a_peek_waits_for_the_nth)
{
    const void *payload;
    irqbus_subscriber *subscriber = _i ? &packed : &inbox;
    join(&bus, subscriber);
    OK(irqbus_copier_start(&bus));
    OK(publish(&writer, 0));
    GIVES(IRQBUS_TIMEOUT, irqbus_peek_wait(subscriber, 1, &payload, NULL, 5));
    const pthread_t thread = spawn(publish_one, &writer);
    OK(irqbus_peek_wait(subscriber, 1, &payload, NULL, IRQBUS_FOREVER));
    ck_assert_ptr_eq(payload, irqbus_peek(subscriber, 1, NULL));
    pthread_join(thread, NULL);
    OK(irqbus_copier_stop(&bus));
}
END_TEST

START_TEST(any_of_two_buses_wakes_and_hooks_still_run)
{
    irqbus_subscriber *both[] = {&inbox, &hooked};
    irqbus_publisher *writers[] = {&writer, &hooked_writer};
    join(&bus, &inbox);
    join(&hooked_bus, &hooked);
    OK(irqbus_copier_start(&bus));
    OK(irqbus_copier_start(&hooked_bus));
    for (size_t round = 0; round < 100; round++) {
        size_t index;
        const pthread_t thread = spawn(publish_one, writers[round % 2]);
        OK(irqbus_wait_any(both, 2, &index, IRQBUS_FOREVER));
        ck_assert_uint_eq(index, round % 2);
        OK(irqbus_consume(both[index]));
        pthread_join(thread, NULL);
    }
    OK(irqbus_copier_stop(&bus));
    OK(irqbus_copier_stop(&hooked_bus));
    ck_assert_uint_ge(bus_hooks, 50);
    ck_assert_uint_eq(reader_hooks, 50);
}
END_TEST

static void publish_in_handler(int number)
{
    (void)number;
    irqbus_state_set(&level, &news, sizeof news);
}

START_TEST(a_signal_handler_wakes_the_one_reader)
{
    join(&bus, &packed);
    OK(irqbus_copier_start(&bus));
    const pthread_t thread = spawn_sleeping_reader(&packed);
    GIVES(IRQBUS_BUSY, receive(&packed, IRQBUS_FOREVER));
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = publish_in_handler}, NULL);
    raise(SIGUSR1);
    pthread_join(thread, NULL);
    OK(irqbus_copier_stop(&bus));
}
END_TEST

START_TEST(a_stop_leaves_nothing_behind)
{
    join(&bus, &inbox);
    for (unsigned round = 0; round < 100; round++) {
        OK(irqbus_copier_start(&bus));
        GIVES(IRQBUS_INVALID, irqbus_copier_start(&bus));
        OK(publish(&writer, 0));
        OK(irqbus_copier_stop(&bus));
        OK(receive(&inbox, 0));
    }
    OK(publish(&writer, 0));
    GIVES(IRQBUS_TIMEOUT, receive(&inbox, 5));
}
END_TEST

START_TEST(a_cancelled_thread_frees_its_objects)
{
    join(&bus, &inbox);
    pthread_t thread = spawn_sleeping_reader(&inbox);
    pthread_cancel(thread);
    pthread_join(thread, NULL);

    OK(publish(&writer, 0));
    OK(publish(&writer, 0));
    thread = spawn(publish_one, &writer);
    while (publish(&writer, 0) != IRQBUS_BUSY) {
        nap(1);
    }
    pthread_cancel(thread);
    pthread_join(thread, NULL);

    OK(irqbus_copier_start(&bus));
    OK(publish(&writer, IRQBUS_FOREVER));
    for (unsigned i = 0; i < 3; i++) {
        OK(receive(&inbox, IRQBUS_FOREVER));
    }
    OK(irqbus_copier_stop(&bus));
}
END_TEST

static atomic_uint calls;

static void wait_for_own_bus(void)
{
    GIVES(IRQBUS_INVALID, receive(&mailbox, IRQBUS_FOREVER));
    OK(irqbus_publish(&second_writer, OTHER, NULL, 0));
    OK(irqbus_publish(&second_writer, OTHER, NULL, 0));
    GIVES(IRQBUS_INVALID, publish(&second_writer, IRQBUS_FOREVER));
    GIVES(IRQBUS_INVALID, irqbus_copier_stop(&bus));
    calls++;
}

START_TEST(a_callback_does_not_wait_for_itself)
{
    in_callback[0] = wait_for_own_bus;
    join(&bus, &listener);
    join(&bus, &mailbox);
    OK(irqbus_copier_start(&bus));
    OK(publish(&writer, 0));
    OK(irqbus_copier_stop(&bus));
    ck_assert_uint_eq(calls, 1);
}
END_TEST

static void be_slow(void)
{
    calls++;
    nap(20);
    calls++;
}

START_TEST(a_change_waits_for_a_callback)
{
    in_callback[0] = be_slow;
    join(&bus, &listener);
    OK(irqbus_copier_start(&bus));
    OK(publish(&writer, 0));
    while (calls == 0) {
    }
    OK(irqbus_unregister(&listener));
    ck_assert_uint_eq(calls, 2);
    OK(irqbus_copier_stop(&bus));
}
END_TEST

static atomic_uint refusals;

static void meet_and_change(irqbus_subscriber *subscriber)
{
    for (calls++; calls != 2;) {
    }
    refusals += irqbus_subscribe(subscriber, OTHER) == IRQBUS_BUSY;
}

static void change_first_bus(void)
{
    meet_and_change(&listener);
}

static void change_second_bus(void)
{
    meet_and_change(&second_listener);
}

START_TEST(callbacks_that_want_each_others_bus_do_not_deadlock)
{
    in_callback[0] = change_second_bus;
    in_callback[1] = change_first_bus;
    join(&bus, &listener);
    join(&hooked_bus, &second_listener);
    OK(irqbus_copier_start(&bus));
    OK(irqbus_copier_start(&hooked_bus));
    OK(publish(&writer, 0));
    OK(publish(&hooked_writer, 0));
    OK(irqbus_copier_stop(&bus));
    OK(irqbus_copier_stop(&hooked_bus));
    ck_assert_uint_ge(refusals, 1);
}
END_TEST

static void *echo(void *unused)
{
    for (unsigned i = 0; i < ROUNDS; i++) {
        OK(receive(&hooked, IRQBUS_FOREVER));
        OK(publish(&writer, IRQBUS_FOREVER));
    }
    return unused;
}

// With one message in flight, nothing makes up for a lost wake-up.
START_TEST(no_wake_up_is_lost)
{
    join(&bus, &mailbox);
    join(&hooked_bus, &hooked);
    OK(irqbus_copier_start(&bus));
    OK(irqbus_copier_start(&hooked_bus));
    const pthread_t thread = spawn(echo, NULL);
    for (unsigned i = 0; i < ROUNDS; i++) {
        OK(publish(&hooked_writer, IRQBUS_FOREVER));
        OK(receive(&mailbox, IRQBUS_FOREVER));
    }
    pthread_join(thread, NULL);
    OK(irqbus_copier_stop(&bus));
    OK(irqbus_copier_stop(&hooked_bus));
}
END_TEST

static void *publish_all(void *who)
{
    while (((sender *)who)->published < ROUNDS) {
        books_publish_wait(who, 1);
    }
    return NULL;
}

static void *read_all(void *argument)
{
    reader *who = argument;
    while (who->received + who->reported_lost < 2 * ROUNDS) {
        (void)books_receive_wait(who, who->received % 2 ? 1 : IRQBUS_FOREVER);
    }
    return NULL;
}

// It also leaves with references in its queue, while the other thread reads them.
static void *keep_changing(void *is_reader)
{
    static irqbus_message message;
    while (!is_over) {
        if (is_reader) {
            ck_assert_int_ne(receive(&hooked, 1), IRQBUS_INVALID);
            OK(irqbus_subscribe(&hooked, OTHER + 1));
        } else {
            OK(irqbus_register(&bus, &hooked));
            if (irqbus_message_is_free(&message)) {
                OK(irqbus_post_reference(&bus, &message, OTHER + 1, &news, sizeof news));
            }
            OK(irqbus_unregister(&hooked));
        }
    }
    return NULL;
}

START_TEST(the_books_balance_and_no_change_is_refused)
{
    sender senders[] = {{.name = "first", .publisher = &writer, .topic = NEWS},
                        {.name = "second", .publisher = &second_writer, .topic = OTHER}};
    reader readers[] = {{.name = "lossless", .subscriber = &inbox, .topics = 3},
                        {.name = "oldest", .subscriber = &mailbox, .topics = 3},
                        {.name = "packed", .subscriber = &packed, .topics = 3}};
    OK(irqbus_copier_start(&bus));
    const pthread_t changers[] = {spawn(keep_changing, NULL), spawn(keep_changing, &hooked)};
    pthread_t threads[5];
    for (size_t i = 0; i < 3; i++) {
        ck_assert(books_join(&bus, &readers[i]));
        threads[i] = spawn(read_all, &readers[i]);
    }
    threads[3] = spawn(publish_all, &senders[0]);
    threads[4] = spawn(publish_all, &senders[1]);
    for (size_t i = 0; i < 5; i++) {
        pthread_join(threads[i], NULL);
    }
    is_over = true;
    pthread_join(changers[0], NULL);
    pthread_join(changers[1], NULL);
    OK(irqbus_copier_stop(&bus));
    ck_assert(books_balance(senders, 2, readers, 3));
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("posix");
    tcase_set_timeout(tests, 60);
    tcase_add_test(tests, bad_arguments_get_a_status);
    tcase_add_test(tests, a_message_that_is_too_big_stays);
    tcase_add_test(tests, a_timeout_is_neither_early_nor_restarted);
    tcase_add_test(tests, waiting_takes_no_processor_time);
    tcase_add_test(tests, a_publish_is_refused_only_when_it_times_out);
    tcase_add_loop_test(tests, a_peek_waits_for_the_nth, 0, 2);
    tcase_add_test(tests, any_of_two_buses_wakes_and_hooks_still_run);
    tcase_add_test(tests, a_signal_handler_wakes_the_one_reader);
    tcase_add_test(tests, a_stop_leaves_nothing_behind);
    tcase_add_test(tests, a_cancelled_thread_frees_its_objects);
    tcase_add_test(tests, a_callback_does_not_wait_for_itself);
    tcase_add_test(tests, a_change_waits_for_a_callback);
    tcase_add_test(tests, callbacks_that_want_each_others_bus_do_not_deadlock);
    tcase_add_test(tests, no_wake_up_is_lost);
    tcase_add_test(tests, the_books_balance_and_no_change_is_refused);
    Suite *suite = suite_create("irqbus");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_set_fork_status(runner, CK_FORK); // each test starts with fresh objects
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? 0 : 1;
}
