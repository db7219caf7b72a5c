"""Every branch of the library is taken by the unit tests or the explorer, or is explained here.

The runs on the three queues are merged line by line.
"""

import json
import os
import re
from collections import Counter
from pathlib import Path

import toolchain as tc
from interleave import images

# The start of a source line, and why one of its branches is not taken.
NEEDS_OPTIMIZER = ("only an optimizing build knows that a size is constant, and this one is -O0; "
                   "the machine-code checks run these copies")
EXPLAINED = {
    "if (irqbus_is_short_copy(": NEEDS_OPTIMIZER,
    "if (size != 0) {": NEEDS_OPTIMIZER,
    "for (size_t i = 0; i < words; i++)": NEEDS_OPTIMIZER,
    "for (size_t i = words * sizeof(irqbus_word); i < size; i++)": NEEDS_OPTIMIZER,
    "for (size_t i = 0; i != blocks; i++)": NEEDS_OPTIMIZER,
    "IRQBUS_LIKELY(header.tag >> IRQBUS_SIZE_SHIFT == capacity + 1)": NEEDS_OPTIMIZER,
    "IRQBUS_DESCRIBE(info, slot, header.tag, capacity,": NEEDS_OPTIMIZER,
    "if (!IRQBUS_IS_PACKABLE(": "only on a 16-bit core is the largest payload too big to pack",
    "if (irqbus_read_state(state, irqbus_envelope_payload(": "a state that is queued has a value",
    "IRQBUS_ASSUME(": "it tells the compiler that this cannot happen",
    "return sum == 0 && target": "what interrupts leave on the stack never sums to zero: the call "
                                 "that they interrupt has the missing part",
    "if (running != subscriber && displaced": "it takes three buses whose copiers run in parallel, "
                                              "and the explorer has two threads",
    "} while (permit == 0);": "it spins only while another core with the same IRQBUS_CONTEXT_ID() "
                              "makes a change, and under bounded switches that would never end",
}
UNIT = tc.ROOT / "tests/unit"


def run_tests(files: list[Path], flags: list[str], folder: Path) -> None:
    tc.run("cc", *flags, *tc.includes(), f"-I{UNIT}", *files, tc.whole_library(folder), "-o",
           folder / "unit", *tc.package_flags("check"))
    tc.run(folder / "unit")


def run_unit_tests(flags: list[str], folder: Path) -> None:
    os.environ["IRQBUS_SEEDS"] = "100"
    run_tests(sorted(UNIT.glob("*.c")), flags, folder)


def run_input_queue_tests(flags: list[str], folder: Path) -> None:
    """The other cases take the same branches on every queue."""
    cases = ["queue", "copier", "publisher", "message"]
    listed = ", ".join(f"{case}_tests" for case in cases)
    main_file = folder / "main.c"
    main_file.write_text(re.sub(r"= \{[^}]*\}", f"= {{{listed}}}", (UNIT / "main.c").read_text()))
    run_tests([main_file, UNIT / "support.c", *(UNIT / f"{case}_test.c" for case in cases)], flags,
              folder)


def run_explorer(flags: list[str], folder: Path) -> None:
    explorer = folder / "explorer"
    compiler = images.explorer_compiler([*flags, "-DIRQBUS_MAX_NESTING=3"])
    tc.run(*compiler, *images.SUBJECT, *images.REFEREE, *images.JUDGE, *images.EXPLORER,
           tc.whole_library(folder), "-o", explorer)
    tc.run(explorer, "--interrupts", 2)
    tc.run(explorer, "--interrupts", 1, "--only", "pair", "--one-in", 30)


# An empty trace hook selects the copies that 32-bit cores use.
RUNS = [
    (run_unit_tests, [tc.queue_flag("claim"), "-DIRQBUS_TRACE(address,text)=((void*)(address))"]),
    (run_input_queue_tests, [tc.queue_flag("levels")]),
    (run_input_queue_tests, [tc.queue_flag("atomic")]),
    (run_explorer, [tc.queue_flag("claim")]),
    (run_explorer, [tc.queue_flag("levels")]),
    (run_explorer, [tc.queue_flag("atomic")]),
]


def branches_taken(folder: Path) -> Counter[tuple[str, int, int]]:
    """How often each branch, named by its file, line and index, was taken."""
    filters = [f"--filter={tc.ROOT / layer}/" for layer in tc.LAYERS]
    report = json.loads(tc.run("gcovr", "--root", tc.ROOT, *filters, "--json", "-", folder,
                               "--object-directory", folder, cwd=folder))
    return Counter({(file["file"], line["line_number"], index): branch["count"]
                    for file in report["files"] for line in file["lines"]
                    for index, branch in enumerate(line["branches"])})


def main() -> None:
    taken: Counter[tuple[str, int, int]] = Counter()
    for job, flags in RUNS:
        with tc.scratch() as folder:
            job(["-O0", "--coverage", "-DNDEBUG", "-DIRQBUS_STATS=1", *flags], folder)
            taken.update(branches_taken(folder))
    total = len(taken)
    missed = [(f"{file}:{line}", (tc.ROOT / file).read_text().splitlines()[line - 1].strip())
              for (file, line, _), count in sorted(taken.items()) if count == 0]

    print(f"{total - len(missed)} of {total} branches taken")
    unexplained = [f"{where}: {code}" for where, code in missed
                   if not code.startswith(tuple(EXPLAINED))]
    needless = [start for start in EXPLAINED
                if not any(code.startswith(start) for _, code in missed)]
    tc.require(total > 0, "gcovr found nothing")
    tc.require(not unexplained, "branches not taken:\n" + "\n".join(unexplained))
    tc.require(not needless, f"explanations that are no longer needed: {needless}")


if __name__ == "__main__":
    main()
