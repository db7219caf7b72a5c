"""The headers and the library are quiet under strict warnings, and C and C++ share objects.

The latter is the case of Zephyr's report 79664.
"""

import re
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
FAMILIES = [("gcc", "g++"), ("clang", "clang++")]
AS_C = ["-std=c11"]
AS_C99 = ["-std=c99"]
AS_CPP = ["-std=c++17", "-x", "c++"]


def check_family(c: str, cpp: str, as_c: list[str], settings: list[str], folder: Path) -> None:
    flags = [*tc.WARNINGS, "-Wundef", *tc.includes(), *settings]
    tc.run(c, *as_c, *flags, "-Wstrict-prototypes", "-Wmissing-prototypes", "-Wcast-qual", "-c",
           tc.whole_library(folder), cwd=folder)
    languages = [[c, *as_c], [cpp, *AS_CPP]]
    for definer, user in (languages, languages[::-1]):
        tc.run(*definer, *flags, "-c", HERE / "every_macro.c", cwd=folder)
        tc.run(*user, *flags, "-c", HERE / "other_unit.c", cwd=folder)
        # A definition must need no constructor: an interrupt may come before those have run.
        tc.require("GLOBAL__sub_I" not in tc.run("llvm-nm", "every_macro.o", "other_unit.o",
                                                 cwd=folder), "a definition runs code")
        tc.run(cpp, "every_macro.o", "other_unit.o", "whole.o", "-o", "mixed", cwd=folder)
        tc.run(folder / "mixed")


def check_cpp(cpp: str, folder: Path) -> None:
    """Takes the library that check_family() left, which has the default settings."""
    flags = [*tc.WARNINGS, *tc.includes()]
    for standard in ("-std=c++14", "-std=c++17", "-std=c++20"):
        tc.run(cpp, standard, *flags, HERE / "cpp_topics.cpp", "whole.o", "-o", "cpp", cwd=folder)
        tc.require("GLOBAL__sub_I" not in tc.run("llvm-nm", folder / "cpp"),
                   f"a definition runs code under {standard}")
        tc.run(folder / "cpp")
    (folder / "alone.cpp").write_text(
        "#include <irqbus/publisher.h>\nenum class Topic { A };\n"
        "int send(irqbus_publisher *p) { return irqbus_publish(p, Topic::A, nullptr, 0); }\n")
    tc.run(cpp, "-std=c++11", *flags, "-fsyntax-only", folder / "alone.cpp")
    tc.run(cpp, "-std=c++11", *flags, "-fsyntax-only", "-x", "c++", HERE / "every_macro.c")


def check_c99_agrees_on_alignment(folder: Path) -> None:
    """C99 has no max_align_t, and a mismatch with a library built as C11 would link."""
    (folder / "align.c").write_text("#include <irqbus/types.h>\nchar probe[IRQBUS_ALIGN] = {1};\n")
    x86 = ["-m32", "-ffreestanding", "-D_LIBC_LIMITS_H_"]  # there may be no 32-bit C library
    for compiler in (["gcc"], ["clang"], ["gcc", *x86], ["clang", *x86], tc.M0_GCC, tc.M0_CLANG,
                     tc.RV32IMC_GCC, tc.MSP430_CLANG):
        old, new = (tc.run(*compiler, *language, *tc.includes(), "-S", "-o-", folder / "align.c")
                    for language in (AS_C99, AS_C))
        tc.require(old == new, f"{compiler}: C99 has\n{old}\nand C11 has\n{new}")


def check_each_header_alone() -> None:
    for header in (path for layer in tc.LAYERS for path in (tc.ROOT / layer).glob("include/*/*.h")):
        tc.run("gcc", *AS_C, *tc.WARNINGS, *tc.includes(), "-fsyntax-only", "-include", header,
               HERE.parent / "checks/inline_paths.c")


def check_every_macro_is_expanded() -> None:
    used = (HERE / "every_macro.c").read_text() + (HERE / "shared_objects.h").read_text()
    used += "".join(path.read_text() for path in (HERE.parent / "wiring").glob("*.[ch]"))
    for header in (tc.ROOT / "bus/include/irqbus").glob("*.h"):
        for macro in re.findall(r"^#define (IRQBUS_\w+)[( ]", header.read_text(), re.MULTILINE):
            tc.require(re.search(rf"\b{macro}\b", used), f"every_macro.c does not use {macro}")


def main() -> None:
    check_every_macro_is_expanded()
    check_each_header_alone()
    with tc.scratch() as folder:
        check_c99_agrees_on_alignment(folder)
        for c, cpp in FAMILIES:
            check_family(c, cpp, AS_C, ["-O2"], folder)
            check_cpp(cpp, folder)
            check_family(c, cpp, AS_C99, [tc.queue_flag("levels"), "-DIRQBUS_STATS=1", *tc.ORIGIN],
                         folder)
            check_family(c, cpp, AS_C99, [tc.queue_flag("atomic"), "-DIRQBUS_TOPICS=100"], folder)
        # Alignment warnings appear only for a core that needs alignment.
        for compiler in (tc.M0_GCC, tc.M0_CLANG):
            for language in (AS_C, AS_C99, AS_CPP):
                tc.run(*compiler, *language, "-O2", *tc.WARNINGS, *tc.includes(), "-c",
                       HERE / "every_macro.c", cwd=folder)
            tc.run(*compiler, *AS_C99, *tc.WARNINGS, *tc.includes(), "-fsyntax-only",
                   tc.whole_library(folder))
            tc.run(*compiler, *AS_CPP, "-nostdinc++", *tc.WARNINGS, *tc.includes(), "-fsyntax-only",
                   HERE / "cpp_topics.cpp")


if __name__ == "__main__":
    main()
