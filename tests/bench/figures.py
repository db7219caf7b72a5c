"""The headline figures: what CI holds to a budget, and what docs/performance.md shows."""

import toolchain as tc
from bench.jobs import Bench, Build, Job

SMALL = Build(optimize="-Os")
SMALL_LEVELS = Build("levels", "-Os")
FOR_FIGURES = [*(Job(n) for n in (1, 8, 32, 320)), Job(32, mode="bystanders")]


def library_bytes(bench: Bench) -> int:
    """Code and constants of the library's own that the job links."""
    own = {name for file in bench.library(SMALL) for name, _, _ in tc.symbol_sizes(file)}
    return sum(size for name, kind, size in tc.symbol_sizes(bench.image(Job(build=SMALL)))
               if name in own and kind in "tr")


def object_bytes(bench: Bench, ending: str, kinds: str) -> int:
    return sum(size for name, kind, size in tc.symbol_sizes(bench.image(Job(build=SMALL)))
               if name.endswith(ending) and kind in kinds)


def levels_bytes(bench: Bench) -> int:
    """The enqueue's file, and whatever a dequeue links beside it."""
    queue = [file for file in bench.library(SMALL_LEVELS) if file.name.startswith("lib_queue")]
    image = tc.link_image(queue, bench.folder / "levels.elf",
                          ["irqbus_queue_enqueue", "irqbus_queue_dequeue"])
    return sum(size for _, kind, size in tc.symbol_sizes(image) if kind in "tr")


def headline(bench: Bench) -> dict[str, int]:
    bench.measure_all(FOR_FIGURES)
    passing = bench[Job(32, mode="bystanders")]["total"] - bench[Job(32)]["total"]
    return {
        "in the handler, any N": max(bench[job]["handler"] for job in FOR_FIGURES),
        **{f"end to end, N = {n}": bench[Job(n)]["total"] for n in (1, 8, 32)},
        "each subscriber that does not want the topic": -(-passing // 32),
        "library bytes linked, -Os": library_bytes(bench),
        "bytes of the job's handler, publish inlined, -Os": object_bytes(bench, "job_handler", "t"),
        "bytes of the job's main loop, receive inlined, -Os":
            object_bytes(bench, "job_main_loop", "t"),
        "bytes of the LEVELS enqueue and dequeue, -Os": levels_bytes(bench),
        "RAM bytes per subscriber, depth 16": object_bytes(bench, "subscriber_0", "bd"),
        "constant bytes per subscriber": object_bytes(bench, "subscriber_0", "r"),
        "RAM bytes per publisher, depth 16": object_bytes(bench, "publisher", "bd"),
        "RAM bytes per bus": object_bytes(bench, "bus", "bd"),
        "stack bytes in the handler": bench[Job(8)]["handler_stack"],
        "stack bytes in the main loop": bench[Job(8)]["main_stack"],
    }
