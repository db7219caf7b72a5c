// Interrupts a call at the point where it touches a payload or a buffer.
#ifndef INTERRUPT_H
#define INTERRUPT_H

#include <stdbool.h>

// Returns an int that holds `value`. The first access to it runs `handler` in a signal, and then
// goes on.
int *interrupt_on_access(int value, void (*handler)(void));

// Whether that has happened.
bool was_interrupted(void);

#endif
