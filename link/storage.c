// What the init functions of links and channels share.
#include <irqbus/detail/endpoint.h>

bool irqbus_is_channel(size_t max_size, size_t depth, const void *storage)
{
    return (uintmax_t)max_size < IRQBUS_MAX_PAYLOAD + 1UL && depth - 1 < IRQBUS_MAX_DEPTH &&
           storage && (uintptr_t)storage % IRQBUS_ALIGN == 0;
}

// Subtracting needs no divider and no wide multiplier to find the overflow.
bool irqbus_take_slots(size_t *room, size_t stride, size_t depth)
{
    for (; depth != 0 && stride <= *room; depth--) {
        *room -= stride;
    }
    return depth == 0;
}

// Volatile, or the compiler calls memset, which the library must not need.
void irqbus_zero_storage(void *storage, size_t size)
{
    for (volatile unsigned char *byte = storage; size != 0; size--) {
        *byte++ = 0;
    }
}

unsigned char *irqbus_lay_out_channel(struct irqbus_channel *channel, unsigned char *slots,
                                      size_t front, size_t stride, size_t max_size, size_t depth)
{
    channel->first = slots + front;
    channel->stride = stride;
    channel->span = irqbus_multiply(depth, stride);
    channel->max_size = max_size;
    channel->write = 0;
    channel->dropped = 0;
    return slots + channel->span;
}
