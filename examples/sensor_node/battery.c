#include "audit.h"
#include "topics.h"

IRQBUS_PUBLISHER(replies, bus, 2, BATTERY_REPLY);

static void answer(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    const uint32_t *request = IRQBUS_PAYLOAD(BATTERY_REQUEST, payload, info);
    // The gauge misses one request in eight, to give the controller a timeout.
    if (!request || *request % 8 == 0) {
        audit.requests_ignored++;
        return;
    }
    const battery_reply reply = {*request, 3.75F};
    IRQBUS_SEND(replies, BATTERY_REPLY, &reply);
}

IRQBUS_CALLBACK(gauge, answer, NULL, BATTERY_REQUEST);
