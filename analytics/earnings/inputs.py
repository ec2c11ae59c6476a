"""Reads the marts into panels and rate series."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import reduce

import pandas as pd

from bankbook.analytics import thin
from bankbook.analytics.analysis import Marts
from bankbook.analytics.earnings.panel import Panel
from bankbook.analytics.earnings.settings import EarningsSettings
from bankbook.analytics.modelled import modelled

READS = ("bank_quarters", "bank_ratios", "funding_costs", "market_rates_quarterly", thin.MART)
POLICY_RATE, SHORT_RATE, LONG_RATE, PRICE_LEVEL = "FEDFUNDS", "DGS3MO", "DGS10", "CPIAUCSL"
FACTS_OF_SOURCES = f"""
    select source, has_few_filers, bool_or(is_commercial_bank), count(near_term_liability_share_pct) > 0
    from marts.bank_ratios left join marts.{thin.MART} using (source, quarter_end) group by all
"""
"""What any quarter can decide for every period: the `population`, and whether the balance-sheet model is fitted."""

# A bank's own beta needs its own ratios: winsorizing would give a bank in the tails the beta of a percentile.
_BETA_COLUMNS = {
    "bank_quarters": {"total_assets_usd_k": "total_assets_usd_k", "is_commercial_bank": "is_commercial_bank"},
    "bank_ratios": {
        "expense_pct": "expense_to_assets_pct",
        "income_pct": "income_to_assets_pct",
        "margin_pct": "income_to_assets_pct - expense_to_assets_pct",
        "roa_pct": "roa_raw_pct",
        "near_term_liability_share_pct": "near_term_liability_share_pct",
        "noninterest_liability_share_pct": "noninterest_liability_share_pct",
        "short_term_asset_share_pct": "short_term_asset_share_raw_pct",
    },
    "funding_costs": {
        "deposit_pct": "deposit_rate_pct",
        "non_maturity_deposit_pct": "non_maturity_rate_pct",
        "time_deposit_pct": "time_rate_pct",
    },
}


def sources(marts: Marts, chosen: str = "true") -> list[str]:
    """Those whose rows are to be made."""
    found = marts.query(f"select distinct source from marts.bank_quarters where {chosen} order by 1")["source"]
    return [source for source in found if source not in marts.standing]


def periods(marts: Marts, panel: Panel, minimums: Mapping[str, int], column: str) -> list[str]:
    """Those whose rows are to be made."""
    return [period for period in panel.periods(minimums, column) if period not in marts.standing_periods]


def rates_read(*series_ids: str) -> tuple[tuple[str, str]]:
    """The `rows_read` of an analysis that takes only these from `quarterly_rate`."""
    return (("market_rates_quarterly", f"is_complete and series_id in {list(series_ids)}"),)


def quarterly_rate(marts: Marts, series_id: str) -> pd.Series:
    """Averages of complete quarters only."""
    rows = marts.query(
        "select quarter_end, average_value from marts.market_rates_quarterly "
        "where series_id = ? and is_complete order by quarter_end",
        [series_id],
    )
    return pd.Series(rows["average_value"].to_numpy(float), pd.DatetimeIndex(rows["quarter_end"]).to_period("Q"))


def population(marts: Marts, source: str, settings: EarningsSettings) -> str:
    """Who is in a source's regressions and summaries. Without charter classes, commercial banks cannot be told."""
    if source == "y9c":
        return "holding_companies"
    sql = "select 1 from marts.bank_ratios where source = ? and is_commercial_bank limit 1"
    restricted = source in settings.commercial_banks_only and len(marts.query(sql, [source]))
    return "commercial_banks" if restricted else "all_filers"


def in_population(name: str) -> str:
    """The SQL condition on `bank_ratios`."""
    return "is_commercial_bank" if name == "commercial_banks" else "true"


def ratio_panel(marts: Marts, source: str, members: str, columns: Sequence[str]) -> Panel:
    """Winsorized ratios of a population, with `is_large`."""
    sql = f"""
        select bank_id, quarter_end, (size_class = 'large')::double as is_large, {", ".join(columns)}
        from marts.bank_ratios
        where source = ? and {in_population(members)} and {thin.in_industry(marts)}
    """
    return Panel.from_frame(marts.query(sql, [source]))


def beta_panels(
    marts: Marts, columns: Sequence[str], first: date = date.min, chosen: str = "true"
) -> Iterator[tuple[str, Panel]]:
    """Each source's unwinsorized ratios from `first` on, for every bank, in the quarters `chosen` by an SQL test."""
    queries = []
    for mart, offered in _BETA_COLUMNS.items():
        values = "".join(f", ({sql})::double as {name}" for name, sql in offered.items() if name in columns)
        rows = f"{modelled(marts, mart)} where source = $1 and quarter_end >= $2 and {chosen}"
        queries.append(f"select bank_id, quarter_end {values} from {rows}")
    for source in sources(marts, f"quarter_end >= date '{first}' and {chosen}"):
        frames = (marts.query(sql, [source, first]) for sql in queries)
        yield source, reduce(Panel.joined, frames, Panel.from_frame(next(frames)))
