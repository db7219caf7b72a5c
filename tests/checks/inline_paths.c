// Puts the library's inline functions into an object file, for the audit.
#include <irqbus/bus.h>

irqbus_status irqbus_audited_relay(irqbus_subscriber *from, irqbus_publisher *to, void *buffer,
                                   size_t capacity)
{
    uint32_t words[4];
    irqbus_info info;
    if (irqbus_receive(from, words, sizeof words, &info) == IRQBUS_OK) {
        return irqbus_publish(to, info.topic, words, sizeof words);
    }
    irqbus_status status = irqbus_receive(from, buffer, capacity, &info);
    return status == IRQBUS_OK ? irqbus_publish(to, info.topic, buffer, info.size) : status;
}

irqbus_status irqbus_audited_mirror(const irqbus_state *from, irqbus_state *to, void *buffer,
                                    size_t capacity)
{
    uint32_t words[4];
    irqbus_info info;
    if (irqbus_state_get(from, words, sizeof words, &info) == IRQBUS_OK) {
        return irqbus_state_set(to, words, sizeof words);
    }
    irqbus_status status = irqbus_state_get(from, buffer, capacity, &info);
    return status == IRQBUS_OK ? irqbus_state_set(to, buffer, info.size) : status;
}
