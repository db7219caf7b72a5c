// The baseline: a ring for each subscriber, pushed to with interrupts masked. It has no topics, no
// sizes and no count of losses, its depth is a power of two, and everything is inlined.
#include "job.h"

#include <irqbus/detail/copy.h>

typedef struct ring {
    volatile uint32_t pushed;
    volatile uint32_t popped;
    sample slots[DEPTH];
} ring;

ring rings[SUBSCRIBERS];

bool job_setup(void)
{
    return true;
}

// An assignment of a long structure would call newlib's memcpy, which is slower than our own loop.
static inline void copy(sample *to, const sample *from)
{
    if (SIZE > 16) {
        irqbus_copy(to, from, SIZE);
    } else if (SIZE) {
        *to = *from;
    }
}

static inline void push(ring *queue, const sample *message)
{
    // Handlers of any priority may push, so the mask is saved and restored.
    uint32_t mask;
    __asm__ volatile("mrs %0, primask\n\tcpsid i" : "=r"(mask) : : "memory");
    uint32_t pushed = queue->pushed;
    if (pushed - queue->popped < DEPTH) {
        copy(&queue->slots[pushed % DEPTH], message);
        queue->pushed = pushed + 1;
    }
    __asm__ volatile("msr primask, %0" : : "r"(mask) : "memory");
}

void job_handler(void)
{
    sample local;
    sample *message = job_message(&local);
    job_fill(message);
    for (ring *queue = rings; queue != rings + SUBSCRIBERS; queue++) {
        push(queue, message);
    }
}

static inline void take(ring *queue)
{
    uint32_t popped = queue->popped;
    if (popped != queue->pushed) {
        sample message;
        __asm__ volatile("" ::: "memory");
        copy(&message, &queue->slots[popped % DEPTH]);
        __asm__ volatile("" ::: "memory");
        queue->popped = popped + 1;
        referee_use(&message);
    }
}

void job_main_loop(void)
{
    for (ring *queue = rings; queue != rings + SUBSCRIBERS; queue++) {
        for (int k = 0; k < BURST; k++) {
            take(queue);
        }
    }
}
