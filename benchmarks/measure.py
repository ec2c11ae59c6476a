"""Timing and reporting shared by the benchmarks."""

import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import psutil

GB, GIB = 1e9, 2**30
MEMORY_CAP_GB = 8


@dataclass(frozen=True)
class Result:
    """One figure against its target. `detail` gives the measurements behind it."""

    name: str
    value: float
    detail: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The fastest of a few runs, which leaves out compilation and other processes' noise."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


@dataclass(frozen=True)
class Run:
    """`peak_gb` is the resident set of a command and the processes that it starts, together."""

    seconds: float
    peak_gb: float
    processor_seconds: float


def run_command(*arguments: object, sample_seconds: float = 0.05, **options: Any) -> Run:
    """Run bankbook with these `options` of `Popen`, and kill it if it passes the memory cap."""
    start, peak = time.perf_counter(), 0.0
    with psutil.Popen([sys.executable, "-P", "-m", "bankbook", *map(str, arguments)], **options) as run:
        # Sampled, since the system's own count of a child's peak starts from that of this process.
        while not (ended := os.wait4(run.pid, os.WNOHANG))[0]:
            with suppress(psutil.Error):
                peak = max(peak, sum(process.memory_info().rss for process in [run, *run.children()]) / GB)
            if peak > MEMORY_CAP_GB:
                run.kill()
            time.sleep(sample_seconds)
    _, status, usage = ended
    if code := os.waitstatus_to_exitcode(status):
        raise RuntimeError(f"bankbook {arguments[0]} ended with status {code} at a peak of {peak:.1f} GB")
    return Run(time.perf_counter() - start, peak, usage.ru_utime + usage.ru_stime)
