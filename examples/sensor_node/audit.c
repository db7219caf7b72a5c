#include "audit.h"
#include "print.h"

volatile audit_books audit;

static void print_number(uint32_t number)
{
    char text[11];
    char *first = &text[10];
    *first = '\0';
    do {
        *--first = (char)('0' + number % 10);
        number /= 10;
    } while (number != 0);
    print(first);
}

static bool entry(const char *what, uint32_t part, uint32_t whole, bool is_right)
{
    print(what);
    print_number(part);
    print(" of ");
    print_number(whole);
    print(is_right ? "\n" : ", which is wrong\n");
    return is_right;
}

static bool all_of(const char *what, uint32_t part, uint32_t whole)
{
    return entry(what, part, whole, part == whole && whole != 0);
}

bool audit_balance(void)
{
    bool balanced = all_of("IMU samples sent:         ", audit.samples_sent, audit.samples_made);
    balanced &= entry("IMU samples read:         ", audit.samples_read, audit.samples_made,
                      audit.samples_read < audit.samples_made && // the stalls must cost some
                          audit.samples_passed == audit.samples_made);
    balanced &= all_of("button presses read:      ", audit.presses_read, audit.presses_made);
    balanced &= all_of("faults handled first:     ", audit.faults_in_time, audit.faults_made);
    balanced &= all_of("position on the display:  ", audit.position_shown, audit.positions_made);
    balanced &= all_of("replies taken:            ", audit.replies,
                       audit.requests_made - audit.requests_ignored);
    balanced &= all_of("silences noticed:         ", audit.timeouts + audit.requests_open,
                       audit.requests_ignored);
    balanced &= entry("messages logged:          ", audit.logged, audit.messages_handled,
                      audit.logged + audit.not_logged == audit.messages_handled);
    balanced &=
        entry("damaged or out of order:  ", audit.damaged, audit.logged, audit.damaged == 0);
    print(balanced ? "The books balance.\n" : "The books do not balance.\n");
    return balanced;
}
