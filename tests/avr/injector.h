// How a program on the simulated ATmega328P talks to injector.c: through registers that have no
// other use, given here by their data addresses.
#ifndef INJECTOR_H
#define INJECTOR_H

enum {
    RANDOM_REGISTER = 0x3E, // a new random byte for each read
    FAIL_REGISTER = 0x4A,   // a write ends the run as a failure, with that number
    MARK_REGISTER = 0x4B,   // a write prints the number and the cycle count
};

#define REGISTER(address) (*(volatile unsigned char *)(address))

#endif
