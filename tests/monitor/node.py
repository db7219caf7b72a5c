"""The sensor node of the examples, on QEMU, with its UART on a socket."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import toolchain as tc
from monitor.processes import LOOPBACK, running


def build_node(folder: Path) -> Path:
    tc.run("meson", "setup", folder, tc.ROOT, "--werror", "-Dtests=disabled", "-Dexamples=enabled",
           "--cross-file", tc.ROOT / "tools/cross/cortex-m0.ini")
    tc.run("ninja", "-C", folder, "examples/sensor_node/endless_node")
    return folder / "examples/sensor_node/endless_node"


@contextmanager
def emulated(image: Path, port: int) -> Iterator[str]:
    """Yields the monitor's name for the UART. The node starts when that is opened."""
    # A Unix socket would hold only a few hundred of QEMU's one-byte writes.
    uart = f"tcp:{LOOPBACK}:{port}"
    with running("qemu-system-arm", "-M", "microbit", "-icount", "shift=6,align=on", "-display",
                 "none", "-monitor", "none", "-kernel", image, "-semihosting-config",
                 "enable=on,target=native", "-serial", f"{uart},server=on,wait=on") as qemu:
        assert qemu.stderr and "waiting for connection" in qemu.stderr.readline()
        yield uart
