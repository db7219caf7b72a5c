// Everything that a scenario changes, in one object, so that a checker can put it back.
#ifndef WORLD_H
#define WORLD_H

#include <irqbus/bus.h>
#include <irqbus/copier.h>

#ifndef PAYLOAD_WORDS
#define PAYLOAD_WORDS 4
#endif

enum { TOPIC = 3, MAX_IDS = 24, PUBLISHERS = 4, PUBLISHER_DEPTH = 3, LANES = 3 };

// The witness gets every message, and so shows the one order that all must see.
enum { FIRST, SECOND, WITNESS, READERS };
enum { SHARED = PUBLISHERS, POSTED, STATE, SOURCES };

typedef struct payload {
    uint32_t words[PAYLOAD_WORDS];
} payload;

// Sets of messages, one bit each.
typedef uint32_t id_set;

typedef struct reader_record {
    unsigned count;
    unsigned char ids[MAX_IDS];
    unsigned char lost[MAX_IDS];
    id_set got;
    id_set must_get;
    id_set must_not_get;
    enum { ABSENT, THROUGHOUT, JOINED, LEFT } presence;
    size_t depth;
    bool keeps_latest;
    bool may_lose;
    bool has_discarded;
    bool woken;
} reader_record;

typedef struct ledger {
    const char *failure;
    unsigned begun;
    id_set accepted;
    id_set accepted_before[MAX_IDS];
    id_set values_got; // from the state
    unsigned accepted_at[SOURCES];
    unsigned refused_at[SOURCES];
    unsigned allowed_refusals; // one bit for each status
    unsigned owner_told;
    unsigned registrations;
    unsigned late_calls; // of a callback that had been unregistered
    bool mixes_sizes;
    unsigned callbacks;
    bool is_in_callback;
    bool is_parallel;
    bool sleeps;
    bool copier_woken;
    reader_record readers[READERS];
} ledger;

typedef struct queue_item {
    irqbus_node node;
    unsigned id;
    bool is_outside;
} queue_item;

#define STORAGE(name, size) _Alignas(IRQBUS_ALIGN) unsigned char name[size]

typedef struct world {
    ledger books;
    union {
        struct {
            irqbus_queue queues[2];
            queue_item items[MAX_IDS];
        };
        struct {
            irqbus bus;
            irqbus other_bus;
            irqbus_publisher publishers[PUBLISHERS];
            irqbus_shared_publisher shared;
            irqbus_subscriber subscribers[READERS];
            irqbus_retained retained;
            irqbus_message message;
            irqbus_state state;
            payload owned[MAX_IDS];
            struct {
                STORAGE(bytes, IRQBUS_PUBLISHER_STORAGE(sizeof(payload), PUBLISHER_DEPTH));
            } publisher_storage[PUBLISHERS];
            struct {
                STORAGE(bytes, IRQBUS_SUBSCRIBER_STORAGE(sizeof(payload), 4, IRQBUS_DROP_OLDEST));
            } reader_storage[WITNESS];
            STORAGE(witness_storage,
                    IRQBUS_SUBSCRIBER_STORAGE(sizeof(payload), MAX_IDS, IRQBUS_DROP_NEWEST));
            STORAGE(shared_storage, IRQBUS_SHARED_PUBLISHER_STORAGE(sizeof(payload), 6, LANES));
            STORAGE(retained_storage, IRQBUS_RETAINED_STORAGE(sizeof(payload)));
            STORAGE(state_storage, IRQBUS_STATE_STORAGE(sizeof(payload)));
        };
    };
} world;

extern world w;

#endif
