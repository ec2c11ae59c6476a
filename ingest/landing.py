"""Write deliveries into the `raw` schema, and keep the record of every file."""

from datetime import UTC, datetime
from pathlib import Path

import duckdb
import pyarrow as pa

from bankbook.ingest.batches import ROW_GROUP, in_row_groups
from bankbook.ingest.cells import constant
from bankbook.ingest.delivery import Delivery, Note
from bankbook.ingest.intake import Reading

# They suit item codes. The schema cannot say so: newer storage formats refuse that method by name.
PREFER_DICTIONARIES = "set disabled_compression_methods = 'fsst'"

_MOST_ROWS_WAITING = 8 * ROW_GROUP
_MOST_ROWS_INSERTED = 32 * ROW_GROUP  # what is being inserted is held twice
_NOTES = pa.schema(dict.fromkeys(("member", "level", "message"), pa.string()))
_FILES = pa.schema(
    dict.fromkeys(("sha256", "path", "source", "kind", "status"), pa.string())
    | dict.fromkeys(("modified_at", "landed_at", "vintage"), pa.timestamp("us"))
    | {"size_bytes": pa.int64(), "row_count": pa.int64(), "quarter_end": pa.date32()}
)
# When a file is saved again under the same path, its rows replace the earlier rows that match on these columns.
# The others stay, since people save unrelated downloads under one name.
_REPLACED_BY = {
    "series": ("series_id",),
    "series_observations": ("series_id",),
    "extract_filers": ("source", "quarter_end", "rssd_id"),
    "extract_items": ("source", "quarter_end", "rssd_id", "item"),
    "fdic_filers": ("quarter_end", "fdic_cert"),
    "fdic_items": ("quarter_end", "fdic_cert", "item"),
    "fdic_institutions": ("fdic_cert",),
    "fdic_failures": ("fdic_cert",),
    "eba_items": ("template", "exercise", "lei", "quarter_end"),
    "eba_banks": ("lei",),
    "eba_dictionary": ("exercise", "item"),
    "ratewatch_rates": ("account_number", "surveyed_on"),
    "ratewatch_institutions": ("account_number",),
    "bank_disclosures": ("rssd_id", "quarter_end", "measure"),
}


def create_schema(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute((Path(__file__).parent / "schema.sql").read_text(encoding="utf-8"))


def known_checksums(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """Files that need no second reading. An overwritten one does, should it come back."""
    rows = connection.execute("select distinct sha256 from raw.files where status <> 'overwritten' order by 1")
    return [sha256 for (sha256,) in rows.fetchall()]


def land(connection: duckdb.DuckDBPyConnection, reading: Reading) -> str:
    """Record a delivery or a declined file, and return its status: loaded, superseded or declined."""
    landing = Landing(connection)
    status = landing.add(reading)
    landing.flush()
    return status


class Landing:
    """Lands files in order. A statement costs more than a small file's rows, so those wait and go in together.

    Call `flush` at the end, and before reading or changing the `raw` schema in any other way.
    """

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        connection.execute(PREFER_DICTIONARIES)
        self._waiting: dict[tuple[str, pa.Schema], list[pa.Table]] = {}
        self._waiting_rows = 0
        stored = connection.execute(
            "select file_id, source, quarter_end, path, sha256, status from raw.files"
        ).fetchall()
        self._last_id = max((file_id for file_id, *_ in stored), default=0)
        self._places = {(source, place) for _, source, *places, _, _ in stored for place in places}
        self.declined_checksums = {sha256 for *_, sha256, status in stored if status == "declined"}

    def add(self, reading: Reading) -> str:
        """Returns the file's status: loaded, superseded or declined."""
        self._last_id += 1
        if isinstance(reading.outcome, Delivery):
            delivery, status = reading.outcome, self._deliver(reading, reading.outcome)
        else:
            delivery, status = Delivery("none", "none", {}, [Note("warning", reading.outcome.cause)]), "declined"
            self.declined_checksums.add(reading.input.sha256)
        self._queue(_record(reading, delivery, status))
        if self._waiting_rows >= _MOST_ROWS_WAITING:
            self.flush()
        return status

    def flush(self) -> None:
        for (table, _), parts in self._waiting.items():
            _insert(self._connection, table, pa.concat_tables(parts))
        self._waiting, self._waiting_rows = {}, 0

    def _deliver(self, reading: Reading, delivery: Delivery) -> str:
        """Only a file with an earlier one's quarter or path can displace rows."""
        place = delivery.source, delivery.quarter_end or _stored_path(reading)
        has_rival = place in self._places
        self._places |= {place, (delivery.source, _stored_path(reading))}
        if has_rival and delivery.quarter_end is not None:
            self.flush()
            if not _make_way_for_quarter(self._connection, reading, delivery):
                return "superseded"
        self._queue(delivery.tables)
        if has_rival and delivery.quarter_end is None:
            self.flush()
            _drop_overwritten_rows(self._connection, self._last_id, reading, delivery)
        return "loaded"

    def _queue(self, tables: dict[str, pa.Table]) -> None:
        for table, rows in tables.items():
            rows = rows.append_column("file_id", constant(pa.scalar(self._last_id, pa.int32()), rows.num_rows))
            self._waiting.setdefault((table, rows.schema), []).append(rows)
            self._waiting_rows += rows.num_rows


def _insert(connection: duckdb.DuckDBPyConnection, table: str, rows: pa.Table) -> None:
    for start in range(0, rows.num_rows, _MOST_ROWS_INSERTED):
        part = rows.slice(start, _MOST_ROWS_INSERTED)
        connection.register("delivered", in_row_groups(part))
        [(inserted,)] = connection.execute(f"insert into raw.{table} by name from delivered").fetchall()
        connection.unregister("delivered")
        if inserted != part.num_rows:
            raise RuntimeError(f"raw.{table} took {inserted} of {part.num_rows} rows")


def _stored_path(reading: Reading) -> str:
    """A file's name need not be valid UTF-8."""
    return reading.label.encode(errors="backslashreplace").decode()


def _row_count(delivery: Delivery) -> int:
    return max((rows.num_rows for rows in delivery.tables.values()), default=0)


def _make_way_for_quarter(connection: duckdb.DuckDBPyConnection, reading: Reading, delivery: Delivery) -> bool:
    """Remove the stored download of this quarter, unless it is the later one.

    Between equal vintages the fuller Call Report download wins, so a subset of the schedules never replaces all of
    them. File times decide the rest.
    """
    stored = connection.execute(
        """select file_id, vintage, modified_at, (select count(*) from raw.ffiec_members m where m.file_id = f.file_id)
        from raw.files f where source = ? and quarter_end = ? and status = 'loaded'""",
        [delivery.source, delivery.quarter_end],
    ).fetchall()
    members = len(delivery.tables.get("ffiec_members", ()))
    rank = (delivery.vintage or datetime.min, members, reading.input.modified_at)
    for file_id, vintage, modified_at, stored_members in stored:
        if (vintage or datetime.min, stored_members, modified_at) > rank:
            return False
        for table in delivery.tables:
            connection.execute(f"delete from raw.{table} where file_id = ?", [file_id])
        connection.execute("update raw.files set status = 'superseded' where file_id = ?", [file_id])
    return True


def _drop_overwritten_rows(
    connection: duckdb.DuckDBPyConnection, file_id: int, reading: Reading, delivery: Delivery
) -> None:
    earlier = connection.execute(
        "select file_id from raw.files where path = ? and source = ? and status in ('loaded', 'overwritten')",
        [_stored_path(reading), delivery.source],
    ).fetchall()
    if not earlier:
        return
    ids = ", ".join(str(earlier_id) for (earlier_id,) in earlier)
    for table in sorted(delivery.tables, reverse=True):  # observations before the series that describe them
        keys = ", ".join(_REPLACED_BY[table])
        match = " and ".join(f"stored.{key} = fresh.{key}" for key in _REPLACED_BY[table])
        if table == "series_observations":
            keys += ", min(observed_on) as first_on, max(observed_on) as last_on"
            match += " and stored.observed_on between first_on and last_on"
        if table == "series":
            match += """ and not exists (from raw.series_observations kept
                where kept.file_id = stored.file_id and kept.series_id = stored.series_id)"""
        connection.execute(
            f"""delete from raw.{table} stored
            using (select {keys} from raw.{table} where file_id = {file_id} group by all) fresh
            where stored.file_id in ({ids}) and {match}"""
        )
    connection.execute(f"update raw.files set status = 'overwritten' where file_id in ({ids})")


def _record(reading: Reading, delivery: Delivery, status: str) -> dict[str, pa.Table]:
    entry = {
        "sha256": reading.input.sha256,
        "path": _stored_path(reading),
        "source": delivery.source,
        "kind": delivery.kind,
        "status": status,
        "size_bytes": reading.input.size_bytes,
        "modified_at": reading.input.modified_at,
        "landed_at": datetime.now(UTC).replace(tzinfo=None),
        "quarter_end": delivery.quarter_end,
        "vintage": delivery.vintage,
        "row_count": _row_count(delivery),
    }
    return {
        "file_notes": pa.Table.from_pylist([vars(note) for note in delivery.notes], _NOTES),
        "files": pa.Table.from_pylist([entry], _FILES),
    }
