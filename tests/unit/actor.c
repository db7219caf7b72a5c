#include "actor.h"

#include <stdlib.h>

// Bounds on what callbacks and hooks add to one step.
enum { MOST_NESTING = 6, MOST_CALLS = 40 };

bool is_quiet;

static uint32_t state;
static size_t callback_share; // of four subscribers
static size_t most_reactions;
static size_t nesting;
static size_t calls_left;
static target latest; // so that a done hook often turns on the reader that called it

size_t below(size_t limit)
{
    state = state * 1664525U + 1013904223U;
    return (state >> 12) % limit;
}

static target anywhere(void)
{
    size_t bus = below(bus_count);
    return (target){bus, below(SUBSCRIBERS)};
}

static void act(target near)
{
    calls_left--;
    target at = anywhere();
    at.bus = below(2) ? near.bus : at.bus;
    at.subscriber = below(2) ? near.subscriber : at.subscriber;
    if (subscribers[at.subscriber].is_running && !subscribers[at.subscriber].real) {
        return; // its index is still in use
    }
    if (!subscribers[at.subscriber].real) {
        new_subscriber(at.subscriber, below(4) < callback_share);
    }
    latest = at;
    make_random_call(at, nesting > 0);
}

// Makes the calls of a callback or a hook, and ends its event.
static void react(target near)
{
    nesting++;
    size_t calls = is_quiet || nesting == MOST_NESTING ? 0 : below(most_reactions + 1);
    for (; calls > 0 && calls_left > 0; calls--) {
        act(near);
    }
    nesting--;
    trace_end();
}

static target near_subscriber(const subscriber *s)
{
    return (target){below(bus_count), (size_t)(s - subscribers)};
}

void on_message(void *context, const void *payload, const irqbus_info *info)
{
    subscriber *self = context;
    const target near = near_subscriber(self);
    const content got = read_content(payload, info);
    trace_begin((event){.kind = CALLBACK, .object = near.subscriber, .content = got});
    REQUIRE(!self->is_running, "a callback is never entered while it runs");
    REQUIRE(self->real, "a callback is not called once it is unregistered");
    self->is_running = true;
    react(near);
    self->is_running = false;
    REQUIRE(read_content(payload, info).first_byte == got.first_byte, "a payload stays whole");
}

void on_readable(void *context)
{
    const target near = near_subscriber(context);
    trace_begin((event){.kind = WAKE_READER, .object = near.subscriber});
    react(near);
}

void on_work(void *context)
{
    const size_t bus = (size_t)((irqbus **)context - buses);
    trace_begin((event){.kind = WAKE_COPIER, .bus = bus});
    react((target){bus, below(SUBSCRIBERS)});
}

void on_done(void *context)
{
    message *self = context;
    trace_begin((event){.kind = DONE, .object = (size_t)(self - messages)});
    REQUIRE(irqbus_message_is_free(self->real), "a message is free when its owner is told");
    free(self->memory);
    self->memory = NULL;
    if (below(2)) {
        free(self->real);
        self->real = NULL;
    }
    react(latest);
}

void actor_start(unsigned seed)
{
    state = seed * 2654435761U;
    bus_count = 2 + below(BUSES - 1);
    latest = (target){0, 0};
    callback_share = below(4);
    most_reactions = below(5);
    for (size_t i = 0; i < bus_count; i++) {
        new_bus(i);
    }
    for (size_t i = 0; i < PUBLISHERS; i++) {
        new_publisher(i);
    }
}

void actor_step(void)
{
    calls_left = MOST_CALLS;
    act(anywhere());
}

void actor_finish(void)
{
    is_quiet = true;
    for (size_t i = 0; i < SUBSCRIBERS; i++) {
        if (subscribers[i].real) {
            leave_and_free((target){0, i});
            free_subscriber(&subscribers[i]); // if it was not registered
        }
    }
    for (size_t i = 0; i < bus_count; i++) {
        run_with((target){i, 0}, SIZE_MAX);
    }
    free_all_but_subscribers();
    is_quiet = false;
}
