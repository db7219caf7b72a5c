#include "player.h"

player *playing;

#define VERB_ROLE(verb, role) [verb] = role,
static const uint8_t roles[] = {VERBS(VERB_ROLE)};

static void report(unsigned kind, unsigned verb, unsigned object, result seen)
{
    playing->report((event){(uint8_t)kind, (uint8_t)verb, (uint8_t)object, seen});
}

// Whether a call of a context that this one has interrupted is counted there.
static bool is_below(const unsigned *counts)
{
    for (unsigned context = 0; context < playing->context; context++) {
        if (counts[context] != 0) {
            return true;
        }
    }
    return false;
}

// The one place that says what the headers forbid. Such a call is not made.
static bool is_forbidden(const call *request)
{
    const unsigned object = request->object;
    if (playing->is_freed[object] || playing->setting_up[object] ||
        playing->setting_up[request->bus]) {
        return true;
    }
    if (request->verb == FREE || roles[request->verb] == SETS_UP) {
        return playing->engagements[object] != 0 || is_below(playing->under_way[object]);
    }
    // Of a subscriber that gets references, an unregister counts as a read.
    const bool reads = roles[request->verb] == READS;
    const bool meets_reader = is_below(playing->reading[object]);
    const bool meets_unregister = is_below(playing->leaving[object]);
    return !IRQBUS_STATS &&
           ((reads && meets_reader) ||
            (playing->has_sent_reference &&
             (reads ? meets_unregister : request->verb == UNREGISTER && meets_reader)));
}

static void count_call(const call *request, unsigned step)
{
    const unsigned role = roles[request->verb];
    const unsigned context = playing->context;
    playing->under_way[request->object][context] += step;
    playing->under_way[request->bus][context] += step;
    playing->reading[request->object][context] += role == READS ? step : 0;
    playing->leaving[request->object][context] += request->verb == UNREGISTER ? step : 0;
    playing->setting_up[request->object] += role == SETS_UP ? step : 0;
}

static bool is_look(const call *request)
{
    return request->verb == PEEK ? request->number == 0 : request->verb == RECEIVE;
}

static void begin(call *request)
{
    count_call(request, 1);
    playing->engagements[request->object] += roles[request->verb] == ENGAGES;
    playing->engagements[OTHER_BUS] += request->bus == OTHER_BUS;
    playing->has_sent_reference |= request->verb == POST_REFERENCE;
    if (request->verb == COMMIT || request->verb == CANCEL) {
        request->size = playing->has_unfilled_loan ? PLAIN_SIZE : 0;
        playing->has_unfilled_loan = false;
    }
    if (request->size != 0) {
        playing->last_id = playing->last_id % LAST_ID + 1;
        request->id = (uint8_t)playing->last_id;
    }
    // As a sleeping loop does: clear the flag, look, and sleep if there was nothing.
    playing->is_asleep[request->object] |= request->verb == RUN || is_look(request);
}

static void end(const call *request, result answer)
{
    const bool is_ok = answer.value == IRQBUS_OK;
    count_call(request, 0U - 1);
    if (request->verb == UNREGISTER ? is_ok : roles[request->verb] == ENGAGES && !is_ok) {
        playing->engagements[request->object]--;
    }
    playing->has_unfilled_loan |= request->verb == LOAN && is_ok;
    const bool was_second_reader =
        is_below(playing->reading[request->object]) || is_below(playing->leaving[request->object]);
    if (is_look(request) && (answer.value != IRQBUS_EMPTY || was_second_reader)) {
        play_wake(request->object);
    }
}

// The model takes its interrupts just before a report, so each step begins with one.
static void make(call request)
{
    report(CALLED, request.verb, request.object, just(request.number));
    if (is_forbidden(&request)) {
        return;
    }
    begin(&request);
    playing->is_freed[request.object] |= request.verb == FREE;
    result answer = playing->perform(&request);
    report(RETURNED, request.verb, request.object, answer);
    end(&request, answer);
}

static void make_all(const call *calls)
{
    for (; calls && calls->verb != END_OF_CALLS; calls++) {
        make(*calls);
    }
}

static void react(const call *calls)
{
    if (calls && playing->reactions_left != 0) {
        playing->reactions_left--;
        make_all(calls);
    }
}

void play_callback(result given)
{
    report(CALLBACK_BEGAN, 0, SUBJECT, given);
    react(playing->story.start->on_message);
    report(CALLBACK_ENDED, 0, SUBJECT, just(0));
}

void play_done(void)
{
    report(DONE_RAN, 0, MESSAGE, just(0));
    react(playing->story.start->on_done);
}

void play_wake(unsigned object)
{
    playing->is_asleep[object] = false;
}

void play_set_up(void)
{
    static const call objects[] = {
        {.verb = INIT_BUS, .object = OTHER_BUS},
        {.verb = INIT_PUBLISHER, .object = PUBLISHER},
        {.verb = INIT_SHARED, .object = SHARED_PUBLISHER},
        {.verb = INIT_MESSAGE, .object = MESSAGE},
        {.verb = INIT_RETAINED, .object = RETAINED_COMMON},
        {.verb = INIT_RETAINED, .object = RETAINED_LATE},
        {.verb = INIT_SUBSCRIBER, .object = SUBJECT},
        {.verb = INIT_SUBSCRIBER, .object = NEIGHBOUR},
        {.verb = SUBSCRIBE, .object = SUBJECT, .number = COMMON_TOPIC},
        {.verb = SUBSCRIBE, .object = SUBJECT, .number = OWN_TOPIC},
        {.verb = SUBSCRIBE, .object = NEIGHBOUR, .number = COMMON_TOPIC},
        {0},
    };
    const condition *start = playing->story.start;
    for (unsigned object = 0; object < OBJECTS; object++) {
        playing->is_asleep[object] = true;
    }
    if (start->from != ALL_ZEROED) {
        make_all(objects);
    }
    if (start->from == JOINED_BUS || start->from == OFF_THE_BUS) {
        make((call){.verb = INIT_BUS, .object = BUS});
        if (start->from == JOINED_BUS) {
            make((call){.verb = REGISTER, .object = SUBJECT});
        }
        make((call){.verb = REGISTER, .object = NEIGHBOUR});
    }
    make_all(start->calls);
    playing->reactions_left = 4;
}

void play_action(unsigned context)
{
    const unsigned interrupted = playing->context;
    if (context != 0) {
        report(INTERRUPT, 0, context, just(0));
    }
    playing->context = context;
    make_all(playing->story.actions[context]->calls);
    playing->context = interrupted;
}

// Runs a copier or a reader, if it is awake. Only what comes of it is reported, because the model
// polls: a wake-up that is lost shows as something missing. Returns whether anything moved.
static bool take_turn(call request)
{
    if (playing->is_freed[request.object] ||
        (playing->trusts_hooks && playing->is_asleep[request.object])) {
        return false;
    }
    begin(&request);
    result answer = playing->perform(&request);
    end(&request, answer);
    if (request.verb == RUN) {
        return answer.value != 0;
    }
    if (answer.value == IRQBUS_OK) {
        report(RETURNED, request.verb, request.object, answer);
    }
    return answer.value == IRQBUS_OK;
}

static void settle(void)
{
    bool moved = true;
    for (unsigned round = 0; moved && round < LAST_ID; round++) {
        moved = take_turn((call){.verb = RUN, .object = BUS, .number = NO_BUDGET});
        moved |= take_turn((call){.verb = RUN, .object = OTHER_BUS, .number = NO_BUDGET});
        moved |= take_turn((call){.verb = RECEIVE, .object = SUBJECT, .number = LONG_SIZE});
        moved |= take_turn((call){.verb = RECEIVE, .object = NEIGHBOUR, .number = LONG_SIZE});
    }
}

// Brings the state that the calls have left into view.
void play_to_the_end(void)
{
    static const call probes[] = {
        {.verb = CANCEL, .object = PUBLISHER},
        {.verb = SUBSCRIBE, .object = NEIGHBOUR, .number = LATE_TOPIC},
        {.verb = PUBLISH, .object = PUBLISHER, .number = COMMON_TOPIC, .size = PLAIN_SIZE},
        {.verb = SHARE, .object = SHARED_PUBLISHER, .number = LATE_TOPIC, .size = SHORT_SIZE},
        {0},
    };
    static const call last_looks[] = {
        {.verb = IS_FREE, .object = MESSAGE},
        {.verb = REFUSED, .object = PUBLISHER},
        {.verb = REFUSED, .object = SHARED_PUBLISHER},
        {.verb = LOST, .object = SUBJECT},
#if IRQBUS_STATS
        {.verb = ACCEPTED, .object = PUBLISHER},
        {.verb = ACCEPTED, .object = SHARED_PUBLISHER},
        {.verb = DELIVERED, .object = SUBJECT},
        {.verb = UNWANTED, .object = BUS},
#endif
        {.verb = INPUT_STATUS, .object = BUS},
        {.verb = INPUT_CHECK, .object = BUS},
        {.verb = UNREGISTER, .object = SUBJECT},
        {0},
    };
    make((call){.verb = COUNT, .object = SUBJECT});
    settle();
    make_all(probes);
    settle();
    make_all(last_looks);
    report(PLAY_ENDED, 0, 0, just(0));
}
