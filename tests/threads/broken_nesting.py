"""With asserts on, threads on a single-core queue stop with a message that names the remedy."""

import toolchain as tc


def main() -> None:
    for queue in ("claim", "levels"):
        with tc.scratch() as folder:
            tc.run("cc", "-pthread", tc.queue_flag(queue), *tc.includes(),
                   f"-I{tc.ROOT / 'tests/interleave'}", "-DIRQBUS_CONFIG_FILE=<trace.h>",
                   tc.ROOT / "tests/threads/broken_nesting.c", tc.whole_library(folder), "-o",
                   folder / "run")
            done = tc.attempt(folder / "run", cwd=folder, timeout=60)
        print(done.stderr)
        tc.require(done.returncode != 0 and "IRQBUS_QUEUE_ATOMIC" in done.stderr,
                   f"{queue}: broken nesting went unnoticed")


if __name__ == "__main__":
    main()
