/**
 * @file
 * What calls report, and the name of each result.
 */
#ifndef IRQBUS_STATUS_H
#define IRQBUS_STATUS_H

#include <irqbus/detail/compiler.h>

IRQBUS_BEGIN_C

/** The result of a call. Each function says which of these it gives. */
typedef enum irqbus_status {
    IRQBUS_OK = 0,   /**< Done. */
    IRQBUS_EMPTY,    /**< There is no message. */
    IRQBUS_FULL,     /**< There is no room. */
    IRQBUS_TOO_BIG,  /**< The payload does not fit. */
    IRQBUS_BUSY,     /**< The object is in use. Try later; never spin on this in a handler. */
    IRQBUS_INVALID,  /**< An argument is wrong, or the object is in the wrong state. */
    IRQBUS_STALLED,  /**< A suspended publish hides messages until it resumes. */
    IRQBUS_TOO_DEEP, /**< More calls are nested than there is room for. */
    /** A wait has ended without what it waited for. The number before it stays without a name. */
    IRQBUS_TIMEOUT = 9,
} irqbus_status;

/** What the consistency check finds. Each but the first means that memory was overwritten. */
typedef enum irqbus_fault {
    IRQBUS_FAULT_NONE = 0,           /**< The queue is sound. */
    IRQBUS_FAULT_SENTINEL_LOOP,      /**< The sentinel points to itself. */
    IRQBUS_FAULT_LOOP,               /**< A chain runs in a circle. */
    IRQBUS_FAULT_LOST_SENTINEL,      /**< The sentinel is no longer in the queue. */
    IRQBUS_FAULT_NO_NODES,           /**< The head or the tail is null. */
    IRQBUS_FAULT_LEVEL_WITHOUT_NODE, /**< A level names its queue but no node. */
    IRQBUS_FAULT_BROKEN_CHAIN,       /**< The head does not lead to the tail. */
} irqbus_fault;

/**
 * Names a status.
 * @return Its spelling in C, such as "IRQBUS_FULL", or "unknown".
 * @cost Constant.
 * @context Any.
 */
const char *irqbus_status_name(irqbus_status status);

/**
 * Names a fault.
 * @return Its spelling in C, such as "IRQBUS_FAULT_LOOP", or "unknown".
 * @cost Constant.
 * @context Any.
 */
const char *irqbus_fault_name(irqbus_fault fault);

IRQBUS_END_C

#endif
