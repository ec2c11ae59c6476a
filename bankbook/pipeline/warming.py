"""What the later stages need and is slow to start, made ready while files land and dbt runs."""

import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from importlib import import_module
from threading import Lock
from typing import Self

from bankbook.analytics.libraries import IMPORTING
from bankbook.expectations.runner import batch_definition

_COMPILE = "import gc; gc.disable(); from bankbook.analytics.kernels import compile_all; compile_all()"
_COMPILING = Lock()
_ESTIMATORS = ("linearmodels", "numba")


class Imports:
    """Slow imports, in the background."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._jobs: list[Future[object]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, fault: type[BaseException] | None, *_: object) -> None:
        self._thread.shutdown(cancel_futures=fault is not None)
        for job in self._jobs if fault is None else ():
            job.result()

    def start(self, *, estimators: bool) -> None:
        """A day of rates needs no `estimators`."""
        if not self._jobs:
            self._jobs = [self._thread.submit(batch_definition), self._thread.submit(_load, "bankbook.analyses")]
        self._jobs += [self._thread.submit(_load, name) for name in _ESTIMATORS * estimators]


def _load(module: str) -> None:
    with IMPORTING:
        import_module(module)


@contextmanager
def compiling_kernels() -> Iterator[None]:
    """In another process, which is waited for at the end. Should it fail, each analysis compiles its own.

    Within another such block it does nothing, so a caller may start sooner.
    """
    if not _COMPILING.acquire(blocking=False):
        yield
        return
    command, quiet = [sys.executable, "-P", "-c", _COMPILE], subprocess.DEVNULL
    with ExitStack() as ending:
        ending.callback(_COMPILING.release)
        compiler = ending.enter_context(subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet))
        ending.callback(compiler.kill)
        yield
        compiler.wait()
