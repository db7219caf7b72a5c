#include "emulator.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Calls return to an `svc` here, which leaves the emulator faster than an end address does.
#define RETURN_STUB (EMULATOR_FLASH_SIZE - 4U)
#define EXCEPTION_SVC 2U
#define PAGE_SIZE 4096U

static _Noreturn void fail(const char *what, const char *detail)
{
    fprintf(stderr, "emulator: %s: %s\n", what, detail);
    exit(2);
}

void emulator_expect(uc_err result)
{
    if (result != UC_ERR_OK) {
        fail("unicorn", uc_strerror(result));
    }
}

static void on_exception(uc_engine *cpu, uint32_t number, void *context)
{
    emulator *machine = context;
    if (number != EXCEPTION_SVC) {
        fail("the image faulted in",
             emulator_function_at(machine, emulator_register(machine, UC_ARM_REG_PC), NULL));
    }
    machine->returned = true;
    uc_emu_stop(cpu);
}

static void add_hook(emulator *machine, int type, void (*hook)(void), void *context, uint32_t first,
                     uint32_t last)
{
    // Unicorn takes every kind of callback as an object pointer.
    union {
        void (*function)(void);
        void *object;
    } callback = {hook};
    uc_hook handle;
    emulator_expect(uc_hook_add(machine->cpu, &handle, type, callback.object, context,
                                (uint64_t)first, (uint64_t)last));
}

void emulator_watch(emulator *machine, uc_cb_hookcode_t hook, void *context, uint32_t first,
                    uint32_t last)
{
    add_hook(machine, UC_HOOK_CODE, (void (*)(void))hook, context, first, last);
}

static void load_segments(emulator *machine)
{
    size_t count = 0;
    const char *file = elf_rawfile(machine->elf, NULL);
    const Elf32_Phdr *segments = elf32_getphdr(machine->elf);
    if (!file || !segments || elf_getphdrnum(machine->elf, &count) != 0) {
        fail("not a 32-bit ELF image", elf_errmsg(-1));
    }
    for (size_t i = 0; i < count; i++) {
        if (segments[i].p_type == PT_LOAD && segments[i].p_filesz != 0) {
            emulator_expect(uc_mem_write(machine->cpu, segments[i].p_vaddr,
                                         file + segments[i].p_offset, segments[i].p_filesz));
        }
    }
}

void emulator_open(emulator *machine, const char *path)
{
    elf_version(EV_CURRENT);
    machine->elf = elf_begin(open(path, O_RDONLY), ELF_C_READ, NULL);
    if (!machine->elf) {
        fail("cannot read", path);
    }
    // UC_MODE_MCLASS would pick a Cortex-M33, which allows unaligned accesses.
    emulator_expect(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &machine->cpu));
    emulator_expect(uc_ctl_set_cpu_model(machine->cpu, UC_CPU_ARM_CORTEX_M0));
    emulator_expect(uc_mem_map(machine->cpu, 0, EMULATOR_FLASH_SIZE, UC_PROT_READ | UC_PROT_EXEC));
    machine->ram = aligned_alloc(PAGE_SIZE, EMULATOR_RAM_SIZE);
    memset(machine->ram, 0, EMULATOR_RAM_SIZE);
    emulator_expect(uc_mem_map_ptr(machine->cpu, EMULATOR_RAM, EMULATOR_RAM_SIZE,
                                   UC_PROT_READ | UC_PROT_WRITE, machine->ram));
    load_segments(machine);
    static const uint8_t svc[] = {0x00, 0xDF};
    emulator_expect(uc_mem_write(machine->cpu, RETURN_STUB, svc, sizeof svc));
    add_hook(machine, UC_HOOK_INTR, (void (*)(void))on_exception, machine, 1, 0);
}

// Finds a symbol by name, or with a null name the function that holds `address`.
static const Elf32_Sym *search(const emulator *machine, const char **name, uint32_t address)
{
    for (Elf_Scn *section = NULL; (section = elf_nextscn(machine->elf, section)) != NULL;) {
        const Elf32_Shdr *header = elf32_getshdr(section);
        if (header->sh_type != SHT_SYMTAB) {
            continue;
        }
        const Elf32_Sym *symbols = elf_getdata(section, NULL)->d_buf;
        for (size_t i = 0; i < header->sh_size / sizeof *symbols; i++) {
            const char *found = elf_strptr(machine->elf, header->sh_link, symbols[i].st_name);
            bool holds = ELF32_ST_TYPE(symbols[i].st_info) == STT_FUNC &&
                         address - (symbols[i].st_value & ~1U) < symbols[i].st_size;
            if (*name ? strcmp(found, *name) == 0 : holds) {
                *name = found;
                return &symbols[i];
            }
        }
    }
    return NULL;
}

emulator_symbol emulator_find(const emulator *machine, const char *name)
{
    const Elf32_Sym *symbol = search(machine, &name, 0);
    if (!symbol) {
        fail("no such symbol", name);
    }
    uint32_t thumb_bit = ELF32_ST_TYPE(symbol->st_info) == STT_FUNC;
    return (emulator_symbol){symbol->st_value & ~thumb_bit, symbol->st_size};
}

const char *emulator_function_at(const emulator *machine, uint32_t address, uint32_t *start)
{
    const char *name = NULL;
    const Elf32_Sym *symbol = search(machine, &name, address);
    if (start) {
        *start = symbol ? symbol->st_value & ~1U : 0;
    }
    return symbol ? name : "?";
}

uint32_t emulator_register(const emulator *machine, int id)
{
    uint32_t value = 0;
    emulator_expect(uc_reg_read(machine->cpu, id, &value));
    return value;
}

void emulator_set_register(emulator *machine, int id, uint32_t value)
{
    emulator_expect(uc_reg_write(machine->cpu, id, &value));
}

void emulator_enter(emulator *machine, uint32_t function, uint32_t argument)
{
    emulator_set_register(machine, UC_ARM_REG_R0, argument);
    emulator_set_register(machine, UC_ARM_REG_LR, RETURN_STUB | 1U);
    emulator_set_register(machine, UC_ARM_REG_PC, function | 1U);
}

uc_err emulator_resume(emulator *machine)
{
    machine->returned = false;
    return uc_emu_start(machine->cpu, emulator_register(machine, UC_ARM_REG_PC) | 1U, 0, 0, 0);
}

uint32_t emulator_call(emulator *machine, uint32_t function, uint32_t argument)
{
    emulator_set_register(machine, UC_ARM_REG_SP, EMULATOR_STACK_TOP);
    emulator_enter(machine, function, argument);
    emulator_expect(emulator_resume(machine));
    return emulator_register(machine, UC_ARM_REG_R0);
}
