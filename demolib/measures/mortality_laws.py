"""Curves through death rates: Gompertz's law, closing a table at old ages, and smoothing."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Schedule, read_schedule
from demolib.core.arguments import checked, whole_number
from demolib.core.rates import check_death_rates
from demolib.measures.groups import position, same_rows


class Gompertz(NamedTuple):
    """The law m(x) = level * exp(slope * x), with x the exact age."""

    level: float | pd.Series
    slope: float | pd.Series

    @property
    def doubling_time(self) -> float | pd.Series:
        """Years of age in which the death rate doubles."""
        return np.log(2) / self.slope


@checked
def gompertz(mx: pd.Series, *, first_age: int = 40, last_age: int = 89) -> Gompertz:
    """Fit a straight line to the logarithms of death rates, by least squares.

    Each rate stands at the middle of its age group, which may have any width.

    Parameters
    ----------
    mx
        Deaths per person-year. By (year, age), `level` and `slope` are Series by year.
    first_age, last_age
        The ages to fit, both included. They must not reach into the open group.

    References
    ----------
    Heigl (1999), section 4.2.

    Examples
    --------
    >>> rates = pd.Series({60: 0.01, 70: 0.02, 80: 0.04, 90: 0.2})
    >>> print(round(gompertz(rates, first_age=60).doubling_time, 6))
    10.0
    """
    rates = read_schedule(mx, "mx")
    intercept, slope = _fit_line(rates, first_age, last_age, "gompertz")
    return Gompertz(rates.per_year(np.exp(intercept), "level"), rates.per_year(slope, "slope"))


@checked
def extend_mortality(
    mx: pd.Series, *, first_age: int, last_age: int, open_age: int = 110, law: str = "kannisto"
) -> pd.Series:
    """Replace the death rates after `last_age` by a law fitted to `first_age` to `last_age`.

    This closes a table whose open group begins too early, or whose oldest rates are erratic or
    missing. The new ages are single ones, up to a new open group.

    Parameters
    ----------
    mx
        Deaths per person-year, by age or by (year, age), in groups of any width. Rows after
        `last_age` may be empty.
    law
        "gompertz" is a line in log m, which rises without end. "kannisto" is a line in
        log(m / (1 - m)), which levels off towards 1.

    Examples
    --------
    >>> rates = pd.Series({80: 0.05, 81: 0.1, 82: 0.9})
    >>> longer = extend_mortality(rates, first_age=80, last_age=81, open_age=83, law="gompertz")
    >>> longer.round(3).tolist()
    [0.05, 0.1, 0.2, 0.4]
    """
    if law not in ("gompertz", "kannisto"):
        raise ValueError(f"law must be 'gompertz' or 'kannisto', not {law!r}.")
    if isinstance(mx, pd.Series):
        empty = read_schedule(mx.isna(), "mx")
        if (needed := (empty.values > 0) & (empty.ages <= last_age)).any():
            raise ValueError(f"mx has no number {empty.first(needed)}. Choose a lower last_age.")
        mx = mx.fillna(0)
    rates = read_schedule(mx, "mx")
    intercept, slope = _fit_line(rates, first_age, last_age, law)
    if (slope <= 0).any():
        raise ValueError("The rates do not rise over these ages. Fit the law to a wider range.")
    ages = np.arange(last_age + 1, whole_number(open_age, "open_age", least=last_age + 1) + 1)
    line = np.exp(intercept[:, None] + slope[:, None] * (ages + 0.5))
    kept = position(rates, last_age + 1)
    values = np.hstack([rates.values[:, :kept], line if law == "gompertz" else line / (1 + line)])
    new = rates._replace(ages=np.append(rates.ages[:kept], ages))
    return pd.Series(values.ravel(), new.index, name=getattr(mx, "name", None))


@checked
def smooth_mortality(
    deaths: pd.Series, exposure: pd.Series, *, smoothness: float = 1000
) -> pd.Series:
    """Death rates that stay close to the deaths, but do not follow their chance ups and downs.

    The logarithms of the rates maximise the Poisson likelihood of the deaths, less `smoothness`
    / 2 times their squared second differences (Whittaker's penalty). So ages with few deaths lean
    on their neighbours, an age without any gets a positive rate, and total deaths are kept. Age 0
    and the open group are no part of a smooth curve, and keep their own rates.

    Parameters
    ----------
    deaths, exposure
        Numbers of deaths and of person-years by single age, for one period.
    smoothness
        Small values follow the data. Very large ones give Gompertz's straight line.

    Examples
    --------
    >>> deaths = pd.Series({50: 2, 51: 0, 52: 4, 53: 2, 54: 60})
    >>> rates = smooth_mortality(deaths, deaths * 0 + 1000)
    >>> print(rates[51] > 0, round(1000 * rates.sum(), 6))
    True 68.0
    """
    died, lived = read_schedule(deaths, "deaths"), read_schedule(exposure, "exposure")
    if same_rows(deaths=died, exposure=lived).years is not None or (np.diff(died.ages) > 1).any():
        raise ValueError("Smoothing takes single ages of one period. Pick a year, or add years up.")
    if not 0 < smoothness <= 1e10:
        raise ValueError(f"smoothness must be above 0 and at most 1e10, not {smoothness}.")
    inner = slice(int(died.ages[0] == 0), -1)
    D, E = died.values[0], lived.values[0]
    if np.count_nonzero(D[inner]) < 3:
        raise ValueError("There are deaths at fewer than three ages: too few to find a curve.")
    unsmoothed = np.ones(len(D), bool)
    unsmoothed[inner] = False
    if (nobody := (E == 0) & (unsmoothed | (D > 0))).any():
        raise ValueError(f"exposure is zero {died.first(nobody[None])}. Merge it with other ages.")
    rates = D / np.where(E > 0, E, 1)
    check_death_rates(died._replace(values=rates[None], called=()), "deaths / exposure")
    rates[inner] = _penalised_poisson(D[inner], E[inner], smoothness)
    return pd.Series(rates, died.index, name="mx")


def _penalised_poisson(deaths: Array, exposure: Array, smoothness: float) -> Array:
    """The smooth rates, by Newton's method in steps short enough not to overshoot."""
    bends = np.diff(np.eye(len(deaths)), 2, axis=0)
    penalty = smoothness * bends.T @ bends
    logs = np.log((deaths + 0.5) / (exposure + 1))
    for _ in range(500):
        expected = exposure * np.exp(logs)
        step = np.linalg.solve(np.diag(expected) + penalty, deaths - expected - penalty @ logs)
        logs += step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-6:
            return np.exp(logs)
    raise ValueError("No smooth curve was found. Try another smoothness, or pool more years.")


def _fit_line(rates: Schedule, first_age: int, last_age: int, law: str) -> tuple[Array, Array]:
    """Each year's intercept and slope of log m (Gompertz) or log(m / (1 - m)) (Kannisto)."""
    check_death_rates(rates, "mx")
    if last_age >= rates.ages[-1]:
        raise ValueError(
            f"The ages up to {last_age} run into the open group, {rates.ages[-1]}+. "
            "Choose a lower last_age."
        )
    if last_age >= rates.ages[0] and last_age + 1 not in rates.ages:
        end = rates.ages[rates.ages > last_age][0] - 1
        raise ValueError(
            f"last_age={last_age} lies inside the group that ends at {end}. To include that "
            f"group, use last_age={end}."
        )
    start, stop = position(rates, first_age), position(rates, last_age + 1)
    if stop - start < 2:
        raise ValueError("A line needs at least two age groups between first_age and last_age.")
    used = rates._replace(ages=rates.ages[start:stop], values=rates.values[:, start:stop])
    m = used.values
    if (unusable := (m == 0) | ((m >= 1) & (law == "kannisto"))).any():
        raise ValueError(
            f"The rate {used.first(unusable)} is {m[unusable][0]:g}, which this law cannot take. "
            "Fit other ages, use wider groups, or smooth the rates first."
        )
    middles = (rates.ages[start:stop] + rates.ages[start + 1 : stop + 1]) / 2
    slope, intercept = np.polyfit(middles, np.log(m if law == "gompertz" else m / (1 - m)).T, 1)
    return intercept, slope
