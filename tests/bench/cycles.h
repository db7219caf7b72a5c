// The Cortex-M0's instruction timings, with no wait states and the one-cycle multiplier.
#ifndef CYCLES_H
#define CYCLES_H

#include <stdbool.h>
#include <stdint.h>

// `opcode` is the first halfword. `has_jumped` says that the next instruction did not follow it.
static inline unsigned cycles_of(uint16_t opcode, bool has_jumped)
{
    unsigned listed = (unsigned)__builtin_popcount(opcode & 0xFFU);
    unsigned lists_lr_or_pc = opcode >> 8 & 1U;
    if (opcode >= 0xE800) { // bl, mrs, msr and the barriers
        return 4;
    }
    if (opcode >= 0xE000 || (opcode & 0xFF00) == 0x4700) { // b, bx, blx
        return 3;
    }
    if (opcode >= 0xC000 && opcode < 0xD000) { // ldm, stm
        return 1 + listed;
    }
    if ((opcode & 0xFE00) == 0xB400) { // push
        return 1 + listed + lists_lr_or_pc;
    }
    if ((opcode & 0xFE00) == 0xBC00) { // pop
        return (lists_lr_or_pc ? 4 : 1) + listed;
    }
    if (opcode >= 0x4800 && opcode < 0xA000) { // single loads and stores
        return 2;
    }
    return has_jumped ? 3 : 1; // a conditional branch, or arithmetic, which may write pc
}

#endif
