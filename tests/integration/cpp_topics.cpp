// What C++ adds: `enum class` topics, bindings in every scope, and lambdas.
// It includes nothing of the standard library, so that it compiles for bare metal too.
extern "C" {
#include <irqbus/bus.h>
}
#include <irqbus/copier.h>

struct point {
    int32_t x = 0, y = 0; // not trivial, but trivially copyable
};
typedef uint8_t triple[3];

enum class Topic : uint8_t { Point, Count, Triple, Local };
IRQBUS_TOPIC_TYPE(Topic::Point, point);
IRQBUS_TOPIC_TYPE(Topic::Point, point); // as when two headers say so

extern "C" {
enum { FIRST_BUS_LEVEL = 4, SECOND_BUS_LEVEL = 4, NEVER_USED };
IRQBUS_TOPIC_TYPE(FIRST_BUS_LEVEL, uint8_t);
IRQBUS_TOPIC_TYPE(SECOND_BUS_LEVEL, uint32_t);
IRQBUS_TOPIC_TYPE(NEVER_USED, char);
IRQBUS_TOPIC_TYPE(Topic::Count, uint16_t);
}

namespace motor
{
enum class Topic { Point };
enum { STATE = 5 };
IRQBUS_TOPIC_TYPE(Topic::Point, int16_t);
IRQBUS_TOPIC_TYPE(STATE, uint8_t);
} // namespace motor

namespace
{
enum { STATE = 5 };
IRQBUS_TOPIC_TYPE(STATE, uint32_t);
IRQBUS_TOPIC_TYPE(Topic::Triple, triple);
} // namespace

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(publisher, bus, sizeof(point), 4);
IRQBUS_SHARED_PUBLISHER_DEFINE(shared, bus, sizeof(point), 2, 1);
IRQBUS_SUBSCRIBER_DEFINE(subscriber, sizeof(point), 8, IRQBUS_DROP_NEWEST);

// Whether the one message that was sent arrives with this topic and size.
static bool arrives(irqbus_status sent, irqbus_topic topic, size_t size)
{
    irqbus_info info;
    return sent == IRQBUS_OK && irqbus_copier_run(&bus, 2) == 1 &&
           irqbus_peek(&subscriber, 0, &info) && info.topic == topic && info.size == size &&
           irqbus_consume(&subscriber) == IRQBUS_OK;
}

template <typename Type, unsigned number> struct channel {
    enum { TOPIC = number };
    IRQBUS_TOPIC_TYPE(TOPIC, Type);

    static irqbus_status send(Type value)
    {
        return IRQBUS_PUBLISH(&publisher, TOPIC, &value);
    }
};

static bool every_scope_binds()
{
    enum { OWN = 6 };
    IRQBUS_TOPIC_TYPE(OWN, uint16_t);
    IRQBUS_TOPIC_TYPE(Topic::Local, uint32_t);
    const uint8_t one = 1;
    const uint16_t two = 2;
    const int16_t signed_two = 2;
    const triple three = {1, 2, 3};
    const uint32_t four = 4;
    return arrives(IRQBUS_PUBLISH(&publisher, FIRST_BUS_LEVEL, &one), 4, 1) &&
           arrives(IRQBUS_PUBLISH(&publisher, SECOND_BUS_LEVEL, &four), 4, 4) &&
           arrives(IRQBUS_PUBLISH(&publisher, Topic::Count, &two), 1, 2) &&
           arrives(IRQBUS_PUBLISH(&publisher, motor::Topic::Point, &signed_two), 0, 2) &&
           arrives(IRQBUS_PUBLISH(&publisher, motor::STATE, &one), 5, 1) &&
           arrives(IRQBUS_PUBLISH(&publisher, STATE, &four), 5, 4) &&
           arrives(IRQBUS_SHARED_PUBLISH(&shared, Topic::Triple, &three), 2, 3) &&
           arrives(IRQBUS_PUBLISH(&publisher, OWN, &two), 6, 2) &&
           arrives(IRQBUS_PUBLISH(&publisher, Topic::Local, &four), 3, 4) &&
           arrives(channel<uint8_t, 7>::send(1), 7, 1) &&
           arrives(channel<point, 7>::send({}), 7, sizeof(point));
}

static bool typed_reads_work()
{
    point sent, got;
    sent.y = 9;
    irqbus_info info;
    if (IRQBUS_PUBLISH(&publisher, Topic::Point, &sent) || irqbus_copier_run(&bus, 1) != 1) {
        return false;
    }
    const void *payload = irqbus_peek(&subscriber, 0, &info);
    const point *in_place = IRQBUS_PAYLOAD(Topic::Point, payload, &info);
    return in_place && in_place->y == 9 && !IRQBUS_PAYLOAD(Topic::Count, payload, &info) &&
           static_cast<Topic>(info.topic) == Topic::Point &&
           !IRQBUS_RECEIVE(&subscriber, Topic::Point, &got, nullptr) && got.y == 9;
}

#if __cplusplus >= 201703L // from which a lambda converts without a constructor
static unsigned lambda_calls;
static void count_call(void *counter)
{
    ++*static_cast<unsigned *>(counter);
}

IRQBUS_DEFINE(
    woken_bus, [](void *counter) { count_call(counter); }, &lambda_calls);
IRQBUS_SUBSCRIBER_DEFINE(
    woken, 1, 1, IRQBUS_DROP_NEWEST, [](void *counter) { count_call(counter); }, &lambda_calls);
IRQBUS_MESSAGE_DEFINE(
    told, [](void *counter) { count_call(counter); }, &lambda_calls);
IRQBUS_CALLBACK_DEFINE(
    called, [](void *counter, const void *, const irqbus_info *) { count_call(counter); },
    &lambda_calls);

static bool lambdas_are_called()
{
    return !irqbus_register(&woken_bus, &woken) && !irqbus_subscribe_all(&woken) &&
           !irqbus_register(&woken_bus, &called) && !irqbus_subscribe_all(&called) &&
           lambda_calls == 0 && !irqbus_post(&woken_bus, &told, 0, nullptr, 0) &&
           lambda_calls == 1 && irqbus_copier_run(&woken_bus, 2) == 1 && lambda_calls == 4;
}
#endif

IRQBUS_MESSAGE_DEFINE(message);
IRQBUS_RETAINED_DEFINE(last_count, Topic::Count, 2);

static bool functions_take_enum_class()
{
    enum class Wide : long long { Wraps = 1LL << 32, Negative = -1 };
    alignas(IRQBUS_ALIGN) static unsigned char storage[IRQBUS_RETAINED_STORAGE(3)];
    static irqbus_retained last_triple;
    const triple three = {1, 2, 3};
    const Topic variable = Topic::Local;
    void *room;
    return !irqbus_retain(&bus, &last_count) &&
           !irqbus_retained_init(&last_triple, Topic::Triple, 3, storage, sizeof storage) &&
           !irqbus_retain(&bus, &last_triple) &&
           arrives(irqbus_publish(&publisher, Topic::Count, three, 2), 1, 2) &&
           arrives(irqbus_shared_publish(&shared, variable, NULL, 0), 3, 0) &&
           !irqbus_loan(&publisher, &room) &&
           arrives(irqbus_commit(&publisher, variable, 0), 3, 0) &&
           arrives(irqbus_post(&bus, &message, Topic::Triple, three, 3), 2, 3) &&
           arrives(irqbus_post_reference(&bus, &message, variable, three, 1), 3, 1) &&
           !irqbus_unsubscribe(&subscriber, Topic::Count) &&
           !irqbus_unsubscribe(&subscriber, Topic::Triple) &&
           !irqbus_subscribe(&subscriber, Topic::Count) &&
           !irqbus_subscribe(&subscriber, Topic::Triple) && irqbus_count(&subscriber) == 2 &&
           irqbus_subscribe(&subscriber, Wide::Wraps) == IRQBUS_INVALID &&
           irqbus_publish(&publisher, Wide::Negative, nullptr, 0) == IRQBUS_INVALID;
}

// With an ordinary overload beside each function, none of these could be deduced.
static bool addresses_can_be_taken()
{
    auto subscribe = irqbus_subscribe;
    auto *publish = &irqbus_publish;
    decltype(&irqbus_post) post = irqbus_post;
    return !subscribe(&subscriber, STATE) &&
           arrives(publish(&publisher, STATE, nullptr, 0), 5, 0) &&
           arrives(post(&bus, &message, STATE, nullptr, 0), 5, 0);
}

int main()
{
    if (irqbus_register(&bus, &subscriber) || irqbus_subscribe_all(&subscriber)) {
        return 1;
    }
#if __cplusplus >= 201703L
    if (!lambdas_are_called()) {
        return 2;
    }
#endif
    return every_scope_binds() && typed_reads_work() && addresses_can_be_taken() &&
                   functions_take_enum_class()
               ? 0
               : 3;
}
