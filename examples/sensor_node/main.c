// A sensor node. Interrupts publish, the copier runs in PendSV, and the main loop reads.
#include "audit.h"
#include "board.h"
#include "readers.h"
#include "topics.h"
#include "uplink.h"

#include <irqbus/copier.h>

#ifndef RUN_TICKS
#define RUN_TICKS 4000
#endif

enum { TICKS_BETWEEN_STALLS = 500, STALL_TICKS = 100 };

static void pend_copier(void *context)
{
    (void)context;
    board_pend_sv();
}

IRQBUS_DEFINE(bus, pend_copier, NULL);
IRQBUS_DEFINE(alarms, pend_copier, NULL);
IRQBUS_WIRING(bus, events, streams, gauge, logger);
IRQBUS_WIRING(alarms, safety);

// One ordinary message at a time. If more are left, the hook pends us again.
void on_pend_sv(void)
{
    irqbus_copier_run(&alarms, SIZE_MAX);
    audit.messages_handled += irqbus_copier_run(&bus, 1);
}

static void tick_interrupt(void)
{
    clock_interrupt();
    button_poll();
}

void on_interrupt(unsigned source)
{
    static void (*const handlers[BOARD_SOURCES])(void) = {tick_interrupt, gps_interrupt,
                                                          imu_interrupt, fault_interrupt};
    handlers[source - 1]();
}

// Now and then the main loop is away, as for erasing a page of flash. The queues overflow then.
static void stall_if_due(void)
{
    static uint32_t last;
    if (clock_now() - last >= TICKS_BETWEEN_STALLS) {
        last = clock_now();
        while (clock_now() - last < STALL_TICKS) {
        }
    }
}

static void read_all(void)
{
    controller_step();
    display_step();
    logger_step();
    uplink_step();
}

int main(void)
{
    if (IRQBUS_CONNECT(bus) != IRQBUS_OK || IRQBUS_CONNECT(alarms) != IRQBUS_OK ||
        !uplink_start()) {
        return 2;
    }
    board_start_interrupts();
    while (clock_now() < RUN_TICKS) {
        stall_if_due();
        read_all();
        board_wait_for_event(); // every interrupt is one
    }
    board_stop_interrupts();
    read_all();
    read_all(); // the reply to a last request
    return audit_balance() ? 0 : 1;
}
