"""Turn a wide table of filed cells into one row per item and filer."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_PLAIN_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?$"
# A double holds every whole number of 15 digits. Longer digit strings are identifiers, and stay text.
_EXACT_DIGITS = 15
_CELLS_PER_BLOCK = 800_000
_ITEMS_PER_BLOCK = 127  # a row then names its item in seven bits


def melt(table: pa.Table, *key_columns: str) -> pa.Table:
    """Columns `item`, `amount`, `text` and the keys, for every cell that is not blank.

    A plain number goes to `amount`. Anything else, such as CONF or 20.97%, goes to `text` as filed.

    The order is the one that DuckDB stores in the least room. Zeros, which are two cells in three, and texts each lie
    together. Within those, a block of neighbouring items goes filer by filer: keys come in runs, and a query for one
    item still skips the other blocks.
    """
    named = zip(table.column_names, table.columns, strict=True)
    columns = sorted(((n.upper(), cells) for n, cells in named if n not in key_columns), key=lambda pair: pair[0])
    items = pa.array([item for item, _ in columns], pa.string())
    keys = {name: table[name].combine_chunks() for name in key_columns}

    def rows(item: np.ndarray, filer: np.ndarray, amount: pa.Array, text: pa.Array) -> pa.RecordBatch:
        names, positions = pa.DictionaryArray.from_arrays(item.astype(np.int32), items, safe=False), pa.array(filer)
        keyed = {name: pc.take(key, positions, boundscheck=False) for name, key in keys.items()}
        return pa.record_batch({"item": names, **keyed, "amount": amount, "text": text})

    nothing = np.empty(0, np.int32)
    figures = [rows(nothing, nothing, pa.nulls(0, pa.float64()), pa.nulls(0, pa.string()))]
    zeros: list[pa.RecordBatch] = []
    words: list[pa.RecordBatch] = []
    height = max(1, _CELLS_PER_BLOCK // max(1, min(len(columns), _ITEMS_PER_BLOCK)))
    for first, top in product(range(0, len(columns), _ITEMS_PER_BLOCK), range(0, table.num_rows, height)):
        block = [cells.slice(top, height) for _, cells in columns[first : first + _ITEMS_PER_BLOCK]]
        amounts, worded, texts = _split(block)
        by_filer = np.ascontiguousarray(amounts.T)
        is_zero = by_filer == 0
        for batches, chosen in ((figures, np.isfinite(by_filer) & ~is_zero), (zeros, is_zero)):
            at = np.flatnonzero(chosen)
            filer = at // len(block)
            amount, no_text = pa.array(by_filer.take(at)), pa.nulls(len(at), pa.string())
            batches.append(rows(first + at - filer * len(block), top + filer, amount, no_text))
        if len(texts):
            item, filer = np.divmod(worded, len(by_filer))
            words.append(rows(first + item, top + filer, pa.nulls(len(texts), pa.float64()), texts))
    return pa.Table.from_batches([*figures, *zeros, *words])


def _split(block: Sequence[pa.ChunkedArray]) -> tuple[np.ndarray, np.ndarray, pa.Array]:
    """Amounts by item and filer, with NaN for none; the flat positions of the texts; and the texts."""
    amounts = np.full((len(block), len(block[0])), np.nan)
    spelled, chunks = [], []
    for item, column in enumerate(block):
        kind = column.type
        if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
            amounts[item] = _cast(column, pa.float64()).to_numpy()
        else:
            spelled.append(item)
            chunks += _cast(column, pa.string()).chunks
    if not chunks:
        return amounts, np.empty(0, np.int64), pa.nulls(0, pa.string())
    numbers, worded, texts = _read(pa.concat_arrays(chunks))
    amounts[spelled] = numbers.reshape(len(spelled), amounts.shape[1])
    among_spelled, filer = np.divmod(worded, amounts.shape[1])
    return amounts, np.take(spelled, among_spelled) * amounts.shape[1] + filer, texts


def _cast(column: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray:
    return column if column.type == kind else column.cast(kind, safe=False)


def _read(cells: pa.Array) -> tuple[np.ndarray, np.ndarray, pa.Array]:
    """Each cell's number or NaN, the positions of the texts, and the texts. Common kinds are sifted out first."""
    lengths, first_bytes = _outline(cells)
    is_zero = (lengths == 1) & (first_bytes == ord("0"))
    amounts = np.where(is_zero, 0.0, np.nan)
    at = np.flatnonzero((lengths > 0) & ~is_zero)
    cells = pc.take(cells, at, boundscheck=False)
    is_whole = np.asarray(pc.ascii_is_decimal(cells)) & (lengths[at] <= _EXACT_DIGITS)
    amounts[at[is_whole]] = cells.filter(is_whole).cast(pa.int64()).to_numpy()
    # The rest repeat a lot, so each distinct one is examined once.
    at, rest = at[~is_whole], cells.filter(~is_whole).dictionary_encode()
    words = pc.utf8_trim_whitespace(rest.dictionary)
    numbers = pc.if_else(pc.match_substring_regex(words, _PLAIN_NUMBER), words, None).cast(pa.float64())
    numbers = pc.if_else(pc.less(pc.abs(numbers), 10.0**_EXACT_DIGITS), numbers, None)
    amounts[at] = numbers.take(rest.indices).to_numpy(zero_copy_only=False)
    is_text = pc.and_(pc.is_null(numbers), pc.binary_length(words).cast(pa.bool_())).take(rest.indices)
    return amounts, at[np.asarray(is_text)], words.take(rest.indices.filter(is_text))


def _outline(cells: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """Each text's length, which is 0 for a null, and its first byte."""
    _, offsets, data = cells.buffers()
    starts = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    lengths = np.diff(starts)
    if cells.null_count:
        lengths *= np.asarray(cells.is_valid())
    return lengths, np.frombuffer(data or b"\0", np.uint8).take(starts[:-1], mode="clip")


def constant(value: pa.Scalar, count: int) -> pa.ChunkedArray:
    """A column of one value, whose chunks share their memory."""
    chunk = pa.repeat(value, min(count, _CELLS_PER_BLOCK))
    return pa.chunked_array([chunk[: count - start] for start in range(0, count, _CELLS_PER_BLOCK)], value.type)
