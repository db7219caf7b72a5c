#include "schedule.h"

#include <irqbus/config.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_INTERRUPTS = 8, MAX_POINTS = 20000 };

typedef struct placement {
    unsigned point;
    int handler;
} placement;

static const scenario *current;
static unsigned bound = 2;
static bool nested_only; // each interrupt lands inside the one before
static bool tracing;
static bool running;

// The schedule, and how far the run has come through it.
static placement placements[MAX_INTERRUPTS];
static unsigned placed;
static unsigned fired;
static unsigned point;
static unsigned nesting;
static unsigned priorities[MAX_INTERRUPTS + 1];

// For each length of schedule, the handlers that could follow at each later point.
static unsigned char eligible[MAX_INTERRUPTS + 1][MAX_POINTS];

static void print_id(void)
{
    printf("replay with: --replay %s@", current->name);
    for (unsigned i = 0; i < placed; i++) {
        printf("%s%u.%d", i ? "," : "", placements[i].point, placements[i].handler);
    }
    printf("\n");
    fflush(stdout);
}

static void print_failure(const char *failure)
{
    printf("FAIL: %s\n", failure);
    print_id();
}

static void on_crash(int number)
{
    (void)number;
    print_failure("the run crashed");
    _Exit(1);
}

static void on_exit_in_run(void)
{
    if (running) {
        print_failure("the run did not come to its end");
    }
}

int schedule_offer(void)
{
    if (point == MAX_POINTS) {
        exit(1);
    }
    unsigned here = point++;
    if (fired < placed) {
        return placements[fired].point == here ? placements[fired++].handler : NO_INTERRUPT;
    }
    if (placed < bound) {
        unsigned handlers = 0;
        for (unsigned i = 0; i < MAX_HANDLERS && (!nested_only || nesting == placed); i++) {
            handlers |= (unsigned)(current->handlers[i].priority > priorities[nesting]) << i;
        }
        eligible[placed][here] = (unsigned char)handlers;
    }
    return NO_INTERRUPT;
}

void schedule_enter(int handler_index)
{
    priorities[++nesting] = current->handlers[handler_index].priority;
    schedule_trace(">>>", current->handlers[handler_index].name);
}

void schedule_leave(void)
{
    schedule_trace("<<<", "return");
    nesting--;
}

bool schedule_is_tracing(void)
{
    return tracing;
}

void schedule_trace(const char *where, const char *what)
{
    if (tracing) {
        printf("%5u %*s%s %s\n", point, (int)nesting * 4, "", where, what);
    }
}

static const char *run(void)
{
    fired = point = nesting = 0;
    running = true;
    const char *failure = checker_run();
    running = false;
    return failure;
}

// Runs the schedule as it stands, then each that extends it. False leaves it at the one that
// failed.
static bool explore(unsigned long *schedules) // NOLINT(misc-no-recursion): as deep as the bound
{
    ++*schedules;
    if (run()) {
        return false;
    }
    const unsigned length = placed;
    const unsigned end = length < bound ? point : 0;
    for (unsigned here = length ? placements[length - 1].point + 1 : 0; here < end; here++) {
        for (int i = 0; i < MAX_HANDLERS; i++) {
            if (eligible[length][here] >> i & 1) {
                placements[length] = (placement){here, i};
                placed = length + 1;
                if (!explore(schedules)) {
                    return false;
                }
            }
        }
    }
    return true;
}

static int show_run(void)
{
    tracing = true;
    const char *failure = run();
    tracing = false;
    if (failure) {
        print_failure(failure);
    }
    return failure ? 1 : 0;
}

static int replay(const char *id)
{
    size_t length = strcspn(id, "@");
    for (unsigned i = 0; id[length] == '@' && (current = scenario_at(i)) != NULL; i++) {
        if (strlen(current->name) != length || strncmp(current->name, id, length) != 0) {
            continue;
        }
        for (const char *rest = id + length; rest[0] && rest[1] && placed < MAX_INTERRUPTS;) {
            char *end = NULL;
            placement *next = &placements[placed++];
            next->point = (unsigned)strtoul(rest + 1, &end, 10);
            next->handler = *end == '.' ? (int)strtoul(end + 1, &end, 10) : MAX_HANDLERS;
            if ((unsigned)next->handler >= MAX_HANDLERS || !current->handlers[next->handler].run) {
                fprintf(stderr, "no such handler in %s\n", id);
                return 2;
            }
            rest = end;
        }
        checker_prepare(i);
        return show_run();
    }
    fprintf(stderr, "no such scenario: %s\n", id);
    return 2;
}

// The paper's enqueue is known to fail this one, and a checker that misses that is blind.
static bool must_fail(void)
{
    return IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS &&
           strcmp(current->name, "queue/handler-order") == 0 && bound >= 2 && !nested_only;
}

static int explore_all(const char *prefix, const char *excluded)
{
    unsigned long total = 0;
    for (unsigned i = 0; (current = scenario_at(i)) != NULL; i++) {
        if (strncmp(current->name, prefix, strlen(prefix)) != 0 ||
            (excluded && strncmp(current->name, excluded, strlen(excluded)) == 0)) {
            continue;
        }
        unsigned long schedules = 0;
        placed = 0;
        checker_prepare(i);
        bool passed = explore(&schedules);
        if (!passed && !(must_fail() && strstr(run(), "A, C, B"))) {
            show_run();
            return 1;
        }
        if (passed && must_fail()) {
            printf("FAIL: the A, C, B reordering was not found\n");
            return 1;
        }
        printf("%-40s %10lu schedules%s\n", current->name, schedules,
               passed ? "" : ", until A, C, B was found, as it must be");
        if (!passed) {
            print_id();
        }
        total += schedules;
    }
    printf("%lu schedules with up to %u interrupts\n", total, bound);
    return total == 0 ? 2 : 0;
}

int schedule_main(int argc, char **argv)
{
    const char *prefix = "";
    const char *excluded = NULL;
    const char *id = NULL;
    for (int i = 1; i < argc; i++) {
        const char *value = argv[i + 1];
        if (strcmp(argv[i], "--nested") == 0) {
            nested_only = true;
            continue;
        }
        if (value && strcmp(argv[i], "--interrupts") == 0) {
            bound = (unsigned)strtoul(value, NULL, 10);
        } else if (value && strcmp(argv[i], "--only") == 0) {
            prefix = value;
        } else if (value && strcmp(argv[i], "--except") == 0) {
            excluded = value;
        } else if (value && strcmp(argv[i], "--replay") == 0) {
            id = value;
        } else {
            bound = MAX_INTERRUPTS + 1;
        }
        i++;
        if (bound > MAX_INTERRUPTS) {
            fprintf(stderr, "options: [--interrupts 0..8] [--nested] [--only PREFIX] "
                            "[--except PREFIX] [--replay ID]\n");
            return 2;
        }
    }
    bound += getenv("IRQBUS_DEEP") && !nested_only && bound > 1 && bound < MAX_INTERRUPTS;
    signal(SIGSEGV, on_crash);
    signal(SIGABRT, on_crash);
    atexit(on_exit_in_run);
    return id ? replay(id) : explore_all(prefix, excluded);
}
