// From the outgoing channel to bytes.
#include <irqbus/link.h>

// Adds at least one byte, and no more than the block has room for. The index runs up to zero, so
// that it is the loop's only counter.
static IRQBUS_NOINLINE void encode_run(irqbus_encoder *encoder, const unsigned char *from_end,
                                       ptrdiff_t i)
{
    unsigned char *to_end = encoder->end - i;
    uint32_t crc = encoder->crc;
    encoder->end = to_end;
    do {
        const unsigned char byte = from_end[i];
        to_end[i] = byte;
        if (byte == 0) {
            unsigned char *code = encoder->code;
            encoder->code = to_end + i;
            *code = (unsigned char)(to_end + i - code);
        }
        crc = irqbus_crc_step(crc, byte);
    } while (++i != 0);
    encoder->crc = crc;
}

// Adds bytes to the body: to its check, and as COBS to the frame.
static void encode(irqbus_encoder *encoder, const unsigned char *from, size_t size)
{
    while (size != 0) {
        const size_t room = IRQBUS_LONGEST_BLOCK - (size_t)(encoder->end - encoder->code);
        const size_t count = IRQBUS_SMALLER(size, room);
        from += count;
        size -= count;
        encode_run(encoder, from, -(ptrdiff_t)count);
        if (encoder->end - encoder->code == IRQBUS_LONGEST_BLOCK) {
            *encoder->code = IRQBUS_LONGEST_BLOCK;
            encoder->code = encoder->end++;
        }
    }
}

static void encode_number(irqbus_encoder *encoder, uint32_t number)
{
    const unsigned char bytes[] = {(unsigned char)number, (unsigned char)(number >> 8),
                                   (unsigned char)(number >> 16), (unsigned char)(number >> 24)};
    encode(encoder, bytes, sizeof bytes);
}

static void begin_frame(const irqbus_link *link, unsigned type, unsigned topic)
{
    irqbus_encoder *encoder = link->encoder;
    encoder->next = link->frame;
    encoder->code = link->frame + 1; // the first byte stays zero
    encoder->end = link->frame + 2;
    encoder->crc = IRQBUS_CRC_START;
    encode_number(encoder, type | (uint32_t)IRQBUS_LOAD(encoder->run) << 8 | (uint32_t)topic << 16);
    encode_number(encoder, encoder->sequence);
}

static void skip_dropped(irqbus_encoder *encoder, unsigned dropped)
{
    encoder->sequence = irqbus_sequence_after(encoder->sequence, dropped - encoder->dropped);
    encoder->dropped = dropped;
}

// It is cleared before the status is made, so that a request in between is met by this status.
static bool take_request(volatile irqbus_flag *flag)
{
    if (!IRQBUS_LOAD(*flag)) {
        return false;
    }
    irqbus_signal(flag, 0);
    return true;
}

// False if there is nothing to send.
static IRQBUS_NOINLINE bool make_frame(irqbus_link *link)
{
    irqbus_encoder *encoder = link->encoder;
    unsigned char *payload = link->outgoing.first + encoder->read;
    irqbus_departure *departure = irqbus_departure_of(payload);
    // In this order: if the slot is still empty, all that was queued before these drops is sent.
    unsigned dropped;
    unsigned stage;
    IRQBUS_ACQUIRE(dropped, link->outgoing.dropped);
    IRQBUS_ACQUIRE(stage, departure->stage);
    const bool has_message = stage != IRQBUS_SLOT_IS_EMPTY;
    unsigned flags = 0;
    bool is_requested = take_request(&encoder->is_to_describe);
    // Asks and answers take turns with messages, or they could fill a slow wire.
    if (!has_message || !encoder->was_status) {
        flags = take_request(&encoder->is_to_ask) ? IRQBUS_FRAME_ASK : 0;
        is_requested = take_request(&encoder->is_to_answer) || is_requested || flags != 0;
    }
    if (!has_message && !is_requested && dropped == encoder->dropped) {
        return false;
    }
    if (IRQBUS_LOAD(encoder->has_started)) {
        skip_dropped(encoder, has_message ? departure->dropped : dropped);
    } else {
        IRQBUS_STORE(encoder->has_started, 1);
        flags |= IRQBUS_FRAME_START;
    }
    encoder->was_status = !has_message || is_requested || flags != 0;
    if (!encoder->was_status) {
        begin_frame(link, IRQBUS_HAS_CLOCK ? IRQBUS_FRAME_TIMED_MESSAGE : IRQBUS_FRAME_MESSAGE,
                    departure->topic);
        encode(encoder, payload, departure->size);
        IRQBUS_IF_CLOCK(encode_number(encoder, departure->time);)
        IRQBUS_RELEASE(departure->stage, IRQBUS_SLOT_IS_EMPTY);
        encoder->read = irqbus_next_slot(&link->outgoing, encoder->read);
        encoder->sequence = irqbus_sequence_after(encoder->sequence, 1);
        irqbus_increment(&encoder->sent);
    } else {
        begin_frame(link, IRQBUS_FRAME_STATUS, flags);
        encode_number(encoder, IRQBUS_LOAD(encoder->fingerprint));
        encode_number(encoder, IRQBUS_LOAD(encoder->clock_hz));
    }
    encode_number(encoder, ~encoder->crc);
    *encoder->code = (unsigned char)(encoder->end - encoder->code);
    *encoder->end++ = 0;
    return true;
}

size_t irqbus_link_output(irqbus_link *link, void *bytes, size_t capacity)
{
    if (!link || !link->encoder || !bytes) {
        return 0;
    }
    irqbus_encoder *encoder = link->encoder;
    size_t count = 0;
    while (count != capacity && (encoder->next != encoder->end || make_frame(link))) {
        const unsigned char *from = encoder->next;
        unsigned char *to = (unsigned char *)bytes + count;
        size_t size = IRQBUS_SMALLER(capacity - count, (size_t)(encoder->end - from));
        encoder->next += size;
        count += size;
        do {
            size--;
            to[size] = from[size];
        } while (size != 0);
    }
    return count;
}
