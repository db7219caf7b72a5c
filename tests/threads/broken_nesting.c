// Someone tries a single-core queue with two threads. Through the shared-access layer the threads
// take turns, so that their publishes overlap on every run and on any number of cores.
#include <irqbus/bus.h>

#include <pthread.h>
#include <semaphore.h>

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(first, bus, 0, 1);
IRQBUS_PUBLISHER_DEFINE(second, bus, 0, 1);

static sem_t turns[2];
static _Thread_local int me;
static _Thread_local bool has_yielded;

unsigned coroutines_task_locks;

uintptr_t explorer_context(void)
{
    return 1;
}

void *explorer_access(const volatile void *address, const char *function, const char *text)
{
    (void)function;
    (void)text;
    if (address == &bus.queue.tail && !has_yielded) {
        has_yielded = true;
        sem_post(&turns[!me]);
        sem_wait(&turns[me]);
    }
    return (void *)(uintptr_t)address;
}

static void *publish_second(void *unused)
{
    me = 1;
    sem_wait(&turns[me]);
    irqbus_publish(&second, 0, NULL, 0);
    return unused;
}

int main(void)
{
    pthread_t thread;
    sem_init(&turns[0], 0, 0);
    sem_init(&turns[1], 0, 0);
    pthread_create(&thread, NULL, publish_second, NULL);
    irqbus_publish(&first, 0, NULL, 0);
    return 0;
}
