"""CMake and the bundle offer the ports, C++ can use them, and a wrong setting does not build."""

from pathlib import Path

import toolchain as tc

CONSUMER = tc.ROOT / "tests/os/consumer.c"
POSIX = "-DIRQBUS_OS=IRQBUS_OS_POSIX"
REFUSED: list[tuple[list[str], str]] = [
    ([], "needs IRQBUS_OS"),
    (["-DIRQBUS_OS=IRQBUS_OS_MISSPELT"], "IRQBUS_OS must be"),
    ([POSIX, tc.queue_flag("claim")], "needs IRQBUS_QUEUE_ATOMIC"),
    (["-DIRQBUS_OS=IRQBUS_OS_FREERTOS"], "are for Cortex-M"),
    ([POSIX, "-DIRQBUS_MUTEXES=0"], "must be at least 1"),
]


def check_bundle(folder: Path) -> None:
    flags = [*tc.WARNINGS, "-Wundef", f"-I{folder}", "-pthread"]
    tc.run("clang", "-std=c99", *flags, POSIX, "-c", tc.library_with_os(folder), cwd=folder)
    tc.run("g++", "-std=c++17", *flags, POSIX, "irqbus.o", "-x", "c++", CONSUMER, cwd=folder)
    tc.run(folder / "a.out")

    # Only the symbol's name can tell that the program's objects lack what the port keeps in them.
    mixed = tc.attempt("cc", *flags, tc.queue_flag("atomic"), tc.ROOT / "examples/host/hello.c",
                       "irqbus.o", cwd=folder)
    tc.require("_os0" in mixed.stderr, "a program without IRQBUS_OS links to a library with it")
    for settings, message in REFUSED:
        done = tc.attempt("cc", *flags, *settings, "-fsyntax-only", CONSUMER)
        tc.require(message in done.stderr, f"{settings} does not say '{message}':\n{done.stderr}")


def check_cmake(folder: Path) -> None:
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.14)\nproject(consumer C)\nset(IRQBUS_OS posix)\n"
        f'add_subdirectory("{tc.ROOT}" irqbus)\nadd_executable(consumer "{CONSUMER}")\n'
        "target_link_libraries(consumer irqbus::irqbus)\n")
    tc.run("cmake", "-GNinja", "-S", folder, "-B", folder / "build")
    tc.run("cmake", "--build", folder / "build")
    tc.run(folder / "build/consumer")


def main() -> None:
    for check in (check_bundle, check_cmake):
        with tc.scratch() as folder:
            check(folder)


if __name__ == "__main__":
    main()
