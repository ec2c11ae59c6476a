"""What the readers of bank-level tables share."""

import re
from calendar import monthrange
from datetime import datetime, time

import pyarrow as pa
import pyarrow.compute as pc

from bankbook.ingest.cells import melt
from bankbook.ingest.delivery import Note
from bankbook.ingest.errors import Declined
from bankbook.ingest.tabular import Grid, Row
from bankbook.ingest.tabular.columns import Columns

_MOST_CORRUPT_SHARE = 0.01

ITEM_CODE = re.compile(r"[A-Z]{2}[A-Z0-9]{4}\d\d")
CALL_ITEM = re.compile(r"(RC(FD|ON|FN|FA|OA|FW|OW)|RIAD)[A-Z0-9]{2}\d\d")
HOLDING_ITEM = re.compile(r"BH(C[KABTEMW]|DM|FN|OD)[A-Z0-9]{2}\d\d")
BANK_IDENTIFIER = re.compile(
    r"(FDIC_)?CERT(IFICATE)?(_?(NUMBER|NBR))?|(ID|FED|BANK)?_?RSSD(_?ID|9001)?|LEI(_CODE)?|BANK_ID"
)
# The FDIC's directory of institutions has the first of these too.
FDIC_SUMMARY_FIELDS = frozenset({"ASSET", "DEP", "DEPDOM", "EQ", "NETINC"})
FDIC_FINANCIAL_FIELDS = frozenset(
    {"INTINC", "EINTEXP", "LIAB", "EQTOT", "CHBAL", "SC", "LNLSNET", "LNLSGR", "ERNAST", "NONII", "NONIX", "RBCT1J"}
)
FILED_FIGURE = re.compile(
    r"(TOTAL_)?(ASSETS|LIABILITIES|EQUITY(_CAPITAL)?|(NET_)?(INTEREST_)?INCOME|INTEREST_EXPENSE)(_USD_K|_\(.*\))?"
    r"|TOTAL_(DEPOSITS|LOANS)"
)


def decline_filings(head: Grid, header: Row) -> None:
    """A table of banks' filings that no reader knows is not a set of rate series, whatever dates it has."""
    names = list(dict.fromkeys(header.headings))
    codes = [name for name in names if CALL_ITEM.fullmatch(name) or HOLDING_ITEM.fullmatch(name)]
    figures = [n for n in names if n in FDIC_SUMMARY_FIELDS | FDIC_FINANCIAL_FIELDS or FILED_FIGURE.fullmatch(n)]
    banks = [
        name for name in names if BANK_IDENTIFIER.fullmatch(name) or re.fullmatch(r"BANK|.*(BANK|TION)_NAME", name)
    ]
    identifiers = [column for column, name in enumerate(header.headings) if BANK_IDENTIFIER.fullmatch(name)]
    has_many_banks = any(len({row.cell(column) for row in head.below(header)} - {""}) > 1 for column in identifiers)
    if codes or len(figures) > 1 or (banks and figures) or has_many_banks:
        cause = f"it holds banks' figures ({', '.join([*banks, *codes, *figures][:6])}) in no known layout"
        layouts = "RSSD9001 and RSSD9999 beside codes such as RCON2170, or CERT and REPDTE beside fields such as ASSET"
        raise Declined(head.label, f"{cause}; filings need {layouts}")


def corrupt_rows(columns: Columns, id_column: int) -> list[Note]:
    """Describe the rows whose values cannot be matched to their items. More than a few make the file unusable."""
    if not columns.ragged:
        return []
    last = columns.ragged[-1]
    is_cut_short = len(last.cells) < last.expected and not (columns.row_numbers > last.number).any()
    if is_cut_short:
        raise columns.head.error(last.number, f"{last}, so the file is cut short; download it again")
    if len(columns.ragged) > max(1, _MOST_CORRUPT_SHARE * len(columns)):
        columns.whole()
    described = [
        f"{columns.head.place(row.number)} (RSSD {Row(0, tuple(row.cells)).cell(id_column)}) is corrupt: {row}"
        for row in columns.ragged
    ]
    if not len(columns):
        raise Declined(columns.head.label, f"{described[0]}, and the file has no other row")
    return [Note("warning", f"{row}; the row is left out") for row in described]


def with_rows(columns: Columns) -> Columns:
    if not len(columns):
        raise Declined(columns.head.label, "it has a header but no rows")
    return columns


def quarter_ends(columns: Columns, name: str) -> pa.Array:
    """Dates that must each end a quarter. A month such as 202206 stands for its last day."""
    days = columns.dates(name)
    distinct = pc.unique(days)
    ends = [day.replace(day=monthrange(day.year, day.month)[1]) for day in distinct.to_pylist()]
    positions = pc.index_in(days, distinct)
    last_days = pa.array(ends, pa.date32()).take(positions)
    is_month = pc.match_substring_regex(columns.text(name), r"^(\d\D?){6}([.,]00?)?$")
    is_month = pc.and_(is_month, pc.equal(pc.day(days), 1))
    in_last_month = pc.is_in(pc.month(days), pa.array([3, 6, 9, 12]))
    columns.require(pc.and_(in_last_month, pc.or_(is_month, pc.equal(days, last_days))), name, "the end of a quarter")
    return last_days


def long_items(values: pa.Table, keys: pa.Table) -> pa.Table:
    """One row for each filled cell of `values`, beside the `keys` of its row.

    A file of many quarters is stored quarter by quarter, so that staging a few of them skips the others' blocks.
    """
    wide = pa.Table.from_arrays([*keys.columns, *values.columns], [*keys.column_names, *values.column_names])
    if pc.count_distinct(keys["quarter_end"]).as_py() > 1:
        wide = wide.take(pc.sort_indices(keys["quarter_end"]))
    return melt(wide, *keys.column_names)


def newest(days: pa.Array) -> datetime | None:
    day = pc.max(days).as_py()
    return datetime.combine(day, time()) if day else None
