"""The topics of samples.c, and frames that carry them."""

from collections.abc import Sequence
from pathlib import Path

import toolchain as tc
from irqbus_monitor import frames
from irqbus_monitor.frames import Frame

HERE = Path(__file__).resolve().parent
PING, SPEED, NESTED, FLAGS, TIGHT, REALS, TAGGED, LINE, POINTS = range(9)


def build_samples(image: Path, compiler: Sequence[str] = ("cc",)) -> Path:
    tc.run(*compiler, "-g", "-Os", *tc.includes(), "-nostdlib", "-static", "-Wl,--entry=main",
           HERE / "samples.c", "-o", image)
    return image


def message(sequence: int, topic: int = PING, payload: bytes = b"", time: int | None = None,
            run: int = 0) -> bytes:
    kind = frames.MESSAGE if time is None else frames.TIMED_MESSAGE
    return frames.to_wire(Frame(kind, run, topic, sequence, payload, time))


def speed(sequence: int, value: int, time: int | None = None) -> bytes:
    return message(sequence, SPEED, value.to_bytes(4, "little", signed=True), time)


def status(sequence: int = 0, fingerprint: int = 0, clock_hz: int = 0, flags: int = 0) -> bytes:
    payload = frames.STATUS_PAYLOAD.pack(fingerprint, clock_hz)
    return frames.to_wire(Frame(frames.STATUS, 0, flags, sequence, payload))
