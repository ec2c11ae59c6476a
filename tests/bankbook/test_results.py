"""The runner redoes an analysis from the first quarter whose inputs changed, and no earlier."""

from datetime import date

import duckdb
import pyarrow as pa
import pytest

from bankbook.analytics.analysis import Analysis, Marts
from bankbook.analytics.catalog import BANK_KEYS, Column, Mart
from bankbook.errors import BankbookError
from bankbook.pipeline import ledger, results
from bankbook.pipeline.digests import Digests

TOTALS = Mart("totals", "", "", {"quarter_end": Column("date", ""), "total": Column("double", "")}, ("quarter_end",))


def running_totals(marts, _settings, _since):
    yield "totals", marts.query("select quarter_end, sum(x) over (order by quarter_end) as total from marts.inputs")


def bring_up_to_date(connection, analysis, signature="one"):
    ledger.create_ledger(connection)
    record = ledger.Ledger(connection, Digests().read_through(connection))
    if redo := record.to_redo(analysis, signature):
        results.ResultWriter(Marts(connection)).renew(analysis, None, redo)
    record.record(analysis, signature, redo)
    return redo


def declare(monkeypatch, mart):
    for module in (ledger, results):
        monkeypatch.setattr(module, "result_marts", lambda: {mart.name: mart})


@pytest.fixture
def after(monkeypatch):
    """Apply a change to the inputs, run again, and give the first quarter redone with the totals."""
    declare(monkeypatch, TOTALS)
    connection = duckdb.connect()
    connection.execute(
        """create schema marts; create table marts.inputs (quarter_end date, x double);
        insert into marts.inputs values ('2022-03-31', 1), ('2022-06-30', 2), ('2022-09-30', 4)"""
    )
    analysis = Analysis("sums", None, ("inputs",), ("totals",), running_totals, by_quarter=True)

    def run(change="select 1", code="one", settings="{}"):
        connection.execute(change)
        redo = bring_up_to_date(connection, analysis, code + settings)
        return redo and redo.since, [
            total for (total,) in connection.sql("select total from marts.totals order by quarter_end").fetchall()
        ]

    assert run() == (date.min, [1, 3, 7])
    return run


@pytest.mark.parametrize(
    ("change", "since", "totals"),
    [
        ("create or replace table marts.inputs as from marts.inputs order by x desc", None, [1, 3, 7]),
        ("insert into marts.inputs values ('2022-12-31', 8)", date(2022, 12, 31), [1, 3, 7, 15]),
        ("update marts.inputs set x = 3 where x = 2", date(2022, 6, 30), [1, 4, 8]),
        ("delete from marts.inputs where x = 4", date(2022, 9, 30), [1, 3]),
        ("update marts.inputs set x = 'nan' where x = 4", date(2022, 9, 30), [1, 3, None]),
        ("drop table marts.totals", date.min, [1, 3, 7]),
    ],
)
def test_changed_inputs(after, change, since, totals):
    assert after(change) == (since, totals)


def test_new_code_or_settings_redo_everything(after):
    assert after(code="two")[0] == after(code="two", settings='{"a": 1}')[0] == date.min


def test_a_key_that_recurs_after_other_rows_is_refused(monkeypatch):
    declare(monkeypatch, TOTALS)
    connection = duckdb.connect().execute("create schema marts")
    rows = connection.sql("select date '2022-03-31' + n::int % 3 as quarter_end from range(4) rows(n)").df()
    analysis = Analysis("totals", None, (), ("totals",), lambda *_: iter([("totals", rows)]))
    with pytest.raises(BankbookError, match=r"more than one row for .*2022, 3, 31"):
        bring_up_to_date(connection, analysis)


@pytest.mark.parametrize(
    ("decimals", "stored"),
    [(3, [1.235, -1.235, 4_000_000_000.123, None, None]), (5, [1.23457, -1.23457, 4_000_000_000.12325, None, None])],
)
def test_a_figure_is_stored_to_its_declared_decimals(monkeypatch, decimals, stored):
    columns = {"place": Column("integer", ""), "x": Column("double", "", decimals)}
    declare(monkeypatch, Mart("figures", "", "", columns, ("place",)))
    rows = pa.table({"place": range(5), "x": [1.234567, -1.234567, 4_000_000_000.12325, float("nan"), None]})
    connection = duckdb.connect().execute("create schema marts")
    bring_up_to_date(connection, Analysis("figures", None, (), ("figures",), lambda *_: [("figures", rows)]))
    assert [x for (x,) in connection.sql("select x from marts.figures order by place").fetchall()] == stored


def test_a_repeated_key_is_refused(after):
    with pytest.raises(BankbookError, match="more than one row"):
        after("insert into marts.inputs values ('2022-06-30', 5)")


@pytest.mark.parametrize("by_quarter", [False, True])
@pytest.mark.parametrize(
    ("change", "asked", "rows"),
    [
        (
            "update marts.bank_quarters set is_preferred = false; "
            "insert into marts.bank_quarters values ('ffiec', 1, 1, 1, '2022-06-30', true, 5)",
            ["ffiec"],
            [("fdic", False, 0.333), ("ffiec", True, 1.667)],
        ),
        ("update marts.bank_quarters set x = 2", ["fdic"], [("fdic", True, 0.667)]),
        ("update marts.rates set rate = 4", ["fdic"], [("fdic", True, 0.25)]),
        ("update marts.bank_quarters set source = 'ffiec'", ["ffiec"], [("ffiec", True, 0.333)]),
    ],
)
def test_only_the_changed_sources_are_redone(monkeypatch, by_quarter, change, asked, rows):
    columns = BANK_KEYS | {"share": Column("double", "", decimals=3)}
    declare(monkeypatch, Mart("shares", "", "", columns, ("source", "bank_id", "quarter_end"), bank_keys=True))
    connection, sources = duckdb.connect(), []
    connection.execute(
        """create schema marts; create table marts.rates as select 3 as rate;
        create table marts.bank_quarters as select 'fdic' as source, 1 as bank_id, 1 as rssd_id, 1 as fdic_cert,
            date '2022-06-30' as quarter_end, true as is_preferred, 1.0::double as x"""
    )

    def shares(marts, _settings, _since):
        found = marts.query(
            "select source, bank_id, quarter_end, x / rate as share from marts.bank_quarters, marts.rates"
        )
        sources[:] = sorted(set(found.source) - marts.standing)
        yield "shares", found

    analysis = Analysis("shares", None, ("rates",), ("shares",), shares, by_quarter, by_source=True)
    bring_up_to_date(connection, analysis)
    connection.execute(change)
    bring_up_to_date(connection, analysis)
    assert sources == asked
    assert connection.sql("select source, is_preferred, share from marts.shares order by 1").fetchall() == rows


PERIODS = {"full": (2000, 2099), "2020-2020": (2020, 2020), "2020Q1-2021Q4": (2020, 2021), "2020-2022": (2020, 2022)}
ENDED = ["2020-2020", "2020Q1-2021Q4"]


@pytest.mark.parametrize(
    ("change", "left"),
    [
        ("insert into marts.bank_quarters values ('fdic', '2022-03-31', 5)", ENDED),
        # The source had not filed to the end of 2022, so its panel of that period was shorter.
        ("insert into marts.bank_quarters values ('fdic', '2023-03-31', 5)", ENDED),
        ("update marts.bank_quarters set x = 7 where quarter_end = '2021-12-31'", ENDED[:1]),
        ("delete from marts.bank_quarters where quarter_end = '2021-12-31'", ENDED[:1]),
        ("insert into marts.bank_quarters values ('fdic', '2022-03-31', 5), ('y9c', '2021-03-31', 5)", ENDED[:1]),
        ("insert into marts.bank_quarters values ('ffiec', '2022-03-31', 5)", []),
        ("insert into marts.bank_quarters values ('fdic', '2022-03-31', -5)", []),
        ("insert into marts.rates values ('2022-03-31', 4)", []),
    ],
)
def test_new_filings_leave_the_periods_that_ended_before_them(monkeypatch, change, left):
    labels = dict.fromkeys(("source", "period"), Column("varchar", ""))
    sums = Mart("sums", "", "", labels | {"total": Column("double", "")}, ("source", "period"))
    latest = Mart("latest", "", "", {"source": Column("varchar", ""), "x": Column("double", "")}, ("source",))
    for module in (ledger, results):
        monkeypatch.setattr(module, "result_marts", lambda: {"sums": sums, "latest": latest})
    connection, skipped = duckdb.connect(), []
    connection.execute(
        """create schema marts; create table marts.rates as select date '2020-12-31' as quarter_end, 3 as rate;
        create table marts.bank_quarters as from (values
            ('fdic', date '2020-12-31', 1.0::double), ('fdic', '2021-12-31', 2), ('y9c', '2020-12-31', 3)
        ) filings(source, quarter_end, x)"""
    )
    signs = "select source, sign(min(x)) as sign from marts.bank_quarters group by all"

    def totals(marts, _settings, _since):
        skipped[:] = sorted(marts.standing_periods)
        yield "latest", marts.query("select source, arg_max(x, quarter_end) as x from marts.bank_quarters group by all")
        for period in PERIODS.keys() - marts.standing_periods:
            query = f"""select source, sum(x * sign) * (select max(rate) from marts.rates) as total
                from marts.bank_quarters join ({signs}) using (source)
                where year(quarter_end) between ? and ? group by source"""
            yield "sums", marts.query(query, PERIODS[period]).assign(period=period)

    def stored():
        return [connection.sql(f"from marts.{name} order by all").fetchall() for name in analysis.writes]

    reads, writes = ("bank_quarters", "rates"), ("sums", "latest")
    analysis = Analysis("sums", None, reads, writes, totals, by_source=True, by_period=signs)
    bring_up_to_date(connection, analysis)
    connection.execute(change)
    bring_up_to_date(connection, analysis)
    assert skipped == left
    renewed = stored()
    bring_up_to_date(connection, analysis, "a rebuild")
    assert renewed == stored()


def test_a_back_test_is_redone_from_as_far_back_as_it_looks_ahead(monkeypatch):
    declare(monkeypatch, Mart("scores", "", "", {"quarter_end": Column("date", "")}, ("quarter_end",)))
    connection, asked = duckdb.connect(), []
    connection.execute("create schema marts; create table marts.outcomes as select date '2019-12-31' as quarter_end")

    def scores(marts, _settings, since):
        asked.append(since)
        yield "scores", marts.query("from marts.outcomes where quarter_end >= ?", [since])

    analysis = Analysis("scores", None, ("outcomes",), ("scores",), scores, by_quarter=True, years_ahead=2)
    bring_up_to_date(connection, analysis)
    connection.execute("insert into marts.outcomes values ('2022-06-30')")
    bring_up_to_date(connection, analysis)
    assert asked == [date.min, date(2020, 6, 30)]
    assert connection.sql("select count(*) from marts.scores").fetchall() == [(2,)]
