"""The links' unit tests on every queue, with and without a clock."""

from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
CLOCK = f'-DIRQBUS_CONFIG_FILE="{HERE / "clock_config.h"}"'
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
VARIANTS = [
    [tc.queue_flag("claim"), CLOCK, "-DIRQBUS_MAX_ALIGN=4", "-DIRQBUS_SENDER=1"],
    [tc.queue_flag("levels"), "-DIRQBUS_TOPICS=300", "-DIRQBUS_MIN_ALIGN=64"],
    [tc.queue_flag("atomic"), "-DIRQBUS_STATS=1", *SANITIZE],
]
SOURCES = [HERE / "main.c", HERE / "wire.c", HERE / "frames.c",
           *sorted(HERE.glob("*_test.c")), tc.ROOT / "tests/unit/support.c"]


def main() -> None:
    with tc.scratch() as folder:
        # One translation unit reads the headers once.
        (folder / "tests.c").write_text("".join(f'#include "{file}"\n' for file in SOURCES))
        for flags in VARIANTS:
            tc.run("cc", "-std=c11", "-D_POSIX_C_SOURCE=200809L", *tc.WARNINGS, *flags,
                   "-Wno-missing-field-initializers", *tc.includes(), folder / "tests.c",
                   tc.library_with_link(folder), "-o", folder / "unit",
                   *tc.package_flags("check", "zlib"))
            print(tc.run("env", "ASAN_OPTIONS=detect_leaks=0", folder / "unit", cwd=HERE))


if __name__ == "__main__":
    main()
