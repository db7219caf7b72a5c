"""Interrupts the links at every shared access, and on a Cortex-M0 at every instruction.

Usage: interleavings.py [OPTIONS], which go to each checker, such as --replay ID.
With IRQBUS_DEEP=1 in the environment, the source explorer gets a third interrupt.
"""

import sys
from pathlib import Path

import toolchain as tc
from interleave import images

SCENARIOS = [Path(__file__).resolve().parent / "scenarios.c", images.HERE / "scenario.c"]
SCHEDULE = images.HERE / "schedule.c"
ENTRIES = ["scenario_setup", "scenario_act", "scenario_finish", "scenario_transcript"]


def main() -> None:
    with tc.scratch() as folder:
        library = tc.library_with_link(folder)
        for queue in ("claim", "atomic"):
            tc.run(*images.explorer_compiler(["-O0", tc.queue_flag(queue)]),
                   *SCENARIOS, SCHEDULE, *images.EXPLORER, library, "-o", folder / "explorer")
            print(tc.run(folder / "explorer", "--interrupts", 2, *sys.argv[1:]))

        objects = tc.compile_all([*tc.M0_GCC, "-Os", "-DNDEBUG"], [*SCENARIOS, library], folder)
        image = tc.link_image(objects, folder / "image.elf", ENTRIES)
        injector = tc.emulator_tool([*SCENARIOS, SCHEDULE, images.HERE / "injector.c", library],
                                    folder / "injector", ["-O0", images.POSIX])
        print(tc.run(injector, image, "--interrupts", 1, *sys.argv[1:]))


if __name__ == "__main__":
    main()
