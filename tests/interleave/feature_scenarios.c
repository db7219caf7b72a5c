// Loans, posts, shared publishers, references, policies, callbacks, retained topics and sleep.
#include "steps.h"

static void start_for_collisions(void)
{
    start_bus(WITNESS_CALLBACK);
    allow(IRQBUS_BUSY);
    allow(IRQBUS_FULL);
}

static void loan_and_commit(void)
{
    void *room = NULL;
    unsigned id = send_begins();
    irqbus_status status = irqbus_loan(&w.publishers[0], &room);
    if (status == IRQBUS_OK) {
        fill(room, id);
        status = irqbus_commit(&w.publishers[0], TOPIC, sizeof(payload));
        expect(status == IRQBUS_OK || irqbus_cancel(&w.publishers[0]) == IRQBUS_OK,
               "a loan is stuck");
    }
    send_ends(id, 0, status);
}

static void loan_and_cancel(void)
{
    void *room = NULL;
    irqbus_status status = irqbus_loan(&w.publishers[0], &room);
    if (status == IRQBUS_OK) {
        fill(room, MAX_IDS);
        expect(irqbus_cancel(&w.publishers[0]) == IRQBUS_OK, "a loan is stuck");
    } else {
        send_ends(0, 0, status);
    }
}

static void share(void)
{
    payload bytes;
    unsigned id = send_begins();
    fill(&bytes, id);
    send_ends(id, SHARED, irqbus_shared_publish(&w.shared, TOPIC, &bytes, sizeof bytes));
}

static void start_for_deep_sharing(void)
{
    start_plain();
    w.shared.nesting = 1;
    allow(IRQBUS_TOO_DEEP);
}

static void start_reference_waiting(void)
{
    start_for_collisions();
    add_reader(FIRST, 2, IRQBUS_DROP_NEWEST);
    add_reader(SECOND, 1, IRQBUS_DROP_OLDEST);
    post_reference();
}

static void start_reference_delivered(void)
{
    start_reference_waiting();
    copy_all();
}

static void read_first(void)
{
    peek_and_consume(FIRST);
}

static void read_second(void)
{
    peek_and_consume(SECOND);
}

static void remove_first(void)
{
    left(FIRST, irqbus_unregister(&w.subscribers[FIRST]));
}

static void start_policy(size_t depth, irqbus_policy policy, unsigned waiting)
{
    start_bus(SLEEPING);
    add_reader(FIRST, depth, policy);
    preload((unsigned)depth + waiting, waiting);
}

static void start_full_mailbox(void)
{
    start_policy(1, IRQBUS_DROP_OLDEST, 0);
}

static void start_mailbox_with_backlog(void)
{
    start_policy(1, IRQBUS_DROP_OLDEST, 2);
}

static void start_full_history(void)
{
    start_policy(3, IRQBUS_DROP_OLDEST, 0);
}

static void start_history_with_backlog(void)
{
    start_policy(3, IRQBUS_DROP_OLDEST, 2);
}

// The reader holds the oldest, so the copier has to close the gap by moving the others.
static void start_history_held(void)
{
    start_history_with_backlog();
    irqbus_peek(&w.subscribers[FIRST], 0, NULL);
}

static void finish_after_letting_go(void)
{
    if (w.books.readers[FIRST].count == 0) {
        read_first();
    }
    finish_bus();
}

static void drain_first(void)
{
    take_wake(&w.books.readers[FIRST].woken);
    while (receive(FIRST)) {
    }
}

static void start_lossless_with_backlog(void)
{
    start_policy(1, IRQBUS_LOSSLESS, 2);
}

static void start_lossless_polled(void)
{
    start_plain();
    add_reader(FIRST, 1, IRQBUS_LOSSLESS);
    add_reader(SECOND, 4, IRQBUS_LOSSLESS);
    preload(3, 2);
}

// SECOND comes first in the list and has the message that FIRST is holding up.
static void start_lossless_blocked(void)
{
    start_policy(1, IRQBUS_LOSSLESS, 0);
    define_reader(SECOND, 4, IRQBUS_DROP_OLDEST);
    joined(SECOND, irqbus_register(&w.bus, &w.subscribers[SECOND]));
    w.books.readers[SECOND].must_get = 0;
    preload(1, 0);
}

static void record_and_leave(void *context, const void *bytes, const irqbus_info *info)
{
    record_message(context, bytes, info);
    irqbus_status status = irqbus_unregister(&w.subscribers[FIRST]);
    expect(status == IRQBUS_OK || w.books.readers[FIRST].presence == LEFT,
           "a callback cannot leave");
    left(FIRST, status);
    publish_2();
}

static void start_callbacks(void)
{
    start_bus(SLEEPING);
    add_callback(SECOND, record_message);
    add_callback(FIRST, record_and_leave);
    preload(2, 2);
}

// In the list FIRST stands before the callback that opens the door, and SECOND behind it.
static void start_retained(void)
{
    start_bus(POLLED);
    expect(irqbus_retained_init(&w.retained, TOPIC, sizeof(payload), w.retained_storage,
                                sizeof w.retained_storage) == IRQBUS_OK &&
               irqbus_unregister(&w.subscribers[WITNESS]) == IRQBUS_OK &&
               irqbus_retain(&w.bus, &w.retained) == IRQBUS_OK,
           "cannot retain");
    add_reader(SECOND, 4, IRQBUS_LOSSLESS);
    add_callback(WITNESS, record_message);
    add_reader(FIRST, 4, IRQBUS_LOSSLESS);
    for (unsigned reader = FIRST; reader < WITNESS; reader++) {
        irqbus_unsubscribe(&w.subscribers[reader], TOPIC);
        w.books.readers[reader].presence = ABSENT;
    }
    preload(2, 1);
}

static void subscribe_late(unsigned reader)
{
    irqbus_status status = irqbus_subscribe(&w.subscribers[reader], TOPIC);
    joined(reader, status);
    w.books.readers[reader].keeps_latest |= status == IRQBUS_OK;
}

static void subscribe_first(void)
{
    subscribe_late(FIRST);
}

static void subscribe_second(void)
{
    subscribe_late(SECOND);
}

static void finish_retained(void)
{
    bool wants_latest[WITNESS];
    for (unsigned reader = FIRST; reader < WITNESS; reader++) {
        wants_latest[reader] = take_wake(&w.books.readers[reader].keeps_latest);
    }
    finish_bus();
    const reader_record *witness = &w.books.readers[WITNESS];
    for (unsigned reader = FIRST; reader < WITNESS; reader++) {
        expect(!wants_latest[reader] ||
                   w.books.readers[reader].got >> witness->ids[witness->count - 1] & 1,
               "a late subscriber did not get the last value");
    }
}

static void start_sleeping(void)
{
    start_bus(SLEEPING);
}

static void start_sleeping_with_backlog(void)
{
    start_sleeping();
    preload(2, 2);
}

// As in CircuitPython's report 2855: the reader goes to sleep after it has found nothing.
static void start_reader_about_to_sleep(void)
{
    start_policy(2, IRQBUS_DROP_NEWEST, 0);
}

static void change_and_inspect(void)
{
    irqbus_subscribe(&w.subscribers[WITNESS], TOPIC + 1);
    expect(irqbus_input_status(&w.bus) != IRQBUS_BUSY, "the bus is busy with nothing");
}

static void start_wanted_twice(void)
{
    start_plain();
    add_reader(SECOND, 1, IRQBUS_DROP_NEWEST);
}

static void ask_if_wanted(void)
{
    expect(irqbus_is_wanted(&w.bus, TOPIC), "a topic that stays wanted looked unwanted");
}

const scenario feature_scenarios[] = {
    {"wanted/during-a-change",
     start_wanted_twice,
     remove_second,
     {AT(1, ask_if_wanted)},
     finish_bus},
    {"loan/two-contexts",
     start_for_collisions,
     loan_and_commit,
     {AT(1, loan_and_commit), AT(2, publish_0)},
     finish_bus},
    {"loan/cancel-and-copier",
     start_for_collisions,
     loan_and_cancel,
     {AT(1, loan_and_commit), AT(2, copy_all)},
     finish_bus},
    {"misuse/post-in-flight",
     start_for_collisions,
     post,
     {AT(1, post), AT(2, copy_all), AT(3, post)},
     finish_bus},
    {"shared/every-level", start_plain, share, {AT(1, share), AT(2, share)}, finish_bus},
    {"shared/over-another-publisher",
     start_plain,
     publish_0,
     {AT(1, share), AT(2, share)},
     finish_bus},
    {"shared/too-deep",
     start_for_deep_sharing,
     share,
     {AT(1, share), AT(2, share), AT(3, share)},
     finish_bus},
    {"reference/readers-over-copier",
     start_reference_waiting,
     copy_all,
     {AT(1, read_first), AT(2, read_second), AT(3, post_reference)},
     finish_bus},
    {"reference/copier-over-readers",
     start_reference_delivered,
     read_first,
     {AT(1, read_second), AT(2, publish_and_copy)},
     finish_bus},
    {"reference/leaving",
     start_reference_delivered,
     remove_first,
     {AT(1, read_second), AT(2, post_reference), AT(3, copy_all)},
     finish_bus},
    {"oldest/copier-over-mailbox",
     start_full_mailbox,
     receive_first,
     {AT(1, publish_and_copy)},
     finish_bus},
    {"oldest/copier-over-peek",
     start_full_history,
     hold_two,
     {AT(1, publish_and_copy)},
     finish_bus},
    {"oldest/mailbox-over-copier",
     start_mailbox_with_backlog,
     copy_all,
     {AT(1, count_and_receive)},
     finish_bus},
    {"oldest/peek-over-copier",
     start_history_with_backlog,
     copy_all,
     {AT(1, hold_two)},
     finish_bus},
    {"oldest/reader-over-shifting",
     start_history_held,
     copy_all,
     {AT(1, read_first)},
     finish_after_letting_go},
    {"lossless/reader-over-copiers",
     start_lossless_with_backlog,
     copy_all,
     {AT(1, drain_first), AT(2, copy_one)},
     finish_bus},
    {"lossless/polled",
     start_lossless_polled,
     copy_all,
     {AT(1, drain_first), AT(2, copy_one)},
     finish_bus},
    {"lossless/copier-over-reader",
     start_lossless_blocked,
     receive_first,
     {AT(1, copy_one), AT(2, publish_1)},
     finish_bus},
    {"lossless/leaving",
     start_lossless_blocked,
     remove_first,
     {AT(1, copy_all), AT(2, publish_1)},
     finish_bus},
    {"callback/changes", start_callbacks, copy_all, {AT(1, remove_second)}, finish_bus},
    {"retained/subscribe-over-copier",
     start_retained,
     copy_all,
     {AT(1, subscribe_first), AT(2, subscribe_second)},
     finish_retained},
    {"retained/copier-over-subscribe",
     start_retained,
     subscribe_first,
     {AT(1, publish_and_copy)},
     finish_retained},
    {"sleep/stall", start_sleeping, publish_0, {AT(1, publish_1), AT(2, copy_all)}, finish_bus},
    {"sleep/budget",
     start_sleeping_with_backlog,
     copy_one,
     {AT(1, publish_1), AT(2, copy_one)},
     finish_bus},
    {"sleep/message-after-last-read",
     start_reader_about_to_sleep,
     drain_first,
     {AT(1, publish_and_copy)},
     finish_bus},
    {"sleep/turned-away",
     start_sleeping,
     change_and_inspect,
     {AT(1, publish_and_copy)},
     finish_bus},
    {0},
};
