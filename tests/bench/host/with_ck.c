// A Concurrency Kit MPSC ring for each subscriber, holding messages by value.
#include "transport.h"

#include <ck_ring.h>
#include <sched.h>

CK_RING_PROTOTYPE(message, message)

static struct {
    _Alignas(64) ck_ring_t ring;
    _Alignas(64) message slots[DEPTH];
} rings[MAX_SUBSCRIBERS];
static int ring_count;

static void open_rings(int writers, int subscribers)
{
    (void)writers;
    ring_count = subscribers;
    for (int i = 0; i < subscribers; i++) {
        ck_ring_init(&rings[i].ring, DEPTH);
    }
}

static void send_one(int writer, const message *sent)
{
    (void)writer;
    message copy = *sent;
    for (int i = 0; i < ring_count; i++) {
        while (!ck_ring_enqueue_mpsc_message(&rings[i].ring, rings[i].slots, &copy)) {
            sched_yield();
        }
    }
}

static void receive_one(int subscriber, message *got)
{
    while (!ck_ring_dequeue_mpsc_message(&rings[subscriber].ring, rings[subscriber].slots, got)) {
        sched_yield();
    }
}

static void close_rings(void)
{
    for (int i = 0; i < ring_count; i++) {
        require(ck_ring_size(&rings[i].ring) == 0, "messages are left");
    }
}

const transport ck_transport = {"CK rings", open_rings, send_one, receive_one, NULL, close_rings};
