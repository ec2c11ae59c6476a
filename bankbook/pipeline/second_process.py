"""Analyses in a second process, for a panel that is long and narrow.

With few banks the time goes on Python's own work for each quarter, which two threads cannot share. Such a panel is
also small enough to copy. A wide one keeps both cores busy without this.
"""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile
from threading import Lock
from typing import Any

from bankbook.analytics.analysis import Analysis, Marts, Rows
from bankbook.analytics.catalog import result_marts
from bankbook.pipeline.analysis_worker import DONE, put, take
from bankbook.settings import RefreshSettings

_MOST_FILINGS = 40_000
_FEWEST_QUARTERS = 24


def pays(marts: Marts, limits: RefreshSettings) -> bool:
    """Whether it saves more than its start and the copies cost. A user who has lowered the memory has none for it."""
    if limits.threads < 2 or limits.memory_limit_mb < RefreshSettings().memory_limit_mb:
        return False
    counts = marts.connection.execute(
        "select count(*), count(distinct quarter_end) filter (source = 'ffiec') from marts.bank_quarters"
    )
    [(filings, quarters)] = counts.fetchall()
    return filings <= _MOST_FILINGS and quarters >= _FEWEST_QUARTERS


class SecondProcess:
    """Requests and answers are too large for a pipe that a busy interpreter drains, so they go through `exchange`."""

    def __init__(self, worker: "subprocess.Popen[bytes]", exchange: int) -> None:
        self._worker, self._exchange = worker, exchange
        self._copied: set[str] = set()
        self._busy = Lock()

    @property
    def has_stopped(self) -> bool:
        return self._worker.poll() is not None

    def taking(self, analysis: Analysis) -> Analysis:
        """The same analysis, run there if the process is free, and otherwise here."""
        return replace(analysis, run=partial(self._run, analysis))

    def _run(self, analysis: Analysis, marts: Marts, settings: Any, since: date) -> Iterator[Rows]:
        if analysis.reads and self._busy.acquire(blocking=False):
            try:
                if self._has_run(analysis, marts, settings, since):
                    yield from take(self._exchange)
                    return
            finally:
                self._busy.release()
        # One that fails there is run again here, where its fault is raised as any other is.
        yield from analysis.run(marts, settings, since)

    def _has_run(self, analysis: Analysis, marts: Marts, settings: Any, since: date) -> bool:
        if self.has_stopped:
            return False
        assert self._worker.stdin and self._worker.stdout
        # All of dbt's marts go, which are finished, since an analysis may ask whether one exists.
        names = (marts.names() - result_marts().keys()).union(analysis.reads) - self._copied
        self._copied |= names
        request = analysis.run, settings, since, marts.simulated, marts.standing, marts.standing_periods
        tables = ((name, marts.connection.table(f"marts.{name}").to_arrow_table()) for name in names)
        put(self._exchange, chain([request], tables))
        with suppress(BrokenPipeError):
            self._worker.stdin.write(b"\n")
        if self._worker.stdout.readline() == DONE:
            return True
        self._worker.kill()
        self._worker.wait()
        return False


@contextmanager
def second_process(scratch: Path) -> Iterator[SecondProcess]:
    with TemporaryFile(dir=scratch) as exchange:
        command = [sys.executable, "-P", "-m", "bankbook.pipeline.analysis_worker", str(exchange.fileno())]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, bufsize=0, stdin=pipe, stdout=pipe, pass_fds=[exchange.fileno()]) as worker:
            try:
                yield SecondProcess(worker, exchange.fileno())
            finally:
                worker.kill()
