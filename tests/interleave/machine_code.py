"""Interrupts the compiled Cortex-M0 code at every instruction.

Usage: machine_code.py COMPILER QUEUE FOLDER
With IRQBUS_DEEP=1 in the environment, every scenario gets the second interrupt.
"""

import os
import sys
from pathlib import Path

import toolchain as tc
from interleave import images

# Publish, copier and receive, each with a second interrupt at every instruction of the first.
NESTED = ["bus/publishers", "bus/copier-between"]


def main() -> None:
    compiler, queue, parent = sys.argv[1:]
    folder = Path(parent) / f"inject-{queue}-{compiler}"
    injector = images.injector(queue, folder)
    image = images.scenario_image(compiler, queue, folder)
    print(f"to replay: {injector} {image} --replay ID")
    print(tc.run(injector, image, "--interrupts", 1), flush=True)
    # LEVELS has long paths, so by default only one compiler gives it the second interrupt.
    nested = NESTED if queue == "claim" or compiler == "gcc-O2" else []
    for prefix in [""] if os.environ.get("IRQBUS_DEEP") else nested:
        print(tc.run(injector, image, "--interrupts", 2, "--nested", "--only", prefix), flush=True)
    if queue == "claim":
        bound = tc.emulator_tool([images.HERE / "bound.c"], folder / "bound")
        print(tc.run(bound, images.bound_image(compiler, queue, folder)))


if __name__ == "__main__":
    main()
