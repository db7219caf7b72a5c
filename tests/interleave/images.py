"""Builds the checkers and their Cortex-M0 images, from the library or from a changed copy."""

from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
SCENARIOS = [HERE / "steps.c", *sorted(HERE.glob("*_scenarios.c"))]
REFEREED = [*SCENARIOS, HERE / "referee.c", HERE / "schedule.c"]

# Three words take the word-by-word copies, and four the load/store-multiple ones.
COMPILERS = {
    "gcc-Os": [*tc.M0_GCC, "-Os", "-DPAYLOAD_WORDS=4"],
    "gcc-O2": [*tc.M0_GCC, "-O2", "-DPAYLOAD_WORDS=4"],
    "gcc-O3-lto": [*tc.M0_GCC, "-O3", "-flto", "-DPAYLOAD_WORDS=3"],
    "clang-O2": [*tc.M0_CLANG, "-O2", "-DPAYLOAD_WORDS=3"],
}


def cross_image(compiler_name: str, queue: str, files: list[Path], entries: list[str],
                folder: Path, root: Path = tc.ROOT) -> Path:
    compiler = [*COMPILERS[compiler_name], tc.queue_flag(queue), "-DNDEBUG", "-g"]
    subject = [file for file in files if file.name != "referee.c"]
    referee = [file for file in files if file.name == "referee.c"]
    objects = [*tc.compile_all(compiler, [*subject, *tc.sources(root)], folder, root=root),
               *tc.compile_all([*compiler, "-fno-lto"], referee, folder, "referee_", root)]
    link_flags = ["-O3", "-flto"] if "-flto" in compiler else []
    return tc.link_image(objects, folder / f"{entries[0]}.elf", entries, link_flags)


def scenario_image(compiler_name: str, queue: str, folder: Path, root: Path = tc.ROOT) -> Path:
    return cross_image(compiler_name, queue, [*SCENARIOS, HERE / "referee.c"],
                       ["scenario_setup", "scenario_act", "scenario_finish"], folder, root)


def bound_image(compiler_name: str, queue: str, folder: Path) -> Path:
    entries = ["job_join", "job_handler", "job_publish", "job_copy", "job_receive", "job_waiting"]
    return cross_image(compiler_name, queue, [HERE / "bound_job.c"], entries, folder)


def injector(queue: str, folder: Path) -> Path:
    files = [*REFEREED, HERE / "injector.c", tc.whole_library(folder)]
    return tc.emulator_tool(files, folder / "injector", ["-O0", tc.queue_flag(queue)])


def explorer(flags: list[str], folder: Path, root: Path = tc.ROOT) -> Path:
    tc.run("cc", "-std=c11", "-DNDEBUG", *flags, *tc.includes(root), f"-I{HERE}",
           "-DIRQBUS_CONFIG_FILE=<trace.h>", *REFEREED, HERE / "explorer.c",
           tc.whole_library(folder, root), "-o", folder / "explorer")
    return folder / "explorer"
