"""The capture file: the bytes of a wire, and when they arrived. docs/monitor.md specifies it."""

import struct
from collections.abc import Callable, Generator, Iterator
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


def read(read_some: Callable[[int], bytes | None]) -> Iterator[Chunk]:
    """Reads a capture, or else the bare bytes of a wire. None from `read_some` means not yet."""
    def read_all(size: int) -> Generator[Chunk, None, bytes]:
        data = b""
        while len(data) < size and (more := read_some(size - len(data))) != b"":
            if more is None:
                yield Chunk(b"", None)
            else:
                data += more
        return data

    start = yield from read_all(HEADER.size)
    if not start.startswith(MAGIC):
        yield Chunk(start, None)
        while (data := read_some(LARGEST_CHUNK)) != b"":
            yield Chunk(data or b"", None)
        return
    if len(start) == HEADER.size and (version := HEADER.unpack(start)[1]) != VERSION:
        raise Failure(f"the capture has version {version}, and this program reads {VERSION}")
    while len(head := (yield from read_all(RECORD.size))) == RECORD.size:
        microseconds, size = RECORD.unpack(head)
        if size > LARGEST_CHUNK:
            raise Failure(f"the capture is damaged: a record claims {size} bytes")
        data = yield from read_all(size)
        yield Chunk(data, microseconds / 1e6 if microseconds else None)
        if len(data) < size:
            break
    if head:
        say("the capture was cut short; its whole frames were read")
