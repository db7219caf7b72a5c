"""The capture file: the bytes of a wire, and when they arrived. docs/monitor.md specifies it."""

import struct
from collections.abc import Iterator
from io import BufferedIOBase
from typing import BinaryIO, NamedTuple

from .report import Failure, say

MAGIC = b"\x89IRQBUS\n"
VERSION = 1
HEADER = struct.Struct("<8sI")
RECORD = struct.Struct("<QI")
LARGEST_CHUNK = 1 << 16


class Chunk(NamedTuple):
    data: bytes
    arrival: float | None  # seconds since 1970


class Writer:
    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        file.write(HEADER.pack(MAGIC, VERSION))
        file.flush()

    def write(self, chunk: Chunk) -> None:
        if chunk.data:
            microseconds = round((chunk.arrival or 0) * 1e6)
            self.file.write(RECORD.pack(microseconds, len(chunk.data)) + chunk.data)
            self.file.flush()  # so that a killed recorder loses nothing that it has read


def read(file: BufferedIOBase) -> Iterator[Chunk]:
    """Reads a capture, or else the bare bytes of a wire."""
    start = file.read(HEADER.size)
    if not start.startswith(MAGIC):
        yield Chunk(start, None)
        while data := file.read1(LARGEST_CHUNK):
            yield Chunk(data, None)
        return
    if len(start) == HEADER.size and (version := HEADER.unpack(start)[1]) != VERSION:
        raise Failure(f"the capture has version {version}, and this program reads {VERSION}")
    while len(head := file.read(RECORD.size)) == RECORD.size:
        microseconds, size = RECORD.unpack(head)
        if size > LARGEST_CHUNK:
            raise Failure(f"the capture is damaged: a record claims {size} bytes")
        data = file.read(size)
        yield Chunk(data, microseconds / 1e6 if microseconds else None)
        if len(data) < size:
            break
    if head:
        say("the capture was cut short; its whole frames were read")
