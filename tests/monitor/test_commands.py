"""top, echo, publish, record and trace, on files, sockets and a pseudo-terminal."""

import json
import os
import pty
import select
import termios
from contextlib import closing
from pathlib import Path
from typing import Any

import pytest

from irqbus_monitor import capture, cli, frames
from irqbus_monitor.report import Failure
from irqbus_monitor.session import SILENT_SECONDS, Session
from irqbus_monitor.sources import Port, split_address
from irqbus_monitor.topics import Topics
from monitor.conftest import Shell
from monitor.device import Device
from monitor.processes import LOOPBACK, PATIENCE, monitor, stop, wait_until
from monitor.samples import HERE, LINE, POINTS, SPEED, message, speed, status

HOSTILE = "\x1b[2J[/]\x9b".encode()


def write_capture(path: Path, *chunks: tuple[bytes, float]) -> Path:
    with path.open("wb") as file:
        writer = capture.Writer(file)
        for chunk in chunks:
            writer.write(capture.Chunk(*chunk))
    return path


def test_echo_with_and_without_an_elf_file(shell: Shell, elf: Path, topics: Topics) -> None:
    wire = shell.file(status(0, topics.fingerprint, 1000), speed(0, -5, 500),
                      message(3, LINE, b"hi", 750), message(4, 77, b"\1", 800))
    assert shell.echo(wire, "--elf", elf) == [
        {"topic": "SPEED", "time": 0.5, "value": -5},
        {"topic": "LINE", "time": 0.75, "value": "hi", "lost": 2},
        {"topic": "77", "time": 0.8, "hex": "01"}]
    assert shell.said == "irqbus-monitor: 3 received, 2 lost, 0 damaged, 0 restarts\n"
    assert shell.echo(wire, "--count", 1) == [{"topic": "1", "time": 0.5, "hex": "fbffffff"}]
    assert [m["value"] for m in shell.echo(wire, "--elf", elf, "--topic", "LINE")] == ["hi"]


def test_a_wrong_elf_file_is_named_before_any_value(shell: Shell, elf: Path) -> None:
    said = shell.failure("echo", shell.file(speed(7, 1), status(8, 0xBAD)), "--elf", elf)
    assert f"{elf} does not match the firmware" in said and "00000bad" in said
    assert shell.output == ""


def test_other_firmware_after_a_restart(shell: Shell, elf: Path, topics: Topics) -> None:
    source = write_capture(shell.folder / "capture", (status(9, topics.fingerprint), 1),
                           (speed(9, 1), 2), (speed(1, 2), 3), (status(2, 0xBAD), 3.1))
    assert "does not match" in shell.failure("echo", source, "--elf", elf)
    assert json.loads(shell.output)["value"] == 1


@pytest.mark.parametrize("first, warning", [(b"", "no status"), (status(), "no fingerprint")])
def test_an_unchecked_elf_file(shell: Shell, elf: Path, first: bytes, warning: str) -> None:
    assert shell.echo(shell.file(first, speed(0, 1)), "--elf", elf)[0]["value"] == 1
    assert warning in shell.said


def test_the_clock_wraps_steps_back_and_restarts(shell: Shell) -> None:
    wrap = 2**32
    source = write_capture(
        shell.folder / "capture", (status(0, 0, 10**6) + speed(0, 0, wrap - 10), 100),
        (speed(1, 0, 30) + speed(2, 0, wrap - 5), 100),
        (speed(3, 0, 2 * 10**10 % wrap), 15801),  # several wraps later
        (status(0, 0, 10**6, frames.START) + speed(0, 0, 7), 15803), (speed(1, 0, 507), 15803))
    messages = shell.echo(source)
    assert [round(m["time"] * 1e6) for m in messages] == [
        wrap - 10, wrap + 30, wrap - 5, 2 * 10**10, 20002 * 10**6, 20002 * 10**6 + 500]
    assert [m.get("restart") for m in messages] == [None] * 4 + [True, None]


def test_times_without_a_known_clock(shell: Shell) -> None:
    source = write_capture(shell.folder / "capture", (speed(0, 0, 10), 50), (speed(1, 0, 30), 50.5))
    assert [m["time"] for m in shell.echo(source)] == [0, 0.5]
    assert [m["time"] for m in shell.echo(source, "--clock-hz", 10)] == [1, 3]


def test_the_pinned_capture_reads_and_is_written_the_same(shell: Shell) -> None:
    pinned = HERE / "version-1.capture"
    assert shell.echo(pinned) == [
        {"topic": "3", "time": 0.001, "hex": "6869"},
        {"topic": "1", "time": 0.251, "hex": "2a000000", "lost": 1}]
    assert "1 damaged" in shell.said
    assert shell.run("record", pinned, shell.folder / "copy") == 0
    assert (shell.folder / "copy").read_bytes() == pinned.read_bytes()


def test_a_capture_cut_anywhere_keeps_its_whole_frames(shell: Shell) -> None:
    wires = [speed(number, number) for number in range(3)]
    data = write_capture(shell.folder / "capture", (wires[0], 1),
                         (wires[1] + wires[2], 2)).read_bytes()
    ends = [data.index(wire) + len(wire) - 1 for wire in wires]
    for size in range(len(data) + 1):
        assert len(shell.echo(shell.file(data[:size]))) == sum(end <= size for end in ends)
    shell.echo(shell.file(data[:-3]))
    assert "cut short" in shell.said


def test_unusable_sources_are_explained(shell: Shell) -> None:
    header = capture.HEADER.pack(capture.MAGIC, 1)
    assert "version 2" in shell.failure("echo", shell.file(capture.HEADER.pack(capture.MAGIC, 2)))
    assert "damaged" in shell.failure("echo", shell.file(header, b"\xff" * 12))
    assert "cannot open" in shell.failure("echo", shell.folder / "absent")
    assert "cannot open" in shell.failure("echo", f"unix:{shell.folder}/absent")
    assert "not HOST:PORT" in shell.failure("echo", f"tcp:{LOOPBACK}")
    assert "not a file" in shell.failure("publish", shell.file(), 1)
    wire = shell.file(speed(0, 0))
    assert "not overwritten" in shell.failure("record", wire, wire)
    assert wire.read_bytes() == speed(0, 0)


def test_a_killed_recorder_keeps_what_it_read(shell: Shell, device: Device) -> None:
    output = shell.folder / "capture"
    with monitor("record", device.name, output):
        wait_until(lambda: device.greetings)
        device.send(5, b"one", b"two")
        wait_until(lambda: output.read_bytes().endswith(message(1, 5, b"two")))
    assert [m["hex"] for m in shell.echo(output)] == [b"one".hex(), b"two".hex()]


def test_trace(shell: Shell, elf: Path, topics: Topics) -> None:
    def of(phase: str, *keys: str) -> list[Any]:
        return [tuple(event[key] for key in keys) for event in events if event["ph"] == phase]

    wire = shell.file(status(0, topics.fingerprint, 10**6), speed(0, 5, 2**32 - 1),
                      message(2, POINTS, b"\1\0\2\0", 9), message(3, LINE, b'"', 10), status(7))
    assert shell.run("trace", wire, shell.folder / "json", "--elf", elf) == 0
    events = json.loads((shell.folder / "json").read_text())["traceEvents"]
    tracks = {track: arguments["name"] for track, arguments in of("M", "pid", "args")}
    assert [(tracks[track], *rest) for track, *rest in of("I", "pid", "ts", "args")] == [
        ("SPEED", 2**32 - 1, {"value": 5}), ("link", 2**32 + 9, {"messages": 1}),
        ("POINTS", 2**32 + 9, {"value": [{"x": 1, "y": 2}]}), ("LINE", 2**32 + 10, {"value": '"'}),
        ("link", 2**32 + 10, {"messages": 3})]
    assert of("C", "name", "args") == [("SPEED", {"value": 5}),
                                       ("POINTS", {"[0].x": 1, "[0].y": 2})]


def test_top_of_a_file(shell: Shell, elf: Path, topics: Topics) -> None:
    wire = shell.file(status(0, topics.fingerprint, 1), speed(0, 1, 10), speed(3, 42, 12),
                      message(4, LINE, HOSTILE, 14))
    assert shell.run("top", wire, "--elf", elf) == 0
    rows = [line.split() for line in shell.output.splitlines()]
    assert ["SPEED", "2", "0.5", "4", "2", "42"] in rows
    assert ["LINE", "1", "0.2", "9", "0", r'"\u001b[2J[/]\u009b"'] in rows
    assert "3 received, 2 lost" in shell.output


def read_until(descriptor: int, wanted: bytes) -> bytes:
    data = b""
    while wanted not in data:
        assert select.select([descriptor], [], [], PATIENCE)[0], data
        data += os.read(descriptor, 1 << 16)
    return data


def test_top_from_a_serial_port_to_a_terminal(shell: Shell, elf: Path, topics: Topics) -> None:
    (wire, port), (screen, terminal) = pty.openpty(), pty.openpty()
    with monitor("top", os.ttyname(port), "--elf", elf, stdout=terminal,
                 env={**os.environ, "TERM": "xterm", "COLUMNS": "100"}) as top:
        read_until(wire, b"\x12")
        assert "lock" in shell.failure("echo", os.ttyname(port))
        os.write(wire, status(0, topics.fingerprint) + message(0, LINE, HOSTILE))
        assert b"\x1b[2J" not in read_until(screen, rb"\u001b[2J[/]\u009b")
        os.write(wire, message(1, LINE, b"\r\n\x11\x13\x03 raw"))
        read_until(screen, rb"\r\n\u0011\u0013\u0003 raw")
        os.close(wire)  # as when the cable is pulled
        read_until(screen, b"\x1b[?25h")  # the cursor is back
        assert top.wait(PATIENCE) == 0
    for descriptor in (port, screen, terminal):
        os.close(descriptor)


def test_a_device_that_never_reads_is_still_heard() -> None:
    wire, terminal = pty.openpty()
    with closing(Port(os.ttyname(terminal), 115200, reconnects=False)) as port:
        for _ in range(200):
            was_taken = port.write(bytes(4000))
            os.write(wire, b"x")
            while not (chunk := port.read()) or not chunk.data:
                assert port.connection
        assert not was_taken
    os.close(wire)
    os.close(terminal)


def test_publish(shell: Shell, elf: Path, topics: Topics) -> None:
    with closing(Device(topics.fingerprint, shell.folder / "socket")) as device:
        assert shell.run("publish", device.name, "--elf", elf, "SPEED", "-2") == 0
        assert shell.run("publish", device.name, "--elf", elf, "PING") == 0
        assert shell.run("publish", device.name, 300, "00ff") == 0
        assert "an integer" in shell.failure("publish", device.name, "--elf", elf, "SPEED", "1.5")
        assert "double quotes" in shell.failure("publish", device.name, "--elf", elf, "LINE", "hi")
        assert "without --elf" in shell.failure("publish", device.name, "SPEED", "1")
        device.fingerprint += 1
        assert "does not match" in shell.failure("publish", device.name, "--elf", elf, "PING")
        device.is_mute = True
        assert "nothing was sent" in shell.failure("publish", device.name, 1, "--timeout", 0.1)
        assert device.received == [(SPEED, b"\xfe\xff\xff\xff"), (0, b""), (300, b"\0\xff")]


def test_where_the_value_of_publish_may_stand() -> None:
    assert cli.parse(["publish", "port", "SPEED", "--elf", "file", "1"]).value == "1"
    assert cli.parse(["publish", "port", "SPEED", "-1e3"]).value == "-1e3"
    for rest in (["1", "2"], ["--unknown"]):
        with pytest.raises(SystemExit, match="2"):
            cli.parse(["publish", "port", "SPEED", *rest])


def test_echo_into_a_closed_pipe_is_quiet(shell: Shell) -> None:
    with monitor("echo", shell.file(*(speed(n, n) for n in range(20000)))) as echo:
        assert echo.stdout and echo.stderr and echo.stdout.readline()
        echo.stdout.close()
        assert echo.stderr.read() == "" and echo.wait() == 0


def test_a_silent_device_is_away_until_it_answers(device: Device, topics: Topics) -> None:
    with closing(Port(device.name, 115200, reconnects=False)) as port:
        session = Session(port, topics)
        batches = session.batches()
        wait_until(lambda: next(batches) == [] and session.is_ready)
        session.last_status -= SILENT_SECONDS
        session.last_ask -= SILENT_SECONDS
        with pytest.raises(Failure, match="has not answered"):
            session.send(topics[0], b"")
        wait_until(lambda: next(batches) == [] and session.is_ready)


def test_a_port_that_goes_while_it_is_opened(monkeypatch: pytest.MonkeyPatch) -> None:
    def fail(*_: object) -> None:
        raise termios.error(5, "Input/output error")

    wire, terminal = pty.openpty()
    monkeypatch.setattr(termios, "tcflush", fail)
    with closing(Port(os.ttyname(terminal), 115200, reconnects=True)) as port:
        assert "Input/output error" in port.complaint
        monkeypatch.undo()
        wait_until(lambda: port.read() and port.connection)
    os.close(wire)
    os.close(terminal)


def test_a_quiet_pipe_is_shown_and_can_be_left(tmp_path: Path) -> None:
    os.mkfifo(tmp_path / "pipe")
    with open(tmp_path / "pipe", "r+b", 0) as pipe, monitor("echo", pipe.name) as echo:
        pipe.write(speed(0, 42))
        assert echo.stdout
        read_until(echo.stdout.fileno(), b"2a000000")
        assert "1 received" in stop(echo)


def test_addresses() -> None:
    assert split_address("[::1]", 7) == split_address("[::1]:7") == ("::1", 7)
    for text in ["::1", "mqtt://localhost:1883", "127.0..1:7", "localhost:0", ":7"]:
        with pytest.raises(Failure, match="not HOST:PORT"):
            split_address(text, 7)
