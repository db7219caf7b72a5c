// What the typed macros of os.h expand to.
#ifndef IRQBUS_DETAIL_TYPED_WAIT_H
#define IRQBUS_DETAIL_TYPED_WAIT_H

#include <irqbus/detail/type_check.h>

#define IRQBUS_DETAIL_PUBLISH_WAIT(publisher, topic, type, pointer, timeout_ms)           \
    irqbus_publish_wait(publisher, (irqbus_topic)(topic), IRQBUS_READABLE(type, pointer), \
                        sizeof(type), timeout_ms)

#define IRQBUS_DETAIL_RECEIVE_WAIT(subscriber, topic, type, pointer, info, timeout_ms) \
    irqbus_receive_if_wait((irqbus_topic)(topic), sizeof(type), subscriber,            \
                           IRQBUS_WRITABLE(type, pointer), info, timeout_ms)

IRQBUS_BEGIN_C

IRQBUS_MUST_USE irqbus_status irqbus_receive_if_wait(irqbus_topic topic, size_t size,
                                                     irqbus_subscriber *subscriber, void *buffer,
                                                     irqbus_info *info, uint32_t timeout_ms);

IRQBUS_END_C

#endif
