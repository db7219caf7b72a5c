// The links under both interleaving checkers. They are a family of their own, with two buses.
#include "../interleave/pairs/judge.h"
#include "../interleave/scenario.h"

#include <irqbus/copier.h>
#include <irqbus/link.h>
#include <irqbus/memory_link.h>

enum { TOPIC, DEPTH = 1, MOST = 8, FINGERPRINT = 0x01020304 };

// All bytes of a message are its number, so a torn one shows. The far end's are above FAR.
enum { SIZE = 2, FAR = 0x40 };

#define STORAGE(name, size) _Alignas(IRQBUS_ALIGN) unsigned char name[size]

typedef struct side {
    irqbus bus;
    irqbus_publisher publisher;
    irqbus_subscriber reader;
    irqbus_link link;
    irqbus_memory_link memory_link;
    irqbus_channel channel; // to the other side
    STORAGE(publisher_storage, IRQBUS_PUBLISHER_STORAGE(SIZE, MOST));
    STORAGE(reader_storage, IRQBUS_SUBSCRIBER_STORAGE(SIZE, MOST, IRQBUS_DROP_NEWEST));
    STORAGE(link_storage, IRQBUS_LINK_STORAGE(SIZE, DEPTH));
    STORAGE(channel_storage, IRQBUS_CHANNEL_STORAGE(SIZE, DEPTH));
    unsigned char wire[32 * MOST]; // to the other side
    size_t written;
    size_t taken;
    unsigned char published;
    volatile bool is_woken;
} side;

// Scenarios happen at the near side. The far one prepares and judges, or is the other core.
static struct {
    side near;
    side far;
    irqbus_retained retained;
    STORAGE(retained_storage, IRQBUS_RETAINED_STORAGE(SIZE));
    bool has_asked;
    const char *failure;
} w;

static void expect(bool holds, const char *otherwise)
{
    if (!holds && !w.failure) {
        w.failure = otherwise;
    }
}

static void expect_ok(irqbus_status status)
{
    expect(status == IRQBUS_OK, "a call was refused");
}

// ---- Steps

static void wake(void *context)
{
    ((side *)context)->is_woken = true;
}

static bool take_wake(side *at)
{
    if (!at->is_woken) {
        return false;
    }
    at->is_woken = false;
    return true;
}

static void publish_at(side *at)
{
    const unsigned char number = (unsigned char)(++at->published + (at == &w.far ? FAR : 0));
    const unsigned char message[SIZE] = {number, number};
    expect_ok(irqbus_publish(&at->publisher, TOPIC, message, SIZE));
    irqbus_copier_run(&at->bus, SIZE_MAX);
}

static void output_at(side *at)
{
    INTERRUPTIBLE();
    if (take_wake(at)) {
        at->written +=
            irqbus_link_output(&at->link, at->wire + at->written, sizeof at->wire - at->written);
    }
}

static void input_at(side *at, side *from)
{
    from->taken +=
        irqbus_link_input(&at->link, from->wire + from->taken, from->written - from->taken);
}

static void publish(void)
{
    publish_at(&w.near);
}

static void publish_twice(void)
{
    publish();
    publish();
}

static void output(void)
{
    output_at(&w.near);
}

static void input(void)
{
    input_at(&w.near, &w.far);
}

static void copy(void)
{
    irqbus_copier_run(&w.near.bus, SIZE_MAX);
}

static void input_and_copy(void)
{
    input();
    copy();
}

static void export_topic(void)
{
    expect_ok(irqbus_link_export(&w.near.link, TOPIC));
}

static void export_if_free(void)
{
    expect(irqbus_link_export(&w.near.link, TOPIC) != IRQBUS_INVALID, "an export is invalid");
}

static void import_topic(void)
{
    expect_ok(irqbus_link_import(&w.near.link, TOPIC));
}

static void describe(void)
{
    expect_ok(irqbus_link_describe(&w.near.link, FINGERPRINT, 0));
}

static void ask(void)
{
    w.has_asked = true;
    expect_ok(irqbus_link_ask(&w.near.link));
}

static void poll_far(void)
{
    INTERRUPTIBLE();
    if (take_wake(&w.near)) {
        irqbus_memory_link_poll(&w.far.memory_link);
    }
}

static void copy_far(void)
{
    irqbus_copier_run(&w.far.bus, SIZE_MAX);
}

static void run_far_core(void)
{
    poll_far();
    copy_far();
}

// ---- Beginnings

static void start_bus(side *at)
{
    expect_ok(irqbus_init(&at->bus, NULL, NULL));
    expect_ok(irqbus_publisher_init(&at->publisher, &at->bus, SIZE, MOST, at->publisher_storage,
                                    sizeof at->publisher_storage));
    expect_ok(irqbus_subscriber_init(&at->reader, SIZE, MOST, IRQBUS_DROP_NEWEST, NULL, NULL,
                                     at->reader_storage, sizeof at->reader_storage));
    expect_ok(irqbus_register(&at->bus, &at->reader));
    expect_ok(irqbus_subscribe(&at->reader, TOPIC));
}

static void start_stream(side *at)
{
    start_bus(at);
    expect_ok(irqbus_link_init(&at->link, &at->bus, SIZE, DEPTH, wake, at, at->link_storage,
                               sizeof at->link_storage));
}

// The far end's messages wait on the wire.
static void start_streams(unsigned messages)
{
    start_stream(&w.near);
    start_stream(&w.far);
    expect_ok(irqbus_link_import(&w.far.link, TOPIC));
    expect_ok(irqbus_link_export(&w.far.link, TOPIC));
    for (; messages != 0; messages--) {
        publish_at(&w.far);
        output_at(&w.far);
    }
    expect_ok(irqbus_discard(&w.far.reader));
}

static void start_sending(void)
{
    start_streams(0);
    export_topic();
    publish();
}

static void start_with_room(void)
{
    start_sending();
    output();
    w.near.is_woken = true; // so that it looks before the link calls for it
}

static void start_receiving(void)
{
    start_streams(2);
    export_topic();
    import_topic();
}

static void start_exported(void)
{
    start_streams(1);
    export_topic();
}

static void start_retained(void)
{
    start_streams(1);
    expect_ok(irqbus_retained_init(&w.retained, TOPIC, SIZE, w.retained_storage,
                                   sizeof w.retained_storage));
    expect_ok(irqbus_retain(&w.near.bus, &w.retained));
    publish();
    import_topic();
}

static void start_replaced(void)
{
    start_retained();
    input_and_copy();
}

static void start_described(void)
{
    start_streams(0);
    expect_ok(irqbus_link_describe(&w.near.link, 1, 0));
}

static void start_core(side *at, side *other)
{
    start_bus(at);
    expect_ok(irqbus_memory_link_init(&at->memory_link, &at->bus, &at->channel, &other->channel,
                                      wake, at, at->link_storage, sizeof at->link_storage));
    expect_ok(irqbus_memory_link_export(&at->memory_link, TOPIC));
    expect_ok(irqbus_memory_link_import(&at->memory_link, TOPIC));
}

static void start_cores(void)
{
    const size_t size = sizeof w.near.channel_storage;
    expect_ok(irqbus_channel_init(&w.near.channel, SIZE, DEPTH, w.near.channel_storage, size));
    expect_ok(irqbus_channel_init(&w.far.channel, SIZE, DEPTH, w.far.channel_storage, size));
    start_core(&w.near, &w.far);
    start_core(&w.far, &w.near);
    publish();
}

static void start_posted(void)
{
    start_cores();
    poll_far();
    w.near.is_woken = true; // as a core that polls without a doorbell
}

static void start_handed_back(void)
{
    start_posted();
    copy_far();
}

// ---- Ends

// All must be whole, in order, and numbered between `after` and `after + FAR`.
static unsigned read_all(side *at, unsigned after)
{
    const unsigned end = after + FAR;
    unsigned count = 0;
    for (unsigned char got[SIZE]; irqbus_receive(&at->reader, got, SIZE, NULL) == IRQBUS_OK;) {
        expect(got[0] == got[1], "a message is torn");
        expect(got[0] < end, "a message has echoed");
        expect(got[0] > after, "a message came twice or out of order");
        after = got[0];
        count++;
    }
    return count;
}

static void take_whole_wire(side *at, side *from)
{
    for (unsigned i = 0; i < MOST; i++) {
        input_at(at, from);
        irqbus_copier_run(&at->bus, SIZE_MAX);
    }
}

// Only a wake-up makes the link send, so a lost one leaves the books short.
static irqbus_link_stats settle(void)
{
    take_whole_wire(&w.near, &w.far);
    output();
    take_whole_wire(&w.far, &w.near);
    const irqbus_link_stats far = irqbus_link_get_stats(&w.far.link);
    expect(far.damaged + far.restarts + far.earlier == 0, "the stream is not sound");
    expect(read_all(&w.far, 0) == far.received, "`received` is wrong");
    expect(far.lost == irqbus_link_get_stats(&w.near.link).dropped, "a drop does not show");
    return far;
}

static void finish_sent(void)
{
    const irqbus_link_stats far = settle();
    expect(far.received + far.lost == w.near.published, "received plus lost is not what was sent");
}

static void finish_received(void)
{
    finish_sent();
    expect(read_all(&w.near, FAR) == w.far.published, "a message did not enter");
}

// The near end's value may have been replaced before the export, but not its later messages.
static void finish_retained(void)
{
    export_topic();
    const irqbus_link_stats far = settle();
    expect(far.received + far.lost <= w.near.published, "a retained value went out twice");
    unsigned char got[SIZE] = {0};
    while (irqbus_receive(&w.near.reader, got, SIZE, NULL) == IRQBUS_OK) {
    }
    expect(got[0] > FAR || far.received != 0, "the last value did not go out");
}

// The far end's message has replaced the first value before the export.
static void finish_replaced(void)
{
    export_topic();
    const irqbus_link_stats far = settle();
    expect(far.received + far.lost < w.near.published, "a value went out twice");
    expect(far.received != 0 || w.near.published == 1, "no later value went out");
}

static void finish_described(void)
{
    expect(settle().far_fingerprint == IRQBUS_LOAD(w.near.link.encoder->fingerprint),
           "the last description was not sent");
}

static void finish_asked(void)
{
    finish_sent();
    expect(IRQBUS_LOAD(w.far.link.encoder->is_to_answer) == w.has_asked, "an ask was not sent");
}

static void finish_cores(void)
{
    copy();
    copy_far();
    run_far_core();
    const irqbus_memory_link_stats far = irqbus_memory_link_get_stats(&w.far.memory_link);
    expect(read_all(&w.far, 0) == far.received, "`received` is wrong");
    expect(far.received + far.lost == w.near.published, "received plus lost is not what was sent");
    expect(!w.far.is_woken, "a message has echoed");
    publish();
    run_far_core();
    expect(irqbus_count(&w.far.reader) == 1, "a slot was not handed back");
}

static const scenario scenarios[] = {
    {"link/copier-over-output", start_sending, output, {AT(1, publish_twice)}, finish_sent},
    {"link/output-over-copier", start_sending, publish_twice, {AT(1, output)}, finish_sent},
    {"link/output-over-filling", start_with_room, publish, {AT(1, output)}, finish_sent},
    {"link/copier-over-input", start_receiving, input, {AT(1, copy)}, finish_received},
    {"link/input-over-copier", start_receiving, copy, {AT(1, input)}, finish_received},
    {"link/input-over-publish", start_receiving, publish, {AT(1, input)}, finish_sent},
    {"link/import", start_exported, import_topic, {AT(1, input_and_copy)}, finish_sent},
    {"link/export",
     start_retained,
     export_topic,
     {AT(1, input_and_copy), AT(2, publish)},
     finish_retained},
    {"link/export-over-copier",
     start_retained,
     input_and_copy,
     {AT(1, export_if_free)},
     finish_retained},
    {"link/export-over-publish", start_replaced, publish, {AT(1, export_if_free)}, finish_replaced},
    {"link/publish-over-export", start_replaced, export_topic, {AT(1, publish)}, finish_replaced},
    {"link/describe-over-output", start_described, output, {AT(1, describe)}, finish_described},
    {"link/output-over-describe", start_described, describe, {AT(1, output)}, finish_described},
    {"link/ask-over-output", start_sending, output, {AT(1, ask)}, finish_asked},
    {"cores/far-core-over-sender", start_cores, publish_twice, {AT(1, run_far_core)}, finish_cores},
    {"cores/far-core-over-filling",
     start_handed_back,
     publish,
     {AT(1, run_far_core)},
     finish_cores},
    {"cores/poll-over-handing-back",
     start_posted,
     copy_far,
     {AT(1, poll_far), AT(2, publish)},
     finish_cores},
    {"cores/sender-over-far-core", start_cores, run_far_core, {AT(1, publish)}, finish_cores},
    {"cores/copier-over-poll",
     start_cores,
     poll_far,
     {AT(1, copy_far), AT(2, publish)},
     finish_cores},
    {"cores/poll-over-copier",
     start_cores,
     copy_far,
     {AT(1, poll_far), AT(2, publish)},
     finish_cores},
#ifdef IRQBUS_TRACE
    {"parallel/output", start_sending, publish_twice, {AT(1, output)}, finish_sent},
    {"parallel/input", start_receiving, input, {AT(1, copy)}, finish_received},
    {"parallel/describe", start_described, describe, {AT(1, output)}, finish_described},
    {"parallel/cores", start_cores, publish_twice, {AT(1, run_far_core)}, finish_cores},
#endif
};

static const scenario *chosen;

static unsigned count(void)
{
    return sizeof scenarios / sizeof *scenarios;
}

static const scenario *scenario_at(unsigned index)
{
    return &scenarios[index];
}

static void set_up(unsigned index)
{
    irqbus_zero_storage(&w, sizeof w);
    chosen = scenario_at(index);
    chosen->setup();
}

static void act(unsigned handler_index)
{
    (handler_index == MAIN_ROUTINE ? chosen->main : chosen->handlers[handler_index].run)();
}

static const char *finish(void)
{
    chosen->finish();
    return w.failure;
}

static void ignore_access(const volatile void *address)
{
    (void)address;
}

const family written_family = {count,  scenario_at,   set_up, act,
                               finish, ignore_access, &w,     sizeof w};

// The checkers refer to these, which only generated scenarios use. The links have none.
const family generated_family = {0};

const struct transcript *scenario_transcript(void)
{
    return NULL;
}

void judge_prepare(unsigned plot_index)
{
    (void)plot_index;
}

const char *judge(const transcript *seen)
{
    (void)seen;
    return "the links have no model";
}
