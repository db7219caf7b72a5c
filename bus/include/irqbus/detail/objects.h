// The members of every object, grouped by who may write them.
//
// A feature is reached through a function pointer that only its own definition or call sets, so a
// program that does not use it does not link it.
#ifndef IRQBUS_DETAIL_OBJECTS_H
#define IRQBUS_DETAIL_OBJECTS_H

#include <irqbus/detail/enum_topics.h>
#include <irqbus/detail/os_hooks.h>
#include <irqbus/detail/slot.h>
#include <irqbus/detail/tally.h>
#include <irqbus/detail/topic_set.h>

IRQBUS_BEGIN_CPP

// ---- The bus

// Why a call is done with the bus's lock.
typedef enum irqbus_exit {
    IRQBUS_EXIT_IDLE,        // what is left will cause a wake-up by itself
    IRQBUS_EXIT_UNFINISHED,  // there may be work that nothing else will announce
    IRQBUS_EXIT_TURNED_AWAY, // a copier did not get the lock at all
} irqbus_exit;

// One change to a subscriber, from irqbus_begin_change() to irqbus_end_change().
typedef struct irqbus_change {
    irqbus_subscriber *subscriber;
    irqbus *bus;                    // locked; or null if there is none
    irqbus_subscriber **link;       // what points to the subscriber in its list, or the final null
    volatile irqbus_flag *own_lock; // held if the subscriber was not registered
    uintptr_t permit;               // taken from a running callback, in place of the bus's lock
#if IRQBUS_HAS_TASKS
    irqbus_turn *turn;
#endif
    // What the retained topics note beforehand.
    irqbus_topic_set had;
    irqbus_topic on_its_way;
} irqbus_change;

// A message that is part way through the subscribers: in a callback, or held by back-pressure.
typedef struct irqbus_progress {
    irqbus_envelope *volatile message;
    irqbus_subscriber *cursor;     // the first that it has yet to come to
    bool (*conclude)(irqbus *bus); // after the fan-out; false if the message is still part way
} irqbus_progress;

// The callback that is running.
typedef struct irqbus_call {
    volatile uintptr_t open_to; // the IRQBUS_CONTEXT_ID() that may make a change now, or 0
    irqbus_subscriber *volatile subscriber;
    bool has_left;            // it has been unregistered while it runs
    irqbus *volatile waiting; // the bus that it has moved to, whose copier waits for it to return
} irqbus_call;

// What retained topics add to a bus.
typedef struct irqbus_retention {
    irqbus_retained *oldest; // a list, in the order in which the values were published
    // Sees each change before and after, and hands out the values of the topics that it has added.
    void (*observe)(irqbus_change *change, bool is_made);
    // Set while there is work that a change had to put off. False if some has to wait even longer.
    bool (*catch_up)(irqbus *bus, bool in_copier);
    bool is_giving;       // a queue is getting a value, inside a change
    irqbus_node *evicted; // messages by reference whose owners are still to be told
    uint32_t round;       // changes with each callback that no other callback has caused
} irqbus_retention;

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
// Stamps messages on their way in and sorts them on their way out.
typedef struct irqbus_sorter {
    volatile unsigned nesting;
    volatile unsigned pushes[IRQBUS_MAX_NESTING]; // one counter a level, so each has one writer
    irqbus_node *sorted;                          // the copier's alone
} irqbus_sorter;
#endif

struct irqbus {
    irqbus_queue queue;

    // Held by the copier or by one change of subscriptions. It guards the plain fields.
    volatile irqbus_flag lock;
    volatile irqbus_flag missed; // a copier found the lock held, so its holder must wake another
    bool has_skips;              // some subscriber has IRQBUS_MARK_SKIP
    bool must_wait;              // the fan-out has just stopped short of the end
    irqbus_subscriber *subscribers;
    irqbus_progress progress;
    irqbus_call call;
    irqbus_retention retention;
    volatile irqbus_topic_set wanted; // by any subscriber; anyone may read it
#if IRQBUS_STATS
    volatile unsigned unwanted;
#endif
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    irqbus_sorter sorter;
#endif

#if IRQBUS_OS
    IRQBUS_OWN_LINE irqbus_bus_os os;
#endif

    IRQBUS_OWN_LINE irqbus_hook *wake;
    void *context;
    bool (*unlock_for_wake)(irqbus *bus, irqbus_exit why); // null without a hook
    const char *volatile layout;                           // null in a bus that was never set up
    IRQBUS_BUS_OVERLOADS
};

// ---- Publishers

// Where a ring of envelopes stands. Offsets run downward, so the subtraction itself finds the wrap.
typedef struct IRQBUS_MAY_ALIAS irqbus_position {
    ptrdiff_t offset;
#if IRQBUS_STATS
    volatile unsigned accepted;
    volatile unsigned high_water;
#endif
} irqbus_position;

struct irqbus_publisher {
    // The largest payload plus one, and zero while in use: one comparison tests size and lock.
    IRQBUS_OWN_LINE volatile unsigned limit;
    irqbus_position position;
    ptrdiff_t stride;
    ptrdiff_t last; // the offset of the last envelope
    unsigned char *envelopes;
    irqbus *bus;
    irqbus_tally refused;
    const char *layout;
#if IRQBUS_OS
    irqbus_publisher_os os;
#endif
    IRQBUS_PUBLISHER_OVERLOADS
};

// A shared publisher has a ring for each call that can be under way at once. This stands in front
// of each, and is ready when all zero.
typedef struct IRQBUS_MAY_ALIAS irqbus_shared_ring {
    irqbus_position position;
    volatile irqbus_flag lock;
} irqbus_shared_ring;

#define IRQBUS_SHARED_RING_SIZE IRQBUS_WHOLE_LINES(IRQBUS_ALIGNED_SIZE(irqbus_shared_ring))

struct irqbus_shared_publisher {
    irqbus_publisher common; // the sizes and the refusals; it is never locked
    size_t nesting;
    IRQBUS_SHARED_PUBLISHER_OVERLOADS
};

typedef struct irqbus_methods irqbus_methods;

// How a message and a state both begin. Their tag has IRQBUS_TAG_POSTED.
typedef struct IRQBUS_MAY_ALIAS irqbus_posted {
    irqbus_envelope envelope;
    const irqbus_methods *methods;
} irqbus_posted;

// A message whose payload the caller owns.
struct IRQBUS_MAY_ALIAS irqbus_message {
    irqbus_envelope envelope;
    const irqbus_methods *methods;
    volatile irqbus_flag lock; // among posts
    const void *data;
    size_t size;
    // Each reader adds one as it finishes, and the copier subtracts their number. The sum is zero
    // only when all are in, in whatever order they come.
    irqbus_tally finished;
    unsigned readers;
    irqbus_hook *done;
    void *context;
    const char *layout;
    IRQBUS_MESSAGE_OVERLOADS
};

// What differs between a posted copy, a reference and a state. It stands after the message, or GCC
// 5 takes the pointers to one for another type.
struct irqbus_methods {
    // Hands it to `from` and all later subscribers, and frees it. False if it has to wait part way.
    bool (*deliver)(irqbus *bus, irqbus_subscriber *from, irqbus_envelope *envelope);
    void (*fill)(void *slot_payload, irqbus_message *message);
    // Ends a reader's consume of a reference, once `read` has left the slot.
    void (*consume)(irqbus_subscriber *subscriber, irqbus_message *message, unsigned end);
    const void *(*peek)(irqbus_envelope *envelope, irqbus_info *info); // at a state that is waiting
};

// One of a state's two copies. The value follows, aligned for words.
typedef struct IRQBUS_MAY_ALIAS irqbus_copy_header {
    IRQBUS_ALIGNAS(IRQBUS_ALIGNOF(irqbus_word))
    volatile unsigned length; // size + 1, or 0 if never set
    IRQBUS_IF_CLOCK(uint32_t time;)
} irqbus_copy_header;

typedef struct IRQBUS_MAY_ALIAS irqbus_state_config {
    unsigned char *copies[2];
    unsigned char *snapshot; // an envelope, for the value that the copier is handing out
    irqbus *bus;
    unsigned short topic;
    unsigned short max_size;
} irqbus_state_config;

struct IRQBUS_MAY_ALIAS irqbus_state {
    irqbus_envelope envelope;
    const irqbus_methods *methods;
    volatile irqbus_flag lock; // among sets
    volatile irqbus_flag is_queued;
    volatile irqbus_flag is_asked_again; // a set of an empty state has found it locked
    const irqbus_state_config *config;   // null in a state that was never set up
    volatile unsigned version;           // counts the sets
    irqbus_tally refused;
    unsigned delivered; // the copier's: the version of its last snapshot
    volatile unsigned merged;
    IRQBUS_STATE_OVERLOADS
};

// ---- Subscribers

// What the copier calls when a queue looks full or a message does not fit. A callback or a retained
// topic has a depth of zero, so its function gets every message. Returns the subscriber to go on
// with.
typedef irqbus_subscriber *irqbus_full_handler(irqbus_subscriber *subscriber,
                                               irqbus_envelope *envelope);

// What a packed queue does differently.
typedef struct irqbus_packing {
    // Finds room for a message. If there is, `write` is then a slot with its link, as in any queue.
    bool (*reserve)(irqbus_subscriber *subscriber, unsigned tag);
    irqbus_slot *(*oldest)(irqbus_subscriber *subscriber, unsigned consumed);
    size_t (*size)(unsigned tag);
} irqbus_packing;

// The copier's record of how far the reader has come. It stands in front of a packed queue's slots.
typedef struct IRQBUS_MAY_ALIAS irqbus_packed_state {
    irqbus_slot *oldest;
    unsigned freed;
} irqbus_packed_state;

// All that never changes. A definition keeps it in flash.
typedef struct IRQBUS_MAY_ALIAS irqbus_config {
    irqbus_full_handler *when_full;
    unsigned char *first; // slot; or the irqbus_callback_state; or the retained envelope
    unsigned char *last;  // the last place where a slot can begin
    size_t stride;        // 0 in a packed queue, as is the depth
    unsigned short depth;
    unsigned char policy;
    const irqbus_packing *packing;
    irqbus_callback *callback;
} irqbus_config;

// A reader queue is a ring of linked slots and three counters of messages, which wrap. The unread
// ones are those from `consumed` to `written`, and the reader holds those before `held`.
typedef struct irqbus_copier_side {
    volatile unsigned written;
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    unsigned consumed_seen; // spares the copier a look at the reader's cache line
#endif
    irqbus_slot *write; // null until the first registration has linked the ring
    unsigned gap;       // lost since the last delivery
    volatile unsigned lost;
    volatile unsigned too_big;
#if IRQBUS_STATS
    volatile unsigned delivered;
    volatile unsigned high_water;
#endif
} irqbus_copier_side;

typedef struct irqbus_reader_side {
    volatile unsigned consumed;
    volatile unsigned held;
    irqbus_slot *read;
#if IRQBUS_STATS || IRQBUS_OS
    volatile irqbus_flag lock; // finds a second reader
#endif
#if IRQBUS_HAS_USUAL_READER
    volatile irqbus_flag is_locking; // the usual reader is between testing `lock` and setting it
    void *volatile usual_task;       // the first that waited; it never changes
#endif
} irqbus_reader_side;

typedef enum irqbus_mark {
    IRQBUS_MARK_NONE,
    IRQBUS_MARK_SKIP,        // the message that is part way is not for this subscriber
    IRQBUS_MARK_FROM_POLLED, // it is lossless, and has left a bus that has no hook
} irqbus_mark;

struct irqbus_subscriber {
    // While it is registered, the bus's lock guards the plain fields. Else `lock` does.
    IRQBUS_OWN_LINE irqbus_subscriber *next;
    unsigned limit; // the least tag that is too big
    // The depth, or zero to make the queue look full when the next message needs more than a copy.
    unsigned short capacity;
    volatile irqbus_flag lock;
    unsigned char mark; // an irqbus_mark
    irqbus_hook *wake;
    void *context;               // for that, or for the callback
    const irqbus_config *config; // null in a subscriber that was never set up
    irqbus *volatile bus;
    // Set while this queue holds up the copier, for the reader to call once it has made room.
    void (*volatile resume)(irqbus_subscriber *subscriber);
    irqbus_topic_set topics;
    IRQBUS_OWN_LINE irqbus_copier_side copier;
    IRQBUS_OWN_LINE irqbus_reader_side reader;
#if IRQBUS_OS
    irqbus_sleeper sleeper;
#endif
    IRQBUS_SUBSCRIBER_OVERLOADS
};

// What a callback has in place of slots.
typedef struct IRQBUS_MAY_ALIAS irqbus_callback_state {
    irqbus *left;          // the bus that it has left while running, and where it may still run
    irqbus_topic_set owed; // retained values that it is still to get
    // Retained topics that it gave up, with nothing owed, in this round of this bus.
    irqbus_topic_set given_up;
    const irqbus *bus;
    uint32_t round;
} irqbus_callback_state;

// A subscriber that stands before all others and keeps a copy of each message.
struct irqbus_retained {
    irqbus_subscriber subscriber;
    irqbus_retained *newer;
    irqbus_topic topic;
    size_t max_value;
    IRQBUS_RETAINED_OVERLOADS
};

IRQBUS_END_CPP
IRQBUS_BEGIN_C

extern const char irqbus_layout;

// ---- What copier/ provides. This layer only stores their addresses.

irqbus_full_handler irqbus_drop_newest;
irqbus_full_handler irqbus_drop_oldest;
irqbus_full_handler irqbus_drop_oldest_packed;
irqbus_full_handler irqbus_wait_for_room;
irqbus_full_handler irqbus_call_back;
irqbus_full_handler irqbus_keep_value;
extern const irqbus_methods irqbus_as_copy;
extern const irqbus_methods irqbus_as_reference;
extern const irqbus_methods irqbus_as_state;
extern const irqbus_packing irqbus_packed;

IRQBUS_END_C

#endif
