"""The contract between the refresh and each analysis that fills marts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self

import duckdb
import pandas as pd
import pyarrow as pa

from bankbook.analytics.shared import UNSHARED, Shared

Rows = tuple[str, pd.DataFrame | pa.Table]
"""A mart's name and some of its rows."""


@dataclass(frozen=True)
class Marts:
    """Read access to a warehouse. An analysis may leave out the `standing` sources and `standing_periods`."""

    connection: duckdb.DuckDBPyConnection
    simulated: bool = False
    standing: frozenset[str] = frozenset()
    shared: Shared = UNSHARED
    standing_periods: frozenset[str] = frozenset()

    def query(self, sql: str, parameters: Sequence[object] = ()) -> pd.DataFrame:
        return self.connection.execute(sql, list(parameters)).df()

    def names(self) -> set[str]:
        tables = """select table_name from duckdb_tables()
            where database_name = current_database() and schema_name = 'marts'"""
        return {name for (name,) in self.connection.execute(tables).fetchall()}

    def has(self, mart: str) -> bool:
        return mart in self.names()


@dataclass(frozen=True)
class Analysis:
    """One step that reads marts and yields rows, in chunks, for the marts it `writes`.

    `run(marts, settings, since)` gets the `section` of the settings. It is skipped while the marts it `reads`, its
    settings and the code are unchanged. `by_quarter` promises that a quarter's rows depend on nothing dated later;
    the refresh then keeps the stored rows before `since`, the first quarter end whose inputs changed, and asks for the
    rest only. `since` is `date.min` on a full run. An analysis with no `reads` always runs. One with no `section`
    gets all the settings, and may name the `tables` of them that it uses.

    Two more promises spare it the daily rates. `ends_with_filings` says that it uses nothing dated after the last
    filing, which `by_quarter` implies. `rows_read` pairs a mart with an SQL condition on the only rows that it reads.
    `by_source` promises that every row has a `source`, and that the rows of a source of filings depend on no other
    source's, nor on `is_preferred`. The refresh then keeps those of the unchanged sources: see `Marts.standing`.
    `by_period` adds that the rows of a named `period` use no later filing, beyond what this SQL query tells of each
    source, which is its first column. New filings then leave the periods that ended before them.
    A back-test that is `by_quarter` may look `years_ahead` of a row's quarter, and is redone from that much earlier.
    One that `is_dbt` is built by dbt after all the others, so none of those may read it.
    """

    name: str
    section: str | None
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    run: Callable[[Marts, Any, date], Iterator[Rows]]
    by_quarter: bool = False
    tables: tuple[str, ...] = ()
    ends_with_filings: bool = False
    rows_read: tuple[tuple[str, str], ...] = ()
    is_dbt: bool = False
    by_source: bool = False
    rates_read: Callable[[Any], str] | None = None
    years_ahead: int = 0
    by_period: str | None = None

    def under(self, settings: Any) -> Self:
        """With the `rows_read` of `market_rates` that `rates_read` gives, where they depend on its settings."""
        rates = [("market_rates", self.rates_read(settings))] if self.rates_read else []
        return replace(self, rows_read=(*self.rows_read, *rates))

    @property
    def settings_read(self) -> tuple[str, ...]:
        """The tables of the settings that shape its rows; none stands for all."""
        return (self.section,) if self.section else self.tables
