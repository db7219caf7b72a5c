// The calls that may not mask interrupts. boards.py searches all the code that they reach.
#include <irqbus/bus.h>

bool use_bus(irqbus *bus, irqbus_publisher *publisher, irqbus_message *message, irqbus_state *state,
             irqbus_subscriber *subscriber);

bool use_bus(irqbus *bus, irqbus_publisher *publisher, irqbus_message *message, irqbus_state *state,
             irqbus_subscriber *subscriber)
{
    int value = 0;
    return irqbus_publish(publisher, 0, &value, sizeof value) == IRQBUS_OK &&
           irqbus_post(bus, message, 0, &value, sizeof value) == IRQBUS_OK &&
           irqbus_state_set(state, &value, sizeof value) == IRQBUS_OK &&
           irqbus_state_get(state, &value, sizeof value, NULL) == IRQBUS_OK &&
           irqbus_receive(subscriber, &value, sizeof value, NULL) == IRQBUS_OK &&
           irqbus_discard(subscriber) == IRQBUS_OK;
}
