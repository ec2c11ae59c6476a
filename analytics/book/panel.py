"""One source's filings as bank-by-quarter arrays, in which a lag can never skip a missing quarter."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankbook.analytics.arrays import Flags, Floats, Integers
from bankbook.analytics.book.positions import Positions
from bankbook.analytics.periods import FULL, period_bounds

Dates = NDArray[np.datetime64]


@dataclass(frozen=True)
class Panel:
    """Arrays have a row per bank and a column per calendar quarter, with NaN where nothing was filed."""

    bank_ids: NDArray[np.int64]
    quarters: pd.PeriodIndex
    filed: Flags
    columns: Mapping[str, Floats]

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> "Panel":
        """From rows with `bank_id`, `quarter_end` and numeric columns."""
        panel = cls.spanning(frame)
        if panel.filed.sum() < len(frame):
            raise ValueError("a bank appears twice in one quarter: pass the rows of one source at a time")
        return panel.joined(frame)

    @classmethod
    def spanning(cls, frame: pd.DataFrame) -> "Panel":
        """The banks and quarters of these rows, which may repeat, with no columns."""
        if frame.empty or frame[["bank_id", "quarter_end"]].isna().any(axis=None):
            raise ValueError("a panel needs at least one row, and a bank_id and quarter_end on every row")
        rows, bank_ids = pd.factorize(frame["bank_id"], sort=True)
        date_codes, dates = pd.factorize(frame["quarter_end"])
        seen = pd.DatetimeIndex(dates).to_period("Q")
        quarters = pd.period_range(seen.min(), seen.max(), freq="Q")
        filed = np.zeros((len(bank_ids), len(quarters)), dtype=bool)
        filed[rows, quarters.get_indexer(seen)[date_codes]] = True
        return cls(np.asarray(bank_ids), quarters, filed, {})

    def joined(self, frame: pd.DataFrame) -> "Panel":
        """With the numeric columns of more rows, as by a left join, at a fraction of what that costs in SQL."""
        date_codes, dates = pd.factorize(frame["quarter_end"])
        rows = pd.Index(self.bank_ids).get_indexer(frame["bank_id"])
        quarters = self.quarters.get_indexer(pd.DatetimeIndex(dates).to_period("Q"))[date_codes]
        # Each cell's row of the frame. The last one, which is added, is unknown.
        places = np.full((len(self.bank_ids) + 1, len(self.quarters) + 1), -1)
        places[rows, quarters] = np.arange(len(frame))
        places = np.where(self.filed, places[:-1, :-1], -1)
        columns = dict(self.columns)
        for name in frame.columns.drop(["bank_id", "quarter_end"]):
            values = np.append(frame[name].to_numpy(dtype=float, na_value=np.nan), np.nan)
            values[np.isinf(values)] = np.nan
            columns[name] = values.take(places)
        return replace(self, columns=columns)

    def __getitem__(self, name: str) -> Floats:
        if name not in self.columns:
            raise ValueError(f"the panel has no column {name!r}; it has {', '.join(self.columns)}")
        return self.columns[name]

    def values(self, column: str, quarter: pd.Period, ahead: int = 0) -> Floats:
        """A value for each of `bank_ids`, in the quarter that lies `ahead` of the given one."""
        place = quarter.ordinal - self.quarters[0].ordinal + ahead
        return self[column][:, place] if 0 <= place < len(self.quarters) else np.full(len(self.bank_ids), np.nan)

    def has(self, quarter: pd.Period) -> bool:
        return quarter in self.quarters and bool(self.filed[:, self.quarters.get_loc(quarter)].any())

    def places(self, positions: Positions) -> Integers:
        """Where the banks of `positions` are among `bank_ids`."""
        return np.searchsorted(self.bank_ids, positions.bank_ids)

    def changes(self, names: Sequence[str], keep: Sequence[str] = ()) -> "Panel":
        """A panel in which each name is the change in `<name>_pct` on the quarter before."""
        changed = {name: self[f"{name}_pct"] - lag(self[f"{name}_pct"], 1) for name in names}
        return replace(self, columns=changed | {name: self[name] for name in keep})

    def within(self, period: str) -> "Panel":
        """The quarters of a period, for every bank. It shares this panel's memory."""
        inside = self._slice(period)
        if self.quarters[inside].empty:
            raise ValueError(f"the period {period} is outside the panel's {self.quarters[0]}-{self.quarters[-1]}")
        columns = {name: values[:, inside] for name, values in self.columns.items()}
        return Panel(self.bank_ids, self.quarters[inside], self.filed[:, inside], columns)

    def during(self, period: str) -> "Panel":
        """The quarters of a period, and the banks that filed in it. Take changes and lags first."""
        part = self.within(period)
        banks = part.filed.any(axis=1)
        columns = {name: values[banks] for name, values in part.columns.items()}
        return Panel(part.bank_ids[banks], part.quarters, part.filed[banks], columns)

    def periods(self, minimums: Mapping[str, int], column: str) -> list[str]:
        """The full sample, and each named period in which a change in `column` is known for its fewest quarters."""
        known = np.isfinite(self[column] - lag(self[column], 1)).sum(axis=0) > 0
        return [name for name, least in minimums.items() if name == FULL or known[self._slice(name)].sum() >= least]

    def windows(self, length: int, since: date) -> Iterator[tuple[pd.Timestamp, Flags, slice]]:
        """Each quarter end from `since`, the banks that filed then, and the window of quarters that ends with it."""
        for now, quarter_end in enumerate(map(pd.Timestamp, self.quarter_ends)):
            if quarter_end.date() >= since and self.filed[:, now].any():
                yield quarter_end, self.filed[:, now], slice(max(now + 1 - length, 0), now + 1)

    def _slice(self, period: str) -> slice:
        if period == FULL:
            return slice(None)
        first, last = (pd.Period(bound, "Q") for bound in period_bounds(period))
        return slice(self.quarters.searchsorted(first), self.quarters.searchsorted(last, side="right"))

    @cached_property
    def quarter_ends(self) -> Dates:
        following = (3 * (self.quarters.asi8 + 1)).astype("datetime64[M]")
        return (following - np.timedelta64(1, "D")).astype("datetime64[us]")

    def keys(self) -> dict[str, object]:
        """Each bank with the last quarter it filed."""
        return {"bank_id": self.bank_ids, "quarter_end": self.span(self.filed)[1]}

    def span(self, used: Flags) -> tuple[Dates, Dates]:
        """The first and last quarter end flagged in each row."""
        ends, some, never = self.quarter_ends, used.any(axis=1), np.datetime64("NaT")
        first, last = ends[used.argmax(axis=1)], ends[::-1][used[:, ::-1].argmax(axis=1)]
        return np.where(some, first, never), np.where(some, last, never)


def lag(values: Floats, quarters: int) -> Floats:
    lagged = np.full(values.shape, np.nan)
    lagged[..., quarters:] = values[..., :-quarters]
    return lagged


@cache
def quarter_length(quarter: pd.Period) -> float:
    """Its days over those of a mean quarter. Interest accrues by the day, so a first quarter's margin looks low."""
    return (quarter.end_time.day_of_year - quarter.start_time.day_of_year + 1) / (365.25 / 4)
