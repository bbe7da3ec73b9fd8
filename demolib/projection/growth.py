"""Curves through a population's totals. They know nothing of age, births or deaths."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import Array
from demolib.core.arguments import checked, is_number

LARGEST_DIP = 0.05  # a series that falls further below an earlier total is not taken for an S
FARTHEST_CEILING = 20  # times the largest total; beyond it the bend is too slight to measure


@dataclass(frozen=True)
class ExponentialGrowth:
    """P(t) = size * exp(rate * (t - year)), where `year` is the first of the series."""

    rate: float
    year: float
    size: float

    def at(self, years: float | Iterable[float]) -> float | pd.Series:
        """The curve in one year, as a number, or in several, as a Series."""
        t = _read_years(years)
        with np.errstate(over="ignore"):
            return _by_year(self.size * np.exp(self.rate * (t - self.year)), t)


@dataclass(frozen=True)
class LogisticGrowth:
    """P(t) = ceiling / (1 + exp(-rate * (t - midpoint))). It is half way up at `midpoint`."""

    ceiling: float
    rate: float
    midpoint: float

    def at(self, years: float | Iterable[float]) -> float | pd.Series:
        """The curve in one year, as a number, or in several, as a Series."""
        t = _read_years(years)
        with np.errstate(over="ignore"):
            return _by_year(self.ceiling / (1 + np.exp(-self.rate * (t - self.midpoint))), t)


@checked
def exponential_growth(totals: pd.Series) -> ExponentialGrowth:
    """Fit growth at a constant rate: the least-squares line through the logarithms.

    P(t) = P(0) exp(r t). From two totals, r = ln(P(t) / P(0)) / t.

    Parameters
    ----------
    totals
        People by year, for two years or more. The years need not be evenly spaced.

    Returns
    -------
    The curve, with its `rate` per year (0.02 is 2%), its `size` in the first `year`, and
    `.at(years)`.

    References
    ----------
    Heigl (1999), section 5.5, where the formula is misprinted as a sum.

    Examples
    --------
    >>> curve = exponential_growth(pd.Series({1980: 50, 2000: 100}))
    >>> round(curve.rate, 4), round(curve.at(2040))
    (0.0347, 400)
    """
    years, people = _read_totals(totals, 2, "An exponential")
    rate, log_size = np.polyfit(years - years[0], np.log(people), 1)
    return ExponentialGrowth(float(rate), years[0].item(), float(np.exp(log_size)))


@checked
def doubling_time(rate: float) -> float:
    """Years in which a population doubles: ln 2 / r, for a growth rate such as 0.02.

    Examples
    --------
    >>> round(doubling_time(0.02), 1)
    34.7
    """
    if not is_number(rate):
        raise ValueError("rate must be one number, such as 0.02 for 2% a year.")
    if abs(rate) >= 0.25:
        raise ValueError(
            f"A rate of {rate:g} is {100 * rate:g}% a year. If you mean {rate:g}%, divide by 100."
        )
    if rate <= 0:
        halving = f" It halves in {np.log(2) / -rate:.1f} years." if rate else ""
        raise ValueError(f"At a rate of {rate:g}, a population never doubles.{halving}")
    return float(np.log(2) / rate)


@checked
def logistic_growth(totals: pd.Series) -> LogisticGrowth:
    """Fit an S-shaped curve, whose growth rate r (1 - P / K) fades as P nears a ceiling K.

    P(t) = K / (1 + exp(-r (t - midpoint))). The fit has the least sum of squares of
    total / curve - 1, so each year's error counts in proportion to its population.

    Parameters
    ----------
    totals
        People by year, for three years or more. They must rise, at a rate that slows down.

    Returns
    -------
    The curve, with its `ceiling`, `rate` and `midpoint`, and `.at(years)`.

    References
    ----------
    Heigl (1999), section 5.5. His b is -r, and his a is r times the midpoint.

    Examples
    --------
    >>> curve = logistic_growth(pd.Series({1900: 20, 1950: 50, 2000: 80}))
    >>> round(curve.ceiling), round(curve.midpoint), round(curve.at(2050), 1)
    (100, 1950, 94.1)
    """
    years, people = _read_totals(totals, 3, "A logistic")
    dips = 1 - people / np.maximum.accumulate(people)
    if people[-1] <= people[0] or dips.max() > LARGEST_DIP:
        how = f"have fallen by {years[dips.argmax()]}" if dips.any() else "stay the same"
        raise ValueError(f"A logistic curve only rises, but these totals {how}.")
    t, shares = years - years[0], people / people.max()

    def best_for(rate: float) -> tuple[float, Array]:
        """Given r, 1 / P = a + b exp(-r t) is a straight line in exp(-r t), and a is 1 / K."""
        columns = np.column_stack([shares, shares * np.exp(-rate * t)])
        line = np.linalg.lstsq(columns, np.ones(len(t)), rcond=None)[0]
        return float(((columns @ line - 1) ** 2).sum()), line

    slowest, fastest = 0.001 / t[-1], 20 / t[1]
    low, high = slowest, fastest
    for _ in range(9):  # try many rates, then look more closely around the best
        rates = np.geomspace(low, high, 41)
        best = int(np.argmin([best_for(rate)[0] for rate in rates]))
        low, high = rates[max(best - 1, 0)], rates[min(best + 1, 40)]
    rate, (a, b) = float(rates[best]), best_for(rates[best])[1]
    if a < 1 / FARTHEST_CEILING or rate < 2 * slowest:
        raise ValueError(
            "The growth rate of these totals hardly slows down, or even rises, so they show no "
            "ceiling. Use dl.exponential_growth, or a longer series."
        )
    if b <= 0 or rate > fastest / 2:
        raise ValueError("These totals are not S-shaped: after the first, they show no rise.")
    return LogisticGrowth(float(people.max() / a), rate, float(years[0] + np.log(b / a) / rate))


def _read_totals(totals: Any, least: int, curve: str) -> tuple[Array, Array]:
    if isinstance(totals, Mapping):
        totals = pd.Series(totals)
    if not isinstance(totals, pd.Series) or totals.index.nlevels > 1 or totals.index.name == "age":
        raise ValueError(
            "totals must be a Series with one number for each year. From a population by year, "
            "age and sex, you get it with population.sum(axis=1).groupby('year').sum()."
        )
    if len(totals) < least:
        raise ValueError(f"{curve} curve needs at least {least} years, and has {len(totals)}.")
    years = np.sort(_read_years(totals.index))
    totals = totals.sort_index()
    if totals.index.has_duplicates:
        raise ValueError(f"totals has two rows for {totals.index[totals.index.duplicated()][0]}.")
    people = pd.to_numeric(totals, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    if (bad := ~(np.isfinite(people) & (people > 0))).any():
        raise ValueError(
            f"The total for {totals.index[bad][0]} must be a number above zero, not "
            f"{totals[bad].tolist()[0]!r}."
        )
    return years, people


def _read_years(years: Any) -> Array:
    t = np.asarray(years)
    if t.ndim > 1 or t.dtype.kind not in "iuf" or not np.isfinite(t).all():
        raise ValueError("The years must be numbers, such as 2050 or range(1950, 2051).")
    return t if t.dtype.kind == "f" else t.astype(np.int64)


def _by_year(people: Array, years: Array) -> float | pd.Series:
    if not np.isfinite(people).all():
        raise ValueError("That year is so far away that the total is too large to compute.")
    return pd.Series(people, pd.Index(years, name="year")) if years.ndim else float(people)
