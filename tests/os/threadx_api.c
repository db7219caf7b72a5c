#include "kernel.h"
#include "verify.h"

#include "tx_api.h"

const uint32_t kernel_tick_rate = TX_TIMER_TICKS_PER_SECOND;

static CHAR name[] = "test";
static TX_THREAD threads[KERNEL_TASKS];
static uint64_t stacks[KERNEL_TASKS][KERNEL_STACK / sizeof(uint64_t)];
static void (*entries[KERNEL_TASKS])(unsigned);
static void (*start_up)(void);
static TX_MUTEX mutex;

VOID tx_application_define(VOID *unused_memory)
{
    (void)unused_memory;
    tx_time_set(0U - TICKS_BEFORE_WRAP);
    CHECK(tx_mutex_create(&mutex, name, TX_INHERIT) == TX_SUCCESS);
    start_up();
}

void kernel_start(void (*prepare)(void))
{
    start_up = prepare;
    for (;;) {
        tx_kernel_enter();
    }
}

static VOID enter(ULONG index)
{
    entries[index]((unsigned)index);
}

void kernel_create(unsigned index, void (*run)(unsigned), unsigned priority)
{
    const UINT urgency = DIRECTOR - priority;
    entries[index] = run;
    CHECK(tx_thread_create(&threads[index], name, enter, index, stacks[index], KERNEL_STACK,
                           urgency, urgency, 1, TX_AUTO_START) == TX_SUCCESS);
}

void kernel_suspend(unsigned index)
{
    CHECK(tx_thread_suspend(&threads[index]) == TX_SUCCESS);
}

void kernel_delete(unsigned index)
{
    CHECK(tx_thread_terminate(&threads[index]) == TX_SUCCESS);
    CHECK(tx_thread_delete(&threads[index]) == TX_SUCCESS);
}

void kernel_sleep(uint32_t ticks)
{
    CHECK(tx_thread_sleep(ticks) == TX_SUCCESS);
}

uint32_t kernel_ticks(void)
{
    return tx_time_get();
}

void kernel_lock_mutex(void)
{
    CHECK(tx_mutex_get(&mutex, TX_WAIT_FOREVER) == TX_SUCCESS);
}

void kernel_unlock_mutex(void)
{
    CHECK(tx_mutex_put(&mutex) == TX_SUCCESS);
}
