// What differs between compilers, and between C and C++.
#ifndef IRQBUS_DETAIL_COMPILER_H
#define IRQBUS_DETAIL_COMPILER_H

#include <irqbus/config.h>

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
#define IRQBUS_BEGIN_C extern "C" {
#define IRQBUS_END_C }
#define IRQBUS_REQUIRE(condition, message) static_assert(condition, "irqbus: " message)
#define IRQBUS_ALIGNAS(bytes) alignas(bytes)
#define IRQBUS_ALIGNOF(type) alignof(type)
#else
#define IRQBUS_BEGIN_C
#define IRQBUS_END_C
#define IRQBUS_REQUIRE(condition, message) _Static_assert(condition, "irqbus: " message)
#define IRQBUS_ALIGNAS(bytes) _Alignas(bytes)
#define IRQBUS_ALIGNOF(type) _Alignof(type)
#endif

#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define IRQBUS_INLINE static inline __attribute__((always_inline))
#else
#define IRQBUS_INLINE static inline
#endif

#ifdef __GNUC__
#define IRQBUS_NOINLINE __attribute__((noinline))
#define IRQBUS_MAY_ALIAS __attribute__((may_alias))
#define IRQBUS_MUST_USE __attribute__((warn_unused_result))
#define IRQBUS_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define IRQBUS_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define IRQBUS_IS_CONSTANT(value) __builtin_constant_p(value)
#define IRQBUS_BARRIER() __asm__ volatile("" ::: "memory")
#else
#include <stdatomic.h>
#define IRQBUS_NOINLINE
#define IRQBUS_MAY_ALIAS
#define IRQBUS_MUST_USE
#define IRQBUS_UNLIKELY(condition) (condition)
#define IRQBUS_LIKELY(condition) (condition)
#define IRQBUS_IS_CONSTANT(value) 0
#define IRQBUS_BARRIER() atomic_signal_fence(memory_order_seq_cst)
#endif

// A symbol that carries every setting that changes a layout.
#define IRQBUS_VERSIONED(name)                                                                 \
    IRQBUS_VERSIONED_EXPAND(name, IRQBUS_QUEUE, IRQBUS_TOPICS, IRQBUS_MIN_ALIGN, IRQBUS_STATS, \
                            IRQBUS_MAX_NESTING, IRQBUS_CACHE_LINE)
#define IRQBUS_VERSIONED_EXPAND(...) IRQBUS_VERSIONED_PASTE(__VA_ARGS__)
#define IRQBUS_VERSIONED_PASTE(name, q, t, a, s, n, c) \
    name##_queue##q##_topics##t##_align##a##_stats##s##_nesting##n##_line##c

// IRQBUS_FOURTH(__VA_ARGS__, a, a, b, unused) is `b` for one argument and `a` for two or three.
#define IRQBUS_FOURTH(first, second, third, fourth, ...) fourth

#define IRQBUS_LARGER(a, b) ((a) > (b) ? (a) : (b))
#define IRQBUS_ROUND_UP(bytes, unit) (((size_t)(bytes) + (unit)-1) & ~((size_t)(unit)-1))

#endif
