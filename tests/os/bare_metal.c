// The bare-metal port, with the copier inside the waits and then, on a Cortex-M, in an interrupt.
// Every fourth interrupt of the lowest source counts as a millisecond.
#include "verify.h"
#include "waiting_books.h"

enum { SAMPLES = 300, SENDERS = 3 };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(loop, bus, sizeof(sample), 2);
IRQBUS_PUBLISHER_DEFINE(lowest, bus, sizeof(sample), 4);
IRQBUS_PUBLISHER_DEFINE(highest, bus, sizeof(sample), 4);
IRQBUS_SUBSCRIBER_DEFINE(inbox, sizeof(sample), 2, IRQBUS_LOSSLESS);

static sender senders[SENDERS] = {
    {.name = "loop", .publisher = &loop, .topic = 0},
    {.name = "lowest", .publisher = &lowest, .topic = 1},
    {.name = "highest", .publisher = &highest, .topic = 2},
};
static reader sink = {.name = "inbox", .subscriber = &inbox, .topics = 7};

static volatile uint32_t milliseconds = UINT32_MAX - 5;
static volatile unsigned interrupts;
static volatile unsigned clock_readings;
static volatile bool is_publishing;
static volatile irqbus_status in_handler;

uint32_t irqbus_milliseconds(void)
{
    clock_readings++;
    return milliseconds;
}

void on_interrupt(unsigned source)
{
    static unsigned count;
    interrupts++;
    if (source == 1 && ++count % 4 == 0) {
        milliseconds++;
        if (is_publishing) {
            books_publish(&senders[1]);
        }
    } else if (source == BOARD_SOURCES) {
        in_handler = irqbus_receive_wait(&inbox, NULL, 0, NULL, 1);
        if (is_publishing) {
            books_publish(&senders[2]);
        }
    }
}

static void time_out(void)
{
    const uint32_t start = milliseconds;
    const unsigned interrupts_before = interrupts;
    clock_readings = 0;
    CHECK(irqbus_receive_wait(&inbox, NULL, 0, NULL, 20) == IRQBUS_TIMEOUT);
    CHECK(milliseconds - start > 20 && milliseconds - start <= 22);
    // The core sleeps from one interrupt to the next. QEMU does not for WFE.
    CHECK(clock_readings <= interrupts - interrupts_before + 3 || IRQBUS_CORTEX_M);
}

static void run_service(void)
{
    CHECK_OK(irqbus_copier_start(&bus));
    time_out();

    // Two in the queue and two in the publisher.
    const unsigned refused = senders[0].refused;
    for (unsigned i = 0; i < 5; i++) {
        books_publish_wait(&senders[0], 3);
        CHECK(senders[0].refused == refused + (i == 4));
    }
    is_publishing = true;
    for (unsigned i = 0; i < SAMPLES || senders[2].published == 0; i++) {
        CHECK(books_receive_wait(&sink, IRQBUS_FOREVER));
    }
    is_publishing = false;
    while (books_receive_wait(&sink, 0)) {
    }
    CHECK_OK(irqbus_copier_stop(&bus));
    CHECK(irqbus_copier_stop(&bus) == IRQBUS_INVALID);
}

#if IRQBUS_CORTEX_M
void on_spare_interrupt(void)
{
    irqbus_spare_interrupt_handler();
}
#endif

int main(void)
{
    CHECK(books_join(&bus, &sink));
    board_start_interrupts();
    run_service();
#if IRQBUS_CORTEX_M
    CHECK_OK(irqbus_use_spare_interrupt(BOARD_SPARE_INTERRUPT));
    CHECK(irqbus_use_spare_interrupt(BOARD_SPARE_INTERRUPT) == IRQBUS_INVALID);
    run_service();
#endif
    board_stop_interrupts();
    CHECK(in_handler == IRQBUS_INVALID);
    return books_balance(senders, SENDERS, &sink, 1) ? 0 : 1;
}
