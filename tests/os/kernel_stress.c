// Time-sliced tasks and three handlers publish, while readers of every policy wait with short
// timeouts and a task keeps changing a subscription. The copier runs in each of its places in turn.
// The table's column for nesting has no meaning here.
#include "interrupts.h"
#include "kernel.h"
#include "verify.h"
#include "waiting_books.h"

#ifndef STRESS_TICKS
#define STRESS_TICKS 150
#endif

enum { SENDERS = 5, READERS = 4, ALL_TOPICS = 0x1F, CHANGER = 5 };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(task0, bus, sizeof(sample), 2);
IRQBUS_PUBLISHER_DEFINE(task1, bus, sizeof(sample), 2);
IRQBUS_PUBLISHER_DEFINE(low, bus, sizeof(sample), 4);
IRQBUS_PUBLISHER_DEFINE(high, bus, sizeof(sample), 4);
IRQBUS_PUBLISHER_DEFINE(nmi, bus, sizeof(sample), 4);
IRQBUS_SUBSCRIBER_DEFINE(lossless, sizeof(sample), 4, IRQBUS_LOSSLESS);
IRQBUS_SUBSCRIBER_DEFINE(oldest, sizeof(sample), 1, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE(newest, sizeof(sample), 2, IRQBUS_DROP_NEWEST);
IRQBUS_PACKED_SUBSCRIBER_DEFINE(packed, sizeof(sample), 80, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE(visitor, sizeof(sample), 1, IRQBUS_DROP_OLDEST);
IRQBUS_RETAINED_DEFINE(kept, 0, sizeof(sample));

static sender senders[SENDERS] = {
    {.name = "task0", .publisher = &task0, .topic = 0},
    {.name = "task1", .publisher = &task1, .topic = 1},
    {.name = "low", .publisher = &low, .topic = 2},
    {.name = "high", .publisher = &high, .topic = 3},
    {.name = "nmi", .publisher = &nmi, .topic = 4},
};
static reader readers[READERS] = {
    {.name = "lossless", .subscriber = &lossless, .topics = ALL_TOPICS},
    {.name = "oldest", .subscriber = &oldest, .topics = ALL_TOPICS},
    {.name = "newest", .subscriber = &newest, .topics = ALL_TOPICS},
    {.name = "packed", .subscriber = &packed, .topics = ALL_TOPICS},
};
static volatile bool is_over;
static volatile unsigned changes;

void on_interrupt(unsigned source)
{
    // Most interrupts do nothing, or the tasks would get no time.
    static unsigned counts[NMI + 1];
    if (source == 2 || (source != NMI && ++counts[source] % 4 != 0)) {
        return;
    }
    if (source == HIGH_HANDLER && counts[source] % 8 == 0) {
        raise_interrupt(NMI);
    } else {
        books_publish(&senders[source == LOW_HANDLER ? 2 : source]);
    }
}

void on_spare_interrupt(void)
{
    irqbus_spare_interrupt_handler();
}

static void publish(unsigned index)
{
    while (!is_over) {
        books_publish_wait(&senders[index], index == 0 ? IRQBUS_FOREVER : 1);
        if (senders[index].published % 8 == 0) {
            kernel_sleep(1 + index);
        }
    }
}

// Without a timeout, a lost wake-up of the lossless reader leaves the books open.
static void read_one(unsigned index)
{
    for (;;) {
        (void)books_receive_wait(&readers[index - 2], index == 2 ? IRQBUS_FOREVER : 1);
    }
}

static void read_two(unsigned index)
{
    static irqbus_subscriber *const both[] = {&newest, &packed};
    for (;;) {
        size_t ready;
        CHECK_OK(irqbus_wait_any(both, 2, &ready, IRQBUS_FOREVER));
        CHECK(books_receive(&readers[index - 2 + ready]));
    }
}

static void change(unsigned index)
{
    (void)index;
    CHECK_OK(irqbus_subscribe(&visitor, 0));
    while (!is_over) {
        CHECK_OK(irqbus_register(&bus, &visitor));
        CHECK_OK(irqbus_unregister(&visitor));
        changes++;
    }
}

static void direct(unsigned index)
{
    (void)index;
    start_timers();
    kernel_sleep(STRESS_TICKS);
    CHECK_OK(irqbus_use_spare_interrupt(BOARD_SPARE_INTERRUPT));
    kernel_sleep(STRESS_TICKS);
    CHECK_OK(irqbus_copier_stop(&bus));
    CHECK_OK(irqbus_copier_start_in_interrupt(&bus));
    kernel_sleep(STRESS_TICKS);
    IRQBUS_REGISTER(0xE000E180U) = 7U << 8; // the timers
    is_over = true;
    kernel_sleep(50);
    CHECK(changes > STRESS_TICKS / 20);
    board_exit(books_balance(senders, SENDERS, readers, READERS) ? 0 : 1);
}

static void prepare(void)
{
    CHECK_OK(irqbus_retain(&bus, &kept));
    for (unsigned i = 0; i < READERS; i++) {
        CHECK(books_join(&bus, &readers[i]));
    }
    CHECK_OK(irqbus_copier_start(&bus));
    kernel_create(0, publish, LOW);
    kernel_create(1, publish, LOW);
    kernel_create(2, read_one, DIRECTOR);
    kernel_create(3, read_one, LOW);
    kernel_create(4, read_two, LOW);
    kernel_create(CHANGER, change, LOW);
    kernel_create(KERNEL_TASKS - 1, direct, DIRECTOR);
}

int main(void)
{
    kernel_start(prepare);
}
