"""C types, which turn a payload into a JSON value and back."""

import json
import math
import struct
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Literal

from .report import Failure

Json = Any
ByteOrder = Literal["little", "big"]

# Its output is printable ASCII, so it is safe in a terminal whatever the device sent.
to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False, allow_nan=False).encode


def from_json(text: str | bytes) -> Json:
    def without_repeats(pairs: list[tuple[str, Json]]) -> Json:
        if len(dict(pairs)) != len(pairs):
            raise ValueError("a key appears twice")
        return dict(pairs)

    def finite(digits: str) -> float:
        if not math.isfinite(float(digits)):
            raise ValueError(f"{digits[:40]} is not a finite number")
        return float(digits)

    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_float=finite,
                          parse_constant=finite)
    except (ValueError, RecursionError) as error:
        is_bare_word = isinstance(error, json.JSONDecodeError) and error.doc[:1].isalpha()
        hint = "; a string or an enumerator needs double quotes" if is_bare_word else ""
        raise Failure(f"not JSON: {error}{hint}") from None


def refusal(path: str, expected: str, value: Json) -> Failure:
    if isinstance(value, (list, dict)):
        shown = "an array" if isinstance(value, list) else "an object"
    else:
        shown = to_json(value)[:40]
    return Failure(f"{path}: expected {expected}, got {shown}")


class Type(ABC):
    def __init__(self, size: int) -> None:
        self.size = size
        self.step = 0  # if not 0, any multiple of it up to `size` is a value

    @property
    def bound(self) -> str:
        return "at most " if self.step else ""

    def fits(self, size: int) -> bool:
        return size == self.size or (self.step > 0 and size < self.size and size % self.step == 0)

    @abstractmethod
    def decode(self, data: bytes) -> Json:
        """Takes a size that fits, with any content."""

    @abstractmethod
    def encode(self, value: Json, path: str) -> bytes:
        """Raises a Failure that names `path` if the value does not fit."""


class Nothing(Type):
    def __init__(self) -> None:
        super().__init__(0)

    def decode(self, data: bytes) -> Json:
        return None

    def encode(self, value: Json, path: str) -> bytes:
        if value is not None:
            raise refusal(path, "no value or null", value)
        return b""


class Hex(Type):
    """Bytes whose meaning is unknown."""

    def decode(self, data: bytes) -> Json:
        return data.hex()

    def encode(self, value: Json, path: str) -> bytes:
        try:
            data = bytes.fromhex(value)
        except (TypeError, ValueError):
            raise refusal(path, "a string of hex digits in pairs", value) from None
        if not self.fits(len(data)):
            raise Failure(f"{path}: expected {self.bound}{self.size} bytes, got {len(data)}")
        return data


class Integer(Type):
    def __init__(self, size: int, is_signed: bool, order: ByteOrder) -> None:
        super().__init__(size)
        self.is_signed = is_signed
        self.order = order

    def to_value(self, number: int) -> Json:
        return number

    def to_number(self, value: Json, path: str, bits: int) -> int:
        low = -(1 << bits - 1) if self.is_signed else 0
        high = low + (1 << bits) - 1
        if type(value) is not int or not low <= value <= high:
            raise refusal(path, f"an integer from {low} to {high}", value)
        return value

    def decode(self, data: bytes) -> Json:
        return self.to_value(int.from_bytes(data, self.order, signed=self.is_signed))

    def encode(self, value: Json, path: str) -> bytes:
        number = self.to_number(value, path, 8 * self.size)
        return number.to_bytes(self.size, self.order, signed=self.is_signed)


class Boolean(Integer):
    def to_value(self, number: int) -> Json:
        return number != 0

    def to_number(self, value: Json, path: str, bits: int) -> int:
        if type(value) is not bool:
            raise refusal(path, "true or false", value)
        return int(value)


class Enumeration(Integer):
    """A number without a name is shown, but never sent: firmware may use it as an index."""

    def __init__(self, size: int, is_signed: bool, order: ByteOrder,
                 numbers: dict[str, int]) -> None:
        super().__init__(size, is_signed, order)
        self.numbers = numbers
        self.names = {number: name for name, number in reversed(numbers.items())}

    def to_value(self, number: int) -> Json:
        return self.names.get(number, number)

    def to_number(self, value: Json, path: str, bits: int) -> int:
        number = self.numbers.get(value) if isinstance(value, str) else value
        if type(number) is not int or number not in self.names:
            raise refusal(path, "one of " + ", ".join(self.numbers), value)
        return super().to_number(number, path, bits)


class BitField(Type):
    """Covers whole bytes, and leaves the bits of its neighbours zero."""

    def __init__(self, base: Integer, first_bit: int, bits: int) -> None:
        super().__init__((first_bit + bits + 7) // 8)
        self.base = base
        self.bits = bits
        self.mask = (1 << bits) - 1
        self.shift = first_bit if base.order == "little" else 8 * self.size - first_bit - bits

    def decode(self, data: bytes) -> Json:
        number = int.from_bytes(data, self.base.order) >> self.shift & self.mask
        if self.base.is_signed and number >> self.bits - 1:
            number -= 1 << self.bits
        return self.base.to_value(number)

    def encode(self, value: Json, path: str) -> bytes:
        number = self.base.to_number(value, path, self.bits) & self.mask
        return (number << self.shift).to_bytes(self.size, self.base.order)


class Float(Type):
    """JSON has no words for what is not finite, so those values are strings."""

    CODES = {2: "e", 4: "f", 8: "d"}
    NOT_FINITE = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}

    def __init__(self, size: int, order: ByteOrder) -> None:
        super().__init__(size)
        self.format = struct.Struct(("<" if order == "little" else ">") + self.CODES[size])

    def decode(self, data: bytes) -> Json:
        number: float = self.format.unpack(data)[0]
        if not math.isfinite(number):
            return self.NOT_FINITE[str(number)]
        if self.size != 4:
            return number
        # 0.1f should read 0.1. Nine digits always give the same bits back.
        short = float("%.7g" % number)
        return short if self.format.pack(short) == data else float("%.9g" % number)

    def encode(self, value: Json, path: str) -> bytes:
        if type(value) not in (int, float) and value not in self.NOT_FINITE.values():
            raise refusal(path, "a number", value)
        try:
            return self.format.pack(float(value))
        except OverflowError:
            raise refusal(path, f"a number that fits {self.size} bytes", value) from None


class Text(Type):
    """An array of plain char, as UTF-8. One of a fixed size ends at its first NUL."""

    def decode(self, data: bytes) -> Json:
        text = data if self.step else data.partition(b"\0")[0]
        return text.decode(errors="backslashreplace")

    def encode(self, value: Json, path: str) -> bytes:
        if not isinstance(value, str) or "\0" in value:
            raise refusal(path, "a string without NUL", value)
        try:
            data = value.encode()
        except UnicodeEncodeError:
            raise refusal(path, "valid Unicode", value) from None
        # Where no size goes with the text, the firmware needs the NUL to find its end.
        room = self.size if self.step else self.size - 1
        if len(data) > room:
            raise Failure(f"{path}: expected at most {room} bytes of text, got {len(data)}")
        return data if self.step else data.ljust(self.size, b"\0")


class Array(Type):
    def __init__(self, element: Type, count: int) -> None:
        super().__init__(element.size * count)
        self.element = element
        self.count = count

    def decode(self, data: bytes) -> Json:
        step, decode = self.element.size, self.element.decode
        return [decode(data[at:at + step]) for at in range(0, len(data), step)]

    def encode(self, value: Json, path: str) -> bytes:
        expected = f"{self.bound}{self.count} elements"
        if not isinstance(value, list):
            raise refusal(path, f"an array of {expected}", value)
        if not self.fits(len(value) * self.element.size):
            raise Failure(f"{path}: expected {expected}, got {len(value)}")
        return b"".join(self.element.encode(item, f"{path}[{index}]")
                        for index, item in enumerate(value))


@dataclass(frozen=True)
class Member:
    name: str  # empty for an anonymous struct or union, whose members count as its parent's
    offset: int
    type: Type

    def keys(self) -> list[str]:
        return [self.name] if self.name or not isinstance(self.type, Struct) else self.type.keys


class Struct(Type):
    def __init__(self, size: int, members: list[Member]) -> None:
        super().__init__(size)
        self.members = members
        self.keys: list[str] = [key for member in members for key in member.keys()]
        self.spans = [(m.name, m.offset, m.offset + m.type.size, m.type.decode) for m in members]

    def decode(self, data: bytes) -> Json:
        value = {name: decode(data[start:end]) for name, start, end, decode in self.spans if name}
        if len(value) < len(self.spans):
            for name, start, end, decode in self.spans:
                if not name:
                    value.update(decode(data[start:end]))
        return value

    def members_to_send(self, value: dict[str, Json], path: str) -> list[Member]:
        missing = [m.name for m in self.members if m.name and m.name not in value]
        if missing:
            raise Failure(f"{path}: missing {', '.join(missing)}")
        return self.members

    def encode(self, value: Json, path: str) -> bytes:
        if not isinstance(value, dict):
            raise refusal(path, f"an object with {', '.join(self.keys)}", value)
        for key in value:
            if key not in self.keys:
                raise Failure(f"{path}: no member {to_json(key)[:40]} in {', '.join(self.keys)}")
        bits = 0
        for member in self.members_to_send(value, path):
            if member.name:
                data = member.type.encode(value[member.name], f"{path}.{member.name}")
            else:
                part = {key: value[key] for key in member.keys() if key in value}
                data = member.type.encode(part, path)
            bits |= int.from_bytes(data, "little") << 8 * member.offset
        return bits.to_bytes(self.size, "little")


class Union(Struct):
    """Shown as all of its members, and sent as one."""

    def members_to_send(self, value: dict[str, Json], path: str) -> list[Member]:
        given = [m for m in self.members if any(key in value for key in m.keys())]
        if len(given) != 1:
            raise Failure(f"{path}: expected exactly one of {', '.join(self.keys)}")
        return given
