// The config file of the time-slicing test.
#ifndef TASK_LOCK_H
#define TASK_LOCK_H

void scheduler_lock(void);
void scheduler_unlock(void);

#define IRQBUS_TASK_LOCK() scheduler_lock()
#define IRQBUS_TASK_UNLOCK() scheduler_unlock()

#endif
