"""A mart's Parquet file holds its rows, however much of the last release's file it keeps."""

import errno
import resource
from datetime import date

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from bankbook.home import Home
from bankbook.pipeline import row_groups
from bankbook.pipeline.digests import Digests
from bankbook.pipeline.parquet import ParquetWriter

# Two sources of twenty quarters each, in five row groups. A few rows have no date.
FILINGS = """
    select if(n < 300000, 'fdic', 'ffiec') as source, n as bank_id, n % 3 = 0 as is_preferred,
        if(n % 70001 = 7, null, last_day(date '2018-03-01' + to_months(3 * (n % 300000 // 15000)::int))) as quarter_end,
        nullif(n % 1000, 5) / 7 as ratio_pct, 'Bank ' || n % 5000 as name
    from range(600000) as rows(n)
"""
NEW_QUARTER = (
    "insert into marts.m select * replace (date '2023-03-31' as quarter_end) from marts.m where bank_id % 40 = 0"
)


class Releases:
    def __init__(self, root):
        self.root, self.count, self.connection = root, 0, duckdb.connect()
        self.connection.execute(f"create schema meta; create schema marts; create table marts.m as {FILINGS}")
        self.publish()

    @property
    def file(self):
        return self.root / str(self.count) / "parquet" / "m.parquet"

    def publish(self, change="select 1"):
        self.connection.execute(change)
        digests, last = Digests().read_through(self.connection), Home(self.root / str(self.count))
        if self.count:
            digests.recall()
        self.count += 1
        self.file.parent.mkdir(parents=True)
        with ParquetWriter(self.connection, self.file.parent.parent, last, digests) as writer:
            writer.start(["m"])
            writer.finish()
        digests.save(["m"])

    def assert_whole(self):
        """In DuckDB, which also skips row groups by their statistics, and in Arrow."""
        assert list(self.file.parent.iterdir()) == [self.file]
        self.connection.register("by_arrow", pq.read_table(self.file))
        for rows in ("true", "quarter_end = '2022-12-31'"):
            sums = f"select count(*), sum(hash(*columns(*))) from {{}} where {rows}"
            tables = ("marts.m", f"'{self.file}'", "by_arrow")
            wanted, *found = (self.connection.execute(sums.format(table)).fetchall() for table in tables)
            assert found == [wanted, wanted]


@pytest.fixture
def releases(tmp_path):
    return Releases(tmp_path)


@pytest.fixture
def kept(monkeypatch):
    """The row groups that each join has taken from the last release, and the rows that it ended with."""
    seen, join = [], row_groups.join

    def watched(target, parts):
        rows = join(target, parts)
        seen.append((parts[0][1], rows))
        return rows

    monkeypatch.setattr(row_groups, "join", watched)
    return seen


@pytest.mark.parametrize(
    ("change", "groups"),
    [
        (NEW_QUARTER, [[0, 1, 2, 3]]),
        ("update marts.m set ratio_pct = -1 where quarter_end = '2022-12-31' and source = 'ffiec'", [[0, 1, 3]]),
        ("update marts.m set is_preferred = false where quarter_end = '2020-06-30'", [[0]]),
        ("update marts.m set quarter_end = '2022-10-01' where bank_id = 599999", [[0, 1, 3]]),
        ("delete from marts.m where quarter_end > '2022-06-30'", [[0, 1, 3]]),
        ("delete from marts.m where quarter_end = '2018-03-31'", []),
        ("update marts.m set name = 'Undated' where quarter_end is null", []),
    ],
)
def test_only_the_row_groups_that_reach_a_changed_quarter_are_written(releases, kept, change, groups):
    releases.publish(change)
    releases.assert_whole()
    # A join that lost a row would be hidden by the whole file that is then written.
    assert kept == [(each, len(releases.connection.table("marts.m"))) for each in groups]


def test_a_reader_can_skip_row_groups_by_source_date_and_figure(releases):
    group = pq.read_metadata(releases.file).row_group(0)
    chunks = map(group.column, range(group.num_columns))
    bounds = {each.path_in_schema: (each.statistics.min, each.statistics.max) for each in chunks if each.is_stats_set}
    assert bounds["source"] == ("fdic", "fdic")
    assert bounds["quarter_end"] == (date(2018, 3, 31), date(2020, 3, 31))
    assert bounds["bank_id"] == (0, 122_879)
    assert bounds["ratio_pct"] == (0, 999 / 7)


def test_one_amendment_after_another_adds_no_row_groups(releases):
    releases.publish(NEW_QUARTER)
    for _ in range(3):
        releases.publish("update marts.m set ratio_pct = ratio_pct + 1 where quarter_end = '2023-03-31'")
        releases.assert_whole()
    assert pq.read_metadata(releases.file).num_row_groups <= 6


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-1000])


def saved_again(rows=lambda table: table, **options):
    return lambda path: pq.write_table(rows(pq.read_table(path)), path, row_group_size=100_000, **options)


def with_text_dates(table):
    return table.set_column(3, "quarter_end", table["quarter_end"].cast(pa.string()))


def with_a_damaged_page(path):
    content, file = bytearray(path.read_bytes()), pq.read_metadata(path)
    start = file.row_group(file.num_row_groups - 1).column(1).data_page_offset
    content[start : start + 100] = b"\xff" * 100
    path.write_bytes(content)


@pytest.mark.parametrize(
    "damage",
    [
        cut_short,
        with_a_damaged_page,
        lambda path: path.write_bytes(b""),
        saved_again(write_page_index=True),
        saved_again(write_statistics=False),
        saved_again(lambda table: table[10:]),
        saved_again(lambda table: table.drop_columns("name")),
        saved_again(with_text_dates),
    ],
)
def test_a_published_file_that_is_not_as_it_was_written_is_not_built_on(releases, damage):
    damage(releases.file)
    releases.publish(NEW_QUARTER)
    releases.assert_whole()


def test_damage_is_also_survived_once_many_rows_have_been_read(releases):
    """The second source's quarters recur, so that several of its row groups are read before the damaged one."""
    releases.publish(
        """create or replace table marts.m as
        from marts.m, range(4) copies(copy) order by source, if(source = 'fdic', bank_id, copy), bank_id"""
    )
    with_a_damaged_page(releases.file)
    releases.publish("update marts.m set ratio_pct = -1 where quarter_end = '2022-12-31'")
    releases.assert_whole()


def test_a_disk_that_takes_no_more_is_told_by_the_systems_own_error(releases):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (releases.file.stat().st_size // 2, limits[1]))
    try:
        with pytest.raises(OSError) as raised:
            releases.publish("update marts.m set ratio_pct = ratio_pct + 1")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert raised.value.errno == errno.EFBIG


def test_a_column_with_an_index_cannot_be_moved(tmp_path):
    pq.write_table(pa.table({"n": [1, 2]}), tmp_path / "indexed", write_page_index=True)
    with pytest.raises(row_groups.CannotJoin, match="outside its row group"):
        row_groups.join(tmp_path / "joined", [(tmp_path / "indexed", None)])
