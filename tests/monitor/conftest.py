"""The fixtures of the monitor's tests."""

import json
import signal
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import pytest

from irqbus_monitor import cli
from irqbus_monitor.elf import read_topics
from irqbus_monitor.topics import Topics
from monitor.device import Device
from monitor.mosquitto import Mosquitto
from monitor.samples import build_samples


class Shell:
    """Runs a command of the monitor in this process, which saves starting Python."""

    def __init__(self, capture: pytest.CaptureFixture[str], folder: Path) -> None:
        self.capture, self.folder = capture, folder
        self.output = self.said = ""

    def run(self, *arguments: object) -> int:
        handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            return cli.main([str(word) for word in arguments])
        finally:
            self.output, self.said = self.capture.readouterr()
            for number, handler in handlers.items():
                signal.signal(number, handler)

    def file(self, *data: bytes) -> Path:
        (self.folder / "wire").write_bytes(b"".join(data))
        return self.folder / "wire"

    def echo(self, *arguments: object) -> list[Any]:
        assert self.run("echo", *arguments) == 0, self.said
        return [json.loads(line) for line in self.output.splitlines()]

    def failure(self, *arguments: object) -> str:
        assert self.run(*arguments) == 1
        return self.said


@pytest.fixture
def shell(capsys: pytest.CaptureFixture[str], tmp_path: Path) -> Shell:
    return Shell(capsys, tmp_path)


@pytest.fixture(scope="session")
def elf(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return build_samples(tmp_path_factory.mktemp("samples") / "samples.elf")


@pytest.fixture(scope="session")
def topics(elf: Path) -> Topics:
    return read_topics(str(elf))


@pytest.fixture
def device(topics: Topics) -> Iterator[Device]:
    with closing(Device(topics.fingerprint)) as device:
        yield device


@pytest.fixture
def broker(tmp_path: Path) -> Iterator[Mosquitto]:
    """It is not started yet."""
    with closing(Mosquitto(tmp_path)) as broker:
        yield broker
