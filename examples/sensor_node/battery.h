// A battery gauge that answers requests. A reply carries the number of its request.
#ifndef BATTERY_H
#define BATTERY_H

#include <irqbus/types.h>

typedef struct battery_reply {
    uint32_t request;
    float volts;
} battery_reply;

#define BATTERY_TOPICS(TOPIC)        \
    TOPIC(BATTERY_REQUEST, uint32_t) \
    TOPIC(BATTERY_REPLY, battery_reply)

#endif
