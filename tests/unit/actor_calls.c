#include "actor.h"

#include <stdlib.h>
#include <string.h>

static content make_content(unsigned char *bytes, size_t size)
{
    content made = {.topic = (irqbus_topic)below(TOPICS), .size = size, .address = bytes};
    made.first_byte = size ? (unsigned char)below(256) : 0;
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (unsigned char)(made.first_byte + i);
    }
    return made;
}

content read_content(const unsigned char *bytes, const irqbus_info *info)
{
    for (size_t i = 0; i < info->size; i++) {
        REQUIRE(bytes[i] == (unsigned char)(bytes[0] + i), "a payload stays whole");
    }
    return (content){.topic = info->topic == TOPIC_LAST ? TOPICS - 1 : info->topic,
                     .size = info->size,
                     .first_byte = info->size ? bytes[0] : 0,
                     .lost = info->lost,
                     .address = bytes};
}

// Mostly sizes that fit everywhere, so that most messages arrive.
static size_t random_size(void)
{
    return below(below(4) ? 9 : LARGEST + 1);
}

static irqbus_subscriber *real(target at)
{
    return subscribers[at.subscriber].real;
}

static event *begin(event_kind kind, target at, size_t argument)
{
    return trace_begin(
        (event){.kind = kind, .object = at.subscriber, .bus = at.bus, .argument = argument});
}

static irqbus_status end(event *call, irqbus_status status)
{
    call->status = status;
    trace_end();
    return status;
}

static irqbus_status publish_in_place(irqbus_publisher *source, const content *sent)
{
    void *room = NULL;
    irqbus_status status = irqbus_loan(source, &room);
    if (status == IRQBUS_OK) {
        REQUIRE((uintptr_t)room % IRQBUS_ALIGN == 0, "a loan is aligned");
        memcpy(room, sent->address, sent->size);
        status = irqbus_commit(source, real_topic(sent->topic), sent->size);
    }
    return status;
}

static void publish(target at)
{
    unsigned char bytes[LARGEST];
    const size_t index = below(2) ? at.bus : below(PUBLISHERS);
    const publisher *p = &publishers[index];
    const content sent = make_content(bytes, random_size());
    event *call = trace_begin((event){.kind = PUBLISH, .object = index, .content = sent});
    end(call, sent.size <= p->max_size && below(4) == 0
                  ? publish_in_place(p->real, &sent)
                  : irqbus_publish(p->real, real_topic(sent.topic), bytes, sent.size));
}

static void post(target at)
{
    const size_t index = below(MESSAGES);
    const size_t size = random_size();
    const size_t offset = 1 + below(8);
    message *m = message_at(index);
    unsigned char *memory = malloc(offset + size);
    const content sent = make_content(memory + offset, size);
    const bool is_in_flight = m->memory != NULL;
    if (!is_in_flight) {
        m->memory = memory;
    }
    const event_kind kind = below(3) ? POST_REFERENCE : POST;
    event *call =
        trace_begin((event){.kind = kind, .object = index, .bus = at.bus, .content = sent});
    end(call, (kind == POST ? irqbus_post : irqbus_post_reference)(
                  buses[at.bus], m->real, real_topic(sent.topic), sent.address, size));
    if (is_in_flight) {
        free(memory);
    }
}

static void ask_if_free(target at)
{
    (void)at;
    const size_t index = below(MESSAGES);
    if (messages[index].real) {
        trace_add((event){.kind = IS_FREE,
                          .object = index,
                          .result = irqbus_message_is_free(messages[index].real)});
    }
}

void run_with(target at, size_t budget)
{
    event *call = begin(RUN, at, budget);
    call->result = irqbus_copier_run(buses[at.bus], budget);
    trace_end();
}

static void run(target at)
{
    run_with(at, below(3) ? below(5) : SIZE_MAX);
}

static void count_input(target at)
{
    event *call = begin(INPUT_COUNT, at, 0);
    end(call, irqbus_input_count(buses[at.bus], &call->result));
}

static void peek_at_input(target at)
{
    const void *payload = NULL;
    irqbus_info info;
    event *call = begin(INPUT_PEEK, at, below(3));
    is_quiet = true; // the payload lasts only until the copier runs, which the bus's hook might do
    if (end(call, irqbus_input_peek(buses[at.bus], call->argument, &payload, &info)) == IRQBUS_OK) {
        call->content = read_content(payload, &info);
    }
    is_quiet = false;
}

static void enter(target at)
{
    subscribers[at.subscriber].changes++;
    event *call = begin(REGISTER, at, 0);
    end(call, irqbus_register(buses[at.bus], real(at)));
}

static bool try_to_leave(target at)
{
    subscriber *s = &subscribers[at.subscriber];
    event *call = begin(UNREGISTER, at, 0);
    const unsigned changes = s->changes;
    // False also if a hook of this call has brought it back, or has freed it.
    return end(call, irqbus_unregister(s->real)) == IRQBUS_OK && s->changes == changes;
}

static void leave(target at)
{
    try_to_leave(at);
}

void leave_and_free(target at)
{
    if (try_to_leave(at)) {
        free_subscriber(&subscribers[at.subscriber]);
    }
}

// To the same bus or to another.
static void rejoin(target at)
{
    if (try_to_leave(at)) {
        enter(at);
    }
}

static void change_topics(target at, event_kind kind)
{
    const size_t topic = below(TOPICS + 1);
    event *call = begin(kind, at, topic == TOPICS ? (1U << TOPICS) - 1 : 1U << topic);
    if (topic == TOPICS) {
        end(call, (kind == SUBSCRIBE ? irqbus_subscribe_all : irqbus_unsubscribe_all)(real(at)));
    } else {
        end(call, (kind == SUBSCRIBE ? irqbus_subscribe : irqbus_unsubscribe)(real(at),
                                                                              real_topic(topic)));
    }
}

static void subscribe(target at)
{
    change_topics(at, SUBSCRIBE);
}

static void unsubscribe(target at)
{
    change_topics(at, UNSUBSCRIBE);
}

static void retain(target at)
{
    const size_t topic = below(TOPICS);
    const retained *r = retained_at(at.bus, topic);
    event *call = trace_begin(
        (event){.kind = RETAIN, .object = topic, .bus = at.bus, .argument = r->max_size});
    end(call, irqbus_retain(buses[at.bus], r->real));
}

static void count(target at)
{
    begin(COUNT, at, 0)->result = irqbus_count(real(at));
    trace_end();
}

static void peek(target at)
{
    irqbus_info info;
    event *call = begin(PEEK, at, below(below(2) ? 2 : DEEPEST + 2));
    const void *payload = irqbus_peek(real(at), call->argument, &info);
    if (end(call, payload ? IRQBUS_OK : IRQBUS_EMPTY) == IRQBUS_OK) {
        call->content = read_content(payload, &info);
    }
}

static void consume(target at)
{
    event *call = begin(CONSUME, at, 0);
    end(call, irqbus_consume(real(at)));
}

static void receive(target at)
{
    unsigned char bytes[LARGEST];
    irqbus_info info;
    // Small sizes are common, so a small buffer is often filled exactly: the inline path.
    event *call = begin(RECEIVE, at, below(2) ? LARGEST : random_size());
    if (end(call, irqbus_receive(real(at), bytes, call->argument, &info)) == IRQBUS_OK) {
        call->content = read_content(bytes, &info);
    }
}

static void discard(target at)
{
    event *call = begin(DISCARD, at, 0);
    end(call, irqbus_discard(real(at)));
}

// How often each call is chosen: by the main routine, and by a callback or a hook.
static const struct {
    void (*make)(target at);
    size_t weights[2];
} choices[] = {
    {publish, {22, 8}},    {post, {8, 5}},           {ask_if_free, {1, 2}}, {run, {18, 12}},
    {count_input, {1, 1}}, {peek_at_input, {1, 1}},  {enter, {6, 9}},       {leave, {1, 4}},
    {rejoin, {1, 14}},     {leave_and_free, {1, 4}}, {subscribe, {8, 16}},  {unsubscribe, {2, 9}},
    {retain, {2, 1}},      {count, {3, 3}},          {peek, {5, 2}},        {consume, {5, 3}},
    {receive, {13, 4}},    {discard, {2, 2}},
};

void make_random_call(target at, bool is_nested)
{
    size_t choice = 0;
    for (size_t lot = below(100); lot >= choices[choice].weights[is_nested]; choice++) {
        lot -= choices[choice].weights[is_nested];
    }
    choices[choice].make(at);
}
