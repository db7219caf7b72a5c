// From bytes to messages on the bus.
#include <irqbus/link.h>

static IRQBUS_NOINLINE uint32_t number_at(const unsigned char *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static unsigned char *incoming_payload(const irqbus_link *link)
{
    return link->incoming.first + link->incoming.write;
}

static void count_losses(const irqbus_link *link, const unsigned char *body, bool is_start)
{
    irqbus_decoder *decoder = link->decoder;
    volatile unsigned *counter = &link->endpoint.state->lost;
    const uint32_t sequence = number_at(body + 4);
    uint32_t missing = sequence;
    if (!decoder->has_heard) {
        decoder->has_heard = true;
        counter = &decoder->earlier;
    } else if (is_start || body[1] != decoder->run ||
               (sequence < decoder->expected && sequence < IRQBUS_HAS_WRAPPED)) {
        irqbus_increment(&decoder->restarts);
        IRQBUS_STORE(decoder->fingerprint, 0); // it may run other firmware now
    } else {
        missing = (sequence - decoder->expected) & ~IRQBUS_HAS_WRAPPED;
    }
    IRQBUS_STORE(*counter, IRQBUS_LOAD(*counter) + (unsigned)missing);
    decoder->run = body[1];
    decoder->expected = sequence;
}

// Returns the counter for a frame that is refused, or null.
static volatile unsigned *take_frame(irqbus_link *link)
{
    irqbus_decoder *decoder = link->decoder;
    unsigned char *payload = incoming_payload(link);
    const unsigned char *body = payload - IRQBUS_FRAME_HEADER_SIZE;
    ptrdiff_t size =
        decoder->has_overflowed ? PTRDIFF_MAX : decoder->next - payload - IRQBUS_FRAME_CHECK_SIZE;
    if (decoder->left != 0 || size < 0 || decoder->crc != IRQBUS_CRC_RESIDUE) {
        return &decoder->damaged;
    }
    const unsigned type = body[0];
    const unsigned topic = body[2] | (unsigned)body[3] << 8;
    if (type < IRQBUS_FRAME_MESSAGE || type > IRQBUS_FRAME_STATUS) {
        return &decoder->unknown;
    }
    const bool is_status = type == IRQBUS_FRAME_STATUS;
    size -= type == IRQBUS_FRAME_TIMED_MESSAGE ? IRQBUS_FRAME_TIME_SIZE : 0;
    if (is_status ? size != IRQBUS_FRAME_STATUS_SIZE : size < 0) {
        return &decoder->damaged;
    }
    count_losses(link, body, is_status && (topic & IRQBUS_FRAME_START));
    if (is_status) {
        IRQBUS_STORE(decoder->fingerprint, number_at(payload));
        if (topic & IRQBUS_FRAME_ASK) {
            irqbus_signal(&link->encoder->is_to_answer, 1);
            irqbus_endpoint_wake(&link->endpoint);
        }
        return NULL;
    }
    decoder->expected = irqbus_sequence_after(decoder->expected, 1);
    const irqbus_status status =
        irqbus_endpoint_enter(&link->endpoint, payload, topic, (size_t)size);
    if (status == IRQBUS_OK) {
        link->incoming.write = irqbus_next_slot(&link->incoming, link->incoming.write);
    }
    return status == IRQBUS_TOO_BIG ? &decoder->too_big : NULL;
}

static IRQBUS_NOINLINE void end_frame(irqbus_link *link)
{
    volatile unsigned *refusals = take_frame(link);
    if (refusals) {
        irqbus_increment(refusals);
    }
    link->decoder->next = NULL;
}

// A frame is decoded straight into the slot that will be posted. False if that is not free.
static bool open_frame(const irqbus_link *link)
{
    irqbus_decoder *decoder = link->decoder;
    unsigned char *payload = incoming_payload(link);
    if (!irqbus_message_is_free(&irqbus_arrival_of(payload)->message)) {
        return false;
    }
    decoder->next = payload - IRQBUS_FRAME_HEADER_SIZE;
    decoder->limit = payload + (link->incoming.stride - IRQBUS_ARRIVAL_SIZE);
    decoder->left = 0;
    decoder->crc = IRQBUS_CRC_START;
    decoder->code = IRQBUS_LONGEST_BLOCK; // no zero stands before the first block either
    decoder->has_overflowed = false;
    return true;
}

// Takes bytes that each add one to the body, and stops at any other. The index runs up to zero, so
// that it is the loop's only counter. Returns where it stands.
static IRQBUS_NOINLINE ptrdiff_t decode_run(irqbus_decoder *decoder, const unsigned char *from_end,
                                            ptrdiff_t i)
{
    unsigned char *to_end = decoder->next - i;
    int left = decoder->left;
    uint32_t crc = decoder->crc;
    do {
        unsigned byte = from_end[i];
        if (byte == 0) {
            break;
        }
        if (left == 0) {
            if (decoder->code == IRQBUS_LONGEST_BLOCK) {
                break;
            }
            decoder->code = byte;
            left = (int)byte;
            byte = 0;
        }
        left--;
        to_end[i] = (unsigned char)byte;
        crc = irqbus_crc_step(crc, byte);
    } while (++i != 0);
    decoder->next = to_end + i;
    decoder->left = left;
    decoder->crc = crc;
    return i;
}

// Takes at least the first byte, which is not zero, and returns where it has stopped.
static const unsigned char *decode(const irqbus_link *link, const unsigned char *from,
                                   const unsigned char *end)
{
    irqbus_decoder *decoder = link->decoder;
    if (decoder->left == 0 && decoder->code == IRQBUS_LONGEST_BLOCK) {
        decoder->code = *from;
        decoder->left = *from - 1;
        return from + 1;
    }
    // What does not fit is still checked, so that a message that is too big is told from damage.
    if (decoder->next == decoder->limit) {
        decoder->has_overflowed = true;
        decoder->next = incoming_payload(link);
    }
    const ptrdiff_t count = IRQBUS_SMALLER(end - from, decoder->limit - decoder->next);
    return from + count + decode_run(decoder, from + count, -count);
}

size_t irqbus_link_input(irqbus_link *link, const void *bytes, size_t size)
{
    if (!link || !link->decoder || !bytes) {
        return 0;
    }
    const unsigned char *from = bytes;
    const unsigned char *end = from + size;
    while (from != end) {
        if (*from == 0) {
            from++;
            if (link->decoder->next) {
                end_frame(link);
            }
        } else if (link->decoder->next || open_frame(link)) {
            from = decode(link, from, end);
        } else {
            break;
        }
    }
    return (size_t)(from - (const unsigned char *)bytes);
}
