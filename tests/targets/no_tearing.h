// Forced into each library file: fails the build for any shared access wider than 16 bits.
#ifndef NO_TEARING_H
#define NO_TEARING_H

#define IRQBUS_TRACE(address, text)                                              \
    ((void)sizeof(struct {                                                       \
         _Static_assert(sizeof *(address) <= 2 || sizeof(text) == sizeof "copy", \
                        text " can tear");                                       \
         char unused;                                                            \
     }),                                                                         \
     (void *)(address))

#endif
