"""Ten times the traffic takes no more memory."""

import os
from pathlib import Path

from monitor.throughput import read_file, write_capture


def test_memory_is_flat(tmp_path: Path, elf: Path) -> None:
    captures = [write_capture(tmp_path / str(size), elf, size) for size in (100_000, 1_000_000)]
    for command in (["top"], ["echo"], ["trace", os.devnull]):
        short, long = (read_file(command, capture, elf)[1] for capture in captures)
        assert long - short < 1024  # KiB; 40 bytes kept of each message would exceed it
