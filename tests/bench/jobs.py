"""Builds and measures one configuration of the standard job."""

import json
from dataclasses import dataclass
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
ENTRIES = ["job_setup", "job_handler", "job_main_loop", "job_next_reading", "job_good_deliveries"]
MODES: dict[str, list[str]] = {
    "drop-newest": [],
    "drop-oldest": ["-DPOLICY=IRQBUS_DROP_OLDEST"],
    "lossless": ["-DPOLICY=IRQBUS_LOSSLESS"],
    "wake hooks": ["-DHOOKS"],
    "callback": ["-DCALLBACKS"],
    "reference": ["-DBY_REFERENCE"],
    "bystanders": ["-DBYSTANDERS"],
    "rings": [],
}


@dataclass(frozen=True)
class Build:
    queue: str = "claim"
    optimize: str = "-O2"
    stats: int = 0

    def compiler(self) -> list[str]:
        return [*tc.M0_GCC, self.optimize, "-DNDEBUG", tc.queue_flag(self.queue),
                f"-DIRQBUS_STATS={self.stats}"]


@dataclass(frozen=True)
class Job:
    subscribers: int = 1
    payload: int = 16
    burst: int = 1
    mode: str = "drop-newest"
    build: Build = Build()


class Bench:
    """Keeps what it has built and measured, in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.counter = tc.emulator_tool([HERE / "count.c"], folder / "count")
        self.libraries: dict[Build, list[Path]] = {}
        self.results: dict[Job, dict[str, int]] = {}

    def library(self, build: Build) -> list[Path]:
        if build not in self.libraries:
            folder = self.folder / f"{build.queue}{build.optimize}-{build.stats}"
            self.libraries[build] = tc.compile_all(build.compiler(), tc.sources(), folder)
        return self.libraries[build]

    def image(self, job: Job) -> Path:
        folder = self.folder / f"job{hash(job):x}"
        each = " ".join(f"X({n})" for n in range(job.subscribers))
        compiler = [*job.build.compiler(), *MODES[job.mode], f"-DPAYLOAD={job.payload}",
                    f"-DBURST={job.burst}", f"-DSUBSCRIBERS={job.subscribers}",
                    f"-DEACH_SUBSCRIBER(X)={each}"]
        source = HERE / ("job_rings.c" if job.mode == "rings" else "job_irqbus.c")
        objects = [*tc.compile_all(compiler, [source], folder),
                   *tc.compile_all(compiler, [HERE / "referee.c"], folder, "referee_")]
        return tc.link_image([*objects, *self.library(job.build)], folder / "job.elf", ENTRIES)

    def __getitem__(self, job: Job) -> dict[str, int]:
        if job not in self.results:
            self.results[job] = json.loads(
                tc.run(self.counter, self.image(job), job.burst, job.subscribers))
        return self.results[job]

    def measure_all(self, jobs: list[Job]) -> None:
        tc.in_parallel(self.library, {job.build for job in jobs})
        tc.in_parallel(self.__getitem__, set(jobs))

    def profile(self, job: Job) -> str:
        """Every instruction that the first message executes, in order."""
        image = self.image(job)
        trace = tc.attempt(self.counter, image, job.burst, job.subscribers, "--profile").stderr
        listing = {}
        function = ""
        for line in tc.run("arm-none-eabi-objdump", "-d", "--no-show-raw-insn", image).splitlines():
            address, _, text = line.strip().partition(":")
            if line.endswith(">:"):
                function = line[line.index("<") + 1:-2]
            listing[address] = f"{function:28}{text.strip()}"
        return "\n".join(listing[address] for address in trace.split())

    def reader_image(self) -> Path:
        job = tc.compile_all(Build().compiler(), [HERE / "constant_time_job.c"], self.folder)
        return tc.link_image([*job, *self.library(Build())], self.folder / "reader.elf",
                             ["job_join", "job_send", "job_count_and_peek"])
