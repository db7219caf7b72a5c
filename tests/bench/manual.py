"""The generated tables and the chart of docs/performance.md."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import toolchain as tc
from bench import figures
from bench.jobs import Bench, Job

PAGE = tc.ROOT / "docs/performance.md"
COUNTS = (1, 4, 8, 32, 320)
SIZES = (0, 4, 16, 64, 1024)
LIKE_PEERS = Job(optimize="2", info=False)
COMPARED = {"irqbus": LIKE_PEERS, "masked rings": replace(LIKE_PEERS, rings=True)}

# Measured separately, at the versions that the page gives. At -O2, for N = 1, 4, 8 and 32:
PEERS = {
    "ThreadX": {"handler": (70, 256, 497, 1937), "total": (149, 586, 1144, 4507)},
    "FreeRTOS": {"handler": (141, 517, 1013, 3989), "total": (256, 983, 1932, 7644)},
    "QP/C": {"handler": (296, 629, 1081, 3927), "total": (387, 927, 1647, 6104)},
}
# At -Os, in the columns of the kinds:
PEER_KINDS: dict[str, tuple[object, ...]] = {
    "*ThreadX, 16 bytes*": (559, 1189, 2127, 148, ""),
    "*FreeRTOS, 16 bytes*": (967, 1882, 3523, 241, ""),
    "*ThreadX, 13 bytes in slots of 60*": ("", 2439, 4242, 308, ""),
    "*FreeRTOS, 13 bytes in slots of 60*": ("", 2510, 4624, 323, ""),
}


def table(heading: Sequence[object], rows: Mapping[str, Iterable[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *([name, *row] for name, row in rows.items())]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def pairs(bench: Bench, rows: Mapping[str, list[Job]]) -> dict[str, list[str]]:
    bench.measure_all(job for jobs in rows.values() for job in jobs)
    return {name: [f"{bench[job]['handler']} / {bench[job]['total']}" for job in jobs]
            for name, jobs in rows.items()}


def by_count(bench: Bench, jobs: Mapping[str, Job]) -> dict[str, list[str]]:
    return pairs(bench, {name: [replace(job, subscribers=n) for n in COUNTS]
                         for name, job in jobs.items()})


def tables(bench: Bench) -> dict[str, str]:
    counts = ["", *(f"N = {n}" for n in COUNTS)]
    peers = {f"*{name}*": [*(f"{a} / {b}" for a, b in zip(cost["handler"], cost["total"])), ""]
             for name, cost in PEERS.items()}
    builds = {"standard job": Job(), "bursts of 16, per message": Job(burst=16),
              "`LEVELS`": Job(queue="levels"), "`IRQBUS_STATS=1`": Job(stats=True)}
    ways = {"copied": Job(), "by reference": figures.REFERENCE, "masked rings": Job(rings=True)}
    return {
        "kinds": table(figures.KINDS_HEADING,
                       {**figures.kinds(bench, figures.KINDS), **PEER_KINDS}),
        "headline": table(["standard job", "measured"], figures.headline(bench)),
        "peers": table(counts, {**by_count(bench, COMPARED), **peers}),
        "variants": table(counts, by_count(bench, builds)),
        "payloads": table(["", *(f"{size} B" for size in SIZES)], pairs(bench, {
            name: [replace(job, size=size) for size in SIZES] for name, job in ways.items()})),
    }


def table_pattern(name: str) -> str:
    return rf"(<!-- {name} -->\n\n)((?:\|.*\n)*)"


def read_table(name: str) -> dict[str, list[str]]:
    found = re.search(table_pattern(name), PAGE.read_text())
    rows = (line.split("|")[1:-1] for line in (found[2] if found else "").splitlines())
    return {row[0].strip(): row[1:] for row in rows}


def write(bench: Bench) -> None:
    from bench import chart  # only this needs matplotlib

    text = PAGE.read_text()
    for name, rows in tables(bench).items():
        text, places = re.subn(table_pattern(name), rf"\g<1>{rows}", text)
        tc.require(places == 1, f"{PAGE.name} must have one place for the table {name}")
    PAGE.write_text(text)
    own = {name: {cost: tuple(bench[replace(job, subscribers=n)][cost] for n in COUNTS[:4])
                  for cost in ("handler", "total")} for name, job in COMPARED.items()}
    chart.draw(COUNTS[:4], {**own, **PEERS}, PAGE.with_suffix(".svg"))
