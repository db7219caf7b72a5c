"""The figures that docs/performance.md shows and CI holds to a budget."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import toolchain as tc
from bench.jobs import POLICIES, Bench, Job

Rows = dict[str, tuple[int, ...]]

OLDEST = Job(policy="drop-oldest")
SMALLER = Job(size=13, slot=64)
REFERENCE = Job(send="reference", read="peek")
KINDS = {
    **{f"{policy}{', hooks' * hooks}{', peek and consume' * (read == 'peek')}":
       Job(policy=policy, hooks=hooks, read=read)
       for read, policy, hooks in itertools.product(("receive", "peek"), POLICIES, (False, True))},
    "drop-oldest, hooks, depth 1": replace(OLDEST, hooks=True, depth=1),
    "lossless, hooks, depth 100": Job(policy="lossless", hooks=True, depth=100),
    "13 bytes in slots of 64": SMALLER,
    "13 bytes in slots of 64, hooks": replace(SMALLER, hooks=True),
    "13 bytes in slots of 64, hooks, size known at run time":
        replace(SMALLER, hooks=True, runtime_size=True),
    "by reference, peek and consume": REFERENCE,
    "by reference, hooks, peek and consume": replace(REFERENCE, hooks=True),
    "posted copy": Job(send="post"),
    "callback": Job(read="callback"),
    "drop-oldest, always full, unread": replace(OLDEST, full=True, read="none"),
    "drop-oldest, always full": replace(OLDEST, full=True),
    "drop-oldest, always full, hooks": replace(OLDEST, full=True, hooks=True),
    "state": Job(send="state"),
    "packed": Job(packed=True),
    "packed, drop-oldest, always full": replace(OLDEST, packed=True, full=True),
    "time stamps": Job(clock=True),
    "drop-newest, without info": Job(info=False),
    "drop-newest, -O2": Job(optimize="2"),
    "drop-newest, -O2, without info": Job(optimize="2", info=False),
}
KINDS_HEADING = ("kind", "handler", "N = 8", "cycles", "N = 1", "cycles")

FOR_SIZES = Job(subscribers=1, info=False, topic=0)
STATE_ALONE = Job(subscribers=1, send="state", read="get", info=False)
SETUP_FUNCTIONS = ("job_setup", "job_join")


def kinds(bench: Bench, jobs: Mapping[str, Job]) -> Rows:
    pairs = {name: (job, replace(job, subscribers=1)) for name, job in jobs.items()}
    bench.measure_all(itertools.chain(*pairs.values()))
    return {name: (max(bench[job]["handler"] for job in pair),
                   *(bench[job][cost] for job in pair for cost in ("total", "cycles")))
            for name, pair in pairs.items()}


def flash(bench: Bench, job: Job = FOR_SIZES) -> dict[str, dict[str, int]]:
    """The bytes of each symbol in flash, by where it comes from."""
    def names(files: list[Path]) -> set[str]:
        return {name for file in files for name, _, _ in tc.symbol_sizes(file)}

    own, referee = (names([file]) for file in bench.objects(job))
    library = names(bench.library(job))
    groups: dict[str, dict[str, int]] = {
        group: {} for group in ("library", "inlined", "constants", ".data", "C library")}
    for name, kind, size in tc.symbol_sizes(bench.image(job)):
        if kind not in "trdw" or not size or name in referee or name.startswith(SETUP_FUNCTIONS):
            continue
        if kind == "d":
            group = ".data"
        elif name in library:
            group = "library"
        elif name in own:
            group = "constants" if kind == "r" else "inlined"
        else:
            group = "C library"
        groups[group][name] = groups[group].get(name, 0) + size
    return groups


def object_bytes(bench: Bench, ending: str, sections: str, job: Job = FOR_SIZES) -> int:
    return sum(size for name, kind, size in tc.symbol_sizes(bench.image(job))
               if name.endswith(ending) and kind in sections)


def levels_bytes(bench: Bench) -> int:
    """The enqueue's file, and whatever a dequeue links beside it."""
    sources = [file for file in tc.sources() if file.match("lib/queue*")]
    queue = tc.compile_all(Job(queue="levels").compiler(), sources, bench.folder / "levels")
    image = tc.link_image(queue, bench.folder / "levels.elf",
                          ["irqbus_queue_enqueue", "irqbus_queue_dequeue"])
    return sum(size for _, kind, size in tc.symbol_sizes(image) if kind in "tr")


def headline(bench: Bench) -> Rows:
    passing = bench[Job(bystanders=True)]["total"] - bench[Job()]["total"]
    state = bench[STATE_ALONE]
    total = {group: sum(sizes.values()) for group, sizes in flash(bench).items()}
    return {name: (value,) for name, value in {
        "instructions for each subscriber of another topic": -(-passing // Job().subscribers),
        "instructions of a handler that sets a state": state["handler"],
        "instructions of a main loop that gets it": state["total"] - state["handler"],
        "flash bytes of the library": total["library"],
        "flash bytes of the handler and the main loop": total["inlined"],
        "flash bytes that initialize .data": total[".data"],
        "flash bytes of the LEVELS enqueue and dequeue": levels_bytes(bench),
        "constant bytes per subscriber": object_bytes(bench, "subscriber_0", "r"),
        "RAM bytes per subscriber, depth 16": object_bytes(bench, "subscriber_0", "bd"),
        "RAM bytes per publisher, depth 16": object_bytes(bench, "publisher", "bd"),
        "RAM bytes per state": object_bytes(bench, "state", "bd", STATE_ALONE),
        "RAM bytes per bus": object_bytes(bench, "bus", "bd"),
        "stack bytes in the handler": bench[Job()]["handler_stack"],
        "stack bytes in the main loop": bench[Job()]["main_stack"],
    }.items()}
