#include "wire.h"

end *make_end(size_t max_size, size_t depth)
{
    enum { ROOM = LARGEST + 8, MANY = 16 };
    const size_t link = IRQBUS_LINK_STORAGE(max_size, depth);
    const size_t publisher = IRQBUS_PUBLISHER_STORAGE(ROOM, 2);
    const size_t reader = IRQBUS_SUBSCRIBER_STORAGE(ROOM, MANY, IRQBUS_DROP_NEWEST);
    end *made = allocate(sizeof *made);
    made->wakes = 0;
    assert_ok(irqbus_init(&made->bus, NULL, NULL));
    assert_ok(irqbus_link_init(&made->link, &made->bus, max_size, depth, count_call, &made->wakes,
                               allocate(link), link));
    assert_ok(irqbus_publisher_init(&made->publisher, &made->bus, ROOM, 2, allocate(publisher),
                                    publisher));
    assert_ok(irqbus_subscriber_init(&made->reader, ROOM, MANY, IRQBUS_DROP_NEWEST, NULL, NULL,
                                     allocate(reader), reader));
    assert_ok(irqbus_register(&made->bus, &made->reader));
    assert_ok(irqbus_subscribe_all(&made->reader));
    return made;
}

end *make_sender(void)
{
    end *made = make_end(LARGEST, DEPTH);
    assert_ok(irqbus_link_export(&made->link, TOPIC_A));
    return made;
}

end *make_receiver(void)
{
    end *made = make_end(LARGEST, DEPTH);
    assert_ok(irqbus_link_import(&made->link, TOPIC_A));
    return made;
}

void send_bytes(end *from, irqbus_topic topic, const void *data, size_t size)
{
    assert_ok(irqbus_publish(&from->publisher, topic, data, size));
    irqbus_copier_run(&from->bus, SIZE_MAX);
    assert_ok(irqbus_discard(&from->reader));
}

void send_int(end *from, int value)
{
    send_bytes(from, TOPIC_A, &value, sizeof value);
}

void feed(end *to, const wire *bytes)
{
    for (size_t taken = 0; taken != bytes->size;) {
        taken += irqbus_link_input(&to->link, bytes->bytes + taken, bytes->size - taken);
        irqbus_copier_run(&to->bus, SIZE_MAX);
    }
}

wire drain(end *from)
{
    wire bytes;
    bytes.size = irqbus_link_output(&from->link, bytes.bytes, sizeof bytes.bytes);
    ck_assert(bytes.size < sizeof bytes.bytes);
    return bytes;
}

void carry(end *from, end *to)
{
    const wire bytes = drain(from);
    feed(to, &bytes);
}

irqbus_link_stats stats_of(const end *which)
{
    return irqbus_link_get_stats(&which->link);
}
