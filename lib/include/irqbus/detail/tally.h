// A counter that any context may add to, exactly, without read-modify-write.
#ifndef IRQBUS_DETAIL_TALLY_H
#define IRQBUS_DETAIL_TALLY_H

#include <irqbus/detail/shared.h>

IRQBUS_BEGIN_C

typedef struct irqbus_tally {
    volatile unsigned total;
    volatile unsigned *volatile redirect; // where to add while a suspended call owns the total
} irqbus_tally;

// Returns whether this call left the total at zero.
bool irqbus_tally_add(irqbus_tally *tally, unsigned amount);

IRQBUS_END_C

#endif
