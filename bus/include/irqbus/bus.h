/**
 * @file
 * Everything for publishers and subscribers. Include this, and copier.h where the copier runs.
 */
#ifndef IRQBUS_BUS_H
#define IRQBUS_BUS_H

#include <irqbus/core.h>
#include <irqbus/input.h>
#include <irqbus/message.h>
#include <irqbus/publisher.h>
#include <irqbus/reader.h>
#include <irqbus/retained.h>
#include <irqbus/shared_publisher.h>
#include <irqbus/state.h>
#include <irqbus/stats.h>
#include <irqbus/subscriber.h>
#include <irqbus/topics.h>
#include <irqbus/typed.h>
#include <irqbus/wiring.h>

#endif
