// The port for FreeRTOS on one Cortex-M core.
//
// A task sleeps on an event list of its own, as it would on a queue's. That leaves all of its
// notifications to the program, and needs no kernel object.
#include <irqbus/config.h>

#if IRQBUS_OS == IRQBUS_OS_FREERTOS
#include <irqbus/detail/cortex_m.h>
#include <irqbus/port.h>

#include "FreeRTOS.h"
#include "semphr.h"
#include "task.h"

#if !configSUPPORT_STATIC_ALLOCATION || !configUSE_MUTEXES || !INCLUDE_vTaskDelete || \
    !(INCLUDE_xTaskGetSchedulerState || configUSE_TIMERS)
#error "irqbus: FreeRTOSConfig.h must set configSUPPORT_STATIC_ALLOCATION, configUSE_MUTEXES, \
INCLUDE_vTaskDelete and INCLUDE_xTaskGetSchedulerState to 1"
#endif
#if (defined(configNUMBER_OF_CORES) && configNUMBER_OF_CORES > 1) || portUSING_MPU_WRAPPERS
#error "irqbus: the FreeRTOS port is for one core, without the MPU"
#endif

#ifndef IRQBUS_COPIER_PRIORITY
#define IRQBUS_COPIER_PRIORITY (configMAX_PRIORITIES - 1)
#endif

enum { STACK_WORDS = IRQBUS_COPIER_STACK / sizeof(StackType_t) };

static StaticSemaphore_t mutex_memory[IRQBUS_MUTEXES];
static SemaphoreHandle_t volatile mutexes[IRQBUS_MUTEXES];
static StaticTask_t task_memory[IRQBUS_COPIER_TASKS];
static StackType_t task_stacks[IRQBUS_COPIER_TASKS][STACK_WORDS];
static TaskHandle_t task_handles[IRQBUS_COPIER_TASKS];

uintptr_t irqbus_port_context(void)
{
    // Until the scheduler starts, creating a task can change which one counts as running.
    const bool is_task =
        !irqbus_port_in_handler() && xTaskGetSchedulerState() != taskSCHEDULER_NOT_STARTED;
    return irqbus_context_of(is_task ? xTaskGetCurrentTaskHandle() : NULL);
}

bool irqbus_port_in_handler(void)
{
    return irqbus_exception_number() != 0;
}

IRQBUS_PUBLISH_CODE bool irqbus_port_may_wake(void)
{
#if IRQBUS_HAS_BASEPRI
    return irqbus_is_maskable(configMAX_SYSCALL_INTERRUPT_PRIORITY);
#else
    return irqbus_is_maskable(0);
#endif
}

void *irqbus_port_blockable_task(void)
{
    return irqbus_is_handler_or_masked() || xTaskGetSchedulerState() != taskSCHEDULER_RUNNING
               ? NULL
               : xTaskGetCurrentTaskHandle();
}

// A waiter's data is null, its event list, or the waiter itself once it is woken. Interrupts are
// masked.
IRQBUS_INLINE bool make_ready(irqbus_waiter *waiter, const List_t *list)
{
    waiter->data = waiter;
    return list && list != (void *)waiter && !listLIST_IS_EMPTY(list) &&
           xTaskRemoveFromEventList(list) != pdFALSE;
}

// Without a timeout the kernel has no list to walk, so a mask does for its scheduler lock.
IRQBUS_INLINE void sleep_for_ever(irqbus_waiter *waiter, List_t *list)
{
    const UBaseType_t mask = portSET_INTERRUPT_MASK_FROM_ISR();
    if (!waiter->data) {
        waiter->data = list;
        vTaskPlaceOnEventList(list, portMAX_DELAY);
    }
    portCLEAR_INTERRUPT_MASK_FROM_ISR(mask);
    // If the task was switched out just before this, it only passes its time slice on.
    taskYIELD();
}

// No waker sees the list until the task is in it, so interrupts can stay on meanwhile.
static void sleep_for_ticks(irqbus_waiter *waiter, List_t *list, TickType_t ticks)
{
    vTaskSuspendAll();
    vTaskPlaceOnEventList(list, ticks);
    const UBaseType_t mask = portSET_INTERRUPT_MASK_FROM_ISR();
    if (waiter->data) {
        (void)make_ready(waiter, list);
    } else {
        waiter->data = list;
    }
    portCLEAR_INTERRUPT_MASK_FROM_ISR(mask);
    if (xTaskResumeAll() == pdFALSE) {
        taskYIELD();
    }
}

bool irqbus_port_sleep(irqbus_waiter *waiter, uint32_t ticks)
{
    const TickType_t longest = portMAX_DELAY / 2; // so that a 16-bit count cannot lap its mark
    List_t list;
    vListInitialise(&list);
    if (INCLUDE_vTaskSuspend && ticks == UINT32_MAX) {
        sleep_for_ever(waiter, &list);
    } else {
        sleep_for_ticks(waiter, &list, (TickType_t)IRQBUS_SMALLER(ticks, longest));
    }
    waiter->data = waiter; // the list is about to go
    return false;
}

// In place of irqbus_port_wake(): the critical section that the kernel needs for a wake-up also
// keeps the waiter alive, which spares the task lock. It is the one for handlers even in a task,
// as only that puts the mask back as it was.
IRQBUS_PUBLISH_CODE void irqbus_wake_sleeper(irqbus_sleeper *sleeper)
{
    const UBaseType_t mask = portSET_INTERRUPT_MASK_FROM_ISR();
    irqbus_waiter *waiter = sleeper->waiter;
    sleeper->waiter = NULL;
    const bool must_switch = waiter && make_ready(waiter, waiter->data);
    portCLEAR_INTERRUPT_MASK_FROM_ISR(mask);
    if (configUSE_PREEMPTION && must_switch) {
        IRQBUS_REGISTER(IRQBUS_ICSR) = IRQBUS_ICSR_PEND_SV;
    }
}

uint64_t irqbus_port_ticks(uint32_t milliseconds)
{
    return irqbus_ticks_at_rate(milliseconds, configTICK_RATE_HZ);
}

uint32_t irqbus_port_ticks_since(uint32_t *mark)
{
    const uint32_t then = *mark;
    *mark = (uint32_t)xTaskGetTickCount();
    return (uint32_t)(TickType_t)(*mark - then);
}

// xTaskResumeAll() ends with all interrupts unmasked. Under a mask no task can switch in anyway.
static bool needs_scheduler_lock(void)
{
    return !irqbus_is_handler_or_masked() && xTaskGetSchedulerState() != taskSCHEDULER_NOT_STARTED;
}

// Before the scheduler starts, a kernel call may leave interrupts masked, but then neither of these
// does anything.
void irqbus_port_lock_scheduler(void)
{
    if (needs_scheduler_lock()) {
        vTaskSuspendAll();
    }
}

void irqbus_port_unlock_scheduler(void)
{
    if (needs_scheduler_lock()) {
        (void)xTaskResumeAll();
    }
}

void irqbus_port_lock_mutex(unsigned index)
{
    if (!mutexes[index]) {
        vTaskSuspendAll();
        if (!mutexes[index]) {
            mutexes[index] = xSemaphoreCreateMutexStatic(&mutex_memory[index]);
        }
        (void)xTaskResumeAll();
    }
    while (xSemaphoreTake(mutexes[index], portMAX_DELAY) != pdTRUE) {
    }
}

void irqbus_port_unlock_mutex(unsigned index)
{
    (void)xSemaphoreGive(mutexes[index]);
}

static void run_copier_task(void *index)
{
    irqbus_run_copier_task((unsigned)(uintptr_t)index);
    // A task that deleted itself would keep its memory until the idle task runs.
    for (;;) {
        (void)irqbus_sleep_a_tick();
    }
}

irqbus_status irqbus_port_create_task(unsigned index)
{
    if (irqbus_is_handler_or_masked() && xTaskGetSchedulerState() != taskSCHEDULER_NOT_STARTED) {
        return IRQBUS_INVALID; // the kernel would unmask interrupts
    }
    task_handles[index] =
        xTaskCreateStatic(run_copier_task, "irqbus", STACK_WORDS, (void *)(uintptr_t)index,
                          IRQBUS_COPIER_PRIORITY, task_stacks[index], &task_memory[index]);
    return IRQBUS_OK;
}

void irqbus_port_delete_task(unsigned index)
{
    vTaskDelete(task_handles[index]);
}

#endif
