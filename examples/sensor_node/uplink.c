#include "uplink.h"
#include "board.h"
#include "topics.h"

#include <irqbus/link.h>

#define UART(offset) (*(volatile uint32_t *)(0x40002000U + (offset)))

enum {
    START_RX = 0x000,
    START_TX = 0x008,
    RX_READY = 0x108,
    TX_READY = 0x11C,
    ENABLE = 0x500,
    RX_DATA = 0x518,
    TX_DATA = 0x51C
};

enum { TICKS_PER_SECOND = 4000, BYTES_PER_STEP = 256 };

// The IMU alone would fill a megabaud. The queue is deep enough for a stall of the main loop.
static const irqbus_topic exports[] = {GPS_LINE, GPS_POSITION, BUTTON_PRESS, BATTERY_REPLY, FAULT};
IRQBUS_LINK_DEFINE_STATIC(uplink, bus, GPS_LONGEST_LINE, 28);

bool uplink_start(void)
{
    // A real board also needs its pins and its baud rate.
    UART(ENABLE) = 4;
    UART(START_RX) = 1;
    UART(START_TX) = 1;

    bool is_up =
        irqbus_link_describe(&uplink, irqbus_topics_fingerprint(), TICKS_PER_SECOND) == IRQBUS_OK;
    for (size_t i = 0; i < sizeof exports / sizeof exports[0]; i++) {
        is_up &= irqbus_link_export(&uplink, exports[i]) == IRQBUS_OK;
    }
    return is_up && irqbus_link_import(&uplink, BATTERY_REQUEST) == IRQBUS_OK;
}

static void receive_byte(void)
{
    if (UART(RX_READY)) {
        UART(RX_READY) = 0; // first, as the read sets it again if another byte waits
        const uint8_t byte = (uint8_t)UART(RX_DATA);
        irqbus_link_input(&uplink, &byte, 1); // has room, as the copier outranks the main loop
    }
}

static bool send_byte(void)
{
    static bool has_sent;
    uint8_t byte;
    if ((has_sent && !UART(TX_READY)) || irqbus_link_output(&uplink, &byte, 1) == 0) {
        return false;
    }
    has_sent = true;
    UART(TX_READY) = 0;
    UART(TX_DATA) = byte;
    return true;
}

void uplink_step(void)
{
    for (unsigned i = 0; i < BYTES_PER_STEP; i++) {
        receive_byte();
        if (!send_byte()) {
            return;
        }
    }
}
