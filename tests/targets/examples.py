"""Builds the examples as a user would, with Meson, on each queue, and runs them.

Usage: examples.py (host|cortex-m0|rv32imc)
"""

import sys

import toolchain as tc

# The examples that wait are built only with a port.
PORTS = {("host", "atomic"): "posix", ("cortex-m0", "levels"): "bare_metal"}


def main() -> None:
    target = sys.argv[1]
    queues = ["claim", "levels", "atomic"] if target == "host" else ["claim", "levels"]
    cross = [] if target == "host" else ["--cross-file", tc.ROOT / f"tools/cross/{target}.ini"]
    with tc.scratch() as folder:
        for queue in queues:
            stats = "false" if queue == "claim" else "true"
            port = PORTS.get((target, queue), "none")
            tc.run("meson", "setup", folder / queue, tc.ROOT, "--werror", "-Dtests=disabled",
                   "-Dexamples=enabled", f"-Dqueue={queue}", f"-Dstats={stats}", f"-Dos={port}",
                   *cross)
            output = tc.run("meson", "test", "-C", folder / queue, "--verbose",
                            "--num-processes", 1)
            tc.require("The books balance." in output, f"no example ran:\n{output}")
            print(output)


if __name__ == "__main__":
    main()
