#include "kernel.h"

#include "FreeRTOS.h"
#include "semphr.h"
#include "task.h"

enum { WORDS = KERNEL_STACK / sizeof(StackType_t) };

const uint32_t kernel_tick_rate = configTICK_RATE_HZ;

static StaticTask_t task_memory[KERNEL_TASKS];
static StackType_t stacks[KERNEL_TASKS][WORDS];
static TaskHandle_t tasks[KERNEL_TASKS];
static void (*entries[KERNEL_TASKS])(unsigned);
static SemaphoreHandle_t mutex;

void kernel_start(void (*prepare)(void))
{
    static StaticSemaphore_t memory;
    mutex = xSemaphoreCreateMutexStatic(&memory);
    prepare();
    for (;;) {
        vTaskStartScheduler();
    }
}

static void enter(void *argument)
{
    const unsigned index = (unsigned)(uintptr_t)argument;
    entries[index](index);
    for (;;) {
        vTaskSuspend(tasks[index]);
    }
}

void kernel_create(unsigned index, void (*run)(unsigned), unsigned priority)
{
    entries[index] = run;
    tasks[index] = xTaskCreateStatic(enter, "test", WORDS, (void *)(uintptr_t)index, priority,
                                     stacks[index], &task_memory[index]);
}

void kernel_suspend(unsigned index)
{
    vTaskSuspend(tasks[index]);
}

void kernel_delete(unsigned index)
{
    vTaskDelete(tasks[index]);
}

void kernel_sleep(uint32_t ticks)
{
    vTaskDelay(ticks);
}

uint32_t kernel_ticks(void)
{
    return xTaskGetTickCount();
}

void kernel_lock_mutex(void)
{
    (void)xSemaphoreTake(mutex, portMAX_DELAY);
}

void kernel_unlock_mutex(void)
{
    (void)xSemaphoreGive(mutex);
}
