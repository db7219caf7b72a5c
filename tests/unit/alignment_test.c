// Where payloads lie, on every way in and out.
#include "support.h"

#include <string.h>

enum { LARGEST = 3 * sizeof(uint32_t) + 1 };
enum { PUBLISHED, SHARED, LOANED, POSTED, LENT, WAYS };

IRQBUS_TOPIC_TYPE(TOPIC_A, uint32_t);
IRQBUS_TOPIC_TYPE(TOPIC_B, char);

static _Alignas(IRQBUS_ALIGN) unsigned char memory[2 * LARGEST];
static irqbus_callback note_address;
static const void *seen;
static const uint32_t *seen_typed;

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, LARGEST, 3);
IRQBUS_SHARED_PUBLISHER_DEFINE_STATIC(shared, bus, LARGEST, 3, 2);
IRQBUS_MESSAGE_DEFINE_STATIC(message);
IRQBUS_RETAINED_DEFINE_STATIC(last, TOPIC_A, LARGEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(newest, LARGEST, 3, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(oldest, LARGEST, 3, IRQBUS_DROP_OLDEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(lossless, LARGEST, 3, IRQBUS_LOSSLESS);
IRQBUS_CALLBACK_DEFINE_STATIC(callback, note_address, NULL);

static irqbus_subscriber *const queues[] = {&newest, &oldest, &lossless};

#define expect_aligned(pointer) ck_assert((pointer) && (uintptr_t)(pointer) % IRQBUS_ALIGN == 0)

static void note_address(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    seen = payload;
    seen_typed = IRQBUS_PAYLOAD(TOPIC_A, payload, info);
}

static void send(int way, const void *data, size_t size)
{
    void *room = NULL;
    if (way == PUBLISHED) {
        assert_ok(irqbus_publish(&source, TOPIC_A, data, size));
    } else if (way == SHARED) {
        assert_ok(irqbus_shared_publish(&shared, TOPIC_A, data, size));
    } else if (way == LOANED) {
        assert_ok(irqbus_loan(&source, &room));
        expect_aligned(room);
        memcpy(room, data, size);
        assert_ok(irqbus_commit(&source, TOPIC_A, size));
    } else {
        assert_ok((way == LENT ? irqbus_post_reference : irqbus_post)(&bus, &message, TOPIC_A, data,
                                                                      size));
    }
}

// Either `data` itself, or else an aligned copy of it.
static void expect_payload(const void *payload, bool is_owners, const void *data, size_t size)
{
    ck_assert(is_owners ? payload == data : (uintptr_t)payload % IRQBUS_ALIGN == 0);
    ck_assert(payload && memcmp(payload, data, size) == 0);
}

static void expect_everywhere(int way, const void *data, size_t size)
{
    const void *waiting = NULL;
    send(way, data, size);
    assert_ok(irqbus_input_peek(&bus, 0, &waiting, NULL));
    expect_payload(waiting, way >= POSTED, data, size);
    irqbus_copier_run(&bus, 1);
    expect_payload(seen, way >= POSTED, data, size);
    for (size_t i = 0; i < 3; i++) {
        expect_payload(irqbus_peek(queues[i], 0, NULL), way == LENT, data, size);
        assert_ok(irqbus_unsubscribe(queues[i], TOPIC_A));
        assert_ok(irqbus_subscribe(queues[i], TOPIC_A));
        expect_payload(irqbus_peek(queues[i], 1, NULL), false, data, size);
        assert_ok(irqbus_discard(queues[i]));
    }
    assert_ok(irqbus_unregister(&callback));
    assert_ok(irqbus_register(&bus, &callback));
    expect_payload(seen, false, data, size);
}

START_TEST(copies_are_aligned_and_posted_memory_stays_where_it_is)
{
    for (size_t i = 0; i < sizeof memory; i++) {
        memory[i] = (unsigned char)(i + 1);
    }
    assert_ok(irqbus_retain(&bus, &last));
    join(&bus, &callback, TOPIC_A);
    for (size_t i = 0; i < 3; i++) {
        join(&bus, queues[i], TOPIC_A);
    }
    for (int way = 0; way < WAYS; way++) {
        for (size_t size = 0; size <= LARGEST; size++) {
            expect_everywhere(way, &memory[LARGEST - size], size);
        }
    }
}
END_TEST

START_TEST(a_held_post_is_retained_as_an_aligned_copy)
{
    assert_ok(irqbus_retain(&bus, &last));
    join(&bus, &lossless, TOPIC_A);
    assert_ok(irqbus_register(&bus, &callback));
    send_range(&bus, &source, 1, 3);
    send(LENT, &memory[1], sizeof(uint32_t));
    ck_assert_uint_eq(irqbus_copier_run(&bus, 1), 0);
    assert_ok(irqbus_subscribe(&callback, TOPIC_A));
    expect_aligned(seen_typed);
    join(&bus, &newest, TOPIC_A);
    expect_payload(irqbus_peek(&newest, 0, NULL), false, &memory[1], sizeof(uint32_t));
}
END_TEST

START_TEST(a_typed_pointer_is_never_misaligned_and_a_typed_receive_always_works)
{
    const uint32_t sent = 0x01020304;
    join(&bus, &callback, TOPIC_A);
    join(&bus, &newest, TOPIC_A);
    for (int way = POSTED; way <= LENT; way++) {
        for (size_t offset = 0; offset <= sizeof sent; offset++) {
            const void *usable = offset % _Alignof(uint32_t) == 0 ? &memory[offset] : NULL;
            const void *payload = NULL;
            irqbus_info info;
            uint32_t got = 0;
            memcpy(&memory[offset], &sent, sizeof sent);
            send(way, &memory[offset], sizeof sent);
            assert_ok(irqbus_input_peek(&bus, 0, &payload, &info));
            ck_assert_ptr_eq(IRQBUS_PAYLOAD(TOPIC_A, payload, &info), usable);
            irqbus_copier_run(&bus, 1);
            ck_assert_ptr_eq(seen_typed, usable);
            payload = irqbus_peek(&newest, 0, &info);
            ck_assert_ptr_eq(IRQBUS_PAYLOAD(TOPIC_A, payload, &info),
                             way == LENT ? usable : payload);
            assert_ok(IRQBUS_RECEIVE(&newest, TOPIC_A, &got, NULL));
            ck_assert_uint_eq(got, sent);
        }
    }
}
END_TEST

START_TEST(a_type_needs_only_its_own_alignment)
{
    const irqbus_info info = {.topic = TOPIC_B, .size = 1};
    ck_assert_ptr_eq(IRQBUS_PAYLOAD(TOPIC_B, &memory[1], &info), &memory[1]);
}
END_TEST

TCase *alignment_tests(void)
{
    return CASE("alignment", copies_are_aligned_and_posted_memory_stays_where_it_is,
                a_held_post_is_retained_as_an_aligned_copy,
                a_typed_pointer_is_never_misaligned_and_a_typed_receive_always_works,
                a_type_needs_only_its_own_alignment);
}
