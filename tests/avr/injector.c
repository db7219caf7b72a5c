// Runs a program on simavr's ATmega328P, and interrupts it through INT0, two levels deep.
//
// It aims between two instructions that move the halves of a word with interrupts let in. If a
// handler then uses that word, and either side writes it, the access can tear. That is a failure
// whatever the values are, and whether or not the field is declared as shared.
//
// Usage: injector IMAGE INTERRUPTS
#include "injector.h"

#include <sim_avr.h>
#include <sim_elf.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { INT0_VECTOR = 4, RETI = 0x9518, FLASH_WORDS = 16384, RAM_START = 0x100, LEVELS = 2 };
enum { TRIES_FOR_EACH_PLACE = 150, INSTRUCTIONS_PER_RANDOM_INTERRUPT = 1024 };

typedef struct access {
    unsigned address; // 0 if the instruction is no load or store
    bool is_write;
} access;

typedef struct suspended {
    unsigned pc;
    access word;       // its lower byte; 0 if the interrupt is not between two halves
    unsigned conflict; // a bit for each byte of it
} suspended;

static suspended stack[LEVELS];
static unsigned depth;
static unsigned tries[FLASH_WORDS];

static uint32_t next_random(void)
{
    static uint32_t state = 1;
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    return state >> 8;
}

static unsigned word_at(const uint8_t *bytes, unsigned address)
{
    return bytes[address] | (unsigned)bytes[address + 1] << 8;
}

// The data access of the next instruction, leaving out pushes and pops.
static access decode(const avr_t *avr)
{
    const unsigned code = word_at(avr->flash, avr->pc);
    access next = {0, (code & 0x0200) != 0};
    if ((code & 0xD000) == 0x8000) { // ldd, std
        next.address = word_at(avr->data, code & 8 ? R_YL : R_ZL) +
                       ((code >> 8 & 0x20) | (code >> 7 & 0x18) | (code & 7));
    } else if ((code & 0xFC0F) == 0x9000) { // lds, sts
        next.address = word_at(avr->flash, avr->pc + 2);
    } else if ((code & 0xFC00) == 0x9000) { // ld, st
        static const unsigned pointers[16] = {
            [1] = R_ZL, [2] = R_ZL, [9] = R_YL, [10] = R_YL, [12] = R_XL, [13] = R_XL, [14] = R_XL};
        const unsigned pointer = pointers[code & 15];
        next.address = pointer ? word_at(avr->data, pointer) - ((code & 3) == 2) : 0;
    } else if ((code & 0xF000) == 0xB000) { // in, out
        next = (access){0x20 + ((code >> 5 & 0x30) | (code & 15)), (code & 0x0800) != 0};
    }
    return next;
}

static access word_between(access last, access next)
{
    const bool is_pair = last.address >= RAM_START && last.is_write == next.is_write &&
                         (last.address + 1 == next.address || next.address + 1 == last.address);
    const unsigned lower = last.address < next.address ? last.address : next.address;
    return (access){is_pair ? lower : 0, next.is_write};
}

static void interrupt(avr_t *avr, access word)
{
    stack[depth++] = (suspended){avr->pc, word, 0};
    const unsigned top = word_at(avr->data, R_SPL);
    avr->data[top] = (uint8_t)(avr->pc >> 1);
    avr->data[top - 1] = (uint8_t)(avr->pc >> 9);
    avr->data[R_SPL] = (uint8_t)(top - 2);
    avr->data[R_SPH] = (uint8_t)((top - 2) >> 8);
    avr->sreg[S_I] = 0;
    avr->pc = INT0_VECTOR;
}

static void watch(access next)
{
    for (suspended *each = stack; each != stack + depth; each++) {
        const unsigned byte = next.address - each->word.address;
        if (each->word.address && byte < 2 && (next.is_write || each->word.is_write)) {
            each->conflict |= 1U << byte;
        }
        if (each->conflict == 3) {
            printf("torn at 0x%x: the word at 0x%x\n", each->pc, each->word.address);
            exit(1);
        }
    }
}

static void step(avr_t *avr, access next)
{
    watch(next);
    depth -= word_at(avr->flash, avr->pc) == RETI;
    avr->data[RANDOM_REGISTER] = (uint8_t)next_random();
    avr_run(avr);
    if (next.is_write && next.address == MARK_REGISTER) {
        printf("mark %u %llu\n", avr->data[MARK_REGISTER], (unsigned long long)avr->cycle);
    } else if (next.is_write && next.address == FAIL_REGISTER) {
        printf("check %u failed at 0x%x\n", avr->data[FAIL_REGISTER], avr->pc);
        exit(1);
    }
}

// The core runs one more instruction after it lets interrupts in, and GCC sets SP's low byte there.
static bool may_interrupt(const avr_t *avr, access next)
{
    return avr->sreg[S_I] && depth < LEVELS && !(next.is_write && next.address == R_SPL);
}

static bool is_worth_trying(const avr_t *avr, access word)
{
    if (word.address && tries[avr->pc / 2] < TRIES_FOR_EACH_PLACE && next_random() % 4 == 0) {
        tries[avr->pc / 2]++;
        return true;
    }
    return next_random() % INSTRUCTIONS_PER_RANDOM_INTERRUPT == 0;
}

int main(int count, char **arguments)
{
    static elf_firmware_t image;
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    if (count != 3 || !avr || elf_read_firmware(arguments[1], &image) != 0) {
        fputs("usage: injector IMAGE INTERRUPTS\n", stderr);
        return 2;
    }
    avr_init(avr);
    avr_load_firmware(avr, &image);

    // It runs until the program sleeps with interrupts masked, or has had that many.
    const unsigned long wanted = strtoul(arguments[2], NULL, 10);
    unsigned long made = 0;
    unsigned long between_halves = 0;
    access last = {0, false};
    while (avr->state == cpu_Running && (wanted == 0 || made < wanted || depth != 0)) {
        const access next = decode(avr);
        const access word = word_between(last, next);
        if (made < wanted && may_interrupt(avr, next) && is_worth_trying(avr, word)) {
            interrupt(avr, word);
            made++;
            between_halves += word.address != 0;
            last.address = 0;
        } else {
            step(avr, next);
            last = next;
        }
    }
    unsigned places = 0;
    for (size_t i = 0; i < FLASH_WORDS; i++) {
        places += tries[i] != 0;
    }
    printf("%lu interrupts, %lu of them inside a word, at %u places\n", made, between_halves,
           places);
    return avr->state == (wanted == 0 ? cpu_Done : cpu_Running) ? 0 : 1;
}
