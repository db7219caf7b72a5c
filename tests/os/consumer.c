// A program with the POSIX port, as C and as C++.
#include <irqbus/os.h>
#include <irqbus/port.h>

enum { SPEED, HEADING };
IRQBUS_TOPIC_TYPE(SPEED, int);
IRQBUS_TOPIC_TYPE(HEADING, int);

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(wheel, bus, sizeof(int), 1);
IRQBUS_SUBSCRIBER_DEFINE(display, sizeof(int), 2, IRQBUS_LOSSLESS);

#ifdef __cplusplus
enum class topic { speed };
#define SPEED_AGAIN topic::speed
#else
#define SPEED_AGAIN SPEED
#endif

int main(void)
{
    const int speed = 7;
    int got = 0;
    const bool works =
        irqbus_register(&bus, &display) == IRQBUS_OK &&
        irqbus_subscribe_all(&display) == IRQBUS_OK &&
        IRQBUS_RECEIVE_WAIT(&display, SPEED, &got, NULL, 1) == IRQBUS_TIMEOUT &&
        irqbus_copier_start(&bus) == IRQBUS_OK &&
        IRQBUS_PUBLISH_WAIT(&wheel, SPEED, &speed, IRQBUS_FOREVER) == IRQBUS_OK &&
        irqbus_publish_wait(&wheel, SPEED_AGAIN, &speed, sizeof speed, IRQBUS_FOREVER) ==
            IRQBUS_OK &&
        IRQBUS_RECEIVE_WAIT(&display, HEADING, &got, NULL, IRQBUS_FOREVER) == IRQBUS_INVALID &&
        IRQBUS_RECEIVE_WAIT(&display, SPEED, &got, NULL, IRQBUS_FOREVER) == IRQBUS_OK &&
        irqbus_copier_stop(&bus) == IRQBUS_OK;
    return works && got == speed && irqbus_count(&display) == 1 ? 0 : 1;
}
