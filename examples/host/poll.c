// A loop that sleeps in poll() until the copier or the subscriber has work.
#include "books.h"

#include <irqbus/copier.h>

#include <poll.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <time.h>

enum { COPIER, LOGGER, SAMPLES = 200 };

static struct pollfd events[2];

static void ring(void *event)
{
    eventfd_write(((struct pollfd *)event)->fd, 1);
}

IRQBUS_DEFINE(bus, ring, &events[COPIER]);
IRQBUS_PUBLISHER_DEFINE(adc, bus, sizeof(sample), 8);
IRQBUS_SUBSCRIBER_DEFINE(logger, sizeof(sample), 2, IRQBUS_LOSSLESS, ring, &events[LOGGER]);

static sender source = {.name = "adc", .publisher = &adc};
static reader sink = {.name = "logger", .subscriber = &logger, .topics = 1};

static void on_timer(int number)
{
    (void)number;
    for (int i = 0; i < 5 && source.published < SAMPLES; i++) {
        books_publish(&source);
    }
}

static bool start_timer(void)
{
    struct sigaction action = {.sa_handler = on_timer};
    struct itimerspec every = {{0, 2000000}, {0, 2000000}};
    timer_t timer;
    return sigaction(SIGALRM, &action, NULL) == 0 &&
           timer_create(CLOCK_MONOTONIC, NULL, &timer) == 0 &&
           timer_settime(timer, 0, &every, NULL) == 0;
}

int main(void)
{
    for (int i = 0; i < 2; i++) {
        events[i] = (struct pollfd){.fd = eventfd(0, EFD_NONBLOCK), .events = POLLIN};
    }
    if (!books_join(&bus, &sink) || !start_timer()) {
        return 2;
    }

    while (sink.received < SAMPLES) {
        poll(events, 2, -1);
        // Clear the event before the work, so that one which comes during the work is kept.
        eventfd_t rings;
        if (eventfd_read(events[COPIER].fd, &rings) == 0) {
            irqbus_copier_run(&bus, 4);
        }
        if (eventfd_read(events[LOGGER].fd, &rings) == 0) {
            while (books_receive(&sink)) {
            }
        }
    }
    return books_balance(&source, 1, &sink, 1) ? 0 : 1;
}
