"""Whole refreshes, run as a user runs them."""

import compileall
import os
import subprocess
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from bankbook.home import Home
from bankbook.ingest.ffiec import quarter_in_name
from bankbook.release import connect_read_only
from benchmarks import first_release, scaled_panel
from benchmarks.measure import GIB, MEMORY_CAP_GB, Result, Run, best_seconds, run_command

TENFOLD_FILINGS = 1_400_000


def bankbook(*arguments: object, **environment: object) -> Run:
    variables = os.environ | {name: str(value) for name, value in environment.items()}
    return run_command(*arguments, stdout=subprocess.DEVNULL, env=variables)


def refresh(home: Path, *paths: Path, **environment: object) -> Run:
    sources = (part for path in paths for part in ("--from", path))
    return bankbook("refresh", "--offline", "--home", home, *sources, **environment)


def _first_release(folder: Path) -> dict[str, Path]:
    """The environment in which a command runs as release 1."""
    if (tar := first_release.archive()) is None:
        raise RuntimeError(f"this checkout's history lacks commit {first_release.COMMIT}")
    first_release.install(tar, folder)
    compileall.compile_dir(folder, quiet=1)
    return {"PYTHONPATH": folder}


def one_more_day(inputs: Path, work: Path) -> Path:
    """The last 10-year yield again, a day later."""
    day, value = (inputs / "fred" / "DGS10.csv").read_text(encoding="utf-8").split()[-1].split(",")
    path = work / "DGS10.csv"
    path.write_text(f"observation_date,DGS10\n{date.fromisoformat(day) + timedelta(1)},{value}\n", encoding="utf-8")
    return path


def _times(run: Run) -> str:
    """Processor time shows whether a miss comes from idle cores or from the amount of work."""
    return f"{run.seconds:.0f} s ({run.processor_seconds:.0f} s of processor time)"


def _against(name: str, ours: Run, theirs: Run, at_most: float) -> Result:
    detail = f"{_times(ours)} against {_times(theirs)}"
    return Result(f"{name}, over release 1's time", ours.seconds / theirs.seconds, detail, at_most=at_most)


def speed(inputs: Path, work: Path) -> Iterator[Result]:
    old, new = (
        release | {"NUMBA_CACHE_DIR": work / f"kernels {place}"}
        for place, release in enumerate((_first_release(work / "release 1"), {}))
    )
    # The demos go first, so that they pay for compiling numba's kernels and no later refresh does.
    demos = [bankbook("demo", "--home", work / f"demo {place}", **each) for place, each in enumerate((new, old))]
    yield _against("The first demo", *demos, at_most=0.5)
    home, old_home, day = Home(work / "home"), work / "old home", one_more_day(inputs, work)
    cold = refresh(home.root, inputs, **new)
    yield _against("Cold refresh", cold, refresh(old_home, inputs, **old), at_most=0.7)
    yield Result("Peak memory, GB", cold.peak_gb, "in the cold refresh", at_most=3)
    warehouse, parquet = home.warehouse.stat().st_size, sum(each.stat().st_size for each in home.parquet.iterdir())
    yield Result(
        "Warehouse and Parquet, GiB", (warehouse + parquet) / GIB, f"{parquet / GIB:.2f} in Parquet", at_most=1.8
    )
    idle = refresh(home.root, inputs, **new).seconds
    yield Result("Nothing new, % of cold", 100 * idle / cold.seconds, f"{idle:.1f} s", at_most=3)
    daily = refresh(home.root, inputs, day, **new), refresh(old_home, inputs, day, **old)
    yield _against("One new day of rates", *daily, at_most=1 / 6)
    lookup = best_seconds(lambda: bankbook("bank", 852218, "--home", home.root))
    yield Result("`bankbook bank`, seconds", lookup, "on all inputs", at_most=1)
    *earlier, _ = sorted((inputs / "ffiec").glob("*.zip"), key=lambda path: quarter_in_name(path.name))
    refresh(work / "growing", *earlier, *(each for each in inputs.iterdir() if each.name != "ffiec"), **new)
    quarter = refresh(work / "growing", inputs, **new)
    yield Result("One new quarter, % of cold", 100 * quarter.seconds / cold.seconds, _times(quarter), at_most=20)


def scaling(inputs: Path, work: Path) -> list[Result]:
    """Both panels have Call Reports and FRED's rates alone. The real one is timed before and after the large one."""
    scaled_panel.write(inputs, work / "scaled", TENFOLD_FILINGS)
    before = refresh(work / "real", inputs / "ffiec", inputs / "fred")
    large = refresh(work / "large", work / "scaled")
    after = refresh(work / "real again", inputs / "ffiec", inputs / "fred")
    real_seconds, real_gb = (before.seconds + after.seconds) / 2, max(before.peak_gb, after.peak_gb)
    with connect_read_only(Home(work / "large")) as connection:
        [(filings, quarters, valued)] = connection.execute(
            """select count(*), count(distinct quarter_end), count(eve_base_usd_k) from marts.bank_dashboard"""
        ).fetchall()
    panel = f"{filings:,} filings over {quarters} quarters, {valued:,} with an EVE"
    times = f"{large.seconds:.0f} s against {before.seconds:.0f} s and {after.seconds:.0f} s"
    return [
        Result("Ten times the panel: times as long", large.seconds / real_seconds, f"{times}; {panel}", at_most=12),
        Result("Ten times the panel: peak GB", large.peak_gb, f"from {real_gb:.1f}", at_most=MEMORY_CAP_GB),
    ]
