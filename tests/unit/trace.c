#include "trace.h"

#include <stdio.h>
#include <stdlib.h>

#define AS_TEXT(name) #name,
static const char *const names[] = {EVENT_KINDS(AS_TEXT)};

static event events[2000];
static size_t written;
static size_t taken;
static unsigned current_seed;
static bool is_verbose;

// Marks the event before `marked`.
static void print_events(size_t marked)
{
    int depth = 0;
    for (size_t i = 0; i < written; i++) {
        const event *e = &events[i];
        const char *mark = i + 1 == marked ? ">" : " ";
        if (e->kind == END) {
            depth--;
            if (i + 1 == marked) {
                printf("%s%*sEND\n", mark, 2 * depth, "");
            }
            continue;
        }
        printf("%s%*s%s %zu (bus %zu, argument %zu): %s, %zu", mark, 2 * depth++, "",
               names[e->kind], e->object, e->bus, e->argument, irqbus_status_name(e->status),
               e->result);
        if (e->content.address) {
            printf("; topic %u, %zu bytes from %u, %u lost", e->content.topic, e->content.size,
                   e->content.first_byte, e->content.lost);
        }
        if (e->setup.depth) {
            printf("; callback %d, hook %d, policy %d, %zu of %zu bytes", e->setup.is_callback,
                   e->setup.has_hook, e->setup.policy, e->setup.depth, e->setup.max_size);
        }
        printf("\n");
    }
    fflush(stdout);
}

void trace_start(unsigned seed)
{
    current_seed = seed;
    is_verbose = getenv("IRQBUS_SEED") != NULL;
    // Check reports its last mark when a sanitizer ends the test, so make that name the seed.
    _mark_point("IRQBUS_SEED", (int)seed);
}

event *trace_begin(event begun)
{
    REQUIRE(written < sizeof events / sizeof *events, "every call ends");
    events[written] = begun;
    return &events[written++];
}

void trace_end(void)
{
    trace_begin((event){.kind = END});
}

void trace_add(event whole)
{
    trace_begin(whole);
    trace_end();
}

const event *trace_next(void)
{
    if (taken < written) {
        return &events[taken];
    }
    if (is_verbose) {
        print_events(0);
    }
    taken = written = 0;
    return NULL;
}

const event *trace_take(void)
{
    return &events[taken++];
}

void trace_fail(const char *rule)
{
    print_events(taken);
    ck_abort_msg("seed %u broke the rule that %s", current_seed, rule);
    abort();
}
