"""Payload types, against the layouts that real compilers choose."""

import random
from pathlib import Path
from typing import Any

import pytest
from elftools.elf.elffile import ELFFile

import toolchain as tc
from irqbus_monitor.elf import read_topics
from irqbus_monitor.payload import from_json, to_json
from irqbus_monitor.report import Failure
from irqbus_monitor.topics import Topics
from monitor.samples import HERE, build_samples

NESTED: dict[str, Any] = {
    "id": 7, "path": [{"x": 1, "y": -2}, {"x": 3, "y": -4}], "grid": [[1, 2, 3], [-4, -5, -6]],
    "big": 2**64 - 1, "gear": "MODE_REVERSE", "is_on": True, "name": "café", "words": ["ab", "cde"]}
FLAGS: dict[str, Any] = {"low": 5, "negative": -33, "is_set": True, "wide": 100000, "after": 9}
REALS: dict[str, Any] = {"tenth": 0.1, "third": 0.333333343, "infinite": "-Infinity",
                         "precise": 0.1}
VALUES: dict[str, Any] = {
    "SPEED": -70000, "NESTED": NESTED, "FLAGS": FLAGS, "REALS": REALS,
    "TIGHT": {"first": 21, "across": 0x2ABCDEF1, "unaligned": -2},
    "TAGGED": {"kind": 1, "small": 255, "negative": -1},
    "POINTS": [{"x": 1, "y": 2}, {"x": 3, "y": 4}],
}
COMPILERS = {
    "host": ["cc"],
    "m0": tc.M0_GCC,
    "m0-dwarf-2": [*tc.M0_GCC, "-gdwarf-2", "-gstrict-dwarf"],
    "m0-dwarf-4-compressed": [*tc.M0_GCC, "-gdwarf-4", "-gz"],
    "m0-lto": [*tc.M0_GCC, "-flto"],
    "m0-big-endian": [*tc.M0_GCC, "-mbig-endian"],
    "m0-big-endian-dwarf-3": [*tc.M0_GCC, "-mbig-endian", "-gdwarf-3"],
    "m0-clang": [*tc.M0_CLANG, "-fuse-ld=lld"],
    "rv32": tc.RV32IMC_GCC,
    "c++": ["g++", "-xc++"],
}


def samples_in(image: Path) -> dict[str, bytes]:
    samples = {}
    with image.open("rb") as file:
        elf = ELFFile(file)
        for symbol in elf.get_section_by_name(".symtab").iter_symbols():
            if name := symbol.name.partition("sample_")[2]:
                section = elf.get_section(symbol["st_shndx"])
                start = symbol["st_value"] - section["sh_addr"]
                samples[name] = section.data()[start:start + symbol["st_size"]]
    return samples


@pytest.mark.parametrize("compiler", COMPILERS)
def test_values_match_the_compilers_bytes(compiler: str, tmp_path: Path) -> None:
    image = build_samples(tmp_path / "image", COMPILERS[compiler])
    topics, samples = read_topics(str(image)), samples_in(image)
    for name, value in VALUES.items():
        topic = topics.find(name)
        assert topic.describe(samples[name]) == {"value": value}
        assert topic.encode({"kind": 1, "negative": -1} if name == "TAGGED" else value) == \
            samples[name]


def test_the_fingerprint_is_the_firmwares(topics: Topics, tmp_path: Path) -> None:
    (tmp_path / "check.c").write_text(
        '#define main unused\n#include "samples.c"\n#undef main\n'
        f"int main(void) {{ return irqbus_topics_fingerprint() != {topics.fingerprint}U; }}\n")
    tc.run("cc", *tc.includes(), f"-I{HERE}", tmp_path / "check.c", "-o", tmp_path / "check")
    assert tc.attempt(tmp_path / "check").returncode == 0


def test_any_bytes_give_printable_json(topics: Topics) -> None:
    generator = random.Random(1)
    for topic in topics.values():
        for size in [topic.type.size] * 300 + list(range(80)):
            text = to_json(topic.describe(generator.randbytes(size)))
            assert text.isascii() and text.isprintable()
            assert ("value" in from_json(text)) == topic.type.fits(size)


def test_floats_keep_their_bits(topics: Topics) -> None:
    generator, reals = random.Random(2), topics.find("REALS")
    for _ in range(2000):
        data = generator.randbytes(12) + bytes(4) + generator.randbytes(8)
        value = from_json(to_json(reals.describe(data)["value"]))
        assert "NaN" in value.values() or reals.encode(value) == data


def test_sizes(topics: Topics) -> None:
    assert topics.find("PING").describe(b"") == {"value": None}
    assert topics.find("LINE").describe(b"a\0\xff") == {"value": "a\0\\xff"}
    assert topics.find("LINE").encode("twelve bytes") == b"twelve bytes"
    assert topics.find("POINTS").describe(b"") == {"value": []}
    for name, size in [("PING", 1), ("SPEED", 3), ("POINTS", 6), ("POINTS", 16), ("LINE", 13)]:
        assert topics.find(name).describe(bytes(size)) == {
            "hex": "00" * size, "error": f"{size} bytes do not fit the topic's type"}


@pytest.mark.parametrize("name, value, reason", [
    ("PING", 1, "PING: expected no value or null, got 1"),
    ("SPEED", 2**31, "from -2147483648 to 2147483647, got 2147483648"),
    ("SPEED", 1.5, "expected an integer"),
    ("SPEED", True, "expected an integer"),
    ("SPEED", [1], "got an array"),
    ("NESTED", 1, "expected an object with id, path"),
    ("NESTED", {**NESTED, "gear": 3}, "NESTED.gear: expected one of MODE_REVERSE, MODE_OFF"),
    ("NESTED", {**NESTED, "gear": "FAST"}, "NESTED.gear: expected one of"),
    ("NESTED", {**NESTED, "name": "12345678"}, "at most 7 bytes of text, got 8"),
    ("NESTED", {**NESTED, "is_on": 1}, "expected true or false"),
    ("NESTED", {**NESTED, "path": [{"x": 1, "y": 2}]}, "NESTED.path: expected 2 elements, got 1"),
    ("NESTED", {**NESTED, "nmae": ""}, 'no member "nmae"'),
    ("FLAGS", {**FLAGS, "low": 8}, "FLAGS.low: expected an integer from 0 to 7"),
    ("FLAGS", {**FLAGS, "negative": -65}, "from -64 to 63"),
    ("REALS", {**REALS, "tenth": 1e39}, "fits 4 bytes"),
    ("REALS", {**REALS, "tenth": "1"}, "expected a number"),
    ("TAGGED", {"kind": 1}, "exactly one of small, negative"),
    ("TAGGED", VALUES["TAGGED"], "exactly one of small, negative"),
    ("LINE", "x" * 13, "at most 12 bytes"),
    ("LINE", "\ud800", "valid Unicode"),
    ("LINE", "a\0", "without NUL"),
    ("POINTS", [{"x": 1}], "POINTS[0]: missing y"),
    ("POINTS", [{"x": 1, "y": 1}] * 4, "at most 3 elements, got 4"),
    ("POINTS", "", "expected an array"),
    ("99", "abc", "hex digits"),
    ("SPEDE", 1, "has no topic SPEDE; try SPEED"),
])
def test_a_bad_value_is_refused_with_its_reason(topics: Topics, name: str, value: Any,
                                                reason: str) -> None:
    with pytest.raises(Failure) as failure:
        topics.find(name).encode(value)
    assert reason in str(failure.value)


@pytest.mark.parametrize("text", [b"{", b"NaN", b"1e999", b'{"a":1,"a":2}', b"\xff", b"[" * 5000],
                         ids=lambda text: repr(text[:16]))
def test_bad_json_is_refused(text: bytes) -> None:
    with pytest.raises(Failure, match="not JSON"):
        from_json(text)


def test_an_unusable_elf_file_is_explained(elf: Path, tmp_path: Path) -> None:
    (tmp_path / "plain.c").write_text("int main(void) { return 0; }\n")
    tc.run("cc", "-g", tmp_path / "plain.c", "-o", tmp_path / "plain")
    tc.run("strip", elf, "-o", tmp_path / "stripped")
    (tmp_path / "cut").write_bytes(elf.read_bytes()[:300])
    for name, reason in [("plain.c", "not an ELF file"), ("plain", "IRQBUS_TOPICS_DECLARE"),
                         ("stripped", "compile with -g"), ("cut", "cannot read topics")]:
        with pytest.raises(Failure, match=reason):
            read_topics(str(tmp_path / name))


@pytest.mark.parametrize("flag", ["-gsplit-dwarf", "-fdebug-types-section"])
def test_split_debug_information_is_explained(flag: str, tmp_path: Path) -> None:
    with pytest.raises(Failure, match=flag):
        read_topics(str(build_samples(tmp_path / "image", ["cc", flag])))
