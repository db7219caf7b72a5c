"""Writes Chrome's trace JSON. Each topic is a process, so that its graphs stand beside it."""

from collections.abc import Iterator
from itertools import islice
from typing import TextIO

from .payload import Json, to_json
from .session import Message, Session

MOST_GRAPHS = 32  # for each topic
LINK_TRACK = 1
FIRST_TOPIC_TRACK = 2


def numbers_in(value: Json, path: str = "") -> Iterator[tuple[str, float]]:
    if isinstance(value, (int, float)):
        yield path or "value", value + 0  # makes a number of a bool
    elif isinstance(value, dict):
        for key, member in value.items():
            yield from numbers_in(member, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        for index, element in enumerate(value):
            yield from numbers_in(element, f"{path}[{index}]")


def event(phase: str, name: str, track: int, microseconds: float, arguments: Json) -> Json:
    fields = {"ph": phase, "name": name, "cat": "irqbus", "pid": track, "tid": track,
              "ts": microseconds, "args": arguments}
    if phase == "I":
        fields["s"] = "t"
    return fields


def track_names(track: int, name: str) -> list[Json]:
    return [event("M", kind, track, 0, {"name": name}) for kind in ("process_name", "thread_name")]


class Events:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.named: set[int] = set()
        self.microseconds = 0.0

    def of_message(self, message: Message) -> Iterator[Json]:
        if message.time is None:
            self.session.warn("messages without a known time are 1 us apart; see --clock-hz")
            self.microseconds += 1
        else:
            self.microseconds = max(0.0, round(message.time * 1e6, 3))
        name, track = message.topic.name, FIRST_TOPIC_TRACK + message.topic.number
        if track not in self.named:
            self.named.add(track)
            yield from track_names(track, name)
        if message.follows_restart:
            yield event("I", "restart", LINK_TRACK, self.microseconds, {})
        if message.lost:
            yield self.of_loss(message.lost)
        fields = message.topic.describe(message.payload)
        yield event("I", name, track, self.microseconds, fields)
        if graphs := dict(islice(numbers_in(fields.get("value")), MOST_GRAPHS)):
            yield event("C", name, track, self.microseconds, graphs)

    def of_loss(self, count: int) -> Json:
        return event("I", "lost", LINK_TRACK, self.microseconds, {"messages": count})


def trace(session: Session, file: TextIO) -> None:
    def append(some: list[Json]) -> None:
        if some:
            file.write(",\n" + to_json(some)[1:-1])

    events = Events(session)
    file.write('{"traceEvents":' + to_json(track_names(LINK_TRACK, "link"))[:-1])
    try:
        for messages in session.batches():
            append([each for message in messages for each in events.of_message(message)])
        if session.lost:
            append([events.of_loss(session.lost)])
    finally:
        file.write("\n]}\n")
