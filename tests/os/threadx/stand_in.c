// ThreadX's rules, on the tests' own scheduler.
#include "tx_api.h"

#include "../interrupts.h"
#include "../verify.h"

TX_THREAD _tx_timer_thread;

// A thread that gives way opens the kernel's mask for that, and then puts it back.
static void give_way(void)
{
    if (scheduler_running && scheduler_locks == 0 && scheduler_chosen != scheduler_running) {
        scheduler_reschedule();
        if (irqbus_exception_number() == 0) {
            swap_kernel_mask(swap_kernel_mask(0));
        }
    }
}

static void stop(TX_THREAD *thread, UINT state, uint32_t ticks)
{
    CHECK(irqbus_exception_number() == 0);
    CHECK(&thread->base != scheduler_running || scheduler_locks == 0);
    const uint32_t before = scheduler_mask();
    thread->tx_thread_state = state;
    scheduler_block(&thread->base, ticks);
    scheduler_unmask(before);
    give_way();
}

static void end_sleep(scheduler_task *base)
{
    ((TX_THREAD *)base)->tx_thread_state = TX_READY;
}

// Both take over one count of the preemption lock. A resume may overtake the suspend.
VOID _tx_thread_system_suspend(TX_THREAD *thread)
{
    const uint32_t before = scheduler_mask();
    CHECK(irqbus_exception_number() == 0 && before == 0 && &thread->base == scheduler_running);
    CHECK(scheduler_locks-- == 1 && thread->tx_thread_timer.tx_timer_internal_remaining_ticks != 0);
    if (thread->tx_thread_suspending) {
        thread->tx_thread_suspending = false;
        scheduler_block(&thread->base, thread->tx_thread_timer.tx_timer_internal_remaining_ticks);
    }
    scheduler_unmask(before);
    give_way();
}

VOID _tx_thread_system_resume(TX_THREAD *thread)
{
    const uint32_t before = scheduler_mask();
    CHECK(scheduler_locks-- != 0);
    CHECK(thread->tx_thread_state == TX_SLEEP || thread->tx_thread_state == TX_READY);
    thread->tx_thread_suspending = false;
    thread->tx_thread_state = TX_READY;
    scheduler_ready(&thread->base);
    scheduler_unmask(before);
    give_way();
}

static void run_thread(uintptr_t argument)
{
    _tx_thread_current_ptr->entry(argument);
    stop(_tx_thread_current_ptr, TX_COMPLETED, SCHEDULER_NO_TIMEOUT);
}

UINT _tx_thread_create(TX_THREAD *thread, const CHAR *name, VOID (*entry)(ULONG), ULONG argument,
                       VOID *stack, ULONG size, UINT priority, UINT threshold, ULONG slice,
                       UINT start)
{
    CHECK(irqbus_exception_number() == 0 && name && entry && stack && size >= 200 && slice <= 1);
    CHECK(priority < TX_MAX_PRIORITIES && threshold == priority && start == TX_AUTO_START);
    const uint32_t before = scheduler_mask();
    scheduler_add(&thread->base, run_thread, argument, stack, size, TX_MAX_PRIORITIES - priority);
    thread->base.on_timeout = end_sleep;
    thread->entry = entry;
    thread->tx_thread_state = TX_READY;
    thread->tx_thread_suspending = false;
    scheduler_unmask(before);
    give_way();
    return TX_SUCCESS;
}

UINT _tx_thread_terminate(TX_THREAD *thread)
{
    stop(thread, TX_TERMINATED, SCHEDULER_NO_TIMEOUT);
    return TX_SUCCESS;
}

UINT _tx_thread_delete(TX_THREAD *thread)
{
    CHECK(irqbus_exception_number() == 0 && thread->tx_thread_state == TX_TERMINATED);
    const uint32_t before = scheduler_mask();
    scheduler_remove(&thread->base);
    scheduler_unmask(before);
    return TX_SUCCESS;
}

UINT tx_thread_suspend(TX_THREAD *thread)
{
    stop(thread, TX_SUSPENDED, SCHEDULER_NO_TIMEOUT);
    return TX_SUCCESS;
}

UINT tx_thread_sleep(ULONG ticks)
{
    stop(_tx_thread_current_ptr, TX_SLEEP, ticks);
    return TX_SUCCESS;
}

UINT _tx_mutex_create(TX_MUTEX *it, const CHAR *name, UINT inherit)
{
    CHECK(irqbus_exception_number() == 0 && it->tx_mutex_id != TX_MUTEX_ID);
    CHECK(name && inherit == TX_INHERIT);
    it->tx_mutex_id = TX_MUTEX_ID;
    return TX_SUCCESS;
}

UINT _tx_mutex_get(TX_MUTEX *it, ULONG ticks)
{
    CHECK(it->tx_mutex_id == TX_MUTEX_ID && ticks == TX_WAIT_FOREVER);
    scheduler_take(&it->base);
    return TX_SUCCESS;
}

UINT _tx_mutex_put(TX_MUTEX *it)
{
    scheduler_give(&it->base);
    return TX_SUCCESS;
}

// The program defines its objects with interrupts masked and preemption locked.
VOID tx_kernel_enter(VOID)
{
    (void)scheduler_mask();
    scheduler_locks++;
    tx_application_define(NULL);
    CHECK(scheduler_locks-- == 1);
    scheduler_idles_in_pend_sv = true;
    scheduler_start();
}
