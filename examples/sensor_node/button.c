#include "audit.h"
#include "topics.h"

enum { TICKS_PER_PRESS = 37 };

IRQBUS_PUBLISHER(button, bus, 2, BUTTON_PRESS);

void button_poll(void)
{
    if (clock_now() % TICKS_PER_PRESS == 0) {
        audit.presses_made++;
        IRQBUS_SEND(button, BUTTON_PRESS);
    }
}
