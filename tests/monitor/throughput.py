"""Measures what each command of the monitor costs at 2 Mbaud, and its peak memory.

Usage: PYTHONPATH=tests:tools/monitor /usr/bin/python3 -m monitor.throughput [live|memory]
"""

import os
import pty
import random
import select
import struct
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

import toolchain as tc
from irqbus_monitor import capture
from irqbus_monitor.elf import read_topics
from monitor import samples
from monitor.mosquitto import Mosquitto
from monitor.processes import PACKAGE, PATIENCE, running

BYTES_PER_SECOND = 200_000  # 2 Mbaud, with a start and a stop bit
LIVE_SECONDS = 5
USUAL_CAPTURE = 2_000_000

# The peak that wait4() reports would include this script's own.
PROBE = """import sys, time, irqbus_monitor.cli
status = irqbus_monitor.cli.main()
peak = open("/proc/self/status").read().split("VmHWM:")[1].split()[0]
print(time.process_time(), peak, file=sys.stderr)
sys.exit(status)"""


def traffic(kind: str, size: int) -> list[bytes]:
    """`mixed` is five topics of 4 to 24 bytes with times; `smallest` has no payload or time."""
    generator, wires, total = random.Random(1), [], 0
    for number in count():
        topic, payload = [
            (samples.SPEED, generator.randbytes(4)), (samples.POINTS, generator.randbytes(12)),
            (samples.FLAGS, generator.randbytes(8)), (samples.LINE, b"$GPGGA,12345"),
            (samples.REALS, struct.pack("<3f4xd", *(generator.random() for _ in range(4)))),
        ][number % 5]
        wires.append(samples.message(number, topic, payload, 150 * number) if kind == "mixed"
                     else samples.message(number))
        total += len(wires[-1])
        if total >= size:
            break
    return wires


def write_capture(path: Path, elf: Path, size: int) -> Path:
    wire = samples.status(0, read_topics(str(elf)).fingerprint, 10**6)
    wire += b"".join(traffic("mixed", size))
    with path.open("wb") as file:
        writer = capture.Writer(file)
        for at in range(0, len(wire), 4096):
            writer.write(capture.Chunk(wire[at:at + 4096], 1 + at / BYTES_PER_SECOND))
    return path


@contextmanager
def on_one_core(command: list[str], source: object, elf: Path) -> Iterator["subprocess.Popen[str]"]:
    with running(sys.executable, "-c", PROBE, command[0], source, *command[1:], "--elf", elf,
                 "--baud", 10 * BYTES_PER_SECOND, cwd=PACKAGE, stdout=subprocess.DEVNULL,
                 env={**os.environ, "FORCE_COLOR": "1", "TERM": "xterm"}) as process:
        os.sched_setaffinity(process.pid, {max(os.sched_getaffinity(0))})
        yield process


def costs(process: "subprocess.Popen[str]") -> tuple[float, int, list[str]]:
    """Its CPU seconds, its peak memory in KiB, and what it said."""
    *said, last = process.communicate()[1].splitlines()
    tc.require(process.returncode == 0, "\n".join([*said, last]))
    return float(last.split()[0]), int(last.split()[1]), said


def read_file(command: list[str], source: Path, elf: Path) -> tuple[float, int, list[str]]:
    with on_one_core(command, source, elf) as process:
        return costs(process)


def read_live(command: list[str], wire: bytes, elf: Path) -> str:
    """As on a UART, the bytes come on time, and those that find the driver full are gone."""
    device, port = pty.openpty()
    os.set_blocking(device, False)
    with on_one_core(command, os.ttyname(port), elf) as process:
        select.select([device], [], [], PATIENCE)
        os.write(device, samples.status(0, read_topics(str(elf)).fingerprint, 10**6))
        time.sleep(1)
        start, due, written = time.monotonic(), 0, 0
        while due < len(wire):
            time.sleep(0.001)
            # After a pause of this script, it catches up no faster than a driver could pass on.
            end = min(int((time.monotonic() - start) * BYTES_PER_SECOND), due + 1000)
            with suppress(BlockingIOError):
                written += os.write(device, wire[due:end])
            due = end
        time.sleep(0.3)
        process.terminate()
        seconds, _, said = costs(process)
    os.close(device)
    os.close(port)
    return (f"{100 * seconds / LIVE_SECONDS:3.0f}% of a core, {len(wire) - written} bytes overrun; "
            + "; ".join(line.partition(": ")[2] for line in said[-2:]))


def main() -> None:
    parts = sys.argv[1:] or ["live", "memory"]
    with tc.scratch() as folder, closing(Mosquitto(folder)) as broker:
        elf = samples.build_samples(folder / "samples.elf")
        broker.start()
        commands = {"record": ["record", os.devnull], "top": ["top"], "echo": ["echo"],
                    "trace": ["trace", os.devnull], "mqtt": ["mqtt", "--broker", broker.address],
                    "mqtt --qos 1": ["mqtt", "--broker", broker.address, "--qos", "1"]}
        for kind in ("mixed", "smallest") if "live" in parts else ():
            wires = traffic(kind, LIVE_SECONDS * BYTES_PER_SECOND)
            print(f"{kind}: {len(wires)} messages in {LIVE_SECONDS} s")
            for name, command in commands.items():
                print(f"  {name:13}", read_live(command, b"".join(wires), elf), flush=True)
        for size in (USUAL_CAPTURE, 10 * USUAL_CAPTURE) if "memory" in parts else ():
            source = write_capture(folder / "capture", elf, size)
            print(f"a capture of {size / 1e6:.0f} MB")
            for name, command in commands.items():
                seconds, peak, _ = read_file(command, source, elf)
                print(f"  {name:13} {size / seconds / 1e5:5.1f} Mbaud, {peak / 1024:.1f} MiB",
                      flush=True)


if __name__ == "__main__":
    main()
