"""Fills the earnings marts, one source at a time."""

from collections.abc import Iterator
from datetime import date
from itertools import islice

import pandas as pd

from bankbook.analytics import thin
from bankbook.analytics.analysis import Analysis, Marts, Rows
from bankbook.analytics.earnings import inputs, margins
from bankbook.analytics.earnings.beta_tables import ATTRIBUTES, OUTCOMES, RATES, period_tables
from bankbook.analytics.earnings.betas import rolling_betas
from bankbook.analytics.earnings.composition import SHARES
from bankbook.analytics.earnings.cycles import cycle_betas
from bankbook.analytics.earnings.descriptive import descriptive_statistics
from bankbook.analytics.earnings.point_in_time import point_in_time_betas
from bankbook.analytics.earnings.settings import EarningsSettings

_BY_PRODUCT = (*RATES, "non_maturity_deposit", "time_deposit")
_QUARTERS_AT_ONCE = 16
# A cycle ends in the same quarter for every bank, so a thin one would leave the others with no end point.
_SUMMARIES = ("beta_summaries", "beta_matching", "cycle_betas")


def _trailing(marts: Marts, settings: EarningsSettings, since: date) -> Iterator[Rows]:
    window = max(settings.point_in_time_quarters, settings.rolling_quarters)
    first = date(max(since.year - window // 4 - 2, 1), 1, 1)
    rate = inputs.quarterly_rate(marts, inputs.POLICY_RATE)
    columns = ["total_assets_usd_k", *(f"{name}_pct" for name in _BY_PRODUCT)]
    thin_quarters = thin.thin_quarters(marts)
    for source, panel in inputs.beta_panels(marts, columns, first):
        few = [pd.Period(day, "Q") for of, day in thin_quarters if of == source]
        for mart, quarters in (
            ("point_in_time_betas", point_in_time_betas(panel, rate, _BY_PRODUCT, settings, since, few)),
            ("rolling_betas", rolling_betas(panel, rate, RATES, settings, since)),
        ):
            while frames := list(islice(quarters, _QUARTERS_AT_ONCE)):
                yield mart, pd.concat(frames, ignore_index=True).assign(source=source)


def _margins(marts: Marts, settings: EarningsSettings, since: date) -> Iterator[Rows]:
    short, long = (inputs.quarterly_rate(marts, series) for series in (inputs.SHORT_RATE, inputs.LONG_RATE))
    prefix = "" if settings.screen_mergers else "unscreened_"
    margin_columns = [f"{prefix}{name}_pct as {name}_pct" for name in margins.MARGIN_OUTCOMES]
    other_columns = ["roa_pct", *(f"{name}_pct" for name in margins.ROA_COMPONENTS), *margins.MATURITY_OUTCOMES]
    for source in inputs.sources(marts, thin.in_industry(marts)):
        members = inputs.population(marts, source, settings)
        panel, other = (inputs.ratio_panel(marts, source, members, names) for names in (margin_columns, other_columns))
        periods = inputs.periods(marts, panel, settings.margin_periods, "nim_pct")
        statistics = descriptive_statistics(marts, source, members, periods)
        yield "descriptive_statistics", statistics.assign(source=source, population=members)
        for period in periods:
            regressions = margins.nim_regressions(panel, short, long, settings, period)
            tables = {
                "nim_regressions": regressions,
                "margin_cycles": margins.margin_cycles(panel, short, long, regressions, settings),
                "maturity_regressions": margins.maturity_regressions(other, short, settings, period),
                "roa_regressions": margins.roa_regressions(other, period),
            }
            for mart, rows in tables.items():
                yield mart, rows.assign(source=source, population=members)


def _betas(marts: Marts, settings: EarningsSettings, since: date) -> Iterator[Rows]:
    """A bank's own betas use all its filings. Where some lie in thin quarters, the summaries are made without them."""
    thin_sources = {source for source, _ in thin.thin_quarters(marts)}
    for source, mart, rows in _beta_tables(marts, settings, "true"):
        if mart not in _SUMMARIES or source not in thin_sources:
            yield mart, rows
    if thin_sources:
        chosen = f"{thin.in_industry(marts)} and source in {tuple(sorted(thin_sources))}"
        yield from ((mart, rows) for _, mart, rows in _beta_tables(marts, settings, chosen) if mart in _SUMMARIES)


def _beta_tables(marts: Marts, settings: EarningsSettings, chosen: str) -> Iterator[tuple[str, str, pd.DataFrame]]:
    rate, prices = (inputs.quarterly_rate(marts, series) for series in (inputs.POLICY_RATE, inputs.PRICE_LEVEL))
    ratios = [f"{name}_pct" for name in dict.fromkeys((*OUTCOMES, *_BY_PRODUCT))]
    for source, panel in inputs.beta_panels(marts, [*ATTRIBUTES, *ratios, *SHARES], chosen=chosen):
        members = inputs.population(marts, source, settings)
        for period in inputs.periods(marts, panel, settings.beta_periods, "expense_pct"):
            for mart, rows in period_tables(panel, rate, prices, members, period, settings):
                yield source, mart, rows.assign(source=source)
        for rows in cycle_betas(panel, rate, _BY_PRODUCT, settings):
            yield source, "cycle_betas", rows.assign(source=source)


ANALYSES = (
    Analysis(
        "trailing betas",
        "earnings",
        inputs.READS,
        ("point_in_time_betas", "rolling_betas"),
        _trailing,
        by_quarter=True,
        by_source=True,
    ),
    Analysis(
        "margin regressions",
        "earnings",
        ("bank_quarters", "bank_ratios", "market_rates_quarterly", thin.MART),
        ("descriptive_statistics", "nim_regressions", "margin_cycles", "maturity_regressions", "roa_regressions"),
        _margins,
        rows_read=inputs.rates_read(inputs.SHORT_RATE, inputs.LONG_RATE),
        by_source=True,
        by_period=inputs.FACTS_OF_SOURCES,
    ),
    Analysis(
        "betas by period",
        "earnings",
        inputs.READS,
        ("bank_betas", "asymmetric_betas", "cycle_betas", "composition_betas", "beta_summaries", "beta_matching"),
        _betas,
        rows_read=inputs.rates_read(inputs.POLICY_RATE, inputs.PRICE_LEVEL),
        by_source=True,
        by_period=inputs.FACTS_OF_SOURCES,
    ),
)
