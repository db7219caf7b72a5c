"""The host's end of a link: it greets the device, checks the ELF file and yields messages."""

import secrets
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from . import frames
from .capture import Chunk
from .frames import ASK, START, STATUS, Frame
from .payload import Json
from .report import Failure, say
from .sources import File, Port
from .timeline import Timeline
from .topics import Topic, Topics

ASK_SECONDS = 0.25
IDLE_SECONDS = 5.0  # a dead TCP peer shows only when something is sent to it
SILENT_SECONDS = IDLE_SECONDS + 3  # a serial port stays open when its device hangs
HOLD_SECONDS = 1.0
HOLD_BYTES = 1 << 18


class Message(NamedTuple):
    topic: Topic
    payload: bytes
    time: float | None  # seconds
    lost: int  # messages of any topic, since the message before this one
    follows_restart: bool

    def describe(self) -> dict[str, Json]:
        fields: dict[str, Json] = {"topic": self.topic.name}
        if self.time is not None:
            fields["time"] = round(self.time, 9)
        fields.update(self.topic.describe(self.payload))
        if self.lost:
            fields["lost"] = self.lost
        if self.follows_restart:
            fields["restart"] = True
        return fields


class Session:
    def __init__(self, source: File | Port, topics: Topics, clock_hz: float = 0,
                 seconds: float | None = None) -> None:
        self.source, self.topics, self.clock_hz = source, topics, clock_hz
        self.port = source if isinstance(source, Port) else None
        self.deadline = time.monotonic() + seconds if seconds else float("inf")
        self.counts = frames.Counts()
        self.decoder = frames.Decoder(self.counts)
        self.tracker = frames.SequenceTracker(self.counts)
        self.timeline = Timeline(clock_hz)
        self.on_chunk: Callable[[Chunk], None] = lambda chunk: None
        self.arrival: float | None = None
        self.lost, self.has_restarted = 0, False  # since the last message
        self.warnings: set[str] = set()

        # Messages wait for a status, which says if the ELF file and which clock rate apply.
        self.has_status = False
        self.is_holding = True
        self.held: list[tuple[Frame, float | None, int, bool]] = []
        self.held_bytes = 0
        self.held_since = 0.0

        self.run = 1 + secrets.randbelow(255)
        self.sequence = 0
        self.start_flag = START
        self.connections = 0
        self.is_asking = False
        self.last_ask = self.last_status = 0.0

    @property
    def is_ready(self) -> bool:
        """True if the device that is connected now has answered, and not long ago."""
        return bool(self.port and self.port.connection and self.has_status
                    and self.connections == self.port.connections
                    and time.monotonic() - self.last_status < SILENT_SECONDS)

    def stop(self) -> None:
        self.deadline = 0

    def batches(self) -> Iterator[list[Message]]:
        """Yields after each read, and so many times a second even if the wire is quiet."""
        while time.monotonic() < self.deadline:
            self.keep_in_touch()
            chunk = self.source.read()
            if chunk is None:
                break
            yield self.take(chunk)
        # A file may end between a whole frame and its closing zero.
        last = [] if self.port else self.sort(self.decoder.feed(b"\0"))
        yield last + self.release()

    def send(self, topic: Topic, payload: bytes) -> None:
        frame = Frame(frames.MESSAGE, self.run, topic.number, self.sequence, payload)
        if not (self.port and self.is_ready):
            raise Failure("the device is not connected, or has not answered")
        if not self.port.write(frames.to_wire(frame)):
            raise Failure("the device does not take its input fast enough")
        self.sequence = frames.next_sequence(self.sequence)

    def ask(self) -> None:
        self.is_asking, self.last_ask = True, time.monotonic()
        self.send_status(ASK)

    def send_status(self, flags: int) -> None:
        payload = frames.STATUS_PAYLOAD.pack(self.topics.fingerprint, 0)
        frame = Frame(STATUS, self.run, flags | self.start_flag, self.sequence, payload)
        if self.port and self.port.write(frames.to_wire(frame)):
            self.start_flag = 0

    def keep_in_touch(self) -> None:
        interval = ASK_SECONDS if self.is_asking else IDLE_SECONDS
        if self.port and self.port.connections != self.connections:
            self.connections = self.port.connections
            self.doubt_firmware()
        elif self.port and not self.port.unsent and time.monotonic() - self.last_ask > interval:
            self.ask()

    def doubt_firmware(self) -> None:
        self.has_status, self.is_holding = False, True
        self.ask()

    def take(self, chunk: Chunk) -> list[Message]:
        self.on_chunk(chunk)
        self.arrival = chunk.arrival
        if not self.held:
            self.held_since = time.monotonic()
        messages = self.sort(self.decoder.feed(chunk.data))
        if self.held:
            waited = (chunk.arrival or 0) - (self.held[0][1] or 0)
            if isinstance(self.source, File) and self.source.is_pipe:  # it may tell no arrivals
                waited = max(waited, time.monotonic() - self.held_since)
            if waited > HOLD_SECONDS or self.held_bytes > HOLD_BYTES:
                messages += self.release()
        return messages

    def sort(self, arrived: list[Frame]) -> list[Message]:
        messages, arrival = [], self.arrival
        for frame in arrived:
            lost, is_restart = self.tracker.follow(frame)
            self.lost += lost
            if is_restart:
                messages += self.release()
                self.has_restarted = True
                self.doubt_firmware()
            if frame.kind == STATUS:
                self.take_status(frame)
                messages += self.release()
                continue
            if self.is_holding:
                self.held.append((frame, arrival, self.lost, self.has_restarted))
                self.held_bytes += len(frame.payload) + 16
            else:
                messages.append(self.to_message(frame, arrival, self.lost, self.has_restarted))
            self.lost, self.has_restarted = 0, False
        return messages

    def take_status(self, frame: Frame) -> None:
        fingerprint, ticks_per_second = frames.STATUS_PAYLOAD.unpack(frame.payload)
        if self.topics.file and not fingerprint:
            self.warn(f"{self.topics.file} cannot be checked: the firmware sends no fingerprint")
        elif self.topics.file and fingerprint != self.topics.fingerprint:
            raise Failure(f"{self.topics.file} does not match the firmware: its fingerprint is "
                          f"{self.topics.fingerprint:08x}, and the device's is {fingerprint:08x}")
        self.timeline.ticks_per_second = self.clock_hz or ticks_per_second
        self.has_status, self.is_asking, self.is_holding = True, False, False
        self.last_status = time.monotonic()
        if frame.topic & ASK:
            self.send_status(0)

    def release(self) -> list[Message]:
        if not self.held:
            return []
        if self.topics.file and not self.has_status:
            self.warn(f"{self.topics.file} is not checked yet: the device has sent no status")
        held, self.held, self.held_bytes, self.is_holding = self.held, [], 0, False
        return [self.to_message(*entry) for entry in held]

    def to_message(self, frame: Frame, arrival: float | None, lost: int,
                   follows_restart: bool) -> Message:
        if follows_restart:
            self.timeline.restart()
        return Message(self.topics[frame.topic], frame.payload,
                       self.timeline.place(frame.time, arrival), lost, follows_restart)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.add(text)
            say(text)

    def summary(self) -> str:
        counts = self.counts
        text = (f"{counts.received} received, {counts.lost} lost, {counts.damaged} damaged, "
                f"{counts.restarts} restarts")
        return text + (f", {counts.unknown} of an unknown frame type" if counts.unknown else "")
