"""The two-core example runs in parallel on QEMU, and neither it nor link/ has anything atomic."""

import re
from pathlib import Path

import toolchain as tc
from checks import audit
from targets import firmware

TARGETS = {**audit.TARGETS, "rv32imc clang": (
    ["clang", "--target=riscv32", "-march=rv32imc", "-ffreestanding"], audit.RISCV)}

# The forms that also order the doorbell, which is a device. A bare `fence` orders everything.
BARRIERS = {audit.ARM: r"\tdmb\s+sy$", audit.RISCV: r"\tfence(\s+iorw, ?iorw)?\s*$"}


def run_example(folder: Path) -> None:
    image = folder / "two_cores.elf"
    files = [tc.FIRMWARE / name for name in ("two_cores.c", "mps2_dual.c", "runtime.c")]
    tc.run(*tc.arm_gcc("cortex-m0plus"), "-Os", "-ffreestanding", "-nostdlib", *tc.WARNINGS,
           *tc.includes(), *tc.EXAMPLE_INCLUDES, *files, tc.library_with_link(folder), "-T",
           tc.FIRMWARE / "mps2_dual.ld", "-o", image)
    # The emulated cores would also run what a Cortex-M0+ cannot.
    tc.require("Tag_CPU_arch: v6S-M" in tc.run("arm-none-eabi-readelf", "-A", image),
               "the image is not for ARMv6-M")
    found = audit.forbidden(audit.ARM[0], [image])
    tc.require(not found, f"the image has {found}")
    done = firmware.emulate("mps2_dual", image)
    tc.require(done.returncode == 0, f"{done.stdout}{done.stderr}")
    print(done.stdout)


def public_functions() -> set[str]:
    headers = (tc.ROOT / "bus/include/irqbus").glob("*.h")
    return {name for header in headers
            for name in re.findall(r"^\w.*?\b(irqbus_\w+)\(", header.read_text(), re.MULTILINE)}


def audit_link(name: str, folder: Path) -> None:
    """An emulator on x86 hides a missing barrier, so the binary must show that there is one."""
    compiler, family = TARGETS[name]
    objects = tc.compile_all([*compiler, "-Os"], [tc.whole_link(folder)], folder)
    needed = {symbol.split("_queue")[0] for symbol in audit.symbols("--undefined-only", objects)}
    private = needed - public_functions() - {"memcpy"}
    tc.require(not private, f"{name}: link/ needs {private}")
    found = audit.forbidden(family[0], objects)
    tc.require(not found, f"{name}: {found}")
    if family in BARRIERS:
        listing = tc.run("llvm-objdump", "--disassemble-symbols=irqbus_core_barrier", *objects)
        tc.require(re.search(BARRIERS[family], listing, re.MULTILINE) is not None,
                   f"{name}: the barrier is too weak:\n{listing}")
    print(f"{name}: clean, needs {sorted(needed)}")


def main() -> None:
    with tc.scratch() as folder:
        run_example(folder)
        for name in ("cortex-m0 gcc", "cortex-m0 clang", "rv32i gcc", "rv32imc clang",
                     "msp430 clang"):
            audit_link(name, folder)


if __name__ == "__main__":
    main()
