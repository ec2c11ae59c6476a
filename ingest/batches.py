"""Arrow rows in the shape that DuckDB and Parquet store fastest."""

import pyarrow as pa

ROW_GROUP = 122_880


def in_row_groups(rows: pa.Table) -> pa.Table:
    """Batches of exactly one row group are compressed on every core, and leave none to merge afterwards."""
    return pa.Table.from_batches(rows.combine_chunks().to_batches(ROW_GROUP), rows.schema)


class Gatherer:
    """Holds small tables back until they fill whole row groups, since a part of one would be compressed twice."""

    def __init__(self, groups_at_once: int = 1) -> None:
        self._fewest_rows = groups_at_once * ROW_GROUP
        self._waiting: list[pa.Table] = []

    def add(self, rows: pa.Table) -> list[pa.Table]:
        """Gives what is ready to be stored, in order. Rows with other columns or types send the earlier ones off."""
        ready = self.rest() if self._waiting and not rows.schema.equals(self._waiting[0].schema) else []
        self._waiting.append(rows)
        if (count := sum(map(len, self._waiting))) >= self._fewest_rows:
            gathered, whole = pa.concat_tables(self._waiting), count - count % ROW_GROUP
            ready.append(gathered[:whole])
            self._waiting = [gathered[whole:]]
        return ready

    def rest(self) -> list[pa.Table]:
        """All that is still waiting."""
        waiting, self._waiting = self._waiting, []
        return [pa.concat_tables(waiting)] if any(map(len, waiting)) else []
