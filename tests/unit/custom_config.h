// The settings that settings_test.c looks at. One variant of the unit tests is built with them.
#ifndef CUSTOM_CONFIG_H
#define CUSTOM_CONFIG_H

#include <stdint.h>

extern volatile uintptr_t running_context;

#define IRQBUS_CONTEXT_ID() running_context
#define IRQBUS_MAX_ALIGN 1
#define IRQBUS_PUBLISH_SECTION "publish_code"
#define IRQBUS_STORAGE_SECTION "queue_storage"

#endif
