// Four interrupts of rising priority publish, while the main loop publishes, copies and reads.
// A callback changes its own subscription on every message.
#include "board.h"
#include "books.h"

#include <irqbus/copier.h>

enum { SENDERS = 1 + BOARD_SOURCES, READERS = 3, ROUNDS = 4000 };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(main_loop, bus, sizeof(sample), 2);
IRQBUS_PUBLISHER_DEFINE(source1, bus, sizeof(sample), 4);
IRQBUS_PUBLISHER_DEFINE(source2, bus, sizeof(sample), 4);
IRQBUS_PUBLISHER_DEFINE(source3, bus, sizeof(sample), 4);
IRQBUS_PUBLISHER_DEFINE(source4, bus, sizeof(sample), 4);
IRQBUS_SUBSCRIBER_DEFINE(logger, sizeof(sample), 16, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE(control, sizeof(sample), 16, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE(display, sizeof(sample), 3, IRQBUS_DROP_NEWEST);

static sender senders[SENDERS] = {
    {.publisher = &main_loop, .topic = 0, .name = "main"},
    {.publisher = &source1, .topic = 1},
    {.publisher = &source2, .topic = 2},
    {.publisher = &source3, .topic = 3},
    {.publisher = &source4, .topic = 4},
};
static reader readers[READERS] = {
    {.name = "logger", .subscriber = &logger, .topics = 0x1F},
    {.name = "control", .subscriber = &control, .topics = 0x18},
    {.name = "display", .subscriber = &display, .topics = 0x03},
};

static void take_turns(void *context, const void *payload, const irqbus_info *info);
IRQBUS_CALLBACK_DEFINE(scanner, take_turns, NULL);
static irqbus_topic awaited;
static uint32_t turns;
static bool missed_a_turn;

// Takes one message from each sender in turn.
static void take_turns(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    (void)payload;
    missed_a_turn |= info->topic != awaited || irqbus_unsubscribe(&scanner, awaited) != IRQBUS_OK;
    awaited = awaited + 1 == SENDERS ? 0 : awaited + 1;
    missed_a_turn |= irqbus_subscribe(&scanner, awaited) != IRQBUS_OK;
    turns++;
}

void on_interrupt(unsigned source)
{
    books_publish(&senders[source]);
}

static void copy_and_read(bool display_too)
{
    irqbus_copier_run(&bus, 16);
    while (books_receive(&readers[0]) || books_receive(&readers[1]) ||
           (display_too && books_receive(&readers[2]))) {
    }
}

int main(void)
{
    for (reader *who = readers; who != readers + READERS; who++) {
        if (!books_join(&bus, who)) {
            return 2;
        }
    }
    if (irqbus_register(&bus, &scanner) != IRQBUS_OK ||
        irqbus_subscribe(&scanner, awaited) != IRQBUS_OK) {
        return 2;
    }

    board_start_interrupts();
    for (unsigned round = 0; round < ROUNDS; round++) {
        books_publish(&senders[0]);
        copy_and_read(round % 4 == 0);
    }
    board_stop_interrupts();
    while (irqbus_input_status(&bus) == IRQBUS_OK || irqbus_count(&display) != 0) {
        copy_and_read(true);
    }

    bool nested = false;
    for (unsigned source = 1; source < SENDERS; source++) {
        senders[source].name = board_source_names[source - 1];
        nested |= senders[source].deepest > 1;
    }
    if (!nested) {
        print("No publish was ever interrupted by another.\n");
    }
    bool scanned = turns > SENDERS && !missed_a_turn;
    if (!scanned) {
        print("The callback did not get each topic in turn.\n");
    }
    return books_balance(senders, SENDERS, readers, READERS) && nested && scanned ? 0 : 1;
}
