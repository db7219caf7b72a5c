// Freeing a subscriber or a message as early as is allowed. ASan sees any later access.
#include "listener.h"

#include <stdlib.h>

static unsigned told;
static irqbus_subscriber *victim;

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_DEFINE_STATIC(inner_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 2);
IRQBUS_PUBLISHER_DEFINE_STATIC(inner_source, inner_bus, sizeof(int), 1);
IRQBUS_RETAINED_DEFINE_STATIC(last_a, TOPIC_A, sizeof(int));
IRQBUS_RETAINED_DEFINE_STATIC(last_b, TOPIC_B, sizeof(int));

static void retain_two(void)
{
    assert_ok(irqbus_retain(&bus, &last_a));
    assert_ok(irqbus_retain(&bus, &last_b));
    publish_int(&source, TOPIC_A, 1);
    publish_int(&source, TOPIC_B, 2);
    irqbus_copier_run(&bus, 2);
}

static void free_self(irqbus_subscriber *self, int value)
{
    (void)value;
    assert_ok(irqbus_unregister(self));
    free(self);
}

static void free_victim(irqbus_subscriber *self, int value)
{
    (void)self;
    if (victim) {
        free_self(victim, value);
        victim = NULL;
    }
}

START_TEST(a_callback_frees_itself_on_a_retained_value)
{
    retain_two();
    join_listener(&bus, TOPIC_A, 'a', free_self);
    join_listener(&bus, TOPIC_B, 'b', free_self);
    assert_ok(irqbus_subscribe_all(join_listener(&bus, TOPIC_LAST, 'c', free_self)));
    irqbus_subscriber *subscribed_first = new_listener('d', free_self);
    assert_ok(irqbus_subscribe_all(subscribed_first));
    assert_ok(irqbus_register(&bus, subscribed_first));
    send_range(&bus, &source, 3, 3);
    expect_calls("a1 b2 c1 d1");
}
END_TEST

static void bring_and_free_victim(irqbus_subscriber *self, int value)
{
    victim = join_listener(&bus, TOPIC_A, 'v', NULL);
    join_listener(&bus, TOPIC_A, 'b', NULL);
    free_victim(self, value);
    free_self(self, value);
}

START_TEST(a_callback_frees_another_that_has_a_value_to_come)
{
    retain_two();
    join_listener(&bus, TOPIC_B, 'a', bring_and_free_victim);
    expect_calls("a2 b1");
}
END_TEST

static void bring_one_that_frees_victim(irqbus_subscriber *self, int value)
{
    (void)value;
    victim = self;
    join_listener(&bus, TOPIC_A, 'b', free_victim);
}

START_TEST(a_callback_frees_the_subscriber_whose_call_is_under_way)
{
    retain_two();
    join_listener(&bus, TOPIC_B, 'a', bring_one_that_frees_victim);
    expect_calls("a2 b1");
}
END_TEST

static void run_inner_bus(irqbus_subscriber *self, int value)
{
    victim = self;
    send_range(&inner_bus, &inner_source, value, value);
}

START_TEST(the_callback_of_an_inner_bus_frees_the_one_around_it)
{
    join_listener(&bus, TOPIC_A, 'a', run_inner_bus);
    join_listener(&bus, TOPIC_A, 'b', NULL);
    join_listener(&inner_bus, TOPIC_A, 'c', free_victim);
    send_range(&bus, &source, 1, 2);
    expect_calls("a1(c1) b1 b2");
}
END_TEST

static void become_another(irqbus_subscriber *self, int value)
{
    (void)value;
    assert_ok(irqbus_unregister(self));
    renew_listener(self, 'b', NULL);
    join(&bus, self, TOPIC_B);
}

START_TEST(a_callback_gives_its_memory_to_a_new_subscriber)
{
    retain_two();
    join_listener(&bus, TOPIC_A, 'a', become_another);
    expect_calls("a1 b2");
}
END_TEST

// In one block with its storage.
static irqbus_subscriber *new_queue(size_t depth, irqbus_policy policy)
{
    const size_t offset = IRQBUS_ROUND_UP(sizeof(irqbus_subscriber), IRQBUS_ALIGN);
    const size_t size = IRQBUS_SUBSCRIBER_STORAGE(sizeof(int), depth, policy);
    irqbus_subscriber *queue = allocate(offset + size);
    assert_ok(irqbus_subscriber_init(queue, sizeof(int), depth, policy, NULL, NULL,
                                     (char *)queue + offset, size));
    return queue;
}

static void free_reader(void *context)
{
    told++;
    free(context);
    free_victim(NULL, 0);
}

// The queue holds a reference and then `copies` copies. The done hook frees message and queue.
static irqbus_subscriber *doomed_reader(irqbus_policy policy, int copies)
{
    static const int lent = 7;
    irqbus_message *message = allocate(sizeof *message);
    victim = new_queue(3, policy);
    join(&bus, victim, TOPIC_A);
    assert_ok(irqbus_message_init(message, free_reader, message));
    assert_ok(irqbus_post_reference(&bus, message, TOPIC_A, &lent, sizeof lent));
    irqbus_copier_run(&bus, 1);
    send_range(&bus, &source, 1, copies);
    return victim;
}

START_TEST(a_done_hook_frees_the_reader_that_called_it)
{
    for (irqbus_policy policy = IRQBUS_DROP_NEWEST; policy <= IRQBUS_LOSSLESS; policy++) {
        for (int copies = 0; copies <= 2; copies++) {
            told = 0;
            assert_ok(irqbus_consume(doomed_reader(policy, copies)));
            expect_int(doomed_reader(policy, copies), 7, 0);
            assert_ok(irqbus_discard(doomed_reader(policy, copies)));
            ck_assert_uint_eq(told, 3);
        }
    }
}
END_TEST

static void run_copier(void *context)
{
    irqbus_copier_run(context, SIZE_MAX);
}

static void free_victim_on_three(irqbus_subscriber *self, int value)
{
    if (value == 3) {
        free_victim(self, value);
    }
}

START_TEST(a_callback_frees_the_reader_whose_call_lifted_the_back_pressure)
{
    irqbus_status (*const reads[])(irqbus_subscriber *) = {irqbus_consume, irqbus_discard};
    for (size_t i = 0; i < 2; i++) {
        assert_ok(irqbus_init(&bus, run_copier, &bus));
        victim = new_queue(2, IRQBUS_LOSSLESS);
        join(&bus, victim, TOPIC_A);
        join_listener(&bus, TOPIC_A, (char)('a' + i), free_victim_on_three);
        send_range(&bus, &source, 1, 3);
        ck_assert_ptr_nonnull(victim);
        assert_ok(reads[i](victim));
        ck_assert_ptr_null(victim);
    }
}
END_TEST

START_TEST(a_done_hook_frees_its_message_inside_the_copier)
{
    for (int i = 0; i < 2; i++) {
        irqbus_message *message = allocate(sizeof *message);
        assert_ok(irqbus_message_init(message, free_reader, message));
        assert_ok((i ? irqbus_post : irqbus_post_reference)(&bus, message, TOPIC_A, NULL, 0));
    }
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 2);
    ck_assert_uint_eq(told, 2);
}
END_TEST

TCase *lifetime_tests(void)
{
    return CASE("lifetime", a_callback_frees_itself_on_a_retained_value,
                a_callback_frees_another_that_has_a_value_to_come,
                a_callback_frees_the_subscriber_whose_call_is_under_way,
                the_callback_of_an_inner_bus_frees_the_one_around_it,
                a_callback_gives_its_memory_to_a_new_subscriber,
                a_done_hook_frees_the_reader_that_called_it,
                a_callback_frees_the_reader_whose_call_lifted_the_back_pressure,
                a_done_hook_frees_its_message_inside_the_copier);
}
