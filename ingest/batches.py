"""Arrow rows in the shape that DuckDB stores fastest."""

import pyarrow as pa

ROW_GROUP = 122_880


def in_row_groups(rows: pa.Table) -> pa.Table:
    """Batches of exactly one row group are compressed on every core, and leave none to merge afterwards."""
    return pa.Table.from_batches(rows.combine_chunks().to_batches(ROW_GROUP), rows.schema)
