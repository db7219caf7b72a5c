// With IRQBUS_QUEUE_ATOMIC: two threads publish, one copies, and two readers block on semaphores.
#include "books.h"

#include <irqbus/copier.h>

#include <pthread.h>
#include <sched.h>
#include <semaphore.h>

#if IRQBUS_QUEUE != IRQBUS_QUEUE_ATOMIC
#error "threads need IRQBUS_QUEUE=IRQBUS_QUEUE_ATOMIC"
#endif

enum { PAIRS = 2, SAMPLES = 20000 };

static sem_t copier_has_work;
static sem_t reader_has_work[PAIRS];

static void give(void *semaphore)
{
    sem_post(semaphore);
}

IRQBUS_DEFINE(bus, give, &copier_has_work);
IRQBUS_PUBLISHER_DEFINE(left, bus, sizeof(sample), 256);
IRQBUS_PUBLISHER_DEFINE(right, bus, sizeof(sample), 256);
IRQBUS_SUBSCRIBER_DEFINE(logger, sizeof(sample), 256, IRQBUS_LOSSLESS, give, &reader_has_work[0]);
IRQBUS_SUBSCRIBER_DEFINE(display, sizeof(sample), 1, IRQBUS_DROP_OLDEST, give, &reader_has_work[1]);

static sender senders[PAIRS] = {
    {.name = "left", .publisher = &left, .topic = 0},
    {.name = "right", .publisher = &right, .topic = 1},
};
static reader readers[PAIRS] = {
    {.name = "logger", .subscriber = &logger, .topics = 3},
    {.name = "display", .subscriber = &display, .topics = 3},
};

static void *publish_all(void *argument)
{
    sender *who = argument;
    while (who->published < SAMPLES) {
        unsigned refused = who->refused;
        books_publish(who);
        if (who->refused != refused) {
            sched_yield();
        }
    }
    return NULL;
}

// The last message is never the one dropped, so its `lost` completes the count.
static void *read_all(void *argument)
{
    reader *who = argument;
    while (who->received + who->reported_lost < PAIRS * SAMPLES) {
        if (!books_receive(who)) {
            sem_wait(&reader_has_work[who - readers]);
        }
    }
    return NULL;
}

int main(void)
{
    pthread_t threads[2 * PAIRS];
    sem_init(&copier_has_work, 0, 0);
    for (int i = 0; i < PAIRS; i++) {
        if (sem_init(&reader_has_work[i], 0, 0) != 0 || !books_join(&bus, &readers[i]) ||
            pthread_create(&threads[i], NULL, read_all, &readers[i]) != 0 ||
            pthread_create(&threads[PAIRS + i], NULL, publish_all, &senders[i]) != 0) {
            return 2;
        }
    }

    for (size_t copied = 0; copied < (size_t)PAIRS * SAMPLES;) {
        sem_wait(&copier_has_work);
        copied += irqbus_copier_run(&bus, 64);
    }

    for (int i = 0; i < 2 * PAIRS; i++) {
        pthread_join(threads[i], NULL);
    }
    return books_balance(senders, PAIRS, readers, PAIRS) ? 0 : 1;
}
