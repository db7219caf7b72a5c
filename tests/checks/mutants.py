"""The interleaving checks can fail: each fault, put into a copy of the library, is caught.

A fault counts as caught only if its checker reports a schedule, and replaying that fails again.
Usage: mutants.py [PART_OF_A_NAME]
"""

import re
import shutil
import sys
from functools import cache
from pathlib import Path

import toolchain as tc
from checks.faults import FAULTS, Fault
from interleave import images

BUILDS = {
    "claim": [tc.queue_flag("claim")],
    "levels": [tc.queue_flag("levels")],
    "atomic": [tc.queue_flag("atomic")],
    "stats": [tc.queue_flag("claim"), "-DIRQBUS_STATS=1"],
}
MACHINE_CODE = "machine code"


def apply(fault: Fault, root: Path) -> None:
    for layer in tc.LAYERS:
        shutil.copytree(tc.ROOT / layer, root / layer)
    # Comments may stand between the words too.
    pattern = r"(?:[\s\\]|//.*\n)+".join(re.escape(word) for word in fault.right.split())
    changed, count = re.subn(pattern, lambda _: fault.wrong, (root / fault.file).read_text())
    tc.require(count == 1, f"'{fault.name}' matches {fault.file} {count} times")
    (root / fault.file).write_text(changed)


@cache
def sound_objects(build: str, parent: Path) -> dict[Path, Path]:
    """The explorer without a fault, as an object for each source."""
    files = [*images.SUBJECT, *images.REFEREE, *images.JUDGE, *images.EXPLORER, *tc.sources()]
    compiler = images.explorer_compiler(BUILDS[build])
    return dict(zip(files, tc.compile_all(compiler, files, parent / build)))


def touched_by(fault: Fault) -> list[Path]:
    """The sources to compile anew. Of the scenarios, that is the one that makes their calls."""
    if fault.file.endswith(".c"):
        return [tc.ROOT / fault.file]
    if fault.file.startswith("copier/"):
        return sorted((tc.ROOT / "copier").glob("*.c"))
    family = fault.scenarios.split("/")[0]
    caller = {"pair": "pairs/library.c", "queue": "queue_scenarios.c",
              "state": "state_scenarios.c"}.get(family, "steps.c")
    return [*tc.sources(), images.HERE / caller]


def faulty_explorer(fault: Fault, root: Path, parent: Path) -> Path:
    touched = touched_by(fault)
    library = [root / file.relative_to(tc.ROOT) for file in touched if file in tc.sources()]
    (root / "faulty.c").write_text("".join(f'#include "{file}"\n' for file in library))
    tc.run(*images.explorer_compiler(BUILDS[fault.build], root), root / "faulty.c",
           *(file for file in touched if file not in tc.sources()),
           *(sound for file, sound in sound_objects(fault.build, parent).items()
             if file not in touched), "-o", root / "explorer")
    return root / "explorer"


def catch(fault: Fault, parent: Path) -> str:
    with tc.scratch() as root:
        apply(fault, root)
        if fault.build == MACHINE_CODE:
            checker = [images.injector("claim", root),
                       images.scenario_image("clang-O2", "claim", root, root)]
        else:
            checker = [faulty_explorer(fault, root, parent)]
        output = tc.attempt(*checker, "--only", fault.scenarios, "--interrupts",
                            1 if fault.build == MACHINE_CODE else 3).stdout
        found = re.search(r"FAIL: (.*)\nreplay with: --replay (\S+)", output)
        if not found or found[0] not in tc.attempt(*checker, "--replay", found[2]).stdout:
            return f"MISSED  {fault.name}"
        return f"caught  {fault.name}: {found[1]} ({found[2]})"


def main() -> None:
    chosen = [fault for fault in FAULTS if "".join(sys.argv[1:]) in fault.name]
    with tc.scratch() as parent:
        results = [catch(fault, parent) for fault in chosen]
    print("\n".join(results))
    tc.require(results and all(result.startswith("caught") for result in results),
               "a fault went unnoticed")


if __name__ == "__main__":
    main()
