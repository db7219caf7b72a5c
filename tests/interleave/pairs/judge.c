// A depth-first search over the model's choices and over the pauses at which it takes the
// interrupts of the transcript. A run ends at the first event that differs.
#include "judge.h"
#include "../schedule.h"
#include "model.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

enum { MAX_CHOICES = 256, REMEMBERED = 1024 };

static plot story;
static player program;
static const transcript *goal;
static unsigned matched;
static jmp_buf dead_end;

static struct {
    unsigned taken;
    unsigned options;
} choices[MAX_CHOICES];
static unsigned choices_known;
static unsigned choices_made;

// The model after the set-up, which is the same for all transcripts of a scenario.
static struct {
    bool is_known;
    model_state model;
    player program;
    unsigned matched;
} start;

// The run that came furthest.
static unsigned furthest;
static event wanted;

static uint64_t accepted[REMEMBERED];
static uint64_t scenario_seed;

unsigned model_choice(unsigned options)
{
    if (choices_made == choices_known) {
        choices[choices_known].taken = 0;
        choices[choices_known++].options = options;
    }
    return choices[choices_made++].taken;
}

static bool choose_again(void)
{
    while (choices_known != 0 &&
           ++choices[choices_known - 1].taken == choices[choices_known - 1].options) {
        choices_known--;
    }
    return choices_known != 0;
}

static bool is_interrupt_next(void)
{
    return matched < goal->length && goal->events[matched].kind == INTERRUPT;
}

void model_pause(void)
{
    while (is_interrupt_next() && model_choice(2) == 0) {
        play_action(goal->events[matched].object);
    }
}

static void compare(event happened)
{
    while (happened.kind != INTERRUPT && is_interrupt_next()) {
        play_action(goal->events[matched].object);
    }
    if (matched == goal->length || memcmp(&happened, &goal->events[matched], sizeof(event)) != 0) {
        if (matched >= furthest) {
            furthest = matched;
            wanted = happened;
        }
        longjmp(dead_end, 1);
    }
    matched++;
}

static void run_set_up(void)
{
    memset(&model, 0, sizeof model);
    program = (player){.story = story, .perform = model_perform, .report = compare};
    matched = 0;
    play_set_up();
    start.model = model;
    start.program = program;
    start.matched = matched;
    start.is_known = true;
}

static void run_rest(void)
{
    model = start.model;
    program = start.program;
    matched = start.matched;
    play_action(0);
    play_to_the_end();
}

static bool gets_through(void (*part)(void))
{
    choices_made = 0;
    if (setjmp(dead_end) != 0) {
        return false;
    }
    part();
    return true;
}

static bool search(void (*part)(void))
{
    choices_known = furthest = 0;
    while (!gets_through(part)) {
        if (!choose_again()) {
            return false;
        }
    }
    return true;
}

static const char *spell(event happened, char *text, size_t size)
{
#define VERB_NAME(verb, role) [verb] = " " #verb,
    static const char *const verbs[] = {"", VERBS(VERB_NAME)};
    static const char *const kinds[] = {"interrupt",      "call", "result of",           "callback",
                                        "callback ended", "done", "touched when freed:", "the end"};
    static const char *const objects[OBJECTS] = {
        "bus",     "other bus", "publisher",       "shared publisher", "message",
        "subject", "neighbour", "common retained", "late retained"};
    const result seen = happened.seen;
    if (happened.kind == INTERRUPT) {
        snprintf(text, size, "interrupt %u", happened.object);
    } else {
        snprintf(text, size, "%s%s (%s) %u [id %u topic %u size %u lost %u]", kinds[happened.kind],
                 verbs[happened.verb], objects[happened.object], seen.value, seen.id, seen.topic,
                 seen.size, seen.lost);
    }
    return text;
}

static const char *explain(void)
{
    static char failure[256];
    char seen[100];
    char expected[100];
    for (unsigned i = 0; schedule_is_tracing() && i <= furthest && i < goal->length; i++) {
        printf("seen: %s\n", spell(goal->events[i], seen, sizeof seen));
    }
    snprintf(failure, sizeof failure, "saw %s; the model has %s",
             furthest < goal->length ? spell(goal->events[furthest], seen, sizeof seen) : "no more",
             spell(wanted, expected, sizeof expected));
    return failure;
}

void judge_prepare(unsigned plot_index)
{
    plot_at(plot_index, &story);
    start.is_known = false;
    scenario_seed = plot_index + 1;
}

static uint64_t digest(const transcript *seen)
{
    uint64_t sum = scenario_seed * 0xD6E8FEB86659FD93U;
    for (unsigned i = 0; i < seen->length; i++) {
        uint64_t word = 0;
        memcpy(&word, &seen->events[i], sizeof(event));
        sum = (sum ^ sum >> 29 ^ word) * 0x9E3779B97F4A7C15U;
    }
    return sum;
}

const char *judge(const transcript *seen)
{
    const uint64_t sum = digest(seen);
    uint64_t *remembered = &accepted[(sum >> 32) % REMEMBERED];
    if (*remembered == sum) {
        return NULL;
    }
    goal = seen;
    playing = &program;
    if ((!start.is_known && !search(run_set_up)) || !search(run_rest)) {
        return explain();
    }
    *remembered = sum;
    return NULL;
}
