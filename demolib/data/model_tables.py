"""Model life tables: a likely age pattern of mortality for a given life expectancy."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array
from demolib.core.arguments import checked
from demolib.core.numerics import bisect
from demolib.data.countries import bundle
from demolib.measures.life_table import life_table
from demolib.measures.two_tables import brass
from demolib.projection.age_groups import graduate_life_table_rates
from demolib.projection.levels import HALVINGS, e0_of

BANDWIDTH = 4  # years of life expectancy: how far away a real table still counts


@checked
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
        return brass(standard, _level_for(lambda a: brass(standard, a)["ex"].iloc[0], 4, -4, e0))
    if sex is None or sex not in SEXES:
        raise ValueError(f"sex must be 'female' or 'male', not {sex!r}. Or give a standard.")
    if not 30 <= e0 <= 90:
        raise ValueError(f"The family covers life expectancies from 30 to 90 years, not {e0}.")

    groups = bundle()["mortality_ages"]
    ages = np.arange(groups[-1] + 1) if single_ages else groups

    def rates(level: float) -> Array:
        typical = _typical_rates(sex, level)
        return graduate_life_table_rates(typical, groups) if single_ages else typical

    level = _level_for(lambda level: e0_of(rates(level)[None], ages, sex)[0], e0 - 4, e0 + 4, e0)
    return life_table(pd.Series(rates(level), ages), sex=sex)


def _typical_rates(sex: str, level: float) -> Array:
    """Death rates at the life expectancy `level`, from a line through the tables near it."""
    e0, logs = _real_tables(sex)
    weights = np.exp(-(((e0 - level) / BANDWIDTH) ** 2) / 4)  # polyfit squares them
    return np.exp(np.polyfit(e0 - level, logs, 1, w=weights)[1])


@cache
def _real_tables(sex: str) -> tuple[Array, Array]:
    """Life expectancy and log death rates of every bundled table."""
    ages = bundle()["mortality_ages"]
    mx = bundle()["mortality"][:, :, SEXES.index(sex)].reshape(-1, len(ages)).astype(float)
    return e0_of(mx, ages, sex), np.log(mx)


def _level_for(e0_at: Callable[[float], float], low: float, high: float, e0: float) -> float:
    """The level between `low` and `high` that gives `e0`. Life expectancy rises towards `high`."""
    if not e0_at(low) <= e0 <= e0_at(high):
        raise ValueError(
            f"This standard can give life expectancies from {e0_at(low):.1f} to "
            f"{e0_at(high):.1f}, not {e0}."
        )
    return float(sum(bisect(lambda level: e0_at(float(level)) >= e0, low, high, HALVINGS)) / 2)
