"""Measures a message's cost on an emulated Cortex-M0. With no option, prints the manual's tables.

`run host [MILLISECONDS]` runs the host benchmark instead.
"""

import argparse
import re
from dataclasses import fields

import toolchain as tc
from bench import figures, listing, manual
from bench.jobs import POLICIES, Bench, Job


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("tests/bench/run", description=__doc__)
    action = parser.add_mutually_exclusive_group().add_argument
    action("--kinds", nargs="?", const="", metavar="REGEX",
           help="print the kinds of subscriber, or those that match, and the flash by symbol")
    action("--measure", action="store_true", help="print one job's costs and its flash by symbol")
    action("--profile", action="store_true", help="print each instruction that one job executes")
    action("--write", action="store_true", help="rewrite the manual's tables and chart")

    add = parser.add_argument_group("the job, for --measure and --profile",
                                    argument_default=argparse.SUPPRESS).add_argument
    add("-n", "--subscribers", type=int, help="8 by default")
    add("--policy", choices=POLICIES)
    add("--hooks", action="store_true", help="the bus and each subscriber have a wake hook")
    add("--send", choices=("publish", "post", "reference", "state"))
    add("--read", choices=("receive", "peek", "callback", "get", "none"),
        help="get needs a state and runs no copier; none needs --full")
    add("--packed", action="store_true", help="packed queues, with room for DEPTH such messages")
    add("--full", action="store_true", help="each message finds the drop-oldest queues full")
    add("--no-info", dest="info", action="store_false", help="ask for no irqbus_info")
    add("--topic", type=int, help="1 by default")
    add("--size", type=int, help="the bytes of a message, 16 by default")
    add("--runtime-size", action="store_true", help="hide the size from the compiler")
    add("--slot", type=int, help="the largest payload of each queue, by default the size")
    add("--buffer", type=int, help="the reader's capacity, by default the slot")
    add("--depth", type=int, help="of each subscriber, 16 by default")
    add("--burst", type=int, help="messages for each run of the main loop")
    add("--bystanders", action="store_true", help="add N subscribers of another topic")
    add("--rings", action="store_true", help="the masked rings in place of irqbus")
    add("-O", dest="optimize", choices=tuple("s0123g"))
    add("--queue", choices=("claim", "levels"))
    add("--stats", action="store_true", help="build with IRQBUS_STATS=1")
    add("--clock", action="store_true", help="build with an IRQBUS_CLOCK() that reads one word")
    return parser.parse_args()


def print_kinds(rows: figures.Rows) -> None:
    width = max(map(len, rows), default=0)
    for name, *row in [figures.KINDS_HEADING, *((name, *row) for name, row in rows.items())]:
        print(f"{name:{width}}", *(f"{value:>7}" for value in row))


def print_flash(groups: dict[str, dict[str, int]]) -> None:
    for group, sizes in groups.items():
        print(f"\n{sum(sizes.values()):5} {group}")
        for name in sorted(sizes, key=sizes.__getitem__, reverse=True):
            print(f"{sizes[name]:9} {name}")
    print(f"\n{sum([*groups['library'].values(), *groups['inlined'].values()]):5}",
          "flash bytes of the library with its inlined paths")


def main() -> None:
    options = parse()
    chosen = {field.name: getattr(options, field.name) for field in fields(Job)
              if field.name in options}
    tc.require(options.measure or options.profile or not chosen,
               "a job's options need --measure or --profile")
    job = Job(**chosen)
    with tc.scratch() as folder:
        bench = Bench(folder)
        if options.profile:
            print(listing.profile(bench, job))
        elif options.measure:
            print(*(f"{name} {value}" for name, value in bench[job].items()), sep=", ")
            print_flash(figures.flash(bench, job))
        elif options.kinds is not None:
            print_kinds(figures.kinds(bench, {name: kind for name, kind in figures.KINDS.items()
                                              if re.search(options.kinds, name)}))
            print_flash(figures.flash(bench))
        elif options.write:
            manual.write(bench)
        else:
            print("Emulated Cortex-M0 instructions; a pair is in the handler / end to end.\n")
            print("\n".join(manual.tables(bench).values()))


if __name__ == "__main__":
    main()
