// Three timer signals of rising priority publish. The main loop copies, and reads for three
// subscribers, of which one is too slow.
#include "books.h"

#include <irqbus/copier.h>

#include <signal.h>
#include <time.h>

enum { TOPIC_BUTTON, TOPIC_ADC, TOPIC_MOTOR, SOURCES };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(button, bus, sizeof(sample), 64);
IRQBUS_PUBLISHER_DEFINE(adc, bus, sizeof(sample), 64);
IRQBUS_PUBLISHER_DEFINE(motor, bus, sizeof(sample), 64);
IRQBUS_SUBSCRIBER_DEFINE(logger, sizeof(sample), 64, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE(control, sizeof(sample), 64, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE(display, sizeof(sample), 4, IRQBUS_DROP_NEWEST);

static sender senders[SOURCES] = {
    {.name = "button", .publisher = &button, .topic = TOPIC_BUTTON},
    {.name = "adc", .publisher = &adc, .topic = TOPIC_ADC},
    {.name = "motor", .publisher = &motor, .topic = TOPIC_MOTOR},
};
static reader readers[] = {
    {.name = "logger", .subscriber = &logger, .topics = 7},
    {.name = "control", .subscriber = &control, .topics = 1 << TOPIC_ADC | 1 << TOPIC_MOTOR},
    {.name = "display", .subscriber = &display, .topics = 1 << TOPIC_ADC},
};

static void on_timer(int number)
{
    for (int i = 0; i < 32; i++) {
        books_publish(&senders[number - SIGRTMIN]);
    }
}

// A handler blocks its own signal and the lower ones, as an interrupt controller would.
static bool start_timer(int source, long period_ns, sigset_t *blocked)
{
    sigaddset(blocked, SIGRTMIN + source);
    struct sigaction action = {.sa_handler = on_timer, .sa_mask = *blocked};
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN + source};
    struct itimerspec every = {{0, period_ns}, {0, period_ns}};
    timer_t timer;
    return sigaction(SIGRTMIN + source, &action, NULL) == 0 &&
           timer_create(CLOCK_MONOTONIC, &event, &timer) == 0 &&
           timer_settime(timer, 0, &every, NULL) == 0;
}

static long milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int main(void)
{
    static const long periods_ns[SOURCES] = {211000, 127000, 83000};
    sigset_t timers;
    sigemptyset(&timers);
    for (int i = 0; i < SOURCES; i++) {
        if (!books_join(&bus, &readers[i]) || !start_timer(i, periods_ns[i], &timers)) {
            return 2;
        }
    }

    for (long end = milliseconds() + 500; milliseconds() < end;) {
        if (irqbus_copier_run(&bus, 16) != 0) {
            while (books_receive(&readers[0]) || books_receive(&readers[1])) {
            }
            books_receive(&readers[2]); // one for every sixteen
        }
    }

    sigprocmask(SIG_BLOCK, &timers, NULL);
    while (irqbus_copier_run(&bus, 1) != 0 || books_receive(&readers[2])) {
        while (books_receive(&readers[0]) || books_receive(&readers[1])) {
        }
    }
    return books_balance(senders, SOURCES, readers, SOURCES) ? 0 : 1;
}
