#include "wire.h"

#include <string.h>
#include <zlib.h>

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

static void put_number(unsigned char *to, unsigned long number)
{
    for (int i = 0; i < 4; i++) {
        to[i] = (unsigned char)(number >> 8 * i);
    }
}

wire frame_of(const unsigned char *body, size_t size)
{
    unsigned char checked[WIRE_SIZE] = {0};
    memcpy(checked, body, size);
    put_number(checked + size, crc32(0, body, (unsigned)size));
    wire framed = {{0}, 1};
    for (size_t at = 0; at <= size + 4;) {
        const size_t run = strnlen((const char *)checked + at, 254);
        framed.bytes[framed.size] = (unsigned char)(run + 1);
        memcpy(framed.bytes + framed.size + 1, checked + at, run);
        framed.size += run + 1;
        at += run + (run < 254);
    }
    framed.size++;
    return framed;
}

wire make_frame(unsigned type, unsigned run, unsigned topic, uint32_t sequence, const void *payload,
                size_t size)
{
    unsigned char body[WIRE_SIZE];
    put_number(body, type | run << 8 | (unsigned long)topic << 16);
    put_number(body + 4, sequence);
    memcpy(body + 8, payload, size);
    return frame_of(body, size + 8);
}
