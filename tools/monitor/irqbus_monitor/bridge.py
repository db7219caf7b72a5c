"""Joins a link to an MQTT broker, both ways."""

import time
from collections.abc import Callable
from dataclasses import asdict
from functools import lru_cache
from urllib.parse import quote

from .broker import LARGEST_REQUEST, Broker, Request, Settings
from .payload import from_json, to_json
from .report import Failure, say
from .session import Message, Session
from .topics import Topic

STATUS_SECONDS = 1.0
CLOSING_SECONDS = 2.0
ANSWERING_SECONDS = 0.01  # between two reads of the port


@lru_cache(maxsize=2048)
def level_of(name: str) -> str:
    """One level of an MQTT topic name, with no separator or wildcard in it."""
    return quote(name, safe="")


class Bridge:
    def __init__(self, session: Session, settings: Settings, prefix: str,
                 allowed: list[Topic]) -> None:
        if not prefix or prefix[0] == "$" or not prefix.isprintable() or set(prefix) & set("+#"):
            raise Failure("a prefix is printable text without + or #, and does not start with $")
        self.session, self.prefix = session, prefix
        self.allowed = {f"{prefix}/set/{level_of(topic.name)}": topic for topic in allowed}
        self.sent = self.refused = 0
        self.next_status, self.was_ready = 0.0, False
        self.broker = Broker(settings, f"{prefix}/set/#", f"{prefix}/status",
                             to_json({"online": False}))

    def run(self) -> None:
        try:
            for messages in self.session.batches():
                self.forward(messages)
                self.answer_some()
                self.update_status()
            if not self.session.port:
                self.wait_until(lambda: not self.broker.waiting)
        finally:
            self.broker.close(CLOSING_SECONDS)
            say(f"to the broker: {self.broker.published} published, "
                f"{self.broker.dropped + self.broker.waiting} dropped; to the device: "
                f"{self.sent} sent, {self.refused} refused, {self.broker.requests_dropped} dropped")

    def forward(self, messages: list[Message]) -> None:
        outbox = self.broker.outbox
        entries = [(f"{self.prefix}/topic/{level_of(message.topic.name)}",
                    to_json(message.describe())) for message in messages]
        if self.session.port:
            outbox.put(entries)
            return
        for entry in entries:  # a file, unlike a device, can wait for the broker
            self.wait_until(lambda: outbox.has_room(entry[1]))
            outbox.put([entry])

    def wait_until(self, condition: Callable[[], bool]) -> None:
        while not condition() and time.monotonic() < self.session.deadline:
            time.sleep(0.005)

    def answer_some(self) -> None:
        deadline = time.monotonic() + ANSWERING_SECONDS
        while self.broker.requests:
            self.answer(self.broker.requests.popleft())
            if time.monotonic() > deadline:
                return

    def answer(self, request: Request) -> None:
        try:
            topic = self.allowed.get(request.topic)
            if topic is None:
                raise Failure("the bridge was not started with --allow for this topic")
            if request.is_retained:
                raise Failure("a retained value would reach the device again at each reconnection")
            if request.payload is None:
                raise Failure(f"the value has more than {LARGEST_REQUEST} bytes")
            self.session.send(topic, topic.encode(from_json(request.payload or "null")))
            self.sent += 1
        except Failure as failure:
            self.refused += 1
            refusal = to_json({"topic": request.topic, "reason": str(failure)})
            self.broker.outbox.put([(f"{self.prefix}/refused", refusal)])

    def update_status(self) -> None:
        is_ready, broker = self.session.is_ready, self.broker
        if time.monotonic() < self.next_status and is_ready == self.was_ready:
            return
        self.next_status, self.was_ready = time.monotonic() + STATUS_SECONDS, is_ready
        broker.status = to_json({
            "online": True, "device": is_ready, "link": asdict(self.session.counts),
            "to_broker": {"published": broker.published, "waiting": broker.waiting,
                          "dropped": broker.dropped},
            "to_device": {"sent": self.sent, "refused": self.refused,
                          "dropped": broker.requests_dropped}})
