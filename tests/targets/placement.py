"""The settings that place code and storage, and the one that lowers alignment, do as they say."""

import re
from collections.abc import Sequence
from pathlib import Path

import toolchain as tc

HANDLER = tc.ROOT / "tests/targets/ram_handler.c"
EVERY_MACRO = tc.ROOT / "tests/integration/every_macro.c"
SECTION = ".ram_code"
IN_RAM = f'-DIRQBUS_PUBLISH_SECTION="{SECTION}"'
AS_CPP = ["-x", "c++", "-fno-exceptions"]
BUILDS = [
    [*tc.M0_GCC, tc.queue_flag("claim"), "-DIRQBUS_STATS=1"],
    [*tc.M0_GCC, tc.queue_flag("levels"), *tc.ORIGIN],
    [*tc.M0_CLANG, tc.queue_flag("levels"), "-DIRQBUS_STATS=1"],
    [*tc.RV32IMC_GCC, tc.queue_flag("claim")],
    [*tc.arm_gcc("cortex-m4"), tc.queue_flag("atomic"), "-DIRQBUS_STATS=1", *tc.ORIGIN],
]
# A post stores the addresses of these, for the copier and the readers to call.
ONLY_STORED = {"irqbus_as_copy", "irqbus_as_reference"}


def sections_of_symbols(file: Path) -> dict[str, str]:
    rows = re.findall(r"^\w+ .{7} (\S+)\t\w+ (.+)$", tc.run("llvm-objdump", "-t", file), re.M)
    return {name: section for section, name in rows if section != "*UND*"}


def escapes(objects: Sequence[Path]) -> set[str]:
    """All that the section's code refers to outside it: calls, tables and constants."""
    sections = {name: at for file in objects for name, at in sections_of_symbols(file).items()}
    tables = tc.run("llvm-objdump", "-r", *objects).split("RELOCATION RECORDS FOR ")
    listing = "".join(table for table in tables if table.startswith(f"[{SECTION}]"))
    references = re.findall(r"^\w+ +(R_\w+) +([^\s+]+)", listing, re.M)
    tc.require(references, "the section refers to nothing, so this shows nothing")
    return {name for kind, name in references
            if sections.get(name, name) not in (SECTION, "*ABS*")
            and not (name in ONLY_STORED and not re.search("CALL|JUMP|JAL", kind))}


def compile_to(output: Path, compiler: Sequence[str], source: Path) -> Path:
    tc.run(*compiler, *tc.WARNINGS, *tc.SECTIONS, *tc.includes(), "-c", source, "-o", output)
    return output


def publish_escapes(compiler: Sequence[str], folder: Path) -> set[str]:
    library = compile_to(folder / "library.o", compiler, tc.whole_library(folder))
    return escapes([library, compile_to(folder / "c.o", compiler, HANDLER),
                    compile_to(folder / "cpp.o", [*compiler, *AS_CPP], HANDLER)])


def check_publish_section(folder: Path) -> None:
    tc.require("irqbus_post" in publish_escapes(tc.M0_GCC, folder),
               "the check passes without the setting")
    for build in BUILDS:
        for level in ("-O0", "-Os"):
            outside = publish_escapes([*build, level, IN_RAM], folder)
            tc.require(not outside, f"{build} {level}: a publish reaches {sorted(outside)}")
            kinds = [kind for name, kind, _ in tc.symbol_sizes(folder / "c.o")
                     if "irqbus_config_" in name]
            tc.require(kinds == ["d"], f"{build} {level}: a set reads its constants from flash")


def check_storage_section(folder: Path) -> None:
    for compiler in (tc.M0_GCC, [*tc.M0_CLANG, *AS_CPP]):
        file = compile_to(folder / "storage.o",
                          [*compiler, '-DIRQBUS_STORAGE_SECTION=".bss.queues"'], EVERY_MACRO)
        sections = {name: at for name, at in sections_of_symbols(file).items()
                    if not name.startswith((".", "$"))}
        storage = {name for name in sections if "irqbus_storage_" in name}
        placed = {name for name in sections if sections[name] == ".bss.queues"}
        tc.require(storage and placed == storage, f"the section has {placed}, not {storage}")
        tc.require(re.search(r"\.bss\.queues +NOBITS", tc.run("llvm-readelf", "-S", file)),
                   "the storage takes flash")


def check_slot_sizes(folder: Path) -> None:
    """The figures of docs/settings.md: a slot for one byte on RV32."""
    source = folder / "slot.c"
    source.write_text("#include <irqbus/bus.h>\nIRQBUS_DEFINE(bus);\n"
                      "IRQBUS_PUBLISHER_DEFINE(out, bus, 1, 10);\n"
                      "IRQBUS_SUBSCRIBER_DEFINE(in, 1, 10, IRQBUS_DROP_NEWEST);\n")
    for setting, slot in (("-UIRQBUS_MAX_ALIGN", 32), ("-DIRQBUS_MAX_ALIGN=4", 12),
                          ("-DIRQBUS_MAX_ALIGN=1", 12)):
        file = compile_to(folder / "slot.o", [*tc.RV32IMC_GCC, setting], source)
        sizes = [size for name, _, size in tc.symbol_sizes(file) if "irqbus_storage_" in name]
        tc.require(sizes == [10 * slot] * 2, f"with {setting}, ten slots take {sizes}")


def main() -> None:
    with tc.scratch() as folder:
        check_slot_sizes(folder)
        check_storage_section(folder)
        check_publish_section(folder)


if __name__ == "__main__":
    main()
