"""What the test scripts share: where the library is, and how to build it for each core."""

import os
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parent.parent
LAYERS = ("lib", "bus", "copier")
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Wcast-align", "-Werror"]
ORIGIN = ["-DIRQBUS_CLOCK()=1", "-DIRQBUS_SENDER=1"]
SECTIONS = ["-ffunction-sections", "-fdata-sections"]


def arm_gcc(cpu: str) -> list[str]:
    return ["arm-none-eabi-gcc", f"-mcpu={cpu}", "-mthumb"]


def arm_clang(cpu: str) -> list[str]:
    return ["clang", "--target=arm-none-eabi", f"-mcpu={cpu}", "-mthumb", "-ffreestanding",
            "-fshort-enums"]


M0_GCC = arm_gcc("cortex-m0")
M0_CLANG = arm_clang("cortex-m0")
RV32IMC_GCC = ["riscv64-unknown-elf-gcc", "-march=rv32imc", "-mabi=ilp32", "-ffreestanding"]
MSP430_CLANG = ["clang", "--target=msp430", "-ffreestanding"]
AVR_GCC = ["avr-gcc", "-mmcu=atmega328p"]
FIRMWARE = ROOT / "examples/firmware"
BOOKS = ROOT / "examples/common/books.c"
EXAMPLE_INCLUDES = [f"-I{FIRMWARE}", f"-I{BOOKS.parent}"]

Item = TypeVar("Item")
Result = TypeVar("Result")


def sources(root: Path = ROOT) -> list[Path]:
    return sorted(path for layer in LAYERS for path in (root / layer).glob("*.c"))


def includes(root: Path = ROOT) -> list[str]:
    return [f"-I{root / layer / 'include'}" for layer in (*LAYERS, "link", "os")]


def queue_flag(queue: str) -> str:
    return f"-DIRQBUS_QUEUE=IRQBUS_QUEUE_{queue.upper()}"


def attempt(*command: object, cwd: Path | None = None,
            timeout: int = 900) -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(word) for word in command], cwd=cwd, timeout=timeout, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True, check=False)


def run(*command: object, cwd: Path | None = None) -> str:
    """Returns the command's output, or ends the script with it if the command fails."""
    done = attempt(*command, cwd=cwd)
    if done.returncode != 0:
        words = " ".join(str(word) for word in command)
        raise SystemExit(f"failed ({done.returncode}): {words}\n{done.stdout}{done.stderr}")
    return done.stdout


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise SystemExit(f"FAIL: {otherwise}")


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="irqbus-") as folder:
        yield Path(folder)


def package_flags(*packages: str) -> list[str]:
    return shlex.split(run("pkg-config", "--cflags", "--libs", *packages))


def emulator_tool(files: Sequence[Path], program: Path, flags: Sequence[str] = ()) -> Path:
    """Builds a host program that drives the emulated Cortex-M0."""
    emulator = ROOT / "tests/emulator"
    program.parent.mkdir(parents=True, exist_ok=True)
    run("cc", "-O1", *flags, *includes(), f"-I{emulator}", *files, *emulator.glob("*.c"), "-o",
        program, *package_flags("unicorn", "libelf"))
    return program


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, items))


def compile_all(compiler: Sequence[str], files: Sequence[Path], folder: Path,
                prefix: str = "", root: Path = ROOT) -> list[Path]:
    """Compiles each file to an object in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    if files:
        run(*compiler, "-std=c11", *WARNINGS, *SECTIONS, *includes(root), "-c", *files, cwd=folder)
    return [(folder / f"{file.stem}.o").rename(folder / f"{prefix}{file.parent.name}_{file.stem}.o")
            for file in files]


def whole_library(folder: Path, root: Path = ROOT) -> Path:
    """The library as one translation unit, which compiles several times as fast."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "whole.c").write_text("".join(f'#include "{file}"\n' for file in sources(root)))
    return folder / "whole.c"


def whole_link(folder: Path) -> Path:
    """link/ as one translation unit."""
    files = sorted((ROOT / "link").glob("*.c"))
    (folder / "link.c").write_text("".join(f'#include "{file}"\n' for file in files))
    return folder / "link.c"


def library_with_link(folder: Path) -> Path:
    files = [whole_library(folder), whole_link(folder)]
    (folder / "with_link.c").write_text("".join(f'#include "{file}"\n' for file in files))
    return folder / "with_link.c"


def library_with_os(folder: Path) -> Path:
    """The library with os/, as tools/bundle writes it."""
    run(ROOT / "tools/bundle", folder)
    return folder / "irqbus.c"


def link_image(objects: Sequence[Path], image: Path, entries: Sequence[str],
               flags: Sequence[str] = ()) -> Path:
    """Links for the emulated Cortex-M0, keeping only what `entries` reach."""
    run(*M0_GCC, *flags, "-nostartfiles", "-T", ROOT / "tests/emulator/image.ld",
        f"-Wl,--gc-sections,-z,noexecstack,--entry={entries[0]}",
        *(f"-Wl,--undefined={entry}" for entry in entries), *objects, "-o", image)
    return image


def symbol_sizes(file: Path) -> list[tuple[str, str, int]]:
    """The name, the nm type letter and the size of each symbol that has a size."""
    rows = (line.split() for line in run("llvm-nm", "--print-size", file).splitlines())
    return [(row[3], row[2].lower(), int(row[1], 16)) for row in rows if len(row) == 4]
