// The port for ThreadX on one Cortex-M core.
//
// A thread sleeps as in tx_thread_sleep(), through the kernel's own suspend and resume. That needs
// no kernel object, and lets a wake-up keep the caller's interrupt mask.
#include <irqbus/config.h>

#if IRQBUS_OS == IRQBUS_OS_THREADX
#include <irqbus/detail/cortex_m.h>
#include <irqbus/port.h>

#define TX_SOURCE_CODE
#include "tx_api.h"
#include "tx_mutex.h"
#include "tx_thread.h"
#include "tx_timer.h"

#ifdef TX_NO_TIMER
#error "irqbus: timeouts need ThreadX's timer, so do not define TX_NO_TIMER"
#endif

#ifndef IRQBUS_COPIER_PRIORITY
#define IRQBUS_COPIER_PRIORITY 0
#endif
IRQBUS_REQUIRE((unsigned)(IRQBUS_COPIER_PRIORITY) < TX_MAX_PRIORITIES,
               "IRQBUS_COPIER_PRIORITY must be below TX_MAX_PRIORITIES");

static CHAR object_name[] = "irqbus";
static TX_MUTEX mutexes[IRQBUS_MUTEXES];
static TX_THREAD copier_threads[IRQBUS_COPIER_TASKS];
static uint64_t thread_stacks[IRQBUS_COPIER_TASKS][IRQBUS_COPIER_STACK / sizeof(uint64_t)];

uintptr_t irqbus_port_context(void)
{
    return irqbus_context_of(_tx_thread_current_ptr);
}

bool irqbus_port_in_handler(void)
{
    return irqbus_exception_number() != 0;
}

IRQBUS_PUBLISH_CODE bool irqbus_port_may_wake(void)
{
#ifdef TX_PORT_USE_BASEPRI
    return irqbus_is_maskable(TX_PORT_BASEPRI);
#else
    return irqbus_is_maskable(0);
#endif
}

// Until the kernel has started, there is no current thread.
void *irqbus_port_blockable_task(void)
{
    TX_THREAD *thread = _tx_thread_current_ptr;
#ifndef TX_TIMER_PROCESS_IN_ISR
    if (thread == &_tx_timer_thread) {
        return NULL;
    }
#endif
    return irqbus_is_handler_or_masked() | _tx_thread_preempt_disable ? NULL : thread;
}

// A waiter's data is set once it is woken.
bool irqbus_port_sleep(irqbus_waiter *waiter, uint32_t ticks)
{
    TX_INTERRUPT_SAVE_AREA
    TX_THREAD *thread = waiter->task;
    TX_DISABLE
    if (waiter->data) {
        TX_RESTORE
        return false;
    }
    thread->tx_thread_state = TX_SLEEP;
#ifdef TX_NOT_INTERRUPTABLE
    _tx_thread_system_ni_suspend(thread, ticks);
    TX_RESTORE
#else
    thread->tx_thread_suspending = TX_TRUE;
    thread->tx_thread_timer.tx_timer_internal_remaining_ticks = ticks;
    _tx_thread_preempt_disable++;
    TX_RESTORE
    _tx_thread_system_suspend(thread);
#endif
    return false;
}

// The kernel's own switch unmasks interrupts for a moment, so we keep it from that, and pend one.
IRQBUS_INLINE void enable_preemption(void)
{
    IRQBUS_BARRIER();
    const UINT locks = --_tx_thread_preempt_disable;
    IRQBUS_BARRIER(); // the pointers are not volatile, and a handler may have just changed one
    if (locks == 0 && _tx_thread_execute_ptr != _tx_thread_current_ptr) {
        IRQBUS_REGISTER(IRQBUS_ICSR) = IRQBUS_ICSR_PEND_SV;
    }
}

IRQBUS_INLINE void resume_sleeper(irqbus_waiter *waiter)
{
    TX_INTERRUPT_SAVE_AREA
    TX_THREAD *thread = waiter->task;
    waiter->data = waiter;
    TX_DISABLE
    if (thread->tx_thread_state != TX_SLEEP) {
        TX_RESTORE
        return;
    }
#ifdef TX_NOT_INTERRUPTABLE
    _tx_thread_system_ni_resume(thread);
    TX_RESTORE
#else
    _tx_thread_preempt_disable++;
    TX_RESTORE
    _tx_thread_system_resume(thread);
#endif
}

void irqbus_port_wake(irqbus_waiter *waiter)
{
    if (irqbus_exception_number() != 0) {
        resume_sleeper(waiter);
    } else {
        _tx_thread_preempt_disable++;
        resume_sleeper(waiter);
        enable_preemption();
    }
}

uint64_t irqbus_port_ticks(uint32_t milliseconds)
{
    return irqbus_ticks_at_rate(milliseconds, TX_TIMER_TICKS_PER_SECOND);
}

uint32_t irqbus_port_ticks_since(uint32_t *mark)
{
    const uint32_t then = *mark;
    *mark = _tx_time_get();
    return *mark - then;
}

// A preemption threshold would not stop the time slices of priority 0. The count needs no mask:
// whatever interrupts a change of it leaves it as it was.
void irqbus_port_lock_scheduler(void)
{
    if (irqbus_exception_number() == 0) {
        _tx_thread_preempt_disable++;
        IRQBUS_BARRIER();
    }
}

void irqbus_port_unlock_scheduler(void)
{
    if (irqbus_exception_number() == 0) {
        enable_preemption();
        __asm__ volatile("dsb\n\tisb" ::: "memory"); // the switch comes before the next call
    }
}

void irqbus_port_lock_mutex(unsigned index)
{
    if (mutexes[index].tx_mutex_id != TX_MUTEX_ID) {
        irqbus_port_lock_scheduler();
        if (mutexes[index].tx_mutex_id != TX_MUTEX_ID) {
            (void)_tx_mutex_create(&mutexes[index], object_name, TX_INHERIT);
        }
        irqbus_port_unlock_scheduler();
    }
    while (_tx_mutex_get(&mutexes[index], TX_WAIT_FOREVER) != TX_SUCCESS) {
    }
}

void irqbus_port_unlock_mutex(unsigned index)
{
    (void)_tx_mutex_put(&mutexes[index]);
}

static VOID run_copier_thread(ULONG index)
{
    irqbus_run_copier_task((unsigned)index);
}

irqbus_status irqbus_port_create_task(unsigned index)
{
    // Before tx_kernel_enter(), the scheduler lock that we are called under is the only one.
    const bool is_too_early = _tx_thread_system_state != 0 && _tx_thread_preempt_disable == 1;
    if (is_too_early || !irqbus_port_may_wake()) {
        return IRQBUS_INVALID;
    }
    (void)_tx_thread_create(&copier_threads[index], object_name, run_copier_thread, index,
                            thread_stacks[index], sizeof thread_stacks[index],
                            IRQBUS_COPIER_PRIORITY, IRQBUS_COPIER_PRIORITY, TX_NO_TIME_SLICE,
                            TX_AUTO_START);
    return IRQBUS_OK;
}

void irqbus_port_delete_task(unsigned index)
{
    (void)_tx_thread_terminate(&copier_threads[index]);
    (void)_tx_thread_delete(&copier_threads[index]);
}

#endif
