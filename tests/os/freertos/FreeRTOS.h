// The names of FreeRTOS that the port and the tests use, for the tests' own scheduler.
#ifndef FREERTOS_STAND_IN_H
#define FREERTOS_STAND_IN_H

#include "../scheduler.h"

#define configSUPPORT_STATIC_ALLOCATION 1
#define configUSE_MUTEXES 1
#define configUSE_PREEMPTION 1
#define configMAX_PRIORITIES 7
#define configMAX_SYSCALL_INTERRUPT_PRIORITY 0x80
#define configTICK_RATE_HZ 1000
#define INCLUDE_vTaskDelete 1
#define INCLUDE_vTaskSuspend 1
#define INCLUDE_xTaskGetSchedulerState 1

typedef long BaseType_t;
typedef unsigned long UBaseType_t;
typedef uint32_t StackType_t;
typedef uint32_t TickType_t;

enum { pdFALSE, pdTRUE };
enum { taskSCHEDULER_SUSPENDED, taskSCHEDULER_NOT_STARTED, taskSCHEDULER_RUNNING };

typedef struct StaticTask_t {
    scheduler_task base;
    struct List_t *event_list;
} StaticTask_t, *TaskHandle_t;

typedef struct List_t {
    StaticTask_t *volatile waiting;
} List_t;

typedef scheduler_mutex StaticSemaphore_t, *SemaphoreHandle_t;

#define portMAX_DELAY UINT32_MAX
#define portSET_INTERRUPT_MASK_FROM_ISR() scheduler_mask()
#define portCLEAR_INTERRUPT_MASK_FROM_ISR(before) scheduler_unmask(before)
#define taskYIELD() scheduler_reschedule()
#define listLIST_IS_EMPTY(list) (!(list)->waiting)
#define vListInitialise(list) ((list)->waiting = NULL)

TaskHandle_t xTaskCreateStatic(void (*run)(void *), const char *name, uint32_t words,
                               void *argument, UBaseType_t priority, StackType_t *stack,
                               StaticTask_t *memory);
void vTaskDelete(TaskHandle_t it);
void vTaskSuspend(TaskHandle_t it);
void vTaskDelay(TickType_t ticks);
void vTaskStartScheduler(void);
void vTaskSuspendAll(void);
BaseType_t xTaskResumeAll(void);
BaseType_t xTaskGetSchedulerState(void);
TaskHandle_t xTaskGetCurrentTaskHandle(void);
TickType_t xTaskGetTickCount(void);
void vTaskPlaceOnEventList(List_t *list, TickType_t ticks);
BaseType_t xTaskRemoveFromEventList(const List_t *list);

SemaphoreHandle_t xSemaphoreCreateMutexStatic(StaticSemaphore_t *memory);
BaseType_t xSemaphoreTake(SemaphoreHandle_t it, TickType_t ticks);
BaseType_t xSemaphoreGive(SemaphoreHandle_t it);

#endif
