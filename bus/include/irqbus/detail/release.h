// Giving a posted message back to its owner.
#ifndef IRQBUS_DETAIL_RELEASE_H
#define IRQBUS_DETAIL_RELEASE_H

#include <irqbus/detail/objects.h>

// Frees the message and tells its owner.
IRQBUS_INLINE void irqbus_return_message(irqbus_message *message)
{
    // Read first: once the message is free, its owner may reuse the memory.
    irqbus_hook *done = message->done;
    void *context = message->context;
    IRQBUS_RELEASE(message->envelope.tag, 0);
    if (done) {
        done(context);
    }
}

// Adds to the count of readers that have finished.
IRQBUS_INLINE void irqbus_release(irqbus_message *message, unsigned readers)
{
    if (irqbus_tally_add(&message->finished, readers)) {
        irqbus_return_message(message);
    }
}

// One reader has finished. If it was the last, nobody else uses the message's node, so that can
// link it into `*list` until the caller is ready to run a hook.
IRQBUS_INLINE void irqbus_release_later(irqbus_message *message, irqbus_node **list)
{
    if (irqbus_tally_add(&message->finished, 1)) {
        message->envelope.node.next = *list;
        *list = &message->envelope.node;
    }
}

// Returns the messages of such a list, oldest first.
void irqbus_return_messages(irqbus_node *list);

#endif
