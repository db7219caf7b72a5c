#include "scheduler.h"

#include "interrupts.h"
#include "kernel.h"
#include "verify.h"

enum { SAVED_WORDS = 16, SAVED_R0 = 8, SAVED_PC = 14, SAVED_PSR = 15, CANARY = 0x5AFE };

scheduler_task *volatile scheduler_running;
scheduler_task *volatile scheduler_chosen;
volatile unsigned scheduler_locks;
volatile uint32_t scheduler_ticks;
bool scheduler_idles_in_pend_sv;

static scheduler_task *tasks;
static uint32_t arrivals;

// It reads the priority by itself, so as not to trust the code under test.
uint32_t scheduler_mask(void)
{
    const uint32_t exception = IRQBUS_REGISTER(IRQBUS_ICSR) & 0x1FF;
    CHECK(exception == 0 || exception >= IRQBUS_PEND_SV);
    if (IRQBUS_HAS_BASEPRI && exception >= IRQBUS_FIRST_INTERRUPT) {
        CHECK(((volatile uint8_t *)0xE000E400U)[exception - IRQBUS_FIRST_INTERRUPT] >=
              KERNEL_LIMIT);
    }
    return swap_kernel_mask(KERNEL_MASK);
}

void scheduler_unmask(uint32_t before)
{
    swap_kernel_mask(before);
}

bool scheduler_is_masked(void)
{
    const uint32_t before = scheduler_mask();
    scheduler_unmask(before);
    return before == KERNEL_MASK;
}

// A task that waits for a mutex competes for its owner, which is priority inheritance.
static scheduler_task *stand_in(scheduler_task *it)
{
    while (it->wanted && it->wanted->owner) {
        it = it->wanted->owner;
    }
    return it;
}

static void choose(void)
{
    scheduler_task *best = NULL;
    for (scheduler_task *each = tasks; each; each = each->next) {
        if (stand_in(each)->is_ready &&
            (!best || each->priority > best->priority ||
             (each->priority == best->priority && each->arrival < best->arrival))) {
            best = each;
        }
    }
    scheduler_chosen = best ? stand_in(best) : NULL;
}

void scheduler_add(scheduler_task *it, void (*run)(uintptr_t), uintptr_t argument, void *stack,
                   size_t size, unsigned priority)
{
    for (const scheduler_task *each = tasks; each; each = each->next) {
        CHECK(each != it);
    }
    uint32_t *saved = (uint32_t *)(((uintptr_t)stack + size) & ~7U) - SAVED_WORDS;
    saved[SAVED_R0] = argument;
    saved[SAVED_PC] = (uintptr_t)run & ~1U;
    saved[SAVED_PSR] = 1U << 24;
    *(uint32_t *)stack = CANARY;
    it->stack_pointer = saved;
    it->stack_end = stack;
    it->priority = priority;
    it->wanted = NULL;
    it->on_timeout = NULL;
    it->next = tasks;
    tasks = it;
    scheduler_ready(it);
}

void scheduler_remove(scheduler_task *it)
{
    scheduler_task **link = &tasks;
    while (*link && *link != it) {
        link = &(*link)->next;
    }
    CHECK(*link != NULL);
    *link = it->next;
    scheduler_block(it, SCHEDULER_NO_TIMEOUT);
}

void scheduler_block(scheduler_task *it, uint32_t ticks)
{
    it->is_ready = false;
    it->ticks_left = ticks;
    choose();
}

void scheduler_ready(scheduler_task *it)
{
    it->is_ready = true;
    it->ticks_left = SCHEDULER_NO_TIMEOUT;
    it->arrival = ++arrivals;
    choose();
}

void scheduler_reschedule(void)
{
    if (scheduler_running && scheduler_locks == 0 && scheduler_chosen != scheduler_running) {
        board_pend_sv();
        __asm__ volatile("dsb\n\tisb" ::: "memory");
    }
}

void scheduler_take(scheduler_mutex *it)
{
    CHECK(!irqbus_is_handler_or_masked() && scheduler_locks == 0);
    scheduler_task *self = scheduler_running;
    CHECK(self && it->owner != self);
    const uint32_t before = scheduler_mask();
    if (it->owner) {
        self->wanted = it;
        scheduler_block(self, SCHEDULER_NO_TIMEOUT);
    } else {
        it->owner = self;
    }
    scheduler_unmask(before);
    scheduler_reschedule();
}

void scheduler_give(scheduler_mutex *it)
{
    CHECK(!irqbus_is_handler_or_masked() && it->owner == scheduler_running);
    const uint32_t before = scheduler_mask();
    it->owner = NULL;
    for (scheduler_task *each = tasks; each; each = each->next) {
        if (each->wanted == it && (!it->owner || each->priority >= it->owner->priority)) {
            it->owner = each;
        }
    }
    if (it->owner) {
        it->owner->wanted = NULL;
        scheduler_ready(it->owner);
    }
    scheduler_unmask(before);
    scheduler_reschedule();
}

void on_systick(void)
{
    const uint32_t before = scheduler_mask();
    scheduler_ticks++;
    for (scheduler_task *each = tasks; each; each = each->next) {
        if (each->ticks_left != SCHEDULER_NO_TIMEOUT && --each->ticks_left == 0) {
            each->on_timeout(each);
            scheduler_ready(each);
        }
    }
    scheduler_running->arrival = ++arrivals;
    choose();
    scheduler_unmask(before);
    scheduler_reschedule();
}

uint32_t *switch_stacks(uint32_t *stack_pointer);

uint32_t *switch_stacks(uint32_t *stack_pointer)
{
    while (scheduler_idles_in_pend_sv && scheduler_chosen->priority == 0) {
    }
    const uint32_t before = scheduler_mask();
    CHECK(*scheduler_running->stack_end == CANARY);
    scheduler_running->stack_pointer = stack_pointer;
    if (scheduler_locks == 0) {
        scheduler_running = scheduler_chosen;
    }
    scheduler_unmask(before);
    return scheduler_running->stack_pointer;
}

__attribute__((naked)) void on_pend_sv(void)
{
    __asm__(".syntax unified\n mrs r0, psp\n subs r0, #32\n mov r1, r0\n stmia r1!, {r4-r7}\n"
            "mov r4, r8\n mov r5, r9\n mov r6, r10\n mov r7, r11\n stmia r1!, {r4-r7}\n"
            "mov r4, lr\n bl switch_stacks\n mov lr, r4\n"
            "mov r1, r0\n adds r1, #16\n ldmia r1!, {r4-r7}\n msr psp, r1\n"
            "mov r8, r4\n mov r9, r5\n mov r10, r6\n mov r11, r7\n ldmia r0!, {r4-r7}\n bx lr");
}

// Start-up code goes on as the idle task. It spins: while QEMU sleeps, its clock follows the
// host's, and a run would not repeat.
static _Noreturn void idle(void)
{
    swap_kernel_mask(0);
    scheduler_reschedule();
    for (;;) {
    }
}

void scheduler_start(void)
{
    static scheduler_task idle_task;
    static uint64_t stack[32];
    (void)scheduler_mask();
    scheduler_add(&idle_task, NULL, 0, stack, sizeof stack, 0);
    scheduler_running = &idle_task;
    IRQBUS_REGISTER(0xE000ED20U) = (uint32_t)KERNEL_LIMIT << 24 | 0xFF0000U; // SysTick and PendSV
    IRQBUS_REGISTER(0xE000E014U) = KERNEL_TICK_CYCLES - 1;
    IRQBUS_REGISTER(0xE000E010U) = 7;
    __asm__ volatile("msr psp, %0\n\tmsr control, %1\n\tisb\n\tbx %2"
                     :
                     : "r"(stack + 32), "r"(2), "r"(idle)
                     : "memory");
    __builtin_unreachable();
}
