"""Adds the command `irqbus` to gdb. Load it with `source tools/irqbus-gdb.py`.

It only reads memory and debug information, and calls nothing in the program.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import gdb

Value = Any  # gdb.Value
Type = Any  # gdb.Type

POLICIES = ("drop-newest", "drop-oldest", "lossless")
MOST_NODES = 100_000  # ends a walk over damaged memory
MANY_SETS = 100  # of a state, without one run of the copier


# ---- Memory and debug information

def find_type(name: str) -> Type:
    try:
        return gdb.lookup_type(name)
    except gdb.error:
        return None


def has(value: Value, member: str) -> bool:
    return any(field.name == member for field in value.type.strip_typedefs().fields())


def at(address: int, kind: Type) -> Value:
    return gdb.Value(address).cast(kind.pointer()).dereference()


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size)) if size else b""


def symbol_at(address: int) -> str:
    found = re.match(r"(.*?) in section", gdb.execute(f"info symbol {address:#x}", to_string=True))
    return re.sub(r"\.\d+$", "", found[1]).replace(" + ", "+") if found else f"{address:#x}"


def chain(pointer: Value) -> Iterator[Value]:
    """Follows `next` until it is null or comes round."""
    seen: set[int] = set()
    while int(pointer) and int(pointer) not in seen and len(seen) < MOST_NODES:
        seen.add(int(pointer))
        yield pointer
        pointer = pointer["next"]


def variables() -> Iterator[Any]:
    """The symbol of every variable at file scope. gdb has no call that lists them."""
    listing = gdb.execute("info variables -q -n", to_string=True)
    name = r"((?:\(anonymous namespace\)::|[\w:])+)(?:\[\d*\])*;$"
    for each in dict.fromkeys(re.findall(name, listing, re.MULTILINE)):
        yield from filter(None, [gdb.lookup_global_symbol(each), *gdb.lookup_static_symbols(each)])


def parts(kind: Type, path: str, offset: int) -> Iterator[tuple[str, str, int]]:
    """The type, the name and the offset of each of the library's objects within a type."""
    kind = kind.strip_typedefs()
    if kind.code == gdb.TYPE_CODE_STRUCT and kind.tag in CLASSES:
        yield kind.tag, path, offset
    elif kind.code == gdb.TYPE_CODE_STRUCT:
        for field in kind.fields():
            if hasattr(field, "bitpos"):  # a static member has none
                name = f"{path}.{field.name}" if field.name and not field.is_base_class else path
                yield from parts(field.type, name, offset + (field.bitpos or 0) // 8)
    elif kind.code == gdb.TYPE_CODE_ARRAY and any(parts(kind.target(), "", 0)):
        step = kind.target().sizeof
        for index in range(kind.sizeof // step):
            yield from parts(kind.target(), f"{path}[{index}]", offset + index * step)


class Layout:
    """The numbers in bus/include/irqbus/detail/debug_info.h, and what follows from them."""

    def __init__(self) -> None:
        facts = find_type("enum irqbus_layout_facts")
        if facts is None:
            raise gdb.GdbError("There is no debug information about irqbus. Compile with -g.")
        fact = {field.name.split("irqbus_fact_")[1]: field.enumval for field in facts.fields()}
        self.topics: int = fact["topics"]
        self.topic_bits: int = fact["topic_bits"]
        self.size_shift: int = fact["size_shift"]
        self.envelope_header: int = fact["envelope_header"]
        self.slot_header: int = fact["slot_header"]
        self.payload_unit: int = fact["payload_unit"]
        self.ring_header: int = fact["ring_header"]
        self.copy_header: int = fact["copy_header"]
        self.word = gdb.lookup_type("unsigned int")
        self.word_bits: int = 8 * self.word.sizeof
        self.flag = 1 << self.word_bits - 1

    def topic(self, tag: int) -> int:
        return tag % (1 << self.topic_bits)

    def size(self, tag: int) -> int:
        """-1 for a message by reference."""
        return (tag % self.flag >> self.size_shift) - 1

    def packed_size(self, tag: int) -> int:
        units = max(1, -(-self.size(tag) // self.payload_unit))
        return self.slot_header + units * self.payload_unit

    def distance(self, start: Value, end: Value) -> int:
        """Between two counters that wrap; 0 if the end is behind."""
        steps = (int(end) - int(start)) % (2 * self.flag)
        return steps if steps < self.flag else 0


# ---- Topics and payloads

@dataclass
class Message:
    topic: int
    address: int
    size: int
    note: str = ""


class Topics:
    """The table of IRQBUS_TOPICS_DECLARE(), if the program has one. See docs/topics.md."""

    def __init__(self) -> None:
        union = find_type("union irqbus_payloads")
        self.declared = [] if union is None else list(union.fields())
        self.tables: set[tuple[str, ...]] = set()  # as each file with an object has it

    def note_file_of(self, symbol: Any) -> None:
        # gdb.lookup_type() ignores the block for a union.
        union, _ = gdb.lookup_symbol("irqbus_payloads", symbol.symtab.static_block(),
                                     gdb.SYMBOL_STRUCT_DOMAIN)
        if union is not None and union.type.fields():
            self.tables.add(tuple(field.name for field in union.type.fields()))

    def mistakes(self) -> Iterator[str]:
        if len(self.tables) > 1:
            firsts = " and ".join(sorted(table[0] for table in self.tables))
            yield ("warning: the files differ in their declared topics, so a number may have two "
                   f"meanings. Their tables begin with {firsts}. Keep one IRQBUS_TOPICS_DECLARE, "
                   "in one header, and rebuild every file.")

    def name(self, topic: int) -> str:
        return str(self.declared[topic].name if topic < len(self.declared) else topic)

    def shape(self, topic: int) -> tuple[Type, range]:
        """The type of the payload or of one element, and the right sizes."""
        kind = self.declared[topic].type.strip_typedefs()
        if kind.tag == "irqbus_no_payload":
            return None, range(1)
        if kind.tag == f"irqbus_array_of_{self.name(topic)}":
            element = kind.fields()[0].type.target()
            return element, range(0, kind.sizeof + 1, element.sizeof)
        return kind, range(kind.sizeof, kind.sizeof + 1)

    def is_stray(self, message: Message) -> bool:
        return (message.topic < len(self.declared)
                and message.size not in self.shape(message.topic)[1])

    def payload(self, message: Message) -> str:
        if message.size == 0:
            return "(empty)"
        if message.topic >= len(self.declared) or self.is_stray(message):
            shown = read(message.address, min(message.size, 64)).hex(" ")
            return f"({message.size} bytes) {shown}{' ...' if message.size > 64 else ''}"
        kind, sizes = self.shape(message.topic)
        if len(sizes) > 1:
            kind = kind.array(message.size // kind.sizeof - 1)
        return str(at(message.address, kind).format_string(pretty_structs=False))

    def show(self, message: Message) -> str:
        return f"{self.name(message.topic)} {self.payload(message)}{message.note}"


def time_of(header: Value) -> str:
    return f", at time {int(header['time'])}" if has(header, "time") else ""


def posted(topic: int, address: int) -> Message:
    """The payload of the irqbus_message at this address."""
    message = at(address, gdb.lookup_type("struct irqbus_message"))
    return Message(topic, int(message["data"]), int(message["size"]),
                   f"{time_of(message['envelope'])}, posted with {symbol_at(address)}")


def counters(value: Value, *members: str) -> str:
    """Those that this build has."""
    return "".join(f", {member.replace('_', ' ')} {int(value[member])}"
                   for member in members if has(value, member))


# ---- The objects

class Object:
    kind = ""

    def __init__(self, program: "Program", name: str, value: Value) -> None:
        self.program = program
        self.layout = program.layout
        self.name = name
        self.value = value
        self.address = int(value.address)

    def is_set_up(self) -> bool:
        raise NotImplementedError

    def bus_address(self) -> int:
        raise NotImplementedError

    def summary(self) -> str:
        raise NotImplementedError

    def messages(self) -> list[Message]:
        raise NotImplementedError

    def mistakes(self) -> Iterator[str]:
        raise NotImplementedError

    def bus(self) -> "Bus | None":
        with suppress(gdb.MemoryError):  # the object's own line will say so
            found = self.program.objects.get(self.bus_address())
            return found if isinstance(found, Bus) else None
        return None

    def strays(self) -> Iterator[str]:
        topics = self.program.topics
        for stray in [message for message in self.messages() if topics.is_stray(message)][:1]:
            yield (f"has a message of {stray.size} bytes under {topics.name(stray.topic)}, which "
                   "is not that topic's size. Publish it with IRQBUS_SEND or IRQBUS_STATE_SET.")


class Bus(Object):
    kind = "bus"

    def is_set_up(self) -> bool:
        return bool(int(self.value["layout"]))

    def bus_address(self) -> int:
        return self.address

    def members(self) -> list[Object]:
        return [each for each in self.program.objects.values()
                if each is not self and each.bus() is self]

    def envelopes(self) -> list[Value]:
        """What waits for the copier, oldest first."""
        queue = self.value["queue"]
        nodes = list(chain(self.value["sorter"]["sorted"])) if has(self.value, "sorter") else []
        nodes += chain(queue["head"])
        if has(queue, "writer"):
            nodes += chain(queue["sentinel"]["next"])
        elif has(queue, "backward"):
            nodes += [*reversed(list(chain(queue["backward"]))), *chain(queue["turned"]),
                      *reversed(list(chain(queue["tail"])))]
        current = self.value["progress"]["message"]
        sentinel = int(queue["sentinel"].address)
        return [node.cast(current.type).dereference() for node in [current, *nodes]
                if int(node) not in (0, sentinel)]

    def messages(self) -> list[Message]:
        return [message for envelope in self.envelopes() for message in self.open(envelope)]

    def open(self, envelope: Value) -> list[Message]:
        tag, address = int(envelope["tag"]), int(envelope.address)
        if not tag & self.layout.flag:
            return [Message(self.layout.topic(tag), address + self.layout.envelope_header,
                            self.layout.size(tag), time_of(envelope))]
        owner = self.program.objects.get(address)
        if isinstance(owner, State):
            return owner.messages()
        return [posted(self.layout.topic(tag), address)]

    def blocker(self) -> "Subscriber | None":
        """The full lossless subscriber that the copier has stopped at."""
        progress = self.value["progress"]
        found = self.program.objects.get(int(progress["cursor"]))
        if int(progress["message"]) and isinstance(found, Subscriber):
            return found if found.lacks_room_for(int(progress["message"]["tag"])) else None
        return None

    def sign_of_no_copier(self) -> str:
        """One look at memory cannot show that nothing moves, so this goes by the traces."""
        if int(self.value["lock"]) or self.blocker():
            return ""
        members = self.members()
        for each in members:
            if isinstance(each, Publisher) and each.refused() and each.is_full():
                return f"publisher {each.name} is full and refuses messages"
            if isinstance(each, State) and each.sets_waiting() >= MANY_SETS:
                return f"{each.sets_waiting()} sets of state {each.name} wait"
        readers = [each for each in members if isinstance(each, Subscriber)]
        wanted = {topic for reader in readers for topic in reader.topics()}
        if (any(message.topic in wanted for message in self.messages())
                and all(reader.has_had_nothing() for reader in readers)):
            return "messages wait and none has ever been delivered"
        return ""

    def summary(self) -> str:
        doing = ", in use by the copier or a change of subscriptions" * bool(self.value["lock"])
        return (f"{len(self.envelopes())} waiting for the copier"
                f"{counters(self.value, 'unwanted')}{doing}")

    def mistakes(self) -> Iterator[str]:
        if sign := self.sign_of_no_copier():
            yield (f"has a copier that does not seem to run: {sign}. Call irqbus_copier_run() on "
                   "it, and often enough.")


class Publisher(Object):
    kind = "publisher"

    def common(self) -> Value:
        return self.value

    def rings(self) -> list[tuple[int, Value]]:
        """Where the envelopes of each ring begin, and its position."""
        return [(int(self.value["envelopes"]), self.value["position"])]

    def is_set_up(self) -> bool:
        return bool(int(self.common()["layout"]))

    def bus_address(self) -> int:
        return int(self.common()["bus"])

    def refused(self) -> int:
        return int(self.common()["refused"]["total"])

    def offsets(self) -> range:
        return range(0, int(self.common()["last"]) + 1, int(self.common()["stride"]))

    def slots_in_use(self) -> list[list[int]]:
        """Their addresses, for each ring."""
        envelope = self.common()["bus"].type.target()["progress"].type["message"].type.target()
        return [[start + offset for offset in self.offsets()
                 if int(at(start + offset, envelope)["tag"])] for start, _ in self.rings()]

    def is_full(self) -> bool:
        return any(len(ring) == len(self.offsets()) for ring in self.slots_in_use())

    def largest(self) -> str:
        limit = int(self.common()["limit"])
        return f"up to {limit - 1} bytes" if limit else "in a call"

    def messages(self) -> list[Message]:
        bus, mine = self.bus(), {slot for ring in self.slots_in_use() for slot in ring}
        return [message for envelope in bus.envelopes() if int(envelope.address) in mine
                for message in bus.open(envelope)] if bus else []

    def summary(self) -> str:
        in_use = " + ".join(str(len(ring)) for ring in self.slots_in_use())
        text = f"{in_use} of {len(self.offsets())} slots in use, {self.largest()}"
        positions = [position for _, position in self.rings() if has(position, "accepted")]
        if positions:
            text += (f", accepted {sum(int(each['accepted']) for each in positions)}"
                     f", high water {max(int(each['high_water']) for each in positions)}")
        return f"{text}, refused {self.refused()}"

    def mistakes(self) -> Iterator[str]:
        # A full publisher is not at fault: the copier or a lossless subscriber is named then.
        if self.refused() and not self.is_full():
            yield (f"has refused {self.refused()}: the messages were too big for it "
                   f"({self.largest()}), or it was full or busy. Check the result of each publish, "
                   "and raise its size or its depth.")
        yield from self.strays()


class SharedPublisher(Publisher):
    kind = "shared publisher"

    def common(self) -> Value:
        return self.value["common"]

    def rings(self) -> list[tuple[int, Value]]:
        common, header = self.common(), self.layout.ring_header
        step = header + int(common["last"]) + int(common["stride"])
        starts = (int(common["envelopes"]) + n * step for n in range(int(self.value["nesting"])))
        return [(start + header, at(start, common["position"].type)) for start in starts]


class State(Object):
    kind = "state"

    def is_set_up(self) -> bool:
        return bool(int(self.value["config"]))

    def bus_address(self) -> int:
        return int(self.value["config"]["bus"]) if self.is_set_up() else 0

    def sets_waiting(self) -> int:
        return self.layout.distance(self.value["delivered"], self.value["version"])

    def messages(self) -> list[Message]:
        config = self.value["config"]
        copy = int(config["copies"][int(self.value["version"]) % 2])
        length = int(at(copy, self.layout.word))
        return [Message(int(config["topic"]), copy + self.layout.copy_header, length - 1)
                ] if length else []

    def summary(self) -> str:
        topics = self.program.topics
        shown = [topics.show(message) for message in self.messages()]
        topic = topics.name(int(self.value["config"]["topic"]))
        value = shown[0] if shown else f"{topic} (not set)"
        return (f"{value}, sets {int(self.value['version'])}{counters(self.value, 'merged')}"
                f", refused {int(self.value['refused']['total'])}")

    def mistakes(self) -> Iterator[str]:
        refused = int(self.value["refused"]["total"])
        largest = int(self.value["config"]["max_size"])
        if refused and largest:  # an empty state makes up for its refusals
            yield (f"has refused {refused}: the values were too big for it (up to {largest} "
                   "bytes), or two sets overlapped. Raise its size, or set it from one context.")
        yield from self.strays()


class Subscriber(Object):
    kind = "subscriber"
    not_registered = ("is not registered on any bus. Name it in IRQBUS_WIRING and call "
                      "IRQBUS_CONNECT, or call irqbus_register().")

    def common(self) -> Value:
        return self.value

    def is_set_up(self) -> bool:
        return bool(int(self.common()["config"]))

    def bus_address(self) -> int:
        return int(self.common()["bus"])

    def has_queue(self) -> bool:
        return bool(int(self.common()["config"]["last"]))

    def topics(self) -> list[int]:
        words, bits = self.common()["topics"]["words"], self.layout.word_bits
        return [topic for topic in range(self.layout.topics)
                if int(words[topic // bits]) >> topic % bits & 1]

    def largest(self) -> int:
        return self.layout.size(int(self.value["limit"])) - 1

    def unread(self) -> int:
        return self.layout.distance(self.value["reader"]["consumed"],
                                    self.value["copier"]["written"])

    def has_had_nothing(self) -> bool:
        copier = self.common()["copier"]
        return self.has_queue() and not int(copier["written"]) and not int(copier["lost"])

    def slots(self) -> Iterator[Value]:
        config, slot = self.value["config"], self.value["reader"]["read"]
        first, last, stride = (int(config[member]) for member in ("first", "last", "stride"))
        kind, address = slot.type.target(), int(slot)
        for _ in range(min(self.unread(), MOST_NODES)):
            if not stride and int(at(address, kind)["tag"]) == 2 * self.layout.flag - 1:
                address = first  # the message did not fit before the end
            slot = at(address, kind)
            yield slot
            address += stride or self.layout.packed_size(int(slot["tag"]))
            address = first if address > last else address

    def packed_bytes(self) -> tuple[int, int]:
        """How many are in use, and how many there are."""
        config = self.value["config"]
        return (sum(self.layout.packed_size(int(slot["tag"])) for slot in self.slots()),
                int(config["last"]) - int(config["first"]) + self.layout.packed_size(0))

    def lacks_room_for(self, tag: int) -> bool:
        if not int(self.common()["resume"]):
            return False
        if int(self.value["config"]["stride"]):
            return self.unread() >= int(self.value["config"]["depth"])
        # Up to one message's worth may be unusable, where the queue wraps round.
        used, size = self.packed_bytes()
        return used > 0 and size - used < 2 * self.layout.packed_size(tag)

    def messages(self) -> list[Message]:
        found = []
        for slot in self.slots():
            tag, payload = int(slot["tag"]), int(slot.address) + self.layout.slot_header
            message = Message(self.layout.topic(tag), payload, self.layout.size(tag), time_of(slot))
            if message.size < 0:
                message = posted(message.topic, int(at(payload, slot.type.pointer())))
            lost = tag % (1 << self.layout.size_shift) >> self.layout.topic_bits
            lost += int(slot["as"]["lost"]) if tag & self.layout.flag else 0
            message.note += f", after {lost} lost" if lost else ""
            found.append(message)
        return found

    def summary(self) -> str:
        config, topics = self.value["config"], self.topics()
        names = ("all" if len(topics) == self.layout.topics
                 else " ".join(map(self.program.topics.name, topics)) or "none")
        if not self.has_queue():
            return f"calls {str(config['callback']).split(' ', 1)[-1]}; topics {names}"
        fill = (f"{self.unread()} of {int(config['depth'])} unread" if int(config["stride"])
                else "{} unread in {} of {} bytes".format(self.unread(), *self.packed_bytes()))
        numbers = counters(self.value["copier"], "delivered", "high_water", "lost", "too_big")
        return (f"{fill}, up to {self.largest()} bytes, {POLICIES[int(config['policy'])]}{numbers}"
                f"; topics {names}")

    def size_mistakes(self) -> Iterator[str]:
        table, topics = self.program.topics, self.topics()
        declared = [topic for topic in topics if topic < len(table.declared)]
        never_fit = [table.name(topic) for topic in declared
                     if table.shape(topic)[1].start > self.largest()]
        cure = f"too big for its slots of {self.largest()} bytes. Size them with IRQBUS_SIZE_OF."
        if too_big := int(self.value["copier"]["too_big"]):
            yield f"has lost {too_big}: the messages were {cure}"
        elif never_fit:
            yield f"subscribes to {never_fit[0]}, which is {cure}"

    def mistakes(self) -> Iterator[str]:
        bus = self.bus()
        if bus and not self.topics():
            yield "has no topics. Name them in its definition, or call irqbus_subscribe()."
        # Only a registration gives a queue its write position, so one that has it left on purpose.
        if not bus and not int(self.value["copier"]["write"]):
            yield self.not_registered
        if bus and bus.blocker() is self:
            yield (f"is lossless and full, and its back-pressure holds up all of bus {bus.name}. "
                   "Read it, raise its depth, or give it another policy or a bus of its own.")
        if self.has_queue():
            yield from self.size_mistakes()
            yield from self.strays()


class Retained(Subscriber):
    kind = "retained topic"
    not_registered = "is not registered on any bus. Call irqbus_retain()."

    def common(self) -> Value:
        return self.value["subscriber"]

    def kept(self) -> Value:
        bus = self.common()["bus"].type.target()
        return at(int(self.common()["config"]["first"]),
                  bus["progress"].type["message"].type.target())

    def has_had_nothing(self) -> bool:
        return not self.messages()

    def messages(self) -> list[Message]:
        kept = self.kept()
        return [Message(int(self.value["topic"]), int(kept.address) + self.layout.envelope_header,
                        self.layout.size(int(kept["tag"])))] if int(kept["tag"]) else []

    def summary(self) -> str:
        shown = [self.program.topics.show(message) for message in self.messages()]
        return shown[0] if shown else f"{self.program.topics.name(int(self.value['topic']))} (none)"

    def mistakes(self) -> Iterator[str]:
        if not self.bus():
            yield self.not_registered


CLASSES: dict[str, type[Object]] = {
    "irqbus": Bus, "irqbus_publisher": Publisher, "irqbus_shared_publisher": SharedPublisher,
    "irqbus_state": State, "irqbus_retained": Retained, "irqbus_subscriber": Subscriber,
}


class Program:
    """Every object that a variable contains, or that one of those leads to."""

    def __init__(self) -> None:
        self.layout = Layout()
        self.topics = Topics()
        self.objects: dict[int, Object] = {}
        self.removed: dict[str, type[Object]] = {}  # by the compiler or the linker, as unused
        for symbol in variables():
            self.add_variable(symbol)
        for each in list(self.objects.values()):
            self.removed.pop(each.name, None)
            with suppress(gdb.MemoryError):
                if each.is_set_up():
                    self.add("irqbus", each.bus_address())
        for bus in [each for each in self.objects.values() if isinstance(each, Bus)]:
            with suppress(gdb.MemoryError):
                self.add_members(bus)

    def add(self, tag: str, address: int, name: str = "") -> None:
        if address and address not in self.objects:
            value = at(address, gdb.lookup_type(f"struct {tag}"))
            self.objects[address] = CLASSES[tag](self, name or symbol_at(address), value)

    def add_variable(self, symbol: Any) -> None:
        for tag, name, offset in parts(symbol.type, symbol.name, 0):
            if symbol.addr_class == gdb.SYMBOL_LOC_UNRESOLVED or symbol.needs_frame:
                return
            start = int(symbol.value().address or 0)
            # A linker gives what it drops the address 0, which the loader may move.
            if start and not symbol_at(start).startswith("0x"):
                self.add(tag, start + offset, name)
                self.topics.note_file_of(symbol)
            elif name == symbol.name:
                self.removed[name] = CLASSES[tag]

    def add_members(self, bus: Bus) -> None:
        for each in chain(bus.value["subscribers"]):
            config = each["config"]
            is_retained = not int(config["last"]) and not int(config["callback"])
            self.add("irqbus_retained" if is_retained else "irqbus_subscriber", int(each))
        for envelope in bus.envelopes():
            address = int(envelope.address)
            if int(envelope["tag"]) & self.layout.flag:
                methods = at(address, gdb.lookup_type("struct irqbus_message"))["methods"]
                if int(methods["peek"]):  # only a state has it
                    self.add("irqbus_state", address)

    def in_order(self) -> list[Object]:
        kinds = list(CLASSES.values())
        return sorted(self.objects.values(), key=lambda each: (kinds.index(type(each)), each.name))

    def overview(self) -> Iterator[str]:
        left = self.in_order()
        for bus in [each for each in left if isinstance(each, Bus)]:
            members = bus.members()
            yield line_of(bus)
            yield from (f"  {line_of(each)}" for each in left if each in members)
            left = [each for each in left if each is not bus and each not in members]
        if left:
            yield "on no bus:"
            yield from (f"  {line_of(each)}" for each in left)
        yield from self.topics.mistakes()
        for each in self.in_order():
            yield from warnings_of(each)
        for name, kind in sorted(self.removed.items()):
            if issubclass(kind, Subscriber):
                yield (f"warning: {kind.kind} {name} was left out of the program as unused. It "
                       f"{kind.not_registered}")

    def details(self, name: str) -> Iterator[str]:
        chosen = [each for each in self.in_order() if f"::{each.name}".endswith(f"::{name}")]
        if not chosen:
            raise gdb.GdbError(f"There is no object named {name}. `irqbus` lists them.")
        for each in chosen:
            yield line_of(each)
            for index, message in enumerate(each.messages() if each.is_set_up() else []):
                yield f"  [{index}] {self.topics.show(message)}"
            yield from warnings_of(each)


def line_of(each: Object) -> str:
    try:
        return f"{each.kind} {each.name}: {each.summary() if each.is_set_up() else 'not set up'}"
    except gdb.MemoryError as error:
        return f"{each.kind} {each.name}: {error}"


def warnings_of(each: Object) -> list[str]:
    try:
        if each.is_set_up():
            mistakes = list(each.mistakes())
        else:  # an array may well have spare ones
            mistakes = [] if "[" in each.name else ["is not set up. Call its init function."]
    except gdb.MemoryError:
        mistakes = ["points to memory that cannot be read. Look for a stray write to it."]
    return [f"warning: {each.kind} {each.name} {mistake}" for mistake in mistakes]


class Command(gdb.Command):  # type: ignore[misc]
    """Show the buses of irqbus and the likely mistakes in their use.
Usage: irqbus [NAME]

Without a name, list every bus, publisher, state and subscriber.
With one, show that object and its queued messages."""

    def __init__(self) -> None:
        super().__init__("irqbus", gdb.COMMAND_DATA, gdb.COMPLETE_SYMBOL)

    def invoke(self, argument: str, from_tty: bool) -> None:
        self.dont_repeat()
        program, name = Program(), argument.strip()
        try:
            for line in program.details(name) if name else program.overview():
                gdb.write(f"{line}\n")
        except gdb.MemoryError as error:
            raise gdb.GdbError(str(error)) from error


Command()
