#include "schedule.h"
#include "pairs/judge.h"

#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_INTERRUPTS = 8, MAX_POINTS = 20000 };

typedef struct placement {
    unsigned point;
    int handler;
} placement;

static struct {
    const char *prefix;
    const char *excluded;
    const char *id;
    unsigned bound;
    bool nested_only; // each interrupt lands inside the one before
    bool keeps_going;
    unsigned one_in;
    unsigned sample;
} options = {.prefix = "", .bound = 2, .one_in = 1};

static const family *scenarios;
static const scenario *current;
static bool has_one_context;
static bool is_parallel;
static bool tracing;
static bool running;
static sigjmp_buf crash;

// Most schedules end in the same state as the one before, which need not be judged again.
static unsigned char judged_state[1 << 16];
static bool has_judged_state;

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
    siglongjmp(crash, 1);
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
        siglongjmp(crash, 1);
    }
    unsigned here = point++;
    if (fired < placed) {
        return placements[fired].point == here ? placements[fired++].handler : NO_INTERRUPT;
    }
    if (placed < options.bound) {
        unsigned handlers = 0;
        for (unsigned i = 0; i < MAX_HANDLERS && (!options.nested_only || nesting == placed); i++) {
            handlers |= (unsigned)(current->handlers[i].priority > priorities[nesting]) << i;
        }
        // The other orders of a generated scenario's interrupts are scenarios of their own.
        handlers &= scenarios == &generated_family ? 1U << placed : handlers;
        eligible[placed][here] = (unsigned char)handlers;
    }
    return NO_INTERRUPT;
}

unsigned schedule_context(void)
{
    return has_one_context ? 0 : nesting;
}

bool schedule_is_parallel(void)
{
    return is_parallel;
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

static void prepare(unsigned index)
{
    has_one_context = strstr(current->name, "one-context") != NULL;
    is_parallel = strstr(current->name, "parallel") != NULL;
    has_judged_state = false;
    nesting = 0;
    checker_prepare(scenarios, index);
    if (scenarios == &generated_family) {
        judge_prepare(index);
    }
}

static const char *act_and_judge(void)
{
    size_t size = 0;
    const void *state = checker_act(&size);
    if (has_judged_state && memcmp(state, judged_state, size) == 0) {
        return NULL;
    }
    const bool fits = size <= sizeof judged_state;
    has_judged_state = false;
    memcpy(judged_state, state, fits ? size : 0);
    const char *failure = checker_finish();
    if (!failure && scenarios == &generated_family) {
        failure = judge(checker_transcript());
    }
    has_judged_state = fits && !failure;
    return failure;
}

static const char *run(void)
{
    fired = point = nesting = 0;
    running = true;
    const char *failure = "the run crashed, or did not end";
    if (sigsetjmp(crash, 0) == 0) {
        failure = act_and_judge();
    }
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
    const unsigned end = length < options.bound ? point : 0;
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

static const family *family_of(const char *name)
{
    return strncmp(name, "pair", 4) == 0 || strncmp(name, "triple", 6) == 0 ? &generated_family
                                                                            : &written_family;
}

static int replay(const char *id)
{
    size_t length = strcspn(id, "@");
    scenarios = family_of(id);
    for (unsigned i = 0, count = scenarios->count(); id[length] == '@' && i < count; i++) {
        current = scenarios->at(i);
        if (!current || strlen(current->name) != length ||
            strncmp(current->name, id, length) != 0) {
            continue;
        }
        for (const char *rest = id + length; rest[0] && rest[1] && placed < MAX_INTERRUPTS;) {
            char *end = NULL;
            placement *next = &placements[placed++];
            next->point = (unsigned)strtoul(rest + 1, &end, 10);
            next->handler = *end == '.' ? (int)strtoul(end + 1, &end, 10) : MAX_HANDLERS;
            if ((unsigned)next->handler >= MAX_HANDLERS || !current->handlers[next->handler].name) {
                fprintf(stderr, "no such handler in %s\n", id);
                return 2;
            }
            rest = end;
        }
        prepare(i);
        return show_run();
    }
    fprintf(stderr, "no such scenario: %s\n", id);
    return 2;
}

// The paper's enqueue is known to fail this one, and a checker that misses that is blind.
static bool must_fail(void)
{
    return IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS &&
           strcmp(current->name, "queue/handler-order") == 0 && options.bound >= 2 &&
           !options.nested_only;
}

static bool starts_with(const char *name, const char *prefix)
{
    return prefix && strncmp(name, prefix, strlen(prefix)) == 0;
}

static bool choose(unsigned index)
{
    const unsigned scattered = (unsigned)((index * UINT64_C(0x9E3779B97F4A7C15)) >> 40);
    current =
        scattered % options.one_in == options.sample % options.one_in ? scenarios->at(index) : NULL;
    return current && starts_with(current->name, options.prefix) &&
           !starts_with(current->name, options.excluded);
}

static bool check(unsigned index, unsigned long *total)
{
    unsigned long schedules = 0;
    placed = 0;
    prepare(index);
    const bool passed = explore(&schedules);
    *total += schedules;
    if (!passed && !(must_fail() && strstr(run(), "A, C, B"))) {
        if (options.keeps_going) {
            print_failure(run());
        } else {
            show_run();
        }
        return false;
    }
    if (passed && must_fail()) {
        printf("FAIL: the A, C, B reordering was not found\n");
        return false;
    }
    if (scenarios == &written_family) {
        printf("%-40s %10lu schedules%s\n", current->name, schedules,
               passed ? "" : ", until A, C, B was found, as it must be");
    }
    if (!passed) {
        print_id();
    }
    return true;
}

static int explore_all(void)
{
    unsigned long total = 0;
    unsigned tried = 0;
    unsigned failed = 0;
    scenarios = family_of(options.prefix);
    for (unsigned i = 0, count = scenarios->count(); i < count; i++) {
        if (choose(i)) {
            tried++;
            failed += !check(i, &total);
        }
        if (failed != 0 && !options.keeps_going) {
            return 1;
        }
    }
    printf("%u of %u scenarios failed, in %lu schedules with up to %u interrupts\n", failed, tried,
           total, options.bound);
    return tried == 0 ? 2 : failed != 0;
}

// Returns how many words it used, or 0 for a mistake.
static int parse_option(const char *name, const char *value)
{
    char *end = NULL;
    if (strcmp(name, "--nested") == 0) {
        options.nested_only = true;
        return 1;
    }
    if (strcmp(name, "--keep-going") == 0) {
        options.keeps_going = true;
        return 1;
    }
    if (value && strcmp(name, "--interrupts") == 0) {
        options.bound = (unsigned)strtoul(value, NULL, 10);
    } else if (value && strcmp(name, "--one-in") == 0) {
        options.one_in = (unsigned)strtoul(value, &end, 10);
        options.sample = *end == '.' ? (unsigned)strtoul(end + 1, NULL, 10) : 0;
    } else if (value && strcmp(name, "--only") == 0) {
        options.prefix = value;
    } else if (value && strcmp(name, "--except") == 0) {
        options.excluded = value;
    } else if (value && strcmp(name, "--replay") == 0) {
        options.id = value;
    } else {
        return 0;
    }
    return options.bound <= MAX_INTERRUPTS && options.one_in != 0 ? 2 : 0;
}

int schedule_main(int argc, char **argv)
{
    for (int i = 1, used; i < argc; i += used) {
        used = parse_option(argv[i], argv[i + 1]);
        if (used == 0) {
            fprintf(stderr, "options: [--interrupts 0..8] [--nested] [--only PREFIX] "
                            "[--except PREFIX] [--one-in N[.K]] [--keep-going] [--replay ID]\n");
            return 2;
        }
    }
    if (getenv("IRQBUS_DEEP")) {
        options.bound +=
            !options.nested_only && options.bound > 1 && options.bound < MAX_INTERRUPTS;
        options.one_in = (options.one_in + 19) / 20;
    }
    const struct sigaction on_fault = {.sa_handler = on_crash, .sa_flags = SA_NODEFER};
    sigaction(SIGSEGV, &on_fault, NULL);
    sigaction(SIGBUS, &on_fault, NULL);
    sigaction(SIGABRT, &on_fault, NULL);
    atexit(on_exit_in_run);
    return options.id ? replay(options.id) : explore_all();
}
