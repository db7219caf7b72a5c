"""What the monitor says to its user."""

import sys


class Failure(Exception):
    """Something that the user can mend. Its text names the cause."""


def printable(text: str) -> str:
    """Spells out whatever a terminal would obey instead of showing."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(text: str) -> None:
    sys.stderr.write(f"irqbus-monitor: {printable(text)}\n")
