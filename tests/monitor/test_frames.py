"""The frame format and the count of losses."""

import random
import re
import zlib

import pytest

import toolchain as tc
from irqbus_monitor import frames
from irqbus_monitor.frames import Counts, Decoder, Frame, SequenceTracker
from monitor.samples import message, status


def receive(wire: bytes, piece: int = 1 << 16) -> tuple[list[Frame], Counts]:
    counts = Counts()
    decoder, tracker = Decoder(counts), SequenceTracker(counts)
    whole = [frame for at in range(0, len(wire), piece)
             for frame in decoder.feed(wire[at:at + piece])]
    for frame in whole:
        tracker.follow(frame)
    return whole, counts


def test_the_manuals_frames() -> None:
    wires = re.findall(r"^wire +(.*)", (tc.ROOT / "docs/link.md").read_text(), re.MULTILINE)
    assert [bytes.fromhex(wire) for wire in wires] == [
        status(0, 0x12345678, 1000000, frames.START), message(0, 3, b"hi", 1000)]


@pytest.mark.parametrize("name", ["version1.bin", "version1_timed.bin"])
def test_what_the_library_wrote(name: str) -> None:
    wire = (tc.ROOT / "tests/link" / name).read_bytes()
    whole, counts = receive(wire, 1)
    assert [(frame.topic, frame.payload) for frame in whole if frame.kind != frames.STATUS] == [
        (3, b"hi\0"), (31, b""), (3, bytes(index % 255 + 1 for index in range(300)))]
    assert counts == Counts(received=3, lost=1)
    assert b"".join(map(frames.to_wire, whole)) == wire


@pytest.mark.parametrize("fill", [b"\0", b"\1", b"\1" * 254 + b"\0"])
def test_sizes_around_the_block_length(fill: bytes) -> None:
    payloads = [(fill * 65535)[:size] for size in [*range(520), 65535]]
    wire = b"".join(message(0x01010101, 0x101, payload, 0x01010101, 1) for payload in payloads)
    assert [frame.payload for frame in receive(wire, 97)[0]] == payloads


def test_a_last_full_block_with_and_without_an_empty_one() -> None:
    block = b"\xff" + b"x" * 254
    assert frames.cobs_decode(block) == frames.cobs_decode(block + b"\1") == b"x" * 254


def test_a_noisy_wire_delivers_exactly_the_untouched_frames() -> None:
    generator, wire, untouched = random.Random(3), status(flags=frames.START), []
    for sequence in range(3000):
        payload = generator.randbytes(generator.randrange(40))
        data = bytearray(message(sequence, 1, payload))
        at, fault = generator.randrange(2, len(data) - 2), generator.randrange(8)
        if fault == 0:
            data[at] ^= 1 << generator.randrange(8)
        elif fault == 1:
            del data[at]
        elif fault == 2:
            data.insert(at, generator.randrange(256))
        else:
            untouched.append(payload)
        wire += data + generator.randbytes(generator.randrange(3))
    whole, counts = receive(wire + status(3000), 61)
    assert [frame.payload for frame in whole[1:-1]] == untouched
    assert (counts.received, counts.lost) == (len(untouched), 3000 - len(untouched))


def test_an_endless_frame_takes_constant_memory() -> None:
    counts = Counts()
    decoder = Decoder(counts)
    for _ in range(100):
        assert not decoder.feed(b"\1" * 50000)
        assert len(decoder.rest) < 70000
    assert len(decoder.feed(message(0))) == 1 and counts.damaged == 1


def test_sound_frames_of_the_wrong_shape() -> None:
    bodies = [b"\x20" + bytes(7), b"\x11" + bytes(10), b"\x12" + bytes(16), b"\x10" + bytes(6)]
    wire = b"".join(frames.cobs_encode(body + zlib.crc32(body).to_bytes(4, "little")) + b"\0"
                    for body in bodies)
    assert receive(wire) == ([], Counts(unknown=1, damaged=3))


@pytest.mark.parametrize("wire, expected", [
    (message(500) + message(503), Counts(received=2, earlier=500, lost=2)),
    (message(0) + status(4), Counts(received=1, lost=3)),
    (status() + status(flags=frames.START), Counts(restarts=1)),
    (message(9) + message(2), Counts(received=2, earlier=9, restarts=1, lost=2)),
    (message(0) + message(5, run=1), Counts(received=2, restarts=1, lost=5)),
    (message(0x7FFFFFFF) + message(0x80000000), Counts(received=2, earlier=0x7FFFFFFF)),
    (message(0xFFFFFFFF) + message(0x80000001), Counts(received=2, earlier=0xFFFFFFFF, lost=1)),
])
def test_losses_and_restarts(wire: bytes, expected: Counts) -> None:
    assert receive(wire)[1] == expected
