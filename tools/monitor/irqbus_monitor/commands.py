"""What each command does with its parsed options."""

import os
import ssl
import sys
import time
from argparse import Namespace
from itertools import islice
from pathlib import Path

from . import capture
from .payload import from_json, to_json
from .report import Failure
from .session import Session
from .sources import split_address
from .topics import BYTES
from .trace import trace as write_trace

PASSWORD_VARIABLE = "IRQBUS_MQTT_PASSWORD"


def top(session: Session, options: Namespace) -> None:
    # Imported here, as rich would double the start-up time of the other commands.
    from rich.console import Console

    from .top import top as show
    show(session, Console())


def echo(session: Session, options: Namespace) -> None:
    wanted = {session.topics.find(name).number for name in options.topic}
    left = options.count or sys.maxsize
    for messages in session.batches():
        shown = (m for m in messages if not wanted or m.topic.number in wanted)
        lines = [to_json(message.describe()) + "\n" for message in islice(shown, left)]
        if lines:
            sys.stdout.write("".join(lines))
            sys.stdout.flush()
        left -= len(lines)
        if not left:
            return


def publish(session: Session, options: Namespace) -> None:
    def await_answer(otherwise: str) -> None:
        deadline = time.monotonic() + options.timeout
        while session.is_asking or not session.is_ready:
            if next(batches, None) is None or time.monotonic() > deadline:
                raise Failure(otherwise)

    if not session.port:
        raise Failure("publish needs a serial port or a socket, not a file")
    topic = session.topics.find(options.topic)
    if topic.type is BYTES:
        payload = topic.encode(options.value or "")
    else:
        payload = topic.encode(from_json(options.value or "null"))
    batches = session.batches()
    await_answer("the device does not answer; nothing was sent")
    session.send(topic, payload)
    session.ask()  # its answer shows that the device has read past the message
    await_answer("the message was sent, but the device no longer answers")


def refuse_to_overwrite_inputs(options: Namespace) -> None:
    output = Path(options.output)
    for name in (options.source, options.elf):
        if name and Path(name).exists() and output.exists() and output.samefile(name):
            raise Failure(f"{output} is an input, and is not overwritten")


def record(session: Session, options: Namespace) -> None:
    refuse_to_overwrite_inputs(options)
    with open(options.output, "wb") as file:
        session.on_chunk = capture.Writer(file).write
        for _ in session.batches():
            pass


def trace(session: Session, options: Namespace) -> None:
    refuse_to_overwrite_inputs(options)
    with open(options.output, "w") as file:
        write_trace(session, file)


def tls_context(options: Namespace) -> ssl.SSLContext | None:
    if options.key and not options.cert:
        raise Failure("--key needs --cert")
    if not (options.tls or options.ca or options.cert):
        return None
    files = options.ca
    try:
        context = ssl.create_default_context(cafile=options.ca)
        if options.cert:
            files = " and ".join(filter(None, (options.cert, options.key)))
            context.load_cert_chain(options.cert, options.key)
    except OSError as error:
        raise Failure(f"cannot load {files}: {error}") from None
    return context


def mqtt(session: Session, options: Namespace) -> None:
    from .bridge import Bridge
    from .broker import Settings

    variable = os.environ.get(PASSWORD_VARIABLE)
    password = None if variable is None else os.fsencode(variable)
    if options.password_file:
        if options.username is None:
            raise Failure("--password-file needs --username")
        password = Path(options.password_file).read_bytes().rstrip(b"\r\n")
    tls = tls_context(options)
    host, port = split_address(options.broker, 8883 if tls else 1883)
    settings = Settings(host, port, options.qos, options.buffer * 1024, options.username, password,
                        tls)
    allowed = [session.topics.find(name) for name in options.allow]
    Bridge(session, settings, options.prefix, allowed).run()
