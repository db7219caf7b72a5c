"""Builds payload types from DWARF, versions 2 to 5."""

from typing import Any

from . import payload
from .payload import ByteOrder, Member, Type

Entry = Any  # a debugging information entry of pyelftools

ALIASES = {"DW_TAG_typedef", "DW_TAG_const_type", "DW_TAG_volatile_type", "DW_TAG_atomic_type",
           "DW_TAG_restrict_type"}
RECORDS = {"DW_TAG_structure_type": payload.Struct, "DW_TAG_class_type": payload.Struct,
           "DW_TAG_union_type": payload.Union}
BOOLEAN, FLOAT = 0x02, 0x04
SIGNED, UNSIGNED = (0x05, 0x06), (0x07, 0x08, 0x10)
PLUS_CONSTANT = 0x23


def number_of(entry: Entry, attribute: str, default: int = 0) -> int:
    found = entry.attributes.get("DW_AT_" + attribute)
    return default if found is None else int(found.value)


def name_of(entry: Entry) -> str:
    found = entry.attributes.get("DW_AT_name")
    return "" if found is None else str(found.value.decode(errors="replace"))


def target_of(entry: Entry) -> Entry:
    """The type that an entry refers to, without typedefs and qualifiers."""
    entry = entry.get_DIE_from_attribute("DW_AT_type")
    return target_of(entry) if entry.tag in ALIASES else entry


def offset_of(member: Entry) -> int:
    location = member.attributes.get("DW_AT_data_member_location")
    if location is None or isinstance(location.value, int):
        return number_of(member, "data_member_location")
    operation, *digits = location.value  # DWARF 2 has an expression here
    if operation != PLUS_CONSTANT:
        raise ValueError(f"the member {name_of(member)} has no fixed place")
    return sum((digit & 0x7F) << 7 * index for index, digit in enumerate(digits))


def read_type(entry: Entry, order: ByteOrder) -> Type:
    size = number_of(entry, "byte_size")
    encoding = number_of(entry, "encoding")
    if "DW_AT_declaration" in entry.attributes and not size:
        raise ValueError(f"{name_of(entry)} is not described; with Clang, add -fstandalone-debug")
    if entry.tag in RECORDS:
        return RECORDS[entry.tag](size, read_members(entry, order))
    if entry.tag == "DW_TAG_array_type":
        return read_array(entry, order)
    if entry.tag == "DW_TAG_enumeration_type":
        return read_enumeration(entry, order)
    if entry.tag == "DW_TAG_pointer_type":
        return payload.Integer(size or entry.cu["address_size"], False, order)
    if encoding == BOOLEAN:
        return payload.Boolean(size, False, order)
    if encoding == FLOAT and size in payload.Float.CODES:
        return payload.Float(size, order)
    if encoding in SIGNED + UNSIGNED:
        return payload.Integer(size, encoding in SIGNED, order)
    return payload.Hex(size)


def read_array(entry: Entry, order: ByteOrder) -> Type:
    counts = [number_of(bounds, "count", number_of(bounds, "upper_bound", -1) + 1)
              for bounds in entry.iter_children()]
    element = target_of(entry)
    is_text = element.tag == "DW_TAG_base_type" and name_of(element) == "char"
    result = payload.Text(counts.pop()) if is_text else read_type(element, order)
    for count in reversed(counts):
        result = payload.Array(result, count) if result.size else payload.Nothing()
    return result


def read_enumeration(entry: Entry, order: ByteOrder) -> Type:
    size = number_of(entry, "byte_size")
    numbers = {name_of(child): number_of(child, "const_value") for child in entry.iter_children()}
    if "DW_AT_type" in entry.attributes:
        is_signed = number_of(target_of(entry), "encoding") in SIGNED
    else:
        is_signed = any(number < 0 for number in numbers.values())
    return payload.Enumeration(size, is_signed, order, numbers)


def read_members(record: Entry, order: ByteOrder) -> list[Member]:
    members = []
    for entry in record.iter_children():
        is_static = "DW_AT_declaration" in entry.attributes
        if entry.tag not in ("DW_TAG_member", "DW_TAG_inheritance") or is_static:
            continue
        name, offset = name_of(entry), offset_of(entry)
        member_type = read_type(target_of(entry), order)
        if "DW_AT_bit_size" in entry.attributes and isinstance(member_type, payload.Integer):
            offset, first_bit = divmod(first_bit_of(entry, member_type.size, order), 8)
            member_type = payload.BitField(member_type, first_bit, number_of(entry, "bit_size"))
        if member_type.size and (name or isinstance(member_type, payload.Struct)):
            members.append(Member(name, offset, member_type))
    return members


def first_bit_of(member: Entry, type_size: int, order: ByteOrder) -> int:
    if "DW_AT_bit_offset" not in member.attributes:
        return number_of(member, "data_bit_offset", 8 * offset_of(member))
    # The older form counts from the top bit of a storage unit, and is negative when packed.
    from_top = number_of(member, "bit_offset")
    if from_top >= 1 << 63:
        from_top -= 1 << 64
    if order == "big":
        return 8 * offset_of(member) + from_top
    unit_end = offset_of(member) + number_of(member, "byte_size", type_size)
    return 8 * unit_end - from_top - number_of(member, "bit_size")
