// Callbacks that change subscriptions, on two buses with retained topics. Each bus has a copier
// thread, and the inner one also runs inside a callback of the outer. Copiers sleep until their
// hook is called, so a lost wake-up hangs the test.
#include "support.h"

#include <stdlib.h>

enum { EVEN, ODD, UNUSED };
enum { OUTER, INNER, BUSES };
enum { TOTAL = 4000 };

typedef struct visitor {
    irqbus_subscriber subscriber;
    _Alignas(IRQBUS_ALIGN) unsigned char storage[IRQBUS_CALLBACK_STORAGE];
    unsigned next;
} visitor;

static irqbus_callback forward, rejoin, move_across;
static sem_t work[BUSES];
static atomic_size_t copied[BUSES];
static atomic_uint visitors_left;

// Not atomic, so that ThreadSanitizer sees two calls of one callback that are not ordered.
static unsigned next_to_forward;
static unsigned next_to_rejoin[BUSES];
static unsigned moves;
static size_t movers_bus;

static _Thread_local bool is_in_outer_callback;

IRQBUS_DEFINE_STATIC(outer, give, &work[OUTER]);
IRQBUS_DEFINE_STATIC(inner, give, &work[INNER]);
IRQBUS_PUBLISHER_DEFINE_STATIC(to_outer, outer, sizeof(unsigned), 4);
IRQBUS_PUBLISHER_DEFINE_STATIC(to_inner, inner, sizeof(unsigned), TOTAL);
IRQBUS_RETAINED_DEFINE_STATIC(outer_even, EVEN, sizeof(unsigned));
IRQBUS_RETAINED_DEFINE_STATIC(outer_odd, ODD, sizeof(unsigned));
IRQBUS_RETAINED_DEFINE_STATIC(inner_even, EVEN, sizeof(unsigned));
IRQBUS_CALLBACK_DEFINE_STATIC(forwarder, forward, NULL);
IRQBUS_CALLBACK_DEFINE_STATIC(outer_rejoiner, rejoin, &next_to_rejoin[OUTER]);
IRQBUS_CALLBACK_DEFINE_STATIC(inner_rejoiner, rejoin, &next_to_rejoin[INNER]);
IRQBUS_CALLBACK_DEFINE_STATIC(mover, move_across, NULL);

static irqbus *const buses[BUSES] = {&outer, &inner};
static irqbus_subscriber *const rejoiners[BUSES] = {&outer_rejoiner, &inner_rejoiner};

static unsigned number_in(const void *payload, const irqbus_info *info)
{
    const unsigned number = *(const unsigned *)payload;
    REQUIRE(info->size == sizeof number && info->topic == number % 2);
    return number;
}

static void forward(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    REQUIRE(number_in(payload, info) == next_to_forward++);
    REQUIRE(irqbus_publish(&to_inner, info->topic, payload, info->size) == IRQBUS_OK);
    is_in_outer_callback = true;
    copied[INNER] += irqbus_copier_run(&inner, 2);
    is_in_outer_callback = false;
}

// It must get every message once, though it never stays.
static void rejoin(void *context, const void *payload, const irqbus_info *info)
{
    unsigned *next = context;
    const size_t bus = (size_t)(next - next_to_rejoin);
    REQUIRE(number_in(payload, info) == (*next)++);
    REQUIRE(irqbus_unregister(rejoiners[bus]) == IRQBUS_OK);
    REQUIRE(irqbus_register(buses[bus], rejoiners[bus]) == IRQBUS_OK);
    if (is_in_outer_callback) {
        REQUIRE(irqbus_unsubscribe_all(&forwarder) == IRQBUS_OK);
        REQUIRE(irqbus_subscribe_all(&forwarder) == IRQBUS_OK);
    }
}

static void move_across(void *context, const void *payload, const irqbus_info *info)
{
    static atomic_bool is_running;
    (void)context;
    REQUIRE(!atomic_exchange_explicit(&is_running, true, memory_order_relaxed));
    (void)number_in(payload, info);
    REQUIRE(irqbus_unregister(&mover) == IRQBUS_OK);
    if (irqbus_register(buses[!movers_bus], &mover) == IRQBUS_OK) {
        sched_yield(); // so that the new bus finds it running
        movers_bus = !movers_bus;
        moves++;
    } else {
        REQUIRE(irqbus_register(buses[movers_bus], &mover) == IRQBUS_OK);
    }
    atomic_store_explicit(&is_running, false, memory_order_relaxed);
}

static void stay(void *context, const void *payload, const irqbus_info *info)
{
    visitor *self = context;
    REQUIRE(number_in(payload, info) >= self->next);
    self->next = number_in(payload, info) + 1;
}

static void free_self(void *context, const void *payload, const irqbus_info *info)
{
    stay(context, payload, info);
    REQUIRE(irqbus_unregister(context) == IRQBUS_OK);
    free(context);
    visitors_left--;
}

static irqbus_subscriber *send_visitor(irqbus_callback *callback)
{
    visitor *guest = aligned_alloc(_Alignof(visitor), sizeof *guest);
    irqbus_subscriber *subscriber = &guest->subscriber;
    guest->next = 0;
    REQUIRE(
        !irqbus_callback_init(subscriber, callback, guest, guest->storage, sizeof guest->storage));
    REQUIRE(irqbus_subscribe_all(subscriber) == IRQBUS_OK);
    for (irqbus_status status; (status = irqbus_register(&outer, subscriber)) != IRQBUS_OK;) {
        REQUIRE(status == IRQBUS_BUSY);
        sched_yield();
    }
    return subscriber;
}

static bool is_finished(void)
{
    return copied[OUTER] + copied[INNER] == (size_t)2 * TOTAL;
}

static void *send_visitors(void *unused)
{
    do {
        visitors_left++;
        send_visitor(free_self);
        irqbus_subscriber *guest = send_visitor(stay);
        do {
            // This thread does not run the callback, so it cannot get in its way.
            REQUIRE(irqbus_subscribe(&forwarder, UNUSED) != IRQBUS_INVALID);
            sched_yield();
        } while (irqbus_unregister(guest) == IRQBUS_BUSY);
        free(guest);
    } while (!is_finished());
    return unused;
}

static void *copy_all(void *semaphore)
{
    const size_t bus = (size_t)((sem_t *)semaphore - work);
    while (!is_finished()) {
        sem_wait(semaphore);
        copied[bus] += irqbus_copier_run(buses[bus], 3);
    }
    sem_post(&work[!bus]);
    return NULL;
}

static void join_all_topics(irqbus *bus, irqbus_subscriber *subscriber)
{
    ck_assert(!irqbus_register(bus, subscriber) && !irqbus_subscribe_all(subscriber));
}

START_TEST(callbacks_leave_rejoin_and_move_between_nested_buses)
{
    ck_assert(!sem_init(&work[OUTER], 0, 0) && !sem_init(&work[INNER], 0, 0));
    ck_assert(!irqbus_retain(&outer, &outer_even) && !irqbus_retain(&outer, &outer_odd) &&
              !irqbus_retain(&inner, &inner_even));
    join_all_topics(&outer, &forwarder);
    join_all_topics(&outer, &outer_rejoiner);
    join_all_topics(&inner, &inner_rejoiner);
    join_all_topics(&outer, &mover);
    const pthread_t threads[] = {start(copy_all, &work[OUTER]), start(copy_all, &work[INNER]),
                                 start(send_visitors, NULL)};
    for (unsigned number = 0; number < TOTAL; number++) {
        while (irqbus_publish(&to_outer, number % 2, &number, sizeof number) == IRQBUS_FULL) {
            sched_yield();
        }
    }
    for (size_t i = 0; i < sizeof threads / sizeof *threads; i++) {
        pthread_join(threads[i], NULL);
    }
    ck_assert_uint_eq(next_to_forward, TOTAL);
    ck_assert(next_to_rejoin[OUTER] == TOTAL && next_to_rejoin[INNER] == TOTAL);
    ck_assert_uint_eq(visitors_left, 0);
    ck_assert_uint_gt(moves, 0);
}
END_TEST

static void *expect_busy(void *subscriber)
{
    REQUIRE(irqbus_unregister(subscriber) == IRQBUS_BUSY);
    REQUIRE(irqbus_unsubscribe_all(subscriber) == IRQBUS_BUSY);
    REQUIRE(irqbus_register(&outer, &mover) == IRQBUS_BUSY);
    return NULL;
}

static void let_another_thread_try(void *context, const void *payload, const irqbus_info *info)
{
    pthread_join(start(expect_busy, context), NULL);
    free_self(context, payload, info);
}

START_TEST(only_the_thread_that_runs_a_callback_gets_in)
{
    const unsigned number = 0;
    ck_assert(!sem_init(&work[OUTER], 0, 0));
    visitors_left = 1;
    send_visitor(let_another_thread_try);
    ck_assert(!irqbus_publish(&to_outer, EVEN, &number, sizeof number));
    ck_assert(irqbus_copier_run(&outer, 1) == 1 && visitors_left == 0);
}
END_TEST

void add_callback_tests(TCase *tests)
{
    tcase_add_test(tests, callbacks_leave_rejoin_and_move_between_nested_buses);
    tcase_add_test(tests, only_the_thread_that_runs_a_callback_gets_in);
}
