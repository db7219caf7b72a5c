"""Fuzzes the decoder against a model of the format, beginning with the stored captures.

Usage: fuzz.py [RUNS [SEED]]
"""

import sys
from pathlib import Path

import toolchain as tc

HERE = Path(__file__).resolve().parent


def as_raw_records(stream: bytes) -> bytes:
    pieces = (stream[at:at + 255] for at in range(0, len(stream), 255))
    return b"\x07" + b"".join(bytes([0, len(piece)]) + piece for piece in pieces)


def main() -> None:
    runs = sys.argv[1] if len(sys.argv) > 1 else "15000"
    seed = sys.argv[2] if len(sys.argv) > 2 else "1"
    with tc.scratch() as folder:
        (folder / "corpus").mkdir()
        for capture in HERE.glob("*.bin"):
            (folder / "corpus" / capture.name).write_bytes(as_raw_records(capture.read_bytes()))
        tc.run("clang", "-std=c11", "-D_POSIX_C_SOURCE=200809L", *tc.WARNINGS, *tc.includes(),
               "-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all",
               "-fno-sanitize-coverage=trace-cmp", HERE / "fuzz.c", HERE / "frames.c",
               tc.library_with_link(folder), "-o", folder / "fuzz", *tc.package_flags("zlib"))
        # With a limit of 256 bytes or less, a failure prints its whole input.
        done = tc.attempt(folder / "fuzz", f"-runs={runs}", f"-seed={seed}", "-max_len=256",
                          "-reload=0", "-detect_leaks=0", "corpus", cwd=folder, timeout=86400)
        tc.require(done.returncode == 0, done.stderr[-6000:])
        print(*(line for line in done.stderr.splitlines() if "DONE" in line))


if __name__ == "__main__":
    main()
