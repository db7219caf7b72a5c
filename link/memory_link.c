// A link through shared memory. Its sending side is all in endpoint.c.
#include <irqbus/memory_link.h>

// IRQBUS_FENCE() would not do: it is empty when each bus has one core. A fence of the language is
// too weak where we know better: it need not order a device such as the doorbell, nor reach a core
// outside this one's cluster.
void irqbus_core_barrier(void)
{
#ifdef __MSP430__
    IRQBUS_BARRIER(); // it has no fence, and reorders nothing
#elif defined(__GNUC__) && defined(__riscv)
    __asm__ volatile("fence iorw, iorw" ::: "memory");
#elif defined(__GNUC__) && defined(__ARM_ARCH_PROFILE)
    __asm__ volatile("dmb sy" ::: "memory");
#elif defined(__GNUC__)
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
#else
    atomic_thread_fence(memory_order_seq_cst);
#endif
}

irqbus_status irqbus_channel_init(irqbus_channel *channel, size_t max_size, size_t depth,
                                  void *storage, size_t storage_size)
{
    size_t room = storage_size;
    if (!channel || !irqbus_is_channel(max_size, depth, storage) ||
        !irqbus_take_slots(&room, IRQBUS_SHARED_STRIDE(max_size), depth)) {
        return IRQBUS_INVALID;
    }
    irqbus_zero_storage(storage, storage_size - room);
    (void)irqbus_lay_out_channel(channel, storage, IRQBUS_ARRIVAL_SIZE,
                                 IRQBUS_SHARED_STRIDE(max_size), max_size, depth);
    irqbus_core_barrier();
    return IRQBUS_OK;
}

irqbus_status irqbus_memory_link_init(irqbus_memory_link *link, irqbus *bus,
                                      irqbus_channel *outgoing, irqbus_channel *incoming,
                                      irqbus_hook *doorbell, void *context, void *storage,
                                      size_t storage_size)
{
    if (!link || !bus || !outgoing || !incoming || outgoing == incoming || !storage ||
        (uintptr_t)storage % IRQBUS_ALIGN != 0 || storage_size < IRQBUS_MEMORY_LINK_STORAGE) {
        return IRQBUS_INVALID;
    }
    irqbus_zero_storage(storage, IRQBUS_MEMORY_LINK_STORAGE);
    link->endpoint.state = IRQBUS_STATE_IN(storage, irqbus_endpoint_state);
    link->endpoint.bus = bus;
    link->endpoint.outgoing = outgoing;
    link->endpoint.incoming = incoming;
    link->endpoint.wake = doorbell;
    link->endpoint.context = context;
    link->endpoint.barrier = irqbus_core_barrier;
    link->read = 0;
    link->has_lapped = false;
    return IRQBUS_OK;
}

static void hand_slot_back(void *payload)
{
    irqbus_core_barrier(); // after the last read of the payload, as the far core may fill it at
                           // once
    IRQBUS_RELEASE(irqbus_departure_of(payload)->stage, IRQBUS_SLOT_IS_EMPTY);
}

size_t irqbus_memory_link_poll(irqbus_memory_link *link)
{
    if (!link || !link->endpoint.state || !link->endpoint.incoming->first) {
        return 0;
    }
    const irqbus_channel *channel = link->endpoint.incoming;
    const size_t start = link->read;
    size_t count = 0;
    irqbus_core_barrier(); // the doorbell was cleared before this look, so a later message rings it
    do {
        unsigned char *payload = channel->first + link->read;
        irqbus_departure *departure = irqbus_departure_of(payload);
        unsigned stage;
        IRQBUS_ACQUIRE(stage, departure->stage);
        if (stage != IRQBUS_SLOT_IS_FILLED) {
            break;
        }
        irqbus_core_barrier(); // the stage before the contents
        // Before the post, after which the copier may hand the slot back.
        IRQBUS_STORE(departure->stage, IRQBUS_SLOT_IS_POSTED);
        irqbus_message *message = &irqbus_arrival_of(payload)->message;
        if ((!link->has_lapped &&
             irqbus_message_init(message, hand_slot_back, payload) != IRQBUS_OK) ||
            irqbus_endpoint_enter(&link->endpoint, payload, departure->topic, departure->size) !=
                IRQBUS_OK) {
            hand_slot_back(payload);
        }
        link->read = irqbus_next_slot(channel, link->read);
        link->has_lapped |= link->read == 0;
        count++;
    } while (link->read != start);
    return count;
}

irqbus_memory_link_stats irqbus_memory_link_get_stats(const irqbus_memory_link *link)
{
    irqbus_memory_link_stats stats;
    irqbus_zero_storage(&stats, sizeof stats);
    if (link && link->endpoint.state) {
        const irqbus_endpoint *endpoint = &link->endpoint;
        stats.dropped = IRQBUS_LOAD(endpoint->outgoing->dropped);
        stats.received = IRQBUS_LOAD(endpoint->state->received);
        stats.lost = IRQBUS_LOAD(endpoint->incoming->dropped) + IRQBUS_LOAD(endpoint->state->lost);
        stats.unwanted = IRQBUS_LOAD(endpoint->state->unwanted);
    }
    return stats;
}
