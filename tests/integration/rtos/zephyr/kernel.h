// Declarations only, so that the manual's recipe compiles. Nothing here runs Zephyr.
#include <stdbool.h>
bool k_is_in_isr(void);
bool k_is_pre_kernel(void);
void k_sched_lock(void);
void k_sched_unlock(void);
