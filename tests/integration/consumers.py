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
CONFIG = "#define IRQBUS_TOPICS 64\n"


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


def new_app(folder: Path, name: str) -> Path:
    (folder / name).mkdir()
    shutil.copy(tc.ROOT / "examples/host/hello.c", folder / name / "main.c")
    return folder / name


def expect_hello(program: Path) -> None:
    tc.require(tc.run(program).endswith(" mV\n"), f"{program} did not get its message")


def installed_from_archive(repository: Path, folder: Path) -> None:
    quiet = ["-Dtests=disabled", "-Dexamples=disabled"]
    tc.run("meson", "setup", folder / "dist", repository, *quiet)
    tc.run("meson", "dist", "-C", folder / "dist", "--no-tests")
    archive = next((folder / "dist/meson-dist").glob("*.tar.xz"))
    shutil.unpack_archive(archive, folder)
    (folder / "config.h").write_text(CONFIG)
    tc.run("meson", "setup", folder / "release", folder / archive.name.removesuffix(".tar.xz"),
           *quiet, f"--prefix={folder / 'prefix'}", "--libdir=lib", "-Dqueue=levels",
           f"-Dconfig_file={folder / 'config.h'}")
    tc.run("meson", "install", "-C", folder / "release")

    os.environ["PKG_CONFIG_PATH"] = str(folder / "prefix/lib/pkgconfig")
    app = new_app(folder, "installed")
    tc.run("sh", "-ec", snippet("sh", "pkg-config --cflags"), cwd=app)
    expect_hello(app / "app")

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


def meson_subproject(repository: Path, folder: Path) -> None:
    app = new_app(folder, "subproject")
    (app / "subprojects").mkdir()
    (app / "subprojects/irqbus.wrap").write_text(
        snippet("ini", "[wrap-git]").replace(URL, repository.as_uri()))
    (app / "meson.build").write_text(snippet("meson", "dependency('irqbus'"))
    log = tc.run("meson", "setup", app / "build", app)
    tc.require("dependency check" not in log and "Build targets in project: 2" in log,
               f"the subproject does more than build the library:\n{log}")
    tc.run("meson", "compile", "-C", app / "build")
    expect_hello(app / "build/app")


def cmake(repository: Path, folder: Path, way: str, is_cross: bool) -> None:
    app = new_app(folder, f"{way}-{is_cross}")
    lists = snippet("cmake", way).replace(URL, repository.as_uri())
    (app / "irqbus").symlink_to(repository)
    options = []
    if is_cross:
        firmware = [tc.BOOKS,
                    *(tc.FIRMWARE / f"{name}.c" for name in ("nested", "microbit", "runtime"))]
        lists = lists.replace("main.c", " ".join(map(str, firmware)))
        flags = [*tc.M0_GCC[1:], "-O2", "-ffreestanding", *tc.EXAMPLE_INCLUDES]
        options = ["-DCMAKE_SYSTEM_NAME=Generic", f"-DCMAKE_C_COMPILER={tc.M0_GCC[0]}",
                   "-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY",
                   f"-DCMAKE_C_FLAGS={' '.join(flags)}",
                   f"-DCMAKE_EXE_LINKER_FLAGS=-nostdlib -T {tc.FIRMWARE / 'microbit.ld'}"]
    (app / "CMakeLists.txt").write_text(lists)
    tc.run("cmake", "-S", app, "-B", app / "build", "-G", "Ninja", *options)
    tc.run("cmake", "--build", app / "build")
    if is_cross:
        tc.run(tc.ROOT / "tools/emulate", "microbit", app / "build/app")
    else:
        expect_hello(app / "build/app")


def bundle(repository: Path, folder: Path) -> None:
    app = new_app(folder, "bundled")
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
        meson_subproject(repository, folder)
        bundle(repository, folder)
        for way in ("add_subdirectory", "FetchContent"):
            for is_cross in (False, True):
                cmake(repository, folder, way, is_cross)


if __name__ == "__main__":
    main()
