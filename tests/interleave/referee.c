#include "referee.h"
#include "scenario.h"

world w;

static const scenario *playing;
static bool has_bare_queue;

static const scenario *written_at(unsigned index)
{
    static const scenario *const lists[] = {queue_scenarios,    core_scenarios,   feature_scenarios,
                                            callback_scenarios, reader_scenarios, state_scenarios,
                                            parallel_scenarios};
    for (size_t i = 0; i < sizeof lists / sizeof(const scenario *); i++) {
        for (const scenario *each = lists[i]; each->name; each++) {
            if (index-- == 0) {
                return each;
            }
        }
    }
    return NULL;
}

static unsigned count_written(void)
{
    unsigned count = 0;
    while (written_at(count)) {
        count++;
    }
    return count;
}

static void set_up(unsigned index)
{
    static const world blank;
    w = blank;
    playing = written_at(index);
    has_bare_queue = playing->name[0] == 'q';
    w.books.is_parallel = playing->name[0] == 'p';
    if (IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS && IRQBUS_MAX_NESTING <= MAX_HANDLERS) {
        allow(IRQBUS_TOO_DEEP);
    }
    playing->setup();
}

static void act(unsigned handler_index)
{
    (handler_index == MAIN_ROUTINE ? playing->main : playing->handlers[handler_index].run)();
}

static const char *finish(void)
{
    playing->finish();
    return w.books.failure;
}

// Guarantee 6.
static void note_access(const volatile void *address)
{
    uintptr_t offset = (uintptr_t)address - (uintptr_t)w.items;
    if (has_bare_queue && offset < sizeof w.items) {
        expect(!w.items[offset / sizeof *w.items].is_outside,
               "guarantee 6: a node was touched after it had left the queue");
    }
}

const family written_family = {count_written, written_at,  set_up, act,
                               finish,        note_access, &w,     sizeof w};

void expect(bool condition, const char *otherwise)
{
    if (!condition && !w.books.failure) {
        w.books.failure = otherwise;
    }
}

void allow(irqbus_status refusal)
{
    w.books.allowed_refusals |= 1U << refusal;
}

unsigned send_begins(void)
{
    expect(w.books.begun < MAX_IDS, "the scenario sends more than the referee can hold");
    unsigned id = w.books.begun < MAX_IDS ? w.books.begun++ : 0;
    w.books.accepted_before[id] = w.books.accepted;
    for (reader_record *reader = w.books.readers; reader != w.books.readers + READERS; reader++) {
        reader->must_get |= (id_set)(reader->presence == JOINED) << id;
        reader->must_not_get |= (id_set)(reader->presence == LEFT) << id;
    }
    return id;
}

void send_ends(unsigned id, unsigned source, irqbus_status status)
{
    if (status == IRQBUS_OK) {
        w.books.accepted |= (id_set)1 << id;
        w.books.accepted_at[source]++;
    } else {
        bool may_be_full = status == IRQBUS_FULL && w.books.accepted_at[source] >= PUBLISHER_DEPTH;
        expect(may_be_full || w.books.allowed_refusals & 1U << status,
               "guarantee 1: refused without cause");
        w.books.refused_at[source]++;
    }
}

void got_id(unsigned reader, unsigned id, unsigned lost)
{
    reader_record *record = &w.books.readers[reader];
    bool is_new = id < w.books.begun && !(record->got & (id_set)1 << id);
    expect(is_new, "guarantee 3: a message came twice, or from nowhere");
    if (is_new) {
        record->got |= (id_set)1 << id;
        record->ids[record->count] = (unsigned char)id;
        record->lost[record->count++] = (unsigned char)lost;
    }
}

size_t payload_size(unsigned id)
{
    static const size_t sizes[] = {sizeof(payload), 5, 8};
    return sizes[w.books.mixes_sizes ? id % 3 : 0];
}

void expect_intact(const void *bytes, unsigned id)
{
    const size_t size = payload_size(id);
    for (unsigned i = 0; i * sizeof(uint32_t) < size; i++) {
        const size_t left = size - i * sizeof(uint32_t);
        const uint32_t mask = left < sizeof(uint32_t) ? (1U << 8 * left) - 1 : UINT32_MAX;
        expect(((((const payload *)bytes)->words[i] ^ payload_word(id, i)) & mask) == 0,
               "guarantee 3: a payload is torn or overwritten");
    }
}

void expect_still_lent(const void *bytes)
{
    bool is_owned = (uintptr_t)bytes - (uintptr_t)w.owned < sizeof w.owned;
    expect(!is_owned || (w.message.envelope.tag != 0 && w.message.data == bytes),
           "a buffer went back to its owner while it was being read");
}

void got_payload(unsigned reader, const void *bytes, const irqbus_info *info)
{
    unsigned id = ((const payload *)bytes)->words[0] & 0xFF;
    expect(info->topic == TOPIC && info->size == payload_size(id),
           "guarantee 3: wrong topic or size");
    expect_intact(bytes, id);
    expect_still_lent(bytes);
    got_id(reader, id, info->lost);
}

void got_value(id_set accepted_before, const void *bytes, const irqbus_info *info)
{
    const unsigned id = ((const payload *)bytes)->words[0] & 0xFF;
    expect(id < w.books.begun && info->size == payload_size(id), "a get has a wrong size");
    expect_intact(bytes, id);
    for (unsigned newer = 0; newer < w.books.begun && !w.books.failure; newer++) {
        expect(!(accepted_before >> newer & w.books.accepted_before[newer] >> id & 1),
               "a get gave a value that had been replaced before it began");
        w.books.values_got |= (id_set)(newer == id) << newer;
    }
}

static unsigned size_of(id_set set)
{
    unsigned size = 0;
    for (; set != 0; set >>= 1) {
        size += set & 1;
    }
    return size;
}

unsigned accepted_unread(unsigned reader)
{
    return size_of(w.books.accepted & ~w.books.readers[reader].got);
}

unsigned begun_unread(unsigned reader)
{
    return w.books.begun - w.books.readers[reader].count;
}

void joined(unsigned reader, irqbus_status status)
{
    if (status == IRQBUS_OK) {
        w.books.readers[reader].presence = JOINED;
        w.books.registrations++;
    }
}

void left(unsigned reader, irqbus_status status)
{
    if (status == IRQBUS_OK) {
        w.books.readers[reader].presence = LEFT;
        w.books.readers[reader].must_get = 0;
    }
}

void note_wake(void *flag)
{
    *(bool *)flag = true;
}

void note_owner_told(void *context)
{
    (void)context;
    w.books.owner_told++;
}

bool take_wake(bool *flag)
{
    bool was_set = *flag;
    *flag = false;
    return was_set;
}

void judge_order(unsigned reader)
{
    const reader_record *record = &w.books.readers[reader];
    id_set later = record->got;
    for (unsigned i = 0; i < record->count; i++) {
        later &= ~((id_set)1 << record->ids[i]);
        expect(!(w.books.accepted_before[record->ids[i]] & later),
               "guarantee 4: a message overtook one that was accepted before it began");
    }
}

// Walks the witness's order beside the reader's, and checks each gap against `lost`.
static void judge_against_witness(unsigned reader)
{
    const reader_record *record = &w.books.readers[reader];
    const reader_record *witness = &w.books.readers[WITNESS];
    unsigned matched = 0;
    unsigned gap = 0;
    for (unsigned i = 0; i < witness->count; i++) {
        if (matched < record->count && record->ids[matched] == witness->ids[i]) {
            bool came_late = matched == 0 && record->presence != THROUGHOUT;
            expect(came_late || record->has_discarded || record->lost[matched] == gap,
                   "guarantee 3: `lost` is wrong");
            matched++;
            gap = 0;
        } else {
            gap++;
        }
    }
    expect(matched == record->count, "guarantee 4: two subscribers saw different orders");
    expect(gap == 0 || !record->keeps_latest || record->has_discarded,
           "the latest value was dropped");

    unsigned lost = irqbus_subscriber_get_stats(&w.subscribers[reader]).lost;
    expect(lost == 0 || record->may_lose, "guarantee 5: a message was lost without cause");
    if (record->presence == THROUGHOUT && !record->has_discarded) {
        expect(record->count + lost == witness->count, "guarantee 3: a loss was not counted");
    }
    expect(!(record->must_get & w.books.accepted & ~record->got), "a subscriber was passed over");
    expect(!(record->must_not_get & record->got), "a message came after its subscriber had left");
#if IRQBUS_STATS
    expect(irqbus_subscriber_get_stats(&w.subscribers[reader]).delivered == record->count ||
               record->has_discarded,
           "`delivered` is wrong");
    expect(irqbus_subscriber_get_stats(&w.subscribers[reader]).high_water != 0 ||
               record->count == 0 || record->depth == 0,
           "a reader's high-water mark is wrong");
#endif
}

void judge_readers(void)
{
    expect(w.books.readers[WITNESS].got == w.books.accepted,
           w.books.sleeps ? "a wake-up was lost" : "guarantee 3: not what was accepted arrived");
    judge_order(WITNESS);
    judge_against_witness(FIRST);
    judge_against_witness(SECOND);
}
