"""The command line."""

import math
import os
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import closing

from . import commands
from .elf import read_topics
from .report import Failure, say
from .session import Session
from .sources import open_source
from .topics import Topics


def number(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ArgumentTypeError(f"{text} is not a number above 0")
    return float(text)


def integer(text: str) -> int:
    number(text)
    return int(text)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="irqbus-monitor",
                            description="Shows, records and bridges the traffic of an irqbus link.")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(command: Callable[[Session, Namespace], None], text: str) -> Callable[..., object]:
        sub = subparsers.add_parser(command.__name__, help=text, description=text)
        sub.set_defaults(command=command, reconnect=command is commands.mqtt, seconds=None,
                         clock_hz=0)
        option = sub.add_argument
        option("source", metavar="SOURCE", help="a serial port, tcp:HOST:PORT, unix:PATH or a file")
        option("--elf", metavar="FILE", help="the firmware, for the names and types of its topics")
        option("--baud", type=integer, default=115200, help="of a serial port (%(default)s)")
        if command is not commands.publish:
            option("--seconds", type=number, help="stop after this long")
            option("--clock-hz", type=number, default=0, metavar="HZ",
                   help="the rate of IRQBUS_CLOCK(), if the firmware does not send it")
        if command not in (commands.publish, commands.mqtt):
            option("--reconnect", action="store_true", help="wait for a port that is gone")
        return option

    add(commands.top, "show a live table of the topics")

    option = add(commands.echo, "print each message as a line of JSON")
    option("--topic", action="append", default=[], help="only this topic; may be repeated")
    option("--count", type=integer, help="stop after this many lines")

    option = add(commands.publish, "send one message to the device")
    option("topic", metavar="TOPIC", help="a name or a number")
    option("value", metavar="VALUE", nargs="?", help="JSON, or hex for a topic of unknown type")
    option("--timeout", type=number, default=3, metavar="SECONDS",
           help="how long to wait for the device's answer (%(default)s)")

    option = add(commands.record, "store the traffic in a capture file")
    option("output", metavar="CAPTURE")

    option = add(commands.trace, "write Chrome trace JSON")
    option("output", metavar="JSON")

    option = add(commands.mqtt, "bridge the device and an MQTT broker")
    option("--broker", default="localhost", metavar="HOST[:PORT]",
           help="default: localhost, on port 1883 or with TLS 8883")
    option("--prefix", default="irqbus", help="of this device's MQTT topics (%(default)s)")
    option("--allow", action="append", default=[], metavar="TOPIC",
           help="let the broker's clients send this topic to the device; may be repeated")
    option("--qos", type=int, choices=(0, 1), default=0, help="toward the broker (%(default)s)")
    option("--buffer", type=integer, default=8192, metavar="KIB",
           help="for messages that wait for the broker (%(default)s)")
    option("--username")
    option("--password-file", metavar="FILE", help=f"default: ${commands.PASSWORD_VARIABLE}")
    option("--tls", action="store_true", help="encrypt, and trust the system's authorities")
    option("--ca", metavar="FILE", help="encrypt, and trust these authorities instead")
    option("--cert", metavar="FILE", help="encrypt, and show this client certificate")
    option("--key", metavar="FILE", help="the certificate's key, if it is not in the same file")
    return parser


def parse(arguments: list[str] | None) -> Namespace:
    parser = build_parser()
    options, rest = parser.parse_known_args(arguments)
    # argparse leaves the value over if it follows an option, or looks like one as -1e3 does.
    lacks_value = options.command is commands.publish and options.value is None
    if lacks_value and rest and not rest[0].startswith("--"):
        options.value = rest.pop(0)
    if rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return options


def run(options: Namespace) -> None:
    topics = read_topics(options.elf) if options.elf else Topics()
    with closing(open_source(options.source, options.baud, options.reconnect)) as source:
        session = Session(source, topics, options.clock_hz, options.seconds)

        def stop(signal_number: int, _frame: object) -> None:
            session.stop()  # between two reads, so that every output is left whole
            signal.signal(signal_number, signal.SIG_DFL)

        signal.signal(signal.SIGINT, stop)
        signal.signal(signal.SIGTERM, stop)
        options.command(session, options)
        if options.command not in (commands.top, commands.publish):
            say(session.summary())


def main(arguments: list[str] | None = None) -> int:
    try:
        run(parse(arguments))
    except BrokenPipeError:  # as after `| head`; Python would try to flush again at its exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (Failure, OSError) as failure:
        say(str(failure))
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 0
