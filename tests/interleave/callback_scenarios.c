// What the program's own code, called by the bus, may count on when it meets another context.
#include "steps.h"

static void post_once_more(void *context)
{
    note_owner_told(context);
    if (w.books.owner_told == 1) {
        post();
    }
}

static void start_free(void)
{
    start_plain();
    allow(IRQBUS_BUSY);
    expect_ok(irqbus_message_init(&w.message, post_once_more, NULL));
}

static void start_in_flight(void)
{
    start_free();
    post();
}

static void finish_with_a_winner(void)
{
    expect(w.books.owner_told == 0 || w.books.accepted_at[POSTED] > 1,
           "a message became free, and both of its posts were refused");
    finish_bus();
}

static void wrong_owner_told(void *context)
{
    (void)context;
    expect(false, "the hook of a message was read after it had become free");
}

static void start_posted(void)
{
    start_plain();
    post();
}

static void reuse_if_free(void)
{
    if (irqbus_message_is_free(&w.message)) {
        expect_ok(irqbus_message_init(&w.message, wrong_owner_told, NULL));
    }
}

static void leave_at_once(void *context, const void *bytes, const irqbus_info *info)
{
    record_message(context, bytes, info);
    irqbus_status status = irqbus_unregister(&w.subscribers[FIRST]);
    expect(status == IRQBUS_OK, "a callback's own unregister was refused");
    left(FIRST, status);
}

static void start_one_shot(void)
{
    start_bus(SLEEPING);
    add_callback(FIRST, leave_at_once);
    preload(1, 1);
}

static void add_another_topic(void)
{
    expect_ok(irqbus_subscribe(&w.subscribers[FIRST], TOPIC + 1));
}

static void record_if_late(void *context, const void *bytes, const irqbus_info *info)
{
    INTERRUPTIBLE();
    w.books.late_calls += w.books.readers[FIRST].presence == LEFT;
    record_message(context, bytes, info);
}

static void start_callback_with_backlog(void)
{
    start_bus(SLEEPING);
    add_callback(FIRST, record_if_late);
    preload(2, 2);
}

static void remove_callback(void)
{
    left(FIRST, irqbus_unregister(&w.subscribers[FIRST]));
}

static void finish_with_no_late_call(void)
{
    finish_bus();
    expect(w.books.late_calls == 0, "a callback began after its unregister had returned");
}

// The one is the call to which the copier had committed itself.
static void finish_with_one_late_call_at_most(void)
{
    finish_bus();
    expect(w.books.late_calls <= 1, "a callback was chosen after its unregister had returned");
}

const scenario callback_scenarios[] = {
    {"done/post-against-two",
     start_free,
     post,
     {AT(1, post), AT(2, copy_one)},
     finish_with_a_winner},
    {"done/owner-reuses", start_posted, copy_all, {AT(1, reuse_if_free)}, finish_bus},
    {"done/post-against-post", start_in_flight, post, {AT(1, copy_one)}, finish_with_a_winner},
    {"callback/leaves-over-subscribe",
     start_one_shot,
     add_another_topic,
     {AT(1, copy_all)},
     finish_bus},
    {"callback/removed-by-interrupt",
     start_callback_with_backlog,
     copy_all,
     {AT(1, remove_callback)},
     finish_with_no_late_call},
    {"callback/removed-in-one-context",
     start_callback_with_backlog,
     copy_all,
     {AT(1, remove_callback)},
     finish_with_one_late_call_at_most},
    {0},
};
