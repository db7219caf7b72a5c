"""The library for each core masks nothing, has nothing atomic, and only memcpy is needed.

This rules out the atomic helpers of ETL's reports 891 and 1022.
"""

import re
from pathlib import Path

import toolchain as tc

# For each family: what is forbidden, and code that must trip that pattern.
ARM = (r"\t(cpsi[de]|msr|ldrex\w*|strex\w*|ldaex\w*|stlex\w*|clrex|swpb?|svc)\b", "cpsid i")
RISCV = (r"\t(csr\w*|amo\w+\.|lr\.|sc\.|ecall|<unknown>)", ".insn 0x0000202f")
MSP430 = (r"\t(dint|eint|reti)\b|, (r2|sr)$", "dint")

TARGETS = {
    "cortex-m0 gcc": (tc.M0_GCC, ARM),
    "cortex-m0 clang": (tc.M0_CLANG, ARM),
    "cortex-m3 gcc": (tc.arm_gcc("cortex-m3"), ARM),
    "cortex-m4 gcc": (tc.arm_gcc("cortex-m4"), ARM),
    "rv32imc gcc": (tc.RV32IMC_GCC, RISCV),
    "rv32i gcc": ([*tc.RV32IMC_GCC, "-march=rv32i"], RISCV),
    "msp430 clang": (tc.MSP430_CLANG, MSP430),
}
BUILDS = [("-O2", "claim", ["-DIRQBUS_STATS=0"]),
          ("-Os", "levels", ["-DIRQBUS_STATS=1", *tc.ORIGIN])]


def forbidden(pattern: str, objects: list[Path]) -> list[str]:
    listing = tc.run("llvm-objdump", "-d", "--no-show-raw-insn", *objects)
    return [line for line in listing.splitlines() if re.search(pattern, line)]


def symbols(option: str, objects: list[Path]) -> set[str]:
    return set(tc.run("llvm-nm", "-g", "--format=just-symbols", option, *objects).split()) - {
        f"{name}:" for name in objects}


def audit(name: str, folder: Path) -> None:
    compiler, (pattern, offence) = TARGETS[name]
    control = folder / "control.c"
    control.write_text(f'void offend(void) {{ __asm__ volatile("{offence}"); }}\n')
    tc.require(forbidden(pattern, tc.compile_all(compiler, [control], folder)),
               f"{name}: the audit does not notice '{offence}'")

    # The inline paths exist only where they are called, so a caller is audited too.
    files = [tc.whole_library(folder), tc.ROOT / "tests/checks/inline_paths.c"]
    for optimize, queue, settings in BUILDS:
        flags = [optimize, tc.queue_flag(queue), *settings]
        objects = tc.compile_all([*compiler, *flags], files, folder)
        defined = symbols("--defined-only", objects)
        needed = symbols("--undefined-only", objects) - defined
        where = f"{name} {optimize} {queue}"
        tc.require(not forbidden(pattern, objects), f"{where}: {forbidden(pattern, objects)}")
        tc.require(needed <= {"memcpy"}, f"{where} needs {needed}")
        tc.require(all(symbol.startswith("irqbus_") for symbol in defined), f"{where}: {defined}")
        print(f"{where}: clean, needs {sorted(needed)}")


def check_layers() -> None:
    """Each layer compiles with only its own headers and those below it."""
    for depth, layer in enumerate(tc.LAYERS):
        tc.run("cc", "-std=c11", "-fsyntax-only", *tc.includes()[:depth + 1],
               *(tc.ROOT / layer).glob("*.c"))


def main() -> None:
    check_layers()
    with tc.scratch() as folder:
        for name in TARGETS:
            audit(name, folder)


if __name__ == "__main__":
    main()
