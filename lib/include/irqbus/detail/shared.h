// The one layer for shared reads and writes.
//
// Shared fields are volatile, so the compiler keeps them in order, and one core sees its own
// accesses in order. Payloads and fields under a lock are plain: an acquire keeps the plain
// accesses after it from moving up, and a release keeps those before it from moving down.
#ifndef IRQBUS_DETAIL_SHARED_H
#define IRQBUS_DETAIL_SHARED_H

#include <irqbus/detail/task_lock.h>

// The interleaving checks define IRQBUS_TRACE(address, text), and interrupt from inside it.
#ifdef IRQBUS_TRACE
#define IRQBUS_AT(field, verb) ((__typeof__(&(field)))IRQBUS_TRACE(&(field), verb " " #field))
#else
#define IRQBUS_AT(field, verb) (&(field))
#endif

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC

// The C11 memory model through builtins, because C++17 cannot share an _Atomic member with C.
#define IRQBUS_LOAD(field) __atomic_load_n(IRQBUS_AT(field, "load"), __ATOMIC_RELAXED)
#define IRQBUS_ACQUIRE(into, field) \
    ((into) = __atomic_load_n(IRQBUS_AT(field, "load"), __ATOMIC_ACQUIRE))
#define IRQBUS_STORE(field, value) \
    __atomic_store_n(IRQBUS_AT(field, "store"), (value), __ATOMIC_RELAXED)
#define IRQBUS_RELEASE(field, value) \
    __atomic_store_n(IRQBUS_AT(field, "store"), (value), __ATOMIC_RELEASE)
#define IRQBUS_SWAP(into, field, value) \
    ((into) = __atomic_exchange_n(IRQBUS_AT(field, "swap"), (value), __ATOMIC_ACQ_REL))
// Between "store mine" and "load theirs", so that at least one of two sides sees the other.
#define IRQBUS_FENCE() __atomic_thread_fence(__ATOMIC_SEQ_CST)
#define IRQBUS_OWN_LINE IRQBUS_ALIGNAS(IRQBUS_CACHE_LINE)
#define IRQBUS_WHOLE_LINES(bytes) IRQBUS_ROUND_UP(bytes, IRQBUS_CACHE_LINE)
typedef unsigned irqbus_flag;

#else

#if IRQBUS_AVR || defined(IRQBUS_UNINTERRUPTED)
#include <irqbus/detail/eight_bit.h>
#elif defined(IRQBUS_TRACE)
#define IRQBUS_LOAD(field) (*IRQBUS_AT(field, "load"))
// The value first, so that an interrupt can land between its loads and this store.
#define IRQBUS_STORE(field, value)                  \
    do {                                            \
        __typeof__(field) irqbus_stored = (value);  \
        *IRQBUS_AT(field, "store") = irqbus_stored; \
    } while (0)
#else
#define IRQBUS_LOAD(field) (*IRQBUS_AT(field, "load"))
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
// Only for a field that whoever interrupts between the two steps restores, such as a lock.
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
#define IRQBUS_WHOLE_LINES(bytes) (bytes)
typedef unsigned char irqbus_flag;

#endif

#define IRQBUS_ASSERT_NESTED(condition)                                           \
    IRQBUS_ASSERT(condition,                                                      \
                  "irqbus: calls overlapped instead of nesting. For threads set " \
                  "IRQBUS_QUEUE=IRQBUS_QUEUE_ATOMIC; for tasks define IRQBUS_TASK_LOCK")

// Between cores, a ring's lines change hands on every lap. Asking early for the one that is
// `lines` away overlaps those transfers.
IRQBUS_INLINE void irqbus_prefetch(const void *address, intptr_t lines)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    irqbus_prefetch_to_write((uintptr_t)address + (uintptr_t)(lines * IRQBUS_CACHE_LINE));
#else
    (void)address;
    (void)lines;
#endif
}

// How far to look for a writer's other nodes, which it uses from the top of its ring down.
#define IRQBUS_NEWER (-8)
#define IRQBUS_OLDER 8

// NOLINTBEGIN(readability-non-const-parameter): it misses the writes of atomic builtins

// A lock that never waits. It must be released before the call that took it returns.
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_try_lock(volatile irqbus_flag *lock)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    return !__atomic_exchange_n(IRQBUS_AT(lock[0], "swap"), 1, __ATOMIC_ACQUIRE);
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

// For a flag that several set and one clears, where the one must then see all that the others did.
// Among threads that takes an exchange on both sides.
IRQBUS_INLINE void irqbus_signal(volatile irqbus_flag *flag, irqbus_flag value)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    (void)__atomic_exchange_n(IRQBUS_AT(flag[0], "swap"), value, __ATOMIC_ACQ_REL);
#else
    IRQBUS_RELEASE(*flag, value);
#endif
}

// Only for a counter with one writer at a time. Any other needs a tally.
IRQBUS_INLINE void irqbus_increment(volatile unsigned *counter)
{
    IRQBUS_STORE(*counter, IRQBUS_LOAD(*counter) + 1);
}

// NOLINTEND(readability-non-const-parameter)

#endif
