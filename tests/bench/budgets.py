"""Holds the library to the figures in docs/performance.md, and its costs to their stated growth."""

import re
from pathlib import Path

import toolchain as tc
from bench import figures
from bench.jobs import Bench, Job

HERE = Path(__file__).resolve().parent
MEASURED_WITH = "12.2"  # another compiler gives other counts


def check_growth(bench: Bench) -> None:
    def total(job: Job) -> int:
        return bench[job]["total"]

    def is_linear(points: list[tuple[int, int]]) -> bool:
        (x0, y0), (x1, y1), (x2, y2) = points
        return (y2 - y1) / (x2 - x1) <= 1.05 * (y1 - y0) / (x1 - x0)

    tc.require(is_linear([(n, total(Job(n))) for n in (8, 32, 320)]), "not linear in N")
    tc.require(is_linear([(size, total(Job(payload=size))) for size in (64, 256, 1024)]),
               "not linear in the payload")
    # Constants of other sizes may take an instruction more to load.
    by_reference = [total(Job(8, size, mode="reference")) for size in (16, 1024)]
    tc.require(abs(by_reference[0] - by_reference[1]) <= 2, "a reference costs by its size")
    print(tc.run(tc.emulator_tool([HERE / "constant_time.c"], bench.folder / "constant_time"),
                 bench.reader_image()))


def main() -> None:
    manual = (tc.ROOT / "docs/performance.md").read_text()
    is_comparable = tc.run(tc.M0_GCC[0], "-dumpversion").startswith(MEASURED_WITH)
    with tc.scratch() as folder:
        bench = Bench(folder)
        for name, value in figures.headline(bench).items():
            budget = re.search(rf"^\| {re.escape(name)} \| (\d+) \|", manual, re.MULTILINE)
            print(f"{name}: {value}, budget {budget[1] if budget else 'missing'}")
            tc.require(not is_comparable or (budget and value <= int(budget[1])),
                       f"over budget: {name}")
        check_growth(bench)
    if not is_comparable:
        print(f"The budgets hold for GCC {MEASURED_WITH} only, and were not applied.")
        raise SystemExit(77)


if __name__ == "__main__":
    main()
