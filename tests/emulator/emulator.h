// An emulated Cortex-M0 that calls the functions of an ELF image.
#ifndef EMULATOR_H
#define EMULATOR_H

#include <stdbool.h>
#include <stdint.h>

#include <libelf.h>
#include <unicorn/unicorn.h>

// image.ld says the same.
#define EMULATOR_FLASH_SIZE 0x00100000U
#define EMULATOR_RAM 0x20000000U
#define EMULATOR_RAM_SIZE 0x00800000U
#define EMULATOR_STACK_TOP (EMULATOR_RAM + EMULATOR_RAM_SIZE)

typedef struct emulator {
    uc_engine *cpu;
    Elf *elf;
    unsigned char *ram;
    bool returned;
} emulator;

typedef struct emulator_symbol {
    uint32_t address;
    uint32_t size;
} emulator_symbol;

// These exit with a message when they fail.
void emulator_open(emulator *machine, const char *path);
emulator_symbol emulator_find(const emulator *machine, const char *name);
void emulator_expect(uc_err result);
void emulator_watch(emulator *machine, uc_cb_hookcode_t hook, void *context, uint32_t first,
                    uint32_t last);

// The function that holds `address`, and its start.
const char *emulator_function_at(const emulator *machine, uint32_t address, uint32_t *start);

uint32_t emulator_register(const emulator *machine, int id);
void emulator_set_register(emulator *machine, int id, uint32_t value);

// Sets up a call on the present stack. Run it with emulator_resume() until `returned`.
void emulator_enter(emulator *machine, uint32_t function, uint32_t argument);
uc_err emulator_resume(emulator *machine);

// Runs a whole call on an empty stack, and returns its result.
uint32_t emulator_call(emulator *machine, uint32_t function, uint32_t argument);

#endif
