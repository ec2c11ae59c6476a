"""Assembles the marts that have one set of rows for each period of the betas."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from bankbook.analytics.arrays import Flags, Floats
from bankbook.analytics.earnings.betas import asymmetric_betas, bank_betas, with_time_effects
from bankbook.analytics.earnings.composition import SHARES, composition_betas
from bankbook.analytics.earnings.least_squares import LAGS
from bankbook.analytics.earnings.matching import SIDES, match_betas, match_fitted_values
from bankbook.analytics.earnings.panel import Panel
from bankbook.analytics.earnings.settings import EarningsSettings
from bankbook.analytics.earnings.summaries import summarise
from bankbook.analytics.periods import FULL, period_bounds

RATES = (*SIDES, "deposit")
OUTCOMES = (*RATES, "margin", "roa")
ATTRIBUTES = ("total_assets_usd_k", "is_commercial_bank")


def period_tables(
    panel: Panel, rate: pd.Series, prices: pd.Series, population: str, period: str, settings: EarningsSettings
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Every bank gets its own rows; only the `population` is summarised."""
    has_shares, panel = np.isfinite(panel[SHARES[0]]).any(), _with_a_year_before(panel, period)
    sample, assets = _sample(panel, prices, population, period)
    betas = bank_betas(panel, rate, OUTCOMES, settings, period)
    pooled = with_time_effects(betas, SIDES, sample, settings)
    tables = {"lags": betas.table(), "pooled": pooled.table()}
    pooled_betas = {f"pooled_{side}_beta": pooled.betas[side].value for side in SIDES}
    yield "bank_betas", tables["lags"].assign(in_population=sample, **pooled_betas)
    for name in RATES:
        if betas.fits[name].n_reported.any():
            yield "asymmetric_betas", asymmetric_betas(panel, rate, name, settings, period)
    expense, income = (betas.fitted(side)[sample] for side in SIDES)
    lines = {
        ("lags", "betas"): match_betas(betas, sample, assets, settings),
        # The draws hold the time effects fixed, and so miss most of the error in a mean.
        ("pooled", "betas"): match_betas(pooled, sample, assets, settings).assign(mean_difference_std_error=np.nan),
        ("lags", "fitted_values"): match_fitted_values(expense, income, settings),
    }
    if has_shares:
        model = composition_betas(panel, rate, settings, period)
        expense, income = (model.fitted[side][sample] for side in SIDES)
        tables["composition"] = model.table
        lines["composition", "fitted_values"] = match_fitted_values(expense, income, settings)
        yield "composition_betas", model.table
    for mart, rows in _across_banks({name: table[sample] for name, table in tables.items()}, lines, settings):
        yield mart, rows.assign(period=period, population=population)


def _with_a_year_before(panel: Panel, period: str) -> Panel:
    """All that the period's changes and lags need."""
    if period == FULL:
        return panel
    first, last = period_bounds(period)
    return panel.within(f"{pd.Period(first, 'Q') - LAGS}-{last}")


def _across_banks(
    tables: Mapping[str, pd.DataFrame], lines: Mapping[tuple[str, str], pd.DataFrame], settings: EarningsSettings
) -> Iterator[tuple[str, pd.DataFrame]]:
    labels = {
        model: {
            "model": model,
            "first_quarter_end": table["first_quarter_end"].min(),
            "last_quarter_end": table["last_quarter_end"].max(),
        }
        for model, table in tables.items()
    }
    for model, table in tables.items():
        yield "beta_summaries", summarise(table, settings.beta_tail_pct).assign(**labels[model])
    for (model, regression), rows in lines.items():
        yield "beta_matching", rows.assign(regression=regression, **labels[model])


def _sample(panel: Panel, prices: pd.Series, population: str, period: str) -> tuple[Flags, Floats]:
    """Which of the period's banks are in the population, and their mean assets, deflated if prices cover the period."""
    part = replace(panel, columns={name: panel[name] for name in ATTRIBUTES}).during(period)
    level = prices.reindex(part.quarters).ffill(limit=2).to_numpy()
    assets = pd.DataFrame(part["total_assets_usd_k"] / (level if (level > 0).all() else 1.0)).mean(axis=1).to_numpy()
    commercial = pd.DataFrame(part["is_commercial_bank"]).mean(axis=1).to_numpy() >= 0.5
    return commercial | (population != "commercial_banks"), assets
