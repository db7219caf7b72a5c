// A message whose payload the caller owns, and how to read any message.
#ifndef IRQBUS_DETAIL_MESSAGE_H
#define IRQBUS_DETAIL_MESSAGE_H

#include <irqbus/detail/core.h>
#include <irqbus/detail/tally.h>

IRQBUS_BEGIN_C

// irqbus_receive() once its arguments are checked.
typedef irqbus_status irqbus_receiver(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                      irqbus_info *info);
irqbus_receiver irqbus_receive_any;

// Behind pointers, so that programs that never post do not link the code.
typedef struct irqbus_message_kind {
    unsigned (*fill)(void *slot_payload, irqbus_message *message); // returns the slot's tag
    void (*settle)(irqbus_message *message, unsigned amount);      // adds to `finished`
    irqbus_receiver *receive;
} irqbus_message_kind;

struct IRQBUS_MAY_ALIAS irqbus_message {
    irqbus_envelope envelope;
    const void *data;
    size_t size;
    // Each reader adds one as it finishes, and the copier subtracts `readers`. The sum is zero only
    // when all are in, in whatever order they come.
    irqbus_tally finished;
    unsigned readers;
    const irqbus_message_kind *kind;
    irqbus_hook *done;
    void *context;
    const char *layout;
    volatile irqbus_flag lock;
};

// clang-format off
#define IRQBUS_DETAIL_MESSAGE(...) IRQBUS_DETAIL_MESSAGE_WITH(__VA_ARGS__, NULL, NULL, unused)
#define IRQBUS_DETAIL_MESSAGE_WITH(linkage, name, done, context, ...) \
    linkage irqbus_message name = {{{NULL}, 0 IRQBUS_IF_LEVELS(, 0)}, NULL, 0, {0, NULL}, 0, NULL, \
                                   done, context, &irqbus_layout, 0}
// clang-format on

// What a slot holds in place of a payload.
typedef irqbus_message *IRQBUS_MAY_ALIAS irqbus_reference;

// A message as a subscriber will see it.
typedef struct irqbus_view {
    const void *payload;
    size_t size;
} irqbus_view;

IRQBUS_INLINE irqbus_view irqbus_envelope_view(irqbus_envelope *envelope, unsigned tag)
{
    irqbus_view view = {irqbus_offset(envelope, IRQBUS_ENVELOPE_SIZE),
                        irqbus_tag_size_field(tag) - 1};
    if (tag & IRQBUS_SPECIAL) {
        view.payload = ((const irqbus_message *)envelope)->data;
        view.size = ((const irqbus_message *)envelope)->size;
    }
    return view;
}

IRQBUS_INLINE void irqbus_describe(irqbus_info *info, unsigned tag, size_t size, unsigned lost)
{
    if (info) {
        info->topic = irqbus_tag_topic(tag);
        info->size = size;
        info->lost = lost;
    }
}

IRQBUS_END_C

#endif
