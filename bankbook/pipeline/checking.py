"""Check each finished mart in the background, while the analyses fill the others."""

from collections.abc import Iterable
from concurrent.futures import Future
from threading import Lock
from typing import Self

import duckdb

from bankbook.expectations.runner import CheckResult, run_suite
from bankbook.pipeline import kept_checks
from bankbook.pipeline.background import Background
from bankbook.pipeline.digests import Digests


class Checker:
    """One thread runs them all, since Great Expectations is not safe in more."""

    _background: Background

    def __init__(self, digests: Digests) -> None:
        self._digests = digests
        self._last: dict[str, list[CheckResult]] = {}
        self._waiting: dict[str, set[str]] = {}
        self._jobs: dict[str, Future[list[CheckResult]]] = {}
        self._lock = Lock()

    def read_through(self, connection: duckdb.DuckDBPyConnection) -> Self:
        """For a `with` block. A build closes its connection while dbt runs, and then opens another."""
        self._background = Background(connection)
        return self

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._background.__exit__()

    def recall(self) -> None:
        self._last = kept_checks.last_results(self._background.cursor)

    def start(self, marts: Iterable[str]) -> None:
        """These marts are finished. A suite that also reads another waits for that one."""
        with self._lock:
            self._waiting |= {mart: kept_checks.marts_read(mart) for mart in marts if mart not in self._jobs}
            finished = self._waiting.keys() | self._jobs.keys()
            for mart in [mart for mart, read in self._waiting.items() if read <= finished]:
                del self._waiting[mart]
                self._jobs[mart] = self._background.submit(self._check, mart)

    def finish(self) -> None:
        self._background.finish()

    def results(self, mart: str) -> list[CheckResult]:
        return self._jobs[mart].result()

    def _check(self, mart: str) -> list[CheckResult]:
        if mart in self._last and kept_checks.stands(mart, self._digests):
            return self._last[mart]
        return run_suite(self._background.cursor, mart)
