// The copier runs in PendSV, and the main loop sleeps until its subscriber has a message.
#include "board.h"
#include "books.h"

#include <irqbus/copier.h>

enum { SAMPLES = 2000 };

static void pend_copier(void *context)
{
    (void)context;
    board_pend_sv();
}

// The core latches an event. One that comes between the last read and the sleep ends that sleep at
// once, so the main loop need not mask interrupts to go to sleep safely.
static void wake_main_loop(void *context)
{
    (void)context;
    board_signal_event();
}

IRQBUS_DEFINE(bus, pend_copier, NULL);
IRQBUS_PUBLISHER_DEFINE(adc, bus, sizeof(sample), 4);
IRQBUS_PUBLISHER_DEFINE(alarm, bus, sizeof(sample), 4);
IRQBUS_SUBSCRIBER_DEFINE(logger, sizeof(sample), 2, IRQBUS_LOSSLESS, wake_main_loop, NULL);

static sender senders[] = {
    {.name = "timer2", .publisher = &adc, .topic = 0},
    {.name = "nmi", .publisher = &alarm, .topic = 1},
};
static reader sink = {.name = "logger", .subscriber = &logger, .topics = 3};

void on_interrupt(unsigned source)
{
    if (source >= 3 && senders[source - 3].published < SAMPLES / 2) {
        books_publish(&senders[source - 3]);
    }
}

void on_pend_sv(void)
{
    irqbus_copier_run(&bus, 2); // if more is left, the hook pends us again
}

int main(void)
{
    if (!books_join(&bus, &sink)) {
        return 2;
    }
    board_start_interrupts();
    while (sink.received < SAMPLES) {
        if (!books_receive(&sink)) {
            board_wait_for_event();
        }
    }
    board_stop_interrupts();
    return books_balance(senders, 2, &sink, 1) ? 0 : 1;
}
