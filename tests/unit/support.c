#include "support.h"

#include <stdlib.h>

TCase *make_case(const char *name, const TTest *const *tests)
{
    TCase *tcase = tcase_create(name);
    tcase_set_timeout(tcase, 120);
    for (; *tests; tests++) {
        tcase_add_test(tcase, *tests);
    }
    return tcase;
}

void check_status(irqbus_status got, irqbus_status expected, const char *file, int line)
{
    ck_assert_msg(got == expected, "%s:%d: %s instead of %s", file, line, irqbus_status_name(got),
                  irqbus_status_name(expected));
}

void join(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic)
{
    assert_ok(irqbus_register(bus, subscriber));
    assert_ok(irqbus_subscribe(subscriber, topic));
}

void publish_int(irqbus_publisher *publisher, irqbus_topic topic, int value)
{
    assert_ok(irqbus_publish(publisher, topic, &value, sizeof value));
}

void send_range(irqbus *bus, irqbus_publisher *publisher, int first, int last)
{
    for (int value = first; value <= last; value++) {
        publish_int(publisher, TOPIC_A, value);
        irqbus_copier_run(bus, SIZE_MAX);
    }
}

void expect_int(irqbus_subscriber *subscriber, int value, unsigned lost)
{
    int got = ~value;
    irqbus_info info = {0};
    assert_ok(irqbus_receive(subscriber, &got, sizeof got, &info));
    ck_assert_int_eq(got, value);
    ck_assert_uint_eq(info.size, sizeof got);
    ck_assert_uint_eq(info.lost, lost);
}

void expect_empty(irqbus_subscriber *subscriber)
{
    int got;
    ck_assert_uint_eq(irqbus_count(subscriber), 0);
    ck_assert_ptr_null(irqbus_peek(subscriber, 0, NULL));
    assert_status(irqbus_consume(subscriber), IRQBUS_EMPTY);
    assert_status(irqbus_receive(subscriber, &got, sizeof got, NULL), IRQBUS_EMPTY);
    assert_status(irqbus_receive(subscriber, NULL, 0, NULL), IRQBUS_EMPTY);
}

unsigned lost_by(const irqbus_subscriber *subscriber)
{
    return irqbus_subscriber_get_stats(subscriber).lost;
}

size_t waiting_in(irqbus *bus)
{
    size_t count = SIZE_MAX;
    assert_ok(irqbus_input_count(bus, &count));
    return count;
}

void *allocate(size_t size)
{
    void *memory = NULL;
    if (posix_memalign(&memory, IRQBUS_LARGER(IRQBUS_ALIGN, IRQBUS_CACHE_LINE), size) != 0) {
        abort();
    }
    return memory;
}

void count_call(void *context)
{
    ++*(unsigned *)context;
}
