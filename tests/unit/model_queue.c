#include "model.h"

#include <string.h>

static bool fits(const model_queue *queue, const note *offered)
{
    return offered->is_reference || offered->content.size <= queue->setup.max_size;
}

static model_message *take_out(model_queue *queue, size_t index)
{
    model_message *message = queue->unread[index].message;
    queue->count--;
    memmove(&queue->unread[index], &queue->unread[index + 1],
            (queue->count - index) * sizeof(note));
    queue->held -= index < queue->held;
    return message;
}

// Whatever follows reports the loss.
static model_message *drop_at(model_queue *queue, size_t index)
{
    unsigned *next_lost =
        index + 1 < queue->count ? &queue->unread[index + 1].content.lost : &queue->gap;
    *next_lost += queue->unread[index].content.lost + 1;
    queue->totals.failed++;
    queue->totals.passed--;
    return take_out(queue, index);
}

model_message *queue_consume(model_queue *queue)
{
    return take_out(queue, 0);
}

model_message *queue_drop(model_queue *queue)
{
    return drop_at(queue, 0);
}

bool queue_must_wait(const model_queue *queue, const note *offered)
{
    return queue->setup.policy == IRQBUS_LOSSLESS && fits(queue, offered) &&
           queue->count == queue->setup.depth;
}

bool queue_has_reference(const model_queue *queue)
{
    for (size_t i = 0; i < queue->count; i++) {
        if (queue->unread[i].is_reference) {
            return true;
        }
    }
    return false;
}

model_message *queue_make_room(model_queue *queue, const note *offered)
{
    const bool must_drop = queue->setup.policy == IRQBUS_DROP_OLDEST && fits(queue, offered) &&
                           queue->count >= queue->setup.depth;
    return must_drop && queue->held < queue->count ? drop_at(queue, queue->held) : NULL;
}

outcome queue_put(model_queue *queue, note offered)
{
    const size_t spare = queue->setup.policy == IRQBUS_DROP_OLDEST;
    if (!fits(queue, &offered) || queue->count >= queue->setup.depth + spare) {
        queue->gap++;
        queue->totals.failed++;
        return fits(queue, &offered) ? NO_ROOM : TOO_BIG;
    }
    if (offered.is_reference) {
        offered.message->holders++;
    } else {
        offered.message = NULL;
    }
    offered.content.lost = queue->gap;

    queue->gap = 0;
    queue->unread[queue->count++] = offered;
    queue->totals.passed++;
    queue->totals.high_water = IRQBUS_LARGER(queue->totals.high_water, (unsigned)queue->count);
    return ARRIVED;
}
