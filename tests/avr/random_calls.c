// For injector.c: the main loop and two levels of handlers make random calls on the same objects.
#include "injector.h"

#include <irqbus/bus.h>
#include <irqbus/copier.h>
#include <irqbus/link.h>

#include <avr/interrupt.h>

enum { TOPIC_SAMPLE, TOPIC_STATE, TOPIC_KEPT = 17, QUEUES = 5 };
enum { BAD_PAYLOAD = 1, BAD_MASK, BAD_QUEUE, BAD_COUNT, BAD_SETUP, BAD_FRAME };

#define FINGERPRINT 0x12345678UL

typedef struct sample {
    uint8_t bytes[4]; // each is the one before it plus one
} sample;

static void check(bool condition, uint8_t failure)
{
    if (!condition) {
        REGISTER(FAIL_REGISTER) = failure;
    }
}

static uint8_t random_byte(void)
{
    return REGISTER(RANDOM_REGISTER);
}

static sample new_sample(void)
{
    const uint8_t first = random_byte();
    return (sample){{first, (uint8_t)(first + 1), (uint8_t)(first + 2), (uint8_t)(first + 3)}};
}

static void check_sample(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    const uint8_t *bytes = payload;
    check(info->size == sizeof(sample), BAD_PAYLOAD);
    for (size_t i = 1; i < sizeof(sample); i++) {
        check(bytes[i] == (uint8_t)(bytes[0] + i), BAD_PAYLOAD);
    }
}

static void ignore(void *context)
{
    (void)context;
}

IRQBUS_DEFINE(bus, ignore, NULL);
IRQBUS_PUBLISHER_DEFINE(publisher, bus, sizeof(sample), 2);
IRQBUS_SHARED_PUBLISHER_DEFINE(shared, bus, sizeof(sample), 1, 2);
IRQBUS_MESSAGE_DEFINE(message, ignore, NULL);
IRQBUS_STATE_DEFINE(state, bus, TOPIC_STATE, sizeof(sample));
IRQBUS_RETAINED_DEFINE(retained, TOPIC_KEPT, sizeof(sample));
IRQBUS_SUBSCRIBER_DEFINE(newest, sizeof(sample), 2, IRQBUS_DROP_NEWEST, ignore, NULL);
IRQBUS_SUBSCRIBER_DEFINE(oldest, sizeof(sample), 2, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE(lossless, sizeof(sample), 4, IRQBUS_LOSSLESS);
IRQBUS_PACKED_SUBSCRIBER_DEFINE(packed_newest, sizeof(sample), 20, IRQBUS_DROP_NEWEST);
IRQBUS_PACKED_SUBSCRIBER_DEFINE(packed_oldest, sizeof(sample), 28, IRQBUS_DROP_OLDEST);
IRQBUS_CALLBACK_DEFINE(callback, check_sample, NULL);
IRQBUS_LINK_DEFINE(link, bus, sizeof(sample), 2);

static irqbus_subscriber *const subscribers[QUEUES + 1] = {
    &newest, &oldest, &lossless, &packed_newest, &packed_oldest, &callback};

static irqbus_topic random_topic(void)
{
    return random_byte() & 1 ? TOPIC_SAMPLE : TOPIC_KEPT;
}

static void send(void)
{
    static const sample lent = {{1, 2, 3, 4}};
    const sample next = new_sample();
    irqbus_status status;
    switch (random_byte() % 8) {
    case 0:
        status = irqbus_post(&bus, &message, random_topic(), &lent, sizeof lent);
        break;
    case 1:
        status = irqbus_post_reference(&bus, &message, random_topic(), &lent, sizeof lent);
        break;
    case 2:
    case 3:
        status = irqbus_shared_publish(&shared, random_topic(), &next, sizeof next);
        break;
    case 4:
        status = irqbus_state_set(&state, &next, sizeof next);
        break;
    default:
        status = irqbus_publish(&publisher, random_topic(), &next, sizeof next);
    }
    check(status != IRQBUS_INVALID && status != IRQBUS_TOO_BIG, BAD_SETUP);
}

static void copy(void)
{
    irqbus_copier_run(&bus, 2);
}

// Unregistering counts as reading, and each queue has one reader at a time.
static void read(void)
{
    static volatile irqbus_flag has_reader[QUEUES];
    const uint8_t index = random_byte() % QUEUES;
    if (!irqbus_try_lock(&has_reader[index])) {
        return;
    }
    irqbus_subscriber *subscriber = subscribers[index];
    const uint8_t choice = random_byte();
    irqbus_info info;
    sample got;
    if (choice < 8) {
        (void)irqbus_unregister(subscriber);
    } else if (choice < 64) {
        (void)irqbus_register(&bus, subscriber);
    } else if (choice < 80) {
        (void)irqbus_discard(subscriber);
    } else if (choice < 128) {
        const void *payload = irqbus_peek(subscriber, choice & 1, &info);
        if (payload) {
            check_sample(NULL, payload, &info);
            check(irqbus_consume(subscriber) == IRQBUS_OK, BAD_COUNT);
        }
    } else if (irqbus_receive(subscriber, &got, sizeof got, &info) == IRQBUS_OK) {
        check_sample(NULL, &got, &info);
        REGISTER(MARK_REGISTER) = index;
    }
    irqbus_unlock(&has_reader[index]);
}

// The link's output is wired to its own input.
static void relay(void)
{
    static volatile irqbus_flag has_caller;
    static uint8_t wire[16];
    static size_t sent;
    static size_t taken;
    static unsigned received;
    const irqbus_link_stats stats = irqbus_link_get_stats(&link);
    check(stats.damaged == 0, BAD_FRAME);
    check(stats.far_fingerprint == 0 || stats.far_fingerprint == FINGERPRINT, BAD_FRAME);
    if (irqbus_try_lock(&has_caller)) {
        if (taken == sent) {
            sent = irqbus_link_output(&link, wire, sizeof wire);
            taken = 0;
        }
        taken += irqbus_link_input(&link, wire + taken, sent - taken);
        if (stats.received != received) {
            received = stats.received;
            REGISTER(MARK_REGISTER) = QUEUES;
        }
        irqbus_unlock(&has_caller);
    }
}

static void change(void)
{
    irqbus_subscriber *subscriber = subscribers[random_byte() % (QUEUES + 1)];
    (void)(random_byte() < 64 ? irqbus_unsubscribe : irqbus_subscribe)(subscriber, random_topic());
}

static void observe(void)
{
    // A get may run into a set, and then starts over. A size that the compiler cannot see keeps
    // that copy bytewise, so that it does not look like a word.
    static volatile uint8_t capacity = sizeof(sample);
    irqbus_info info;
    sample got;
    if (irqbus_state_get(&state, &got, capacity, &info) == IRQBUS_OK) {
        check_sample(NULL, &got, &info);
    }
    const irqbus_subscriber *subscriber = subscribers[random_byte() % 3];
    check(irqbus_count(subscriber) <= 4, BAD_COUNT);
    check(irqbus_subscriber_get_stats(subscriber).too_big == 0, BAD_COUNT);
    check(irqbus_is_wanted(&bus, TOPIC_KEPT), BAD_SETUP);
    (void)irqbus_publisher_get_stats(&publisher);
    (void)irqbus_shared_publisher_get_stats(&shared);
    (void)irqbus_state_get_stats(&state);
    irqbus_fault fault;
    check(irqbus_input_check(&bus, &fault) != IRQBUS_OK || fault == IRQBUS_FAULT_NONE, BAD_QUEUE);
}

static void make_random_call(void)
{
    static void (*const calls[])(void) = {send, send,  copy,   read,   read,
                                          read, relay, change, observe};
    const uint8_t mask = SREG & _BV(SREG_I);
    calls[random_byte() % (sizeof calls / sizeof *calls)]();
    check((SREG & _BV(SREG_I)) == mask, BAD_MASK);
}

ISR(INT0_vect)
{
    if (random_byte() & 1) {
        sei();
    }
    make_random_call();
}

int main(void)
{
    check(irqbus_retain(&bus, &retained) == IRQBUS_OK, BAD_SETUP);
    for (size_t i = 0; i <= QUEUES; i++) {
        check(irqbus_register(&bus, subscribers[i]) == IRQBUS_OK &&
                  irqbus_subscribe_all(subscribers[i]) == IRQBUS_OK,
              BAD_SETUP);
    }
    check(irqbus_link_describe(&link, FINGERPRINT, 0) == IRQBUS_OK &&
              irqbus_link_export(&link, TOPIC_SAMPLE) == IRQBUS_OK &&
              irqbus_link_import(&link, TOPIC_SAMPLE) == IRQBUS_OK,
          BAD_SETUP);
    sei();
    for (;;) {
        make_random_call();
    }
}
