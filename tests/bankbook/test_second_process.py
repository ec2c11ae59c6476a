"""An analysis gives the same rows, and the same faults, in the second process as in the refresh's own."""

import os
import signal
from datetime import date
from pathlib import Path

import duckdb
import psutil
import pytest

from bankbook.analyses import ANALYSES
from bankbook.analytics.analysis import Analysis, Marts
from bankbook.home import Home
from bankbook.ingest.errors import InputError
from bankbook.pipeline import analysing
from bankbook.pipeline.digests import Digests
from bankbook.pipeline.progress import Reporter
from bankbook.pipeline.second_process import pays, second_process
from bankbook.pipeline.site import Site
from bankbook.settings import RefreshSettings, Settings


def echo(marts, settings, since):
    told = (os.getpid(), settings, since, marts.simulated, marts.standing, marts.standing_periods, marts.has("unasked"))
    yield "told", told
    yield "rows", marts.connection.sql("from marts.eve").to_arrow_table()


def fails_late(marts, settings, since):
    yield "told", os.getpid()
    raise InputError("rates.csv", "it is empty")


def is_killed_there(marts, refresh_id, since):
    yield "rows", bytes(100_000)
    if os.getpid() != refresh_id:
        os.kill(os.getpid(), signal.SIGKILL)
    yield "told", os.getpid()


def process_id(marts, settings, since):
    yield "told", os.getpid()


def yields_nothing(marts, settings, since):
    return ()


def ends_any_other_process(marts, settings, since):
    if os.getpid() != int(os.environ["REFRESH_ID"]):
        os.kill(os.getpid(), signal.SIGKILL)
    return ()


@pytest.fixture
def marts():
    connection = duckdb.connect().execute(
        """create schema marts; create table marts.banks as select 1 as bank_id;
        create table marts.unasked as from marts.banks;
        create table marts.eve as from (values
            ('O''Neil', date '2022-12-31', 9007199254740993, 0.1::double, true), (null, null, null, 'nan', null)
        ) rows(name, quarter_end, amount, share, flag)"""
    )
    return Marts(connection, True, frozenset({"y9c"}), standing_periods=frozenset({"2004-2013"}))


@pytest.fixture
def helper(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))  # for the analyses above
    with second_process(tmp_path) as started:
        yield started


def rows(helper, run, marts, settings=None, reads=("eve",)):
    return helper.taking(Analysis("any", None, reads, ("rows",), run)).run(marts, settings, date(2020, 3, 31))


def test_it_gets_all_that_an_analysis_here_would(helper, marts):
    # A result is copied only when it is asked for, since it may be unfinished until then.
    assert dict(rows(helper, process_id, marts, reads=("banks",)))["told"] != os.getpid()
    marts.connection.execute("insert into marts.eve (name) values ('Later')")
    there, here = dict(rows(helper, echo, marts, "settings")), dict(echo(marts, "settings", date(2020, 3, 31)))
    assert there["told"][0] != os.getpid()
    assert there["told"][1:] == here["told"][1:]
    assert there["rows"].schema == here["rows"].schema
    assert str(there["rows"].to_pylist()) == str(here["rows"].to_pylist())


def test_it_takes_one_analysis_at_a_time_and_none_that_may_read_anything(helper, marts):
    assert dict(rows(helper, process_id, marts, reads=())) == {"told": os.getpid()}
    unread = rows(helper, echo, marts)
    (_, (there, *_)) = next(unread)
    assert dict(rows(helper, process_id, marts)) == {"told": os.getpid()}
    assert len(dict(unread)["rows"]) == 2
    assert dict(rows(helper, process_id, marts)) == {"told": there} != {"told": os.getpid()}


def test_a_fault_is_raised_here_and_nothing_is_printed(tmp_path, monkeypatch, marts, capfd):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    with second_process(tmp_path) as helper:
        found = rows(helper, fails_late, marts)
        assert next(found) == ("told", os.getpid())
        with pytest.raises(InputError, match=r"rates\.csv: it is empty"):
            next(found)
    assert capfd.readouterr() == ("", "")


def test_the_work_of_a_killed_process_is_done_here_and_only_once(helper, marts):
    assert list(rows(helper, is_killed_there, marts, os.getpid())) == [("rows", bytes(100_000)), ("told", os.getpid())]
    assert dict(rows(helper, process_id, marts)) == {"told": os.getpid()}


@pytest.mark.parametrize(("run", "is_told"), [(yields_nothing, False), (ends_any_other_process, True)])
def test_a_refresh_says_when_it_has_had_to_do_the_work_itself(tmp_path, monkeypatch, marts, capsys, run, is_told):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    monkeypatch.setenv("REFRESH_ID", str(os.getpid()))
    monkeypatch.setattr(analysing, "ANALYSES", [Analysis("any", "runs", ("banks",), (), run)])
    monkeypatch.setattr(analysing, "pays", lambda *_: True)
    site = Site(Home(tmp_path), tmp_path, Settings(), Reporter(), "code")
    site.scratch.mkdir()
    stage = analysing.Analysing(site, Digests().read_through(marts.connection))
    stage.run_python(marts, lambda _: None, afresh=True)
    assert ("The second process stopped early" in capsys.readouterr().out) == is_told


def test_it_ends_when_the_refresh_dies_and_leaves_no_file(helper, marts, tmp_path):
    worker = psutil.Process(dict(rows(helper, process_id, marts))["told"])
    helper._worker.stdin.close()
    assert worker.wait(60) == 0
    assert not list(tmp_path.iterdir())


def test_the_demos_own_analyses_give_the_same_rows_there(helper, demo_marts):
    for analysis in (each for each in ANALYSES if each.name in ("structural risk", "marks")):
        arguments = demo_marts, Settings().section(analysis.section), date.min
        here = list(analysis.run(*arguments))
        there = list(helper.taking(analysis).run(*arguments))
        assert helper._worker.poll() is None
        assert here and all(a == b and ours.equals(theirs) for (a, ours), (b, theirs) in zip(here, there, strict=True))


@pytest.mark.parametrize(
    ("banks", "quarters", "memory_mb", "cores", "expected"),
    [
        (300, 92, 1500, 2, True),
        (5000, 26, 1500, 2, False),
        (300, 6, 1500, 2, False),
        (300, 92, 750, 2, False),
        (300, 92, 1500, 1, False),
    ],
)
def test_it_is_for_a_long_panel_of_few_banks(monkeypatch, banks, quarters, memory_mb, cores, expected):
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    connection = duckdb.connect().execute(
        f"""create schema marts; create table marts.bank_quarters as
        select 'ffiec' as source, quarter_end from range({banks}), range({quarters}) quarters(quarter_end)"""
    )
    assert pays(Marts(connection), RefreshSettings(memory_limit_mb=memory_mb)) == expected
