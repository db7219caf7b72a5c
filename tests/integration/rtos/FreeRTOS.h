// Declarations only, so that the manual's recipe compiles. Nothing here runs FreeRTOS.
typedef long BaseType_t;
BaseType_t xPortIsInsideInterrupt(void);
