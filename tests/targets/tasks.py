"""Time slicing on the emulated Cortex-M0: it must work with the task lock, and fail without."""

import toolchain as tc
from targets import firmware

HERE = tc.ROOT / "tests/targets"


def outcome(queue: str, with_lock: bool) -> tuple[int, str]:
    lock = ["-DIRQBUS_CONFIG_FILE=<task_lock.h>"] if with_lock else []
    compiler = [*tc.M0_GCC, "-O2", f"-I{HERE}", tc.queue_flag(queue), *lock]
    with tc.scratch() as folder:
        image = firmware.link(compiler, "microbit", [HERE / "tasks.c", tc.BOOKS], folder)
        done = firmware.emulate("microbit", image)
    print(f"{queue}, {'with' if with_lock else 'without'} the lock:\n{done.stdout}")
    return done.returncode, done.stdout


def main() -> None:
    for queue in ("claim", "levels"):
        tc.require(outcome(queue, True)[0] == 0, "time slicing fails with the task lock")
        status, output = outcome(queue, False)
        tc.require(status != 0 and any(sign in output for sign in ("DO NOT", "fault", "stuck")),
                   "time slicing does no visible harm without the lock, so this shows nothing")


if __name__ == "__main__":
    main()
