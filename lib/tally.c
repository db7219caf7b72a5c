#include <irqbus/detail/tally.h>

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC

IRQBUS_PUBLISH_CODE bool irqbus_tally_add(irqbus_tally *tally, unsigned amount)
{
    return __atomic_add_fetch(IRQBUS_AT(tally->total, "add"), amount, __ATOMIC_ACQ_REL) == 0;
}

#else

IRQBUS_PUBLISH_CODE bool irqbus_tally_add(irqbus_tally *tally, unsigned amount)
{
    IRQBUS_TASK_LOCK();
    volatile unsigned *outer = IRQBUS_LOAD(tally->redirect);
    volatile unsigned *target = outer ? outer : &tally->total;
    unsigned sum;
    do {
        // Send interrupts to our stack first: then nobody else writes the target.
        volatile unsigned diverted = 0;
        IRQBUS_RELEASE(tally->redirect, &diverted);
        sum = IRQBUS_LOAD(*target) + amount;
        IRQBUS_STORE(*target, sum);
        // Send them back before reading what they left, or a late addition is missed.
        IRQBUS_STORE(tally->redirect, outer);
        IRQBUS_ACQUIRE(amount, diverted);
    } while (amount != 0);
    IRQBUS_TASK_UNLOCK();
    return !outer && sum == 0;
}

#endif
