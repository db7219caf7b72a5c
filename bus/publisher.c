// The parts of publishing that are not inline: refusals and loans.
#include <irqbus/publisher.h>

IRQBUS_PUBLISH_CODE irqbus_status irqbus_refuse(irqbus_publisher *publisher, irqbus_status cause)
{
    if (!publisher || !publisher->bus) {
        return IRQBUS_INVALID;
    }
    // Refusals come from outside the publisher's lock, and may interrupt each other.
    (void)irqbus_tally_add(&publisher->refused, 1);
    return cause;
}

// Returns the next envelope with the publisher locked, or null if it is not ours to lock. A loan
// lives in the envelope's tag and not in the lock, which may not be kept beyond one call.
IRQBUS_PUBLISH_CODE static irqbus_envelope *lock_publisher(irqbus_publisher *publisher,
                                                           unsigned *limit, unsigned *tag)
{
    if (!publisher) {
        return NULL;
    }
    IRQBUS_SWAP(*limit, publisher->limit, 0);
    if (*limit == 0) {
        return NULL;
    }
    irqbus_envelope *envelope =
        irqbus_offset(publisher->envelopes, (size_t)publisher->position.offset);
    IRQBUS_ACQUIRE(*tag, envelope->tag);
    return envelope;
}

IRQBUS_PUBLISH_CODE irqbus_status irqbus_loan(irqbus_publisher *publisher, void **payload)
{
    if (!payload) {
        return irqbus_refuse(publisher, IRQBUS_INVALID);
    }
    *payload = NULL;
    if (!publisher || !publisher->bus || !irqbus_is_set_up(publisher->bus)) {
        return irqbus_refuse(publisher, IRQBUS_INVALID);
    }
    unsigned limit;
    unsigned tag;
    irqbus_envelope *envelope = lock_publisher(publisher, &limit, &tag);
    if (!envelope) {
        return irqbus_refuse(publisher, IRQBUS_BUSY);
    }
    if (tag == 0) {
        IRQBUS_STORE(envelope->tag, IRQBUS_TAG_LOANED);
        *payload = irqbus_envelope_payload(envelope);
    }
    IRQBUS_RELEASE(publisher->limit, limit);
    return tag == 0 ? IRQBUS_OK : irqbus_refuse(publisher, irqbus_why_taken(tag));
}

IRQBUS_PUBLISH_CODE irqbus_status irqbus_commit(irqbus_publisher *publisher, irqbus_topic topic,
                                                size_t size)
{
    unsigned limit;
    unsigned tag;
    irqbus_envelope *envelope = lock_publisher(publisher, &limit, &tag);
    if (!envelope) {
        return irqbus_refuse(publisher, IRQBUS_BUSY);
    }
    irqbus_status status = IRQBUS_OK;
    if (tag != IRQBUS_TAG_LOANED || topic >= IRQBUS_TOPICS) {
        status = IRQBUS_INVALID;
    } else if (size >= limit) {
        status = IRQBUS_TOO_BIG;
    } else if (!irqbus_send(publisher, publisher->bus, &publisher->position,
                            publisher->position.offset, envelope, irqbus_tag(topic, size))) {
        IRQBUS_STORE(envelope->tag, IRQBUS_TAG_LOANED);
        status = IRQBUS_TOO_DEEP;
    }
    IRQBUS_RELEASE(publisher->limit, limit);
    return irqbus_conclude(publisher, publisher->bus, status);
}

IRQBUS_PUBLISH_CODE irqbus_status irqbus_cancel(irqbus_publisher *publisher)
{
    unsigned limit;
    unsigned tag;
    irqbus_envelope *envelope = lock_publisher(publisher, &limit, &tag);
    if (!envelope) {
        return publisher && publisher->bus ? IRQBUS_BUSY : IRQBUS_INVALID;
    }
    if (tag == IRQBUS_TAG_LOANED) {
        IRQBUS_STORE(envelope->tag, 0);
    }
    IRQBUS_RELEASE(publisher->limit, limit);
    return tag == IRQBUS_TAG_LOANED ? IRQBUS_OK : IRQBUS_INVALID;
}
