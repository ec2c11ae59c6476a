"""A thread that works on finished marts, one job after another, while the analyses fill the others."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self, TypeVar

import duckdb

Outcome = TypeVar("Outcome")


class Background:
    """For a `with` block. Its jobs have the `cursor` to themselves."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.cursor = connection.cursor()
        self._thread = ThreadPoolExecutor(1)
        self._jobs: list[Future] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown(cancel_futures=True)
        self.cursor.close()

    def submit(self, work: Callable[[str], Outcome], mart: str) -> Future[Outcome]:
        job = self._thread.submit(work, mart)
        self._jobs.append(job)
        return job

    def finish(self) -> None:
        """Raises the first job's fault."""
        for job in self._jobs:
            job.result()
