// Two tasks publish, and one of them also copies and reads, while SysTick slices the time between
// them and three timers publish. That breaks strict nesting unless the task lock is defined.
// The table's column for nesting has no meaning here.
#include "board.h"
#include "books.h"

#include <irqbus/copier.h>

#define SYSTICK_RELOAD (*(volatile uint32_t *)0xE000E014U)

enum {
    ROUNDS = 200,
    BURST = 64,
    MOST_SWITCHES = 200000,
    STACK_WORDS = 512,
    SAVED_WORDS = 16,
    SAVED_PC = 14,
    SAVED_PSR = 15
};

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(task0, bus, sizeof(sample), BURST);
IRQBUS_PUBLISHER_DEFINE(task1, bus, sizeof(sample), BURST);
IRQBUS_PUBLISHER_DEFINE(timer0, bus, sizeof(sample), 8);
IRQBUS_PUBLISHER_DEFINE(timer1, bus, sizeof(sample), 8);
IRQBUS_PUBLISHER_DEFINE(timer2, bus, sizeof(sample), 8);
IRQBUS_SUBSCRIBER_DEFINE(logger, sizeof(sample), 16, IRQBUS_DROP_NEWEST);

static sender senders[] = {
    {.name = "task0", .publisher = &task0, .topic = 0},
    {.name = "timer0", .publisher = &timer0, .topic = 1},
    {.name = "timer1", .publisher = &timer1, .topic = 2},
    {.name = "timer2", .publisher = &timer2, .topic = 3},
    {.name = "task1", .publisher = &task1, .topic = 4},
};
static reader sink = {.name = "logger", .subscriber = &logger, .topics = 0x1F};

static _Alignas(8) uint32_t second_stack[STACK_WORDS];
static uint32_t *parked_stack = &second_stack[STACK_WORDS - SAVED_WORDS];
static volatile unsigned lock_depth;
static volatile bool switch_is_due;
static volatile unsigned switches;
static volatile unsigned rounds_begun;
static volatile bool has_stopped;

void scheduler_lock(void);
void scheduler_unlock(void);

// Handlers restore the depth before they return, so they need no test of their own here.
void scheduler_lock(void)
{
    lock_depth = lock_depth + 1;
}

void scheduler_unlock(void)
{
    lock_depth = lock_depth - 1;
    if (lock_depth == 0 && switch_is_due) {
        board_pend_sv();
    }
}

uint32_t *choose_stack(uint32_t *current);

uint32_t *choose_stack(uint32_t *current)
{
    if (lock_depth != 0) {
        return current;
    }
    uint32_t *next = parked_stack;
    parked_stack = current;
    switch_is_due = false;
    switches = switches + 1;
    return next;
}

// PendSV interrupts no other handler, so the main stack pointer is the task's.
__attribute__((naked)) void on_pend_sv(void)
{
    __asm__("push {r4-r7}\n mov r4, r8\n mov r5, r9\n mov r6, r10\n mov r7, r11\n push {r4-r7}\n"
            "mov r4, lr\n mov r0, sp\n bl choose_stack\n mov sp, r0\n mov lr, r4\n"
            "pop {r4-r7}\n mov r8, r4\n mov r9, r5\n mov r10, r6\n mov r11, r7\n pop {r4-r7}\n"
            "bx lr");
}

void on_systick(void)
{
    if (switches > MOST_SWITCHES) {
        print("stuck\n");
        board_exit(1);
    }
    SYSTICK_RELOAD = 300 + (switches * 37 & 255);
    switch_is_due = true;
    board_pend_sv();
}

void on_interrupt(unsigned source)
{
    books_publish(&senders[source]);
}

static bool copy_and_read(void)
{
    bool copied = irqbus_copier_run(&bus, 16) != 0;
    while (books_receive(&sink)) {
    }
    return copied;
}

// Long bursts, so that both tasks are often inside a publish when their slices end.
static void publish_burst(sender *who)
{
    for (unsigned i = 0; i < BURST; i++) {
        books_publish(who);
    }
}

static void second_task(void)
{
    for (unsigned round = 1; round <= ROUNDS; round++) {
        while (rounds_begun < round) {
        }
        publish_burst(&senders[4]);
    }
    for (;;) {
        has_stopped = true;
    }
}

int main(void)
{
    parked_stack[SAVED_PC] = (uint32_t)(uintptr_t)second_task & ~1U;
    parked_stack[SAVED_PSR] = 1U << 24;
    if (!books_join(&bus, &sink)) {
        return 2;
    }
    board_start_interrupts();
    while (rounds_begun < ROUNDS) {
        rounds_begun = rounds_begun + 1;
        publish_burst(&senders[0]);
        while (copy_and_read()) {
        }
    }
    while (!has_stopped) {
    }
    board_stop_interrupts();
    while (copy_and_read()) {
    }
    return books_balance(senders, 5, &sink, 1) && switches > 1000 ? 0 : 1;
}
