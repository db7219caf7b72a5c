// Two threads that post one message just as it becomes free.
#include "support.h"

enum { ROUNDS = 20000 };

static irqbus_hook post_again;
static atomic_uint arrivals;
static bool is_armed;
static irqbus_status from_hook;
static irqbus_status from_rival;

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_MESSAGE_DEFINE_STATIC(message, post_again, NULL);

static irqbus_status post(void)
{
    return irqbus_post(&bus, &message, 0, NULL, 0);
}

static void post_again(void *context)
{
    (void)context;
    if (is_armed) {
        from_hook = post();
    }
}

// It spins, since a thread that slept would wake long after the other had finished.
static void meet(unsigned *meetings)
{
    *meetings += 1;
    arrivals++;
    for (unsigned spins = 1; arrivals < 2 * *meetings; spins++) {
        if (spins > 200) {
            sched_yield();
        }
    }
}

static void *post_as_rival(void *unused)
{
    unsigned meetings = 0;
    for (unsigned round = 0; round < ROUNDS; round++) {
        meet(&meetings);
        for (unsigned delay = round % 64; delay > 0; delay--) {
            (void)atomic_load_explicit(&arrivals, memory_order_relaxed);
        }
        from_rival = post();
        meet(&meetings);
    }
    return unused;
}

START_TEST(of_two_overlapping_posts_exactly_one_wins)
{
    unsigned meetings = 0;
    pthread_t rival = start(post_as_rival, NULL);
    for (unsigned round = 0; round < ROUNDS; round++) {
        REQUIRE(post() == IRQBUS_OK);
        is_armed = true;
        meet(&meetings);
        REQUIRE(irqbus_copier_run(&bus, 1) == 1);
        meet(&meetings);
        REQUIRE(from_hook == IRQBUS_OK ? from_rival == IRQBUS_BUSY
                                       : from_hook == IRQBUS_BUSY && from_rival == IRQBUS_OK);
        is_armed = false;
        REQUIRE(irqbus_copier_run(&bus, 9) == 1);
    }
    pthread_join(rival, NULL);
}
END_TEST

void add_post_tests(TCase *tests)
{
    tcase_add_test(tests, of_two_overlapping_posts_exactly_one_wins);
}
