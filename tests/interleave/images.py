"""Builds the checkers and their Cortex-M0 images, from the library or from a changed copy."""

from functools import cache
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
PAIRS = HERE / "pairs"

# The subject calls the library and is interrupted. The referee is not, and the judge stays on the
# host.
SUBJECT = [HERE / "steps.c", *sorted(HERE.glob("*_scenarios.c")), PAIRS / "library.c"]
REFEREE = [HERE / "scenario.c", HERE / "referee.c", PAIRS / "tables.c", PAIRS / "player.c",
           PAIRS / "stage.c"]
JUDGE = [HERE / "schedule.c", PAIRS / "model.c", PAIRS / "judge.c"]
EXPLORER = [HERE / "explorer.c", HERE / "coroutines.c"]
POSIX = "-D_POSIX_C_SOURCE=200809L"

# Three words take the word-by-word copies, and four the load/store-multiple ones.
COMPILERS = {
    "gcc-Os": [*tc.M0_GCC, "-Os", "-DPAYLOAD_WORDS=4"],
    "gcc-O2": [*tc.M0_GCC, "-O2", "-DPAYLOAD_WORDS=4"],
    "gcc-O3-lto": [*tc.M0_GCC, "-O3", "-flto", "-DPAYLOAD_WORDS=3"],
    "clang-O2": [*tc.M0_CLANG, "-O2", "-DPAYLOAD_WORDS=3"],
}


def referee_object(compiler: list[str], folder: Path, root: Path) -> Path:
    """The referee with a memcpy and a division of its own, since the subject's are interrupted."""
    whole = folder / "referee_whole.o"
    tc.run(*tc.M0_GCC, "-r", *tc.compile_all(compiler, REFEREE, folder, root=root), "-lc", "-lgcc",
           "-o", whole)
    tc.run("arm-none-eabi-objcopy", "--wildcard", "-L", "mem*", "-L", "__*", whole)
    return whole


@cache
def library_objects(compiler: tuple[str, ...], folder: Path, root: Path) -> list[Path]:
    return tc.compile_all(compiler, tc.sources(root), folder, root=root)


def cross_image(compiler_name: str, queue: str, files: list[Path], entries: list[str],
                folder: Path, root: Path = tc.ROOT) -> Path:
    compiler = [*COMPILERS[compiler_name], tc.queue_flag(queue), "-DNDEBUG"]
    subject = [file for file in files if file not in REFEREE]
    objects = [*tc.compile_all(compiler, subject, folder, root=root),
               *library_objects(tuple(compiler), folder, root)]
    if subject != files:
        objects.append(referee_object([*compiler, "-fno-lto", "-O1"], folder, root))
    link_flags = ["-O3", "-flto"] if "-flto" in compiler else []
    return tc.link_image(objects, folder / f"{entries[0]}.elf", entries, link_flags)


def scenario_image(compiler_name: str, queue: str, folder: Path, root: Path = tc.ROOT) -> Path:
    entries = ["scenario_setup", "scenario_act", "scenario_finish", "scenario_transcript"]
    return cross_image(compiler_name, queue, [*SUBJECT, *REFEREE], entries, folder, root)


def bound_image(compiler_name: str, queue: str, folder: Path) -> Path:
    entries = ["job_join", "job_handler", "job_publish", "job_copy", "job_receive", "job_waiting"]
    return cross_image(compiler_name, queue, [HERE / "bound_job.c"], entries, folder)


def injector(queue: str, folder: Path) -> Path:
    files = [*SUBJECT, *REFEREE, *JUDGE, HERE / "injector.c", tc.whole_library(folder)]
    return tc.emulator_tool(files, folder / "injector", ["-O0", POSIX, tc.queue_flag(queue)])


def explorer_compiler(flags: list[str], root: Path = tc.ROOT) -> list[str]:
    return ["cc", "-std=c11", "-DNDEBUG", POSIX, *flags, *tc.includes(root), f"-I{HERE}",
            "-DIRQBUS_CONFIG_FILE=<trace.h>"]
