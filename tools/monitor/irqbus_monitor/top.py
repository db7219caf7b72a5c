"""A live table with a row for each topic."""

import time
from collections import deque
from dataclasses import dataclass

from rich import box
from rich.console import Console
from rich.live import Live
from rich.table import Table
from rich.text import Text

from .payload import to_json
from .session import Message, Session

REFRESH_SECONDS = 0.5
RATE_REFRESHES = 4
LONGEST_VALUE = 300


@dataclass
class Row:
    last: Message
    count: int = 0
    lost: int = 0


class Traffic:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.rows: dict[int, Row] = {}
        self.first_time: float | None = None
        self.samples: deque[tuple[float, dict[int, int]]] = deque(maxlen=RATE_REFRESHES)
        self.sample()

    def add(self, messages: list[Message]) -> None:
        for message in messages:
            row = self.rows.get(message.topic.number)
            if row is None:
                row = self.rows[message.topic.number] = Row(message)
            row.last = message
            row.count += 1
            row.lost += message.lost
            if self.first_time is None:
                self.first_time = message.time

    def sample(self) -> None:
        self.samples.append((time.monotonic(), {n: row.count for n, row in self.rows.items()}))

    def rates(self) -> dict[int, float]:
        """Over the last seconds of a live source, and over the whole of a file."""
        since, before = self.samples[0]
        seconds = time.monotonic() - since
        if not self.session.port:
            before, seconds = {}, (self.session.timeline.last or 0) - (self.first_time or 0)
        return {number: (row.count - before.get(number, 0)) / seconds
                for number, row in self.rows.items() if seconds > 0}

    def table(self, width: int, most_rows: int | None = None) -> Table:
        # Every cell is a Text, as rich would read a plain string as markup.
        cells, rates = [], self.rates()
        for number, row in sorted(self.rows.items())[:most_rows]:
            fields = row.last.topic.describe(row.last.payload)
            value = fields["hex"] if "hex" in fields else to_json(fields["value"])
            cells.append([Text(to_json(row.last.topic.name)[1:-1], "cyan"), Text(str(row.count)),
                          Text(f"{rates[number]:.1f}" if number in rates else "-"),
                          Text(str(len(row.last.payload))),
                          Text(str(row.lost), "red" if row.lost else ""),
                          Text(value[:LONGEST_VALUE], "red" if "error" in fields else "")])
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), width=width,
                      caption=Text(self.session.summary()), caption_justify="left",
                      caption_style="dim")
        table.add_column("topic", no_wrap=True)
        for heading in ("count", "rate/s", "size", "lost before"):
            table.add_column(heading, justify="right", no_wrap=True)
        table.add_column("last value", no_wrap=True, ratio=1)
        for line in cells:
            table.add_row(*line)
        return table


def top(session: Session, console: Console) -> None:
    traffic = Traffic(session)
    with Live(console=console, auto_refresh=False, transient=True) as live:
        for messages in session.batches():
            traffic.add(messages)
            if time.monotonic() - traffic.samples[-1][0] >= REFRESH_SECONDS:
                if console.is_terminal:
                    # Rows below the screen would only take time from reading the port.
                    live.update(traffic.table(console.width, console.height), refresh=True)
                traffic.sample()
    console.print(traffic.table(console.width))
