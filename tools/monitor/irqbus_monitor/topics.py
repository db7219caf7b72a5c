"""The topics of a firmware: their numbers, names and types."""

from dataclasses import dataclass
from difflib import get_close_matches

from .frames import LARGEST_PAYLOAD
from .payload import Hex, Json, Type
from .report import Failure

BYTES = Hex(LARGEST_PAYLOAD)
BYTES.step = 1


@dataclass(frozen=True)
class Topic:
    number: int
    name: str
    type: Type = BYTES

    def describe(self, payload: bytes) -> dict[str, Json]:
        """A `value`, or `hex` where the type is unknown or the payload does not fit it."""
        if self.type is BYTES:
            return {"hex": payload.hex()}
        if self.type.fits(len(payload)):
            return {"value": self.type.decode(payload)}
        return {"hex": payload.hex(), "error": f"{len(payload)} bytes do not fit the topic's type"}

    def encode(self, value: Json) -> bytes:
        return self.type.encode(value, self.name)


class Topics(dict[int, Topic]):
    """By number. One that the ELF file does not declare has its number for a name."""

    file = ""
    fingerprint = 0

    def __missing__(self, number: int) -> Topic:
        return Topic(number, str(number))

    def find(self, name: str) -> Topic:
        if name.isdecimal() and int(name) <= 0xFFFF:
            return self[int(name)]
        if not self.file:
            raise Failure(f"without --elf a topic is a number up to 65535, not {name}")
        by_name = {topic.name: topic for topic in self.values()}
        if name not in by_name:
            similar = get_close_matches(name, by_name) or by_name
            raise Failure(f"{self.file} has no topic {name}; try {', '.join(similar)}")
        return by_name[name]
