// Objects for gdb to look at, none of which deserves a warning. mistakes.c may be linked too.
#include "topics.h"

#include <irqbus/copier.h>

static void ignore(void *context, const void *payload, const irqbus_info *info)
{
    (void)context, (void)payload, (void)info;
}

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER(gps, bus, 4, GPS_FIX, GPS_LINE, LEVELS);
IRQBUS_SHARED_PUBLISHER(panel, bus, 2, 2, BUTTON);
IRQBUS_STATE(celsius, bus, CELSIUS);
#ifdef __cplusplus
namespace
{
#endif
IRQBUS_SUBSCRIBER(recent, 2, IRQBUS_DROP_OLDEST, GPS_FIX);
#ifdef __cplusplus
}
#endif
IRQBUS_SUBSCRIBER(presses, 1, IRQBUS_LOSSLESS, BUTTON);
IRQBUS_PACKED_SUBSCRIBER(journal, 160, IRQBUS_DROP_OLDEST, GPS_LINE, LEVELS);
IRQBUS_CALLBACK(meter, ignore, NULL, IRQBUS_ALL_TOPICS);
IRQBUS_WIRING(bus, recent, presses, journal, meter);
IRQBUS_RETAINED_DEFINE_STATIC(last_fix, GPS_FIX, sizeof(fix));
IRQBUS_SUBSCRIBER_DEFINE_STATIC(has_left, 4, 1, IRQBUS_DROP_NEWEST);
IRQBUS_MESSAGE_DEFINE_STATIC(letter);

enum { UNDECLARED = 20, STORAGE = IRQBUS_SUBSCRIBER_STORAGE(4, 1, IRQBUS_DROP_NEWEST) };

static struct {
    IRQBUS_ALIGNAS(IRQBUS_ALIGN) unsigned char storage[STORAGE];
    irqbus_subscriber pool[2];
} driver;

void halt(void);
void make_mistakes(void);

__attribute__((noinline)) void halt(void)
{
    IRQBUS_BARRIER();
}

__attribute__((weak)) void make_mistakes(void)
{
}

int main(void)
{
    IRQBUS_CALLBACK_DEFINE_STATIC(in_function, ignore, NULL);
    static const int16_t levels[] = {7, -8};
    const float warm = 21.5F;
    irqbus_subscriber *pooled = &driver.pool[1];
    bool failed = IRQBUS_CONNECT(bus) || irqbus_retain(&bus, &last_fix) ||
                  irqbus_register(&bus, &has_left) || irqbus_unregister(&has_left) ||
                  irqbus_register(&bus, &in_function) || irqbus_subscribe(&in_function, BUTTON) ||
                  irqbus_subscriber_init(pooled, 4, 1, IRQBUS_DROP_NEWEST, NULL, NULL,
                                         driver.storage, STORAGE) ||
                  irqbus_register(&bus, pooled) || irqbus_subscribe(pooled, UNDECLARED);
    // More losses than a tag can count, and a packed queue that wraps.
    for (int32_t i = 1; i <= 602; i++) {
        const fix here = {i, -i};
        IRQBUS_SEND(gps, GPS_FIX, &here);
        IRQBUS_SEND(gps, GPS_LINE, "$GPGGA,123519,4807.038,N,01131.000,E,1,08", 41);
        irqbus_copier_run(&bus, 9);
    }
    IRQBUS_SEND(gps, GPS_LINE, "\033[2J", 4);
    IRQBUS_SEND(panel, BUTTON);
    irqbus_publish(&gps, UNDECLARED, "\1\2", 2);
    failed |= irqbus_post_reference(&bus, &letter, LEVELS, levels, sizeof levels) != IRQBUS_OK;
    irqbus_copier_run(&bus, 9);

    // These are left waiting, as in any program that is halted between two runs of the copier.
    IRQBUS_SEND(gps, LEVELS, levels, 1);
    IRQBUS_SEND(panel, BUTTON);
    IRQBUS_STATE_SET(&celsius, CELSIUS, &warm);
    make_mistakes();
    halt();
    return failed;
}
