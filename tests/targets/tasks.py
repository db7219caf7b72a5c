"""Time slicing on the emulated Cortex-M0: it must work with the task lock, and fail without."""

import toolchain as tc

HERE = tc.ROOT / "tests/targets"
FILES = [HERE / "tasks.c", tc.BOOKS, tc.FIRMWARE / "microbit.c", tc.FIRMWARE / "runtime.c"]


def outcome(queue: str, with_lock: bool) -> tuple[int, str]:
    lock = ["-DIRQBUS_CONFIG_FILE=<task_lock.h>"] if with_lock else []
    with tc.scratch() as folder:
        tc.run(*tc.M0_GCC, "-O2", "-ffreestanding", "-nostdlib", *tc.WARNINGS, *tc.includes(),
               *tc.EXAMPLE_INCLUDES, f"-I{HERE}", tc.queue_flag(queue), *lock, *FILES,
               tc.whole_library(folder), "-T", tc.FIRMWARE / "microbit.ld", "-o",
               folder / "tasks.elf")
        done = tc.attempt(tc.ROOT / "tools/emulate", "microbit", folder / "tasks.elf")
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
