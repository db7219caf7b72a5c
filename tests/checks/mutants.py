"""The interleaving checks can fail: each fault, put into a copy of the library, is caught.

A fault counts as caught only if its checker reports a schedule, and replaying that fails again.
"""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import toolchain as tc
from interleave import images

QUEUE = "lib/include/irqbus/detail/queue.h"
SHARED = "lib/include/irqbus/detail/shared.h"
PUBLISHER = "bus/include/irqbus/detail/publisher.h"
READER = "bus/include/irqbus/detail/reader.h"


@dataclass(frozen=True)
class Fault:
    name: str
    file: str
    right: str
    wrong: str
    scenarios: str
    queue: str = "claim"
    compiler: str = ""  # for the machine-code checker; else the source explorer


def swapped(name: str, file: str, first: str, second: str, scenarios: str,
            queue: str = "claim") -> Fault:
    return Fault(name, file, f"{first} {second}", f"{second} {first}", scenarios, queue)


FAULTS = [
    Fault("no follow", QUEUE, "last = irqbus_follow(last);", "", "queue/writers"),
    Fault("no writer mark", QUEUE, "IRQBUS_RELEASE(queue->writer, node);", "", "queue/reader"),
    Fault("mark cleared, not restored", QUEUE, "IRQBUS_STORE(queue->writer, outer);",
          "(void)outer; IRQBUS_STORE(queue->writer, NULL);", "queue/reader"),
    swapped("sentinel's stores swapped", QUEUE, "IRQBUS_STORE(queue->sentinel.next, NULL);",
            "IRQBUS_STORE(queue->tail, &queue->sentinel);", "queue/writers-over-recycling"),
    swapped("level's stores swapped", "lib/queue_levels.c",
            "IRQBUS_RELEASE(queue->level_node[level], node);",
            "IRQBUS_STORE(queue->level_queue[level], queue);", "queue/writers", "levels"),
    Fault("reader passes the tail", "lib/queue_levels.c",
          "node == IRQBUS_LOAD(queue->tail) ||", "", "queue/re", "levels"),
    Fault("order not restored", "bus/sorter.c", "last != &front && is_before(node, last)", "0",
          "bus/publishers", "levels"),
    swapped("slot freed before the copy", READER,
            "irqbus_copy_out(buffer, header.payload, capacity);",
            "IRQBUS_RELEASE(slot->tag, 0);", "bus/copier-over-receive"),
    Fault("slot handed over before the copy", "copier/copier.c",
          "IRQBUS_STORE(subscriber->write, header.link);",
          "IRQBUS_STORE(subscriber->write, header.link); slot->tag = tag;", "bus/reader-over"),
    Fault("no publisher lock", PUBLISHER, "IRQBUS_SWAP(key, publisher->key, 0);",
          "key = publisher->key;", "misuse/one-publisher"),
    Fault("no locks at all", SHARED, "IRQBUS_STORE(*lock, 1);", "", "misuse/copier"),
    Fault("refusals counted with ++", "bus/publisher.c",
          "(void)irqbus_tally_add(&publisher->refused, 1);",
          "irqbus_increment(&publisher->refused.total);", "misuse/bad-topic"),
    Fault("reader ignores an edit", "bus/oldest.c", "if (editing) {", "if (0) {", "oldest"),
    Fault("cursor not corrected", "bus/subscriber.c", "bus->cursor = subscriber->next;", "",
          "callback"),
    Fault("turned-away copier forgotten", "bus/core.c", "IRQBUS_STORE(bus->missed, 1);", "",
          "sleep"),
    Fault("no wake after back-pressure", "bus/ring.c", "irqbus_wake_copier(bus);", "", "lossless"),
    Fault("retained value sent twice", "bus/retained.c", "if (is_ahead(bus, subscriber)) {",
          "if (0) {", "retained"),
    Fault("barrier removed", "lib/include/irqbus/detail/compiler.h",
          '__asm__ volatile("" ::: "memory")', "((void)0)", "", compiler="gcc-O3-lto"),
]


def apply(fault: Fault, root: Path) -> None:
    for layer in tc.LAYERS:
        shutil.copytree(tc.ROOT / layer, root / layer)
    pattern = r"[\s\\]+".join(re.escape(word) for word in fault.right.split())
    changed, count = re.subn(pattern, lambda _: fault.wrong, (root / fault.file).read_text())
    tc.require(count == 1, f"'{fault.name}' matches {fault.file} {count} times")
    (root / fault.file).write_text(changed)


def catch(fault: Fault) -> str:
    with tc.scratch() as root:
        apply(fault, root)
        if fault.compiler:
            checker = [images.injector(fault.queue, root),
                       images.scenario_image(fault.compiler, fault.queue, root, root)]
        else:
            checker = [images.explorer([tc.queue_flag(fault.queue)], root, root)]
        output = tc.attempt(*checker, "--only", fault.scenarios, "--interrupts",
                            1 if fault.compiler else 3).stdout
        found = re.search(r"FAIL: (.*)\nreplay with: --replay (\S+)", output)
        if not found or found[0] not in tc.attempt(*checker, "--replay", found[2]).stdout:
            return f"MISSED  {fault.name}"
        return f"caught  {fault.name}: {found[1]} ({found[2]})"


def main() -> None:
    results = [catch(fault) for fault in FAULTS]
    print("\n".join(results))
    tc.require(all(result.startswith("caught") for result in results), "a fault went unnoticed")


if __name__ == "__main__":
    main()
