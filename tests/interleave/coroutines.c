#include "coroutines.h"
#include "schedule.h"

#include <ucontext.h>

unsigned coroutines_task_locks;
static unsigned running;
static bool has_ended[2];

// The compiler's own jumps, because swapcontext() makes a system call and a fortified longjmp()
// refuses to change stacks.
static void *resume_at[2][5];

static __attribute__((noinline)) void resume(unsigned routine)
{
    running = routine;
    __builtin_longjmp(resume_at[routine], 1);
}

static __attribute__((noinline)) void switch_over(void)
{
    schedule_trace("---", running ? "to the main routine" : "to the other routine");
    if (__builtin_setjmp(resume_at[running]) == 0) {
        resume(!running);
    }
}

static void other_routine(void)
{
    for (;;) {
        switch_over();
        scenario_act(0);
        has_ended[1] = true;
    }
}

static __attribute__((noinline)) void start_other_routine(void)
{
    static _Alignas(16) char stack[1 << 17];
    static ucontext_t context;
    getcontext(&context);
    context.uc_stack.ss_sp = stack;
    context.uc_stack.ss_size = sizeof stack;
    makecontext(&context, other_routine, 0);
    if (__builtin_setjmp(resume_at[0]) == 0) {
        running = 1;
        setcontext(&context);
    }
}

void coroutines_run(void)
{
    // It is at the top of its loop, unless this is the first run or the last one crashed.
    if (!has_ended[1]) {
        start_other_routine();
    }
    has_ended[0] = has_ended[1] = false;
    coroutines_task_locks = 0;
    scenario_act(MAIN_ROUTINE);
    has_ended[0] = true;
    if (!has_ended[1]) {
        switch_over();
    }
}

void coroutines_offer_switch(void)
{
    const bool is_locked = IRQBUS_QUEUE != IRQBUS_QUEUE_ATOMIC && coroutines_task_locks != 0;
    if (!is_locked && !has_ended[!running] && schedule_offer() != NO_INTERRUPT) {
        switch_over();
    }
}

bool coroutines_give_way(void)
{
    if (has_ended[!running]) {
        return false;
    }
    switch_over();
    return true;
}

unsigned coroutines_running(void)
{
    return running;
}
