// The standard job with one subscriber, or with SMALL a bus for a part with little RAM.
#include "injector.h"

#include <irqbus/bus.h>
#include <irqbus/copier.h>

#include <avr/sleep.h>

#ifdef SMALL
enum { WORDS = 1, DEPTH = 4, SUBSCRIBERS = 2 };
#else
enum { WORDS = 4, DEPTH = 16, SUBSCRIBERS = 1 };
#endif

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(publisher, bus, 4 * WORDS, DEPTH);
IRQBUS_SUBSCRIBER_DEFINE(subscriber, 4 * WORDS, DEPTH, IRQBUS_DROP_NEWEST);
#ifdef SMALL
IRQBUS_PUBLISHER_DEFINE(other_publisher, bus, 4 * WORDS, DEPTH);
IRQBUS_SUBSCRIBER_DEFINE(other_subscriber, 4 * WORDS, DEPTH, IRQBUS_DROP_NEWEST);
#define PUBLISHER(n) ((n) % 2 ? &other_publisher : &publisher)
#define SUBSCRIBER(n) ((n) ? &other_subscriber : &subscriber)
#else
#define PUBLISHER(n) (&publisher)
#define SUBSCRIBER(n) (&subscriber)
#endif

static volatile uint32_t sensor;

static __attribute__((noinline)) void handler(irqbus_publisher *own)
{
    const uint32_t reading = sensor;
    uint32_t words[WORDS];
    for (unsigned i = 0; i < WORDS; i++) {
        words[i] = reading + i;
    }
    irqbus_publish(own, 1, words, sizeof words);
}

static __attribute__((noinline)) bool take(irqbus_subscriber *from, uint32_t *words)
{
    irqbus_info info;
    return irqbus_receive(from, words, 4 * WORDS, &info) == IRQBUS_OK && info.topic == 1 &&
           info.size == 4 * WORDS && info.lost == 0;
}

int main(void)
{
    bool works = true;
    for (unsigned i = 0; i < SUBSCRIBERS; i++) {
        irqbus_subscriber *each = SUBSCRIBER(i);
        works &= irqbus_register(&bus, each) == IRQBUS_OK && irqbus_subscribe(each, 1) == IRQBUS_OK;
    }
    for (uint8_t round = 0; round < 40; round++) {
        uint32_t words[SUBSCRIBERS][WORDS];
        sensor += 0x01020304;
        REGISTER(MARK_REGISTER) = 0;
        handler(PUBLISHER(round));
        REGISTER(MARK_REGISTER) = 1;
        irqbus_copier_run(&bus, 16);
        for (unsigned i = 0; i < SUBSCRIBERS; i++) {
            works &= take(SUBSCRIBER(i), words[i]);
        }
        REGISTER(MARK_REGISTER) = 2;
        works = works && words[0][0] == sensor &&
                words[SUBSCRIBERS - 1][WORDS - 1] == sensor + WORDS - 1;
    }
    if (!works) {
        REGISTER(FAIL_REGISTER) = 1;
    }
    sleep_mode();
}
