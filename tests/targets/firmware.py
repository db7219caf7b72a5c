"""Builds and runs a program for one of the example boards, without Meson."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

import toolchain as tc

SCRIPTS = {"microbit": "microbit.ld", "mps2": "microbit.ld", "riscv_virt": "riscv_virt.ld"}


def link(compiler: Sequence[str], board: str, files: Sequence[Path], folder: Path) -> Path:
    """There is no C library and no libgcc, so a helper that the library needs fails the link."""
    tc.run(*compiler, "-ffreestanding", "-nostdlib", *tc.WARNINGS, *tc.includes(),
           *tc.EXAMPLE_INCLUDES, *files, tc.FIRMWARE / f"{board}.c", tc.FIRMWARE / "runtime.c",
           tc.whole_library(folder), "-T", tc.FIRMWARE / SCRIPTS[board], "-o", folder / "image.elf")
    return folder / "image.elf"


def emulate(machine: str, image: Path) -> subprocess.CompletedProcess[str]:
    return tc.attempt(tc.ROOT / "tools/emulate", machine, image)
