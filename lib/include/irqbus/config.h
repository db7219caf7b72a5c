/**
 * @file
 * The version and every setting.
 *
 * Give a setting with `-D`, or in one header: the one that `IRQBUS_CONFIG_FILE` names, or
 * `irqbus_config.h` if `IRQBUS_HAS_CONFIG` is defined. Write numbers as plain decimals: they become
 * part of a symbol, so that a program and a library that disagree fail to link with an undefined
 * `irqbus_..._queue2_topics32_...`.
 */
#ifndef IRQBUS_CONFIG_H
#define IRQBUS_CONFIG_H

#include <stdint.h>

#ifdef IRQBUS_CONFIG_FILE
#include IRQBUS_CONFIG_FILE
#elif defined(IRQBUS_HAS_CONFIG)
#include <irqbus_config.h>
#endif

#define IRQBUS_VERSION_MAJOR 0        /**< First part of the version. */
#define IRQBUS_VERSION_MINOR 2        /**< Second part of the version. */
#define IRQBUS_VERSION_PATCH 0        /**< Third part of the version. */
#define IRQBUS_VERSION_STRING "0.2.0" /**< The version as text. */

// A value that goes into a symbol has no comment on its line: Arduino's builder would paste it too.

/** Threads. It selects `ATOMIC`. */
#define IRQBUS_OS_POSIX 1
/** FreeRTOS on one Cortex-M core. */
#define IRQBUS_OS_FREERTOS 2
/** ThreadX on one Cortex-M core. */
#define IRQBUS_OS_THREADX 3
/** A main loop on a Cortex-M or RISC-V. */
#define IRQBUS_OS_BARE_METAL 4
/** A kernel for which you implement port.h. */
#define IRQBUS_OS_CUSTOM 5

#ifndef IRQBUS_OS
/** What the calls of os.h run on: one of the `IRQBUS_OS_...` values. Without it they are left out.
 */
#define IRQBUS_OS 0
#elif IRQBUS_OS < IRQBUS_OS_POSIX || IRQBUS_OS > IRQBUS_OS_CUSTOM
#error "irqbus: IRQBUS_OS must be IRQBUS_OS_POSIX, _FREERTOS, _THREADX, _BARE_METAL or _CUSTOM"
#endif

/** One core: Lee's enqueue as published, with a level table. */
#define IRQBUS_QUEUE_LEVELS 1
/** One core: the fastest enqueue, with a fixed bound. */
#define IRQBUS_QUEUE_CLAIM 2
/** Threads and several cores: uses atomic exchange and add. */
#define IRQBUS_QUEUE_ATOMIC 3

#if !defined(IRQBUS_QUEUE) && IRQBUS_OS == IRQBUS_OS_POSIX
#define IRQBUS_QUEUE IRQBUS_QUEUE_ATOMIC
#endif

#ifndef IRQBUS_QUEUE
/** How messages enter the input queue: one of the `IRQBUS_QUEUE_...` values. */
#define IRQBUS_QUEUE IRQBUS_QUEUE_CLAIM
#endif

#ifndef IRQBUS_TOPICS
/** How many topics there are, from 1 to 1024. Each costs a bit in every subscriber. */
#define IRQBUS_TOPICS 32
#endif

#ifndef IRQBUS_MIN_ALIGN
/** A power of two that raises the alignment of payloads above that of `max_align_t`. */
#define IRQBUS_MIN_ALIGN 1
#endif

#ifndef IRQBUS_MAX_ALIGN
/**
 * A power of two that lowers the alignment of payloads below that of `max_align_t`, to save RAM.
 * It never goes below that of a pointer or a `uint32_t`, nor below #IRQBUS_MIN_ALIGN.
 */
#define IRQBUS_MAX_ALIGN 4096
#endif

#ifndef IRQBUS_STATS
/** 1 adds what costs time on every message: the statistics, and the check for a second reader. */
#define IRQBUS_STATS 0
#endif

#ifndef IRQBUS_SENDER
/** 1 gives #irqbus_info a `sender`, at the price of a pointer in every slot. */
#define IRQBUS_SENDER 0
#endif

#ifndef IRQBUS_MAX_NESTING
/** `LEVELS` only: how many enqueues on one bus may be nested. The copier can be one of them. */
#define IRQBUS_MAX_NESTING 8
#endif

#ifndef IRQBUS_CACHE_LINE
/** `ATOMIC` only: the bytes that keep writers, copier and readers off each other's cache lines. */
#define IRQBUS_CACHE_LINE 64
#endif

#ifndef IRQBUS_COPIER_TASKS
/** With a kernel: how many buses irqbus_copier_start() can serve at once, each with a task. */
#define IRQBUS_COPIER_TASKS (IRQBUS_OS == IRQBUS_OS_POSIX ? 64 : 1)
#endif

#ifndef IRQBUS_COPIER_STACK
/** FreeRTOS and ThreadX: the bytes in the stack of each such task, on which callbacks run. */
#define IRQBUS_COPIER_STACK 1024
#endif

#ifndef IRQBUS_POLL_MS
/**
 * Without a spare interrupt: how often such a task looks for messages from handlers that may not
 * call the kernel. 0 means never.
 */
#define IRQBUS_POLL_MS (IRQBUS_OS == IRQBUS_OS_POSIX ? 0 : 10)
#endif

#ifndef IRQBUS_MUTEXES
/** With a kernel: how many buses that tasks use get a mutex of their own. Further ones share. */
#define IRQBUS_MUTEXES (IRQBUS_OS == IRQBUS_OS_POSIX ? 32 : 2)
#endif

#ifdef DOXYGEN
/** FreeRTOS and ThreadX: the priority of a copier's task. The default is the most urgent. */
#define IRQBUS_COPIER_PRIORITY 0
/**
 * If defined, reads the time as a `uint32_t` in any unit, which #irqbus_info then has as `time`. It
 * is called by every publish, commit, post and set, so it must work in any context.
 */
#define IRQBUS_CLOCK() read_timer()
/** If defined, a string: the section of all code that a publish, a loan or a post reaches. */
#define IRQBUS_PUBLISH_SECTION ".ramfunc"
/** If defined, a string: the section of the definitions' slots. Start-up code must zero it. */
#define IRQBUS_STORAGE_SECTION ".bss.irqbus"
/**
 * A nonzero `uintptr_t` that names the running handler, task or thread. While a callback runs, only
 * a caller with the same number may change subscriptions. The default tells apart the handlers of a
 * Cortex-M and, with `ATOMIC`, the threads of an operating system. Elsewhere it is a constant.
 */
#define IRQBUS_CONTEXT_ID() 1
#endif

#if defined(IRQBUS_TASK_LOCK) != defined(IRQBUS_TASK_UNLOCK)
#error "irqbus: define both IRQBUS_TASK_LOCK and IRQBUS_TASK_UNLOCK, or neither"
#endif

// A kernel's lock is in detail/task_lock.h.
#if !defined(IRQBUS_TASK_LOCK) && (!IRQBUS_OS || IRQBUS_OS == IRQBUS_OS_BARE_METAL)
/**
 * Delays task switches, never interrupts, until IRQBUS_TASK_UNLOCK(). Define both under a
 * preemptive scheduler, unless #IRQBUS_OS is set. Pairs nest, and are called from handlers too,
 * where they must do nothing.
 */
#define IRQBUS_TASK_LOCK() ((void)0)
/** Ends what IRQBUS_TASK_LOCK() began. */
#define IRQBUS_TASK_UNLOCK() ((void)0)
#endif

#ifndef IRQBUS_ASSERT
#if !defined(NDEBUG) && __STDC_HOSTED__ && (defined(__unix__) || defined(__APPLE__))
#include <assert.h>
#define IRQBUS_ASSERT(condition, message) assert((condition) && (message))
#else
/**
 * Reports broken nesting, which no status can. It is `assert` under an operating system and empty
 * on bare metal, where you may define it. No condition has a side effect.
 */
#define IRQBUS_ASSERT(condition, message) ((void)0)
#endif
#endif

#if IRQBUS_QUEUE < IRQBUS_QUEUE_LEVELS || IRQBUS_QUEUE > IRQBUS_QUEUE_ATOMIC
#error "irqbus: IRQBUS_QUEUE must be IRQBUS_QUEUE_CLAIM, IRQBUS_QUEUE_LEVELS or IRQBUS_QUEUE_ATOMIC"
#endif
#if IRQBUS_OS == IRQBUS_OS_POSIX && IRQBUS_QUEUE != IRQBUS_QUEUE_ATOMIC
#error "irqbus: IRQBUS_OS_POSIX needs IRQBUS_QUEUE_ATOMIC"
#endif
#if IRQBUS_COPIER_TASKS < 1 || IRQBUS_MUTEXES < 1 || IRQBUS_POLL_MS < 0
#error \
    "irqbus: IRQBUS_COPIER_TASKS and IRQBUS_MUTEXES must be at least 1, IRQBUS_POLL_MS at least 0"
#endif
#if IRQBUS_COPIER_STACK < 512
#error "irqbus: IRQBUS_COPIER_STACK must be at least 512 bytes"
#endif
#if IRQBUS_TOPICS < 1 || IRQBUS_TOPICS > 1024
#error "irqbus: IRQBUS_TOPICS must be from 1 to 1024"
#endif
#if IRQBUS_MIN_ALIGN < 1 || IRQBUS_MIN_ALIGN > 4096 || (IRQBUS_MIN_ALIGN & (IRQBUS_MIN_ALIGN - 1))
#error "irqbus: IRQBUS_MIN_ALIGN must be a power of two, at most 4096"
#endif
#if IRQBUS_MAX_ALIGN < 1 || IRQBUS_MAX_ALIGN > 4096 || (IRQBUS_MAX_ALIGN & (IRQBUS_MAX_ALIGN - 1))
#error "irqbus: IRQBUS_MAX_ALIGN must be a power of two, at most 4096"
#endif
#if IRQBUS_CACHE_LINE < 16 || (IRQBUS_CACHE_LINE & (IRQBUS_CACHE_LINE - 1))
#error "irqbus: IRQBUS_CACHE_LINE must be a power of two, at least 16"
#endif
#if IRQBUS_MAX_NESTING < 1 || IRQBUS_MAX_NESTING > 256
#error "irqbus: IRQBUS_MAX_NESTING must be from 1 to 256"
#endif

#ifndef __CHAR_BIT__
#include <limits.h>
#endif
#if (defined(__CHAR_BIT__) && __CHAR_BIT__ != 8) || (defined(CHAR_BIT) && CHAR_BIT != 8)
#error "irqbus: a char must have 8 bits, or a part of each payload would be left out"
#endif

#ifdef DOXYGEN
/**
 * For an 8-bit core: runs `statement`, which copies one pointer or counter, with interrupts masked,
 * and then puts the mask back as it was. The compiler must have `__typeof__`. AVR with GCC needs no
 * definition.
 */
#define IRQBUS_UNINTERRUPTED(statement)
#endif

// The reduced AVR cores of the ATtiny10 and its kin lack the instructions that assembly.h uses.
#if !defined(IRQBUS_UNINTERRUPTED) &&                                                            \
    !(defined(__AVR__) && defined(__GNUC__) && !defined(__clang__) && !defined(__AVR_TINY__)) && \
    (defined(__AVR__) || defined(__SDCC) || defined(__XC8) || defined(__C51__) ||                \
     defined(__ICC8051__) || defined(__ICCAVR__) || defined(__ICCSTM8__) || UINTPTR_MAX < 0xFFFF)
#error "irqbus: an 8-bit core stores a pointer in two steps: define IRQBUS_UNINTERRUPTED"
#endif

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC && \
    (__GCC_ATOMIC_POINTER_LOCK_FREE != 2 || __GCC_ATOMIC_INT_LOCK_FREE != 2)
#error "irqbus: IRQBUS_QUEUE_ATOMIC needs GCC or Clang and a core with a lock-free atomic exchange"
#endif

#endif
