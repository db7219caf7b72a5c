// books_publish() and books_receive(), with the calls that wait.
#ifndef WAITING_BOOKS_H
#define WAITING_BOOKS_H

#include "books.h"

#include <irqbus/os.h>

static inline void books_publish_wait(sender *who, uint32_t timeout_ms)
{
    const sample next = {who->published, ~who->published};
    books_note_publish(
        who, irqbus_publish_wait(who->publisher, who->topic, &next, sizeof next, timeout_ms));
}

static inline bool books_receive_wait(reader *who, uint32_t timeout_ms)
{
    sample got;
    irqbus_info info;
    if (irqbus_receive_wait(who->subscriber, &got, sizeof got, &info, timeout_ms) != IRQBUS_OK) {
        return false;
    }
    books_note_sample(who, &got, &info);
    return true;
}

#endif
