"""What the estimates promise a refresh, which skips work on their word."""

import subprocess
import sys
from dataclasses import replace
from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest

from bankbook.analyses import ANALYSES
from bankbook.analytics.analysis import Marts
from bankbook.analytics.book.behaviour import Behaviour
from bankbook.analytics.book.deposits.analyses import Estimator
from bankbook.analytics.book.positions import load_positions
from bankbook.settings import Settings

BY_NAME = {each.name: each for each in ANALYSES}
LATER_RATES = """
    from demo.marts.market_rates union all
    select * replace (observed_on + 1096 as observed_on, value + 1 as value) from demo.marts.market_rates
    qualify observed_on + 1096 > max(observed_on) over (partition by series_id)
"""


def viewing(demo_marts, names, **queries):
    """A warehouse of the demo's marts of these `names`, and of `queries` on them."""
    [(path,)] = demo_marts.connection.execute("select path from duckdb_databases() where not internal").fetchall()
    connection = duckdb.connect(config={"threads": 1})
    connection.execute(f"attach '{path}' as demo (read_only); create schema marts")
    for name, query in ({name: f"from demo.marts.{name}" for name in names} | queries).items():
        connection.execute(f"create table marts.{name} as {query}")
    return Marts(connection)


def rows_of(analysis, marts, since=date.min):
    found = {}
    for name, rows in analysis.run(marts, Settings().section(analysis.section), since):
        if len(rows):
            found.setdefault(name, []).append(rows if isinstance(rows, pd.DataFrame) else rows.to_pandas())
    return {name: pd.concat(frames, ignore_index=True) for name, frames in found.items()}


def assert_same(found, expected):
    assert found and found.keys() == expected.keys()
    for name, rows in found.items():
        wanted = expected[name].reset_index(drop=True)
        pd.testing.assert_frame_equal(rows, wanted, check_dtype=False, check_categorical=False, rtol=1e-9, obj=name)


@pytest.mark.parametrize("name", ["passthrough", "profit", "replication"])
def test_only_the_rows_that_are_declared_matter(demo_marts, name):
    analysis = BY_NAME[name].under(Settings().section(BY_NAME[name].section))
    marts = viewing(demo_marts, analysis.reads, market_rates=LATER_RATES)
    expected = rows_of(analysis, marts)
    for mart, rows in analysis.rows_read:
        marts.connection.execute(f"delete from marts.{mart} where not ({rows})")
    assert marts.query("select max(observed_on) from marts.market_rates").iat[0, 0] < pd.Timestamp("2024-05-01")
    assert_same(rows_of(analysis, marts), expected)


@pytest.mark.parametrize("name", ["margin regressions", "betas by period"])
def test_the_regressions_need_only_the_series_that_they_name(demo_marts, name):
    analysis = BY_NAME[name]
    [(mart, rows)] = analysis.rows_read
    marts = viewing(demo_marts, analysis.reads)
    expected = rows_of(analysis, marts)
    marts.connection.execute(f"delete from marts.{mart} where not ({rows})")
    assert len(marts.query(f"select distinct series_id from marts.{mart}")) <= 2
    assert_same(rows_of(analysis, marts), expected)


@pytest.mark.parametrize(
    ("name", "period", "last"),
    [("margin regressions", "1997Q2-2021Q4", "2021-12-31"), ("betas by period", "2004-2013", "2013-12-31")],
)
def test_a_period_that_has_ended_depends_on_no_later_filing(demo_marts, name, period, last):
    analysis = BY_NAME[name]
    filings = [mart for mart in analysis.reads if mart != "market_rates_quarterly"]
    earlier = {mart: f"from demo.marts.{mart} where quarter_end <= '{last}'" for mart in filings}
    marts = viewing(demo_marts, analysis.reads)
    whole, cut = rows_of(analysis, marts), rows_of(analysis, viewing(demo_marts, analysis.reads, **earlier))

    def of_period(found, *, inside=True):
        dated = {mart: rows for mart, rows in found.items() if "period" in rows}
        chosen = {mart: rows[rows["period"].eq(period) == inside] for mart, rows in dated.items()}
        return {mart: rows.reset_index(drop=True) for mart, rows in chosen.items() if len(rows)}

    assert_same(of_period(cut), of_period(whole))
    others = rows_of(analysis, replace(marts, standing_periods=frozenset({period})))
    assert not of_period(others)
    assert_same(of_period(others, inside=False), of_period(whole, inside=False))


@pytest.mark.parametrize("column", ["is_commercial_bank", "near_term_liability_share_pct"])
@pytest.mark.parametrize("name", ["margin regressions", "betas by period"])
def test_what_one_filing_can_decide_for_every_period_is_declared(demo_marts, name, column):
    marts = viewing(demo_marts, ["thin_quarters"], bank_ratios="from demo.marts.bank_ratios where source = 'ffiec'")
    marts.connection.execute(f"update marts.bank_ratios set {column} = null")
    before = marts.query(BY_NAME[name].by_period)
    marts.connection.execute(f"update marts.bank_ratios set {column} = 1 where rowid = 0")
    assert not marts.query(BY_NAME[name].by_period).equals(before)


def test_margins_of_a_users_own_read_every_rate():
    settings = Settings(passthrough={"margins": {"own": {"income": "A", "expense": "B", "rate": "DGS10"}}})
    assert dict(BY_NAME["passthrough"].under(settings.passthrough).rows_read) == {"market_rates": "true"}


@pytest.mark.parametrize(
    "name", ["trailing betas", "margin regressions", "betas by period", "passthrough", "bank_tracking"]
)
def test_a_sources_rows_depend_on_no_other_nor_on_preference(demo_marts, name):
    analysis = BY_NAME[name]
    alone = {
        mart: f"from demo.marts.{mart} where source = 'fdic'"
        for mart in analysis.reads
        if "source" in demo_marts.connection.table(f"marts.{mart}").columns
    }
    for mart in set(alone) - {"thin_quarters"}:
        alone[mart] = f"select * replace (true as is_preferred) {alone[mart]}"
    marts = viewing(demo_marts, analysis.reads)
    expected = rows_of(analysis, viewing(demo_marts, analysis.reads, **alone))
    assert analysis.by_source
    assert_same(rows_of(analysis, replace(marts, standing=frozenset({"ffiec", "y9c"}))), expected)
    among_others = rows_of(analysis, replace(marts, standing=frozenset({"ffiec"})))
    for mart, rows in expected.items():
        theirs = among_others[mart]
        assert_same({mart: rows}, {mart: theirs.loc[theirs["source"] == "fdic", rows.columns]})


@pytest.mark.parametrize("kept", ["true", "quarter_end < '2016-01-01' or bank_id in (select bank_id from few)"])
def test_a_late_start_gives_the_same_structural_risk_even_where_peers_ran_out_long_before(demo_marts, kept):
    analysis, rows = BY_NAME["structural risk"], "from demo.marts.eve_contributions"
    few = f"select distinct bank_id {rows} where quarter_end = '2023-12-31' order by 1 limit 5"
    marts = viewing(demo_marts, analysis.reads, eve_contributions=f"with few as ({few}) {rows} where {kept}")
    whole = rows_of(analysis, marts)["structural_risk"]
    expected = {"structural_risk": whole[whole["quarter_end"] >= "2023-03-31"]}
    assert_same(rows_of(analysis, marts, date(2023, 3, 31)), expected)


def test_a_late_start_reads_the_whole_window_of_deposit_costs(demo_marts, monkeypatch):
    for module in ("analyses", "estimates"):
        monkeypatch.setattr(f"bankbook.analytics.book.deposits.{module}.WINDOW_QUARTERS", 8)
    positions = load_positions(demo_marts, "ffiec", date(2023, 3, 31))
    whole, late = (Estimator(demo_marts, Behaviour(), since) for since in (date.min, positions.quarter_end))
    assert len(late.history.panel.quarters) < len(whole.history.panel.quarters)
    np.testing.assert_array_equal(*(list(vars(each.at(positions)).values()) for each in (whole, late)))


def test_listing_the_analyses_imports_no_slow_library():
    slow = {"linearmodels", "statsmodels", "scipy.stats", "scipy.special"}
    code = f"import sys, bankbook.analyses; print(sorted({slow} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
