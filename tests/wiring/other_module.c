// A module that exports nothing. It is linked with another language's build of wiring_test.c.
#include "topics.h"

extern irqbus bus;

static void echo(void *context, const void *payload, const irqbus_info *info);

IRQBUS_PUBLISHER(thermometer, bus, 2, CELSIUS);
IRQBUS_CALLBACK(far_away, echo, NULL, A_NAME_THAT_IS_LONGER_THAN_32_BYTES);

static void echo(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    const float celsius = *IRQBUS_PAYLOAD(A_NAME_THAT_IS_LONGER_THAN_32_BYTES, payload, info);
    IRQBUS_SEND(thermometer, CELSIUS, &celsius);
}
