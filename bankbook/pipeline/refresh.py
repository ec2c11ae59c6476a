"""The refresh: decide what is new, build a release if anything is, and publish it."""

import errno
import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from filelock import FileLock, Timeout

from bankbook.errors import BankbookError
from bankbook.fallbacks import fallbacks
from bankbook.home import Home, expand
from bankbook.ingest.errors import InputError
from bankbook.ingest.intake import Input, survey
from bankbook.ingest.landing import known_checksums
from bankbook.pipeline import load, publish, space
from bankbook.pipeline.checks import user_suites_changed
from bankbook.pipeline.progress import Reporter
from bankbook.pipeline.record import code_checksum
from bankbook.pipeline.second_reading import SecondReading
from bankbook.pipeline.site import Site
from bankbook.plain_files import export_files, exported_under
from bankbook.release import ForeignWarehouse, Release, WarehouseLocked, connect_read_only, read_release, unreadable
from bankbook.settings import Settings, load_settings

_WITHOUT_NETWORK = "Give files with `bankbook refresh --offline --from PATH`, or try `bankbook demo`."
_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


@dataclass
class Outcome:
    """`stale` gives the fault of each source that could not be downloaded."""

    published: bool = False
    stale: dict[str, str] = field(default_factory=dict)

    def stale_lines(self) -> list[str]:
        return [f"{source} is stale: {fault}" for source, fault in self.stale.items()]


@dataclass(frozen=True)
class _Published:
    release: Release
    checksums: frozenset[str]
    is_whole: bool
    again: SecondReading
    fallbacks: list[str]


def refresh(
    home: Home, paths: Sequence[Path], reporter: Reporter, *, offline: bool = False, rebuild: bool = False
) -> Outcome:
    """Run the whole flow. Whatever fails, the published warehouse stays as it was."""
    with _sole_refresh(home, reporter) as outcome:
        settings = load_settings(home.settings_file)
        published = _published(home, rebuild)
        is_demo = home.simulated_inputs.exists()
        home.inbox.mkdir(exist_ok=True)
        given = [*(home.root / expand(folder) for folder in settings.refresh.folders), *map(expand, paths)]
        if missing := [path for path in given if not path.exists()]:
            raise InputError(str(missing[0]), "no such file or folder")
        if not (offline or is_demo or (published and published.release.simulated)):
            outcome.stale = _download(home, settings, given, reporter)
        standing = [folder for folder in (home.downloads, home.inbox, home.simulated_inputs) if folder.exists()]
        inputs = _survey(home, [*standing, *given])
        if is_demo and {item.sha256 for item in inputs} - {item.sha256 for item in survey([home.simulated_inputs])}:
            raise BankbookError(f"{home.root} holds the simulated demo; give real data its own --home")
        outcome.published = _update(home, settings, published, inputs, reporter, is_demo)
        _hand_on(home, settings, reporter)
    return outcome


def refresh_demo(home: Home, banks: int, reporter: Reporter) -> Outcome:
    """The same flow on simulated filings."""
    from bankbook.demo.write import write_demo_inputs
    from bankbook.pipeline.warming import compiling_kernels

    # The simulation leaves a core free, which the later stages do not.
    with _sole_refresh(home, reporter) as outcome, compiling_kernels():
        settings = load_settings(home.settings_file)
        published = _published(home, rebuild=False)
        if (published and not published.release.simulated) or home.downloads.exists():
            raise BankbookError(f"{home.root} holds real data; give the simulated demo its own --home")
        with reporter.stage(f"Simulating {banks} banks"):
            shutil.rmtree(home.simulated_inputs, ignore_errors=True)
            home.simulated_inputs.mkdir()
            write_demo_inputs(home.simulated_inputs, banks)
        inputs = survey([home.simulated_inputs])
        if published and published.checksums - {item.sha256 for item in inputs}:
            published = None  # another simulation's banks must not linger
        outcome.published = _update(home, settings, published, inputs, reporter, is_demo=True)
    return outcome


def _survey(home: Home, paths: list[Path], leave_out: Sequence[Path] = ()) -> list[Input]:
    own = [home.releases, home.parquet, home.report, home.exports, home.checks, home.expectations, home.dbt]
    return survey(paths, [*own, home.warehouse, home.lock, home.last_refresh, *exported_under(paths), *leave_out])


@contextmanager
def _sole_refresh(home: Home, reporter: Reporter) -> Iterator[Outcome]:
    """Hold the home's lock, which the system frees if the process dies, and record how the refresh ended."""
    home.require_usable_path()
    home.root.mkdir(parents=True, exist_ok=True)
    lock = FileLock(home.lock, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise BankbookError(f"another refresh is already running in {home.root}") from None
    outcome, fault = Outcome(), None
    try:
        publish.sweep(home)
        yield outcome
    except BaseException as error:
        fault = str(error) or type(error).__name__
        for line in outcome.stale_lines():
            error.add_note(line)
        if not outcome.published and home.warehouse.exists():
            error.add_note("The published warehouse is unchanged.")
        raise
    finally:
        publish.sweep(home)
        summary = {"ended_at": f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}", "error": fault, "seconds": reporter.seconds}
        with suppress(OSError):  # a full disk has been reported already
            home.last_refresh.write_text(json.dumps(summary | vars(outcome), indent=2), encoding="utf-8")
        lock.release()


def _published(home: Home, rebuild: bool) -> _Published | None:
    """The release to build on. A rebuild passes over a damaged one, but never over a newer format."""
    if not home.warehouse.exists():
        return None
    try:
        published = _inspect(home, home)
    except WarehouseLocked:
        with TemporaryDirectory(dir=home.root, prefix=".") as folder:
            copy = Home(Path(folder))
            shutil.copyfile(home.warehouse, copy.warehouse)
            published = _inspect(copy, home)
    except BankbookError as error:
        if not rebuild or isinstance(error, ForeignWarehouse):
            raise
        return None
    return None if rebuild else published


def _inspect(source: Home, home: Home) -> _Published:
    with connect_read_only(source) as connection:
        try:
            marts = connection.execute("select mart from meta.marts").fetchall()
            release, checksums = read_release(connection), frozenset(known_checksums(connection))
            again = SecondReading.of(connection, is_upgraded=release.code_checksum != code_checksum())
            fell_back = fallbacks(connection)
        except duckdb.Error as error:
            raise unreadable(home, error) from error
    outputs = [home.report / "index.html", *(home.parquet / f"{mart}.parquet" for (mart,) in marts)]
    return _Published(release, checksums, all(path.exists() for path in outputs), again, fell_back)


def _download(home: Home, settings: Settings, given: list[Path], reporter: Reporter) -> dict[str, str]:
    from bankbook.ingest.download.run import BY_HAND, NoNetwork, download_all

    space.require_room_to_download(home, settings, reporter)
    by_hand = set(BY_HAND) & set(settings.download.sources)
    at_hand = _survey(home, [home.inbox, *given], leave_out=[home.downloads]) if by_hand else []
    try:
        with reporter.stage("Downloading") as step:
            outcomes = download_all(settings.download, home.downloads, step, at_hand=at_hand)
    except NoNetwork as error:
        reporter.say(f"No network: {error} {_WITHOUT_NETWORK}")
        return dict.fromkeys(settings.download.sources, "no network")
    for outcome in outcomes:
        reporter.say(f"{outcome.source}: {outcome.files_fetched} new or changed files")
        for warning in outcome.warnings:
            reporter.say(f"{outcome.source}: {warning}")
    return {outcome.source: outcome.error for outcome in outcomes if outcome.error}


def _update(
    home: Home, settings: Settings, published: _Published | None, inputs: list[Input], reporter: Reporter, is_demo: bool
) -> bool:
    new = [item for item in inputs if not (published and item.sha256 in published.checksums)]
    if len(new) < len(inputs):
        reporter.say(f"Skipped {len(inputs) - len(new)} unchanged files")
    again = published.again if published else SecondReading({})
    new += [item for item in inputs if item.sha256 in again.entries]
    found = load.readings(new, reporter, again)
    first = next(found, None)
    checksum = code_checksum()
    if first is None:
        if published is None:
            raise BankbookError(f"there is nothing to load. {_WITHOUT_NETWORK}")
        built_with = (published.release.code_checksum, published.release.assumptions)
        is_current = built_with == (checksum, settings.assumptions_json()) and not user_suites_changed(home)
        if published.is_whole and is_current:
            reporter.say(f"Nothing new: {home.warehouse} stands")
            for fallback in published.fallbacks:
                reporter.say(f"Fallback: {fallback}")
            return False
    from bankbook.pipeline.build import build

    space.require_room_to_build(home, settings)
    last = published.release if published else None
    site = Site(home, publish.start_build(home), settings, reporter, checksum)
    try:
        build(site, chain([first] if first else [], found), len(new), last, is_demo)
    except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        if isinstance(error, OSError) and error.errno not in _DISK_FAULTS:
            raise
        raise BankbookError(f"the disk failed under {home.root}, or is full: {error}") from error
    except duckdb.OutOfMemoryException as error:
        raise BankbookError(f"out of memory or disk; raise refresh.memory_limit_mb. {error}") from error
    with reporter.stage("Publishing"):
        publish.swap(home, site.folder)
    reporter.say(f"Published {'simulated data to ' if is_demo else ''}{home.warehouse}")
    return True


def _hand_on(home: Home, settings: Settings, reporter: Reporter) -> None:
    """A copy that fails does not keep the other from being made."""
    faults = []
    for copy in (_export, _copy_to_postgres):
        try:
            copy(home, settings, reporter)
        except (BankbookError, OSError) as error:
            faults.append(str(error))
    if faults:
        raise BankbookError("\n".join(faults))


def _export(home: Home, settings: Settings, reporter: Reporter) -> None:
    if settings.export.folder:
        with reporter.stage("Exporting"):
            for line in export_files(home, settings.export).lines():
                reporter.say(line)


def _copy_to_postgres(home: Home, settings: Settings, reporter: Reporter) -> None:
    if settings.postgres.url:
        from bankbook.postgres import publish_to_postgres

        with reporter.stage("Publishing to PostgreSQL"):
            publish_to_postgres(home, settings.postgres.url, settings.postgres.schema_name)
