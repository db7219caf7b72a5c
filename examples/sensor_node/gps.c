#include "audit.h"
#include "topics.h"

enum { INTERRUPTS_PER_LINE = 16 };

IRQBUS_PUBLISHER(gps, bus, 2, GPS_LINE);
// Other files get this one, so it takes the long form.
IRQBUS_STATE_DEFINE(gps_latest, bus, GPS_POSITION, IRQBUS_SIZE_OF(GPS_POSITION));

// The made-up lines count down to their end, so a piece of one does not pass for a line.
static char character_at(size_t index, size_t length)
{
    return (char)(index == 0 ? '$' : '0' + (length - index) % 64);
}

bool gps_line_is_whole(const char *line, size_t length)
{
    size_t matching = 0;
    while (matching < length && line[matching] == character_at(matching, length)) {
        matching++;
    }
    return length >= GPS_SHORTEST_LINE && matching == length;
}

void gps_interrupt(void)
{
    static unsigned interrupts;
    static size_t length = GPS_LONGEST_LINE;
    if (++interrupts % INTERRUPTS_PER_LINE != 0) {
        return;
    }
    char line[GPS_LONGEST_LINE];
    length = length == GPS_LONGEST_LINE ? GPS_SHORTEST_LINE : length + 1;
    for (size_t i = 0; i < length; i++) {
        line[i] = character_at(i, length);
    }
    const int32_t north = (int32_t)++audit.positions_made;
    const gps_position here = {north, -north};

    IRQBUS_SEND(gps, GPS_LINE, line, length);
    IRQBUS_STATE_SET(&gps_latest, GPS_POSITION, &here);
}
