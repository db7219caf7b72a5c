// One reader with two queues, so that a flood of samples cannot push out a press or a reply.
#include "audit.h"
#include "readers.h"
#include "topics.h"

enum { TIMEOUT_TICKS = 20 };

IRQBUS_SUBSCRIBER(events, 4, IRQBUS_LOSSLESS, BUTTON_PRESS, BATTERY_REPLY);
IRQBUS_SUBSCRIBER(streams, 8, IRQBUS_DROP_OLDEST, IMU_SAMPLE, HEARTBEAT);
IRQBUS_PUBLISHER(requests, bus, 1, BATTERY_REQUEST);

static uint32_t request; // the number of the last one
static uint32_t asked_at;
static bool is_waiting;

// It goes by the heartbeat's time stamp, so a heartbeat that was lost or is read late does no harm.
static void on_heartbeat(uint32_t time)
{
    if (is_waiting && (int32_t)(time - asked_at) >= TIMEOUT_TICKS) {
        is_waiting = false;
        audit.timeouts++;
    }
    if (!is_waiting) {
        request++;
        asked_at = clock_now();
        is_waiting = IRQBUS_SEND(requests, BATTERY_REQUEST, &request) == IRQBUS_OK;
        audit.requests_made += is_waiting;
    }
}

static void on_reply(const battery_reply *reply)
{
    // A reply that comes after its timeout has an old number.
    if (is_waiting && reply->request == request) {
        is_waiting = false;
        audit.replies++;
    }
}

static void on_sample(const imu_sample *sample)
{
    audit.damaged += sample->number < audit.samples_passed;
    audit.samples_passed = sample->number + 1;
    audit.samples_read++;
}

void controller_step(void)
{
    IRQBUS_READ(events, message) {
        IRQBUS_ON(message, BUTTON_PRESS) {
            audit.presses_read++;
        }
        IRQBUS_ON(message, BATTERY_REPLY, reply) {
            on_reply(reply);
        }
    }
    IRQBUS_READ(streams, message) {
        IRQBUS_ON(message, IMU_SAMPLE, sample) {
            on_sample(sample);
        }
        IRQBUS_ON(message, HEARTBEAT) {
            on_heartbeat(message.info.time);
        }
    }
    audit.requests_open = is_waiting;
}
