// The shared load and store of an 8-bit core, for shared.h. Such a core moves a word in several
// steps, so each access that is wider than a byte is masked, by itself.
#ifndef IRQBUS_DETAIL_EIGHT_BIT_H
#define IRQBUS_DETAIL_EIGHT_BIT_H

#include <irqbus/detail/assembly.h>

// NOLINTBEGIN(bugprone-sizeof-expression): a field may be a pointer

// The field's type without its qualifiers.
#define IRQBUS_VALUE_TYPE(field) __typeof__((__typeof__(field))0)

#if IRQBUS_AVR

#define IRQBUS_LOAD(field)                                                      \
    (__extension__({                                                            \
        IRQBUS_REQUIRE(sizeof(field) <= 4, "a shared field has up to 4 bytes"); \
        IRQBUS_VALUE_TYPE(field) irqbus_loaded;                                 \
        if (sizeof(field) == 1) {                                               \
            irqbus_loaded = (field);                                            \
        } else {                                                                \
            IRQBUS_AVR_LOAD(irqbus_loaded, field);                              \
        }                                                                       \
        irqbus_loaded;                                                          \
    }))
#define IRQBUS_STORE_WHOLE IRQBUS_AVR_STORE

#else

typedef unsigned IRQBUS_MAY_ALIAS irqbus_any_unsigned;

IRQBUS_INLINE void irqbus_copy_field(volatile void *to, const volatile void *from, size_t size)
{
    if (size == sizeof(unsigned)) {
        *(volatile irqbus_any_unsigned *)to = *(const volatile irqbus_any_unsigned *)from;
        return;
    }
    while (size-- != 0) {
        ((volatile unsigned char *)to)[size] = ((const volatile unsigned char *)from)[size];
    }
}

// A function, because a load is an expression and such a compiler may have no statements in those.
IRQBUS_INLINE void *irqbus_load_whole(void *to, const volatile void *field, size_t size)
{
    IRQBUS_UNINTERRUPTED(irqbus_copy_field(to, field, size));
    return to;
}

#ifdef __cplusplus
extern "C++" {
template <typename Type> Type *irqbus_address_of(Type &&temporary)
{
    return &temporary;
}
}
#define IRQBUS_TEMPORARY(type) irqbus_address_of((type)0)
#else
#define IRQBUS_TEMPORARY(type) (&(type){0})
#endif

#define IRQBUS_LOAD(field)                                 \
    (sizeof(field) == 1                                    \
         ? (IRQBUS_VALUE_TYPE(field))(field)               \
         : *(IRQBUS_VALUE_TYPE(field) *)irqbus_load_whole( \
               IRQBUS_TEMPORARY(IRQBUS_VALUE_TYPE(field)), &(field), sizeof(field)))
#define IRQBUS_STORE_WHOLE(field, variable)                                                \
    do {                                                                                   \
        volatile void *irqbus_field = &(field);                                            \
        IRQBUS_UNINTERRUPTED(irqbus_copy_field(irqbus_field, &(variable), sizeof(field))); \
    } while (0)

#endif

#define IRQBUS_STORE(field, value)                        \
    do {                                                  \
        IRQBUS_VALUE_TYPE(field) irqbus_stored = (value); \
        if (sizeof(field) == 1) {                         \
            (field) = irqbus_stored;                      \
        } else {                                          \
            IRQBUS_STORE_WHOLE(field, irqbus_stored);     \
        }                                                 \
    } while (0)

// NOLINTEND(bugprone-sizeof-expression)

#endif
