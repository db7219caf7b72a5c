#include "books.h"

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC && __STDC_HOSTED__
static _Thread_local volatile unsigned nesting;
#else
static volatile unsigned nesting;
#endif

bool books_join(irqbus *bus, reader *who)
{
    bool joined = irqbus_register(bus, who->subscriber) == IRQBUS_OK;
    for (irqbus_topic topic = 0; topic < BOOKS_TOPICS; topic++) {
        if (who->topics & 1U << topic) {
            joined &= irqbus_subscribe(who->subscriber, topic) == IRQBUS_OK;
        }
    }
    return joined;
}

void books_note_publish(sender *who, irqbus_status status)
{
    who->published += status == IRQBUS_OK;
    who->refused += status != IRQBUS_OK;
    who->deepest += who->deepest == 0;
}

void books_publish(sender *who)
{
    sample next = {who->published, ~who->published};
    unsigned depth = nesting + 1;
    nesting = depth;
    irqbus_status status = irqbus_publish(who->publisher, who->topic, &next, sizeof next);
    nesting = depth - 1;
    books_note_publish(who, status);
    who->deepest = depth > who->deepest ? depth : who->deepest;
}

void books_note_sample(reader *who, const sample *got, const irqbus_info *info)
{
    who->received++;
    who->reported_lost += info->lost;
    if (!(who->topics & 1U << info->topic) || got->inverse != ~got->sequence ||
        got->sequence < who->expected[info->topic]) {
        who->saw_error = true;
        return;
    }
    who->expected[info->topic] = got->sequence + 1;

    // Every number that was skipped must have been reported by now.
    uint32_t passed = 0;
    for (size_t topic = 0; topic < BOOKS_TOPICS; topic++) {
        passed += who->expected[topic];
    }
    who->saw_error |= passed > who->received + who->reported_lost;
}

bool books_receive(reader *who)
{
    sample got;
    irqbus_info info;
    if (irqbus_receive(who->subscriber, &got, sizeof got, &info) != IRQBUS_OK) {
        return false;
    }
    books_note_sample(who, &got, &info);
    return true;
}

// Subtracts rather than divides, for the smallest cores.
static void print_column(uint32_t number)
{
    static const uint32_t powers[] = {100000000, 10000000, 1000000, 100000, 10000,
                                      1000,      100,      10,      1};
    print("   ");
    bool has_begun = false;
    for (size_t i = 0; i < sizeof powers / sizeof *powers; i++) {
        char digit[] = {'0', '\0'};
        for (; number >= powers[i]; number -= powers[i]) {
            digit[0]++;
        }
        has_begun |= digit[0] != '0' || powers[i] == 1;
        print(has_begun ? digit : " ");
    }
}

static void print_name(const char *name)
{
    size_t length = 0;
    while (length < 10 && name[length] != '\0') {
        length++;
    }
    print(name);
    print(&"          "[length]);
}

static bool print_sender(const sender *who)
{
    irqbus_publisher_stats stats = irqbus_publisher_get_stats(who->publisher);
    bool agrees = stats.refused == who->refused;
    print_name(who->name);
    print_column(who->published);
    print_column(stats.refused);
    print_column(who->deepest);
#if IRQBUS_STATS
    print_column(stats.high_water);
    agrees &= stats.accepted == (unsigned)who->published;
#endif
    print("\n");
    return agrees && who->published != 0;
}

static bool print_reader(const reader *who, uint32_t offered)
{
    irqbus_subscriber_stats stats = irqbus_subscriber_get_stats(who->subscriber);
    bool agrees = who->received + stats.lost == offered && who->reported_lost <= stats.lost;
    print_name(who->name);
    print_column(offered);
    print_column(who->received);
    print_column(stats.lost);
#if IRQBUS_STATS
    print_column(stats.high_water);
    agrees &= stats.delivered == (unsigned)who->received;
#endif
    print("\n");
    return agrees && !who->saw_error;
}

bool books_balance(const sender *senders, size_t sender_count, const reader *readers,
                   size_t reader_count)
{
    const char *last_heading = IRQBUS_STATS ? "  high water\n" : "\n";
    bool balanced = true;
    print("publisher    published     refused max nesting");
    print(last_heading);
    for (const sender *from = senders; from != senders + sender_count; from++) {
        balanced &= print_sender(from);
    }
    print("subscriber     offered    received        lost");
    print(last_heading);
    for (const reader *to = readers; to != readers + reader_count; to++) {
        uint32_t offered = 0;
        for (const sender *from = senders; from != senders + sender_count; from++) {
            offered += to->topics & 1U << from->topic ? from->published : 0;
        }
        balanced &= print_reader(to, offered);
    }
    print(balanced ? "The books balance.\n" : "The books DO NOT balance.\n");
    return balanced;
}
