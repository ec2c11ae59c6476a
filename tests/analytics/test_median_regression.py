"""The median regression gives the least sum of absolute deviations, exactly."""

from itertools import combinations

import numpy as np
import pytest
from statsmodels.regression.quantile_regression import QuantReg

from bankbook.analytics.arrays import median_regression


def banks(count, seed):
    """Two signals with slopes of 0.5 and -2, and errors with heavy tails."""
    rng = np.random.default_rng(seed)
    signals = rng.normal(size=(count, 2))
    return signals, 3 + signals @ [0.5, -2] + rng.standard_t(2, count)


def with_constant(signals):
    return np.column_stack([signals, np.ones(len(signals))])


@pytest.mark.parametrize("seed", range(5))
def test_it_is_the_best_of_all_planes_through_three_banks(seed):
    signals, outcome = banks(16, seed)
    design, triples = with_constant(signals), np.array(list(combinations(range(16), 3)))
    planes = np.linalg.solve(design[triples], outcome[triples, None])[..., 0]
    best = planes[np.abs(outcome - planes @ design.T).sum(axis=1).argmin()]
    assert median_regression(signals, outcome) == pytest.approx(best[:2], abs=1e-10)


def test_it_agrees_with_statsmodels_iterated_to_the_end():
    signals, outcome = banks(2000, 1)
    fit = QuantReg(outcome, with_constant(signals)).fit(p_tol=1e-9, max_iter=20_000)
    assert median_regression(signals, outcome) == pytest.approx(fit.params[:2], abs=1e-5)


def test_neither_the_order_of_banks_nor_the_size_of_an_outlier_moves_it():
    signals, outcome = banks(2000, 2)
    slopes, order = median_regression(signals, outcome), np.random.default_rng(3).permutation(2000)
    assert median_regression(signals[order], outcome[order]) == pytest.approx(slopes, abs=1e-10)
    outcome[(outcome - signals @ [0.5, -2]).argmax()] += 1e4
    assert median_regression(signals, outcome) == pytest.approx(slopes, abs=1e-9)


def test_a_line_that_most_banks_lie_on_is_found():
    signals, noisy = banks(300, 4)
    outcome = np.where(np.arange(300) % 5, 3 + signals @ [0.5, -2], noisy + 10)
    assert median_regression(signals, outcome) == pytest.approx([0.5, -2], abs=1e-10)


def test_twin_signals_share_a_slope_and_one_that_no_bank_has_gets_none():
    signals, outcome = banks(300, 5)
    first, second = median_regression(signals, outcome)
    padded = np.column_stack([signals, signals[:, 1], np.zeros(300)])
    assert median_regression(padded, outcome) == pytest.approx([first, second / 2, second / 2, 0], abs=1e-10)
