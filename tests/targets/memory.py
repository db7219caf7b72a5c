"""The formulas of docs/memory.md give the RAM of each definition on a Cortex-M0."""

import itertools
import re
from pathlib import Path

import toolchain as tc

PAGE = (tc.ROOT / "docs/memory.md").read_text()
DEFINITIONS = {
    "bus": "IRQBUS_DEFINE({name})",
    "publisher": "IRQBUS_PUBLISHER_DEFINE({name}, bus, {size}, {depth})",
    "shared publisher": "IRQBUS_SHARED_PUBLISHER_DEFINE({name}, bus, {size}, {depth}, {nesting})",
    "subscriber": "IRQBUS_SUBSCRIBER_DEFINE({name}, {size}, {depth}, IRQBUS_LOSSLESS)",
    "subscriber with `IRQBUS_DROP_OLDEST`":
        "IRQBUS_SUBSCRIBER_DEFINE({name}, {size}, {depth}, IRQBUS_DROP_OLDEST)",
    "packed subscriber":
        "IRQBUS_PACKED_SUBSCRIBER_DEFINE({name}, {size}, {bytes}, IRQBUS_DROP_OLDEST)",
    "callback": "IRQBUS_CALLBACK_DEFINE({name}, callback, NULL)",
    "message": "IRQBUS_MESSAGE_DEFINE({name})",
    "retained topic": "IRQBUS_RETAINED_DEFINE({name}, 0, {size})",
    "state": "IRQBUS_STATE_DEFINE({name}, bus, 0, {size})",
}
SHAPES = [{"size": 0, "depth": 1, "nesting": 1, "bytes": 24},
          {"size": 9, "depth": 5, "nesting": 2, "bytes": 103},
          {"size": 16, "depth": 16, "nesting": 3, "bytes": 400},
          {"size": 82, "depth": 32, "nesting": 5, "bytes": 824}]


def round_up(size: int, unit: int) -> int:
    return -(-size // unit) * unit


def predict(formula: str, shape: dict[str, int], time: int, sender: int) -> int:
    slot = (16 if time or sender else 8) + max(8, round_up(shape["size"], 8))
    return int(eval(formula, {**shape, "slot": slot, "value": round_up(shape["size"], 4),
                              "bytes": shape["bytes"] // 8 * 8, "time": time, "sender": sender}))


def check(formulas: dict[str, str], time: int, sender: int, folder: Path) -> list[str]:
    objects = {f"object{index}": case
               for index, case in enumerate(itertools.product(DEFINITIONS, SHAPES))}
    source = folder / "objects.c"
    source.write_text("#include <irqbus/bus.h>\nextern irqbus bus;\nirqbus_callback callback;\n"
                      + "".join(DEFINITIONS[kind].format(name=name, **shape) + ";\n"
                                for name, (kind, shape) in objects.items()))
    settings = itertools.compress(tc.ORIGIN, (time, sender))
    symbols = tc.symbol_sizes(tc.compile_all([*tc.M0_GCC, *settings], [source], folder)[0])
    wrong = []
    for name, (kind, shape) in objects.items():
        ram = sum(size for symbol, section, size in symbols
                  if symbol.endswith(name) and section in "bd")
        if ram != predict(formulas[kind], shape, time, sender):
            wrong.append(f"{kind} with {shape}, time {time} and sender {sender} takes {ram}")
    return wrong


def main() -> None:
    formulas = dict(re.findall(r"^\| (.*) \| `(.*)` \|$", PAGE, re.MULTILINE))
    tc.require(formulas.keys() == DEFINITIONS.keys(), f"the page has {list(formulas)}")
    with tc.scratch() as folder:
        wrong = [line for time, sender in itertools.product((0, 4), repeat=2)
                 for line in check(formulas, time, sender, folder)]
    tc.require(not wrong, "\n".join(wrong))
    logger = predict(formulas["packed subscriber"], SHAPES[-1], 0, 0)
    tc.require(logger <= 900 and f"at 824 takes {logger} in all" in PAGE,
               f"the logger takes {logger}")


if __name__ == "__main__":
    main()
