"""The ports for microcontrollers on QEMU: bare metal, and both kernels on the tests' own scheduler.

Usage: boards.py (bare_metal|freertos|threadx)
"""

import re
import sys
from pathlib import Path

import toolchain as tc
from targets import firmware

HERE = tc.ROOT / "tests/os"
M0 = ("microbit", [*tc.M0_GCC, "-Os"])
M4 = ("mps2", [*tc.arm_gcc("cortex-m4"), "-O2"])
RISCV = ("riscv_virt", ["riscv64-unknown-elf-gcc", "-march=rv32imc_zicsr", "-mabi=ilp32", "-Os"])
# Between the tests' HIGH and ABOVE_COPIER, in each kernel's own numbers.
COPIER_PRIORITY = {"freertos": 4, "threadx": 2}
WAKERS = ("irqbus_wake_sleeper", "irqbus_port_wake")


def check_masks(flags: list[str], library: Path, folder: Path) -> None:
    """The library masks only through the kernel, and not even so unless a task sleeps or wakes."""
    calls = folder / "calls.o"
    tc.run(*flags, *tc.WARNINGS, *tc.includes(), "-nostdlib", "-r", "-Wl,--gc-sections,-e,use_bus",
           HERE / "unmasked.c", library, "-o", calls)
    listing = tc.run("arm-none-eabi-objdump", "-dr", calls)
    tc.require("<irqbus_post>:" in listing, "the library is not in the listing")
    for name, code in re.findall(r"(?s)<(\w+)>:\n(.*?)\n\n", listing + "\n\n"):
        tc.require("scheduler_mask" not in code or name in WAKERS, f"{name} masks interrupts")
    masks = re.findall(r"\t(cpsid.*|msr\s+(?:PRIMASK|FAULTMASK).*)",
                       listing + tc.run("arm-none-eabi-objdump", "-d", library))
    tc.require(not masks, f"the library masks interrupts: {masks}")


def run(port: str, board: str, compiler: list[str], programs: list[str]) -> None:
    flags = [*compiler, f"-DIRQBUS_OS=IRQBUS_OS_{port.upper()}", "-ffreestanding", *tc.SECTIONS,
             *tc.EXAMPLE_INCLUDES, f"-I{HERE / port}"]
    support = [tc.BOOKS, tc.FIRMWARE / f"{board}.c", tc.FIRMWARE / "runtime.c"]
    if port in COPIER_PRIORITY:
        flags.append(f"-DIRQBUS_COPIER_PRIORITY={COPIER_PRIORITY[port]}")
        support += [HERE / "scheduler.c", HERE / f"{port}_api.c", HERE / port / "stand_in.c"]
    with tc.scratch() as folder:
        objects = tc.compile_all(flags, [tc.library_with_os(folder), *support], folder)
        if port in COPIER_PRIORITY:
            check_masks(flags, objects[0], folder)
        for program in programs:
            image = folder / f"{program}.elf"
            tc.run(*flags, *tc.WARNINGS, *tc.includes(), "-nostdlib", "-Wl,--gc-sections", "-T",
                   tc.FIRMWARE / firmware.SCRIPTS[board], HERE / f"{program}.c", *objects,
                   *(["-lgcc"] if port in COPIER_PRIORITY else []), "-o", image)
            done = firmware.emulate(board, image)
            print(f"{program} on {board}:\n{done.stdout}")
            tc.require(done.returncode == 0, f"exit status {done.returncode} {done.stderr}")


def main() -> None:
    port = sys.argv[1]
    if port == "bare_metal":
        for board, compiler in (M0, RISCV):
            run(port, board, compiler, ["bare_metal"])
    else:
        for board, compiler in (M0, M4):
            run(port, board, compiler, ["kernel_cases", "kernel_stress"])


if __name__ == "__main__":
    main()
