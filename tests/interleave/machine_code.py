"""Interrupts the compiled Cortex-M0 code at every instruction.

Usage: machine_code.py INJECTOR COMPILER QUEUE FOLDER
With IRQBUS_DEEP=1 in the environment, every written scenario gets the second interrupt.
"""

import os
import sys
from pathlib import Path

import toolchain as tc
from interleave import images

# Which scenarios get a second interrupt at every instruction of the first. LEVELS has long paths.
NESTED = {
    ("claim", "gcc-Os"): ["bus/three-deep", "bus/publishers-over", "bus/copier-between"],
    ("claim", "gcc-O3-lto"): ["bus/three-deep"],
    ("levels", "gcc-O2"): ["bus/three-deep"],
}
PAIRS_ONE_IN = 500


def main() -> None:
    injector, compiler, queue, parent = sys.argv[1:]
    folder = Path(parent) / f"inject-{queue}-{compiler}"
    image = images.scenario_image(compiler, queue, folder)
    print(f"to replay: {injector} {image} --replay ID")
    print(tc.run(injector, image, "--interrupts", 1), flush=True)
    sample = 2 * list(images.COMPILERS).index(compiler) + (queue == "levels")
    print(tc.run(injector, image, "--interrupts", 1, "--only", "pair", "--one-in",
                 f"{PAIRS_ONE_IN}.{sample}"), flush=True)
    for prefix in [""] if os.environ.get("IRQBUS_DEEP") else NESTED.get((queue, compiler), []):
        print(tc.run(injector, image, "--interrupts", 2, "--nested", "--only", prefix), flush=True)
    if queue == "claim":
        bound = tc.emulator_tool([images.HERE / "bound.c"], folder / "bound")
        print(tc.run(bound, images.bound_image(compiler, queue, folder)))


if __name__ == "__main__":
    main()
