// With IRQBUS_OS_BARE_METAL: the copier runs in PendSV, and the main loop sleeps until its
// subscriber has a message.
#include "board.h"
#include "books.h"

#include <irqbus/os.h>

enum { SAMPLES = 2000, PEND_SV = -2 };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(adc, bus, sizeof(sample), 4);
IRQBUS_PUBLISHER_DEFINE(alarm, bus, sizeof(sample), 4);
IRQBUS_SUBSCRIBER_DEFINE(logger, sizeof(sample), 2, IRQBUS_LOSSLESS);

static sender senders[] = {
    {.name = "timer2", .publisher = &adc, .topic = 0},
    {.name = "nmi", .publisher = &alarm, .topic = 1},
};
static reader sink = {.name = "logger", .subscriber = &logger, .topics = 3};
static volatile uint32_t quarter_milliseconds;
static volatile uint32_t milliseconds;

uint32_t irqbus_milliseconds(void)
{
    return milliseconds;
}

void on_interrupt(unsigned source)
{
    if (source == 1 && ++quarter_milliseconds % 4 == 0) {
        milliseconds++;
    }
    if (source >= 3 && senders[source - 3].published < SAMPLES / 2) {
        books_publish(&senders[source - 3]);
    }
}

void on_pend_sv(void)
{
    irqbus_spare_interrupt_handler();
}

int main(void)
{
    if (!books_join(&bus, &sink) || irqbus_use_spare_interrupt(PEND_SV) != IRQBUS_OK ||
        irqbus_copier_start(&bus) != IRQBUS_OK) {
        return 2;
    }
    board_start_interrupts();
    sample got;
    irqbus_info info;
    while (irqbus_receive_wait(&logger, &got, sizeof got, &info, 10) == IRQBUS_OK) {
        books_note_sample(&sink, &got, &info);
    }
    board_stop_interrupts(); // after 10 ms of silence
    return books_balance(senders, 2, &sink, 1) && sink.received == SAMPLES ? 0 : 1;
}
