// What differs between compilers, and between C and C++.
#ifndef IRQBUS_DETAIL_COMPILER_H
#define IRQBUS_DETAIL_COMPILER_H

#include <irqbus/config.h>

#include <stdbool.h>
#include <stddef.h>

// GCC and Clang have C11's keywords in C99 too, and this keeps them quiet about it.
#if defined(__GNUC__) && !defined(__cplusplus) && __STDC_VERSION__ < 201112L
#define IRQBUS_C11 __extension__
#else
#define IRQBUS_C11
#endif

// C++17 has no designated initializers, so an initializer names every member, in order.
// clang-format off
#ifdef __cplusplus
#define IRQBUS_BEGIN_C extern "C" {
#define IRQBUS_END_C }
#define IRQBUS_REQUIRE(condition, message) static_assert(condition, "irqbus: " message)
#define IRQBUS_ALIGNAS(bytes) alignas(bytes)
#define IRQBUS_ALIGNOF(type) alignof(type)
#define IRQBUS_SET(member, ...) __VA_ARGS__,
#define IRQBUS_ZERO(member) {},
#else
#define IRQBUS_BEGIN_C
#define IRQBUS_END_C
#define IRQBUS_REQUIRE(condition, message) IRQBUS_C11 _Static_assert(condition, "irqbus: " message)
#if __STDC_VERSION__ < 201112L
#define IRQBUS_ALIGNAS(bytes) __attribute__((aligned(bytes)))
#else
#define IRQBUS_ALIGNAS(bytes) _Alignas(bytes)
#endif
#define IRQBUS_ALIGNOF(type) (IRQBUS_C11 _Alignof(type))
#define IRQBUS_SET(member, ...) .member = __VA_ARGS__,
#define IRQBUS_ZERO(member)
#endif
// clang-format on

// What the library's own headers and word copies need.
typedef union irqbus_min_align {
    void *pointer;
    uint32_t word;
} irqbus_min_align;

#if defined(__cplusplus) || __STDC_VERSION__ >= 201112L
typedef max_align_t irqbus_max_align;
#else
// As aligned as max_align_t, so that C99 and C11 agree on every layout.
typedef struct irqbus_max_align {
    long long integer __attribute__((aligned(__alignof__(long long))));
    long double real __attribute__((aligned(__alignof__(long double))));
#if defined(__i386__) && !defined(__clang__)
    __float128 quadruple;
#endif
} irqbus_max_align;
#endif

// A copy of an inline function would lie outside the publish's section.
#if defined(__GNUC__) && (defined(__OPTIMIZE__) || defined(IRQBUS_PUBLISH_SECTION))
#define IRQBUS_INLINE static inline __attribute__((always_inline))
#else
#define IRQBUS_INLINE static inline
#endif

#ifdef IRQBUS_PUBLISH_SECTION
#define IRQBUS_PUBLISH_CODE __attribute__((section(IRQBUS_PUBLISH_SECTION)))
#else
#define IRQBUS_PUBLISH_CODE
#endif

#ifdef __GNUC__
#define IRQBUS_NOINLINE __attribute__((noinline))
#define IRQBUS_MAY_ALIAS __attribute__((may_alias))
#define IRQBUS_MUST_USE __attribute__((warn_unused_result))
#define IRQBUS_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define IRQBUS_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define IRQBUS_ASSUME(condition) ((condition) ? (void)0 : __builtin_unreachable())
// Keeps a value in its register, where the compiler would work it out a second time.
#define IRQBUS_KEEP(variable) __asm__("" : "+r"(variable))
#define IRQBUS_IS_CONSTANT(value) __builtin_constant_p(value)
#define IRQBUS_BARRIER() __asm__ volatile("" ::: "memory")
#else
#include <stdatomic.h>
#define IRQBUS_NOINLINE
#define IRQBUS_MAY_ALIAS
#define IRQBUS_MUST_USE
#define IRQBUS_UNLIKELY(condition) (condition)
#define IRQBUS_LIKELY(condition) (condition)
#define IRQBUS_ASSUME(condition) ((void)0)
#define IRQBUS_KEEP(variable) ((void)0)
#define IRQBUS_IS_CONSTANT(value) 0
#define IRQBUS_BARRIER() atomic_signal_fence(memory_order_seq_cst)
#endif

// A symbol that carries every setting that changes a layout.
#define IRQBUS_VERSIONED(name)                                                                     \
    IRQBUS_VERSIONED_EXPAND(name, IRQBUS_QUEUE, IRQBUS_TOPICS, IRQBUS_MIN_ALIGN, IRQBUS_MAX_ALIGN, \
                            IRQBUS_STATS, IRQBUS_MAX_NESTING, IRQBUS_CACHE_LINE, IRQBUS_HAS_CLOCK, \
                            IRQBUS_SENDER, IRQBUS_OS)
#define IRQBUS_VERSIONED_EXPAND(...) IRQBUS_VERSIONED_PASTE(__VA_ARGS__)
#define IRQBUS_VERSIONED_PASTE(name, q, t, a, m, s, n, c, w, o, k) \
    name##_queue##q##_topics##t##_align##a##to##m##_stats##s##_nesting##n##_line##c##_clock##w##_sender##o##_os##k

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
#define IRQBUS_IF_LEVELS(...) __VA_ARGS__
#else
#define IRQBUS_IF_LEVELS(...)
#endif

#ifdef IRQBUS_CLOCK
#define IRQBUS_HAS_CLOCK 1
#define IRQBUS_IF_CLOCK(...) __VA_ARGS__
#else
#define IRQBUS_HAS_CLOCK 0
#define IRQBUS_IF_CLOCK(...)
#endif

#if IRQBUS_SENDER
#define IRQBUS_IF_SENDER(...) __VA_ARGS__
#else
#define IRQBUS_IF_SENDER(...)
#endif

#if IRQBUS_OS
#define IRQBUS_IF_OS(...) __VA_ARGS__
#else
#define IRQBUS_IF_OS(...)
#endif

#define IRQBUS_HAS_TASKS (IRQBUS_OS != 0 && IRQBUS_OS != IRQBUS_OS_BARE_METAL)
// Whether tasks may run side by side.
#define IRQBUS_OS_IS_PARALLEL        \
    (IRQBUS_OS == IRQBUS_OS_POSIX || \
     (IRQBUS_OS == IRQBUS_OS_CUSTOM && IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC))
// Whether a lock costs a task the task lock, which a subscriber's usual reader is spared.
#define IRQBUS_HAS_USUAL_READER (IRQBUS_HAS_TASKS && IRQBUS_QUEUE != IRQBUS_QUEUE_ATOMIC)

#if IRQBUS_STATS
#define IRQBUS_IF_STATS(...) __VA_ARGS__
#else
#define IRQBUS_IF_STATS(...)
#endif

#endif
