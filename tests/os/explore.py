"""The explorer passes the sleep and wake handshakes, and catches a fault in each of their steps."""

import re
from pathlib import Path

import toolchain as tc

EXPLORER = [tc.ROOT / f"tests/interleave/{name}.c"
            for name in ("coroutines", "explorer", "scenario", "schedule")]
OS = [tc.ROOT / f"os/{name}.c" for name in ("service", "sleep", "turn", "wait")]
FLAGS = ["cc", "-D_POSIX_C_SOURCE=200809L", "-DIRQBUS_OS=IRQBUS_OS_CUSTOM", "-DIRQBUS_MUTEXES=1",
         "-DIRQBUS_POLL_MS=0", f"-I{tc.ROOT / 'tests/interleave'}",
         "-DIRQBUS_CONFIG_FILE=<trace.h>"]

# For each queue: the source, what is right, what is wrong, and the scenario that must notice.
FAULTS = {
    "claim": [
        ("wait", "is_ready |= has_message(readers.subscribers[i], n);", "(void)n;", "receive"),
        ("wait", "if (is_queued(envelope)) {", "{", "room"),
        ("wait", "IRQBUS_STORE(reader->is_locking, 1);", "", "two-readers"),
        ("service", "if (!IRQBUS_LOAD(bus->os.is_due)) {", "{", "service"),
        ("sleep", "IRQBUS_TASK_LOCK();", "IRQBUS_TASK_LOCK(); IRQBUS_TASK_UNLOCK();\n"
         "#undef IRQBUS_TASK_UNLOCK\n#define IRQBUS_TASK_UNLOCK()\n", "receive-times-out"),
        ("turn", "irqbus_take_turn(bus);", "NULL;", "change"),
    ],
    "atomic": [
        ("wait", "irqbus_end_sleep(sleep);", "", "any-times-out"),
        ("wait", "irqbus_end_sleep(&sleep);", "", "room-times-out"),
    ],
}


def check(queue: str, folder: Path) -> None:
    compiler = [*FLAGS, tc.queue_flag(queue)]
    rest = tc.compile_all(compiler, [*EXPLORER, tc.ROOT / "tests/os/handshakes.c",
                                     tc.whole_library(folder)], folder)
    sound = dict(zip((file.stem for file in OS), tc.compile_all(compiler, OS, folder)))
    program = folder / "explorer"
    tc.run("cc", *rest, *sound.values(), "-o", program)
    print(f"{queue}:\n{tc.run(program, '--interrupts', 3)}")
    for name, right, wrong, scenario in FAULTS[queue]:
        text = (tc.ROOT / f"os/{name}.c").read_text()
        tc.require(text.count(right) == 1, f"'{right}' is not in {name}.c exactly once")
        (folder / "faulty.c").write_text(text.replace(right, wrong))
        tc.run(*compiler, *tc.includes(), folder / "faulty.c", *rest,
               *(file for other, file in sound.items() if other != name), "-o", program)
        output = tc.attempt(program, "--only", f"parallel/{scenario}", "--interrupts", 2).stdout
        found = re.search(r"FAIL: .*", output)
        tc.require(found, f"{name}.c passes without '{right}'")
        print(f"caught, without '{right}': {found and found[0]}")


def main() -> None:
    for queue in FAULTS:
        with tc.scratch() as folder:
            check(queue, folder)


if __name__ == "__main__":
    main()
