// Packed queues with a Cortex-M0's own sizes and copies.
#include "../unit/packed_model.h"
#include "board.h"

#include <irqbus/bus.h>
#include <irqbus/copier.h>

enum { SEEDS = 400, KEPT = 32 };

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(publisher, bus, 82, 1);
IRQBUS_PACKED_SUBSCRIBER_DEFINE_STATIC(logger, 82, 824, IRQBUS_DROP_NEWEST);

void on_interrupt(unsigned source)
{
    (void)source;
}

// The logger of docs/memory.md keeps 32 messages of 10 bytes on average, wherever it wraps.
static bool logger_keeps_enough(void)
{
    static const unsigned char sizes[KEPT] = {82, 12, 8, 4, 8, 12, 4, 8, 12, 4, 8, 12, 4, 8, 8, 4,
                                              6,  12, 8, 4, 8, 12, 4, 8, 12, 4, 8, 12, 4, 8, 8, 4};
    static const unsigned char bytes[82];
    if (irqbus_register(&bus, &logger) || irqbus_subscribe(&logger, 0)) {
        return false;
    }
    for (unsigned i = 0; i < 100 * KEPT; i++) {
        if (i >= KEPT) {
            irqbus_consume(&logger);
        }
        irqbus_publish(&publisher, 0, bytes, sizes[i % KEPT]);
        irqbus_copier_run(&bus, 1);
    }
    return irqbus_count(&logger) == KEPT && irqbus_subscriber_get_stats(&logger).lost == 0;
}

int main(void)
{
    const char *failure = IRQBUS_SENDER || logger_keeps_enough() ? NULL : "the logger is too small";
    for (unsigned seed = 0; seed < SEEDS && !failure; seed++) {
        failure = try_packed_queue(seed);
    }
    print(failure ? failure : "agrees");
    return failure != NULL;
}
