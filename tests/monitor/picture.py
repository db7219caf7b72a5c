"""Draws docs/monitor.svg: what `top` shows after five seconds of the emulated sensor node.

Usage: PYTHONPATH=tests:tools/monitor /usr/bin/python3 -m monitor.picture
"""

import io
import re
from contextlib import closing

from rich.console import Console

import toolchain as tc
from irqbus_monitor.elf import read_topics
from irqbus_monitor.session import Session
from irqbus_monitor.sources import open_source
from irqbus_monitor.top import top
from monitor.node import build_node, emulated
from monitor.processes import free_port


def main() -> None:
    console = Console(file=io.StringIO(), record=True, width=100)
    with tc.scratch() as folder:
        image = build_node(folder / "build")
        with emulated(image, free_port()) as uart, closing(open_source(uart, 0, False)) as port:
            top(Session(port, read_topics(str(image)), seconds=5), console)
    svg = console.export_svg(title="irqbus-monitor top", unique_id="top")
    without_web_fonts = re.sub(r"\s*@font-face \{.*?\}", "", svg, flags=re.DOTALL)
    (tc.ROOT / "docs/monitor.svg").write_text(without_web_fonts)


if __name__ == "__main__":
    main()
