"""Write each finished mart to Parquet in the background. Row groups of unchanged quarters are kept as they are."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from bankbook.home import Home
from bankbook.ingest.batches import ROW_GROUP, Gatherer
from bankbook.pipeline import row_groups
from bankbook.pipeline.background import Background
from bankbook.pipeline.copies import share
from bankbook.pipeline.digests import Digests


class ParquetWriter(Background):
    def __init__(self, connection: duckdb.DuckDBPyConnection, building: Path, home: Home, digests: Digests) -> None:
        super().__init__(connection)
        self._digests = digests
        self._published = home.parquet
        self._folder = building / home.parquet.name
        self._folder.mkdir(exist_ok=True)

    def start(self, marts: Iterable[str]) -> None:
        for mart in marts:
            self.submit(self._write, mart)

    def _write(self, mart: str) -> None:
        target = self._folder / f"{mart}.parquet"
        if target.exists():
            return
        published = self._published / target.name
        since = self._digests.first_change(mart) if published.is_file() else date.min
        if since is None:
            share(published, target)
        elif since == date.min or not self._renew(mart, published, target, since):
            self._copy(f"from marts.{mart}", target)

    def _renew(self, mart: str, published: Path, target: Path, since: date) -> bool:
        """Write only the row groups that reach the quarter `since`. False if the whole file must be written."""
        try:
            with published.open("rb") as file, TemporaryDirectory(dir=self._folder) as folder:
                last, rest = pq.ParquetFile(file), Path(folder, target.name)
                columns = self.cursor.sql(f"from marts.{mart} limit 0").to_arrow_table().schema
                opening = since.replace(month=since.month - 2, day=1)
                kept, mixed = _groups_before(last.metadata, opening) if last.schema_arrow == columns else ([], [])
                if not kept:
                    return False
                batches = last.iter_batches(row_groups=mixed, use_threads=False)
                self.cursor.register("mixed", pa.RecordBatchReader.from_batches(columns, batches))
                earlier = f"from mixed where quarter_end is null or quarter_end < date '{opening}'"
                self._copy(f"{earlier} union all from marts.{mart} where quarter_end >= date '{opening}'", rest)
                rows = row_groups.join(target, [(published, kept), (rest, None)])
        except (OSError, pa.ArrowInvalid, duckdb.InvalidInputException, row_groups.CannotJoin):
            # Something has damaged or replaced the published file. A full disk will fail the whole file too.
            return False
        return [(rows,)] == self.cursor.execute(f"select count(*) from marts.{mart}").fetchall()

    def _copy(self, query: str, target: Path) -> None:
        """Arrow holds one row group at a time. DuckDB's own writer is slower, and takes the analyses' memory."""
        rows, groups = self.cursor.sql(query).to_arrow_reader(ROW_GROUP), Gatherer()
        with target.open("wb") as file, pq.ParquetWriter(file, rows.schema, **_options(rows.schema)) as writer:
            for batch in rows:
                for whole in groups.add(pa.Table.from_batches([batch])):
                    writer.write_table(whole, ROW_GROUP)
            for rest in groups.rest():
                writer.write_table(rest)


def _options(columns: pa.Schema) -> dict[str, object]:
    """Dictionaries suit labels alone. At level 1, or in small pages, zstd misses the repeats of rounded numbers.

    Level 3 saves 4% of the room for half as much time again. Of the texts, only `source` comes in runs long enough for
    a reader to skip row groups by their least and greatest value.
    """
    labels = [each.name for each in columns if not (pa.types.is_floating(each.type) or pa.types.is_integer(each.type))]
    ranged = [each.name for each in columns if each.name == "source" or not pa.types.is_string(each.type)]
    pages = {"max_rows_per_page": ROW_GROUP, "data_page_size": 8 * ROW_GROUP, "write_batch_size": 8192}
    by_column = {"use_dictionary": labels, "write_statistics": ranged}
    return pages | by_column | {"compression": "zstd", "compression_level": 2, "store_schema": False}


def _groups_before(file: pq.FileMetaData, day: date) -> tuple[list[int], list[int]]:
    """The row groups to keep, and the others that may hold earlier rows.

    The last is never kept: it is seldom full, and a file would gain a small one with each refresh.
    """
    kept: list[int] = []
    mixed: list[int] = []
    if "quarter_end" in file.schema.names:
        for number in range(file.num_row_groups):
            days = file.row_group(number).column(file.schema.names.index("quarter_end")).statistics
            if days is None or not days.has_min_max:
                mixed.append(number)
            elif days.max < day and number < file.num_row_groups - 1:
                kept.append(number)
            elif days.min < day or days.null_count:
                mixed.append(number)
    return kept, mixed
