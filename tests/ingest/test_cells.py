"""A wide table becomes a row for each filled cell, however it is cut into blocks."""

from datetime import date
from itertools import groupby

import pyarrow as pa
import pytest

from bankbook.ingest import cells
from bankbook.ingest.filings import long_items

MARCH, JUNE = date(2022, 3, 31), date(2022, 6, 30)


@pytest.mark.parametrize(("most_items", "most_cells"), [(127, 800_000), (2, 4), (3, 7), (1, 1)])
def test_each_cell_keeps_its_bank_and_its_item(monkeypatch, most_items, most_cells):
    monkeypatch.setattr(cells, "_ITEMS_PER_BLOCK", most_items)
    monkeypatch.setattr(cells, "_CELLS_PER_BLOCK", most_cells)
    wide = pa.table({"bank": [7, 8, 9], "c": ["", "0", "CONF"], "a": ["5", "n/m", "-2"], "b": [0.0, None, 1.5]})
    assert sorted(tuple(row.values()) for row in cells.melt(wide, "bank").to_pylist()) == [
        ("A", 7, 5, None),
        ("A", 8, None, "n/m"),
        ("A", 9, -2, None),
        ("B", 7, 0, None),
        ("B", 9, 1.5, None),
        ("C", 8, 0, None),
        ("C", 9, None, "CONF"),
    ]


def test_a_file_that_goes_bank_by_bank_is_stored_quarter_by_quarter():
    keys = pa.table({"quarter_end": [JUNE, MARCH, JUNE, MARCH], "bank": [7, 7, 8, 8]})
    rows = long_items(pa.table({"a": [1, 2, 3, 4], "b": [5, 6, 7, 8]}), keys).to_pylist()
    runs = groupby(rows, lambda row: (row["quarter_end"], row["bank"]))
    assert [(*key, [row["amount"] for row in run]) for key, run in runs] == [
        (MARCH, 7, [2, 6]),
        (MARCH, 8, [4, 8]),
        (JUNE, 7, [1, 5]),
        (JUNE, 8, [3, 7]),
    ]
