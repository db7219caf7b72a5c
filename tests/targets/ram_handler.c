// A handler that sends in every way, for the check of IRQBUS_PUBLISH_SECTION. It is C and C++.
#include <irqbus/bus.h>

typedef struct frame {
    uint32_t words[20];
} frame;

enum { TOPIC_FRAME };
IRQBUS_TOPIC_TYPE(TOPIC_FRAME, frame);

#ifdef __cplusplus
enum class any_topic : unsigned {};
#else
typedef irqbus_topic any_topic;
#endif

__attribute__((section(".ram_code"))) bool handler(irqbus *bus, irqbus_publisher *publisher,
                                                   irqbus_shared_publisher *shared,
                                                   irqbus_message *message, any_topic topic,
                                                   const frame *data, size_t size)
{
    void *room;
    return irqbus_publish(publisher, topic, data, size) ||
           irqbus_publish(publisher, topic, data, 3) ||
           irqbus_publish(publisher, topic, data, 16) ||
           IRQBUS_PUBLISH(publisher, TOPIC_FRAME, data) ||
           irqbus_shared_publish(shared, topic, data, size) || irqbus_loan(publisher, &room) ||
           irqbus_commit(publisher, topic, size) || irqbus_cancel(publisher) ||
           irqbus_message_is_free(message) || irqbus_post(bus, message, topic, data, size) ||
           irqbus_post_reference(bus, message, topic, data, size);
}

// A set also reads what its definition holds, so that may not lie in flash.
extern irqbus the_bus;
IRQBUS_STATE_DEFINE(latest, the_bus, TOPIC_FRAME, sizeof(frame));

__attribute__((section(".ram_code"))) bool setter(irqbus_state *state, const frame *data,
                                                  size_t size)
{
    return irqbus_state_set(state, data, size) || irqbus_state_set(state, data, 16) ||
           irqbus_state_set(state, NULL, 0) || IRQBUS_STATE_SET(state, TOPIC_FRAME, data);
}
