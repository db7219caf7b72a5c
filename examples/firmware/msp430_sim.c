// The MSP430 in mspdebug's simulator, with its Timer_A and its console.
#include "one_timer.h"

#define CONSOLE (*(volatile uint8_t *)0x00FFU)
#define TACTL (*(volatile uint16_t *)0x0160U)
#define TACCTL0 (*(volatile uint16_t *)0x0162U)
#define TAR (*(volatile uint16_t *)0x0170U)
#define TACCR0 (*(volatile uint16_t *)0x0172U)

enum { SMCLK_CONTINUOUS = 0x0220, COMPARE_ENABLE = 0x0010 };
#define TIMER_VECTOR 9
#define RESET_VECTOR 15

void board_reset(void);
void board_halt(void); // where the simulator has its breakpoint

__asm__(".text\n"
        ".global board_reset, board_halt\n"
        ".type board_halt, @function\n"
        "board_reset: mov #stack_top, r1\n"
        "call #runtime_start\n"
        "board_halt: jmp board_halt");

// The compiler calls this to index an array of structures, and no runtime library provides it.
unsigned multiply(unsigned a, unsigned b) __asm__("__mspabi_mpyi");
unsigned multiply(unsigned a, unsigned b)
{
    volatile unsigned product = 0;
    for (; a != 0; a >>= 1, b <<= 1) {
        product += a & 1 ? b : 0;
    }
    return product;
}

void print(const char *text)
{
    while (*text != '\0') {
        CONSOLE = (uint8_t)*text++;
    }
}

void board_exit(int status)
{
    print(status == 0 ? "exit status 0\n" : "exit status 1\n");
    for (;;) {
        board_halt();
    }
}

__attribute__((interrupt(TIMER_VECTOR))) static void on_timer(void)
{
    unsigned source = ++depth;
    unsigned cycles = next_interval() << 3;
    TACCR0 = TAR + cycles;
    if (source < BOARD_SOURCES) {
        __asm__ volatile("nop\n\teint\n\tnop" ::: "memory");
    }
    on_interrupt(source);
    __asm__ volatile("dint\n\tnop" ::: "memory");
    depth--;
}

void board_start_interrupts(void)
{
    TACCR0 = next_interval();
    TACCTL0 = COMPARE_ENABLE;
    TACTL = SMCLK_CONTINUOUS;
    __asm__ volatile("nop\n\teint\n\tnop" ::: "memory");
}

void board_stop_interrupts(void)
{
    __asm__ volatile("dint\n\tnop" ::: "memory");
}

__attribute__((used, section(".vectors"))) static void (*const vectors[])(void) = {
    [TIMER_VECTOR] = on_timer,
    [RESET_VECTOR] = board_reset,
};
