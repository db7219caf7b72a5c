#include "tables.h"

#define LENGTH(array) ((unsigned)(sizeof(array) / sizeof *(array)))

// clang-format off
#define DO(verb_, object_) {.verb = verb_, .object = object_}
#define WITH(verb_, object_, number_) {.verb = verb_, .object = object_, .number = number_}
#define ON_OTHER_BUS(verb_, object_) {.verb = verb_, .object = object_, .bus = OTHER_BUS}
#define SEND(verb_, object_, topic, size_) \
    {.verb = verb_, .object = object_, .number = topic, .size = size_}

#define PLAIN SEND(PUBLISH, PUBLISHER, COMMON_TOPIC, PLAIN_SIZE)
#define LATE SEND(PUBLISH, PUBLISHER, LATE_TOPIC, SHORT_SIZE)
#define TOO_LONG SEND(PUBLISH, PUBLISHER, COMMON_TOPIC, LONG_SIZE)
#define POSTED SEND(POST, MESSAGE, COMMON_TOPIC, PLAIN_SIZE)
#define REFERENCE SEND(POST_REFERENCE, MESSAGE, OWN_TOPIC, PLAIN_SIZE)
#define SHARED SEND(SHARE, SHARED_PUBLISHER, COMMON_TOPIC, SHORT_SIZE)
#define COPY WITH(RUN, BUS, NO_BUDGET)
#define FILL PLAIN, PLAIN, COPY
#define RETAIN_BOTH DO(RETAIN, RETAINED_COMMON), DO(RETAIN, RETAINED_LATE)
#define LEAVE_AND_FREE DO(UNREGISTER, SUBJECT), DO(FREE, SUBJECT)

// The set-up calls stand last.
static const action actions[] = {
    {"publish", CALLS(PLAIN), true},
    {"publish-late", CALLS(LATE), false},
    {"publish-long", CALLS(TOO_LONG), false},
    {"publish-too-big", CALLS(SEND(PUBLISH, PUBLISHER, COMMON_TOPIC, LONG_SIZE + 1)), false},
    {"loan", CALLS(DO(LOAN, PUBLISHER)), false},
    {"commit", CALLS(WITH(COMMIT, PUBLISHER, COMMON_TOPIC)), false},
    {"cancel", CALLS(DO(CANCEL, PUBLISHER)), false},
    {"share", CALLS(SHARED), false},
    {"post", CALLS(POSTED), false},
    {"post-reference", CALLS(REFERENCE), true},
    {"is-free", CALLS(DO(IS_FREE, MESSAGE)), false},
    {"run", CALLS(COPY), true},
    {"run-one", CALLS(WITH(RUN, BUS, 1)), false},
    {"run-other", CALLS(WITH(RUN, OTHER_BUS, NO_BUDGET)), false},
    {"input-status", CALLS(DO(INPUT_STATUS, BUS)), false},
    {"input-count", CALLS(DO(INPUT_COUNT, BUS)), false},
    {"input-peek", CALLS(DO(INPUT_PEEK, BUS)), false},
    {"input-check", CALLS(DO(INPUT_CHECK, BUS)), false},
    {"register", CALLS(DO(REGISTER, SUBJECT)), true},
    {"register-other", CALLS(ON_OTHER_BUS(REGISTER, SUBJECT)), false},
    {"unregister", CALLS(DO(UNREGISTER, SUBJECT)), true},
    {"unregister-and-free", CALLS(LEAVE_AND_FREE), false},
    {"free-neighbour", CALLS(DO(UNREGISTER, NEIGHBOUR), DO(FREE, NEIGHBOUR)), false},
    {"subscribe", CALLS(WITH(SUBSCRIBE, SUBJECT, LATE_TOPIC)), true},
    {"subscribe-all", CALLS(DO(SUBSCRIBE_ALL, SUBJECT)), false},
    {"unsubscribe", CALLS(WITH(UNSUBSCRIBE, SUBJECT, COMMON_TOPIC)), false},
    {"unsubscribe-all", CALLS(DO(UNSUBSCRIBE_ALL, SUBJECT)), false},
    {"retain", CALLS(DO(RETAIN, RETAINED_LATE)), false},
    {"count", CALLS(DO(COUNT, SUBJECT)), false},
    {"peek", CALLS(WITH(PEEK, SUBJECT, 0)), true},
    {"peek-second", CALLS(WITH(PEEK, SUBJECT, 1)), false},
    {"consume", CALLS(DO(CONSUME, SUBJECT)), false},
    {"receive", CALLS(WITH(RECEIVE, SUBJECT, PLAIN_SIZE)), true},
    {"receive-short", CALLS(WITH(RECEIVE, SUBJECT, SHORT_SIZE)), false},
    {"receive-neighbour", CALLS(WITH(RECEIVE, NEIGHBOUR, LONG_SIZE)), false},
    {"discard", CALLS(DO(DISCARD, SUBJECT)), true},
    {"stats", CALLS(DO(REFUSED, PUBLISHER), DO(REFUSED, SHARED_PUBLISHER), DO(LOST, SUBJECT),
                    DO(UNWANTED, BUS)), false},
    {"init-bus", CALLS(DO(INIT_BUS, OTHER_BUS)), false},
    {"init-publisher", CALLS(DO(INIT_PUBLISHER, PUBLISHER)), false},
    {"init-shared", CALLS(DO(INIT_SHARED, SHARED_PUBLISHER)), false},
    {"init-message", CALLS(DO(INIT_MESSAGE, MESSAGE)), false},
    {"init-subscriber", CALLS(DO(INIT_SUBSCRIBER, SUBJECT)), false},
    {"init-retained", CALLS(DO(INIT_RETAINED, RETAINED_LATE)), false},
};

static const subject_kind kinds[] = {
    {"newest", IRQBUS_DROP_NEWEST, 2, false, false},
    {"oldest", IRQBUS_DROP_OLDEST, 2, false, false},
    {"lossless", IRQBUS_LOSSLESS, 2, false, false},
    {"mailbox", IRQBUS_DROP_OLDEST, 1, false, false},
    {"callback", .depth = 0},
    {"callback-one-context", .has_one_context = true},
    {"packed-oldest", IRQBUS_DROP_OLDEST, 1, .is_packed = true},
    {"packed-lossless", IRQBUS_LOSSLESS, 1, .is_packed = true},
};
enum { NEWEST = 1, OLDEST = 2, LOSSLESS = 4, MAILBOX = 8, CALLBACK = 16 | 32 };
enum { PACKED_OLDEST = 64, PACKED_LOSSLESS = 128 };
enum { POLICIES = NEWEST | OLDEST | LOSSLESS };

// Most leave a message waiting, so that a run of the copier meets the condition.
static const condition conditions[] = {
    {"idle", NEWEST, JOINED_BUS, .calls = NULL},
    {"empty", POLICIES | CALLBACK, JOINED_BUS, .calls = CALLS(PLAIN)},
    {"part-full", POLICIES, JOINED_BUS, .calls = CALLS(PLAIN, COPY, SHARED, PLAIN)},
    {"full", POLICIES | MAILBOX, JOINED_BUS, .calls = CALLS(FILL, PLAIN)},
    {"peeked", POLICIES | MAILBOX, JOINED_BUS, .calls = CALLS(FILL, WITH(PEEK, SUBJECT, 0), PLAIN)},
    {"all-peeked", OLDEST, JOINED_BUS, .calls = CALLS(FILL, WITH(PEEK, SUBJECT, 1), PLAIN, PLAIN)},
    {"spare-in-use", OLDEST, JOINED_BUS,
     .calls = CALLS(FILL, WITH(PEEK, SUBJECT, 1), PLAIN, COPY, PLAIN)},
    {"after-loss", POLICIES, JOINED_BUS, .calls = CALLS(TOO_LONG, COPY, FILL, TOO_LONG, COPY, PLAIN)},
    {"reference", POLICIES, JOINED_BUS, .calls = CALLS(REFERENCE, PLAIN, COPY, PLAIN)},
    {"reference-behind-held", OLDEST, JOINED_BUS,
     .calls = CALLS(PLAIN, REFERENCE, COPY, WITH(PEEK, SUBJECT, 0), PLAIN)},
    {"reference-for-both", NEWEST | CALLBACK, JOINED_BUS,
     .calls = CALLS(WITH(SUBSCRIBE, NEIGHBOUR, OWN_TOPIC), REFERENCE)},
    {"reference-in-both", NEWEST, JOINED_BUS,
     .calls = CALLS(WITH(SUBSCRIBE, NEIGHBOUR, OWN_TOPIC), REFERENCE, COPY)},
    {"packed-full", PACKED_OLDEST | PACKED_LOSSLESS, JOINED_BUS, .calls = CALLS(PLAIN, COPY, SHARED)},
    {"packed-reference", PACKED_OLDEST, JOINED_BUS,
     .calls = CALLS(RETAIN_BOTH, LATE, REFERENCE, COPY, PLAIN)},
    {"done-posts-again", NEWEST, JOINED_BUS, .calls = CALLS(POSTED), .on_done = CALLS(POSTED)},
    {"done-frees-reader", OLDEST | LOSSLESS, JOINED_BUS, .calls = CALLS(REFERENCE, PLAIN, COPY, PLAIN),
     .on_done = CALLS(LEAVE_AND_FREE)},
    {"open-loan", NEWEST, JOINED_BUS, .calls = CALLS(PLAIN, DO(LOAN, PUBLISHER))},
    {"back-pressure", LOSSLESS, JOINED_BUS, .calls = CALLS(FILL, PLAIN, PLAIN, COPY)},
    {"retained", POLICIES | CALLBACK, JOINED_BUS,
     .calls = CALLS(RETAIN_BOTH, LATE, PLAIN, COPY, LATE)},
    {"retained-full", POLICIES, JOINED_BUS,
     .calls = CALLS(RETAIN_BOTH, LATE, REFERENCE, PLAIN, COPY, LATE)},
    {"retained-part-way", LOSSLESS, JOINED_BUS,
     .calls = CALLS(RETAIN_BOTH, FILL, PLAIN, COPY)},
    {"retained-held-by-neighbour", NEWEST | CALLBACK, JOINED_BUS,
     .calls = CALLS(RETAIN_BOTH, DO(SUBSCRIBE_ALL, NEIGHBOUR), LATE, LATE, COPY, LATE, LATE, COPY,
                    LATE, COPY)},
    {"retained-behind-neighbour", POLICIES | CALLBACK, JOINED_BUS,
     .calls = CALLS(RETAIN_BOTH, DO(UNREGISTER, SUBJECT), DO(REGISTER, SUBJECT),
                    DO(SUBSCRIBE_ALL, NEIGHBOUR), FILL, LATE, LATE, COPY, LATE, COPY)},
    {"unregistered", POLICIES | CALLBACK, OFF_THE_BUS,
     .calls = CALLS(RETAIN_BOTH, WITH(SUBSCRIBE, SUBJECT, LATE_TOPIC), LATE, PLAIN, COPY, PLAIN)},
    {"left-with-unread", LOSSLESS, JOINED_BUS, .calls = CALLS(FILL, DO(UNREGISTER, SUBJECT), PLAIN)},
    {"unused", NEWEST | CALLBACK, OFF_THE_BUS, .calls = NULL},
    {"leaves", CALLBACK, JOINED_BUS, .calls = CALLS(PLAIN, PLAIN),
     .on_message = CALLS(DO(UNREGISTER, SUBJECT))},
    {"frees-itself", CALLBACK, JOINED_BUS, .calls = CALLS(RETAIN_BOTH, LATE, COPY, PLAIN),
     .on_message = CALLS(LEAVE_AND_FREE)},
    {"frees-itself-on-joining", CALLBACK, OFF_THE_BUS,
     .calls = CALLS(RETAIN_BOTH, DO(SUBSCRIBE_ALL, SUBJECT), LATE, PLAIN, COPY),
     .on_message = CALLS(LEAVE_AND_FREE)},
    {"frees-neighbour", CALLBACK, JOINED_BUS, .calls = CALLS(PLAIN),
     .on_message = CALLS(DO(UNREGISTER, NEIGHBOUR), DO(FREE, NEIGHBOUR))},
    {"rejoins", CALLBACK, JOINED_BUS, .calls = CALLS(RETAIN_BOTH, LATE, COPY, PLAIN),
     .on_message = CALLS(DO(UNREGISTER, SUBJECT), DO(REGISTER, SUBJECT))},
    {"subscribes", CALLBACK, JOINED_BUS, .calls = CALLS(RETAIN_BOTH, LATE, COPY, PLAIN),
     .on_message = CALLS(WITH(UNSUBSCRIBE, SUBJECT, COMMON_TOPIC), DO(SUBSCRIBE_ALL, SUBJECT),
                         DO(SUBSCRIBE_ALL, NEIGHBOUR))},
    {"publishes", CALLBACK, JOINED_BUS, .calls = CALLS(PLAIN), .on_message = CALLS(LATE, COPY)},
    {"moves", CALLBACK, JOINED_BUS, .calls = CALLS(PLAIN, ON_OTHER_BUS(POST, MESSAGE)),
     .on_message = CALLS(DO(UNREGISTER, SUBJECT), ON_OTHER_BUS(REGISTER, SUBJECT))},
    {"bus-set-up-anew", NEWEST | CALLBACK, JOINED_BUS,
     .calls = CALLS(RETAIN_BOTH, PLAIN, COPY, POSTED, DO(INIT_BUS, BUS))},
    {"bus-never-set-up", NEWEST, ZEROED_BUS, .calls = NULL},
    {"never-set-up", NEWEST, ALL_ZEROED, .calls = NULL},
};
// clang-format on

// A polled bus and a sleeping one, for each condition and kind. Most of these are left out.
#define SET_UPS (2 * LENGTH(conditions) * LENGTH(kinds))
#define PAIRS (SET_UPS * LENGTH(actions) * LENGTH(actions))

static unsigned count_in_triples(void)
{
    unsigned count = 0;
    for (unsigned i = 0; i < LENGTH(actions); i++) {
        count += actions[i].is_in_triples;
    }
    return count;
}

unsigned plot_count(void)
{
    unsigned choices = count_in_triples();
    return PAIRS + SET_UPS * choices * choices * choices;
}

static unsigned take_digit(unsigned *number, unsigned base)
{
    unsigned digit = *number % base;
    *number /= base;
    return digit;
}

static const action *take_action(unsigned *number, bool is_triple)
{
    if (!is_triple) {
        return &actions[take_digit(number, LENGTH(actions))];
    }
    const action *found = actions;
    for (unsigned n = take_digit(number, count_in_triples()); !found->is_in_triples || n-- != 0;) {
        found++;
    }
    return found;
}

// Where everything is in use, the headers forbid each set-up call.
static bool suits(const action *chosen, const condition *start)
{
    return chosen->calls->verb > INIT_RETAINED || !start->calls || start->from != JOINED_BUS;
}

bool plot_at(unsigned index, plot *chosen)
{
    const bool is_triple = index >= PAIRS;
    unsigned number = is_triple ? index - PAIRS : index;
    chosen->actions[2] = is_triple ? take_action(&number, true) : NULL;
    chosen->actions[1] = take_action(&number, is_triple);
    chosen->actions[0] = take_action(&number, is_triple);
    chosen->sleeps = take_digit(&number, 2);
    unsigned kind = take_digit(&number, LENGTH(kinds));
    chosen->kind = &kinds[kind];
    chosen->start = &conditions[number];
    return chosen->start->kinds >> kind & 1 && suits(chosen->actions[0], chosen->start) &&
           suits(chosen->actions[1], chosen->start);
}
