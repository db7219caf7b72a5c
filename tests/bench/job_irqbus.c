// The job on irqbus, through its public interface alone.
#include "job.h"

#include <irqbus/bus.h>
#include <irqbus/copier.h>

enum { PUBLISHER_DEPTH = 16 };

#if HOOKS
static volatile bool woken;
static void set_flag(void *context)
{
    (void)context;
    woken = true;
}
IRQBUS_DEFINE(bus, set_flag, NULL);
#define WAKE set_flag
#else
IRQBUS_DEFINE(bus);
#define WAKE NULL
#endif

#if INFO
#define USE(n, payload, info) referee_use_with_info(n, payload, info)
#else
#define USE(n, payload, info) ((void)(n), (void)(info), referee_use(payload))
#endif

#if READ == READ_CALLBACK
static void on_sample(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    USE(ANY_SUBSCRIBER, payload, info);
}
#define DEFINE(name) IRQBUS_CALLBACK_DEFINE(name, on_sample, NULL);
#elif PACKED
#define DEFINE(name)                                                                           \
    IRQBUS_PACKED_SUBSCRIBER_DEFINE(name, SLOT, DEPTH *IRQBUS_PACKED_SIZE(SIZE), POLICY, WAKE, \
                                    NULL);
#else
#define DEFINE(name) IRQBUS_SUBSCRIBER_DEFINE(name, SLOT, DEPTH, POLICY, WAKE, NULL);
#endif

#define DEFINE_SUBSCRIBER(n) DEFINE(subscriber_##n)
#define SUBSCRIBER_ADDRESS(n) &subscriber_##n,
EACH_SUBSCRIBER(DEFINE_SUBSCRIBER)
static irqbus_subscriber *const subscribers[] = {EACH_SUBSCRIBER(SUBSCRIBER_ADDRESS)};

#if BYSTANDERS
#define DEFINE_BYSTANDER(n) DEFINE(bystander_##n)
#define BYSTANDER_ADDRESS(n) &bystander_##n,
EACH_SUBSCRIBER(DEFINE_BYSTANDER)
static irqbus_subscriber *const bystanders[] = {EACH_SUBSCRIBER(BYSTANDER_ADDRESS)};
#endif

static bool job_join(irqbus_subscriber *subscriber, irqbus_topic topic)
{
    return irqbus_register(&bus, subscriber) == IRQBUS_OK &&
           irqbus_subscribe(subscriber, topic) == IRQBUS_OK;
}

bool job_setup(void)
{
    bool joined = true;
    for (int i = 0; i < SUBSCRIBERS; i++) {
        joined &= job_join(subscribers[i], TOPIC_SAMPLE);
#if BYSTANDERS
        joined &= job_join(bystanders[i], TOPIC_OTHER);
#endif
    }
    return joined;
}

#define SENT_SIZE (RUNTIME_SIZE ? runtime_size : SIZE)

#if SEND == SEND_PUBLISH

IRQBUS_PUBLISHER_DEFINE(publisher, bus, SLOT, PUBLISHER_DEPTH);

void job_handler(void)
{
    sample local;
    sample *message = job_message(&local);
    job_fill(message);
    irqbus_publish(&publisher, TOPIC_SAMPLE, SIZE ? message : NULL, SENT_SIZE);
}

#elif SEND == SEND_STATE

IRQBUS_STATE_DEFINE(state, bus, TOPIC_SAMPLE, SLOT);

void job_handler(void)
{
    sample local;
    sample *message = job_message(&local);
    job_fill(message);
    irqbus_state_set(&state, SIZE ? message : NULL, SENT_SIZE);
}

#else

static irqbus_message messages[STATIC_MESSAGES]; // all zero is a free message without a hook

void job_handler(void)
{
    sample *payload = static_message;
    job_fill(payload);
    irqbus_message *message = &messages[STATIC_MESSAGES > 1 ? static_index : 0];
    irqbus_status status =
        SEND == SEND_POST ? irqbus_post(&bus, message, TOPIC_SAMPLE, payload, SENT_SIZE)
                          : irqbus_post_reference(&bus, message, TOPIC_SAMPLE, payload, SENT_SIZE);
    (void)status; // the referee misses what is refused
}

#endif

// Forced, so that the main loop is the same whether or not job_read() exists beside it.
__attribute__((always_inline)) static inline void take(int n)
{
    irqbus_subscriber *subscriber = subscribers[n];
    irqbus_info info;
#if READ == READ_PEEK
    const void *payload = irqbus_peek(subscriber, 0, INFO ? &info : NULL);
    if (payload) {
        USE(n, payload, &info);
        irqbus_consume(subscriber);
    }
#else
    uint32_t buffer[BUFFER ? WORDS_FOR(BUFFER) : 1];
#if READ == READ_GET
    (void)subscriber;
    const irqbus_status status = irqbus_state_get(&state, buffer, BUFFER, INFO ? &info : NULL);
#else
    const irqbus_status status = irqbus_receive(subscriber, buffer, BUFFER, INFO ? &info : NULL);
#endif
    if (status == IRQBUS_OK) {
        USE(n, buffer, &info);
    }
#endif
}

__attribute__((always_inline)) static inline void take_for_each(void)
{
    for (int i = 0; i < SUBSCRIBERS; i++) {
        for (int k = 0; k < BURST; k++) {
            take(i);
        }
    }
}

void job_main_loop(void)
{
    if (READ != READ_GET) {
        irqbus_copier_run(&bus, PUBLISHER_DEPTH);
    }
    if (READ != READ_CALLBACK && READ != READ_NONE) {
        take_for_each();
    }
}

#if FULL
void job_copy(void)
{
    irqbus_copier_run(&bus, PUBLISHER_DEPTH);
}

void job_read(void)
{
    take_for_each();
}
#endif
