"""The manual's recipe finds the topics in an ELF file, and its fingerprint is the firmware's."""

import re
from pathlib import Path
from typing import Any

import toolchain as tc
from elftools.elf.elffile import ELFFile

HERE = Path(__file__).resolve().parent
TOPICS = [("GPS_FIX", 8, 0), ("GPS_LINE", 82, 1), ("BUTTON", 0, 0), ("CELSIUS", 4, 0),
          ("LEVELS", 6, 2), ("A_NAME_THAT_IS_LONGER_THAN_32_BYTES", 1, 0)]
BUILDS = [["gcc", "-std=c99", "-O0"], ["g++", "-std=c++17", "-Os"],
          ["clang", "-std=c99", "-Os"], ["clang++", "-xc++", "-std=c++17", "-Os"],
          ["clang", "-std=c11", "-Os", "-flto", "-fuse-ld=lld"],
          [*tc.M0_GCC, "-std=c11", "-Os", "-flto", "-nostdlib", "-emain"],
          [*tc.M0_GCC, "-std=c11", "-Os", "-nostdlib", "-emain"]]


def name_of(entry: Any) -> str:
    name = entry.attributes.get("DW_AT_name")
    return str(name.value.decode()) if name else ""


def type_of(entry: Any) -> Any:
    entry = entry.get_DIE_from_attribute("DW_AT_type")
    is_alias = entry.tag in ("DW_TAG_typedef", "DW_TAG_const_type", "DW_TAG_volatile_type")
    return type_of(entry) if is_alias else entry


def describe(member: Any) -> tuple[str, int, int]:
    name, payload = name_of(member), type_of(member)
    size = 0 if name_of(payload) == "irqbus_no_payload" else size_of(payload)
    is_array = name_of(payload) == f"irqbus_array_of_{name}"
    return name, size, size_of(type_of(type_of(next(payload.iter_children())))) if is_array else 0


def size_of(entry: Any) -> int:
    return int(entry.attributes["DW_AT_byte_size"].value)


def read_topics(image: Path) -> list[tuple[str, int, int]]:
    with image.open("rb") as file:
        for unit in ELFFile(file).get_dwarf_info().iter_CUs():
            for entry in unit.get_top_DIE().iter_children():
                if entry.tag == "DW_TAG_union_type" and name_of(entry) == "irqbus_payloads":
                    return [describe(member) for member in entry.iter_children()]
    return []


def main() -> None:
    recipe: dict[str, Any] = {}
    exec(re.findall(r"```python\n(.*?)```", (tc.ROOT / "docs/topics.md").read_text(), re.S)[0],
         recipe)
    with tc.scratch() as folder:
        source, image = folder / "main.c", folder / "image"
        source.write_text('#include "topics.h"\nint main(void) { return irqbus_topics_fingerprint()'
                          f' != {recipe["fingerprint"](TOPICS)}U; }}\n')
        for build in BUILDS:
            tc.run(*build, "-g", *tc.WARNINGS, *tc.SECTIONS, "-Wl,--gc-sections", *tc.includes(),
                   f"-I{HERE}", source, "-o", image)
            tc.require(read_topics(image) == TOPICS, f"{build} gives {read_topics(image)}")
            size = sum(size for name, _, size in tc.symbol_sizes(image) if "irqbus" in name)
            tc.require(size == 0 or "-O0" in build, f"{build} links {size} bytes")
            tc.run("llvm-objcopy", "--strip-all", image)
            tc.require(b"GPS_LINE" not in image.read_bytes() or "-O0" in build,
                       f"{build} links the names")
            if "-nostdlib" not in build:
                tc.run(image)


if __name__ == "__main__":
    main()
