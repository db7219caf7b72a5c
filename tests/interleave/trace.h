// The config file of the source explorer: each shared access of the library first calls it.
#ifndef TRACE_H
#define TRACE_H

#include <stdint.h>

uintptr_t explorer_context(void);
void *explorer_access(const volatile void *address, const char *function, const char *text);

#define IRQBUS_CONTEXT_ID() explorer_context()
#define IRQBUS_TRACE(address, text) explorer_access(address, __func__, text)

#endif
