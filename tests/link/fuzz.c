// A libFuzzer target: on any stream, the decoder delivers and counts exactly what docs/link.md
// says.
//
// The input is a size of pieces, and then records of a kind, a length and bytes. Some kinds get a
// right check, which the fuzzer would not find by itself.
#include "frames.h"

#include <irqbus/copier.h>
#include <irqbus/link.h>

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { LARGEST = 260, DEPTH = 2, LONGEST_RECORD = 3 * 255, IMPORTED = 3 };

typedef struct model {
    irqbus_link_stats stats;
    bool has_heard;
    bool was_asked;
    unsigned run;
    uint32_t expected;
    wire delivered;
} model;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

static void append(wire *to, const void *bytes, size_t size)
{
    require(size <= WIRE_SIZE - to->size);
    memcpy(to->bytes + to->size, bytes, size);
    to->size += size;
}

static void note_message(wire *log, unsigned topic, const void *payload, size_t size)
{
    append(log, &topic, sizeof topic);
    append(log, &size, sizeof size);
    append(log, payload, size);
}

static uint32_t little_endian(const unsigned char *bytes, size_t size)
{
    uint32_t number = 0;
    while (size-- != 0) {
        number = number << 8 | bytes[size];
    }
    return number;
}

// False if the piece ends inside a block.
static bool undo_cobs(const unsigned char *piece, size_t size, wire *body)
{
    for (size_t at = 0; at < size; at += piece[at]) {
        if (piece[at] > size - at) {
            return false;
        }
        append(body, piece + at + 1, piece[at] - 1U);
        append(body, "", piece[at] != 255 && at + piece[at] < size);
    }
    return true;
}

static void follow_sequence(model *m, unsigned run, uint32_t sequence, bool is_start)
{
    if (!m->has_heard) {
        m->stats.earlier = sequence;
    } else if (is_start || run != m->run || (sequence < m->expected && sequence < 0x80000000)) {
        m->stats.restarts++;
        m->stats.lost += sequence;
        m->stats.far_fingerprint = 0;
    } else {
        m->stats.lost += (sequence - m->expected) & 0x7FFFFFFF;
    }
    m->has_heard = true;
    m->run = run;
    m->expected = sequence;
}

static void judge_whole(model *m, const unsigned char *body, size_t size)
{
    const unsigned topic = little_endian(body + 2, 2);
    const size_t payload = size - (body[0] == 0x11 ? 16 : 12);
    follow_sequence(m, body[1], little_endian(body + 4, 4), body[0] == 0x12 && topic & 1);
    if (body[0] == 0x12) {
        m->stats.far_fingerprint = little_endian(body + 8, 4);
        m->was_asked |= (topic & 2) != 0;
        return;
    }
    m->expected = (m->expected + 1) | (m->expected & 0x80000000);
    if (topic != 0 && topic != IMPORTED) {
        m->stats.unwanted++;
    } else if (payload > LARGEST) {
        m->stats.too_big++;
        m->stats.lost++;
    } else {
        m->stats.received++;
        note_message(&m->delivered, topic, body + 8, payload);
    }
}

static void judge_piece(model *m, const unsigned char *piece, size_t size)
{
    static wire body;
    body.size = 0;
    const bool is_sound = undo_cobs(piece, size, &body) && body.size >= 12 &&
                          crc32(0, body.bytes, (unsigned)body.size - 4) ==
                              little_endian(body.bytes + body.size - 4, 4);
    const unsigned type = body.bytes[0];
    if (!is_sound || (type == 0x11 && body.size < 16) || (type == 0x12 && body.size != 20)) {
        m->stats.damaged++;
    } else if (type < 0x10 || type > 0x12) {
        m->stats.unknown++;
    } else {
        judge_whole(m, body.bytes, body.size);
    }
}

static void make_stream(const uint8_t *data, size_t size, wire *stream)
{
    for (size_t at = 0; at + 2 <= size && stream->size < WIRE_SIZE / 2;) {
        const unsigned kind = data[at];
        const size_t length = IRQBUS_SMALLER(data[at + 1], size - at - 2);
        unsigned char record[LONGEST_RECORD];
        memcpy(record, data + at + 2, length);
        // Filling makes long frames out of short inputs.
        const size_t filling = (size_t)(kind / 64 % 3) * 255;
        memset(record + length, (int)(kind & 32), filling);
        if (kind % 4 == 0) {
            append(stream, record, length + filling);
        } else {
            const wire frame = kind % 4 == 1 ? frame_of(record, length + filling)
                                             : make_frame(0x10 + kind / 4 % 4, 0, kind % 4,
                                                          (uint32_t)(kind & 16 ? 0 - at : at),
                                                          record, length + filling);
            append(stream, frame.bytes, frame.size);
        }
        at += 2 + length;
    }
}

static void log_delivery(void *log, const void *payload, const irqbus_info *info)
{
    note_message(log, info->topic, payload, info->size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static irqbus bus;
    static irqbus_link link;
    static irqbus_subscriber logger;
    static _Alignas(IRQBUS_ALIGN) unsigned char storage[IRQBUS_LINK_STORAGE(LARGEST, DEPTH)];
    static _Alignas(IRQBUS_ALIGN) unsigned char logger_storage[IRQBUS_CALLBACK_STORAGE];
    if (size == 0) {
        return 0;
    }
    wire stream = {{0}, 0};
    wire delivered = {{0}, 0};
    make_stream(data + 1, size - 1, &stream);
    require(!irqbus_init(&bus, NULL, NULL) &&
            !irqbus_link_init(&link, &bus, LARGEST, DEPTH, NULL, NULL, storage, sizeof storage) &&
            !irqbus_link_import(&link, 0) && !irqbus_link_import(&link, IMPORTED) &&
            !irqbus_link_export(&link, IMPORTED) &&
            !irqbus_callback_init(&logger, log_delivery, &delivered, logger_storage,
                                  sizeof logger_storage) &&
            !irqbus_subscribe_all(&logger) && !irqbus_register(&bus, &logger));
    for (size_t at = 0; at != stream.size;) {
        const size_t piece = IRQBUS_SMALLER(data[0] + 1U, stream.size - at);
        const size_t taken = irqbus_link_input(&link, stream.bytes + at, piece);
        require(taken == piece || irqbus_copier_run(&bus, SIZE_MAX) == DEPTH);
        at += taken;
    }
    irqbus_copier_run(&bus, SIZE_MAX);

    model m = {0};
    for (size_t at = 0, length; at < stream.size; at += length + 1) {
        length = strlen((const char *)stream.bytes + at);
        if (length != 0 && at + length < stream.size) {
            judge_piece(&m, stream.bytes + at, length);
        }
    }
    unsigned char answer[64];
    require((irqbus_link_output(&link, answer, sizeof answer) != 0) == m.was_asked);
    const irqbus_link_stats stats = irqbus_link_get_stats(&link);
    require(memcmp(&stats, &m.stats, sizeof stats) == 0);
    require(delivered.size == m.delivered.size &&
            memcmp(delivered.bytes, m.delivered.bytes, delivered.size) == 0);
    return 0;
}
