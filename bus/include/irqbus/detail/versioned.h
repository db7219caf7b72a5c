// Names that carry the settings, so that a file built with other settings fails to link.
#ifndef IRQBUS_DETAIL_VERSIONED_H
#define IRQBUS_DETAIL_VERSIONED_H

#include <irqbus/detail/compiler.h>

// Every definition refers to one of these,
#define irqbus_layout IRQBUS_VERSIONED(irqbus_layout)
#define irqbus_drop_newest IRQBUS_VERSIONED(irqbus_drop_newest)
#define irqbus_drop_oldest IRQBUS_VERSIONED(irqbus_drop_oldest)
#define irqbus_wait_for_room IRQBUS_VERSIONED(irqbus_wait_for_room)
#define irqbus_call_back IRQBUS_VERSIONED(irqbus_call_back)
#define irqbus_keep_value IRQBUS_VERSIONED(irqbus_keep_value)
#define irqbus_drop_oldest_packed IRQBUS_VERSIONED(irqbus_drop_oldest_packed)
#define irqbus_as_state IRQBUS_VERSIONED(irqbus_as_state)

// every inline function to one of these,
#define irqbus_refuse IRQBUS_VERSIONED(irqbus_refuse)
#define irqbus_refuse_set IRQBUS_VERSIONED(irqbus_refuse_set)
#define irqbus_refuse_get IRQBUS_VERSIONED(irqbus_refuse_get)
#define irqbus_relink IRQBUS_VERSIONED(irqbus_relink)
#define irqbus_receive_marked IRQBUS_VERSIONED(irqbus_receive_marked)

// and these fill or return a structure of the caller's.
#define irqbus_init IRQBUS_VERSIONED(irqbus_init)
#define irqbus_publisher_init IRQBUS_VERSIONED(irqbus_publisher_init)
#define irqbus_shared_publisher_init IRQBUS_VERSIONED(irqbus_shared_publisher_init)
#define irqbus_subscriber_init IRQBUS_VERSIONED(irqbus_subscriber_init)
#define irqbus_callback_init IRQBUS_VERSIONED(irqbus_callback_init)
#define irqbus_retained_init IRQBUS_VERSIONED(irqbus_retained_init)
#define irqbus_message_init IRQBUS_VERSIONED(irqbus_message_init)
#define irqbus_state_init IRQBUS_VERSIONED(irqbus_state_init)
#define irqbus_packed_subscriber_init IRQBUS_VERSIONED(irqbus_packed_subscriber_init)
#define irqbus_state_get_if_new IRQBUS_VERSIONED(irqbus_state_get_if_new)
#define irqbus_input_peek IRQBUS_VERSIONED(irqbus_input_peek)
#define irqbus_publisher_get_stats IRQBUS_VERSIONED(irqbus_publisher_get_stats)
#define irqbus_shared_publisher_get_stats IRQBUS_VERSIONED(irqbus_shared_publisher_get_stats)
#define irqbus_subscriber_get_stats IRQBUS_VERSIONED(irqbus_subscriber_get_stats)
#define irqbus_state_get_stats IRQBUS_VERSIONED(irqbus_state_get_stats)

#endif
