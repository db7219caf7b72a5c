"""A broker of the test's own on loopback, and a client of it."""

import json
import os
import queue
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import paho.mqtt.client as paho

from monitor.processes import LOOPBACK, PATIENCE, free_port, wait_until


class Mosquitto:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.port = free_port()
        self.address = f"{LOOPBACK}:{self.port}"
        self.process: subprocess.Popen[bytes] | None = None

    def start(self, *settings: str) -> None:
        """It keeps its clients' sessions over a restart."""
        config, log = self.folder / "mosquitto.conf", self.folder / "mosquitto.log"
        lines = [f"listener {self.port} {LOOPBACK}", "persistence true", "max_queued_messages 0",
                 f"persistence_location {self.folder}/", *(settings or ["allow_anonymous true"])]
        if os.geteuid() == 0:
            lines.append("user root")  # else it becomes a user who cannot read the folder
        config.write_text("\n".join(lines) + "\n")
        with log.open("w") as output:
            self.process = subprocess.Popen(["mosquitto", "-c", config], stderr=output,
                                            env={"PATH": os.environ["PATH"] + ":/usr/sbin"})
        wait_until(lambda: " running" in log.read_text() or "Error" in log.read_text())
        assert "Error" not in log.read_text(), log.read_text()

    def close(self) -> None:
        if self.process:
            self.process.terminate()
            self.process.wait()


class Client:
    """An MQTT client that hears everything. The broker keeps its subscription while it is away."""

    def __init__(self, broker: Mosquitto, configure: Callable[[Any], object] = id) -> None:
        self.heard: dict[str, list[Any]] = {}
        subscribed: queue.Queue[object] = queue.Queue()
        self.client = paho.Client("test", clean_session=False)
        self.client.on_message = self.on_message
        self.client.on_subscribe = lambda *_: subscribed.put(None)
        self.client.reconnect_delay_set(0.1, 0.2)
        configure(self.client)
        self.client.connect(LOOPBACK, broker.port)
        self.client.subscribe("#", qos=1)
        self.client.loop_start()
        subscribed.get(timeout=PATIENCE)

    def on_message(self, _client: Any, _data: Any, heard: Any) -> None:
        if "/set/" not in heard.topic:
            self.heard.setdefault(heard.topic, []).append(json.loads(heard.payload))

    def of(self, topic: str) -> list[Any]:
        return self.heard.get("irqbus/" + topic, [])

    def await_status(self, condition: Callable[[Any], object] = lambda s: s["device"]) -> Any:
        wait_until(lambda: any(s["online"] and condition(s) for s in self.of("status")[-1:]))
        return self.of("status")[-1]

    def set(self, topic: str, value: str | bytes, retain: bool = False) -> None:
        self.client.publish("irqbus/set/" + topic, value, 1, retain).wait_for_publish(PATIENCE)

    def close(self) -> None:
        self.client.disconnect()
        self.client.loop_stop()
