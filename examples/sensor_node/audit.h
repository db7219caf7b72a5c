// The example's own books, which a product would leave out. Each number has one writing context.
#ifndef AUDIT_H
#define AUDIT_H

#include <stdbool.h>
#include <stdint.h>

typedef struct audit_books {
    uint32_t samples_made, samples_sent, samples_read, samples_passed;
    uint32_t positions_made, position_shown;
    uint32_t presses_made, presses_read;
    uint32_t faults_made, faults_in_time;
    uint32_t requests_made, requests_ignored, requests_open, replies, timeouts;
    uint32_t messages_handled, logged, not_logged;
    uint32_t damaged; // torn or out of order
} audit_books;

extern volatile audit_books audit;

// Prints the books, once all is quiet, and says whether they balance.
bool audit_balance(void);

#endif
