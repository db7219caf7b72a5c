// A module that exports nothing. It is linked with another language's build of wiring_test.c.
#include "topics.h"

extern irqbus bus;

static void echo(void *context, const void *payload, const irqbus_info *info);

IRQBUS_PUBLISHER(thermometer, bus, 2, CELSIUS);
IRQBUS_CALLBACK(far_away, echo, NULL, A_NAME_THAT_IS_LONGER_THAN_32_BYTES);
IRQBUS_REQUIRE(offsetof(struct irqbus_reading_far_away, as) % sizeof(irqbus_word) == 0,
               "a reading loop must be able to copy bytes as words");

static void echo(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    const float celsius = *IRQBUS_PAYLOAD(A_NAME_THAT_IS_LONGER_THAN_32_BYTES, payload, info);
    IRQBUS_SEND(thermometer, CELSIUS, &celsius);
}
