// How a program declares its objects for other files, in C and C++.
#ifndef SHARED_OBJECTS_H
#define SHARED_OBJECTS_H

#include <irqbus/bus.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct point {
    int32_t x, y;
} point;

enum { TOPIC_POINT = 1 };
IRQBUS_TOPIC_TYPE(TOPIC_POINT, point);

extern irqbus bus;
extern irqbus_publisher publisher;
extern irqbus_subscriber subscriber;
extern irqbus_subscriber called;
extern irqbus_message message;
extern irqbus_state position;
extern irqbus_subscriber packed;

bool join_and_publish(void);
bool set_position(void);

#ifdef __cplusplus
}
#endif

#endif
