"""Measures the links on an emulated Cortex-M0, and holds them to the figures in docs/link.md.

Usage: costs.py [--write]
"""

import json
import re
import sys
from pathlib import Path

import toolchain as tc
from bench import budgets, jobs, manual

HERE = Path(__file__).resolve().parent
PAGE = tc.ROOT / "docs/link.md"
COMPILER = [*tc.M0_GCC, "-Os", "-DNDEBUG"]
FRAMING = 15  # two zeros, a code, the header and the check
ROUNDS = 10

# The payload, the bytes in each call, and whether the payload is all zeros.
JOBS = {
    "16 bytes": (16, 64, False),
    "64 bytes": (64, 64, False),
    "240 bytes": (240, 64, False),
    "240 zeros": (240, 64, True),
    "64 bytes, one byte a call": (64, 1, False),
    "16 bytes between cores": (16, 0, False),
    "240 bytes between cores": (240, 0, False),
}
Rows = dict[str, list[object]]


def speeds(library: list[Path], folder: Path) -> Rows:
    counter = tc.emulator_tool([jobs.HERE / "count.c"], folder / "count", ["-O0"])
    rows: Rows = {}
    for name, (size, piece, zeros) in JOBS.items():
        compiler = [*COMPILER, f"-DJOB_SIZE={size}", f"-DJOB_PIECE={piece}",
                    f"-DJOB_ZEROS={zeros:d}"]
        objects = [*tc.compile_all(compiler, [HERE / "job.c"], folder),
                   *tc.compile_all(compiler, [HERE / "referee.c"], folder, "referee_")]
        image = tc.link_image([*objects, *library], folder / "job.elf", jobs.ENTRIES)
        cost = json.loads(tc.run(counter, image, ROUNDS, 1))
        totals = [cost["handler"], cost["total"] - cost["handler"]]
        rows[name] = [*totals, *(f"{n / (size + FRAMING):.1f}" if piece else "" for n in totals)]
    return rows


def sizes(library: list[Path], folder: Path) -> Rows:
    own = {name for name, _, _ in tc.symbol_sizes(library[1])}
    measured = []
    for kind in range(3):
        program = tc.compile_all([*COMPILER, f"-DKIND={kind}"], [HERE / "footprint.c"], folder)
        image = tc.link_image([*program, *library], folder / "footprint.elf", ["program"])
        text, data, bss = map(int, tc.run("llvm-size", image).splitlines()[1].split()[:3])
        measured.append([sum(size for name, _, size in tc.symbol_sizes(image) if name in own),
                         text + data, data + bss])
    tc.require(measured[0][0] == 0, "a program without a link pays for link/")
    return {name: [a - b for a, b in zip(row, measured[0])]
            for name, row in zip(("over a stream", "through memory"), measured[1:])}


def over_budget(table: str, rows: Rows) -> list[str]:
    found = re.search(manual.table_pattern(table), PAGE.read_text())
    cells = (line.split("|")[1:-1] for line in (found[2] if found else "").splitlines())
    allowed = {row[0].strip(): row[1:] for row in cells}
    return [name for name, row in rows.items() if name not in allowed or any(
        isinstance(value, int) and value > int(limit) for value, limit in zip(row, allowed[name]))]


def main() -> None:
    with tc.scratch() as folder:
        files = [tc.whole_library(folder), tc.whole_link(folder)]
        library = tc.compile_all(COMPILER, files, folder)
        tables = {
            "speed": (["payload", "to send", "to receive", "a byte sent", "a byte received"],
                      speeds(library, folder)),
            "size": (["link", "code of `link/`", "flash in all", "RAM"], sizes(library, folder)),
        }
    for name, (heading, rows) in tables.items():
        text = manual.table(heading, rows)
        print(text)
        if "--write" in sys.argv:
            PAGE.write_text(re.sub(manual.table_pattern(name), rf"\g<1>{text}", PAGE.read_text()))
    if not tc.run(tc.M0_GCC[0], "-dumpversion").startswith(budgets.MEASURED_WITH):
        print(f"The budgets hold for GCC {budgets.MEASURED_WITH} only, and were not applied.")
        raise SystemExit(77)
    over = [row for name, (_, rows) in tables.items() for row in over_budget(name, rows)]
    tc.require(not over, f"over budget: {'; '.join(over)}")


if __name__ == "__main__":
    main()
