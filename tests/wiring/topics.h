// The topics of the tests in this folder, as two modules and an application would declare them.
#ifndef TOPICS_H
#define TOPICS_H

#include <irqbus/bus.h>

typedef struct fix {
    int32_t north;
    int32_t east;
} fix;

#define GPS_TOPICS(TOPIC) \
    TOPIC(GPS_FIX, fix)   \
    TOPIC(GPS_LINE, char, 82)

#define PANEL_TOPICS(TOPIC)   \
    TOPIC(BUTTON)             \
    TOPIC(CELSIUS, float)     \
    TOPIC(LEVELS, int16_t, 3) \
    TOPIC(A_NAME_THAT_IS_LONGER_THAN_32_BYTES, uint8_t)

IRQBUS_TOPICS_DECLARE(GPS_TOPICS, PANEL_TOPICS);

#endif
