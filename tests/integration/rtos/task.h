// Declarations only, so that the manual's recipe compiles. Nothing here runs FreeRTOS.
enum { taskSCHEDULER_NOT_STARTED = 1 };
BaseType_t xTaskGetSchedulerState(void);
void vTaskSuspendAll(void);
BaseType_t xTaskResumeAll(void);
