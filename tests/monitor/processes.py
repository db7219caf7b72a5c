"""Starts and stops the monitor and other programs."""

import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import toolchain as tc

PACKAGE = tc.ROOT / "tools/monitor"
LOOPBACK = "127.0.0.1"
PATIENCE = 30


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as server:
        return int(server.getsockname()[1])


@contextmanager
def running(*command: object, **options: Any) -> Iterator["subprocess.Popen[str]"]:
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE,
               **options}
    with subprocess.Popen([str(word) for word in command], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def monitor(*arguments: object, **options: Any) -> Iterator["subprocess.Popen[str]"]:
    with running(sys.executable, "-m", "irqbus_monitor", *arguments, cwd=PACKAGE,
                 **options) as process:
        yield process


def stop(process: "subprocess.Popen[str]") -> str:
    """Ends the monitor as a user would, and returns what it said."""
    process.terminate()
    said = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 0 and "Traceback" not in said, said
    return said
