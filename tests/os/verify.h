// Checks for a test that runs on a board.
#ifndef VERIFY_H
#define VERIFY_H

#include "board.h"

#include <stdbool.h>

#define TEXT_OF(line) #line
#define AT_LINE(line) __FILE__ ":" TEXT_OF(line) ": "
#define CHECK(condition) check(condition, "FAIL " AT_LINE(__LINE__) #condition "\n")
#define CHECK_OK(call) CHECK((call) == IRQBUS_OK)

static inline void check(bool holds, const char *otherwise)
{
    if (!holds) {
        print(otherwise);
        board_exit(1);
    }
}

#endif
