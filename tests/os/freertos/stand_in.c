// FreeRTOS's rules, on the tests' own scheduler.
#include "FreeRTOS.h"

#include "../interrupts.h"
#include "../kernel.h"
#include "../verify.h"

// A critical section is for tasks. It ends with interrupts unmasked, whatever they were before,
// except that they stay masked until the scheduler starts.
static void enter_critical(void)
{
    CHECK(irqbus_exception_number() == 0);
    (void)scheduler_mask();
}

static void exit_critical(void)
{
    if (scheduler_running) {
        scheduler_unmask(0);
        scheduler_reschedule();
    }
}

static void leave_event_list(scheduler_task *base)
{
    StaticTask_t *it = (StaticTask_t *)base;
    if (it->event_list) {
        CHECK(it->event_list->waiting == it); // or the list has gone
        it->event_list->waiting = NULL;
        it->event_list = NULL;
    }
}

// NOLINTNEXTLINE(readability-non-const-parameter): it becomes the stack
TaskHandle_t xTaskCreateStatic(void (*run)(void *), const char *name, uint32_t words,
                               void *argument, UBaseType_t priority, StackType_t *stack,
                               StaticTask_t *memory)
{
    CHECK(name && stack && memory && priority < configMAX_PRIORITIES);
    enter_critical();
    scheduler_add(&memory->base, (void (*)(uintptr_t))(void (*)(void))run, (uintptr_t)argument,
                  stack, words * sizeof *stack, (unsigned)priority);
    memory->base.on_timeout = leave_event_list;
    memory->event_list = NULL;
    exit_critical();
    return memory;
}

void vTaskDelete(TaskHandle_t it)
{
    CHECK(&it->base != scheduler_running); // its memory would stay in use
    enter_critical();
    leave_event_list(&it->base);
    scheduler_remove(&it->base);
    exit_critical();
}

static void block(TaskHandle_t it, TickType_t ticks)
{
    CHECK(scheduler_locks == 0);
    enter_critical();
    leave_event_list(&it->base);
    scheduler_block(&it->base, ticks);
    exit_critical();
}

void vTaskSuspend(TaskHandle_t it)
{
    block(it, SCHEDULER_NO_TIMEOUT);
}

void vTaskDelay(TickType_t ticks)
{
    block(xTaskGetCurrentTaskHandle(), ticks);
}

void vTaskStartScheduler(void)
{
    scheduler_ticks = 0U - TICKS_BEFORE_WRAP;
    scheduler_start();
}

void vTaskSuspendAll(void)
{
    CHECK(irqbus_exception_number() == 0);
    scheduler_locks++;
}

BaseType_t xTaskResumeAll(void)
{
    enter_critical();
    CHECK(scheduler_locks-- != 0);
    const bool switches = scheduler_locks == 0 && scheduler_chosen != scheduler_running;
    exit_critical();
    return switches;
}

BaseType_t xTaskGetSchedulerState(void)
{
    if (!scheduler_running) {
        return taskSCHEDULER_NOT_STARTED;
    }
    return scheduler_locks != 0 ? taskSCHEDULER_SUSPENDED : taskSCHEDULER_RUNNING;
}

TaskHandle_t xTaskGetCurrentTaskHandle(void)
{
    return (TaskHandle_t)scheduler_running;
}

TickType_t xTaskGetTickCount(void)
{
    CHECK(irqbus_exception_number() == 0);
    return scheduler_ticks;
}

void vTaskPlaceOnEventList(List_t *list, TickType_t ticks)
{
    CHECK(irqbus_exception_number() == 0 && scheduler_running && ticks != 0);
    CHECK(scheduler_locks == 1 || (scheduler_locks == 0 && scheduler_is_masked()));
    const uint32_t before = scheduler_mask();
    list->waiting = xTaskGetCurrentTaskHandle();
    list->waiting->event_list = list;
    scheduler_block(scheduler_running, ticks);
    scheduler_unmask(before);
}

BaseType_t xTaskRemoveFromEventList(const List_t *list)
{
    CHECK(scheduler_is_masked() && list->waiting);
    scheduler_task *woken = &list->waiting->base;
    leave_event_list(woken);
    scheduler_ready(woken);
    return woken->priority > scheduler_running->priority;
}

SemaphoreHandle_t xSemaphoreCreateMutexStatic(StaticSemaphore_t *memory)
{
    enter_critical();
    memory->owner = NULL;
    exit_critical();
    return memory;
}

BaseType_t xSemaphoreTake(SemaphoreHandle_t it, TickType_t ticks)
{
    CHECK(it && ticks == portMAX_DELAY);
    scheduler_take(it);
    return pdTRUE;
}

BaseType_t xSemaphoreGive(SemaphoreHandle_t it)
{
    scheduler_give(it);
    return pdTRUE;
}
