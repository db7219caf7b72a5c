// The one layer for shared reads and writes.
//
// Shared fields are volatile, so the compiler keeps them in order, and one core sees its own
// accesses in order. Payloads and fields under a lock are plain: an acquire keeps the plain
// accesses after it from moving up, and a release keeps those before it from moving down.
#ifndef IRQBUS_DETAIL_SHARED_H
#define IRQBUS_DETAIL_SHARED_H

#include <irqbus/detail/compiler.h>

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC

// The C11 memory model through builtins, because C++17 cannot share an _Atomic member with C.
#define IRQBUS_LOAD(field) __atomic_load_n(&(field), __ATOMIC_RELAXED)
#define IRQBUS_STORE(field, value) __atomic_store_n(&(field), (value), __ATOMIC_RELAXED)
#define IRQBUS_ACQUIRE(into, field) ((into) = __atomic_load_n(&(field), __ATOMIC_ACQUIRE))
#define IRQBUS_RELEASE(field, value) __atomic_store_n(&(field), (value), __ATOMIC_RELEASE)
#define IRQBUS_SWAP(into, field, value) \
    ((into) = __atomic_exchange_n(&(field), (value), __ATOMIC_ACQUIRE))
// Between "store mine" and "load theirs", so that at least one of two sides sees the other.
#define IRQBUS_FENCE() __atomic_thread_fence(__ATOMIC_SEQ_CST)
#define IRQBUS_OWN_LINE IRQBUS_ALIGNAS(IRQBUS_CACHE_LINE)
typedef unsigned irqbus_flag;

#else

#ifdef IRQBUS_TRACE
// The interleaving checks define IRQBUS_TRACE(address, text), and interrupt from inside it.
#define IRQBUS_LOAD(field) (*(__typeof__(&(field)))IRQBUS_TRACE(&(field), "load " #field))
#define IRQBUS_STORE(field, value)                                                      \
    do {                                                                                \
        __typeof__(field) irqbus_stored = (value);                                      \
        *(__typeof__(&(field)))IRQBUS_TRACE(&(field), "store " #field) = irqbus_stored; \
    } while (0)
#else
#define IRQBUS_LOAD(field) (field)
#define IRQBUS_STORE(field, value) ((field) = (value))
#endif

#define IRQBUS_ACQUIRE(into, field)  \
    do {                             \
        (into) = IRQBUS_LOAD(field); \
        IRQBUS_BARRIER();            \
    } while (0)
#define IRQBUS_RELEASE(field, value) \
    do {                             \
        IRQBUS_BARRIER();            \
        IRQBUS_STORE(field, value);  \
    } while (0)
// For locks only. Whoever interrupts between the two steps has restored the lock before we resume.
#define IRQBUS_SWAP(into, field, value) \
    do {                                \
        IRQBUS_TASK_LOCK();             \
        (into) = IRQBUS_LOAD(field);    \
        IRQBUS_STORE(field, value);     \
        IRQBUS_TASK_UNLOCK();           \
        IRQBUS_BARRIER();               \
    } while (0)
#define IRQBUS_FENCE() ((void)0)
#define IRQBUS_OWN_LINE
typedef unsigned char irqbus_flag;

#endif

#define IRQBUS_ASSERT_NESTED(condition)                                           \
    IRQBUS_ASSERT(condition,                                                      \
                  "irqbus: calls overlapped instead of nesting. For threads set " \
                  "IRQBUS_QUEUE=IRQBUS_QUEUE_ATOMIC; for tasks define IRQBUS_TASK_LOCK")

// NOLINTBEGIN(readability-non-const-parameter): it misses the writes of atomic builtins

// A lock that never waits. It must be released before the call that took it returns.
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_try_lock(volatile irqbus_flag *lock)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    return !__atomic_exchange_n(lock, 1, __ATOMIC_ACQUIRE);
#else
    IRQBUS_TASK_LOCK();
    if (IRQBUS_UNLIKELY(IRQBUS_LOAD(*lock))) {
        IRQBUS_TASK_UNLOCK();
        return false;
    }
    IRQBUS_STORE(*lock, 1);
    IRQBUS_TASK_UNLOCK();
    IRQBUS_BARRIER();
    return true;
#endif
}

IRQBUS_INLINE void irqbus_unlock(volatile irqbus_flag *lock)
{
    IRQBUS_RELEASE(*lock, 0);
}

// Only for a counter with one writer at a time. Any other needs a tally.
IRQBUS_INLINE void irqbus_increment(volatile unsigned *counter)
{
    IRQBUS_STORE(*counter, IRQBUS_LOAD(*counter) + 1);
}

// NOLINTEND(readability-non-const-parameter)

#endif
