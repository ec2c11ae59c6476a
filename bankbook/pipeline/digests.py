"""Checksums of each mart by source and quarter, which tell a refresh what has changed since the last release."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Self

import duckdb

Digest = dict[str, str]
"""From "<quarter end> <source>" to two checksums, without `is_preferred` and with it. The order of rows plays no part.

A mart with no dates has `date.min` for its quarter, and one with no sources has an empty source.
"""


@dataclass(frozen=True)
class Change:
    quarter_end: date
    source: str
    is_only_in_preference: bool


def changes(before: Digest, now: Digest) -> set[Change]:
    found = set()
    for part, _ in before.items() ^ now.items():
        quarter, source = part.split(" ", 1)
        old, new = (each.get(part, "").partition(" ")[0] for each in (before, now))
        found.add(Change(date.fromisoformat(quarter), source, old == new))
    return found


def last_quarter(*digests: Digest) -> date:
    return max((date.fromisoformat(part[:10]) for digest in digests for part in digest), default=date.min)


def last_quarter_standing(filings: Digest, changed: Iterable[Change]) -> date:
    """The earliest of the quarters that each changed source last filed for before its change."""
    filed = [(date.fromisoformat(part[:10]), part[11:]) for part in filings]
    return min(
        max((day for day, source in filed if source == change.source and day < change.quarter_end), default=date.min)
        for change in changed
    )


class Digests:
    """Each is worked out once, so ask only when its mart is finished. Several threads may ask."""

    _connection: duckdb.DuckDBPyConnection

    def __init__(self) -> None:
        self._last: dict[str, Digest] = {}
        self._now: dict[tuple[str, str | None], Digest] = {}
        self._by_query: dict[str, Digest] = {}

    def read_through(self, connection: duckdb.DuckDBPyConnection) -> Self:
        """A build closes its connection while dbt runs, and then opens another."""
        self._connection = connection
        return self

    def recall(self) -> None:
        """Take in those that the last release saved. Without them, every mart counts as changed."""
        stored = self._connection.execute("from meta.digests").fetchall()
        self._last = {mart: json.loads(digest) for mart, digest in stored}

    def of(self, mart: str, rows: str | None = None) -> Digest:
        """Of the whole mart, or of the `rows` that meet an SQL condition."""
        if (mart, rows) not in self._now:
            self._now[mart, rows] = self._compute(mart, rows or "true")
        return self._now[mart, rows]

    def of_sources(self, query: str) -> Digest:
        """Of a query whose first column is the source. Dated before every filing, a change reaches them all."""
        if query not in self._by_query:
            with self._connection.cursor() as cursor:
                sums = cursor.execute(f"select #1, sum(hash(*columns(*)))::varchar from ({query}) group by 1")
                self._by_query[query] = {f"{date.min} {source}": checksum for source, checksum in sums.fetchall()}
        return self._by_query[query]

    def stand(self, marts: Iterable[str], before: date | None = None) -> None:
        """Nothing has written to these marts, or to their quarters `before` one."""
        for mart in set(marts) & set(self._last):
            if before is None:
                self._now[mart, None] = self._last[mart]
            elif before > date.min:
                kept = {part: each for part, each in self._last[mart].items() if part[:10] < before.isoformat()}
                self._now[mart, None] = kept | self._compute(mart, f"quarter_end >= date '{before}'")

    def has_changed(self, mart: str) -> bool:
        return mart not in self._last or self.of(mart) != self._last[mart]

    def first_change(self, mart: str) -> date | None:
        """The first quarter whose rows differ from the last release's."""
        if mart not in self._last:
            return date.min
        return min((change.quarter_end for change in changes(self._last[mart], self.of(mart))), default=None)

    def save(self, marts: Iterable[str]) -> None:
        names = list(marts)
        digests = [json.dumps(self.of(mart)) for mart in names]
        self._connection.execute("create or replace table meta.digests (mart varchar, digest varchar)")
        self._connection.execute("insert into meta.digests select unnest(?), unnest(?)", [names, digests])

    def _compute(self, mart: str, rows: str) -> Digest:
        with self._connection.cursor() as cursor:
            columns = cursor.table(f"marts.{mart}").columns

            def first(*names: str, otherwise: str) -> str:
                return next((name for name in names if name in columns), otherwise)

            found = cursor.execute(
                f"""select last_day(date_trunc('quarter', day) + interval 2 month), source,
                    sum(plain) || ' ' || sum(whole)
                from (
                    select day, source, sum(digest) as plain, sum(hash(digest, is_preferred)) as whole
                    from (
                        select {first("quarter_end", "observed_on", otherwise="null::date")} as day,
                            {first("source", otherwise="null::varchar")} as source,
                            {first("is_preferred", otherwise="true")} as is_preferred,
                            hash(*columns(lambda name: name <> 'is_preferred')) as digest
                        from marts.{mart} where {rows}
                    ) group by all
                ) group by all"""
            ).fetchall()
        return {f"{quarter or date.min} {source or ''}": digest for quarter, source, digest in found}
