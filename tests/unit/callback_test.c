#include "support.h"

#include <stdlib.h>

typedef struct listener {
    unsigned calls;
    int last;
    void (*then)(void);
} listener;

static listener listeners[3];
static irqbus_subscriber *victim;

static void listen(void *context, const void *payload, const irqbus_info *info)
{
    listener *self = context;
    ck_assert(info->size == sizeof(int) && info->lost == 0 && info->topic == TOPIC_A);
    self->calls++;
    self->last = *(const int *)payload;
    if (self->then && self->calls == 1) {
        self->then();
    }
}

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(source, bus, sizeof(int), 2);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(queued, sizeof(int), 4, IRQBUS_DROP_NEWEST);
IRQBUS_CALLBACK_DEFINE_STATIC(previous, listen, &listeners[0]);
IRQBUS_CALLBACK_DEFINE_STATIC(middle, listen, &listeners[1]);
IRQBUS_CALLBACK_DEFINE_STATIC(next, listen, &listeners[2]);

static void run_with(void (*then)(void))
{
    listeners[0] = listeners[2] = (listener){0};
    listeners[1] = (listener){.then = then};
    join(&bus, &previous, TOPIC_A);
    join(&bus, &middle, TOPIC_A);
    join(&bus, &next, TOPIC_A);
    send_range(&bus, &source, 1, 2);
}

static void remove_victim(void)
{
    assert_ok(irqbus_unregister(victim));
}

// As in ETL's report 244.
START_TEST(a_callback_removes_the_previous_itself_or_the_next)
{
    irqbus_subscriber *const all[] = {&previous, &middle, &next};
    static const unsigned calls[3][3] = {{1, 2, 2}, {2, 1, 2}, {2, 2, 0}};
    for (size_t i = 0; i < 3; i++) {
        victim = all[i];
        run_with(remove_victim);
        for (size_t k = 0; k < 3; k++) {
            ck_assert_uint_eq(listeners[k].calls, calls[i][k]);
            assert_status(irqbus_unregister(all[k]), k == i ? IRQBUS_INVALID : IRQBUS_OK);
        }
    }
}
END_TEST

static void rejoin_and_publish(void)
{
    assert_ok(irqbus_unregister(&middle));
    assert_ok(irqbus_register(&bus, &middle));
    join(&bus, &queued, TOPIC_A);
    publish_int(&source, TOPIC_A, 10);
    ck_assert_uint_eq(irqbus_copier_run(&bus, 9), 0);
    assert_status(irqbus_input_status(&bus), IRQBUS_BUSY);
}

START_TEST(a_callback_publishes_and_registers_but_cannot_copy)
{
    run_with(rejoin_and_publish);
    for (size_t i = 0; i < 3; i++) {
        ck_assert(listeners[i].calls == 3 && listeners[i].last == 2);
    }
    expect_int(&queued, 10, 0);
    expect_int(&queued, 2, 0);
    expect_empty(&middle);
}
END_TEST

typedef struct on_heap {
    irqbus_subscriber subscriber;
    _Alignas(IRQBUS_ALIGN) unsigned char storage[IRQBUS_CALLBACK_STORAGE];
} on_heap;

static void free_victim(void)
{
    remove_victim();
    free(victim);
}

START_TEST(a_callback_frees_itself)
{
    on_heap *own = aligned_alloc(_Alignof(on_heap), sizeof *own);
    victim = &own->subscriber;
    listeners[0].then = free_victim;
    assert_ok(irqbus_callback_init(victim, listen, listeners, own->storage, sizeof own->storage));
    join(&bus, &queued, TOPIC_A);
    join(&bus, victim, TOPIC_A);
    send_range(&bus, &source, 1, 2);
    ck_assert(listeners[0].calls == 1 && irqbus_count(&queued) == 2);
}
END_TEST

TCase *callback_tests(void)
{
    return CASE("callback", a_callback_removes_the_previous_itself_or_the_next,
                a_callback_publishes_and_registers_but_cannot_copy, a_callback_frees_itself);
}
