// Messages a second through each transport, with a thread for every writer and subscriber.
// A run lasts a set time, since a transport that spins can all but stop when cores are short.
// Usage: host [MILLISECONDS]
#include "transport.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { RUNS = 5 };

static const transport *subject;
static int writer_count;
static _Alignas(64) atomic_bool must_stop;
static atomic_bool all_read;
static _Alignas(64) atomic_uint_least64_t sent_in_all;
static pthread_barrier_t start_line;

void require(bool condition, const char *otherwise)
{
    if (!condition) {
        fprintf(stderr, "%s: %s\n", subject->name, otherwise);
        exit(1);
    }
}

// The last message of a writer says so.
#define LAST (UINT64_C(1) << 63)

static void *write_all(void *index)
{
    message sent = {(uintptr_t)index, 0};
    pthread_barrier_wait(&start_line);
    for (; !atomic_load_explicit(&must_stop, memory_order_relaxed); sent.sequence++) {
        subject->send((int)sent.writer, &sent);
    }
    sent_in_all += sent.sequence + 1;
    sent.sequence |= LAST;
    subject->send((int)sent.writer, &sent);
    return NULL;
}

static void *read_all(void *index)
{
    uint64_t next[MAX_WRITERS] = {0};
    pthread_barrier_wait(&start_line);
    for (int writing = writer_count; writing != 0;) {
        message got;
        subject->receive((int)(uintptr_t)index, &got);
        require(got.writer < MAX_WRITERS && (got.sequence & ~LAST) == next[got.writer]++,
                "a message is missing, doubled or out of order");
        writing -= (got.sequence & LAST) != 0;
    }
    return NULL;
}

static void *pump_all(void *unused)
{
    while (subject->pump && !all_read) {
        subject->pump();
        sched_yield();
    }
    return unused;
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static double run_once(int writers, int subscribers, long milliseconds)
{
    pthread_t threads[MAX_WRITERS + MAX_SUBSCRIBERS];
    pthread_t pump;
    int count = writers + subscribers;
    writer_count = writers;
    must_stop = all_read = false;
    sent_in_all = 0;
    subject->open(writers, subscribers);
    pthread_barrier_init(&start_line, NULL, (unsigned)count + 1);
    require(pthread_create(&pump, NULL, pump_all, NULL) == 0, "cannot start a thread");
    for (int i = 0; i < count; i++) {
        void *index = (void *)(uintptr_t)(i < writers ? i : i - writers);
        require(pthread_create(&threads[i], NULL, i < writers ? write_all : read_all, index) == 0,
                "cannot start a thread");
    }

    double start = seconds(); // before the barrier, after which this thread may not run at once
    pthread_barrier_wait(&start_line);
    nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000}, NULL);
    must_stop = true;
    for (int i = 0; i < count; i++) {
        pthread_join(threads[i], NULL);
    }
    double elapsed = seconds() - start;

    all_read = true;
    pthread_join(pump, NULL);
    pthread_barrier_destroy(&start_line);
    subject->close();
    return (double)sent_in_all / elapsed;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
    static const transport *const transports[] = {
        &irqbus_transport,
#ifdef WITH_ZEROMQ
        &zeromq_transport,
#endif
#ifdef WITH_CK
        &ck_transport,
#endif
        &mutex_transport,
    };
    enum { TRANSPORTS = sizeof transports / sizeof(const transport *) };
    long milliseconds = argc > 1 ? strtol(argv[1], NULL, 10) : 300;

    printf("Millions of messages a second: median (lowest-highest) of %d runs\n\n", RUNS);
    printf("| writers | subscribers |");
    for (int t = 0; t < TRANSPORTS; t++) {
        printf(" %s |", transports[t]->name);
    }
    printf("\n|---|---|%.*s\n", 4 * TRANSPORTS, "---|---|---|---|");
    for (int subscribers = 1; subscribers <= MAX_SUBSCRIBERS; subscribers *= 8) {
        for (int writers = 1; writers <= MAX_WRITERS; writers *= 2) {
            printf("| %d | %d |", writers, subscribers);
            // In turns, so that a change in the machine's load hits all alike.
            double rates[TRANSPORTS][RUNS];
            for (int turn = 0; turn < RUNS * TRANSPORTS; turn++) {
                subject = transports[turn % TRANSPORTS];
                rates[turn % TRANSPORTS][turn / TRANSPORTS] =
                    run_once(writers, subscribers, milliseconds) / 1e6;
            }
            for (int t = 0; t < TRANSPORTS; t++) {
                qsort(rates[t], RUNS, sizeof(double), by_value);
                printf(" %.2f (%.1f-%.1f) |", rates[t][RUNS / 2], rates[t][0], rates[t][RUNS - 1]);
            }
            printf("\n");
        }
    }
    return 0;
}
