"""A stand-in for a firmware, whose faults a test can choose."""

import socket
import threading
from contextlib import suppress
from pathlib import Path

from irqbus_monitor import frames
from monitor.processes import LOOPBACK
from monitor.samples import message, status


class Device:
    """The far end of a link, behind a socket. It answers asks, and keeps the messages it gets."""

    def __init__(self, fingerprint: int = 0, path: Path | None = None) -> None:
        if path:
            self.server = socket.create_server(str(path), family=socket.AF_UNIX)
        else:
            self.server = socket.create_server((LOOPBACK, 0))
        self.name = f"unix:{path}" if path else f"tcp:{LOOPBACK}:{self.server.getsockname()[1]}"
        self.fingerprint = fingerprint
        self.is_mute = False
        self.sequence = self.greetings = 0
        self.received: list[tuple[int, bytes]] = []
        self.lock = threading.Lock()
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self) -> None:
        with suppress(OSError):
            while True:
                self.connection = self.server.accept()[0]
                with self.connection, suppress(OSError):
                    self.talk()

    def talk(self) -> None:
        decoder, is_new = frames.Decoder(frames.Counts()), True
        while data := self.connection.recv(4096):
            for frame in decoder.feed(data):
                if frame.kind != frames.STATUS:
                    self.received.append((frame.topic, frame.payload))
                elif frame.topic & frames.ASK and not self.is_mute:
                    with self.lock:
                        self.connection.sendall(status(self.sequence, self.fingerprint))
                    self.greetings += is_new
                    is_new = False

    def send(self, topic: int, *payloads: bytes) -> None:
        with self.lock:
            self.connection.sendall(b"".join(message(self.sequence + index, topic, payload)
                                             for index, payload in enumerate(payloads)))
            self.sequence += len(payloads)

    def hang_up(self) -> None:
        self.connection.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self.server.shutdown(socket.SHUT_RDWR)
        self.server.close()
