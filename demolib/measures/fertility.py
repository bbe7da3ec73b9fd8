"""The level and the timing of period fertility."""

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Schedule
from demolib.core.arguments import checked
from demolib.core.rates import read_birth_rates


@checked
def tfr(fertility: pd.Series) -> float | pd.Series:
    """Total fertility rate: children per woman, if she met these rates at every age.

    TFR = sum of n * f(x), where n is the width of each age group.

    Parameters
    ----------
    fertility
        Births per person-year, by age or by (year, age). The last group is as wide as the one
        before, unless a label such as "40-49" says otherwise. A first group "under 20" is 15-19.

    Returns
    -------
    A number, or a Series with one for each year.

    References
    ----------
    Heigl (1999), section 3.1.

    Examples
    --------
    >>> tfr(pd.Series({20: 0.1, 25: 0.2, 30: 0.1}))
    2.0
    """
    if isinstance(fertility, pd.Series) and fertility.index.nlevels == 1 and len(fertility) > 25:
        # So many rows are single ages, and their sum does not depend on which ages they are.
        fertility = fertility.rename_axis(fertility.index.name or "age")
    rates, n = rates_and_widths(fertility)
    return rates.per_year(rates.values @ n, "tfr")


@checked
def mean_age_at_birth(fertility: pd.Series) -> float | pd.Series:
    """The mean of the ages at which these rates have a woman give birth, in years.

    Mean age = sum of (x + n / 2) * n * f(x), divided by the TFR. The input and the result take
    the same forms as in `tfr`.

    Examples
    --------
    >>> mean_age_at_birth(pd.Series({20: 0.1, 25: 0.2, 30: 0.1}))
    27.5
    """
    rates, n = rates_and_widths(fertility)
    births = rates.values * n
    if not births.any(axis=1).all():
        raise ValueError("Fertility is zero at every age, so there is no mean age at birth.")
    return rates.per_year(births @ (rates.ages + n / 2) / births.sum(axis=1), "mean_age_at_birth")


def rates_and_widths(fertility: pd.Series, name: str = "fertility") -> tuple[Schedule, Array]:
    """Checked birth rates, and the width of each age group."""
    rates = read_birth_rates(fertility, name)
    if len(rates.ages) < 2:
        raise ValueError(f"{name} needs at least two age groups, to tell how wide they are.")
    return rates, np.diff(rates.edges).astype(float)
