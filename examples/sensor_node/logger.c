// Takes every message, in a queue where each needs only its own size.
#include "audit.h"
#include "readers.h"
#include "topics.h"

IRQBUS_PACKED_SUBSCRIBER(logger, 1024, IRQBUS_DROP_OLDEST, IRQBUS_ALL_TOPICS, GPS_LINE);

void logger_step(void)
{
    static uint32_t last_time[IRQBUS_TOPIC_COUNT];
    IRQBUS_READ(logger, message) {
        // A real logger would write the record to flash here.
        const irqbus_info *info = &message.info;
        audit.damaged += (int32_t)(info->time - last_time[info->topic]) < 0;
        last_time[info->topic] = info->time;
        audit.logged++;
        audit.not_logged += info->lost;
        IRQBUS_ON(message, GPS_LINE, line, length) {
            audit.damaged += !gps_line_is_whole(line, length);
        }
    }
}
