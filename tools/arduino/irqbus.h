// The one header that a sketch includes. Settings go in irqbus_config.h, beside this file.
#ifndef IRQBUS_H
#define IRQBUS_H

#ifndef IRQBUS_HAS_CONFIG
#define IRQBUS_HAS_CONFIG
#endif

#include <irqbus/bus.h>
#include <irqbus/copier.h>
#include <irqbus/link.h>

#endif
