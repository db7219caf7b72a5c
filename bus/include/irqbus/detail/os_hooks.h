// What os/ keeps in the objects, and what this layer calls there.
#ifndef IRQBUS_DETAIL_OS_HOOKS_H
#define IRQBUS_DETAIL_OS_HOOKS_H

#include <irqbus/detail/slot.h>

IRQBUS_BEGIN_C

typedef struct irqbus_turn irqbus_turn;

#if IRQBUS_OS

typedef struct irqbus_waiter irqbus_waiter;

// Where a task that is about to sleep names itself.
typedef struct irqbus_sleeper {
    irqbus_waiter *volatile waiter;
} irqbus_sleeper;

typedef void irqbus_service(irqbus *bus);

typedef struct irqbus_bus_os {
    volatile irqbus_flag is_due; // the service has work
    bool is_in_interrupt;
    irqbus_service *volatile wake;      // null unless the bus is started
    irqbus_sleeper sleeper;             // the service's task
    irqbus_publisher *volatile waiting; // a list of those that wait for a slot
    irqbus_turn *volatile turn;
    irqbus *volatile next; // among the started buses
} irqbus_bus_os;

// For the task that holds the publisher while it waits.
typedef struct irqbus_publisher_os {
    irqbus_sleeper sleeper;
    const irqbus_envelope *awaited;
    irqbus_publisher *volatile next;
    unsigned limit;
} irqbus_publisher_os;

void irqbus_wake_sleeper(irqbus_sleeper *sleeper);
void irqbus_wake_writer(irqbus *bus, const irqbus_envelope *freed);

// It reads nothing of the bus, which may never have been set up.
bool irqbus_is_started(const irqbus *bus);

// Lets the other tasks run. False if the caller may not block.
bool irqbus_sleep_a_tick(void);

// irqbus_copier_run() without the turn, which os/ takes. copier/ provides it.
size_t irqbus_copy_messages(irqbus *bus, size_t budget);

uintptr_t irqbus_port_context(void);
bool irqbus_port_may_wake(void);

#endif

// A task waits for other tasks to finish with the bus. Null if there is nothing to end afterwards:
// the caller may not block, has the turn already, or would wait for itself.
#if IRQBUS_HAS_TASKS
irqbus_turn *irqbus_take_turn(irqbus *bus);
void irqbus_end_turn(irqbus_turn *turn);
#else
#define irqbus_take_turn(bus) ((irqbus_turn *)NULL)
#define irqbus_end_turn(turn) ((void)(turn))
#endif

IRQBUS_END_C

#endif
