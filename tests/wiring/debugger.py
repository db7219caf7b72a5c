"""gdb's `irqbus` shows what is there, and warns of each mistake and of nothing else."""

import re
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
NAMES = ["", "bus", "gps", "recent", "journal", "driver.pool[1]"]
LINES = [
    r"bus bus: 3 waiting for the copier",
    r"  publisher gps: 1 of 4 slots in use, up to 82 bytes.*, refused 0$",
    r"  shared publisher panel: 1 \+ 0 of 2 slots in use, up to 0 bytes",
    r"  state celsius: CELSIUS 21.5, sets 1, merged 0, refused 0$",
    r"  retained topic last_fix: GPS_FIX {north = 602, east = -602}$",
    r"  subscriber presses: 1 of 1 unread, up to 0 bytes, lossless.*; topics BUTTON$",
    r"  subscriber meter: calls <ignore.*>; topics all$",
    r"  subscriber \S*in_function\S*: calls <ignore.*>; topics BUTTON$",
    r"on no bus:\n(  .*\n)*  subscriber has_left: 0 of 1 unread",
    r"  \[0\] LEVELS \{7}.*\n  \[1\] BUTTON \(empty\).*\n  \[2\] CELSIUS 21.5$",
    r"publisher gps: .*\n  \[0\] LEVELS \{7}.*\n[^ ]",
    r"subscriber .*recent: 2 of 2 unread, up to 8 bytes, drop-oldest.*, lost 600, too big 0; "
    r"topics GPS_FIX\n  \[0\] GPS_FIX {north = 601, east = -601}.*, after 600 lost\n"
    r"  \[1\] GPS_FIX",
    r"subscriber journal: \d unread in \d+ of 160 bytes.*\n(  \[.\] GPS_LINE \"\$GPGGA.*,08\".*\n)+"
    r'  \[.\] GPS_LINE "\\033\[2J".*\n  \[.\] LEVELS {7, -8}.*, posted with letter',
    r"subscriber driver.pool\[1\]: .*; topics 20\n  \[0\] 20 \(2 bytes\) 01 02",
]
WARNINGS = {
    "unregistered": "not registered.*irqbus_register", "unused_callback": "not registered",
    "unretained": "irqbus_retain", "no_topics": "no topics.*irqbus_subscribe",
    "narrow": "lost 1.*too big", "never_fits": "GPS_FIX, which is too big",
    "narrow_source": "refused 1.*too big", "narrow_state": "refused 1.*too big",
    "has_stray": "1 bytes under BUTTON", "not_set_up": "init function",
    "overwritten": "stray write",
    "blocker": "back-pressure holds up all of bus fine_blocked_bus",
    "never_run": "none has ever been delivered.*irqbus_copier_run",
    "stopped": "fine_full_source is full", "only_states": "100 sets of state fine_state",
}
COMMON = ["-g", *tc.SECTIONS, "-Wl,--gc-sections", *tc.WARNINGS, *tc.includes()]
PROGRAM = [HERE / "sound.c", HERE / "mistakes.c"]


def look(image: Path, before: list[str], after: list[str]) -> str:
    commands = [*before, "echo <<\\n", *(f"irqbus {name}" for name in NAMES), "echo >>\\n", *after]
    done = tc.attempt("gdb-multiarch", "-nx", "-batch", "-iex", "set debuginfod enabled off",
                      "-iex", "set debug-file-directory", "-x", tc.ROOT / "tools/irqbus-gdb.py",
                      image, *(word for each in commands for word in ("-ex", each)), timeout=120)
    tc.require("Python" not in done.stderr, f"{image.name}:\n{done.stdout}{done.stderr}")
    return done.stdout.partition("<<\n")[2].partition(">>\n")[0] or done.stderr


def check(where: str, output: str, expected: dict[str, str]) -> None:
    for line in LINES:
        tc.require(re.search(f"^{line}", output, re.MULTILINE), f"{where}: no {line} in\n{output}")
    warnings = re.findall(r"^warning: (?:bus|publisher|state|subscriber|retained topic) (\S+) (.*)",
                          output, re.MULTILINE)
    tc.require(output.count("warning: ") == len(expected)
               and dict(warnings).keys() == expected.keys()
               and all(re.search(expected[name], text) for name, text in warnings),
               f"{where}: other warnings in\n{output}")
    print(f"{where}: {len(warnings)} warnings")


def check_host(folder: Path) -> None:
    image, core = folder / "host", folder / "core"
    tc.run("gcc", "-std=c11", *COMMON, tc.queue_flag("atomic"), "-DIRQBUS_STATS=1",
           "-DIRQBUS_TOPICS=300", "-DIRQBUS_CLOCK()=5", *PROGRAM, tc.whole_library(folder),
           "-o", image)
    live = look(image, ["break halt", "run"], [f"generate-core-file {core}", "kill"])
    check("a process", live, WARNINGS)
    tc.require(look(image, [f"core-file {core}"], []) == live, "a core dump shows something else")

    # The library has no debug information here, and the program is C++.
    library = tc.compile_all(["gcc", tc.queue_flag("levels")], [tc.whole_library(folder)], folder)
    tc.run("clang++", "-std=c++17", "-Os", "-fuse-ld=lld", *COMMON, tc.queue_flag("levels"),
           *library, "-xc++", *PROGRAM, "-o", image)
    check("C++", look(image, ["break halt", "run"], ["kill"]), WARNINGS)


def check_two_declarations(folder: Path) -> None:
    for name, rest in (("A", "int main(void) { return 0; }"), ("B", "")):
        (folder / f"{name}.c").write_text(
            f"#include <irqbus/bus.h>\n#define LIST(TOPIC) TOPIC({name})\n"
            f"IRQBUS_TOPICS_DECLARE(LIST);\nirqbus_publisher of_{name};\n{rest}\n")
    tc.run("gcc", "-Os", *COMMON, "-Wl,--no-gc-sections", "A.c", "B.c", "-o", "two", cwd=folder)
    output = look(folder / "two", [], [])
    tc.require(re.search("warning: .*begin with A and B", output), f"no warning in\n{output}")


def check_board(folder: Path) -> None:
    compiler = [*tc.M0_GCC, "-Os", "-g", "-ffreestanding", *tc.EXAMPLE_INCLUDES]
    (folder / "board.c").write_text('#include "microbit.c"\n#include "runtime.c"\n'
                                    "void on_interrupt(unsigned source) { (void)source; }\n")
    objects = tc.compile_all(compiler, [folder / "board.c", tc.whole_library(folder), *PROGRAM],
                             folder)
    image = folder / "board"
    qemu = (f"target remote | exec qemu-system-arm -M microbit -display none -monitor none "
            f"-serial none -kernel {image} -S -gdb stdio")
    no_warnings: dict[str, str] = {}
    for linked, expected in ((objects, WARNINGS), (objects[:-1], no_warnings)):
        tc.run(*compiler, "-nostdlib", "-Wl,--gc-sections", "-T", tc.FIRMWARE / "microbit.ld",
               *linked, "-o", image)
        check("a Cortex-M0", look(image, [qemu, "break halt", "continue"], ["kill"]), expected)


def main() -> None:
    with tc.scratch() as folder:
        check_host(folder)
        check_two_declarations(folder)
        check_board(folder)


if __name__ == "__main__":
    main()
