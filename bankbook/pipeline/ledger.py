"""What each analysis was last run on, and so how much of it must be redone."""

import json
from dataclasses import dataclass
from datetime import date

import duckdb

from bankbook.analytics.analysis import Analysis, Marts
from bankbook.analytics.catalog import Mart, result_marts
from bankbook.analytics.periods import has_ended
from bankbook.pipeline.digests import Change, Digest, Digests, changes, last_quarter, last_quarter_standing
from bankbook.sqltext import literal

FILING_SOURCES = frozenset({"ffiec", "fdic", "y9c"})


@dataclass(frozen=True)
class Redo:
    """The rows from `since` on, but for those of the `standing` sources and the `standing_periods`.

    Of a standing source only `is_preferred` can be stale.
    """

    since: date = date.min
    standing: frozenset[str] = frozenset()
    standing_periods: frozenset[str] = frozenset()

    def rows(self, mart: Mart) -> str:
        """As an SQL condition."""
        tests = [f"source <> '{source}'" for source in sorted(self.standing)]
        if "period" in mart.columns:
            tests += [f"period <> {literal(period)}" for period in sorted(self.standing_periods)]
        return " and ".join(tests + [f"quarter_end >= date '{self.since}'"] * (self.since != date.min)) or "true"


def create_ledger(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(
        "create schema if not exists meta;"
        "create table if not exists meta.analyses (name varchar, signature varchar, inputs varchar)"
    )


@dataclass(frozen=True)
class Ledger:
    """A `signature` stands for the code and the settings that an analysis runs with."""

    connection: duckdb.DuckDBPyConnection
    digests: Digests

    def to_redo(self, analysis: Analysis, signature: str) -> Redo | None:
        stored = self.connection.execute(
            "select inputs from meta.analyses where name = ? and signature = ?", [analysis.name, signature]
        ).fetchone()
        if stored is None or not analysis.reads or not set(analysis.writes) <= Marts(self.connection).names():
            return Redo()
        before, now = json.loads(stored[0]), self._inputs(analysis)
        changed = {change for mart in now for change in changes(before[mart], now[mart])}
        if (analysis.by_quarter or analysis.ends_with_filings) and now.get("bank_quarters"):
            last_filed = last_quarter(now["bank_quarters"], before["bank_quarters"])
            changed = {change for change in changed if change.quarter_end <= last_filed}
        if not changed:
            return None
        since = min(change.quarter_end for change in changed) if analysis.by_quarter else date.min
        since = since.replace(year=max(since.year - analysis.years_ahead, date.min.year))
        standing = _standing(changed) if analysis.by_source else frozenset()
        return Redo(since, standing, self._ended_periods(analysis, changed) if analysis.by_period else frozenset())

    def record(self, analysis: Analysis, signature: str, redone: Redo | None) -> None:
        """That some of its rows have been redone, or all left as they were."""
        if redone:
            entry = [analysis.name, signature, json.dumps(self._inputs(analysis))]
            self.connection.execute("delete from meta.analyses where name = ?", [analysis.name])
            self.connection.execute("insert into meta.analyses values (?, ?, ?)", entry)
        self.digests.stand(analysis.writes, redone.since if redone else None)

    def _ended_periods(self, analysis: Analysis, changed: set[Change]) -> frozenset[str]:
        """Those that each changed source had filed to their end. A change in rates leaves none."""
        last = last_quarter_standing(self.digests.of("bank_quarters"), changed)
        stored = self.connection.execute(f"select distinct period from marts.{analysis.writes[0]}").fetchall()
        return frozenset(period for (period,) in stored if has_ended(period, last))

    def _inputs(self, analysis: Analysis) -> dict[str, Digest]:
        has_bank_keys = any(result_marts()[name].bank_keys for name in analysis.writes)
        reads = {*analysis.reads, *(["bank_quarters"] if has_bank_keys else [])} - set(analysis.writes)
        inputs = {name: self.digests.of(name, dict(analysis.rows_read).get(name)) for name in sorted(reads)}
        if analysis.by_period:
            inputs["facts of each source"] = self.digests.of_sources(analysis.by_period)
        return inputs


def _standing(changed: set[Change]) -> frozenset[str]:
    """A change that belongs to no source of filings, such as one in rates, reaches them all."""
    sources = {change.source for change in changed if not change.is_only_in_preference}
    return FILING_SOURCES - sources if sources <= FILING_SOURCES else frozenset()
