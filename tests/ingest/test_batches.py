"""Rows are regrouped for storage, and none is lost, repeated or moved."""

import pyarrow as pa
import pytest

from bankbook.ingest.batches import ROW_GROUP, Gatherer


def numbers(first, count, kind="int64"):
    return pa.table({"n": pa.array(range(first, first + count)).cast(kind)})


def gathered(gatherer, tables):
    return [*(ready for table in tables for ready in gatherer.add(table)), *gatherer.rest()]


@pytest.mark.parametrize(("at_once", "groups"), [(1, [1, 1, 1, 1]), (2, [2, 2])])
def test_only_the_last_table_holds_part_of_a_row_group(at_once, groups):
    found = gathered(Gatherer(at_once), [numbers(first, 100_000) for first in range(0, 500_000, 100_000)])
    assert list(map(len, found)) == [*(count * ROW_GROUP for count in groups), 500_000 - 4 * ROW_GROUP]
    assert pa.concat_tables(found).equals(numbers(0, 500_000))


def test_rows_of_another_type_follow_those_that_were_waiting():
    tables = [numbers(0, 5), numbers(5, ROW_GROUP, "double"), numbers(0, 2, "string")]
    assert gathered(Gatherer(), tables) == tables


def test_the_rest_is_given_once():
    gatherer = Gatherer()
    assert gathered(gatherer, [numbers(0, 3)]) == [numbers(0, 3)]
    assert gatherer.rest() == []
