// QEMU's mps2-an521, whose two cores run Cortex-M0+ code. A message handling unit is the doorbell.
#include "dual_core.h"

#include <stdint.h>

static volatile uint32_t *const systick = (volatile uint32_t *)0xE000E010U;
static volatile uint32_t *const interrupt_enable = (volatile uint32_t *)0xE000E100U;
static volatile uint32_t *const core_identity = (volatile uint32_t *)0x5001F000U;
static volatile uint32_t *const core1_vector_address = (volatile uint32_t *)0x50021114U;
static volatile uint32_t *const core_wait = (volatile uint32_t *)0x50021118U;
static volatile uint32_t (*const doorbells)[4] = (volatile uint32_t(*)[4])0x50003000U;

enum { DOORBELL_SET = 1, DOORBELL_CLEAR = 2, DOORBELL_IRQ = 6, TICKS_A_MILLISECOND = 20000 };
enum { RESET = 1, HARD_FAULT = 3, SYSTICK = 15, DOORBELL = 16 + DOORBELL_IRQ };

static void call_host(uint32_t operation, const void *argument)
{
    __asm__ volatile("mov r0, %0\n\tmov r1, %1\n\tbkpt 0xAB"
                     :
                     : "r"(operation), "r"(argument)
                     : "r0", "r1", "memory");
}

void print(const char *text)
{
    call_host(0x04, text);
}

void board_exit(int status)
{
    for (;;) {
        call_host(0x20, (const uint32_t[]){0x20026, (uint32_t)status});
    }
}

unsigned board_core(void)
{
    return *core_identity;
}

void board_enable_doorbell(void)
{
    *interrupt_enable = 1U << DOORBELL_IRQ;
    systick[1] = TICKS_A_MILLISECOND - 1;
    systick[0] = 7;
}

void board_ring_other_core(void)
{
    doorbells[!board_core()][DOORBELL_SET] = 1;
}

void board_sleep(void)
{
    __asm__ volatile("wfi" ::: "memory");
}

static void answer_doorbell(void)
{
    doorbells[board_core()][DOORBELL_CLEAR] = 1;
    on_doorbell();
}

static void end_sleep(void)
{
}

static void report_fault(void)
{
    print("fault\n");
    board_exit(3);
}

typedef struct vector_table {
    const void *stack;
    void (*handlers[DOORBELL])(void);
} vector_table;

#define VECTORS(stack, start)                                                                \
    {                                                                                        \
        stack,                                                                               \
        {                                                                                    \
            [RESET - 1] = start, [HARD_FAULT - 1] = report_fault, [SYSTICK - 1] = end_sleep, \
                     [DOORBELL - 1] = answer_doorbell                                        \
        }                                                                                    \
    }

extern const char core0_stack_top[], core1_stack_top[];

__attribute__((used, section(".vectors"))) static const vector_table core0_vectors =
    VECTORS(core0_stack_top, runtime_start);
static _Alignas(1024) const vector_table core1_vectors = VECTORS(core1_stack_top, core1_main);

void board_start_core1(void)
{
    __asm__ volatile("dmb" ::: "memory"); // it must see the RAM that this core has set up
    *core1_vector_address = (uint32_t)(uintptr_t)&core1_vectors;
    *core_wait = 0;
}
