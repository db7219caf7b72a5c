#include <irqbus/status.h>

#define NAMED(value) [value] = #value

const char *irqbus_status_name(irqbus_status status)
{
    static const char *const names[] = {
        NAMED(IRQBUS_OK),      NAMED(IRQBUS_EMPTY),    NAMED(IRQBUS_FULL),
        NAMED(IRQBUS_TOO_BIG), NAMED(IRQBUS_BUSY),     NAMED(IRQBUS_INVALID),
        NAMED(IRQBUS_STALLED), NAMED(IRQBUS_TOO_DEEP), NAMED(IRQBUS_TIMEOUT),
    };
    return (size_t)status < sizeof names / sizeof *names && names[status] ? names[status]
                                                                          : "unknown";
}

const char *irqbus_fault_name(irqbus_fault fault)
{
    static const char *const names[] = {
        NAMED(IRQBUS_FAULT_NONE),         NAMED(IRQBUS_FAULT_SENTINEL_LOOP),
        NAMED(IRQBUS_FAULT_LOOP),         NAMED(IRQBUS_FAULT_LOST_SENTINEL),
        NAMED(IRQBUS_FAULT_NO_NODES),     NAMED(IRQBUS_FAULT_LEVEL_WITHOUT_NODE),
        NAMED(IRQBUS_FAULT_BROKEN_CHAIN),
    };
    return (size_t)fault < sizeof names / sizeof *names ? names[fault] : "unknown";
}
