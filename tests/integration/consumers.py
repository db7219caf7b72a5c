"""Each way to consume the library builds and runs a program outside the checkout.

The build files are the ones in docs/integration.md, with a local git URL put in.
"""

import os
import re
import shlex
import shutil
from pathlib import Path

import toolchain as tc

URL = "https://example.com/irqbus.git"
MANUAL = (tc.ROOT / "docs/integration.md").read_text()
# The setting arrives only if the config header finds its neighbours and the kernel's header.
CONFIGURED = {
    "config/bus_config.h":
        '#include "parts/board.h"\n#include "kernel.h"\n#define IRQBUS_TOPICS BOARD\n',
    "config/parts/board.h": '#pragma once\n # include "chip.h" // a; b\n#include "board.h"\n',
    "config/parts/chip.h": "#define BOARD 64\n",
    "config/unrelated.h": "",
    "kernel/include/kernel.h": "void kernel_lock(void);\n",
    "kernel/CMakeLists.txt":
        "add_library(kernel INTERFACE)\ntarget_include_directories(kernel INTERFACE include)\n",
}
PLACEMENT = {"max_align": "8", "publish_section": ".text.in_ram", "storage_section": ".bss.slots"}
ORIGIN = {"clock": "sizeof(int) * 2", "sender": "true"}


def snippet(language: str, containing: str) -> str:
    blocks = re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)
    return str(next(block for block in blocks if containing in block))


def make_repository(folder: Path) -> Path:
    """A commit of the tree as it stands, so that changes that are not committed are tested too."""
    repository = folder / "irqbus.git"
    shutil.copytree(tc.ROOT, repository, ignore=lambda parent, names: [
        name for name in names
        if name.startswith(".") or Path(parent, name) == tc.ROOT / "build"
        or Path(parent, name, "meson-private").exists()])
    for command in (["init", "--initial-branch=main"], ["add", "."], ["commit", "-m", "Snapshot"]):
        tc.run("git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c",
               "commit.gpgsign=false", *command, cwd=repository)
    return repository


def write_config(folder: Path) -> None:
    for name, text in CONFIGURED.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def new_app(folder: Path, name: str, topics: int = 64) -> Path:
    app = folder / name
    write_config(app)
    (app / "main.c").write_text(
        (tc.ROOT / "examples/host/hello.c").read_text()
        + f"#if IRQBUS_TOPICS != {topics}\n#error the setting did not arrive\n#endif\n"
        + '#ifdef IRQBUS_STORAGE_SECTION\n'
        + 'char note[] = "slots in " IRQBUS_STORAGE_SECTION;\n#endif\n')
    return app


def expect_hello(program: Path) -> None:
    tc.require(tc.run(program).endswith(" mV\n"), f"{program} did not get its message")


def expect_placement(program: Path, library: Path) -> None:
    """The library and the program, which linked, both have the settings of PLACEMENT and ORIGIN."""
    tc.require(re.search(r"\.text\.in_ram\t\w+ irqbus_loan", tc.run("llvm-objdump", "-t", library)),
               "publish_section did not arrive")
    tc.require("_align1to8_" in tc.run("llvm-nm", program), "max_align did not arrive")
    tc.require("_clock1_sender1" in tc.run("llvm-nm", program), "clock or sender did not arrive")
    tc.require(b"slots in .bss.slots" in program.read_bytes(), "storage_section did not arrive")


def install(source: Path, recipe: str, options: list[str], folder: Path) -> Path:
    """Follows a recipe with options added to its first command, and returns the prefix.

    Afterwards the source and the config header are gone, and the kernel is all that is left.
    """
    write_config(folder)
    first, rest = recipe.split("\n", 1)
    tc.run("sh", "-ec", f"{first} {shlex.join(options)}\n{rest}", cwd=source)
    programs = [path for name in ("tests", "examples") for path in source.glob(f"build/{name}/*")]
    tc.require(not programs, f"installing builds more than the library: {programs}")
    shutil.rmtree(source)
    shutil.rmtree(folder / "config")
    tc.require(not list(folder.glob("prefix/**/unrelated.h")), "an unrelated header is installed")
    return folder / "prefix"


def installed_from_archive(repository: Path, folder: Path) -> None:
    tc.run("meson", "setup", folder / "dist", repository, "-Dtests=disabled", "-Dexamples=disabled")
    tc.run("meson", "dist", "-C", folder / "dist", "--no-tests")
    archive = next((folder / "dist/meson-dist").glob("*.tar.xz"))
    shutil.unpack_archive(archive, folder)
    prefix = install(folder / archive.name.removesuffix(".tar.xz"), snippet("sh", "meson install"),
                     [f"--prefix={folder / 'prefix'}", "--libdir=lib", "-Dqueue=levels",
                      *(f"-D{name}={value}" for name, value in (PLACEMENT | ORIGIN).items()),
                      f"-Dconfig_file={folder / 'config/bus_config.h'}",
                      f"-Dconfig_include_dirs={folder / 'kernel/include'}"], folder)

    os.environ["PKG_CONFIG_PATH"] = str(prefix / "lib/pkgconfig")
    app = new_app(folder, "installed")
    tc.run("sh", "-ec", snippet("sh", "pkg-config --cflags"), cwd=app)
    expect_hello(app / "app")
    expect_placement(app / "app", prefix / "lib/libirqbus.a")

    version = tc.run("pkg-config", "--modversion", "irqbus").strip()
    (app / "version.c").write_text(
        "#include <irqbus/bus.h>\nIRQBUS_VERSION_STRING IRQBUS_VERSION_MAJOR IRQBUS_VERSION_MINOR "
        "IRQBUS_VERSION_PATCH IRQBUS_TOPICS")
    expanded = tc.run("cc", "-E", "-P", *shlex.split(tc.run("pkg-config", "--cflags", "irqbus")),
                      app / "version.c").split()[-5:]
    tc.require(expanded == [f'"{version}"', *version.split("."), "64"], f"wrong macros: {expanded}")
    tc.require(f"VERSION {version} " in (tc.ROOT / "CMakeLists.txt").read_text(),
               "CMake has another version")
    del os.environ["PKG_CONFIG_PATH"]


def meson_subproject(repository: Path, folder: Path, way: str) -> None:
    app = new_app(folder, f"subproject-{way}")
    (app / "subprojects").mkdir()
    (app / "subprojects/irqbus.wrap").write_text(
        snippet("ini", "[wrap-git]").replace(URL, repository.as_uri()))
    (app / "meson.build").write_text(snippet("meson", way))
    log = tc.run("meson", "setup", "--fatal-meson-warnings", app / "build", app)
    tc.require("dependency check" not in log and "Build targets in project: 2" in log,
               f"the subproject does more than build the library:\n{log}")
    tc.run("ninja", "-C", app / "build")
    expect_hello(app / "build/app")


def build_with_cmake(app: Path, lists: str, options: list[str]) -> None:
    (app / "CMakeLists.txt").write_text(lists)
    tc.run("cmake", "-S", app, "-B", app / "build", "-G", "Ninja", *options)
    tc.run("cmake", "--build", app / "build")


def cmake_installed(repository: Path, folder: Path) -> None:
    shutil.copytree(repository, folder / "source")
    prefix = install(folder / "source", snippet("sh", "--target install"),
                     ["-GNinja", f"-DCMAKE_INSTALL_PREFIX={folder / 'prefix'}", "-DIRQBUS_STATS=ON",
                      *(f"-DIRQBUS_{name.upper()}={value}"
                        for name, value in (PLACEMENT | ORIGIN).items()),
                      f"-DIRQBUS_CONFIG_FILE={folder / 'config/bus_config.h'}",
                      f"-DIRQBUS_CONFIG_INCLUDE_DIRS={folder / 'kernel/include'}"], folder)
    app = new_app(folder, "app")
    prefix = prefix.rename(folder / "moved")
    build_with_cmake(app, snippet("cmake", "find_package"), [f"-DCMAKE_PREFIX_PATH={prefix}"])
    expect_hello(app / "build/app")
    expect_placement(app / "build/app", next(prefix.rglob("libirqbus.a")))


def cmake(repository: Path, folder: Path, way: str, is_cross: bool) -> None:
    app = new_app(folder, f"{way}-{is_cross}", 32 if way == "FetchContent" else 64)
    lists = snippet("cmake", way).replace(URL, repository.as_uri())
    (app / "irqbus").symlink_to(repository)
    options = ["-DCMAKE_C_STANDARD=99", "-DCMAKE_C_EXTENSIONS=OFF"]
    if is_cross:
        firmware = [tc.BOOKS,
                    *(tc.FIRMWARE / f"{name}.c" for name in ("nested", "microbit", "runtime"))]
        lists = lists.replace("main.c", " ".join(map(str, firmware)))
        flags = [*tc.M0_GCC[1:], "-O2", "-ffreestanding", *tc.EXAMPLE_INCLUDES]
        options = ["-DCMAKE_SYSTEM_NAME=Generic", f"-DCMAKE_C_COMPILER={tc.M0_GCC[0]}",
                   "-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY",
                   f"-DCMAKE_C_FLAGS={' '.join(flags)}",
                   f"-DCMAKE_EXE_LINKER_FLAGS=-nostdlib -T {tc.FIRMWARE / 'microbit.ld'}"]
    build_with_cmake(app, lists, options)
    tc.run("cmake", "--install", app / "build", "--prefix", app / "prefix")
    tc.require(not (app / "prefix").exists(), "irqbus adds to what its parent installs")
    if is_cross:
        tc.run(tc.ROOT / "tools/emulate", "microbit", app / "build/app")
    else:
        expect_hello(app / "build/app")
        standards = set(re.findall(r"-std=\w+", (app / "build/build.ninja").read_text()))
        tc.require(standards == {"-std=c99"}, f"a project in C99 is built with {standards}")


def bundle(repository: Path, folder: Path) -> None:
    app = new_app(folder, "bundled", 32)
    (app / "irqbus").symlink_to(repository)
    tc.run("sh", "-ec", snippet("sh", "tools/bundle"), cwd=app)
    expect_hello(app / "app")
    for queue in ("claim", "levels", "atomic"):
        tc.run("cc", "-std=c11", *tc.WARNINGS, tc.queue_flag(queue), "-DIRQBUS_STATS=1",
               "-Ivendor", "-fsyntax-only", "vendor/irqbus.c", cwd=app)


def main() -> None:
    with tc.scratch() as folder:
        repository = make_repository(folder)
        installed_from_archive(repository, folder)
        for way in ("topics", "config_file"):
            meson_subproject(repository, folder, way)
        bundle(repository, folder)
        for way, is_cross in (("add_subdirectory", True), ("FetchContent", False),
                              ("FetchContent", True), ("IRQBUS_CONFIG_LIBRARIES", False)):
            cmake(repository, folder, way, is_cross)
        cmake_installed(repository, folder / "package")


if __name__ == "__main__":
    main()
