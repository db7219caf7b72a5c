// When a message was sent and by whom. Without IRQBUS_CLOCK and IRQBUS_SENDER nothing is left of
// it.
#ifndef IRQBUS_DETAIL_ORIGIN_H
#define IRQBUS_DETAIL_ORIGIN_H

#include <irqbus/types.h>

// The members, in each header and in irqbus_info.
#define IRQBUS_ORIGIN IRQBUS_IF_CLOCK(uint32_t time;) IRQBUS_IF_SENDER(const void *sender;)

#define IRQBUS_SET_ORIGIN(header, object)                                                         \
    ((void)(header), (void)(object)IRQBUS_IF_CLOCK(, (header)->time = (uint32_t)(IRQBUS_CLOCK())) \
                         IRQBUS_IF_SENDER(, (header)->sender = (object)))

#define IRQBUS_COPY_ORIGIN(to, from)                                      \
    ((void)(to), (void)(from)IRQBUS_IF_CLOCK(, (to)->time = (from)->time) \
                     IRQBUS_IF_SENDER(, (to)->sender = (from)->sender))

#endif
