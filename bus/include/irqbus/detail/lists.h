// The preprocessor's part in declared topics: loops over arguments, and optional arguments.
#ifndef IRQBUS_DETAIL_LISTS_H
#define IRQBUS_DETAIL_LISTS_H

// clang-format off
#define IRQBUS_JOIN(a, b) IRQBUS_JOIN_EXPANDED(a, b)
#define IRQBUS_JOIN_EXPANDED(a, b) a##b

// Expands its arguments first, so a macro among them can put another in second place.
#define IRQBUS_SECOND(...) IRQBUS_SECOND_EXPANDED(__VA_ARGS__, unused)
#define IRQBUS_SECOND_EXPANDED(first, second, ...) second

// `prefix` with the number of further arguments appended, from 1 to 32, or else TOO_MANY. The
// parentheses tell a number of ours from a 33rd argument.
#define IRQBUS_BY_COUNT(prefix, ...) \
    IRQBUS_JOIN(prefix, IRQBUS_33RD(__VA_ARGS__, (32), (31), (30), (29), (28), (27), (26), (25), \
        (24), (23), (22), (21), (20), (19), (18), (17), (16), (15), (14), (13), (12), (11), (10), \
        (9), (8), (7), (6), (5), (4), (3), (2), (1), unused))
#define IRQBUS_33RD(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z, \
                    A, B, C, D, E, F, count, ...) \
    IRQBUS_SECOND(IRQBUS_COUNTED count, TOO_MANY)
#define IRQBUS_COUNTED(count) unused, count

// f(x) for each further argument.
#define IRQBUS_EACH(f, ...) IRQBUS_BY_COUNT(IRQBUS_EACH_, __VA_ARGS__)(f, __VA_ARGS__)
#define IRQBUS_EACH_TOO_MANY(...) \
    _Pragma("GCC error \"irqbus: more than 32 names in one list\"") irqbus_more_than_32_names
#define IRQBUS_EACH_1(f, x) f(x)
#define IRQBUS_EACH_2(f, x, ...) f(x) IRQBUS_EACH_1(f, __VA_ARGS__)
#define IRQBUS_EACH_3(f, x, ...) f(x) IRQBUS_EACH_2(f, __VA_ARGS__)
#define IRQBUS_EACH_4(f, x, ...) f(x) IRQBUS_EACH_3(f, __VA_ARGS__)
#define IRQBUS_EACH_5(f, x, ...) f(x) IRQBUS_EACH_4(f, __VA_ARGS__)
#define IRQBUS_EACH_6(f, x, ...) f(x) IRQBUS_EACH_5(f, __VA_ARGS__)
#define IRQBUS_EACH_7(f, x, ...) f(x) IRQBUS_EACH_6(f, __VA_ARGS__)
#define IRQBUS_EACH_8(f, x, ...) f(x) IRQBUS_EACH_7(f, __VA_ARGS__)
#define IRQBUS_EACH_9(f, x, ...) f(x) IRQBUS_EACH_8(f, __VA_ARGS__)
#define IRQBUS_EACH_10(f, x, ...) f(x) IRQBUS_EACH_9(f, __VA_ARGS__)
#define IRQBUS_EACH_11(f, x, ...) f(x) IRQBUS_EACH_10(f, __VA_ARGS__)
#define IRQBUS_EACH_12(f, x, ...) f(x) IRQBUS_EACH_11(f, __VA_ARGS__)
#define IRQBUS_EACH_13(f, x, ...) f(x) IRQBUS_EACH_12(f, __VA_ARGS__)
#define IRQBUS_EACH_14(f, x, ...) f(x) IRQBUS_EACH_13(f, __VA_ARGS__)
#define IRQBUS_EACH_15(f, x, ...) f(x) IRQBUS_EACH_14(f, __VA_ARGS__)
#define IRQBUS_EACH_16(f, x, ...) f(x) IRQBUS_EACH_15(f, __VA_ARGS__)
#define IRQBUS_EACH_17(f, x, ...) f(x) IRQBUS_EACH_16(f, __VA_ARGS__)
#define IRQBUS_EACH_18(f, x, ...) f(x) IRQBUS_EACH_17(f, __VA_ARGS__)
#define IRQBUS_EACH_19(f, x, ...) f(x) IRQBUS_EACH_18(f, __VA_ARGS__)
#define IRQBUS_EACH_20(f, x, ...) f(x) IRQBUS_EACH_19(f, __VA_ARGS__)
#define IRQBUS_EACH_21(f, x, ...) f(x) IRQBUS_EACH_20(f, __VA_ARGS__)
#define IRQBUS_EACH_22(f, x, ...) f(x) IRQBUS_EACH_21(f, __VA_ARGS__)
#define IRQBUS_EACH_23(f, x, ...) f(x) IRQBUS_EACH_22(f, __VA_ARGS__)
#define IRQBUS_EACH_24(f, x, ...) f(x) IRQBUS_EACH_23(f, __VA_ARGS__)
#define IRQBUS_EACH_25(f, x, ...) f(x) IRQBUS_EACH_24(f, __VA_ARGS__)
#define IRQBUS_EACH_26(f, x, ...) f(x) IRQBUS_EACH_25(f, __VA_ARGS__)
#define IRQBUS_EACH_27(f, x, ...) f(x) IRQBUS_EACH_26(f, __VA_ARGS__)
#define IRQBUS_EACH_28(f, x, ...) f(x) IRQBUS_EACH_27(f, __VA_ARGS__)
#define IRQBUS_EACH_29(f, x, ...) f(x) IRQBUS_EACH_28(f, __VA_ARGS__)
#define IRQBUS_EACH_30(f, x, ...) f(x) IRQBUS_EACH_29(f, __VA_ARGS__)
#define IRQBUS_EACH_31(f, x, ...) f(x) IRQBUS_EACH_30(f, __VA_ARGS__)
#define IRQBUS_EACH_32(f, x, ...) f(x) IRQBUS_EACH_31(f, __VA_ARGS__)
// clang-format on

#endif
