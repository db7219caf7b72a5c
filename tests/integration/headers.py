"""The headers and the library are quiet under strict warnings, and C and C++ share objects.

The latter is the case of Zephyr's report 79664.
"""

import re
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
FAMILIES = [("gcc", "g++"), ("clang", "clang++")]
AS_C = ["-std=c11"]
AS_CPP = ["-std=c++17", "-x", "c++"]


def check_family(c: str, cpp: str, settings: list[str], folder: Path) -> None:
    flags = [*tc.WARNINGS, "-Wundef", *tc.includes(), *settings]
    tc.run(c, *AS_C, *flags, "-Wstrict-prototypes", "-Wmissing-prototypes", "-Wcast-qual", "-c",
           tc.whole_library(folder), cwd=folder)
    languages = [[c, *AS_C], [cpp, *AS_CPP]]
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
    tc.run(cpp, "-std=c++14", *flags, HERE / "cpp_topics.cpp", "whole.o", "-o", "cpp", cwd=folder)
    tc.run(folder / "cpp")
    tc.run(cpp, "-std=c++20", *flags, "-fsyntax-only", HERE / "cpp_topics.cpp")
    tc.run(cpp, "-std=c++11", *flags, "-fsyntax-only", "-x", "c++", HERE / "every_macro.c")


def check_each_header_alone() -> None:
    for header in (path for layer in tc.LAYERS for path in (tc.ROOT / layer).glob("include/*/*.h")):
        tc.run("gcc", *AS_C, *tc.WARNINGS, *tc.includes(), "-fsyntax-only", "-include", header,
               HERE.parent / "checks/inline_paths.c")


def check_every_macro_is_expanded() -> None:
    used = (HERE / "every_macro.c").read_text() + (HERE / "shared_objects.h").read_text()
    for header in (tc.ROOT / "bus/include/irqbus").glob("*.h"):
        for macro in re.findall(r"^#define (IRQBUS_\w+)[( ]", header.read_text(), re.MULTILINE):
            tc.require(re.search(rf"\b{macro}\b", used), f"every_macro.c does not use {macro}")


def main() -> None:
    check_every_macro_is_expanded()
    check_each_header_alone()
    with tc.scratch() as folder:
        for c, cpp in FAMILIES:
            check_family(c, cpp, ["-O2"], folder)
            check_cpp(cpp, folder)
            check_family(c, cpp, [tc.queue_flag("levels"), "-DIRQBUS_STATS=1"], folder)
            check_family(c, cpp, [tc.queue_flag("atomic"), "-DIRQBUS_TOPICS=100"], folder)
        # Alignment warnings appear only for a core that needs alignment.
        for compiler in (tc.M0_GCC, tc.M0_CLANG):
            for language in (AS_C, AS_CPP):
                tc.run(*compiler, *language, "-O2", *tc.WARNINGS, *tc.includes(), "-c",
                       HERE / "every_macro.c", cwd=folder)
            tc.run(*compiler, *AS_CPP, "-nostdinc++", *tc.WARNINGS, *tc.includes(), "-fsyntax-only",
                   HERE / "cpp_topics.cpp")


if __name__ == "__main__":
    main()
