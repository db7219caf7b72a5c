// States with two writers, two readers and a copier, each a thread.
#include "support.h"

enum { TOPIC_VALUE, TOPIC_WORK, SETS = 20000, WRITERS = 2, WORDS = 6 };

// The writer, its count, and then that count again, as often as it chooses.
typedef struct value {
    unsigned words[WORDS];
} value;

static irqbus_callback on_value;
static irqbus_callback on_work;
static sem_t work;
static atomic_bool is_over;
static atomic_uint asked;
static unsigned served;
static unsigned delivered[WRITERS];
static value last_delivered;

IRQBUS_DEFINE_STATIC(bus, give, &work);
IRQBUS_STATE_DEFINE_STATIC(state, bus, TOPIC_VALUE, sizeof(value));
IRQBUS_STATE_DEFINE_STATIC(request, bus, TOPIC_WORK, 0);
IRQBUS_CALLBACK_DEFINE_STATIC(listener, on_value, NULL);
IRQBUS_CALLBACK_DEFINE_STATIC(worker, on_work, NULL);

static size_t words_for(unsigned count)
{
    return 2 + count % (WORDS - 1);
}

static void expect_whole_and_newer(const value *got, size_t size, unsigned *counts)
{
    const unsigned count = got->words[1];
    REQUIRE(got->words[0] < WRITERS && size == words_for(count) * sizeof count);
    for (size_t i = 2; i < words_for(count); i++) {
        REQUIRE(got->words[i] == count);
    }
    REQUIRE(count > counts[got->words[0]]);
    counts[got->words[0]] = count;
}

static void on_value(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    expect_whole_and_newer(payload, info->size, delivered);
    last_delivered = *(const value *)payload;
}

static void on_work(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    (void)payload;
    (void)info;
    served = atomic_load_explicit(&asked, memory_order_relaxed);
}

static void *write_values(void *writer)
{
    for (unsigned count = 1; count <= SETS; count++) {
        const value next = {{(unsigned)(uintptr_t)writer, count, count, count, count, count}};
        irqbus_status status;
        while ((status = irqbus_state_set(&state, &next, words_for(count) * sizeof count)) != 0) {
            REQUIRE(status == IRQBUS_BUSY);
            sched_yield();
        }
        atomic_fetch_add_explicit(&asked, 1, memory_order_relaxed);
        status = irqbus_state_set(&request, NULL, 0);
        REQUIRE(status == IRQBUS_OK || status == IRQBUS_BUSY);
    }
    return NULL;
}

static void *read_values(void *unused)
{
    unsigned counts[WRITERS] = {0};
    unsigned seen = 0;
    for (unsigned sets = 0; sets != WRITERS * SETS;) {
        value got;
        irqbus_info info;
        if (irqbus_state_get_if_new(&state, &seen, &got, sizeof got, &info) == IRQBUS_OK) {
            expect_whole_and_newer(&got, info.size, counts);
            sets += info.lost + 1;
        } else {
            sched_yield();
        }
    }
    return unused;
}

static void *copy_when_woken(void *unused)
{
    while (sem_wait(&work) == 0 && !is_over) {
        irqbus_copier_run(&bus, SIZE_MAX);
    }
    return unused;
}

START_TEST(values_are_whole_and_the_last_one_and_every_request_arrive)
{
    sem_init(&work, 0, 0);
    REQUIRE(!irqbus_register(&bus, &listener) && !irqbus_subscribe(&listener, TOPIC_VALUE));
    REQUIRE(!irqbus_register(&bus, &worker) && !irqbus_subscribe(&worker, TOPIC_WORK));
    pthread_t copier = start(copy_when_woken, NULL);
    pthread_t threads[] = {start(read_values, NULL), start(read_values, NULL),
                           start(write_values, (void *)0), start(write_values, (void *)1)};
    for (size_t i = 0; i < sizeof threads / sizeof *threads; i++) {
        pthread_join(threads[i], NULL);
    }
    is_over = true;
    give(&work);
    pthread_join(copier, NULL);
    irqbus_copier_run(&bus, SIZE_MAX);

    value last;
    REQUIRE(irqbus_state_get(&state, &last, sizeof last, NULL) == IRQBUS_OK);
    REQUIRE(last.words[0] == last_delivered.words[0] && last_delivered.words[1] == SETS);
    REQUIRE(served == WRITERS * SETS);
}
END_TEST

void add_state_tests(TCase *tests)
{
    tcase_add_test(tests, values_are_whole_and_the_last_one_and_every_request_arrive);
}
