"""A connection to an MQTT broker that reconnects, with a bounded buffer each way."""

import secrets
import ssl
import threading
import time
from collections import deque
from dataclasses import dataclass
from typing import Any, NamedTuple

import paho.mqtt.client as paho

from .report import say

POLL_SECONDS = 0.01
KEEPALIVE_SECONDS = 15
FIRST_RETRY_SECONDS, LONGEST_RETRY_SECONDS = 0.1, 5.0
MOST_IN_FLIGHT = 200
MOST_REQUESTS = 256
LARGEST_REQUEST = 1 << 18
ENTRY_BYTES = 128  # about what Python spends on an entry besides its payload


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    qos: int
    buffer_bytes: int
    username: str | None
    password: bytes | None
    tls: ssl.SSLContext | None


class Request(NamedTuple):
    topic: str
    payload: bytes | None  # None if it was too large
    is_retained: bool


class Outbox:
    """Drops its oldest entries when it is full."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.entries: deque[tuple[str, str]] = deque()
        self.size = 0
        self.total = self.dropped = 0
        self.lock = threading.Lock()

    def has_room(self, payload: str) -> bool:
        return not self.entries or self.size + len(payload) + ENTRY_BYTES <= self.capacity

    def put(self, entries: list[tuple[str, str]]) -> None:
        with self.lock:
            self.entries += entries
            self.total += len(entries)
            self.size += sum(len(payload) + ENTRY_BYTES for _, payload in entries)
            while self.size > self.capacity and len(self.entries) > 1:
                self.size -= len(self.entries.popleft()[1]) + ENTRY_BYTES
                self.dropped += 1

    def take(self) -> tuple[str, str] | None:
        with self.lock:
            if not self.entries:
                return None
            entry = self.entries.popleft()
            self.size -= len(entry[1]) + ENTRY_BYTES
            return entry


class Broker:
    """Only its own thread touches the client, so a slow broker never delays reading the port."""

    def __init__(self, settings: Settings, subscription: str, status_topic: str,
                 last_will: str) -> None:
        self.settings, self.subscription, self.status_topic = settings, subscription, status_topic
        self.last_will = last_will
        self.outbox = Outbox(settings.buffer_bytes)
        self.requests: deque[Request] = deque()
        self.requests_dropped = 0
        self.status = ""  # published, and retained, whenever it differs from the last
        self.sent_status = ""
        self.in_flight: set[int] = set()
        self.taken = 0
        self.dropped_in_flight = 0
        self.is_connected = False
        self.complaint = ""
        self.stopping = threading.Event()
        self.client = self.new_client()
        self.thread = threading.Thread(target=self.work, daemon=True)
        self.thread.start()

    @property
    def dropped(self) -> int:
        return self.outbox.dropped + self.dropped_in_flight

    @property
    def waiting(self) -> int:
        return self.outbox.total - self.dropped - self.published

    @property
    def published(self) -> int:
        return self.taken - len(self.in_flight) - self.dropped_in_flight

    def new_client(self) -> Any:
        versions = getattr(paho, "CallbackAPIVersion", None)  # paho 2 wants one
        client = paho.Client(*([versions.VERSION2] if versions else []),
                             client_id="irqbus" + secrets.token_hex(8))
        client.on_connect, client.on_message = self.on_connect, self.on_message
        client.on_subscribe, client.on_publish = self.on_subscribe, self.on_publish
        client.max_inflight_messages_set(0)
        client.will_set(self.status_topic, self.last_will, qos=1, retain=True)
        if self.settings.username is not None:
            client.username_pw_set(self.settings.username, self.settings.password)
        if self.settings.tls:
            client.tls_set_context(self.settings.tls)
        return client

    def on_connect(self, client: Any, _data: Any, _flags: Any, result: Any, *_: Any) -> None:
        if result == 0:
            self.is_connected, self.sent_status, self.complaint = True, "", ""
            client.subscribe(self.subscription, qos=1)
            say(f"broker {self.settings.host}:{self.settings.port}: connected")
        else:
            self.complain(paho.connack_string(result) if isinstance(result, int) else str(result))

    def on_subscribe(self, _client: Any, _data: Any, _id: int, granted: Any, *_: Any) -> None:
        if granted[0] == 0x80:
            say(f"the broker refuses the subscription to {self.subscription}")

    def on_publish(self, _client: Any, _data: Any, message_id: int, *_: Any) -> None:
        self.in_flight.discard(message_id)

    def on_message(self, _client: Any, _data: Any, message: Any) -> None:
        if len(self.requests) >= MOST_REQUESTS:
            self.requests_dropped += 1
            return
        payload = message.payload if len(message.payload) <= LARGEST_REQUEST else None
        self.requests.append(Request(message.topic, payload, bool(message.retain)))

    def complain(self, reason: str) -> None:
        if reason != self.complaint:
            self.complaint = reason
            say(f"broker {self.settings.host}:{self.settings.port}: {reason.rstrip('.')}; "
                "trying again")

    def work(self) -> None:
        delay = FIRST_RETRY_SECONDS
        while not self.stopping.is_set():
            try:
                self.client.connect(self.settings.host, self.settings.port, KEEPALIVE_SECONDS)
                self.serve()
            except (OSError, ValueError) as error:
                self.complain(str(error))
            delay = FIRST_RETRY_SECONDS if self.is_connected else 2 * delay
            delay = min(delay, LONGEST_RETRY_SECONDS)
            self.is_connected = False
            if self.settings.qos == 0:  # at QoS 1 the client sends them again
                self.dropped_in_flight += len(self.in_flight)
                self.in_flight.clear()
            self.stopping.wait(delay)

    def serve(self) -> None:
        is_busy = False
        while (result := self.client.loop(0 if is_busy else POLL_SECONDS)) == 0:
            if self.stopping.is_set():
                self.client.publish(self.status_topic, self.last_will, retain=True)
                self.client.disconnect()
                return
            is_busy = self.is_connected and self.send_some()
        if self.is_connected or not self.complaint:
            self.complain(paho.error_string(result))

    def send_some(self) -> bool:
        """Hands the client only what its socket takes, as the client's own queue has no bound."""
        status = self.status
        if status != self.sent_status and not self.client.want_write():
            self.sent_status = status
            self.client.publish(self.status_topic, status, retain=True)
        for _ in range(MOST_IN_FLIGHT - len(self.in_flight)):
            is_blocked = self.client.want_write() or self.client.socket() is None
            entry = None if is_blocked else self.outbox.take()
            if entry is None:
                return False
            ticket = self.client.publish(*entry, qos=self.settings.qos)
            if ticket.rc != 0 or not ticket.is_published():
                self.in_flight.add(ticket.mid)
            self.taken += 1
        return len(self.in_flight) < MOST_IN_FLIGHT

    def close(self, patience: float) -> None:
        """Sends what waits, if the broker takes it in time."""
        deadline = time.monotonic() + patience
        while self.waiting and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
        self.stopping.set()
        self.thread.join(1)
