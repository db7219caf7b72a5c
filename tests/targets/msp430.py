"""Runs the firmware example on a 16-bit MSP430, in mspdebug's simulator."""

from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
BUILDS = {"claim": ["-DIRQBUS_STATS=0"], "levels": ["-DIRQBUS_STATS=1", *tc.ORIGIN]}


def build_and_run(compiler: list[str], program: list[Path], folder: Path) -> None:
    board = [tc.FIRMWARE / "msp430_sim.c", tc.FIRMWARE / "runtime.c"]
    objects = tc.compile_all(compiler, [tc.whole_library(folder), *program, *board], folder)
    tc.run("ld.lld", "--gc-sections", "-T", tc.FIRMWARE / "msp430_sim.ld", *objects, "-o",
           folder / "image.elf")
    print(tc.run(tc.ROOT / "tools/emulate", "msp430_sim", folder / "image.elf"))


def main() -> None:
    clang = [*tc.MSP430_CLANG, "-Os", *tc.EXAMPLE_INCLUDES]
    with tc.scratch() as folder:
        for queue, settings in BUILDS.items():
            compiler = [*clang, tc.queue_flag(queue), *settings]
            build_and_run(compiler, [tc.BOOKS, tc.FIRMWARE / "nested.c"], folder)

            # No shared access may be wider than the core stores at once.
            tc.run(*compiler, *tc.includes(), "-fsyntax-only", tc.whole_library(folder),
                   tc.ROOT / "tests/checks/inline_paths.c", "-include",
                   HERE / "no_tearing.h")
        build_and_run([*clang, "-DIRQBUS_TOPICS=1024"], [HERE / "narrow_tag.c"], folder)


if __name__ == "__main__":
    main()
