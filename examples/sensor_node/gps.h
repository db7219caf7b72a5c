// A receiver that delivers lines of 10 to 82 bytes, and the latest position.
#ifndef GPS_H
#define GPS_H

#include <irqbus/types.h>

typedef struct gps_position {
    int32_t north_mm;
    int32_t east_mm;
} gps_position;

enum { GPS_SHORTEST_LINE = 10, GPS_LONGEST_LINE = 82 };

#define GPS_TOPICS(TOPIC)                   \
    TOPIC(GPS_LINE, char, GPS_LONGEST_LINE) \
    TOPIC(GPS_POSITION, gps_position)

extern irqbus_state gps_latest;

void gps_interrupt(void);
bool gps_line_is_whole(const char *line, size_t length);

#endif
