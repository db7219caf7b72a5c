"""Builds and measures one configuration of the job."""

import json
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
ENTRIES = ["job_setup", "job_handler", "job_main_loop", "referee_start_round",
           "referee_next_reading", "referee_is_satisfied"]
POLICIES = ("drop-newest", "lossless", "drop-oldest")
LEAST_MESSAGES = 40


@dataclass(frozen=True)
class Job:
    """The defaults are the standard job. `run --help` describes each field."""

    subscribers: int = 8
    policy: str = "drop-newest"
    hooks: bool = False
    send: str = "publish"
    read: str = "receive"
    full: bool = False
    info: bool = True
    topic: int = 1
    size: int = 16
    runtime_size: bool = False
    slot: int | None = None
    buffer: int | None = None
    depth: int = 16
    burst: int = 1
    bystanders: bool = False
    packed: bool = False
    rings: bool = False
    optimize: str = "s"
    queue: str = "claim"
    stats: bool = False
    clock: bool = False

    def __post_init__(self) -> None:
        tc.require(not self.full or (self.policy == "drop-oldest" and self.burst == 1
                                     and self.read != "callback"),
                   "full queues need drop-oldest, a burst of 1 and no callback")
        tc.require(self.full or self.read != "none", "only full queues may go unread")
        tc.require(self.send == "state" or self.read != "get", "only a state can be got")
        tc.require(self.send != "state" or self.burst == 1, "a burst of sets would merge")
        tc.require(1 <= self.burst <= min(self.depth, 16), "a burst must fit the depth, and 16")

    def compiler(self) -> tuple[str, ...]:
        clock = [f'-DIRQBUS_CONFIG_FILE="{HERE / "clock_config.h"}"'] if self.clock else []
        return (*tc.M0_GCC, f"-O{self.optimize}", "-DNDEBUG", tc.queue_flag(self.queue),
                f"-DIRQBUS_STATS={self.stats:d}", *clock)

    def settings(self) -> list[str]:
        slot = self.size if self.slot is None else self.slot
        values = {
            "SUBSCRIBERS": self.subscribers,
            "EACH_SUBSCRIBER(X)": " ".join(f"X({n})" for n in range(self.subscribers)),
            "POLICY": f"IRQBUS_{self.policy.upper().replace('-', '_')}",
            "SEND": f"SEND_{self.send.upper()}", "READ": f"READ_{self.read.upper()}",
            "TOPIC": self.topic, "SIZE": self.size,
            "SLOT": 0 if self.send == "reference" and self.slot is None else slot,
            "BUFFER": slot if self.buffer is None else self.buffer,
            "DEPTH": self.depth, "BURST": self.burst, "HOOKS": int(self.hooks),
            "INFO": int(self.info), "FULL": int(self.full), "PACKED": int(self.packed),
            "RUNTIME_SIZE": int(self.runtime_size), "BYSTANDERS": int(self.bystanders)}
        return [f"-D{name}={value}" for name, value in values.items()]

    def for_referee(self) -> "Job":
        """Without what the referee cannot see, so that many jobs share one build of it."""
        return replace(self, policy="drop-oldest", hooks=False, send="publish", info=True,
                       read="callback" if self.read == "callback" else "receive",
                       runtime_size=False, slot=None, buffer=None, packed=False, optimize="s")

    def rounds(self) -> int:
        """Enough for every queue to wrap twice."""
        return -(-max(LEAST_MESSAGES, 2 * self.depth + 8) // self.burst)


class Bench:
    """Keeps what it has built and measured, in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.counter = tc.emulator_tool([HERE / "count.c"], folder / "count")
        self.libraries: dict[tuple[str, ...], list[Path]] = {}
        self.compiled: dict[tuple[str, Job], Path] = {}
        self.images: dict[Job, Path] = {}
        self.results: dict[Job, dict[str, int]] = {}

    def library(self, job: Job) -> list[Path]:
        compiler = job.compiler()
        if compiler not in self.libraries:
            folder = self.folder / f"library{hash(compiler):x}"
            self.libraries[compiler] = tc.compile_all(compiler, tc.sources(), folder)
        return self.libraries[compiler]

    def compile(self, source: str, job: Job, prefix: str = "") -> Path:
        if (source, job) not in self.compiled:
            # Two threads may come here for one referee, so each has a folder of its own.
            folder = Path(tempfile.mkdtemp(dir=self.folder))
            self.compiled[source, job] = tc.compile_all(
                [*job.compiler(), *job.settings()], [HERE / source], folder, prefix)[0]
        return self.compiled[source, job]

    def objects(self, job: Job) -> list[Path]:
        """The job's object file, and the referee's."""
        return [self.compile("job_rings.c" if job.rings else "job_irqbus.c", job),
                self.compile("referee.c", job.for_referee(), "referee_")]

    def image(self, job: Job) -> Path:
        if job not in self.images:
            objects = self.objects(job)
            self.images[job] = tc.link_image([*objects, *self.library(job)],
                                             objects[0].with_name("job.elf"), ENTRIES)
        return self.images[job]

    def count(self, job: Job, *options: str) -> str:
        return tc.run(self.counter, self.image(job), job.rounds(), job.burst, *options)

    def __getitem__(self, job: Job) -> dict[str, int]:
        if job not in self.results:
            self.results[job] = json.loads(self.count(job))
        return self.results[job]

    def measure_all(self, jobs: Iterable[Job]) -> None:
        distinct = set(jobs)
        tc.in_parallel(self.library, {job.compiler(): job for job in distinct}.values())
        tc.in_parallel(self.__getitem__, distinct)

    def reader_image(self) -> Path:
        job = tc.compile_all(Job().compiler(), [HERE / "constant_time_job.c"], self.folder)
        return tc.link_image([*job, *self.library(Job())], self.folder / "reader.elf",
                             ["job_join", "job_send", "job_count_and_peek"])
