// The config file of the source explorer: each shared access of the library first calls it.
#ifndef TRACE_H
#define TRACE_H

void *explorer_access(const volatile void *address, const char *function, const char *text);

#define IRQBUS_TRACE(address, text) explorer_access(address, __func__, text)

#endif
