// The count of callbacks that have left their bus and still run. It is no tally, whose pointer into
// a stack would go wrong if two cores without atomics shared it.
#include <irqbus/detail/change.h>

static volatile irqbus_flag counting;
static volatile irqbus_flag is_unknown; // two calls have collided, and so one was not counted
static volatile unsigned departures;

void irqbus_count_departures(unsigned more)
{
    if (irqbus_try_lock(&counting)) {
        IRQBUS_RELEASE(departures,
                       IRQBUS_LOAD(departures) + more); // after the callback's last step
        irqbus_unlock(&counting);
    } else {
        IRQBUS_STORE(is_unknown, 1);
    }
}

bool irqbus_may_have_departures(void)
{
    unsigned count;
    IRQBUS_ACQUIRE(count, departures);
    return count != 0 || IRQBUS_LOAD(is_unknown);
}
