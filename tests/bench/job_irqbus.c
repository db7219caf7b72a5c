// The standard job on irqbus. POLICY, HOOKS, CALLBACKS or BY_REFERENCE choose the kind of delivery,
// and BYSTANDERS adds one subscriber of another topic for each that wants the message.
#include "job.h"

#include <irqbus/bus.h>
#include <irqbus/copier.h>

#ifndef POLICY
#define POLICY IRQBUS_DROP_NEWEST
#endif

enum { TOPIC_SAMPLE, TOPIC_OTHER };

#ifdef HOOKS
static void set_flag(void *flag)
{
    *(volatile bool *)flag = true;
}
static bool woken;
IRQBUS_DEFINE(bus, set_flag, &woken);
#else
IRQBUS_DEFINE(bus);
#endif

#ifdef CALLBACKS
static void on_sample(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    (void)info;
    job_use(payload);
}
#define DEFINE(n) IRQBUS_CALLBACK_DEFINE(subscriber_##n, on_sample, NULL);
#elif defined(HOOKS)
#define DEFINE(n) \
    IRQBUS_SUBSCRIBER_DEFINE(subscriber_##n, PAYLOAD, DEPTH, POLICY, set_flag, &woken);
#elif defined(BY_REFERENCE)
#define DEFINE(n) IRQBUS_SUBSCRIBER_DEFINE(subscriber_##n, 0, DEPTH, POLICY);
#else
#define DEFINE(n) IRQBUS_SUBSCRIBER_DEFINE(subscriber_##n, PAYLOAD, DEPTH, POLICY);
#endif
EACH_SUBSCRIBER(DEFINE)

#define ADDRESS(n) &subscriber_##n,
static irqbus_subscriber *const subscribers[] = {EACH_SUBSCRIBER(ADDRESS)};

#ifdef BYSTANDERS
#define DEFINE_BYSTANDER(n) IRQBUS_SUBSCRIBER_DEFINE(bystander_##n, PAYLOAD, DEPTH, POLICY);
#define BYSTANDER_ADDRESS(n) &bystander_##n,
EACH_SUBSCRIBER(DEFINE_BYSTANDER)
static irqbus_subscriber *const bystanders[] = {EACH_SUBSCRIBER(BYSTANDER_ADDRESS)};
#endif

static bool join(irqbus_subscriber *subscriber, irqbus_topic topic)
{
    return irqbus_register(&bus, subscriber) == IRQBUS_OK &&
           irqbus_subscribe(subscriber, topic) == IRQBUS_OK;
}

bool job_setup(void)
{
    bool joined = true;
    for (int i = 0; i < SUBSCRIBERS; i++) {
        joined &= join(subscribers[i], TOPIC_SAMPLE);
#ifdef BYSTANDERS
        joined &= join(bystanders[i], TOPIC_OTHER);
#endif
    }
    return joined;
}

#ifdef BY_REFERENCE

static irqbus_message messages[BURST]; // all zero is a free message without a hook
static unsigned posted;

void job_handler(void)
{
    job_fill(long_message);
    irqbus_status status = irqbus_post_reference(&bus, &messages[posted++ % BURST], TOPIC_SAMPLE,
                                                 long_message, PAYLOAD);
    (void)status; // the referee misses what is refused
}

static inline void take(irqbus_subscriber *subscriber)
{
    const void *payload = irqbus_peek(subscriber, 0, NULL);
    if (payload) {
        job_use(payload);
        irqbus_consume(subscriber);
    }
}

#else

IRQBUS_PUBLISHER_DEFINE(publisher, bus, PAYLOAD, DEPTH);

void job_handler(void)
{
    sample local;
    sample *message = job_message(&local);
    job_fill(message);
    irqbus_publish(&publisher, TOPIC_SAMPLE, PAYLOAD ? message : NULL, PAYLOAD);
}

static inline void take(irqbus_subscriber *subscriber)
{
    sample message;
    if (irqbus_receive(subscriber, &message, PAYLOAD, NULL) == IRQBUS_OK) {
        job_use(&message);
    }
}

#endif

void job_main_loop(void)
{
    irqbus_copier_run(&bus, DEPTH);
#ifndef CALLBACKS
    for (int i = 0; i < SUBSCRIBERS; i++) {
        for (int k = 0; k < BURST; k++) {
            take(subscribers[i]);
        }
    }
#endif
}
