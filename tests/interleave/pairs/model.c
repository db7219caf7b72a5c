#include "model.h"

model_state model;

static bool may(bool is_allowed)
{
    return is_allowed && model_choice(2);
}

static void append(model_list *list, model_message message)
{
    list->at[list->length++] = message;
}

static model_message remove_at(model_list *list, unsigned index)
{
    model_message removed = list->at[index];
    for (list->length--; index < list->length; index++) {
        list->at[index] = list->at[index + 1];
    }
    return removed;
}

static unsigned bit_of(const model_message *message)
{
    return 1U << message->shown.topic;
}

static bool is_callback(const model_subscriber *subscriber)
{
    return subscriber->kind.depth == 0;
}

// Sending

static void enqueue(const call *request, unsigned level)
{
    model_bus *bus = &model.buses[request->bus];
    bus->enqueuing++;
    model_pause();
    append(&bus->input, (model_message){{0, request->id, request->number, request->size, 0},
                                        request->object,
                                        (uint8_t)level,
                                        request->verb == POST_REFERENCE});
    model_pause();
    bus->enqueuing--;
    model.accepted[request->object]++;
}

static irqbus_status use_slot(const call *request, unsigned level)
{
    model_publisher *publisher = &model.publishers[level];
    const bool ends_loan = request->verb == COMMIT || request->verb == CANCEL;
    if (ends_loan != publisher->has_loan) {
        return ends_loan ? IRQBUS_INVALID : IRQBUS_BUSY;
    }
    if (!model.buses[BUS].is_set_up && request->verb != LOAN && request->verb != CANCEL) {
        return IRQBUS_INVALID;
    }
    if (publisher->in_use == (level == 0 ? PUBLISHER_SLOTS : SHARED_SLOTS)) {
        return IRQBUS_FULL;
    }
    publisher->has_loan = request->verb == LOAN;
    if (request->verb != LOAN && request->verb != CANCEL) {
        publisher->in_use++;
        enqueue(request, level);
    }
    return IRQBUS_OK;
}

static irqbus_status try_to_publish(const call *request)
{
    unsigned level = request->verb == SHARE;
    while (level != 0 && level < SHARED_NESTING && model.publishers[level].is_locked) {
        level++;
    }
    model_publisher *publisher = &model.publishers[level];
    // Of two causes, either may be named.
    if (may(!model.buses[BUS].is_set_up)) {
        return IRQBUS_INVALID;
    }
    if (may(request->size > LONG_SIZE)) {
        return IRQBUS_TOO_BIG;
    }
    if (publisher->is_locked) {
        return level == 0 ? IRQBUS_BUSY : IRQBUS_TOO_DEEP;
    }
    publisher->is_locked = true;
    model_pause();
    irqbus_status status = request->size > LONG_SIZE ? IRQBUS_TOO_BIG : use_slot(request, level);
    model_pause();
    publisher->is_locked = false;
    return status;
}

static irqbus_status publish(const call *request)
{
    irqbus_status status = try_to_publish(request);
    model_pause();
    model.refused[request->object] += status != IRQBUS_OK && request->verb != CANCEL;
    return status;
}

static irqbus_status post(const call *request)
{
    if (!model.buses[request->bus].is_set_up) {
        return IRQBUS_INVALID;
    }
    if (model.holders != 0) {
        return IRQBUS_BUSY;
    }
    model.holders = 1;
    enqueue(request, 0);
    return IRQBUS_OK;
}

static void release_message(void)
{
    model_pause();
    if (--model.holders == 0 && model.is_set_up[MESSAGE]) {
        model_pause();
        play_done();
    }
}

// Delivering

static void lose(model_subscriber *subscriber)
{
    subscriber->gap++;
    model_pause();
    subscriber->lost++;
}

// Returns whether the one that it dropped was a reference.
static bool drop_oldest(model_subscriber *subscriber)
{
    model_list *queue = &subscriber->queue;
    const model_message dropped = remove_at(queue, subscriber->held);
    uint8_t *next_gap = subscriber->held < queue->length ? &queue->at[subscriber->held].shown.lost
                                                         : &subscriber->gap;
    *next_gap = (uint8_t)(*next_gap + dropped.shown.lost + 1);
    model_pause();
    subscriber->lost++;
    return dropped.is_reference;
}

static bool is_full(const model_subscriber *subscriber)
{
    return subscriber->queue.length >= subscriber->kind.depth;
}

static bool is_too_big(const model_subscriber *subscriber, const model_message *message)
{
    return !message->is_reference && message->shown.size > subscriber->max_size;
}

static bool must_wait(const model_subscriber *subscriber, const model_message *message)
{
    return is_callback(subscriber) ? subscriber->is_running
                                   : subscriber->kind.policy == IRQBUS_LOSSLESS &&
                                         is_full(subscriber) && !is_too_big(subscriber, message);
}

// A reference that this pushes out is released at once, unless `put_off` is there to note it.
static void put(model_subscriber *subscriber, model_message message, bool *put_off)
{
    model_list *queue = &subscriber->queue;
    bool has_room = !is_full(subscriber);
    subscriber->offered++;
    if (!has_room && !is_too_big(subscriber, &message) &&
        subscriber->kind.policy == IRQBUS_DROP_OLDEST) {
        subscriber->is_being_replaced_in = true;
        model_pause();
        if (is_full(subscriber) && subscriber->held < queue->length && drop_oldest(subscriber)) {
            if (put_off) {
                *put_off = true;
            } else {
                release_message();
            }
        }
        has_room = queue->length + subscriber->kind.is_packed <= subscriber->kind.depth;
    }
    if (has_room && !is_too_big(subscriber, &message)) {
        model_pause();
        message.shown.lost = subscriber->gap;
        subscriber->gap = 0;
        model.holders += message.is_reference;
        append(queue, message);
    } else {
        lose(subscriber);
    }
    model_pause();
    subscriber->is_being_replaced_in = false;
}

static void enter_callback(model_bus *bus, model_subscriber *subscriber, result given)
{
    model_pause();
    subscriber->offered++;
    subscriber->is_running = bus->is_in_callback = bus->is_open = true;
    bus->callback_context = playing->context;
    const unsigned changing = model.changing[playing->context];
    model.changing[playing->context] = 0;
    model_pause();
    play_callback(given);
    model_pause();
    model.changing[playing->context] = changing;
    subscriber->is_running = bus->is_in_callback = bus->is_open = false;
    model_pause();
}

static bool is_on(const model_subscriber *subscriber, const model_bus *bus)
{
    return subscriber->is_registered && &model.buses[subscriber->bus] == bus;
}

// Only the subject can be a callback.
static void hand_over_owed_values(model_bus *bus)
{
    model_subscriber *subscriber = &model.subscribers[0];
    for (unsigned i = 0; i < bus->values.length && is_on(subscriber, bus);) {
        const model_message *value = &bus->values.at[i++];
        if (subscriber->owed & bit_of(value) && !subscriber->is_running) {
            subscriber->owed &= ~bit_of(value);
            enter_callback(bus, subscriber, value->shown);
            i = 0;
        }
    }
    subscriber->given_up = bus == &model.buses[BUS] ? 0 : subscriber->given_up;
}

static void begin_fan_out(model_bus *bus)
{
    model_message message = bus->input.at[0];
    bool is_wanted = bus->retains[message.shown.topic];
    for (unsigned i = 0; i < bus->members; i++) {
        model.subscribers[bus->order[i]].awaits_fan_out = true;
        is_wanted |= (model.subscribers[bus->order[i]].topics & bit_of(&message)) != 0;
    }
    bus->unwanted += !is_wanted;
    bus->is_part_way = true;
    for (unsigned i = 0; i < bus->values.length; i++) {
        if (bus->values.at[i].shown.topic == message.shown.topic) {
            remove_at(&bus->values, i);
        }
    }
    if (bus->retains[message.shown.topic] && message.shown.size <= PLAIN_SIZE) {
        message.is_reference = false;
        append(&bus->values, message);
    }
}

static model_subscriber *next_to_serve(const model_bus *bus)
{
    for (unsigned i = 0; i < bus->members; i++) {
        if (model.subscribers[bus->order[i]].awaits_fan_out) {
            return &model.subscribers[bus->order[i]];
        }
    }
    return NULL;
}

// False if the message has to wait.
static bool fan_out(model_bus *bus)
{
    const model_message message = bus->input.at[0];
    for (model_subscriber *subscriber; model_pause(), (subscriber = next_to_serve(bus)) != NULL;) {
        const bool wants_it = subscriber->topics & bit_of(&message);
        if (wants_it && must_wait(subscriber, &message)) {
            return false;
        }
        subscriber->awaits_fan_out = false;
        if (wants_it && is_callback(subscriber)) {
            enter_callback(bus, subscriber, message.shown);
            hand_over_owed_values(bus);
        } else if (wants_it) {
            put(subscriber, message, NULL);
        }
    }
    bus->is_part_way = false;
    remove_at(&bus->input, 0);
    if (message.source == MESSAGE) {
        release_message();
    } else {
        model.publishers[message.level].in_use--;
    }
    return true;
}

static size_t run(model_bus *bus, unsigned budget)
{
    if (bus->is_locked) {
        return 0;
    }
    bus->is_locked = true;
    if (bus->owes_release) {
        bus->owes_release = false;
        release_message();
    }
    hand_over_owed_values(bus);
    size_t handled = 0;
    for (; model_pause(), handled != budget && bus->input.length != 0; handled++) {
        if (!bus->is_part_way) {
            if (may(bus->enqueuing != 0)) {
                break;
            }
            begin_fan_out(bus);
        }
        if (!fan_out(bus)) {
            break;
        }
    }
    model_pause();
    bus->is_locked = false;
    return handled;
}

// Looking into the input queue

static result look_at_input(const model_bus *bus, unsigned verb)
{
    const model_list *input = &bus->input;
    const bool is_stalled = may(bus->enqueuing != 0);
    if (verb == INPUT_STATUS) {
        if (bus->is_part_way || is_stalled) {
            return just(bus->is_part_way ? IRQBUS_FULL : IRQBUS_STALLED);
        }
        return just(input->length != 0 ? IRQBUS_OK : IRQBUS_EMPTY);
    }
    const unsigned visible = is_stalled ? model_choice(input->length + 1U) : input->length;
    if (verb == INPUT_PEEK && visible == 0) {
        return just(IRQBUS_EMPTY);
    }
    if (verb == INPUT_PEEK) {
        const bool hides_older = IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC;
        const result first = input->at[hides_older ? input->length - visible : 0].shown;
        return (result){.topic = first.topic, .size = first.size};
    }
    return (result){.id = (uint8_t)(verb == INPUT_COUNT ? visible : IRQBUS_FAULT_NONE)};
}

static result inspect_input(model_bus *bus, unsigned verb)
{
    if (!bus->is_set_up || bus->is_locked) {
        return just(bus->is_set_up ? IRQBUS_BUSY : IRQBUS_INVALID);
    }
    bus->is_locked = true;
    model_pause();
    result seen = look_at_input(bus, verb);
    model_pause();
    bus->is_locked = false;
    return seen;
}

// Reading

static unsigned readable(const model_subscriber *subscriber)
{
    return may(subscriber->is_being_replaced_in) ? subscriber->held : subscriber->queue.length;
}

static bool hold(model_subscriber *subscriber, unsigned count)
{
    // A read may hold the oldest place before a message is there, and then takes what comes.
    if (may(count == 1 && subscriber->queue.length == 0)) {
        subscriber->held = 1;
        model_pause();
        subscriber->held = subscriber->queue.length != 0;
    }
    if (count > readable(subscriber)) {
        return false;
    }
    subscriber->held = count > subscriber->held ? count : subscriber->held;
    model_pause();
    return true;
}

// Returns whether it was a reference.
static bool take_held(model_subscriber *subscriber)
{
    subscriber->held--;
    subscriber->reads++;
    return remove_at(&subscriber->queue, 0).is_reference;
}

static result read_queue(model_subscriber *subscriber, const call *request, bool *took_reference)
{
    if (request->verb == DISCARD) {
        // It may hold some before it takes all.
        (void)hold(subscriber, model_choice(subscriber->queue.length + 1U));
        unsigned count = readable(subscriber);
        subscriber->held = count;
        while (model_pause(), count-- != 0) {
            *took_reference |= take_held(subscriber);
        }
        return just(IRQBUS_OK);
    }
    const unsigned index = request->verb == PEEK ? request->number : 0;
    if (!hold(subscriber, index + 1)) {
        return just(IRQBUS_EMPTY);
    }
    result seen = subscriber->queue.at[index].shown;
    if (request->verb == RECEIVE && seen.size > request->number) {
        seen.value = IRQBUS_TOO_BIG;
        seen.id = 0;
    } else if (request->verb != PEEK) {
        *took_reference = take_held(subscriber);
    }
    return request->verb == CONSUME ? just(IRQBUS_OK) : seen;
}

static result read_as_one_reader(model_subscriber *subscriber, const call *request)
{
    if (request->verb != PEEK && may(!model.is_set_up[request->object])) {
        return just(IRQBUS_INVALID);
    }
    if (subscriber->is_reading) {
        return just(request->verb == PEEK ? IRQBUS_EMPTY : IRQBUS_BUSY);
    }
    bool took_reference = false;
    subscriber->is_reading = true;
    model_pause();
    result seen = model.is_set_up[request->object] || request->verb == PEEK
                      ? read_queue(subscriber, request, &took_reference)
                      : just(IRQBUS_INVALID);
    model_pause();
    subscriber->is_reading = false;
    if (took_reference) {
        release_message();
    }
    return seen;
}

// It is an estimate if the reader interrupts it.
static size_t count(const model_subscriber *subscriber)
{
    const unsigned reads = subscriber->reads;
    model_pause();
    return may(subscriber->reads != reads) ? model_choice(subscriber->kind.depth + 2U)
                                           : readable(subscriber);
}

// Changing

static bool is_to_come(const model_bus *bus, const model_subscriber *subscriber, unsigned topics)
{
    return bus->is_part_way && subscriber->awaits_fan_out && topics & bit_of(&bus->input.at[0]);
}

static void gain(model_bus *bus, model_subscriber *subscriber, unsigned topics)
{
    for (unsigned i = 0; i < bus->values.length; i++) {
        const model_message *value = &bus->values.at[i];
        if (!(topics & bit_of(value)) || subscriber->given_up & bit_of(value)) {
            continue;
        }
        if (is_to_come(bus, subscriber, bit_of(value))) {
            if (!is_callback(subscriber) && must_wait(subscriber, value)) {
                continue;
            }
            subscriber->awaits_fan_out = false;
        }
        if (is_callback(subscriber)) {
            subscriber->owed |= bit_of(value);
        } else {
            put(subscriber, *value, &bus->owes_release);
        }
    }
}

static void give_up(const model_bus *bus, model_subscriber *subscriber, unsigned topics)
{
    for (unsigned bit = 1; bit < 1U << USED_TOPICS; bit <<= 1) {
        if (topics & bit & ~subscriber->owed && is_callback(subscriber) && bus->is_in_callback &&
            bus == &model.buses[BUS] && !is_to_come(bus, subscriber, bit)) {
            subscriber->given_up |= bit;
        }
    }
    subscriber->owed &= ~topics;
}

static void set_topics(model_bus *bus, model_subscriber *subscriber, const call *request)
{
    const bool is_all = request->verb == SUBSCRIBE_ALL || request->verb == UNSUBSCRIBE_ALL;
    const bool adds = request->verb == SUBSCRIBE || request->verb == SUBSCRIBE_ALL;
    const unsigned named = is_all ? (1U << USED_TOPICS) - 1 : 1U << request->number;
    const unsigned changed = named & (adds ? ~subscriber->topics : subscriber->topics);
    subscriber->topics ^= changed;
    if (subscriber->is_registered && adds) {
        gain(bus, subscriber, changed);
    } else if (subscriber->is_registered) {
        give_up(bus, subscriber, changed);
    }
}

static bool holds_reference(const model_subscriber *subscriber)
{
    bool found = false;
    for (unsigned i = 0; i < subscriber->queue.length; i++) {
        found |= subscriber->queue.at[i].is_reference;
    }
    return found;
}

static void drop_unread(model_subscriber *subscriber)
{
    const bool had_reference = holds_reference(subscriber);
    const unsigned dropped = subscriber->queue.length;
    subscriber->is_reading = true;
    model_pause();
    while (subscriber->queue.length != 0) {
        subscriber->gap =
            (uint8_t)(subscriber->gap + remove_at(&subscriber->queue, 0).shown.lost + 1);
    }
    subscriber->held = 0;
    subscriber->reads++;
    model_pause();
    subscriber->is_reading = false;
    model_pause();
    subscriber->lost += dropped;
    if (had_reference) {
        release_message();
    }
}

static irqbus_status leave(model_bus *bus, model_subscriber *subscriber)
{
    const bool drops_unread = holds_reference(subscriber);
    model_pause();
    if (drops_unread && subscriber->is_reading) {
        return IRQBUS_BUSY;
    }
    give_up(bus, subscriber, subscriber->topics);
    if (&model.subscribers[bus->order[0]] == subscriber) {
        bus->order[0] = bus->order[1];
    }
    bus->members--;
    subscriber->is_registered = subscriber->awaits_fan_out = false;
    if (drops_unread) {
        drop_unread(subscriber);
    }
    return IRQBUS_OK;
}

static bool is_invalid_change(const model_bus *bus, const model_subscriber *subscriber,
                              const call *request)
{
    switch (request->verb) {
    case REGISTER:
        return !bus->is_set_up || subscriber->is_registered;
    case UNREGISTER:
        return !subscriber->is_registered;
    case RETAIN:
        return !bus->is_set_up ||
               bus->retains[request->object == RETAINED_COMMON ? COMMON_TOPIC : LATE_TOPIC];
    default:
        return false;
    }
}

static irqbus_status apply(model_bus *bus, model_subscriber *subscriber, const call *request)
{
    if (is_invalid_change(bus, subscriber, request)) {
        return IRQBUS_INVALID;
    }
    if (request->verb == UNREGISTER) {
        return leave(bus, subscriber);
    }
    if (request->verb == RETAIN) {
        bus->retains[request->object == RETAINED_COMMON ? COMMON_TOPIC : LATE_TOPIC] = true;
    } else if (request->verb == REGISTER) {
        subscriber->is_registered = true;
        subscriber->bus = request->bus;
        bus->order[bus->members++] = (unsigned)(subscriber - model.subscribers);
        gain(bus, subscriber, subscriber->topics);
    } else {
        set_topics(bus, subscriber, request);
    }
    return IRQBUS_OK;
}

static bool lets_change_in(const model_bus *bus)
{
    return !bus->is_locked || (bus->is_open && (bus->callback_context == playing->context ||
                                                playing->story.kind->has_one_context));
}

static bool is_over_a_change(void)
{
    unsigned changes = 0;
    for (unsigned context = 0; context <= playing->context; context++) {
        changes += model.changing[context];
    }
    return changes > 1;
}

static irqbus_status try_to_change(model_subscriber *subscriber, const call *request)
{
    const bool names_bus = request->verb == REGISTER || request->verb == RETAIN;
    const bool needs_bus = names_bus || subscriber->is_registered;
    model_bus *bus = &model.buses[names_bus ? request->bus : subscriber->bus];
    const bool is_from_callback = needs_bus && bus->is_locked && lets_change_in(bus) &&
                                  bus->callback_context == playing->context;
    if (may(is_invalid_change(bus, subscriber, request))) {
        return IRQBUS_INVALID;
    }
    const bool collides = is_over_a_change() || !lets_change_in(&model.buses[BUS]) ||
                          !lets_change_in(&model.buses[OTHER_BUS]);
    if ((needs_bus && !lets_change_in(bus)) || may(collides && !is_from_callback)) {
        return IRQBUS_BUSY;
    }
    model_bus no_bus = {0};
    bus = needs_bus ? bus : &no_bus;
    const bool was_locked = bus->is_locked;
    bus->is_locked = true;
    bus->is_open = false;
    irqbus_status status = apply(bus, subscriber, request);
    model_pause();
    if (!was_locked) {
        hand_over_owed_values(bus);
        model_pause();
    }
    bus->is_locked = bus->is_open = was_locked;
    return status;
}

static irqbus_status change(model_subscriber *subscriber, const call *request)
{
    model.changing[playing->context]++;
    model_pause();
    // Only under the lock of its last bus can a call find out whether the subscriber is still
    // there.
    model_bus *last_bus = &model.buses[subscriber->bus];
    if (may(!last_bus->is_locked)) {
        last_bus->is_locked = true;
        model_pause();
        last_bus->is_locked = false;
        model_pause();
    }
    irqbus_status status = try_to_change(subscriber, request);
    model_pause();
    model.changing[playing->context]--;
    return status;
}

// Setting up

static void set_up(const call *request)
{
    const unsigned object = request->object;
    model.is_set_up[object] = true;
    model.refused[object] = model.accepted[object] = 0;
    if (request->verb == INIT_BUS) {
        model.buses[object] = (model_bus){.is_set_up = true};
        for (unsigned i = 0; i < 2; i++) {
            model.subscribers[i].is_registered &= model.subscribers[i].bus != object;
        }
    } else if (object == SUBJECT) {
        model.subscribers[0] =
            (model_subscriber){.kind = *playing->story.kind, .max_size = PLAIN_SIZE};
    } else if (object == NEIGHBOUR) {
        model.subscribers[1] = (model_subscriber){
            .kind = {"", IRQBUS_LOSSLESS, NEIGHBOUR_DEPTH, false}, .max_size = LONG_SIZE};
    }
}

result model_perform(const call *request)
{
    const unsigned object = request->object;
    model_bus *bus = &model.buses[object == OTHER_BUS];
    model_subscriber *subscriber = &model.subscribers[object == NEIGHBOUR];
    model_pause();
    const bool is_set_up = model.is_set_up[object];
    switch (request->verb) {
    case INIT_BUS:
    case INIT_PUBLISHER:
    case INIT_SHARED:
    case INIT_MESSAGE:
    case INIT_SUBSCRIBER:
    case INIT_RETAINED:
        set_up(request);
        return just(IRQBUS_OK);
    case PUBLISH:
    case LOAN:
    case COMMIT:
    case CANCEL:
    case SHARE:
        return just(is_set_up ? publish(request) : IRQBUS_INVALID);
    case POST:
    case POST_REFERENCE:
        return just(post(request));
    case IS_FREE:
        return just(model.holders == 0);
    case RUN:
        return just(run(bus, request->number));
    case INPUT_STATUS:
    case INPUT_COUNT:
    case INPUT_PEEK:
    case INPUT_CHECK:
        return inspect_input(bus, request->verb);
    case REGISTER:
    case UNREGISTER:
    case SUBSCRIBE:
    case SUBSCRIBE_ALL:
    case UNSUBSCRIBE:
    case UNSUBSCRIBE_ALL:
    case RETAIN:
        return just(is_set_up ? change(subscriber, request) : IRQBUS_INVALID);
    case COUNT:
        return just(count(subscriber));
    case PEEK:
    case CONSUME:
    case RECEIVE:
    case DISCARD:
        return read_as_one_reader(subscriber, request);
    case REFUSED:
        return just(model.refused[object]);
    case LOST:
        return just(subscriber->lost);
    case ACCEPTED:
        return just(model.accepted[object]);
    case DELIVERED:
        return just(subscriber->offered - subscriber->lost);
    case UNWANTED:
        return just(IRQBUS_STATS ? bus->unwanted : 0);
    default:
        return just(0);
    }
}
