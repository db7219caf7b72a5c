// Shows the latest values. It needs no subscriber, and misses nothing that it cares about.
#include "audit.h"
#include "readers.h"
#include "topics.h"

void display_step(void)
{
    gps_position here;
    if (IRQBUS_STATE_GET(&gps_latest, GPS_POSITION, &here, NULL) == IRQBUS_OK) {
        audit.damaged += here.east_mm != -here.north_mm;
        audit.position_shown = (uint32_t)here.north_mm;
    }
}
