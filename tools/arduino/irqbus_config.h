// The settings of the library and of every sketch that uses it. irqbus/config.h lists them.
// tools/bundle leaves this file as it is when it writes the library again.
// Put no comment on the line of a setting: the builder takes it for a part of the value.

// #define IRQBUS_TOPICS 16
// #define IRQBUS_STATS 1
