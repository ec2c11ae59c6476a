"""The other end of `second_process`: it runs one analysis after another on its own copy of the marts."""

import os
import pickle
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import import_module
from itertools import chain
from typing import Any

from bankbook.pipeline import memory

DONE = b"done\n"


def put(exchange: int, parts: Iterable[tuple]) -> None:
    """Into the file of this descriptor, one at a time, so that neither process holds them all."""
    os.lseek(exchange, 0, os.SEEK_SET)
    with open(exchange, "wb", closefd=False) as file:
        for part in chain(parts, [None]):
            pickle.dump(part, file, pickle.HIGHEST_PROTOCOL)


def take(exchange: int) -> Iterator[Any]:
    os.lseek(exchange, 0, os.SEEK_SET)
    with open(exchange, "rb", closefd=False) as file:
        while (part := pickle.load(file)) is not None:
            yield part


def main(exchange: int) -> None:
    """Each line of standard input says that a request is waiting. That pipe closes when the refresh dies."""
    import duckdb

    from bankbook.analytics.analysis import Marts
    from bankbook.analytics.shared import Shared

    import_module("bankbook.analyses")
    connection, shared = duckdb.connect(config={"threads": 1}), Shared()
    connection.execute("create schema marts; set enable_progress_bar = false")
    for _ in sys.stdin.buffer:
        parts = take(exchange)
        run, settings, since, simulated, standing, standing_periods = next(parts)
        for name, table in parts:
            connection.from_arrow(table).create(f"marts.{name}")
        with connection.cursor() as cursor:
            put(exchange, run(Marts(cursor, simulated, standing, shared, standing_periods), settings, since))
        sys.stdout.buffer.write(DONE)
        sys.stdout.buffer.flush()
        memory.give_back()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    memory.collect_seldom()
    with suppress(Exception):  # the refresh meets the same fault, and tells it
        main(int(sys.argv[1]))
