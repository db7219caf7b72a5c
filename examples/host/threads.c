// With IRQBUS_OS_POSIX: two threads publish and wait for room, two wait for messages, and the
// copier has a thread of its own.
#include "books.h"

#include <irqbus/os.h>

#include <pthread.h>

enum { PAIRS = 2, SAMPLES = 20000 };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(left, bus, sizeof(sample), 256);
IRQBUS_PUBLISHER_DEFINE(right, bus, sizeof(sample), 256);
IRQBUS_SUBSCRIBER_DEFINE(logger, sizeof(sample), 256, IRQBUS_LOSSLESS);
IRQBUS_SUBSCRIBER_DEFINE(display, sizeof(sample), 1, IRQBUS_DROP_OLDEST);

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
        sample next = {who->published, ~who->published};
        books_note_publish(
            who, irqbus_publish_wait(who->publisher, who->topic, &next, sizeof next, 1000));
    }
    return NULL;
}

// The last message is never the one dropped, so its `lost` completes the count.
static void *read_all(void *argument)
{
    reader *who = argument;
    sample got;
    irqbus_info info;
    while (who->received + who->reported_lost < PAIRS * SAMPLES &&
           irqbus_receive_wait(who->subscriber, &got, sizeof got, &info, IRQBUS_FOREVER) ==
               IRQBUS_OK) {
        books_note_sample(who, &got, &info);
    }
    return NULL;
}

int main(void)
{
    pthread_t threads[2 * PAIRS];
    if (!books_join(&bus, &readers[0]) || !books_join(&bus, &readers[1]) ||
        irqbus_copier_start(&bus) != IRQBUS_OK) {
        return 2;
    }
    for (int i = 0; i < PAIRS; i++) {
        if (pthread_create(&threads[i], NULL, read_all, &readers[i]) != 0 ||
            pthread_create(&threads[PAIRS + i], NULL, publish_all, &senders[i]) != 0) {
            return 2;
        }
    }
    for (int i = 0; i < 2 * PAIRS; i++) {
        pthread_join(threads[i], NULL);
    }
    irqbus_copier_stop(&bus);
    return books_balance(senders, PAIRS, readers, PAIRS) ? 0 : 1;
}
