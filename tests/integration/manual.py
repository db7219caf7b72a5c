"""The manual's C compiles, its links lead somewhere, and Doxygen has no warning.

The C blocks of a page are compiled together, in order. A page with a `main` is also run.
"""

import re
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent
PAGES = [tc.ROOT / "README.md", *sorted((tc.ROOT / "docs").glob("*.md"))]


def check_code(page: Path, folder: Path) -> None:
    blocks = re.findall(r"```c\n(.*?)```", page.read_text(), re.DOTALL)
    # A block that defines the task lock is a config file, and builds the library instead.
    for config in (block for block in blocks if "#define IRQBUS_" in block):
        (folder / "config.h").write_text(config)
        tc.run("cc", "-std=c11", *tc.WARNINGS, *tc.includes(), f"-I{folder}", f"-I{HERE / 'rtos'}",
               "-DIRQBUS_CONFIG_FILE=<config.h>", "-fsyntax-only", *tc.sources())
    code = "\n".join(block for block in blocks if "#define IRQBUS_" not in block)
    if code:
        (folder / "page.c").write_text(code)
        has_main = "int main(" in code
        build = [*tc.sources(), "-o", folder / "page"] if has_main else ["-fsyntax-only"]
        compiler = ["cc"]
        if "<irqbus/os.h>" in code:
            compiler = [*tc.M0_GCC, "-DIRQBUS_OS=IRQBUS_OS_FREERTOS"]
        tc.run(*compiler, "-std=c11", *tc.WARNINGS, *tc.includes(), f"-I{HERE / 'rtos'}",
               folder / "page.c", *build)
        if has_main:
            tc.run(folder / "page")
    for block in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.DOTALL):
        (folder / "page.cpp").write_text(block)
        tc.run("g++", "-std=c++17", *tc.WARNINGS, *tc.includes(), "-fsyntax-only",
               folder / "page.cpp")
    print(f"{page.name}: {len(blocks)} blocks of C")


def check_links(page: Path) -> None:
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        tc.require(target.exists(), f"{page.name} links to {file}, which is missing")
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
            tc.require(anchor in anchors, f"{page.name} links to #{anchor}, which is missing")


def main() -> None:
    hello = (tc.ROOT / "examples/host/hello.c").read_text()
    tc.require(hello in PAGES[0].read_text(), "the README's program is not examples/host/hello.c")
    with tc.scratch() as folder:
        for page in PAGES:
            check_code(page, folder)
            check_links(page)
        (folder / "Doxyfile").write_text(f"@INCLUDE = docs/Doxyfile\nOUTPUT_DIRECTORY = {folder}\n")
        tc.run("doxygen", folder / "Doxyfile", cwd=tc.ROOT)
        reference = "".join(path.read_text() for path in folder.glob("reference/*_8h.html"))
        tc.require("irqbus_copier_run" in reference, "the reference is empty")


if __name__ == "__main__":
    main()
