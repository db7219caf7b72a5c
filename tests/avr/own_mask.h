// A config header with the primitive that other 8-bit cores have to supply.
#include <util/atomic.h>

#define IRQBUS_UNINTERRUPTED(statement) \
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE)   \
    {                                   \
        statement;                      \
    }
