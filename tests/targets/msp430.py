"""Runs the firmware example on a 16-bit MSP430, in mspdebug's simulator."""

import toolchain as tc


def main() -> None:
    files = [*tc.sources(), tc.BOOKS,
             *(tc.FIRMWARE / name for name in ("nested.c", "msp430_sim.c", "runtime.c"))]
    for queue, stats in (("claim", 0), ("levels", 1)):
        with tc.scratch() as folder:
            compiler = [*tc.MSP430_CLANG, "-Os", tc.queue_flag(queue), f"-DIRQBUS_STATS={stats}",
                        *tc.EXAMPLE_INCLUDES]
            objects = tc.compile_all(compiler, files, folder)
            tc.run("ld.lld", "--gc-sections", "-T", tc.FIRMWARE / "msp430_sim.ld", *objects, "-o",
                   folder / "nested.elf")
            print(tc.run(tc.ROOT / "tools/emulate", "msp430_sim", folder / "nested.elf"))

            # No shared access may be wider than the core stores at once.
            tc.run(*compiler, *tc.includes(), "-fsyntax-only", tc.whole_library(folder), "-include",
                   tc.ROOT / "tests/targets/no_tearing.h")


if __name__ == "__main__":
    main()
