"""Runs the library on simavr's ATmega328P: nested timer interrupts, aimed ones, and the figures."""

import re
from collections.abc import Sequence
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
INTERRUPTS = 40000


def build_library(folder: Path, *flags: str) -> list[str]:
    """Returns the start of the command that builds a program with it."""
    compiler = [*tc.AVR_GCC, "-Os", *flags]
    [library] = tc.compile_all(compiler, [tc.library_with_link(folder)], folder)
    return [*compiler, "-std=c11", *tc.WARNINGS, *tc.SECTIONS, "-Wl,--gc-sections", *tc.includes(),
            str(library)]


def link(command: Sequence[str], image: Path, *rest: str | Path) -> Path:
    tc.run(*command, *rest, "-o", image)
    return image


def run_example(command: Sequence[str], image: Path) -> None:
    link(command, image, *tc.EXAMPLE_INCLUDES, tc.BOOKS, tc.FIRMWARE / "nested.c",
         tc.FIRMWARE / "atmega328p.c")
    print(tc.run(tc.ROOT / "tools/emulate", "atmega328p", image))


def run_random_calls(injector: Path, command: Sequence[str], image: Path) -> None:
    output = tc.run(injector, link(command, image, HERE / "random_calls.c"), INTERRUPTS)
    for queue in range(6):  # the last is the link
        tc.require(output.count(f"mark {queue} ") > 100, f"queue {queue} hardly got a message")
    print(output.splitlines()[-1])


def require_tear(injector: Path, image: Path) -> None:
    """Without its masks, the same program must fail."""
    save_mask, cli, nop = b"\x0f\xb6", b"\xf8\x94", b"\0\0"
    image.write_bytes(re.sub(save_mask + cli + b"(?!.\xbf)", save_mask + nop, image.read_bytes(),
                             flags=re.DOTALL))
    done = tc.attempt(injector, image, INTERRUPTS)
    tc.require(done.returncode == 1 and "torn at" in done.stdout, "a tear goes unnoticed")


def measure(injector: Path, image: Path) -> list[int]:
    """The bytes of flash and of RAM, and the worst cycles in the handler and end to end."""
    text, data, bss = map(int, tc.run("avr-size", image).split()[6:9])
    own_variables = 4
    marks = [int(cycle) for cycle in re.findall(r"mark \d (\d+)", tc.run(injector, image, 0))]
    rounds = list(zip(marks[0::3], marks[1::3], marks[2::3]))
    return [text + data, data + bss - own_variables, max(sent - start for start, sent, _ in rounds),
            max(end - start for start, _, end in rounds)]


def check_figures(injector: Path, command: Sequence[str], image: Path) -> None:
    manual = (tc.ROOT / "docs/avr.md").read_text()
    for job, flag in {"standard": "-USMALL", "small": "-DSMALL"}.items():
        figures = measure(injector, link(command, image, flag, HERE / "job.c"))
        print(f"| {job} | {' | '.join(map(str, figures))} |")
        row = re.search(rf"^\| {job} \|(.*)\|$", manual, re.MULTILINE)
        stated = [int(cell) for cell in row.group(1).split("|")] if row else []
        tc.require(stated and all(now <= limit for now, limit in zip(figures, stated)),
                   f"the {job} job takes {figures}, and docs/avr.md says {stated}")


def main() -> None:
    with tc.scratch() as folder:
        injector, image = folder / "injector", folder / "image.elf"
        tc.run("cc", "-O2", HERE / "injector.c", *tc.package_flags("simavr"), "-o", injector)

        command = build_library(folder)
        run_example(command, image)
        run_random_calls(injector, command, image)
        require_tear(injector, image)
        check_figures(injector, command, image)

        # These two need shared prologues to fit into the flash.
        command = build_library(folder, "-mcall-prologues", tc.queue_flag("levels"),
                                "-DIRQBUS_STATS=1")
        run_random_calls(injector, command, image)

        own_mask = f'-DIRQBUS_CONFIG_FILE="{HERE / "own_mask.h"}"'
        command = build_library(folder, "-mcall-prologues", own_mask)
        run_random_calls(injector, command, image)
        tc.run(*tc.AVR_GCC, own_mask, *tc.WARNINGS, *tc.includes(), "-x", "c++", "-std=gnu++11",
               "-fsyntax-only", tc.ROOT / "tests/integration/every_macro.c")


if __name__ == "__main__":
    main()
