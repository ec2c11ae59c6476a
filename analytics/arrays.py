"""The array types and operations that the packages share. NaN is unknown."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bankbook.analytics.libraries import IMPORTING

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.intp]
Reasons = NDArray[np.object_]
"""For each bank, why it has no figures, or None."""


def ratio(numerator: Floats | float, denominator: Floats | float) -> Floats:
    """NaN unless the denominator is above zero."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def percent_of(amounts: Floats, base: Floats) -> Floats:
    """Each bank's row of `amounts` over its `base`; NaN unless that is positive."""
    return 100 * ratio(amounts.T, base).T


def or_else(reasons: Reasons, applies: ArrayLike, why: str) -> Reasons:
    """Give `why` to the banks that it applies to and that have no reason yet."""
    return np.where(~reasons.astype(bool) & np.asarray(applies), why, reasons)


def inverse_2x2(matrices: Floats) -> tuple[Floats, Floats]:
    """And the determinant, of the matrices on the first two axes. LAPACK would take each in turn."""
    (a, b), (c, d) = matrices
    determinant = a * d - b * c
    return np.array([[d, -b], [-c, a]]) / determinant, determinant


def winsorize(values: Floats, tail_pct: float) -> Floats:
    """Clips along the last axis at the percentiles of the known values, leaving NaN as it is."""
    if not values.size:
        return values
    # np.nanpercentile gives the same limits at many times the cost, which the bootstrap would pay in every draw.
    ordered = np.sort(np.asarray(values, dtype=float)).reshape(-1, values.shape[-1])
    known = np.count_nonzero(~np.isnan(ordered), axis=1) if np.isnan(ordered[:, -1]).any() else values.shape[-1]
    ranks = np.array([[tail_pct], [100 - tail_pct]]) * np.maximum(known - 1, 0) / 100
    below, above = (ordered[np.arange(len(ordered)), side(ranks).astype(np.intp)] for side in (np.floor, np.ceil))
    low, high = (below + (above - below) * (ranks % 1)).reshape(2, *values.shape[:-1], 1)
    clipped = np.maximum(values, low, out=ordered.reshape(values.shape))
    return np.minimum(clipped, high, out=clipped)


def peer_means(values: Floats, groups: Integers, n_groups: int, fewest: int, tail_pct: float) -> Floats:
    """The first `n_groups` x quarters, winsorized, from banks x quarters; NaN where too few banks have a value."""
    means = np.full((n_groups, values.shape[1]), np.nan)
    for quarter, column in enumerate(values.T):
        known = np.isfinite(column)
        filed, members = column[known], groups[known, quarter]
        for group in np.flatnonzero(np.bincount(members)[:n_groups] >= fewest):
            means[group, quarter] = winsorize(filed[members == group], tail_pct).mean()
    return means


def median_regression(signals: Floats, outcome: Floats) -> Floats:
    """Slopes, beside a constant, by least absolute deviations, which a merger or a failing bank cannot drag.

    They are the multipliers of the dual linear programme, and so exact. Reweighted least squares stops short of them,
    at a step that turns on the order of the banks and on the last digit of any one.
    """
    with IMPORTING:
        from scipy.optimize import linprog

    design = np.column_stack([signals, np.ones(len(outcome))])
    # The simplex needs fewer steps from the least-squares line.
    start = design @ np.linalg.lstsq(design, outcome)[0]
    balance = {"A_eq": design.T, "b_eq": np.zeros(design.shape[1])}
    dual = linprog(start - outcome, **balance, bounds=(-1, 1), method="highs-ds", options={"presolve": False})
    if not dual.success:
        raise RuntimeError(f"the median regression was not solved: {dual.message}")
    # Signals that mimic each other allow many slopes for the same fit. These are the smallest.
    return np.linalg.lstsq(design, start - design @ dual.eqlin.marginals)[0][:-1]
