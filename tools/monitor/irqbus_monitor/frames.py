"""The frame format of a link, version 1, and its count of losses. docs/link.md specifies both."""

import struct
from dataclasses import dataclass
from typing import NamedTuple
from zlib import crc32

MESSAGE, TIMED_MESSAGE, STATUS = 0x10, 0x11, 0x12
START, ASK = 1, 2
LARGEST_PAYLOAD = 0xFFFF
TOP_BIT = 0x80000000

HEADER = struct.Struct("<BBHI")
STATUS_PAYLOAD = struct.Struct("<II")
LARGEST_BODY = HEADER.size + LARGEST_PAYLOAD + 8
LARGEST_PIECE = LARGEST_BODY + LARGEST_BODY // 254 + 1
CHECKED = 0x2144DF1C  # the CRC-32 of any bytes followed by their CRC-32


class Frame(NamedTuple):
    kind: int
    run: int
    topic: int  # the flags, in a status
    sequence: int
    payload: bytes
    time: int | None = None


@dataclass
class Counts:
    received: int = 0
    lost: int = 0
    earlier: int = 0
    damaged: int = 0
    unknown: int = 0
    restarts: int = 0


def next_sequence(sequence: int) -> int:
    return (sequence + 1) & 0xFFFFFFFF | sequence & TOP_BIT


def cobs_encode(body: bytes) -> bytes:
    blocks = []
    for part in body.split(b"\0"):
        while len(part) >= 254:
            blocks.append(b"\xff" + part[:254])
            part = part[254:]
        blocks.append(bytes([len(part) + 1]) + part)
    return b"".join(blocks)


def cobs_decode(piece: bytes) -> bytes:
    """Returns no bytes if the piece ends inside a block."""
    body = bytearray(piece)
    size, code = len(piece), piece[0]
    at, removed = code, 0
    while at < size:
        if code == 255:
            del body[at - removed]
            removed += 1
        else:
            body[at - removed] = 0
        code = piece[at]
        at += code
    return bytes(body[1:]) if at == size else b""


def to_wire(frame: Frame) -> bytes:
    body = HEADER.pack(*frame[:4]) + frame.payload
    if frame.time is not None:
        body += frame.time.to_bytes(4, "little")
    return b"\0" + cobs_encode(body + crc32(body).to_bytes(4, "little")) + b"\0"


class Decoder:
    """Finds the whole frames in a stream, in constant memory."""

    def __init__(self, counts: Counts) -> None:
        self.counts = counts
        self.rest = b""

    def feed(self, data: bytes) -> list[Frame]:
        *pieces, rest = (self.rest + data).split(b"\0")
        self.rest = rest[:LARGEST_PIECE + 1]  # enough to know later that it was too long
        frames = []
        for piece in filter(None, pieces):
            body = cobs_decode(piece) if len(piece) <= LARGEST_PIECE else b""
            size = len(body)
            if size < 12 or crc32(body) != CHECKED:
                self.counts.damaged += 1
                continue
            kind, run, topic, sequence = HEADER.unpack_from(body)
            if kind == TIMED_MESSAGE and size >= 16:
                time = int.from_bytes(body[-8:-4], "little")
                frames.append(Frame(kind, run, topic, sequence, body[8:-8], time))
            elif kind == MESSAGE or (kind == STATUS and size == 20):
                frames.append(Frame(kind, run, topic, sequence, body[8:-4]))
            elif kind in (TIMED_MESSAGE, STATUS):
                self.counts.damaged += 1
            else:
                self.counts.unknown += 1
        return frames


class SequenceTracker:
    def __init__(self, counts: Counts) -> None:
        self.counts = counts
        self.run: int | None = None
        self.expected = 0

    def follow(self, frame: Frame) -> tuple[int, bool]:
        """Returns how many messages were lost before this frame, and if its sender restarted."""
        kind, run, flags, sequence = frame[:4]
        lost, is_restart = 0, False
        if self.run is None:
            self.counts.earlier = sequence
        elif ((kind == STATUS and flags & START) or run != self.run
              or (sequence < self.expected and sequence < TOP_BIT)):
            self.counts.restarts += 1
            lost, is_restart = sequence, True
        else:
            lost = (sequence - self.expected) & (TOP_BIT - 1)
        self.counts.lost += lost
        self.run, self.expected = run, sequence
        if kind != STATUS:
            self.counts.received += 1
            self.expected = next_sequence(sequence)
        return lost, is_restart
