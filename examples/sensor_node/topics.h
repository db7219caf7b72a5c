// The one header that knows every module.
#ifndef TOPICS_H
#define TOPICS_H

#include "battery.h"
#include "button.h"
#include "clock.h"
#include "fault.h"
#include "gps.h"
#include "imu.h"

#include <irqbus/bus.h>

IRQBUS_TOPICS_DECLARE(CLOCK_TOPICS, IMU_TOPICS, GPS_TOPICS, BUTTON_TOPICS, BATTERY_TOPICS,
                      FAULT_TOPICS);

extern irqbus bus;
extern irqbus alarms; // a bus of their own, so that faults wait behind nothing

#endif
