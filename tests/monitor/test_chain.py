"""The whole chain: the sensor node on QEMU, its UART, the monitor and mosquitto."""

import re
import time
from contextlib import closing
from pathlib import Path

import pytest

import toolchain as tc
from monitor.conftest import Shell
from monitor.mosquitto import Client, Mosquitto
from monitor.node import build_node, emulated
from monitor.processes import LOOPBACK, PATIENCE, free_port, monitor, stop, wait_until


@pytest.fixture(scope="module")
def image(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return build_node(tmp_path_factory.mktemp("node"))


def test_both_ways_across_restarts(image: Path, broker: Mosquitto) -> None:
    def exchange(request: int) -> None:
        client.set("BATTERY_REQUEST", str(request))
        reply = {"request": request, "volts": 3.75}
        wait_until(lambda: any(m["value"] == reply for m in client.of("topic/BATTERY_REPLY")))

    broker.start()
    port = free_port()
    with closing(Client(broker)) as client, monitor(
            "mqtt", f"tcp:{LOOPBACK}:{port}", "--elf", image, "--broker", broker.address,
            "--qos", 1, "--allow", "BATTERY_REQUEST") as bridge:
        with emulated(image, port):
            client.await_status()
            exchange(1000001)
            broker.close()
            time.sleep(0.3)  # the node goes on sending
            broker.start()
            # A second status from now cannot have been left over from before the restart.
            seen = len(client.of("status"))
            wait_until(lambda: sum(s["online"] for s in client.of("status")[seen:]) >= 2)
            exchange(1000002)
        client.await_status(lambda status: not status["device"])
        first_run = client.of("topic/GPS_POSITION")[:]
        with emulated(image, port):
            client.await_status(lambda status: status["link"]["restarts"] and status["device"])
            exchange(1000003)
            said = stop(bridge)

    # QoS 1 may repeat a message, but none of those from while the broker was away is missing.
    norths = {position["value"]["north_mm"] for position in first_run}
    assert norths == set(range(1, max(norths) + 1))
    assert said.count(f"broker {broker.address}: connected") == 2
    assert re.search(r"published, 0 dropped.* 3 sent, 0 refused", said)
    assert re.search(r" 0 lost, \d damaged, 1 restarts", said)  # killing QEMU may cut a frame
    assert {m["value"]["cause"] for m in client.of("topic/FAULT")} == {
        "FAULT_OVERCURRENT", "FAULT_OVERHEAT"}
    assert all(re.fullmatch(r"\$.{6,78}321", m["value"]) for m in client.of("topic/GPS_LINE"))
    presses = sorted({m["time"] for m in client.of("topic/BUTTON_PRESS")})
    assert presses[:3] == [ticks / 4000 for ticks in (37, 74, 111)]


def test_the_elf_file_of_other_firmware(image: Path, elf: Path, shell: Shell) -> None:
    with emulated(image, free_port()) as uart:
        assert shell.run("publish", uart, "--elf", image, "BATTERY_REQUEST", 9,
                         "--timeout", PATIENCE) == 0
        assert "does not match the firmware" in shell.failure("echo", uart, "--elf", elf)


def test_the_example(image: Path) -> None:
    output = tc.run(tc.ROOT / "examples/sensor_node/monitor", image, 0.5)
    for text in ["last value", '{"topic":"GPS_POSITION"', "expected an integer", "1000002"]:
        assert text in output
