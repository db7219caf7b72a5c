// The names of ThreadX that the port and the tests use, for the tests' own scheduler.
#ifndef THREADX_STAND_IN_H
#define THREADX_STAND_IN_H

#include "../scheduler.h"

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the kernel's spelling

#define VOID void
typedef char CHAR;
typedef unsigned UINT;
typedef unsigned long ULONG;

#define TX_MAX_PRIORITIES 32
#define TX_TIMER_TICKS_PER_SECOND 100
#define TX_WAIT_FOREVER UINT32_MAX
#if __ARM_ARCH_ISA_THUMB >= 2
#define TX_PORT_USE_BASEPRI
#define TX_PORT_BASEPRI 0x80
#endif

enum { TX_SUCCESS = 0, TX_NO_TIME_SLICE = 0, TX_TRUE = 1, TX_INHERIT = 1, TX_AUTO_START = 1 };
enum { TX_READY, TX_COMPLETED, TX_TERMINATED, TX_SUSPENDED, TX_SLEEP, TX_MUTEX_ID };

typedef struct TX_THREAD {
    scheduler_task base;
    VOID (*entry)(ULONG);
    volatile UINT tx_thread_state;
    volatile UINT tx_thread_suspending;
    struct {
        ULONG tx_timer_internal_remaining_ticks;
    } tx_thread_timer;
} TX_THREAD;

typedef struct TX_MUTEX {
    scheduler_mutex base;
    ULONG tx_mutex_id;
} TX_MUTEX;

#define TX_INTERRUPT_SAVE_AREA uint32_t interrupt_save;
#define TX_DISABLE interrupt_save = scheduler_mask();
#define TX_RESTORE scheduler_unmask(interrupt_save);

#define _tx_thread_current_ptr ((TX_THREAD *)scheduler_running)
#define _tx_thread_execute_ptr ((TX_THREAD *)scheduler_chosen)
#define _tx_thread_preempt_disable scheduler_locks
#define _tx_thread_system_state (scheduler_running == NULL)
#define _tx_time_get() scheduler_ticks
extern TX_THREAD _tx_timer_thread;

VOID _tx_thread_system_suspend(TX_THREAD *thread);
VOID _tx_thread_system_resume(TX_THREAD *thread);
UINT _tx_thread_create(TX_THREAD *thread, const CHAR *name, VOID (*entry)(ULONG), ULONG argument,
                       VOID *stack, ULONG size, UINT priority, UINT threshold, ULONG slice,
                       UINT start);
UINT _tx_thread_terminate(TX_THREAD *thread);
UINT _tx_thread_delete(TX_THREAD *thread);
UINT _tx_mutex_create(TX_MUTEX *it, const CHAR *name, UINT inherit);
UINT _tx_mutex_get(TX_MUTEX *it, ULONG ticks);
UINT _tx_mutex_put(TX_MUTEX *it);

// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

VOID tx_kernel_enter(VOID);
VOID tx_application_define(VOID *unused_memory);
UINT tx_thread_suspend(TX_THREAD *thread);
UINT tx_thread_sleep(ULONG ticks);

#define tx_time_set(ticks) (scheduler_ticks = (ticks))
#define tx_time_get _tx_time_get
#define tx_thread_create _tx_thread_create
#define tx_thread_terminate _tx_thread_terminate
#define tx_thread_delete _tx_thread_delete
#define tx_mutex_create _tx_mutex_create
#define tx_mutex_get _tx_mutex_get
#define tx_mutex_put _tx_mutex_put

#endif
