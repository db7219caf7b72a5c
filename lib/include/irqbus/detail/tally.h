// A counter that any context may add to, exactly, without read-modify-write.
#ifndef IRQBUS_DETAIL_TALLY_H
#define IRQBUS_DETAIL_TALLY_H

#include <irqbus/detail/shared.h>

typedef struct irqbus_tally {
    volatile unsigned total;
    // Where to add: the total, or a variable of the suspended call that is at work on the total.
    volatile unsigned *volatile target;
} irqbus_tally;

// clang-format off
#define IRQBUS_TALLY_INITIALIZER(tally) {IRQBUS_ZERO(total) IRQBUS_SET(target, &(tally).total)}
// clang-format on

// For a tally whose total is zero.
IRQBUS_INLINE void irqbus_tally_init(irqbus_tally *tally)
{
    tally->target = &tally->total;
}

// Returns whether this call left the total at zero.
IRQBUS_INLINE bool irqbus_tally_add(irqbus_tally *tally, unsigned amount)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    // A release and an acquire, so that the one who finds zero comes after all the others.
    return __atomic_add_fetch(IRQBUS_AT(tally->total, "add"), amount, __ATOMIC_ACQ_REL) == 0;
#else
    IRQBUS_TASK_LOCK();
    volatile unsigned *target = IRQBUS_LOAD(tally->target);
    unsigned sum;
    do {
        // Send interrupts to our stack first: then nobody else writes the target.
        volatile unsigned diverted = 0;
        IRQBUS_RELEASE(tally->target, &diverted);
        sum = IRQBUS_LOAD(*target) + amount;
        IRQBUS_STORE(*target, sum);
        // Send them back before reading what they left, or a late addition is missed.
        IRQBUS_STORE(tally->target, target);
        IRQBUS_ACQUIRE(amount, diverted);
    } while (amount != 0);
    IRQBUS_TASK_UNLOCK();
    return sum == 0 && target == &tally->total;
#endif
}

#endif
