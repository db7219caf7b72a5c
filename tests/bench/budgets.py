"""Holds the library to the figures in docs/performance.md, and its costs to their stated growth."""

from dataclasses import replace
from pathlib import Path

import toolchain as tc
from bench import figures, manual
from bench.jobs import Bench, Job

HERE = Path(__file__).resolve().parent
MEASURED_WITH = "12.2"  # another compiler gives other counts


def check_growth(bench: Bench) -> None:
    def total(job: Job) -> int:
        return bench[job]["total"]

    def is_linear(points: list[tuple[int, int]]) -> bool:
        (x0, y0), (x1, y1), (x2, y2) = points
        return (y2 - y1) / (x2 - x1) <= 1.05 * (y1 - y0) / (x1 - x0)

    # Above 255 the bound of the job's own loop takes a register, which changes its code.
    tc.require(is_linear([(n, total(Job(n))) for n in (8, 32, 250)]), "not linear in N")
    tc.require(is_linear([(size, total(Job(1, size=size))) for size in (64, 256, 1024)]),
               "not linear in the payload")
    tc.require(bench[Job(1)]["handler"] == bench[Job(250)]["handler"], "the handler costs by N")
    # Constants of other sizes may take an instruction more to load.
    by_reference = [total(replace(figures.REFERENCE, size=size)) for size in (16, 1024)]
    tc.require(abs(by_reference[0] - by_reference[1]) <= 2, "a reference costs by its size")
    print(tc.run(tc.emulator_tool([HERE / "constant_time.c"], bench.folder / "constant_time"),
                 bench.reader_image()))


def over_budget(table: str, rows: figures.Rows) -> list[str]:
    budgets = manual.read_table(table)
    over = []
    for name, values in rows.items():
        budget = tuple(map(int, budgets.get(name, ())))
        print(f"{name}:", *values, "of", *budget or ["no budget"])
        if len(budget) != len(values) or any(a > b for a, b in zip(values, budget)):
            over.append(name)
    return over


def main() -> None:
    is_comparable = tc.run(tc.M0_GCC[0], "-dumpversion").startswith(MEASURED_WITH)
    with tc.scratch() as folder:
        bench = Bench(folder)
        over = [*over_budget("kinds", figures.kinds(bench, figures.KINDS)),
                *over_budget("headline", figures.headline(bench))]
        tc.require(not is_comparable or not over, f"over budget: {'; '.join(over)}")
        check_growth(bench)
    if not is_comparable:
        print(f"The budgets hold for GCC {MEASURED_WITH} only, and were not applied.")
        raise SystemExit(77)


if __name__ == "__main__":
    main()
