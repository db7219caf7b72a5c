// The end of a fan-out that has paused on its way.
#include <irqbus/detail/fan_out.h>

bool irqbus_conclude_pause(irqbus *bus)
{
    if (bus->must_wait) {
        bus->must_wait = false;
        return false;
    }
    IRQBUS_STORE(bus->progress.message, NULL);
    if (bus->has_skips) {
        bus->has_skips = false;
        for (irqbus_subscriber *each = bus->subscribers; each; each = each->next) {
            each->mark = IRQBUS_MARK_NONE;
        }
    }
    return true;
}
