"""Model life tables: a likely age pattern of mortality for a given life expectancy."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array
from demolib.data.countries import bundle
from demolib.measures.life_table import life_table
from demolib.measures.two_tables import brass
from demolib.projection.age_groups import single_age_rates
from demolib.projection.levels import e0_of

BANDWIDTH = 4  # years of life expectancy: how far away a real table still counts


def model_life_table(
    e0: float,
    sex: str | None = None,
    *,
    single_ages: bool = False,
    standard: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A whole life table with the life expectancy `e0`. It is a model, not data.

    The default family is fitted to the UN's 2,992 tables of each sex for the bundled countries,
    1950 to 2100. At each age, a line through the log death rates of the tables with a similar
    life expectancy gives the typical rate. Above about 80 for men and 85 for women, those tables
    are mostly projections.

    Parameters
    ----------
    e0
        Life expectancy at birth, from 30 to 90.
    sex
        "female" or "male".
    single_ages
        Ages 0, 1, 2, ... 100+ in place of 0, 1-4, 5-9, ... 100+.
    standard
        Your own life table, in place of the family, `sex` and `single_ages`. Its level is moved
        by Brass's alpha until it has `e0` at its first age.

    Examples
    --------
    >>> table = model_life_table(50, "female")
    >>> print(len(table), round(table.loc[0, "ex"], 6))
    22 50.0
    """
    if standard is not None:
        if sex is not None or single_ages:
            raise ValueError("A standard has its own sex and ages. Leave out sex and single_ages.")
        return _solve(lambda alpha: brass(standard, alpha), 4, -4, e0)
    if sex is None or sex not in SEXES:
        raise ValueError(f"sex must be 'female' or 'male', not {sex!r}. Or give a standard.")
    if not 30 <= e0 <= 90:
        raise ValueError(f"The family covers life expectancies from 30 to 90 years, not {e0}.")

    def table(level: float) -> pd.DataFrame:
        rates, ages = _typical_rates(sex, level), bundle()["mortality_ages"]
        if single_ages:
            return life_table(pd.Series(single_age_rates(rates, ages)), sex=sex)
        return life_table(pd.Series(rates, ages), sex=sex)

    return _solve(table, e0 - 4, e0 + 4, e0)


def _typical_rates(sex: str, level: float) -> Array:
    e0, logs = _real_tables(sex)
    weights = np.exp(-(((e0 - level) / BANDWIDTH) ** 2) / 4)  # polyfit squares them
    return np.exp(np.polyfit(e0 - level, logs, 1, w=weights)[1])


@cache
def _real_tables(sex: str) -> tuple[Array, Array]:
    """Life expectancy and log death rates of every bundled table."""
    ages = bundle()["mortality_ages"]
    mx = bundle()["mortality"][:, :, SEXES.index(sex)].reshape(-1, len(ages)).astype(float)
    return e0_of(mx, ages, sex), np.log(mx)


def _solve(
    table: Callable[[float], pd.DataFrame], low: float, high: float, e0: float
) -> pd.DataFrame:
    """Find the table with `e0` between two that lie below and above it (false position)."""
    under, over = (table(end)["ex"].iloc[0] - e0 for end in (low, high))
    if not under <= 0 <= over:
        raise ValueError(
            f"This standard can give life expectancies from {e0 + under:.1f} to {e0 + over:.1f}, "
            f"not {e0}."
        )
    for _ in range(100):
        guess = (low * over - high * under) / (over - under)
        result = table(guess)
        miss = result["ex"].iloc[0] - e0
        if abs(miss) < 1e-8:
            break
        # Halving the other end keeps it from staying put for long.
        if miss < 0:
            low, under, over = guess, miss, over / (2 if abs(miss) > abs(under) / 2 else 1)
        else:
            high, over, under = guess, miss, under / (2 if abs(miss) > abs(over) / 2 else 1)
    return result
