// Subscribers that are a function.
#include <irqbus/detail/callback.h>
#include <irqbus/detail/fan_out.h>
#include <irqbus/detail/input_queue.h>

// This copier names its bus and then looks whether the callback still runs; the other notes that it
// has returned and then looks for a name. So either this one goes on, or it is woken.
bool irqbus_runs_elsewhere(irqbus *bus, irqbus_subscriber *subscriber)
{
    irqbus_callback_state *state = irqbus_callback_state_of(subscriber);
    irqbus *other = irqbus_may_have_departures() ? state->left : NULL;
    irqbus_subscriber *running = NULL;
    if (other) {
        IRQBUS_ACQUIRE(running, other->call.subscriber);
    }
    if (other && running == subscriber) {
        // If it has returned meanwhile, the name that we replace is for a later callback.
        irqbus *displaced;
        IRQBUS_SWAP(displaced, other->call.waiting, bus);
        IRQBUS_FENCE();
        IRQBUS_ACQUIRE(running, other->call.subscriber);
        if (running != subscriber && displaced && displaced != bus) {
            irqbus_wake_copier(displaced);
        }
    }
    state->left = running == subscriber ? other : NULL;
    return state->left != NULL;
}

static void end_departure(irqbus *bus)
{
    irqbus *waiting;
    bus->call.has_left = false;
    irqbus_count_departures(~0U);
    IRQBUS_FENCE();
    IRQBUS_SWAP(waiting, bus->call.waiting, NULL);
    if (waiting) {
        irqbus_wake_copier(waiting);
    }
}

IRQBUS_INLINE void take_permit_back(irqbus *bus)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    // It can be missing only if IRQBUS_CONTEXT_ID() does not tell two cores or tasks apart, and
    // then for as long as the other's change takes. The task lock keeps that from being preempted.
    uintptr_t permit;
    do {
        IRQBUS_SWAP(permit, bus->call.open_to, 0);
    } while (permit == 0);
#else
    IRQBUS_STORE(bus->call.open_to, 0);
    IRQBUS_BARRIER();
#endif
}

IRQBUS_INLINE void run(irqbus *bus, irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    irqbus_info info;
    const void *payload = irqbus_open_envelope(envelope, &info).payload;
    irqbus_callback *callback = subscriber->config->callback;
    void *context = subscriber->context;
    IRQBUS_IF_STATS(irqbus_increment(&subscriber->copier.delivered));

    // Once changes are let in, the subscriber may be freed.
    IRQBUS_STORE(bus->call.subscriber, subscriber);
    IRQBUS_RELEASE(bus->call.open_to, (uintptr_t)IRQBUS_CONTEXT_ID());
    callback(context, payload, &info);
    take_permit_back(bus);
    IRQBUS_RELEASE(bus->call.subscriber, NULL);
    if (IRQBUS_UNLIKELY(bus->call.has_left)) {
        end_departure(bus);
    }
}

void irqbus_run_callback(irqbus *bus, irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    run(bus, subscriber, envelope);
}

irqbus_subscriber *irqbus_call_back(irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    irqbus *bus = IRQBUS_LOAD(subscriber->bus);
    irqbus_pause(bus, envelope, subscriber->next);
    if (IRQBUS_UNLIKELY(irqbus_callback_state_of(subscriber)->left) &&
        irqbus_runs_elsewhere(bus, subscriber)) {
        bus->progress.cursor = subscriber;
        return irqbus_stop(bus);
    }
    bus->retention.round++;
    run(bus, subscriber, envelope);
    if (IRQBUS_UNLIKELY(bus->retention.catch_up) && !bus->retention.catch_up(bus, true)) {
        return irqbus_stop(bus);
    }
    return bus->progress.cursor;
}
