"""The wiring works in each language, and each mistake in it stops the build with its cause."""

import re
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
C99, C11, CPP = ["-std=c99"], ["-std=c11"], ["-std=c++17", "-xc++"]
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
# The compiler, the language of the test, and that of the module that it is linked with.
BUILDS = [("gcc", [*C99, "-O2"], CPP), ("gcc", [*C11, *SANITIZE], C99), ("gcc", CPP, C11),
          ("clang", C99, C11), ("clang", CPP, C99)]

PRELUDE = """#include "topics.h"
extern irqbus bus;
IRQBUS_PUBLISHER(small, bus, 1, CELSIUS);
IRQBUS_SUBSCRIBER(in, 1, IRQBUS_LOSSLESS, CELSIUS);
"""
# One line each, so that one run of the compiler shows them all. C99 spells a message as a name.
MISTAKES = {
    "void a(fix *p) { IRQBUS_SEND(small, GPS_FIX, p); }": "is.too.big.for",
    "void b(char *p) { IRQBUS_SEND(small, GPS_LINE, p, 1); }": "is.too.big.for",
    "void c(int *p) { IRQBUS_SEND(small, CELSIUS, p); }": "not.of.the.type",
    "void d(void) { IRQBUS_SEND(small, CELSIUS); }": "arguments.are.not.those",
    "void e(void) { IRQBUS_READ(in, m) { IRQBUS_ON(m, CELSIUS) {} } }": "arguments.are.not.those",
    "void f(void) { IRQBUS_READ(in, m) { IRQBUS_ON(m, BUTTON) {} } }": "no member named .BUTTON",
    "void g(char *p) { IRQBUS_PUBLISH(&small, GPS_LINE, p); }": "type_of_GPS_LINE|TOPIC_TYPE",
    "IRQBUS_SUBSCRIBER_DEFINE(s, 7, 1, IRQBUS_LOSSLESS); IRQBUS_SUBSCRIPTIONS(s, GPS_FIX);":
        "too big for the slots of s|error_if_negative",  # glibc hides the message under C99
}
BAD_LISTS = {
    "TOPIC(A) TOPIC(B) TOPIC(C)": "too many topics",
    "TOPIC(A) TOPIC(A, int)": "(redeclaration|redefinition) of .*A",
    "TOPIC(A, int, 20000)": "A is larger than",
}
TOO_LONG = ["IRQBUS_SUBSCRIBER(s, 1, IRQBUS_LOSSLESS, {});", "IRQBUS_WIRING(bus, {});"]
CONSTRUCTORS = """#include <irqbus/bus.h>
struct volts { float value; explicit volts(float given) : value(given) {} };
struct preset { int value = 1; };
#define LIST(TOPIC) TOPIC(VOLTS, volts) TOPIC(PRESETS, preset, 2)
IRQBUS_TOPICS_DECLARE(LIST);
IRQBUS_SUBSCRIBER(in, 1, IRQBUS_LOSSLESS, VOLTS, PRESETS);
float f() { IRQBUS_READ(in, m) { IRQBUS_ON(m, VOLTS, v) { return v->value; } } return 0; }
"""
FORGOTTEN = """#include "topics.h"
IRQBUS_DEFINE(bus);
IRQBUS_SUBSCRIBER(in, 1, IRQBUS_LOSSLESS, BUTTON);
IRQBUS_WIRING(bus, LISTED);
int main(void) { return CALL; }
"""


def compiler(name: str, *flags: str) -> list[object]:
    return [name, *flags, *tc.includes(), f"-I{HERE}"]


def check_behaviour(folder: Path, library: Path) -> None:
    for name, test, module in BUILDS:
        tc.run(*compiler(name, *test, *tc.WARNINGS), "-Wno-gnu-zero-variadic-macro-arguments", "-c",
               HERE / "wiring_test.c", cwd=folder)
        tc.run(*compiler(name, *module, *tc.WARNINGS), "-c", HERE / "other_module.c", cwd=folder)
        tc.run("g++", *(flag for flag in test if flag in SANITIZE), "wiring_test.o",
               "other_module.o", library, "-o", "test", *tc.package_flags("check"), cwd=folder)
        tc.run("env", "ASAN_OPTIONS=detect_leaks=0", folder / "test")


def check_constructors(source: Path) -> None:
    source.write_text(CONSTRUCTORS)
    for name in ("gcc", "clang"):
        tc.run(*compiler(name, *CPP, *tc.WARNINGS), "-fsyntax-only", source)


def check_mistakes(source: Path) -> None:
    for language in (C99, C11, CPP):
        command = [*compiler("gcc", *language), "-fsyntax-only", "-ftrack-macro-expansion=0",
                   source]
        source.write_text(PRELUDE + "\n".join(MISTAKES))
        report = tc.attempt(*command).stderr
        for line, message in enumerate(MISTAKES.values(), PRELUDE.count("\n") + 1):
            # An error in a template comes on the line after the one that names the caller.
            error = rf"{source.name}:{line}:(.*required from here\n)?.*error: .*({message})"
            tc.require(re.search(error, report), f"{language}: no '{message}' in:\n{report}")
    for entries, message in BAD_LISTS.items():
        source.write_text(f"#include <irqbus/topics.h>\n#define LIST(TOPIC) {entries}\n"
                          "IRQBUS_TOPICS_DECLARE(LIST);\n")
        report = tc.attempt(*compiler("gcc", "-DIRQBUS_TOPICS=2"), "-fsyntax-only", source).stderr
        tc.require(re.search(f"error: .*{message}", report), f"{entries} gives:\n{report}")
    for use in TOO_LONG:
        source.write_text(PRELUDE + use.format(", ".join(f"N{n}" for n in range(33))))
        report = tc.attempt(*compiler("gcc"), "-fsyntax-only", "-fmax-errors=1", source).stderr
        tc.require(re.search("error: .*more than 32 names", report), f"{use} gives:\n{report}")


def check_forgotten(source: Path, library: Path) -> None:
    """Nothing refers to the callback that is left out, so the linker is free to drop it."""
    source.write_text(FORGOTTEN)
    for linker in (["gcc"], ["gcc", "-flto"], ["clang", "-fuse-ld=lld"]):
        link = [*compiler(*linker, "-Os", *tc.WARNINGS, *tc.SECTIONS), "-Wl,--gc-sections", source,
                HERE / "other_module.c", library, "-o", source.with_suffix("")]
        done = tc.attempt(*link, "-DLISTED=in", "-DCALL=(int)IRQBUS_CONNECT(bus)")
        missing = set(re.findall(r"undefined .*(irqbus_\w+)", done.stderr))
        tc.require(done.returncode and missing == {"irqbus_add_far_away_to_IRQBUS_WIRING"},
                   f"{linker} gives:\n{done.stderr}")
    report = tc.attempt(*link, "-DLISTED=in,far_away", "-DCALL=0").stderr
    tc.require("unused function 'irqbus_call_IRQBUS_CONNECT_for_bus'" in report, report)


def main() -> None:
    with tc.scratch() as folder:
        library, = tc.compile_all(["gcc"], [tc.whole_library(folder)], folder)
        check_behaviour(folder, library)
        check_constructors(folder / "classes.cpp")
        check_mistakes(folder / "bad.c")
        check_forgotten(folder / "forgotten.c", library)


if __name__ == "__main__":
    main()
