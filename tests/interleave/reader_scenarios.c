// A reader and the copier at a full queue, with either above the other and as two threads.
#include "steps.h"

static void start_full(size_t depth, irqbus_policy policy, unsigned lost)
{
    start_bus(SLEEPING);
    w.books.mixes_sizes = true;
    add_reader(FIRST, depth, policy);
    preload((unsigned)depth + lost, 0);
}

static void add_backlog(void)
{
    preload(2, 2);
}

static void start_newest(void)
{
    start_full(2, IRQBUS_DROP_NEWEST, 1);
    add_backlog();
}

static void start_mailbox(void)
{
    start_full(1, IRQBUS_DROP_OLDEST, 1);
    add_backlog();
}

static void start_history(void)
{
    start_full(3, IRQBUS_DROP_OLDEST, 1);
    add_backlog();
}

static void start_one_held(void)
{
    start_history();
    irqbus_peek(&w.subscribers[FIRST], 0, NULL);
}

static void start_all_held(void)
{
    start_full(2, IRQBUS_DROP_OLDEST, 1);
    irqbus_peek(&w.subscribers[FIRST], 1, NULL);
    add_backlog();
}

static void start_lossless(void)
{
    start_full(1, IRQBUS_LOSSLESS, 0);
    add_backlog();
}

static void start_waiting(void)
{
    start_lossless();
    copy_all();
}

// The witness is a callback, so that the reader or the copier is the last to let go.
static void start_with_reference(unsigned before, unsigned after)
{
    start_bus(SLEEPING | WITNESS_CALLBACK);
    add_reader(FIRST, 2, IRQBUS_DROP_OLDEST);
    preload(before, 0);
    post_reference();
    preload(after, 0);
}

static void start_reference_oldest(void)
{
    start_with_reference(0, 1);
    add_backlog();
}

static void start_reference_arriving(void)
{
    start_with_reference(2, 0);
    preload(1, 1);
}

static void start_empty_and_asleep(void)
{
    start_bus(SLEEPING);
    add_reader(FIRST, 2, IRQBUS_DROP_OLDEST);
    add_backlog();
}

static void start_empty_mailbox(void)
{
    start_full(1, IRQBUS_DROP_OLDEST, 0);
    receive(FIRST);
    add_backlog();
}

// Messages 2 to 5 leave room for a short one. Message 6 is long, so it has to wrap round, and needs
// the room of two.
static void start_packed(irqbus_policy policy, void (*send_oldest)(void))
{
    start_bus(SLEEPING | WITNESS_CALLBACK);
    w.books.mixes_sizes = true;
    add_packed_reader(4 * IRQBUS_PACKED_SIZE(8) + IRQBUS_PACKED_SIZE(sizeof(payload)), 5, policy);
    preload(2, 0);
    settle();
    send_oldest();
    preload(3, 0);
    add_backlog();
}

static void start_packed_oldest(void)
{
    start_packed(IRQBUS_DROP_OLDEST, post_reference);
}

static void start_packed_one_held(void)
{
    start_packed(IRQBUS_DROP_OLDEST, publish_3);
    irqbus_peek(&w.subscribers[FIRST], 0, NULL);
}

// Reading two makes room while the copier is about to drop behind the third.
static void start_packed_three_held(void)
{
    start_packed(IRQBUS_DROP_OLDEST, publish_3);
    irqbus_peek(&w.subscribers[FIRST], 2, NULL);
}

static void start_packed_lossless(void)
{
    start_packed(IRQBUS_LOSSLESS, publish_3);
}

// The reader is about to pass the wrap and to empty the queue, which the copier then starts over.
static void start_packed_wrapped(void)
{
    start_packed(IRQBUS_DROP_NEWEST, publish_3);
    for (unsigned i = 0; i < 3; i++) {
        receive(FIRST);
    }
    copy_one();
}

// There is no spare slot, so a message that is being read leaves no room.
static void start_packed_mailbox(void)
{
    start_bus(SLEEPING | WITNESS_CALLBACK);
    add_packed_reader(IRQBUS_PACKED_SIZE(sizeof(payload)), 1, IRQBUS_DROP_OLDEST);
    w.books.readers[FIRST].keeps_latest = false;
    preload(2, 1);
}

// As a sleeping reader does: it stays awake unless it has found nothing.
static void read_two(void)
{
    bool *woken = &w.books.readers[FIRST].woken;
    take_wake(woken);
    for (unsigned i = 0; i < 2; i++) {
        if (!receive(FIRST)) {
            return;
        }
    }
    note_wake(woken);
}

static void discard(void)
{
    w.books.readers[FIRST].has_discarded = true;
    expect_ok(irqbus_discard(&w.subscribers[FIRST]));
}

// The depth is no bound while the spare slot is in use.
static void finish_holding(void)
{
    peek_and_consume(FIRST);
    finish_bus();
}

static void start_spare_in_use(void)
{
    start_all_held();
    copy_one();
}

static void peek_or_sleep(size_t n)
{
    bool *woken = &w.books.readers[FIRST].woken;
    w.books.readers[FIRST].keeps_latest = false; // not while it holds every slot
    take_wake(woken);
    if (irqbus_peek(&w.subscribers[FIRST], n, NULL)) {
        note_wake(woken);
    }
}

static void peek_at_spare(void)
{
    peek_or_sleep(2);
}

// Of two short messages the first is held, so dropping the second makes no room for a long one.
static void start_packed_no_room(void)
{
    start_bus(SLEEPING | WITNESS_CALLBACK);
    w.books.mixes_sizes = true;
    add_packed_reader(2 * IRQBUS_PACKED_SIZE(8), 2, IRQBUS_DROP_OLDEST);
    w.books.readers[FIRST].keeps_latest = false;
    preload(1, 0);
    settle();
    preload(3, 1);
    irqbus_peek(&w.subscribers[FIRST], 0, NULL);
}

static void peek_at_second(void)
{
    peek_or_sleep(1);
}

// clang-format off
#define NESTED(name, start, reader)                                                         \
    {"reader/" name "/under-copier", start, reader, {AT(1, copy_one)}, finish_holding},     \
    {"reader/" name "/over-copier", start, copy_all, {AT(1, reader)}, finish_holding}

#ifdef IRQBUS_TRACE
#define EACH_WAY(name, start, reader) \
    NESTED(name, start, reader), {"parallel/" name, start, reader, {AT(1, copy_all)}, finish_holding}
#else
#define EACH_WAY NESTED
#endif
// clang-format on

const scenario reader_scenarios[] = {
    {"reader/empty-mailbox", start_empty_mailbox, receive_first, {AT(1, copy_all)}, finish_bus},
    EACH_WAY("empty", start_empty_and_asleep, read_two),
    EACH_WAY("newest", start_newest, read_two),
    EACH_WAY("newest-peeked", start_newest, hold_two),
    EACH_WAY("mailbox", start_mailbox, read_two),
    EACH_WAY("history", start_history, read_two),
    EACH_WAY("history-peeked", start_history, hold_two),
    EACH_WAY("history-discarded", start_history, discard),
    EACH_WAY("one-held", start_one_held, read_two),
    EACH_WAY("one-held-peeked", start_one_held, hold_two),
    EACH_WAY("all-held", start_all_held, read_two),
    EACH_WAY("spare-in-use", start_spare_in_use, peek_at_spare),
    EACH_WAY("reference-oldest", start_reference_oldest, read_two),
    EACH_WAY("reference-peeked", start_reference_oldest, hold_two),
    EACH_WAY("reference-arriving", start_reference_arriving, hold_two),
    EACH_WAY("lossless", start_lossless, read_two),
    EACH_WAY("lossless-waiting", start_waiting, read_two),
    EACH_WAY("lossless-discarded", start_waiting, discard),
    EACH_WAY("packed-oldest", start_packed_oldest, read_two),
    EACH_WAY("packed-peeked", start_packed_oldest, hold_two),
    EACH_WAY("packed-discarded", start_packed_oldest, discard),
    EACH_WAY("packed-one-held", start_packed_one_held, read_two),
    EACH_WAY("packed-three-held", start_packed_three_held, read_two),
    EACH_WAY("packed-lossless", start_packed_lossless, read_two),
    EACH_WAY("packed-wrapped", start_packed_wrapped, read_two),
    EACH_WAY("packed-mailbox", start_packed_mailbox, read_two),
    EACH_WAY("packed-no-room", start_packed_no_room, peek_at_second),
    {0},
};
