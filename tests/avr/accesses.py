"""On AVR, each shared access goes through the layer, and the layer masks for one access alone."""

import re
from collections.abc import Iterator
from pathlib import Path

import toolchain as tc

MANUAL = (tc.ROOT / "docs/avr.md").read_text()

# The functions that may use a volatile word directly, because nothing else can reach it then.
# After a colon stands the one variable for which that holds.
PRIVATE = {
    "the object is being set up": ["irqbus_queue_init", "irqbus_tally_init", "irqbus_state_init",
                                   "irqbus_lay_out_channel", "irqbus_begin_sleep"],
    "it is a variable of this call": ["span", "irqbus_tally_add:diverted"],
    "the node is in no queue": ["irqbus_release_later", "irqbus_return_messages"],
    "the node is not listed yet": ["list_bus:bus", "list_publisher:publisher"],
    "it reads a list whose writers are locked out": [
        "unlist_bus", "unlist_publisher", "irqbus_wake_writer:each", "irqbus_is_started"],
    "the bus is locked": ["irqbus_topics_fill", "irqbus_keep_value", "give_to_queue", "observe",
                          "start_keeping", "sort_all", "irqbus_input_take", "walk_taken:node"],
}
EVERYTHING = [tc.queue_flag("levels"), "-DIRQBUS_STATS=1", "-DIRQBUS_SENDER=1",
              "-DIRQBUS_CLOCK()=0"]


def direct_accesses(source: Path, flags: list[str]) -> Iterator[tuple[str, str]]:
    """The function and the text of each volatile access that is wider than a byte.

    The layer's own are assembly, so GCC's first dump of the instructions has only the others.
    """
    dump = source.with_suffix(".rtl")
    tc.run(*tc.AVR_GCC, "-std=c11", "-fkeep-inline-functions", *flags, *tc.includes(), "-S", source,
           f"-fdump-rtl-expand={dump}", "-o", source.with_suffix(".s"))
    for function in dump.read_text().split(";; Function ")[1:]:
        name = re.split(r"_queue\d| ", function)[0]
        for access in re.findall(r"\(mem/v[/a-z]*:(?!QI).*?\[\d+ +(\S*) [SA]", function, re.DOTALL):
            yield name, access


def check_nothing_bypasses(folder: Path) -> None:
    control = folder / "control.c"
    control.write_text("#include <irqbus/bus.h>\n"
                       "unsigned peek(irqbus_state *state) { return state->version; }\n")
    tc.require(any(name == "peek" for name, _ in direct_accesses(control, [])),
               "a direct access goes unnoticed")
    allowed = [entry.partition(":") for entries in PRIVATE.values() for entry in entries]
    source = tc.library_with_os(folder)
    source.write_text(source.read_text() + "#include <irqbus/bus.h>\n")
    for flags in (["-DIRQBUS_OS=IRQBUS_OS_CUSTOM"], EVERYTHING):
        strays = {(name, access) for name, access in direct_accesses(source, flags)
                  if not any(name == known and access.startswith(part)
                             for known, _, part in allowed)}
        tc.require(not strays, f"these can tear on AVR; use IRQBUS_LOAD or IRQBUS_STORE: {strays}")


# Cycles from the cli to the instruction that restores the mask, both included.
def masked_cycles(instructions: str) -> set[int]:
    one_access = (r"in r0, 0x3f;cli;((?:ld r\d+, ([YZ]);(?:ldd r\d+, \2\+\d;)+)|"
                  r"(?:st ([YZ]), r\d+;(?:std \3\+\d, r\d+;)+))out 0x3f, r0;")
    cycles = {2 + 2 * run.group(1).count(";") for run in re.finditer(one_access, instructions)}
    # GCC masks by itself, while it moves the stack pointer.
    stack = r"in r0, 0x3f;cli;out 0x3e, r\d+;out 0x3f, r0;out 0x3d, r\d+;"
    rest = re.sub(f"{one_access}|{stack}", "", instructions)
    found = re.search(r"\b(cli|sei|reti|bclr|bset|out 0x3f|sts 0x005f)\b.{,80}", rest)
    return {-1} if found else cycles


def instructions_of(file: Path) -> str:
    listing = tc.run("avr-objdump", "-d", "--no-show-raw-insn", file)
    lines = re.findall(r"^ +\w+:\t([^;\n]*)", listing, re.MULTILINE)
    return "".join(" ".join(line.split()).lower().replace(" y", " Y").replace(" z", " Z") + ";"
                   for line in lines)


def stated_cycles(row: str) -> int:
    found = re.search(rf"^\| {row}[^|]*\| (\d+) \|", MANUAL, re.MULTILINE)
    return int(found.group(1)) if found else 0


def audit(compiler: list[str], source: Path, longest: int) -> None:
    caller = source.with_name("audited.c")
    caller.write_text(f'#include "{source}"\n#include "{tc.ROOT}/tests/checks/inline_paths.c"\n')
    [library] = tc.compile_all(compiler, [caller], source.parent)
    cycles = masked_cycles(instructions_of(library))
    tc.require(-1 not in cycles, f"{compiler} touches the mask outside a single access")
    tc.require(max(cycles) == longest, f"{compiler} masks for {cycles} cycles, not {longest}")
    needed = set(tc.run("avr-nm", "--undefined-only", library).split()) - {"U"}
    tc.require(needed <= {"memcpy", "__do_copy_data", "__do_clear_bss", "__adddi3_s8"},
               f"{compiler} needs {needed}")
    print(f"{' '.join(compiler)}: masks for {sorted(cycles)} cycles, needs {sorted(needed)}")


def main() -> None:
    two_accesses = "in r0, 0x3f;cli;ld r2, Z;ldd r3, Z+1;st Y, r2;std Y+1, r3;out 0x3f, r0;"
    for offence in (two_accesses, "cli;ld r2, Z;ldd r3, Z+1;sei;"):
        tc.require(masked_cycles(offence) == {-1}, f"the audit does not notice {offence}")
    with tc.scratch() as folder:
        check_nothing_bypasses(folder)
        word, long_word = stated_cycles("a pointer"), stated_cycles("a link's")
        audit(["avr-gcc", "-mmcu=attiny85", "-O2", *EVERYTHING], tc.whole_library(folder), word)
        audit([*tc.AVR_GCC, "-Os"], tc.library_with_link(folder), long_word)


if __name__ == "__main__":
    main()
