/**
 * @file
 * Calls that wait, and the copier as a service. They need #IRQBUS_OS.
 *
 * A task here is a task, a thread or the main loop of a program without a kernel. A timeout is in
 * milliseconds. It never ends early, and a wake-up does not restart it. With a timeout of 0 a call
 * only looks, and any context may make it.
 *
 * With any other timeout, a call gives #IRQBUS_INVALID where nothing may block: in a handler, with
 * interrupts masked or the scheduler locked, and before the kernel has started. So does a callback
 * that would have to wait for its own bus. POSIX cannot tell a signal handler from its thread, so
 * there a handler must not wait.
 */
#ifndef IRQBUS_OS_H
#define IRQBUS_OS_H

#include <irqbus/bus.h>
#include <irqbus/copier.h>
#include <irqbus/detail/typed_wait.h>

#if !IRQBUS_OS && !defined(DOXYGEN)
#error "irqbus: <irqbus/os.h> needs IRQBUS_OS, for the library and the program alike"
#endif

IRQBUS_BEGIN_C

/** The timeout that never ends. */
#define IRQBUS_FOREVER UINT32_MAX

/**
 * irqbus_receive(), after waiting for a message.
 * @retval IRQBUS_OK,IRQBUS_TOO_BIG As for irqbus_receive().
 * @retval IRQBUS_TIMEOUT None came in time.
 * @retval IRQBUS_BUSY Another context is reading this subscriber or waiting for it.
 * @retval IRQBUS_INVALID As for irqbus_receive(); or it is a callback, or the caller may not block.
 * @cost That of irqbus_receive(), plus the kernel's for blocking if there is no message.
 * @context The reader, in a task.
 */
IRQBUS_MUST_USE irqbus_status irqbus_receive_wait(irqbus_subscriber *subscriber, void *buffer,
                                                  size_t capacity, irqbus_info *info,
                                                  uint32_t timeout_ms);

/**
 * irqbus_peek(), after waiting until there is an n-th unread message, from 0.
 * @retval IRQBUS_OK `*payload` and `*info` are set. After any other result `*payload` is null.
 * @retval IRQBUS_TIMEOUT,IRQBUS_BUSY As for irqbus_receive_wait().
 * @retval IRQBUS_INVALID Likewise; or `payload` is null, or `n` is not below the queue's depth.
 * @cost That of irqbus_peek(), plus the kernel's for each message that it has to wait for.
 * @context The reader, in a task.
 */
IRQBUS_MUST_USE irqbus_status irqbus_peek_wait(irqbus_subscriber *subscriber, size_t n,
                                               const void **payload, irqbus_info *info,
                                               uint32_t timeout_ms);

/**
 * Waits until one of `count` subscribers, of any buses, has a message. That one is held as after
 * irqbus_peek(), so the next read of it succeeds.
 * @retval IRQBUS_OK `*index` is the first in the array that has one.
 * @retval IRQBUS_TIMEOUT As for irqbus_receive_wait().
 * @retval IRQBUS_BUSY Likewise, or a subscriber is in the array twice.
 * @retval IRQBUS_INVALID Likewise, or a pointer is null, or `count` is 0.
 * @cost Linear in `count`, plus the kernel's for blocking.
 * @context The reader of them all, in a task.
 */
IRQBUS_MUST_USE irqbus_status irqbus_wait_any(irqbus_subscriber *const *subscribers, size_t count,
                                              size_t *index, uint32_t timeout_ms);

/**
 * irqbus_publish(), after waiting for a free slot. Meanwhile every other call on this publisher
 * gets #IRQBUS_BUSY. Any result but #IRQBUS_OK counts as one refusal.
 * @retval IRQBUS_OK,IRQBUS_TOO_BIG,IRQBUS_BUSY,IRQBUS_TOO_DEEP As for irqbus_publish().
 * @retval IRQBUS_TIMEOUT No slot became free in time.
 * @retval IRQBUS_INVALID As for irqbus_publish(), or the caller may not block.
 * @cost That of irqbus_publish(), plus the kernel's for blocking if all slots are in use.
 * @context A task.
 */
irqbus_status irqbus_publish_wait(irqbus_publisher *publisher, irqbus_topic topic, const void *data,
                                  size_t size, uint32_t timeout_ms);

/** IRQBUS_PUBLISH() through irqbus_publish_wait(). */
#define IRQBUS_PUBLISH_WAIT(publisher, topic, pointer, timeout_ms)                           \
    IRQBUS_DETAIL_PUBLISH_WAIT(publisher, topic,                                             \
                               IRQBUS_BOUND(topic, #topic, irqbus_type_of_##topic), pointer, \
                               timeout_ms)

/** IRQBUS_RECEIVE(), after irqbus_peek_wait(). */
#define IRQBUS_RECEIVE_WAIT(subscriber, topic, pointer, info, timeout_ms)                          \
    IRQBUS_DETAIL_RECEIVE_WAIT(subscriber, topic,                                                  \
                               IRQBUS_BOUND(topic, #topic, irqbus_type_of_##topic), pointer, info, \
                               timeout_ms)

/**
 * Runs the bus's copier from now on, whenever it has work. The bus's own hook is still called.
 *
 * Under a kernel it runs in a task of its own, where callbacks may block. On bare metal it runs in
 * the spare interrupt if there is one, and else inside the calls that wait.
 * @retval IRQBUS_OK It is started, and will handle what is waiting already.
 * @retval IRQBUS_FULL #IRQBUS_COPIER_TASKS are in use, or the kernel could not make another.
 * @retval IRQBUS_INVALID The bus is null, never set up or started already, or this is a handler.
 * @cost The kernel's for making a task. Only POSIX allocates memory.
 * @context A task, or start-up code; under ThreadX, from `tx_application_define` on.
 */
irqbus_status irqbus_copier_start(irqbus *bus);

/**
 * Ends the service, once it has handled what was published before, as far as back-pressure allows.
 * Stop a bus before you free it or set it up anew. It may be started again.
 * @retval IRQBUS_OK The service no longer touches the bus.
 * @retval IRQBUS_BUSY Another task is stopping it.
 * @retval IRQBUS_INVALID The bus is null or not started, or the caller is one of its callbacks or
 * may not block.
 * @cost It waits for the copier's task, and looks once in each tick.
 * @context A task.
 */
irqbus_status irqbus_copier_stop(irqbus *bus);

#if IRQBUS_CORTEX_M || defined(DOXYGEN)
/**
 * Cortex-M: gives the library an interrupt that nothing else uses, and whose vector leads to
 * irqbus_spare_interrupt_handler(). This enables it at the lowest priority, or under ThreadX at the
 * next.
 *
 * It carries wake-ups from handlers that may not call the kernel, and can run copiers. `number` is
 * its CMSIS `IRQn`. On bare metal that may be -2, for PendSV.
 * @retval IRQBUS_OK It is in use, for good.
 * @retval IRQBUS_INVALID There is no such interrupt, or one was given already.
 * @cost Constant.
 * @context A task, or start-up code.
 */
irqbus_status irqbus_use_spare_interrupt(int number);

/**
 * Cortex-M: what the spare interrupt has to call.
 * @cost A test for each started bus, plus the copier runs.
 * @context The spare interrupt.
 */
void irqbus_spare_interrupt_handler(void);

/**
 * Cortex-M: irqbus_copier_start(), but in the spare interrupt. That saves a stack and two task
 * switches for each message. The bus's callbacks must not block.
 * @retval IRQBUS_OK It is started.
 * @retval IRQBUS_INVALID As for irqbus_copier_start(), or there is no spare interrupt.
 * @cost Constant.
 * @context A task, or start-up code.
 */
irqbus_status irqbus_copier_start_in_interrupt(irqbus *bus);
#endif

/**
 * Frees a subscriber from a task that was waiting for it and will never run again. Call it between
 * suspending that task and deleting it. A POSIX thread that is cancelled in a wait needs none.
 * @cost Constant.
 * @context A task.
 */
void irqbus_forget_reader(irqbus_subscriber *subscriber);

/**
 * irqbus_forget_reader() for a task in irqbus_publish_wait(). It does nothing if none is waiting.
 * @cost Linear in the publishers that wait on the bus.
 * @context A task.
 */
void irqbus_forget_writer(irqbus_publisher *publisher);

#if IRQBUS_OS == IRQBUS_OS_BARE_METAL || defined(DOXYGEN)
/**
 * Bare metal: you define this. An interrupt must come with each step, to end the sleep.
 * @return A count that goes up by one in each millisecond, and wraps from `UINT32_MAX` to 0.
 * @cost Yours.
 * @context The calls that wait.
 */
uint32_t irqbus_milliseconds(void);
#endif

IRQBUS_END_C

#endif
