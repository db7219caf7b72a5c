// Two cores without atomics, each with a bus of its own. Both publish, export and import one topic.
#include "dual_core.h"

#include <irqbus/copier.h>
#include <irqbus/memory_link.h>

#include <stdatomic.h>

// Each core may lead the other. Two leads are more than a channel holds, so a few messages are
// lost.
enum { TOPIC_COUNT, MESSAGES = 20000, DEPTH = 16, LEAD = 9 };

typedef struct count {
    uint32_t core;
    uint32_t number;
    uint32_t inverse; // shows a torn copy
} count;

typedef struct ledger {
    uint32_t last[2]; // by the core that has published
    uint32_t seen[2];
    uint32_t lost;
    uint32_t errors;
} ledger;

static ledger ledgers[2];
static volatile bool has_core1_finished;

static void ring(void *context)
{
    (void)context;
    board_ring_other_core();
}

static void check_count(void *context, const void *payload, const irqbus_info *info)
{
    ledger *books = context;
    const count *got = payload;
    const uint32_t core = got->core & 1;
    books->errors += info->size != sizeof *got || got->inverse != ~got->number ||
                     got->number <= books->last[core];
    books->last[core] = got->number;
    books->seen[core]++;
}

IRQBUS_CHANNEL_DEFINE_STATIC(to_core0, sizeof(count), DEPTH);
IRQBUS_CHANNEL_DEFINE_STATIC(to_core1, sizeof(count), DEPTH);

IRQBUS_DEFINE_STATIC(bus0);
IRQBUS_MEMORY_LINK_DEFINE_STATIC(link0, bus0, to_core1, to_core0, ring, NULL);
IRQBUS_PUBLISHER_DEFINE_STATIC(publisher0, bus0, sizeof(count), 1);
IRQBUS_CALLBACK_DEFINE_STATIC(checker0, check_count, &ledgers[0]);

IRQBUS_DEFINE_STATIC(bus1);
IRQBUS_MEMORY_LINK_DEFINE_STATIC(link1, bus1, to_core0, to_core1, ring, NULL);
IRQBUS_PUBLISHER_DEFINE_STATIC(publisher1, bus1, sizeof(count), 1);
IRQBUS_CALLBACK_DEFINE_STATIC(checker1, check_count, &ledgers[1]);

void on_doorbell(void)
{
    irqbus_memory_link_poll(board_core() == 0 ? &link0 : &link1);
}

static void must(irqbus_status status)
{
    if (status != IRQBUS_OK) {
        print(irqbus_status_name(status));
        board_exit(2);
    }
}

static void exchange(irqbus *bus, irqbus_memory_link *link, irqbus_publisher *publisher,
                     irqbus_subscriber *checker)
{
    const unsigned core = board_core();
    ledger *books = &ledgers[core];
    must(irqbus_register(bus, checker));
    must(irqbus_subscribe(checker, TOPIC_COUNT));
    must(irqbus_memory_link_export(link, TOPIC_COUNT));
    must(irqbus_memory_link_import(link, TOPIC_COUNT));
    board_enable_doorbell();
    for (uint32_t published = 0, heard = 0; published < MESSAGES || heard < MESSAGES;) {
        if (published < MESSAGES && published < heard + LEAD) {
            published++;
            const count next = {core, published, ~published};
            must(irqbus_publish(publisher, TOPIC_COUNT, &next, sizeof next));
        } else if (irqbus_input_status(bus) == IRQBUS_EMPTY) {
            board_sleep();
        }
        irqbus_copier_run(bus, SIZE_MAX);
        books->lost = irqbus_memory_link_get_stats(link).lost;
        heard = books->seen[!core] + books->lost;
    }
}

void core1_main(void)
{
    exchange(&bus1, &link1, &publisher1, &checker1);
    atomic_thread_fence(memory_order_release);
    has_core1_finished = true;
    for (;;) {
        board_sleep();
    }
}

// By subtracting, since this core cannot divide.
static void print_column(uint32_t number)
{
    static const uint32_t units[] = {10000, 1000, 100, 10, 1};
    bool has_begun = false;
    print("       ");
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        volatile char digit = '0';
        for (; number >= units[i]; number -= units[i]) {
            digit++;
        }
        has_begun |= digit != '0' || units[i] == 1;
        print(has_begun ? (const char[]){digit, 0} : " ");
    }
}

static bool print_books(unsigned core)
{
    const ledger *books = &ledgers[core];
    print(core == 0 ? "core 0" : "core 1");
    print_column(books->seen[core]);
    print_column(books->seen[!core]);
    print_column(books->lost);
    print_column(books->errors);
    print("\n");
    return books->errors == 0 && books->seen[core] == MESSAGES &&
           books->seen[!core] + books->lost == MESSAGES && books->seen[!core] > DEPTH;
}

int main(void)
{
    board_start_core1();
    exchange(&bus0, &link0, &publisher0, &checker0);
    while (!has_core1_finished) {
        board_sleep();
    }
    atomic_thread_fence(memory_order_acquire);
    print("               own    received        lost      errors\n");
    bool is_balanced = print_books(0);
    is_balanced &= print_books(1);
    print(is_balanced ? "The books balance.\n" : "The books do not balance.\n");
    return !is_balanced;
}
