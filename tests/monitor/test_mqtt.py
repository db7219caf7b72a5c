"""The bridge, against mosquitto."""

import os
import signal
import ssl
import time
from contextlib import closing
from pathlib import Path
from typing import Any

import pytest

import toolchain as tc
from irqbus_monitor.bridge import Bridge, level_of
from irqbus_monitor.broker import Request, Settings
from irqbus_monitor.session import Session
from irqbus_monitor.sources import Port
from irqbus_monitor.topics import Topics
from monitor.conftest import Shell
from monitor.device import Device
from monitor.mosquitto import Client, Mosquitto
from monitor.processes import LOOPBACK, PATIENCE, monitor, stop, wait_until
from monitor.samples import LINE, PING, SPEED, speed


def numbers(count: int) -> list[bytes]:
    return [number.to_bytes(4, "little") for number in range(count)]


def test_both_ways_with_refusals(elf: Path, device: Device, broker: Mosquitto) -> None:
    broker.start()
    with closing(Client(broker)) as client:
        client.set("SPEED", "1", retain=True)
        with monitor("mqtt", device.name, "--elf", elf, "--broker", broker.address,
                     "--allow", "SPEED", "--allow", "PING") as bridge:
            client.await_status()
            device.send(LINE, b"/#+\0\x1b")
            for topic, value in [("LINE", '"x"'), ("1", "1"), ("SPEED/x", "1"), ("SPEED", "1.5"),
                                 ("SPEED", "{"), ("SPEED", " " * 300000), ("SPEED", "7"),
                                 ("PING", "")]:
                client.set(topic, value)
            wait_until(lambda: len(device.received) == 2 and len(client.of("refused")) == 7
                       and client.of("topic/LINE"))
            assert "2 sent, 7 refused" in stop(bridge)
        wait_until(lambda: client.of("status")[-1] == {"online": False})
    assert device.received == [(SPEED, b"\7\0\0\0"), (PING, b"")]
    reasons = ["retained", "--allow", "--allow", "--allow", "an integer", "not JSON", "more than"]
    assert all(word in each["reason"] for word, each in zip(reasons, client.of("refused")))
    assert client.of("topic/LINE")[0]["value"] == "/#+\0\x1b"
    assert set(client.heard) == {"irqbus/status", "irqbus/refused", "irqbus/topic/LINE"}


def test_a_name_stays_one_level() -> None:
    assert level_of("$a/+#\0é_1") == "%24a%2F%2B%23%00%C3%A9_1"


def test_the_port_comes_late_and_goes_away(tmp_path: Path, broker: Mosquitto) -> None:
    broker.start()
    with closing(Client(broker)) as client, monitor(
            "mqtt", f"unix:{tmp_path}/socket", "--broker", broker.address, "--allow", 4) as bridge:
        client.await_status(lambda status: not status["device"])
        client.set("4", '"01"')
        wait_until(lambda: client.of("refused"))
        assert "not connected" in client.of("refused")[0]["reason"]
        with closing(Device(path=tmp_path / "socket")) as device:
            wait_until(lambda: device.greetings == 1)
            device.hang_up()
            wait_until(lambda: device.greetings == 2)
            device.send(9, b"\3")
            wait_until(lambda: client.of("topic/9"))
            client.set("4", '"02"')
            wait_until(lambda: device.received)
            assert device.received == [(4, b"\2")]
        bridge.kill()
        wait_until(lambda: client.of("status")[-1] == {"online": False})


def test_without_a_broker_the_newest_are_kept(elf: Path, device: Device, broker: Mosquitto) -> None:
    broker.start()
    Client(broker).close()  # leaves its subscription with the broker
    broker.close()
    with monitor("mqtt", device.name, "--elf", elf, "--broker", broker.address, "--buffer", 8,
                 "--qos", 1) as bridge:
        wait_until(lambda: device.greetings)
        device.send(SPEED, *numbers(1000))
        device.hang_up()
        wait_until(lambda: device.greetings == 2)  # so it has read them all
        broker.start()
        with closing(Client(broker)) as client:
            wait_until(lambda: any(m["value"] == 999 for m in client.of("topic/SPEED")))
            values = [m["value"] for m in client.of("topic/SPEED")]
            dropped = client.await_status()["to_broker"]["dropped"]
        assert 900 < dropped < 1000 and values == list(range(dropped, 1000))
        assert f"{len(values)} published, {dropped} dropped" in stop(bridge)


def test_a_stalled_broker_does_not_stall_the_port(device: Device, broker: Mosquitto) -> None:
    broker.start()
    with monitor("mqtt", device.name, "--broker", broker.address, "--buffer", 256) as bridge:
        with closing(Client(broker)) as client:
            client.await_status()
        assert broker.process
        broker.process.send_signal(signal.SIGSTOP)
        try:
            for _ in range(300):  # 18 MB of JSON, which is more than the sockets hold
                device.send(1, b"x" * 30000)
            device.hang_up()
            wait_until(lambda: device.greetings == 2)
        finally:
            broker.process.send_signal(signal.SIGCONT)
        said = stop(bridge)
    published, _, dropped = said.partition("to the broker: ")[2].split()[:3]
    assert int(published) + int(dropped) == 300 and int(dropped) > 100
    assert "300 received, 0 lost" in said


def test_endless_requests_do_not_stall_the_port(device: Device, broker: Mosquitto) -> None:
    class Flooded(Bridge):
        def answer(self, request: Request) -> None:
            assert time.monotonic() < deadline
            self.broker.requests.append(request)
            if self.session.is_ready:
                self.session.stop()

    broker.start()
    deadline = time.monotonic() + PATIENCE
    settings = Settings(LOOPBACK, broker.port, 0, 1024, None, None, None)
    with closing(Port(device.name, 115200, reconnects=False)) as port:
        bridge = Flooded(Session(port, Topics()), settings, "irqbus", [])
        bridge.broker.requests.append(Request("irqbus/set/1", b"", False))
        bridge.run()
        assert bridge.session.is_ready


def test_a_file_waits_for_the_broker(shell: Shell, broker: Mosquitto) -> None:
    broker.start()
    wire = shell.file(*(speed(n, n) for n in range(200)))
    assert shell.run("mqtt", wire, "--broker", broker.address, "--buffer", 1) == 0
    assert "200 published, 0 dropped" in shell.said


def certificate(folder: Path, name: str) -> tuple[Path, Path]:
    files = folder / f"{name}.pem", folder / f"{name}.key"
    tc.run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
           "-nodes", "-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{LOOPBACK}",
           "-out", files[0], "-keyout", files[1])
    return files


def test_tls_and_credentials(tmp_path: Path, device: Device, broker: Mosquitto) -> None:
    def log_in(client: Any) -> None:
        context = ssl.create_default_context(cafile=server)
        context.load_cert_chain(own, own_key)
        client.tls_set_context(context)
        client.username_pw_set("node", password)

    (server, server_key), (own, own_key) = (certificate(tmp_path, n) for n in ("broker", "client"))
    password = b"not UTF-8: \xe9"
    (tmp_path / "password").write_bytes(password + b"\n")
    tc.run("mosquitto_passwd", "-c", "-b", tmp_path / "users", "node", os.fsdecode(password))
    broker.start(f"certfile {server}", f"keyfile {server_key}", f"cafile {own}",
                 "require_certificate true", f"password_file {tmp_path}/users")
    common = ["mqtt", device.name, "--broker", broker.address, "--username", "node",
              "--cert", own, "--key", own_key]
    # Paho 1 says "not authorised", and Paho 2 "Not authorized".
    for options, reason in [(["--tls"], "verify failed"), ([f"--ca={server}"], "ot authori")]:
        with monitor(*common, *options, env={**os.environ, "IRQBUS_MQTT_PASSWORD": "no"}) as bridge:
            assert bridge.stderr and reason in bridge.stderr.readline()
    with closing(Client(broker, log_in)) as client, monitor(
            *common, "--ca", server, "--password-file", tmp_path / "password"):
        client.await_status()
        device.send(2, b"\1")
        wait_until(lambda: client.of("topic/2"))


@pytest.mark.parametrize("options, reason", [
    (["--prefix", "a/#"], "a prefix is"), (["--allow", "SPEED"], "without --elf"),
    (["--ca", "absent"], "cannot load absent"), (["--key", "key"], "needs --cert"),
    (["--password-file", "file"], "needs --username")])
def test_bad_options(shell: Shell, broker: Mosquitto, options: list[str], reason: str) -> None:
    assert reason in shell.failure("mqtt", shell.file(), "--broker", broker.address, *options)
