"""Measures the Cortex-M0 job in every configuration.

Usage: report.py           prints every result
       report.py --write   rewrites the figures and the chart under docs/
       report.py --profile prints each instruction of the standard job for one subscriber
"""

import itertools
import re
import sys
from collections.abc import Iterable, Sequence

import toolchain as tc
from bench import figures
from bench.jobs import Bench, Build, Job

COUNTS = (1, 4, 8, 32, 320)
PAYLOADS = (0, 4, 16, 64, 1024)
MODES = ("drop-newest", "lossless", "wake hooks", "drop-oldest", "callback", "reference")
LEVELS = Build("levels")

# Measured separately, at the versions that docs/performance.md gives, for N = 1, 4, 8 and 32.
PEERS = {
    "ThreadX": {"handler": (70, 256, 497, 1937), "total": (149, 586, 1144, 4507)},
    "FreeRTOS": {"handler": (141, 517, 1013, 3989), "total": (256, 983, 1932, 7644)},
    "QP/C": {"handler": (296, 629, 1081, 3927), "total": (387, 927, 1647, 6104)},
}


def table(heading: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def grid(bench: Bench, heading: Sequence[object], rows: dict[str, list[Job]],
         more: Sequence[Sequence[object]] = ()) -> str:
    bench.measure_all([job for jobs in rows.values() for job in jobs])
    return table(["", *heading], [*([name, *(f"{bench[job]['handler']} / {bench[job]['total']}"
                                             for job in jobs)] for name, jobs in rows.items()),
                                  *more])


def manual_tables(bench: Bench) -> dict[str, str]:
    by_count = [f"N = {n}" for n in COUNTS]
    peers = [[name, *(f"{a} / {b}" for a, b in zip(cost["handler"], cost["total"])), ""]
             for name, cost in PEERS.items()]
    return {
        "headline": table(["default build, standard job", "measured"],
                          figures.headline(bench).items()),
        "peers": grid(bench, by_count, {"irqbus": [Job(n) for n in COUNTS],
                                        "masked rings": [Job(n, mode="rings") for n in COUNTS]},
                      peers),
        "variants": grid(bench, by_count, {
            **{mode: [Job(n, mode=mode) for n in COUNTS] for mode in MODES[1:]},
            "bursts of 16, per message": [Job(n, burst=16) for n in COUNTS],
            "`LEVELS`": [Job(n, build=LEVELS) for n in COUNTS],
            "`IRQBUS_STATS=1`": [Job(n, build=Build(stats=1)) for n in COUNTS],
            "`-Os`": [Job(n, build=figures.SMALL) for n in COUNTS]}),
        "payloads": grid(bench, [f"{size} B" for size in PAYLOADS], {
            name: [Job(8, size, mode=mode) for size in PAYLOADS]
            for name, mode in (("copied", "drop-newest"), ("by reference", "reference"),
                               ("masked rings", "rings"))}),
    }


def full_matrix(bench: Bench) -> str:
    kinds = [*itertools.product(MODES, (Build(), LEVELS)), ("rings", Build())]
    return grid(bench, [f"N = {n}" for n in COUNTS], {
        f"{mode}, {'masked' if mode == 'rings' else build.queue}, {size} B, burst {burst}":
            [Job(n, size, burst, mode, build) for n in COUNTS]
        for (mode, build), size, burst in itertools.product(kinds, PAYLOADS, (1, 16))})


def write_manual(bench: Bench, tables: dict[str, str]) -> None:
    from bench import chart  # only this needs matplotlib

    page = tc.ROOT / "docs/performance.md"
    text = page.read_text()
    for name, rows in tables.items():
        text = re.sub(rf"(<!-- {name} -->\n\n)(\|.*\n)*", lambda found: found[1] + rows, text)
    page.write_text(text)
    own = {name: {cost: tuple(bench[Job(n, mode=mode)][cost] for n in COUNTS[:4])
                  for cost in ("handler", "total")}
           for name, mode in (("irqbus", "drop-newest"), ("masked rings", "rings"))}
    chart.draw(COUNTS[:4], {**own, **PEERS}, tc.ROOT / "docs/performance.svg")


def main() -> None:
    with tc.scratch() as folder:
        bench = Bench(folder)
        if "--profile" in sys.argv:
            print(bench.profile(Job()))
            return
        print("Emulated Cortex-M0 instructions; a pair is in the handler / end to end.\n")
        tables = manual_tables(bench)
        print("\n".join(tables.values()), flush=True)
        if "--write" in sys.argv:
            write_manual(bench, tables)
        else:
            print(full_matrix(bench))


if __name__ == "__main__":
    main()
