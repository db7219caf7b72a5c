// A link over the microbit's UART, for irqbus-monitor or another bus.
#ifndef UPLINK_H
#define UPLINK_H

#include <stdbool.h>

bool uplink_start(void);

// Moves what the UART has and takes right now. The main loop calls it.
void uplink_step(void);

#endif
