#include "interrupt.h"

#include <check.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static int *page;
static size_t page_size;
static void (*volatile pending)(void);

static void on_fault(int number)
{
    (void)number;
    void (*handler)(void) = pending;
    pending = NULL;
    ck_assert_int_eq(mprotect(page, page_size, PROT_READ | PROT_WRITE), 0);
    handler();
}

int *interrupt_on_access(int value, void (*handler)(void))
{
    // For one signal only, so that a real fault still ends the test.
    const struct sigaction action = {.sa_handler = on_fault, .sa_flags = (int)SA_RESETHAND};
    if (!page) {
        page_size = (size_t)sysconf(_SC_PAGESIZE);
        page = aligned_alloc(page_size, page_size);
    }
    *page = value;
    pending = handler;
    ck_assert_int_eq(sigaction(SIGSEGV, &action, NULL), 0);
    ck_assert_int_eq(mprotect(page, page_size, PROT_NONE), 0);
    return page;
}

bool was_interrupted(void)
{
    return page && !pending;
}
