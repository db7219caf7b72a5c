#include "listener.h"

#include <stdio.h>

typedef struct listener {
    irqbus_subscriber subscriber;
    _Alignas(IRQBUS_ALIGN) unsigned char storage[IRQBUS_CALLBACK_STORAGE];
    char name;
    reaction *react;
} listener;

static char calls[200];
static size_t length;

// Keeps them reachable, for the leak check of a test that ends with listeners on a bus.
static listener *volatile by_name['z' + 1];

static void listen(void *context, const void *payload, const irqbus_info *info)
{
    listener *self = context;
    const int value = *(const int *)payload;
    ck_assert(info->size == sizeof value && info->lost == 0);
    ck_assert_msg(length < sizeof calls / 2, "the calls do not end: %s", calls);
    const char *gap = length == 0 || calls[length - 1] == '(' ? "" : " ";
    length +=
        (size_t)snprintf(&calls[length], sizeof calls - length, "%s%c%d(", gap, self->name, value);
    if (self->react) {
        self->react(&self->subscriber, value); // which may free `self`
    }
    ck_assert_int_eq(*(const int *)payload, value);
    if (calls[length - 1] == '(') {
        length--;
    } else {
        calls[length++] = ')';
    }
}

void renew_listener(irqbus_subscriber *subscriber, char name, reaction *react)
{
    listener *self = (listener *)subscriber;
    assert_ok(irqbus_callback_init(subscriber, listen, self, self->storage, sizeof self->storage));
    self->name = name;
    self->react = react;
}

irqbus_subscriber *new_listener(char name, reaction *react)
{
    listener *self = allocate(sizeof *self);
    by_name[(size_t)name] = self;
    renew_listener(&self->subscriber, name, react);
    return &self->subscriber;
}

irqbus_subscriber *join_listener(irqbus *bus, irqbus_topic topic, char name, reaction *react)
{
    irqbus_subscriber *subscriber = new_listener(name, react);
    join(bus, subscriber, topic);
    return subscriber;
}

const char *take_calls(void)
{
    calls[length] = '\0';
    length = 0;
    return calls;
}
