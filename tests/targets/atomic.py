"""`ATOMIC` on bare metal needs no thread-local storage, and runs the nested example."""

import toolchain as tc
from targets import firmware

RV32IMAC_GCC = ["riscv64-unknown-elf-gcc", "-march=rv32imac_zicsr", "-mabi=ilp32",
                "-mcmodel=medany"]
# The compiler, the board, and the machine that runs it, if any.
TARGETS = {
    "cortex-m4": ([*tc.arm_gcc("cortex-m4"), "-O2"], "mps2", "mps2"),
    "cortex-m33": ([*tc.arm_gcc("cortex-m33"), "-O0"], "mps2", None),
    "rv32imac": ([*RV32IMAC_GCC, "-Os", "-DIRQBUS_STATS=1"], "riscv_virt", "riscv_virt_atomic"),
}


def main() -> None:
    for name, (core, board, machine) in TARGETS.items():
        compiler = [*core, tc.queue_flag("atomic")]
        with tc.scratch() as folder:
            image = firmware.link(compiler, board, [tc.FIRMWARE / "nested.c", tc.BOOKS], folder)
            tc.require(" TLS " not in tc.run("llvm-readelf", "--symbols", image),
                       f"{name} has a thread-local variable")
            if machine:
                done = firmware.emulate(machine, image)
                tc.require(done.returncode == 0, f"{name}:\n{done.stdout}{done.stderr}")
                print(f"{name}:\n{done.stdout}")


if __name__ == "__main__":
    main()
