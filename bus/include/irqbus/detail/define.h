// What the definitions expand to, and how much storage each object needs.
#ifndef IRQBUS_DETAIL_DEFINE_H
#define IRQBUS_DETAIL_DEFINE_H

#include <irqbus/detail/wake.h>

// ---- Sizes

#define IRQBUS_CONFIG_SIZE IRQBUS_ALIGNED_SIZE(irqbus_config)
#define IRQBUS_ENVELOPES_SIZE(max_size, depth) (IRQBUS_ENVELOPE_STRIDE(max_size) * (size_t)(depth))
#define IRQBUS_SLOTS_SIZE(max_size, depth, policy) \
    (IRQBUS_SLOT_STRIDE(max_size) * IRQBUS_SLOTS(depth, policy))
#define IRQBUS_VALUE_SIZE(max_size) (IRQBUS_ENVELOPE_SIZE + IRQBUS_CAPACITY(max_size))
#define IRQBUS_COPY_SIZE(max_size) \
    (sizeof(irqbus_copy_header) + IRQBUS_ROUND_UP(max_size, sizeof(irqbus_word)))
#define IRQBUS_STATE_SIZE(max_size) \
    IRQBUS_ROUND_UP(IRQBUS_VALUE_SIZE(max_size) + 2 * IRQBUS_COPY_SIZE(max_size), IRQBUS_ALIGN)
#define IRQBUS_PACKED_STATE_SIZE IRQBUS_ALIGNED_SIZE(irqbus_packed_state)
#define IRQBUS_WHOLE_SLOTS(bytes) ((size_t)(bytes) / IRQBUS_ALIGN * IRQBUS_ALIGN)

// ---- Checks. A negative number fails them too.

#define IRQBUS_IS_PAYLOAD(max_size) ((uintmax_t)(max_size) < IRQBUS_MAX_PAYLOAD + 1UL)
#define IRQBUS_IS_DEPTH(depth) ((uintmax_t)(depth)-1 < IRQBUS_MAX_DEPTH)
// On a 16-bit core the very largest payload could have the tag of a wrap.
#define IRQBUS_IS_PACKABLE(max_size) \
    (IRQBUS_IS_PAYLOAD(max_size) && (uintmax_t)(max_size) + 1 < IRQBUS_SIZE_MASK)
#define IRQBUS_IS_PACKED_SIZE(max_size, bytes)       \
    ((uintmax_t)(bytes) <= (uintmax_t)PTRDIFF_MAX && \
     (size_t)(bytes) >= IRQBUS_SLOT_STRIDE(max_size))
#define IRQBUS_REQUIRE_SLOTS(max_size, depth, rings)                                          \
    IRQBUS_REQUIRE(IRQBUS_IS_PAYLOAD(max_size), "size must be from 0 to IRQBUS_MAX_PAYLOAD"); \
    IRQBUS_REQUIRE(IRQBUS_IS_DEPTH(depth), "depth must be from 1 to IRQBUS_MAX_DEPTH");       \
    IRQBUS_REQUIRE((uintmax_t)IRQBUS_ENVELOPE_STRIDE(max_size) * ((uintmax_t)(depth) + 2) *   \
                           (uintmax_t)(rings) <=                                              \
                       (uintmax_t)PTRDIFF_MAX,                                                \
                   "the slots need more memory than this core can address")

// clang-format off
#ifdef __cplusplus
// A lambda may not stand in a static_assert, so a function checks the type as it converts it.
extern "C++" {
template <typename Function> constexpr irqbus_callback *irqbus_as_callback(Function function)
{
    IRQBUS_REQUIRE(sizeof(&*function) != 0, "callback must be an irqbus_callback");
    return function;
}
}
#define IRQBUS_AS_CALLBACK(function) irqbus_as_callback(function)
#define IRQBUS_REQUIRE_CALLBACK(function) IRQBUS_REQUIRE(true, "")
#else
#define IRQBUS_AS_CALLBACK(function) function
#define IRQBUS_REQUIRE_CALLBACK(function) \
    IRQBUS_REQUIRE(IRQBUS_C11 _Generic((function), irqbus_callback *: 1, default: 0), \
                   "callback must be an irqbus_callback")
#endif

// ---- Definitions. The trailing nulls stand in for a hook and a context that are left out.

#ifdef IRQBUS_STORAGE_SECTION
#define IRQBUS_IN_STORAGE_SECTION __attribute__((section(IRQBUS_STORAGE_SECTION)))
#else
#define IRQBUS_IN_STORAGE_SECTION
#endif

// What a set reads may not lie in flash either.
#ifdef IRQBUS_PUBLISH_SECTION
#define IRQBUS_PUBLISH_CONSTANT static __attribute__((used))
#else
#define IRQBUS_PUBLISH_CONSTANT static const
#endif

#define IRQBUS_DEFINE_STORAGE(name, size) \
    static struct { \
        IRQBUS_OWN_LINE IRQBUS_ALIGNAS(IRQBUS_ALIGN) unsigned char bytes[size]; \
    } irqbus_storage_##name IRQBUS_IN_STORAGE_SECTION

// For the checks of wiring.h.
#define IRQBUS_NOTE_LARGEST(name, max_size) enum { irqbus_largest_of_##name = (int)(max_size) }

#define IRQBUS_FOURTH(first, second, third, fourth, ...) fourth
#define IRQBUS_DETAIL_BUS(linkage, ...) \
    IRQBUS_DETAIL_BUS_WITH(linkage, \
        IRQBUS_FOURTH(__VA_ARGS__, irqbus_unlock_for_wake, irqbus_unlock_for_wake, NULL, unused), \
        __VA_ARGS__, NULL, NULL, unused)
#define IRQBUS_DETAIL_BUS_WITH(linkage, unlock, name, hook, hook_context, ...) \
    linkage irqbus name = { \
        IRQBUS_SET(queue, IRQBUS_QUEUE_INITIALIZER((name).queue)) \
        IRQBUS_ZERO(lock) IRQBUS_ZERO(missed) IRQBUS_ZERO(has_skips) IRQBUS_ZERO(must_wait) \
        IRQBUS_ZERO(subscribers) \
        IRQBUS_ZERO(progress) IRQBUS_ZERO(call) IRQBUS_ZERO(retention) \
        IRQBUS_ZERO(wanted) \
        IRQBUS_IF_STATS(IRQBUS_ZERO(unwanted)) IRQBUS_IF_LEVELS(IRQBUS_ZERO(sorter)) \
        IRQBUS_IF_OS(IRQBUS_ZERO(os)) \
        IRQBUS_SET(wake, hook) \
        IRQBUS_SET(context, hook_context) \
        IRQBUS_SET(unlock_for_wake, unlock) \
        IRQBUS_SET(layout, &irqbus_layout)}

#define IRQBUS_PUBLISHER_INITIALIZER(name, self, its_bus, max_size, depth) { \
    IRQBUS_SET(limit, (unsigned)(max_size) + 1) \
    IRQBUS_ZERO(position) \
    IRQBUS_SET(stride, (ptrdiff_t)IRQBUS_ENVELOPE_STRIDE(max_size)) \
    IRQBUS_SET(last, (ptrdiff_t)IRQBUS_ENVELOPES_SIZE(max_size, (depth) - 1)) \
    IRQBUS_SET(envelopes, irqbus_storage_##name.bytes) \
    IRQBUS_SET(bus, &(its_bus)) \
    IRQBUS_SET(refused, IRQBUS_TALLY_INITIALIZER((self).refused)) \
    IRQBUS_SET(layout, &irqbus_layout) \
    IRQBUS_IF_OS(IRQBUS_ZERO(os))}

#define IRQBUS_DETAIL_PUBLISHER(linkage, name, bus, max_size, depth) \
    IRQBUS_REQUIRE_SLOTS(max_size, depth, 1); \
    IRQBUS_NOTE_LARGEST(name, max_size); \
    IRQBUS_DEFINE_STORAGE(name, IRQBUS_ENVELOPES_SIZE(max_size, depth)); \
    linkage irqbus_publisher name = IRQBUS_PUBLISHER_INITIALIZER(name, name, bus, max_size, depth)

#define IRQBUS_SHARED_RINGS_SIZE(max_size, depth, rings) \
    ((IRQBUS_SHARED_RING_SIZE + IRQBUS_ENVELOPES_SIZE(max_size, depth)) * (size_t)(rings))
#define IRQBUS_DETAIL_SHARED_PUBLISHER(linkage, name, bus, max_size, depth, rings) \
    IRQBUS_REQUIRE_SLOTS(max_size, depth, rings); \
    IRQBUS_REQUIRE(IRQBUS_IS_DEPTH(rings), "nesting must be from 1 to IRQBUS_MAX_DEPTH"); \
    IRQBUS_NOTE_LARGEST(name, max_size); \
    IRQBUS_DEFINE_STORAGE(name, IRQBUS_SHARED_RINGS_SIZE(max_size, depth, rings)); \
    linkage irqbus_shared_publisher name = { \
        IRQBUS_SET(common, IRQBUS_PUBLISHER_INITIALIZER(name, (name).common, bus, max_size, depth)) \
        IRQBUS_SET(nesting, rings)}

#define IRQBUS_DETAIL_MESSAGE(...) IRQBUS_DETAIL_MESSAGE_WITH(__VA_ARGS__, NULL, NULL, unused)
#define IRQBUS_DETAIL_MESSAGE_WITH(linkage, name, hook, hook_context, ...) \
    linkage irqbus_message name = { \
        IRQBUS_ZERO(envelope) IRQBUS_ZERO(methods) \
        IRQBUS_ZERO(lock) IRQBUS_ZERO(data) IRQBUS_ZERO(size) \
        IRQBUS_ZERO(finished) IRQBUS_ZERO(readers) \
        IRQBUS_SET(done, hook) \
        IRQBUS_SET(context, hook_context) \
        IRQBUS_SET(layout, &irqbus_layout)}

#define IRQBUS_SUBSCRIBER_INITIALIZER(name, largest, depth, hook, its_context) { \
    IRQBUS_ZERO(next) \
    IRQBUS_SET(limit, IRQBUS_TAG_LIMIT(largest)) \
    IRQBUS_SET(capacity, (unsigned short)(depth)) \
    IRQBUS_ZERO(lock) IRQBUS_ZERO(mark) \
    IRQBUS_SET(wake, hook) \
    IRQBUS_SET(context, its_context) \
    IRQBUS_SET(config, &irqbus_config_##name) \
    IRQBUS_ZERO(bus) IRQBUS_ZERO(resume) IRQBUS_ZERO(topics) IRQBUS_ZERO(copier) \
    IRQBUS_ZERO(reader) IRQBUS_IF_OS(IRQBUS_ZERO(sleeper))}

#define IRQBUS_FULL_HANDLER(policy, drop_oldest) \
    ((policy) == IRQBUS_DROP_OLDEST ? drop_oldest \
     : (policy) == IRQBUS_LOSSLESS  ? irqbus_wait_for_room \
                                    : irqbus_drop_newest)

#define IRQBUS_DETAIL_SUBSCRIBER(...) IRQBUS_DETAIL_SUBSCRIBER_WITH(__VA_ARGS__, NULL, NULL, unused)
#define IRQBUS_DETAIL_SUBSCRIBER_WITH(linkage, name, max_size, its_depth, its_policy, hook, \
                                      hook_context, ...) \
    IRQBUS_REQUIRE_SLOTS(max_size, its_depth, 1); \
    IRQBUS_REQUIRE((unsigned)(its_policy) <= IRQBUS_LOSSLESS, "policy must be an irqbus_policy"); \
    IRQBUS_NOTE_LARGEST(name, max_size); \
    IRQBUS_DEFINE_STORAGE(name, IRQBUS_SLOTS_SIZE(max_size, its_depth, its_policy)); \
    static const irqbus_config irqbus_config_##name = { \
        IRQBUS_SET(when_full, IRQBUS_FULL_HANDLER(its_policy, irqbus_drop_oldest)) \
        IRQBUS_SET(first, irqbus_storage_##name.bytes) \
        IRQBUS_SET(last, irqbus_storage_##name.bytes + \
                         IRQBUS_SLOTS_SIZE(max_size, (its_depth) - 1, its_policy)) \
        IRQBUS_SET(stride, IRQBUS_SLOT_STRIDE(max_size)) \
        IRQBUS_SET(depth, (unsigned short)(its_depth)) \
        IRQBUS_SET(policy, (unsigned char)(its_policy)) \
        IRQBUS_ZERO(packing) IRQBUS_ZERO(callback)}; \
    linkage irqbus_subscriber name = \
        IRQBUS_SUBSCRIBER_INITIALIZER(name, max_size, its_depth, hook, hook_context)

#define IRQBUS_DETAIL_PACKED(...) IRQBUS_DETAIL_PACKED_WITH(__VA_ARGS__, NULL, NULL, unused)
#define IRQBUS_DETAIL_PACKED_WITH(linkage, name, max_size, size, its_policy, hook, hook_context, ...) \
    IRQBUS_REQUIRE(IRQBUS_IS_PACKABLE(max_size), "size must be from 0 to IRQBUS_MAX_PAYLOAD"); \
    IRQBUS_REQUIRE(IRQBUS_IS_PACKED_SIZE(max_size, size), \
                   "the storage must hold the largest payload and its header"); \
    IRQBUS_REQUIRE((unsigned)(its_policy) <= IRQBUS_LOSSLESS, "policy must be an irqbus_policy"); \
    IRQBUS_NOTE_LARGEST(name, max_size); \
    IRQBUS_DEFINE_STORAGE(name, IRQBUS_PACKED_STATE_SIZE + IRQBUS_WHOLE_SLOTS(size)); \
    static const irqbus_config irqbus_config_##name = { \
        IRQBUS_SET(when_full, IRQBUS_FULL_HANDLER(its_policy, irqbus_drop_oldest_packed)) \
        IRQBUS_SET(first, irqbus_storage_##name.bytes + IRQBUS_PACKED_STATE_SIZE) \
        IRQBUS_SET(last, irqbus_storage_##name.bytes + (IRQBUS_PACKED_STATE_SIZE + \
                         IRQBUS_WHOLE_SLOTS(size) - IRQBUS_SLOT_STRIDE(0))) \
        IRQBUS_ZERO(stride) IRQBUS_ZERO(depth) \
        IRQBUS_SET(policy, (unsigned char)(its_policy)) \
        IRQBUS_SET(packing, &irqbus_packed) \
        IRQBUS_ZERO(callback)}; \
    linkage irqbus_subscriber name = \
        IRQBUS_SUBSCRIBER_INITIALIZER(name, max_size, 0, hook, hook_context)

#define IRQBUS_DETAIL_STATE(linkage, name, its_bus, its_topic, largest) \
    IRQBUS_REQUIRE_SLOTS(largest, 1, 1); \
    IRQBUS_REQUIRE((uintmax_t)(its_topic) < IRQBUS_TOPICS, "topic must be below IRQBUS_TOPICS"); \
    IRQBUS_DEFINE_STORAGE(name, IRQBUS_STATE_SIZE(largest)); \
    IRQBUS_PUBLISH_CONSTANT irqbus_state_config irqbus_config_##name = { \
        IRQBUS_SET(copies, {irqbus_storage_##name.bytes + IRQBUS_VALUE_SIZE(largest), \
                            irqbus_storage_##name.bytes + IRQBUS_VALUE_SIZE(largest) + \
                                IRQBUS_COPY_SIZE(largest)}) \
        IRQBUS_SET(snapshot, irqbus_storage_##name.bytes) \
        IRQBUS_SET(bus, &(its_bus)) \
        IRQBUS_SET(topic, (unsigned short)(its_topic)) \
        IRQBUS_SET(max_size, (unsigned short)(largest))}; \
    linkage irqbus_state name = { \
        IRQBUS_SET(envelope, {IRQBUS_ZERO(node) \
                              IRQBUS_SET(tag, IRQBUS_TAG_POSTED | (unsigned)(its_topic)) \
                              IRQBUS_IF_LEVELS(IRQBUS_ZERO(stamp)) IRQBUS_IF_CLOCK(IRQBUS_ZERO(time)) \
                              IRQBUS_IF_SENDER(IRQBUS_ZERO(sender))}) \
        IRQBUS_SET(methods, &irqbus_as_state) \
        IRQBUS_ZERO(lock) IRQBUS_ZERO(is_queued) IRQBUS_ZERO(is_asked_again) \
        IRQBUS_SET(config, &irqbus_config_##name) \
        IRQBUS_ZERO(version) \
        IRQBUS_SET(refused, IRQBUS_TALLY_INITIALIZER((name).refused)) \
        IRQBUS_ZERO(delivered) IRQBUS_ZERO(merged)}

// For a subscriber without a queue, which any size fits.
#define IRQBUS_DEFINE_HANDLER(name, handler, size, function) \
    IRQBUS_DEFINE_STORAGE(name, size); \
    static const irqbus_config irqbus_config_##name = { \
        IRQBUS_SET(when_full, handler) \
        IRQBUS_SET(first, irqbus_storage_##name.bytes) \
        IRQBUS_ZERO(last) IRQBUS_ZERO(stride) IRQBUS_ZERO(depth) IRQBUS_ZERO(policy) \
        IRQBUS_ZERO(packing) \
        IRQBUS_SET(callback, function)}

#define IRQBUS_DETAIL_CALLBACK(linkage, name, function, context) \
    IRQBUS_REQUIRE_CALLBACK(function); \
    IRQBUS_NOTE_LARGEST(name, IRQBUS_MAX_PAYLOAD); \
    IRQBUS_DEFINE_HANDLER(name, irqbus_call_back, sizeof(irqbus_callback_state), \
                          IRQBUS_AS_CALLBACK(function)); \
    linkage irqbus_subscriber name = \
        IRQBUS_SUBSCRIBER_INITIALIZER(name, IRQBUS_MAX_PAYLOAD, 0, NULL, context)

#define IRQBUS_DETAIL_RETAINED(linkage, name, its_topic, max_size) \
    IRQBUS_REQUIRE_SLOTS(max_size, 1, 1); \
    IRQBUS_REQUIRE((uintmax_t)(its_topic) < IRQBUS_TOPICS, "topic must be below IRQBUS_TOPICS"); \
    IRQBUS_DEFINE_HANDLER(name, irqbus_keep_value, IRQBUS_VALUE_SIZE(max_size), NULL); \
    linkage irqbus_retained name = { \
        IRQBUS_SET(subscriber, \
                   IRQBUS_SUBSCRIBER_INITIALIZER(name, IRQBUS_MAX_PAYLOAD, 0, NULL, NULL)) \
        IRQBUS_ZERO(newer) \
        IRQBUS_SET(topic, (irqbus_topic)(its_topic)) \
        IRQBUS_SET(max_value, (size_t)(max_size))}
// clang-format on

#endif
