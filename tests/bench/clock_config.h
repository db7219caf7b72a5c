// The clock of a job with time stamps: one volatile word, as a timer's register is.
#ifndef CLOCK_CONFIG_H
#define CLOCK_CONFIG_H

#include <stdint.h>

extern volatile uint32_t sensor;

#define IRQBUS_CLOCK() sensor

#endif
