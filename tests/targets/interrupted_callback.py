"""On the emulated Cortex-M0, an interrupt is told from the callback that it lands in."""

import toolchain as tc
from targets import firmware

PROGRAM = tc.ROOT / "tests/targets/interrupted_callback.c"
TOLD_APART = "interrupt: IRQBUS_BUSY\ncallback: IRQBUS_OK\n"
# The last shows that the setting is what tells them apart.
CASES = {
    tc.queue_flag("claim"): TOLD_APART,
    tc.queue_flag("levels"): TOLD_APART,
    "-DIRQBUS_CONTEXT_ID()=1": "interrupt: IRQBUS_OK\ncallback: IRQBUS_INVALID\n",
}


def main() -> None:
    for setting, expected in CASES.items():
        with tc.scratch() as folder:
            image = firmware.link([*tc.M0_GCC, setting], "microbit", [PROGRAM], folder)
            done = firmware.emulate("microbit", image)
        tc.require((done.returncode, done.stdout) == (0, expected), f"{setting}: {done}")


if __name__ == "__main__":
    main()
