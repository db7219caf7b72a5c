"""Writes the Arduino library, builds its sketches for an Uno, and runs them in simavr."""

import re
import subprocess
from itertools import islice
from pathlib import Path

import toolchain as tc

REQUIRED_FIELDS = {"name", "version", "author", "maintainer", "sentence", "paragraph", "category",
                   "url", "architectures"}
LINES = 4


def build(sketch: Path, folder: Path) -> Path:
    """All sketches share one build folder, so that the core and the library are compiled once."""
    (folder / "build").mkdir(exist_ok=True)
    (folder / "Sketch").mkdir(exist_ok=True)
    (folder / "Sketch/Sketch.ino").write_text(sketch.read_text())
    # Debian's Arduino core does not compile without DECIMAL_DIG.
    done = tc.attempt("arduino-builder", "-compile", "-hardware", "/usr/share/arduino/hardware",
                      "-hardware", "/usr/share/arduino-builder", "-tools", "/usr/bin",
                      "-libraries", folder / "libraries", "-fqbn", "arduino:avr:uno",
                      "-warnings", "all", "-build-path", folder / "build",
                      "-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__",
                      folder / "Sketch/Sketch.ino")
    output = done.stdout + done.stderr
    tc.require(done.returncode == 0, output)
    tc.require(not re.search(r"(irqbus|\.ino).*warning|WARNING.*irqbus", output), output)
    print(sketch.name, *re.findall(r"(?:Sketch|Global variables) uses? \d+ bytes", output))
    return folder / "build/Sketch.ino.elf"


def first_lines(image: Path, pattern: str) -> list[list[int]]:
    """The numbers in each of the first lines that a sketch prints. It never ends by itself."""
    with subprocess.Popen(["timeout", "60", "simavr", "-m", "atmega328p", "-f", "16000000", image],
                          stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True) as simulator:
        lines = list(islice(simulator.stderr or [], LINES))
        simulator.terminate()
    found = [match for line in lines if (match := re.search(pattern, line))]
    tc.require(len(found) == LINES, f"the sketch printed {lines}")
    print(*(match.group() for match in found), sep="\n")
    return [[int(number) for number in match.groups()] for match in found]


def check_timer_samples(image: Path) -> None:
    shown = 0
    lines = first_lines(image, r"counted (\d+), latest (\d+), skipped (\d+)")
    for counted, latest, skipped in lines:
        tc.require(counted == latest == shown + skipped + 1 and skipped > 0, "samples are missing")
        shown = latest


def check_pin_events(image: Path) -> None:
    for driven, measured in first_lines(image, r"a pulse of (\d+) ms measured (\d+) us"):
        tc.require(0 <= measured - 1000 * driven < 200, "the width is wrong")


def main() -> None:
    with tc.scratch() as folder:
        library = folder / "libraries/irqbus"
        tc.run(tc.ROOT / "tools/bundle", "--arduino", library)
        fields = dict(line.split("=", 1)
                      for line in (library / "library.properties").read_text().splitlines())
        tc.require(REQUIRED_FIELDS <= set(fields), f"library.properties has only {fields}")
        tc.require(re.fullmatch(r"\d+\.\d+\.\d+", fields["version"]), "the version is malformed")

        # A setting must outlive an update, and reach both the library and the sketch.
        (library / "src/irqbus_config.h").write_text("#define IRQBUS_TOPICS 16\n")
        tc.run(tc.ROOT / "tools/bundle", "--arduino", library)
        checks = {"TimerSamples": check_timer_samples, "PinEvents": check_pin_events}
        for example in sorted((library / "examples").iterdir()):
            image = build(example / f"{example.name}.ino", folder)
            checks.pop(example.name)(image)
        tc.require(not checks, f"the library lacks {list(checks)}")
        tc.require(b"_topics16_" in image.read_bytes(), "the setting was not used")


if __name__ == "__main__":
    main()
