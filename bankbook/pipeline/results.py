"""Run an analysis and store its rows."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from threading import Event
from typing import Any, Self

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bankbook.analytics.analysis import Analysis, Marts, Rows
from bankbook.analytics.catalog import BANK_KEYS, Mart, result_marts
from bankbook.errors import BankbookError
from bankbook.ingest.batches import Gatherer, in_row_groups
from bankbook.pipeline.ledger import Redo
from bankbook.sqltext import identifier

_GROUPS_PER_INSERT = 2


class ResultWriter:
    """Fills the result marts of the warehouse being built, which starts as a copy of the last one.

    A writer serves one thread. It gives up between two chunks of rows once `stop` is set. One that is `exact` keeps
    every digit, where the others round as the marts declare.
    """

    def __init__(self, marts: Marts, stop: Event | None = None, *, exact: bool = False) -> None:
        self._marts, self._stop, self._exact = marts, stop or Event(), exact
        # A cursor of its own, so that an insert cannot cancel a result that an analysis is still reading.
        self._connection = marts.connection.cursor()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    def fill(self, analysis: Analysis, settings: Any, since: date) -> None:
        """Replace the rows of an analysis from a quarter on."""
        self.renew(analysis, settings, Redo(since))

    def renew(self, analysis: Analysis, settings: Any, redo: Redo) -> None:
        self.clear(analysis, redo)
        marts = replace(self._marts, standing=redo.standing, standing_periods=redo.standing_periods)
        self._store(analysis, analysis.run(marts, settings, redo.since), redo)
        self.check_keys(analysis, redo)

    def clear(self, analysis: Analysis, redo: Redo) -> None:
        for mart in _targets(analysis).values():
            columns = ", ".join(f"{identifier(name)} {column.type}" for name, column in mart.columns.items())
            if redo == Redo():
                self._connection.execute(f"create or replace table marts.{mart.name} ({columns})")
                continue
            self._connection.execute(f"create table if not exists marts.{mart.name} ({columns})")
            self._connection.execute(f"delete from marts.{mart.name} where {redo.rows(mart)}")
            if redo.standing and mart.bank_keys:
                self._renew_preference(mart, redo.since)

    def check_keys(self, analysis: Analysis, redo: Redo) -> None:
        for mart in _targets(analysis).values():
            key = ", ".join(map(identifier, mart.key))
            # NumPy sorts hashes far sooner than DuckDB counts them. Only a repeat needs the exact search.
            query = f"select hash({key}) from marts.{mart.name} where {redo.rows(mart)}"
            [hashes] = self._connection.sql(query).fetchnumpy().values()
            hashes.sort()
            unique = (hashes[1:] != hashes[:-1]).all()
            search = f"select {key} from marts.{mart.name} group by all having count(*) > 1 limit 1"
            if not unique and (repeated := self._connection.execute(search).fetchone()):
                row = dict(zip(mart.key, repeated, strict=True))
                raise BankbookError(f"{mart.name} has more than one row for {row}")

    def _renew_preference(self, mart: Mart, since: date) -> None:
        """A new Call Report takes the preference from the FDIC's row of the same bank, and changes nothing else."""
        self._connection.execute(
            f"""update marts.{mart.name} kept set is_preferred = filed.is_preferred
            from marts.bank_quarters filed
            where (filed.source, filed.bank_id, filed.quarter_end) = (kept.source, kept.bank_id, kept.quarter_end)
                and kept.quarter_end >= $since and filed.quarter_end >= $since
                and filed.is_preferred <> kept.is_preferred""",
            {"since": since},
        )

    def _store(self, analysis: Analysis, chunks: Iterable[Rows], redo: Redo) -> None:
        """Small chunks are gathered first: DuckDB writes a large insert straight to compressed blocks."""
        targets = _targets(analysis)
        waiting = {name: Gatherer(_GROUPS_PER_INSERT) for name in targets}
        for name, rows in chunks:
            if self._stop.is_set():
                raise InterruptedError("another analysis has failed")
            if len(rows):
                table = pa.Table.from_pandas(rows, preserve_index=False) if isinstance(rows, pd.DataFrame) else rows
                self._insert_each(targets[name], waiting[name].add(table), redo)
        for name, gatherer in waiting.items():
            self._insert_each(targets[name], gatherer.rest(), redo)

    def _insert_each(self, mart: Mart, tables: list[pa.Table], redo: Redo) -> None:
        for rows in tables:
            self._insert(mart, rows, redo)

    def _insert(self, mart: Mart, rows: pa.Table, redo: Redo) -> None:
        if undeclared := set(rows.column_names) - set(mart.columns):
            raise RuntimeError(f"{mart.name} does not declare {sorted(undeclared)}")
        values = [self._value(field, mart) for field in rows.schema]
        joined = [key for key in BANK_KEYS if mart.bank_keys and key not in rows.column_names]
        sql = f"select {', '.join(values + [f'filed.{key}' for key in joined])} from result_rows given"
        if joined:
            sql += f""" left join (from marts.bank_quarters where {_within_dates(rows)}) filed
                on filed.source = given.source::varchar and filed.bank_id = given.bank_id
                and filed.quarter_end = given.quarter_end::date"""
        self._connection.register("result_rows", in_row_groups(rows))
        try:
            self._connection.execute(f"insert into marts.{mart.name} by name from ({sql}) where {redo.rows(mart)}")
        except duckdb.ConversionException as error:
            raise RuntimeError(f"{mart.name}: {error}") from error
        self._connection.unregister("result_rows")

    def _value(self, field: pa.Field, mart: Mart) -> str:
        value, column = f"given.{identifier(field.name)}", mart.columns[field.name]
        if pa.types.is_floating(field.type):
            kept = value if self._exact or column.decimals is None else _rounded(value, column.decimals)
            value = f"case when not isnan({value}) then {kept} end"
        return f"({value})::{column.type} as {identifier(field.name)}"


def _rounded(value: str, decimals: int) -> str:
    """DuckDB's `round` works out its power of ten again for every row. The macro `rounded` is this one's twin."""
    return f"round({value} * 1e{decimals}) / 1e{decimals}"


def _targets(analysis: Analysis) -> dict[str, Mart]:
    return {name: result_marts()[name] for name in analysis.writes}


def _within_dates(rows: pa.Table) -> str:
    """An SQL condition that spares the join the quarters that these rows do not have."""
    days = [day for day in pc.unique(rows["quarter_end"]).to_pylist() if day is not None]
    return f"quarter_end between timestamp '{min(days)}' and timestamp '{max(days)}'" if days else "false"
