"""Ranges of quarters, as settings and marts name them."""

import re
from datetime import date

FULL = "full"
_RANGE = re.compile(r"([12]\d{3})(?:Q([1-4]))?-([12]\d{3})(?:Q([1-4]))?")


def period_bounds(period: str) -> tuple[str, str]:
    """The first and last quarter of a range such as `2004-2013` or `1997Q2-2021Q4`."""
    match = _RANGE.fullmatch(period)
    if match is None:
        raise ValueError(f"{period!r} is not a period: write '{FULL}', '2004-2013' or '1997Q2-2021Q4'")
    first, last = f"{match[1]}Q{match[2] or 1}", f"{match[3]}Q{match[4] or 4}"
    if first > last:
        raise ValueError(f"the period {period!r} ends before it starts")
    return first, last


def has_ended(period: str, quarter_end: date) -> bool:
    """By that day. The full sample never has."""
    return period != FULL and period_bounds(period)[1] <= f"{quarter_end.year:04}Q{quarter_end.month // 3}"
