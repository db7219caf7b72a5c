"""Builds and runs the host benchmark, with whichever peers are installed.

Usage: host.py [MILLISECONDS]
"""

import sys

import toolchain as tc

HERE = tc.ROOT / "tests/bench/host"
PEERS = {"libzmq": "zeromq", "ck": "ck"}


def main() -> None:
    arguments: list[object] = [HERE / name for name in ("main.c", "with_irqbus.c", "with_mutex.c")]
    for package, name in PEERS.items():
        if tc.attempt("pkg-config", "--exists", package).returncode == 0:
            arguments += [f"-DWITH_{name.upper()}", HERE / f"with_{name}.c",
                          *tc.package_flags(package)]
        else:
            print(f"Leaving out {package}, which is not installed.")
    with tc.scratch() as folder:
        tc.run("cc", "-O2", "-DNDEBUG", "-pthread", tc.queue_flag("atomic"), *tc.includes(),
               *tc.sources(), *arguments, "-o", folder / "host")
        print(tc.run(folder / "host", *sys.argv[1:]), end="")


if __name__ == "__main__":
    main()
