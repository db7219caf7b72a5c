// The config file of the source explorer: each shared access of the library first calls it.
#ifndef TRACE_H
#define TRACE_H

#include <stdint.h>

extern unsigned coroutines_task_locks;
uintptr_t explorer_context(void);
void *explorer_access(const volatile void *address, const char *function, const char *text);

#define IRQBUS_MAX_ALIGN 8 // so that the payloads take slots of two sizes in a packed queue
#define IRQBUS_CONTEXT_ID() explorer_context()
#define IRQBUS_TASK_LOCK() ((void)coroutines_task_locks++)
#define IRQBUS_TASK_UNLOCK() ((void)coroutines_task_locks--)
#define IRQBUS_TRACE(address, text) explorer_access(address, __func__, text)

#endif
