// QEMU's RISC-V virt, in machine mode, with timer traps that nest.
#include "one_timer.h"

#define UART (*(volatile uint8_t *)0x10000000U)
#define FINISHER (*(volatile uint32_t *)0x00100000U)
#define MTIME (*(volatile uint32_t *)0x0200BFF8U)
#define MTIMECMP ((volatile uint32_t *)0x02004000U)

enum { GLOBAL_ENABLE = 1 << 3, TIMER_ENABLE = 1 << 7 };

__asm__(".pushsection .reset, \"ax\"\n"
        ".global board_reset\n"
        "board_reset: la sp, stack_top\n"
        "j runtime_start\n"
        ".popsection");

void print(const char *text)
{
    while (*text != '\0') {
        UART = (uint8_t)*text++;
    }
}

void board_exit(int status)
{
    for (;;) {
        FINISHER = status == 0 ? 0x5555U : (uint32_t)status << 16 | 0x3333U;
    }
}

__attribute__((interrupt("machine"), aligned(4))) static void on_trap(void)
{
    // A nested trap overwrites these.
    int32_t cause;
    uint32_t resume_at;
    uint32_t status;
    __asm__ volatile("csrr %0, mcause\n\tcsrr %1, mepc\n\tcsrr %2, mstatus"
                     : "=r"(cause), "=r"(resume_at), "=r"(status));
    if (cause >= 0) {
        print("fault\n");
        board_exit(3);
    }
    unsigned source = ++depth;
    MTIMECMP[0] = MTIME + next_interval();
    if (source < BOARD_SOURCES) {
        __asm__ volatile("csrs mstatus, %0" : : "r"(GLOBAL_ENABLE) : "memory");
    }
    on_interrupt(source);
    __asm__ volatile("csrw mstatus, %0\n\tcsrw mepc, %1"
                     :
                     : "r"(status), "r"(resume_at)
                     : "memory");
    depth--;
}

void board_start_interrupts(void)
{
    MTIMECMP[1] = 0;
    MTIMECMP[0] = MTIME + next_interval();
    __asm__ volatile("csrw mtvec, %0\n\tcsrs mie, %1\n\tcsrs mstatus, %2"
                     :
                     : "r"(on_trap), "r"(TIMER_ENABLE), "r"(GLOBAL_ENABLE)
                     : "memory");
}

void board_stop_interrupts(void)
{
    __asm__ volatile("csrc mie, %0" : : "r"(TIMER_ENABLE) : "memory");
}
