"""Runs the model of a packed queue on the emulated Cortex-M0, which copies two words at a time."""

import toolchain as tc
from targets import firmware

FILES = [tc.ROOT / "tests/targets/packed.c", tc.ROOT / "tests/unit/packed_model.c"]
# The second makes a header of three words.
SETTINGS = [["-DIRQBUS_SENDER=0"], ["-DIRQBUS_MAX_ALIGN=4", "-DIRQBUS_SENDER=1"]]


def main() -> None:
    for settings in SETTINGS:
        with tc.scratch() as folder:
            image = firmware.link([*tc.M0_GCC, "-Os", *settings], "microbit", FILES, folder)
            done = firmware.emulate("microbit", image)
        tc.require((done.returncode, done.stdout) == (0, "agrees"), f"{settings}: {done}")


if __name__ == "__main__":
    main()
