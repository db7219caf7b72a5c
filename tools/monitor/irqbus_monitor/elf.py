"""Reads the topics of a firmware from its ELF file, in the way that docs/topics.md specifies."""

from typing import Any

from elftools.elf.elffile import ELFFile

from .dwarf import Entry, name_of, read_type, target_of
from .payload import Array, ByteOrder, Nothing, Type
from .report import Failure
from .topics import Topic, Topics


def fingerprint(topics: Topics) -> int:
    total = 0
    for topic in topics.values():
        term = 2166136261
        for value in [*topic.name.encode()[:32].ljust(32, b"\0"), topic.type.size, topic.type.step]:
            term = (term ^ value) * 16777619 % 2**32
        total += (2 * topic.number + 1) * term
    return total % 2**32


def members_of(record: Entry) -> list[Entry]:
    return [child for child in record.iter_children() if child.tag == "DW_TAG_member"]


def find_declaration(elf: Any) -> list[Entry]:
    if not any(elf.get_section_by_name(name) for name in (".debug_info", ".zdebug_info")):
        raise ValueError("it has no debug information; compile with -g, and do not strip it")
    for unit in elf.get_dwarf_info().iter_CUs():
        for entry in unit.get_top_DIE().iter_children():
            if entry.tag == "DW_TAG_union_type" and name_of(entry) == "irqbus_payloads":
                if members := members_of(entry):
                    return members
    raise ValueError("no file with IRQBUS_TOPICS_DECLARE was compiled with -g, and without "
                     "-gsplit-dwarf and -fdebug-types-section")


def payload_type(member: Entry, order: ByteOrder) -> Type:
    entry = target_of(member)
    if name_of(entry) == "irqbus_no_payload":
        return Nothing()
    if name_of(entry) != "irqbus_array_of_" + name_of(member):
        return read_type(entry, order)
    elements = read_type(target_of(members_of(entry)[0]), order)
    elements.step = elements.element.size if isinstance(elements, Array) else 1
    return elements


def read_topics(path: str) -> Topics:
    topics = Topics()
    with open(path, "rb") as file:
        try:
            if file.read(4) != b"\x7fELF":
                raise ValueError("it is not an ELF file")
            elf = ELFFile(file)
            order: ByteOrder = "little" if elf.little_endian else "big"
            for number, member in enumerate(find_declaration(elf)):
                topics[number] = Topic(number, name_of(member), payload_type(member, order))
        except LookupError:  # its text is only a number
            raise Failure(f"cannot read topics from {path}: its debug information is damaged, "
                          "or was split by -gsplit-dwarf or -fdebug-types-section") from None
        except Exception as error:  # pyelftools has no one exception for a damaged file
            raise Failure(f"cannot read topics from {path}: {error}") from None
    topics.file, topics.fingerprint = path, fingerprint(topics)
    return topics
