// For Cortex-M boards with timers on interrupts 8 to 10. These have three NVIC priorities, and
// SysTick above them raises the NMI. Output and exit go through semihosting.
#ifndef CORTEX_M_H
#define CORTEX_M_H

#include "board.h"

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define SYSTICK_CONTROL REGISTER(0xE000E010U)
#define SYSTICK_RELOAD REGISTER(0xE000E014U)
#define NVIC_ENABLE REGISTER(0xE000E100U)
#define NVIC_DISABLE REGISTER(0xE000E180U)
#define NVIC_PRIORITIES_8_TO_11 REGISTER(0xE000E408U)
#define ICSR REGISTER(0xE000ED04U)
#define SHPR3 REGISTER(0xE000ED20U)

enum { TIMER_IRQS = 7U << 8, WRITE_STRING = 0x04, EXIT_EXTENDED = 0x20 };

const char *const board_source_names[BOARD_SOURCES] = {"timer0", "timer1", "timer2", "nmi"};

// The board provides these, for its timers 0 to 2. One tick is about one instruction.
static void start_timer(uint32_t n, uint32_t ticks);
static void acknowledge_timer(uint32_t n);

static void semihost(uint32_t operation, const void *argument)
{
    register uint32_t r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void print(const char *text)
{
    semihost(WRITE_STRING, text);
}

void board_exit(int status)
{
    const uint32_t application_exit[] = {0x20026, (uint32_t)status};
    for (;;) {
        semihost(EXIT_EXTENDED, application_exit);
    }
}

void board_start_interrupts(void)
{
    // Primes, so that the timers drift across each other.
    static const uint32_t periods[] = {4001, 4999, 5987};
    NVIC_PRIORITIES_8_TO_11 = 0x004080C0;
    SHPR3 = 0x00C00000;
    for (uint32_t n = 0; n < 3; n++) {
        start_timer(n, periods[n]);
    }
    NVIC_ENABLE = TIMER_IRQS;
    SYSTICK_RELOAD = 7013 - 1;
    SYSTICK_CONTROL = 7;
}

void board_stop_interrupts(void)
{
    SYSTICK_CONTROL = 0;
    NVIC_DISABLE = TIMER_IRQS;
    __asm__ volatile("dsb\n\tisb" ::: "memory");
}

void board_pend_sv(void)
{
    ICSR = 1U << 28;
}

void board_signal_event(void)
{
    __asm__ volatile("sev" ::: "memory");
}

void board_wait_for_event(void)
{
    __asm__ volatile("wfe" ::: "memory");
}

static void on_timer(void)
{
    uint32_t n = (ICSR & 0x3F) - 16 - 8;
    acknowledge_timer(n);
    on_interrupt(n + 1);
}

static void on_nmi(void)
{
    on_interrupt(4);
}

__attribute__((weak)) void on_systick(void)
{
    ICSR = 1U << 31;
}

static void on_fault(void)
{
    print("fault\n");
    board_exit(3);
}

__attribute__((weak)) void on_pend_sv(void)
{
    on_fault();
}

__attribute__((weak)) void on_spare_interrupt(void)
{
    on_fault();
}

// From exception 1 on. The linker script puts the stack pointer in front.
__attribute__((used, section(".vectors"))) static void (*const vectors[])(void) = {
    [0] = runtime_start, [1] = on_nmi,      [2] = on_fault,
    [13] = on_pend_sv,   [14] = on_systick, [23] = on_timer,
    [24] = on_timer,     [25] = on_timer,   [27] = on_spare_interrupt,
};

#endif
