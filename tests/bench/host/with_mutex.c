// A ring under a mutex for each subscriber.
#include "transport.h"

#include <pthread.h>
#include <sched.h>

typedef struct ring {
    _Alignas(64) pthread_mutex_t lock;
    unsigned pushed;
    unsigned popped;
    message slots[DEPTH];
} ring;

static ring rings[MAX_SUBSCRIBERS];
static int in_use;

static void open_rings(int writers, int subscribers)
{
    (void)writers;
    for (in_use = 0; in_use < subscribers; in_use++) {
        pthread_mutex_init(&rings[in_use].lock, NULL);
    }
}

// Returns with the ring locked, once it holds anything but `count` messages.
static void lock_unless(ring *queue, unsigned count)
{
    pthread_mutex_lock(&queue->lock);
    while (queue->pushed - queue->popped == count) {
        pthread_mutex_unlock(&queue->lock);
        sched_yield();
        pthread_mutex_lock(&queue->lock);
    }
}

static void send_one(int writer, const message *sent)
{
    (void)writer;
    for (ring *queue = rings; queue != rings + in_use; queue++) {
        lock_unless(queue, DEPTH);
        queue->slots[queue->pushed++ % DEPTH] = *sent;
        pthread_mutex_unlock(&queue->lock);
    }
}

static void receive_one(int subscriber, message *got)
{
    ring *queue = &rings[subscriber];
    lock_unless(queue, 0);
    *got = queue->slots[queue->popped++ % DEPTH];
    pthread_mutex_unlock(&queue->lock);
}

static void close_rings(void)
{
    for (ring *queue = rings; queue != rings + in_use; queue++) {
        require(queue->pushed == queue->popped, "messages are left");
        pthread_mutex_destroy(&queue->lock);
    }
}

const transport mutex_transport = {"mutex rings", open_rings, send_one,
                                   receive_one,   NULL,       close_rings};
