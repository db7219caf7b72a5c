#include "audit.h"
#include "topics.h"

enum { INTERRUPTS_PER_FAULT = 32 };

IRQBUS_PUBLISHER(faults, alarms, 2, FAULT);
IRQBUS_PUBLISHER(fault_log, bus, 2, FAULT);

void fault_interrupt(void)
{
    static unsigned interrupts;
    if (++interrupts % INTERRUPTS_PER_FAULT == 0) {
        const fault_cause cause = audit.faults_made++ % 2 ? FAULT_OVERHEAT : FAULT_OVERCURRENT;
        const fault_report report = {cause, audit.messages_handled};
        IRQBUS_SEND(faults, FAULT, &report);
    }
}

// This is where a motor would be switched off. It runs even while the main loop is busy.
static void make_safe(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    const fault_report *report = IRQBUS_PAYLOAD(FAULT, payload, info);
    if (report) {
        // Only the one message that the copier had in hand may come first.
        audit.faults_in_time += audit.messages_handled - report->messages_before <= 1;
        IRQBUS_SEND(fault_log, FAULT, report);
    }
}

IRQBUS_CALLBACK(safety, make_safe, NULL, FAULT);
