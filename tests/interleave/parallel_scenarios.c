// Two threads on a sleeping bus: publishers, the copier and changes. Only the explorer runs these.
#include "steps.h"

#ifdef IRQBUS_TRACE

static void start_asleep(void)
{
    start_bus(SLEEPING);
    allow(IRQBUS_BUSY);
    add_reader(SECOND, 4, IRQBUS_DROP_NEWEST);
    preload(1, 1);
}

static void start_held_up(void)
{
    start_bus(SLEEPING);
    add_reader(SECOND, 1, IRQBUS_LOSSLESS);
    preload(2, 0);
}

static void inspect(void)
{
    expect(irqbus_input_status(&w.bus) != IRQBUS_INVALID, "a sound bus is called invalid");
}

static void start_two_holders(void)
{
    start_bus(SLEEPING | WITNESS_CALLBACK);
    allow(IRQBUS_BUSY);
    add_reader(FIRST, 2, IRQBUS_DROP_NEWEST);
    add_reader(SECOND, 2, IRQBUS_DROP_NEWEST);
    post_reference();
    copy_all();
}

static void read_second(void)
{
    peek_and_consume(SECOND);
}

static void move_to_other_bus(void *context, const void *bytes, const irqbus_info *info)
{
    (void)context;
    (void)bytes;
    (void)info;
    expect(!w.books.is_in_callback, "a callback was entered while it ran");
    w.books.is_in_callback = true;
    if (w.books.callbacks++ == 0) {
        expect_ok(irqbus_unregister(&w.subscribers[FIRST]));
        expect_ok(irqbus_register(&w.other_bus, &w.subscribers[FIRST]));
        expect_ok(irqbus_post(&w.other_bus, &w.message, TOPIC, NULL, 0));
    }
    INTERRUPTIBLE();
    w.books.is_in_callback = false;
}

static void start_before_moving(void)
{
    start_plain();
    expect_ok(irqbus_init(&w.other_bus, note_wake, &w.books.copier_woken));
    add_callback(FIRST, move_to_other_bus);
    publish_0();
}

static void copy_first_bus(void)
{
    irqbus_copier_run(&w.bus, 1);
}

static void copy_other_bus_if_woken(void)
{
    if (take_wake(&w.books.copier_woken)) {
        irqbus_copier_run(&w.other_bus, SIZE_MAX);
    }
}

static void finish_moved(void)
{
    copy_other_bus_if_woken();
    expect(w.books.callbacks == 2, "a bus that waited for a callback was not woken");
}

#endif

const scenario parallel_scenarios[] = {
#ifdef IRQBUS_TRACE
    {"parallel/publishers", start_asleep, publish_0, {AT(1, publish_1)}, finish_bus},
    {"parallel/one-publisher", start_asleep, publish_0, {AT(1, publish_0)}, finish_bus},
    {"parallel/publisher-and-copier", start_asleep, publish_0, {AT(1, copy_all)}, finish_bus},
    {"parallel/copiers", start_asleep, copy_one, {AT(1, publish_and_copy)}, finish_bus},
    {"parallel/change-and-copier", start_asleep, remove_second, {AT(1, copy_all)}, finish_bus},
    {"parallel/inspection-and-copier", start_asleep, inspect, {AT(1, copy_all)}, finish_bus},
    {"parallel/back-pressure-leaves", start_held_up, remove_second, {AT(1, copy_all)}, finish_bus},
    {"parallel/posts", start_asleep, post_reference, {AT(1, post_reference)}, finish_bus},
    {"parallel/last-holder", start_two_holders, receive_first, {AT(1, read_second)}, finish_bus},
    {"parallel/callback-moves",
     start_before_moving,
     copy_first_bus,
     {AT(1, copy_other_bus_if_woken)},
     finish_moved},
#endif
    {0},
};
