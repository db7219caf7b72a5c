// Faults, which the NMI reports and which are handled ahead of all other messages.
#ifndef FAULT_H
#define FAULT_H

#include <stdint.h>

typedef enum fault_cause { FAULT_OVERCURRENT, FAULT_OVERHEAT } fault_cause;

typedef struct fault_report {
    fault_cause cause;
    uint32_t messages_before; // how many the main bus had handled
} fault_report;

#define FAULT_TOPICS(TOPIC) TOPIC(FAULT, fault_report)

void fault_interrupt(void);

#endif
