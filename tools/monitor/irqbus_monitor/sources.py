"""Where bytes come from: a serial port, a socket or a file."""

import os
import select
import socket
import sys
import time
from abc import ABC, abstractmethod
from pathlib import Path

import serial

from . import capture
from .capture import LARGEST_CHUNK, Chunk
from .report import Failure, say

if sys.platform == "win32":
    TerminalError = OSError
else:
    from termios import error as TerminalError

POLL_SECONDS = 0.02
CONNECT_SECONDS = 2.0
RETRY_SECONDS = 0.25
MOST_UNSENT = 1 << 16


def split_address(text: str, default_port: int | None = None) -> tuple[str, int]:
    """Takes HOST:PORT, with an IPv6 address in brackets."""
    host, colon, port = text.rpartition(":")
    if not colon or text.endswith("]"):
        host, port = text, str(default_port)
    try:
        host.encode("idna")  # as the socket will, with an error that is no OSError
        is_valid = port.isdecimal() and 0 < int(port) < 65536
    except ValueError:
        is_valid = False
    if not is_valid or not host or (":" in host and not host.startswith("[")):
        raise Failure(f"{text} is not HOST:PORT")
    return host.strip("[]"), int(port)


class Connection(ABC):
    """Each function raises OSError once the far end is gone."""

    @abstractmethod
    def read(self) -> bytes:
        """Waits briefly, and may return no bytes."""

    @abstractmethod
    def write(self, data: bytes) -> int:
        """Never waits, and returns how many bytes it took."""

    @abstractmethod
    def close(self) -> None: ...


class SerialConnection(Connection):
    def __init__(self, name: str, baud: int) -> None:
        try:
            # Two readers of one port would each get some of its bytes.
            self.port = serial.Serial(name, baud, timeout=POLL_SECONDS, write_timeout=0,
                                      exclusive=True)
        except (ValueError, OverflowError) as error:
            raise Failure(f"{name}: {error}") from None
        except TerminalError as error:  # pyserial lets it through if the port goes as it opens
            raise OSError(*error.args) from None

    def read(self) -> bytes:
        return bytes(self.port.read(min(self.port.in_waiting or 1, LARGEST_CHUNK)))

    def write(self, data: bytes) -> int:
        # On a full port, pyserial spins whatever its timeout.
        if os.name == "posix" and not select.select([], [self.port], [], 0)[1]:
            return 0
        return int(self.port.write(data))

    def close(self) -> None:
        self.port.close()


class SocketConnection(Connection):
    def __init__(self, name: str) -> None:
        scheme, _, address = name.partition(":")
        if scheme == "tcp":
            self.socket = socket.create_connection(split_address(address), CONNECT_SECONDS)
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return
        self.socket = socket.socket(socket.AF_UNIX)
        try:
            self.socket.connect(address)
        except OSError:
            self.close()
            raise

    def read(self) -> bytes:
        self.socket.settimeout(POLL_SECONDS)
        try:
            data = self.socket.recv(LARGEST_CHUNK)
        except TimeoutError as error:
            if error.errno is not None:  # from TCP, which has given up
                raise
            return b""
        if not data:
            raise ConnectionError("closed by the far end")
        return data

    def write(self, data: bytes) -> int:
        self.socket.settimeout(0)
        try:
            return self.socket.send(data)
        except (BlockingIOError, BrokenPipeError, ConnectionResetError):
            return 0  # if the far end has closed, read() says so after its last bytes

    def close(self) -> None:
        self.socket.close()


class File:
    def __init__(self, name: str) -> None:
        self.file = open(name, "rb")
        self.is_pipe = Path(name).is_fifo()
        self.chunks = capture.read(self.read_some)

    def read_some(self, size: int) -> bytes | None:
        """Waits only briefly, so that a quiet pipe does not keep the monitor from stopping."""
        if not self.is_pipe:
            return self.file.read(size)
        if os.name == "posix" and not select.select([self.file], [], [], POLL_SECONDS)[0]:
            return None
        return os.read(self.file.fileno(), size)

    def read(self) -> Chunk | None:
        return next(self.chunks, None)

    def close(self) -> None:
        self.file.close()


class Port:
    """A live source. With `reconnects` it waits for its device, now and whenever it is gone."""

    def __init__(self, name: str, baud: int, reconnects: bool) -> None:
        self.name, self.baud, self.reconnects = name, baud, reconnects
        self.connection: Connection | None = None
        self.connections = 0
        self.unsent = b""
        self.next_attempt = 0.0
        self.complaint = ""
        self.epoch = time.time() - time.monotonic()  # arrivals ignore steps of the wall clock
        self.connect()

    def connect(self) -> None:
        self.next_attempt = time.monotonic() + RETRY_SECONDS
        try:
            if self.name.startswith(("tcp:", "unix:")):
                self.connection = SocketConnection(self.name)
            else:
                self.connection = SerialConnection(self.name, self.baud)
        except OSError as error:
            if not self.reconnects:
                raise Failure(f"cannot open {self.name}: {error}") from None
            self.disconnect(error)
            return
        self.connections += 1
        if self.complaint:
            say(f"{self.name}: connected")
        self.complaint = ""

    def disconnect(self, error: OSError) -> None:
        self.close()
        if self.complaint != str(error):
            self.complaint = str(error)
            say(f"{self.name}: {error}" + ("; trying again" if self.reconnects else ""))

    def read(self) -> Chunk | None:
        """Returns None at the end, and a chunk without bytes when nothing came."""
        data = b""
        if self.connection:
            try:
                if self.unsent:
                    self.unsent = self.unsent[self.connection.write(self.unsent):]
                data = self.connection.read()
            except OSError as error:
                self.disconnect(error)
        elif not self.reconnects:
            return None
        elif time.monotonic() >= self.next_attempt:
            self.connect()
        else:
            time.sleep(POLL_SECONDS)
        return Chunk(data, self.epoch + time.monotonic())

    def write(self, data: bytes) -> bool:
        """Queues bytes for read() to send, so that a deaf device cannot stop the reading."""
        if self.connection is None or len(self.unsent) > MOST_UNSENT:
            return False
        self.unsent += data
        return True

    def close(self) -> None:
        if self.connection:
            self.connection.close()
        self.connection, self.unsent = None, b""


def open_source(name: str, baud: int, reconnects: bool) -> File | Port:
    if Path(name).is_file() or Path(name).is_fifo():
        return File(name)
    return Port(name, baud, reconnects)
