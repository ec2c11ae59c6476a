"""`bankbook assess` on simulated loan tapes of three sizes, and against a loop over the loans in QuantLib.

`assess` is timed as a whole command that writes every position as JSON. The loop is timed without starting Python,
reading or writing, on a sample, and does less: no gap, no income. Both are in processor time.
"""

import json
import subprocess
import time
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
import pyarrow as pa
import QuantLib as ql
from pyarrow import csv

from bankbook.analytics.curves.par_curve import TENORS, ParCurve
from bankbook.analytics.curves.scenarios import BASE, KEY_RATE_BUMPS, ScenarioSettings
from benchmarks.measure import Result, Run, run_command

_AS_OF = date(2025, 1, 15)
_CURVE = ParCurve(TENORS, np.interp(TENORS, [0, 2, 30], [0.044, 0.041, 0.048]))
_SAMPLE = 2_000
_SAME_SHARE = 1e-5
_OUTPUT = "result.json"


def run(work: Path) -> Iterator[Result]:
    _assess(work, 100)  # compiles the kernels
    few, many = (
        min((_assess(work, loans) for _ in range(3)), key=lambda each: each.processor_seconds)
        for loans in (100, 100_000)
    )
    million, loop = _assess(work, 1_000_000), _loop_seconds(work) * 100_000 / _SAMPLE
    small, middle, large = (each.processor_seconds for each in (few, many, million))
    times = f"{small:.2f} s for 100, {middle:.2f} s for 100,000, {large:.1f} s for a million"
    yield Result("`assess`, time for 100,000 loans over time for 100", middle / small, times, at_most=6)
    scaled = f"{loop:.0f} s, scaled from {_SAMPLE:,} loans"
    yield Result("QuantLib loop over `assess`, 100,000 loans", loop / middle, scaled, at_least=30)
    yield Result("`assess`, time for a million loans over 100,000", large / middle, times, at_most=12)
    yield Result("`assess`, peak GB for a million loans", million.peak_gb, f"{many.peak_gb:.2f} for 100,000", at_most=2)


def _loans(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Balances, rates and months left. Hardly two are alike, so nothing is saved by pooling them."""
    rng = np.random.default_rng(0)
    return rng.lognormal(11.5, 1, count).round(2), rng.uniform(2.5, 9, count).round(3), rng.integers(12, 361, count)


def _assess(work: Path, count: int) -> Run:
    tape, curve = work / f"loans-{count}.csv", work / "curve.csv"
    if not tape.exists():
        balances, rates, months = _loans(count)
        due = (np.datetime64(_AS_OF, "M") + months).astype("datetime64[D]") + (_AS_OF.day - 1)
        columns = {
            "Loan number": np.arange(count),
            "Current balance": balances,
            "Interest rate": rates,
            "Maturity date": due,
        }
        alike = {"Side": "asset", "Loan type": "Term loan", "Amortizing": "yes", "Payment frequency": "monthly"}
        csv.write_csv(pa.table(columns | {name: pa.repeat(value, count) for name, value in alike.items()}), tape)
        csv.write_csv(pa.table({"tenor_years": _CURVE.years, "yield_pct": 100 * _CURVE.yields}), curve)
    command = ["assess", tape, "--curve", curve, "--as-of", _AS_OF, "--format", "json", "--home", work]
    with (work / _OUTPUT).open("wb") as stream:
        return run_command(*command, sample_seconds=0.01, stdout=stream, stderr=subprocess.DEVNULL)


def _loop_seconds(work: Path) -> float:
    start = time.process_time()
    changes = _quantlib_changes(*_loans(_SAMPLE))
    seconds = time.process_time() - start
    _assess(work, _SAMPLE)
    ours = [each["delta_eve"] for each in json.loads((work / _OUTPUT).read_bytes())["eve"]["scenarios"]]
    if not np.allclose(ours, changes[: len(ours)], rtol=_SAME_SHARE, atol=_SAME_SHARE * np.abs(changes).max()):
        raise RuntimeError(f"assess and QuantLib disagree: {ours} against {changes}")
    return seconds


def _quantlib_changes(balances: np.ndarray, rates: np.ndarray, months: np.ndarray) -> np.ndarray:
    """With the tricks of `assess`: curves and schedules are built once, balances in closed form, each loan once."""
    today, days = ql.Date.from_date(_AS_OF), ql.Thirty360(ql.Thirty360.BondBasis)
    quick = ql.Actual365Fixed()  # the cheapest day count, wherever the payments do not hang on it
    ql.Settings.instance().evaluationDate = today
    dates, years = [today + ql.Period(month, ql.Months) for month in range(362)], np.arange(362) / 12
    scenarios = (BASE, *ScenarioSettings().all_scenarios(), *KEY_RATE_BUMPS)
    discounts = (np.exp(-each.apply(years, _CURVE.zero.zero_rate(years)) * years) for each in scenarios)
    engines = [
        ql.DiscountingBondEngine(ql.YieldTermStructureHandle(ql.DiscountCurve(dates, each.tolist(), quick)))
        for each in discounts
    ]
    schedules = {count: ql.MakeSchedule(today, dates[count], ql.Period(ql.Monthly)) for count in set(months.tolist())}
    totals = np.zeros(len(engines))
    for balance, rate, count in zip(balances.tolist(), (rates / 100).tolist(), months.tolist(), strict=True):
        left = np.expm1(np.log1p(rate / 12) * (np.arange(count) - count))
        loan = ql.AmortizingFixedRateBond(
            0, (balance * left / left[0]).tolist(), schedules[count], [rate], days, ql.Unadjusted
        )
        values = []
        for engine in engines:
            loan.setPricingEngine(engine)
            values.append(loan.NPV())
        price = ql.BondPrice(100 * values[0] / balance, ql.BondPrice.Clean)
        found = ql.BondFunctions.bondYield(loan, price, quick, ql.Compounded, ql.Monthly, today, 1e-8, 100, 0.045)
        at_yield = ql.InterestRate(found, quick, ql.Compounded, ql.Monthly)
        ql.BondFunctions.duration(loan, at_yield, ql.Duration.Modified)
        ql.BondFunctions.convexity(loan, at_yield)
        totals += values
    return totals[1:] - totals[0]
