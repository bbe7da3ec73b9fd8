"""The fertility of real generations, and how its timing distorts the TFR."""

import numpy as np
import pandas as pd

from demolib.core.ages import Schedule, read_schedule
from demolib.core.arguments import checked
from demolib.core.rates import read_birth_rates
from demolib.measures.fertility import mean_age_at_birth, tfr
from demolib.measures.groups import divide
from demolib.measures.lexis import lexis_step, to_cohorts


@checked
def completed_fertility(fertility: pd.Series, *, diagonal: bool = False) -> pd.Series:
    """Children per woman of each cohort: the sum of n * f(x) along her life, not down one year.

    Parameters
    ----------
    fertility
        Births per person-year, by (year, age).
    diagonal
        As in `to_cohorts`, which also says how cohorts are named.

    Returns
    -------
    A value for each cohort that the years cover at every age with births. To get younger
    cohorts, pass fewer ages, and read the result as children up to that age.

    References
    ----------
    Heigl (1999), section 3.2.1.

    Examples
    --------
    >>> import demolib as dl
    >>> rates = dl.example("heigl_table_3")["rate"]
    >>> print(completed_fertility(rates, diagonal=True).round(6).unique())
    [1.5]
    """
    rates, width = _fertile_ages(fertility)
    by_cohort = to_cohorts(pd.Series(rates.values.ravel(), rates.index), diagonal=diagonal)
    complete = by_cohort.unstack("age").dropna()
    if complete.empty:
        raise ValueError(
            f"These years follow no cohort all the way from age {rates.ages[0]} to "
            f"{rates.ages[-1] + width - 1}. Give more years, or fewer ages."
        )
    return (width * complete.sum(axis=1)).rename("completed_fertility")


@checked
def timing_index(fertility: pd.Series, *, diagonal: bool = False) -> pd.Series:
    """Butz and Ward's index: the shares of their lifetime births that the cohorts have in one year.

    TI = sum of n * f(x) / completed fertility of the cohort aged x. It is 1 under unchanging
    timing, above 1 when births are brought forward, and below 1 when they are put off. The
    arguments are those of `completed_fertility`.

    Returns
    -------
    A value for each year whose cohorts are all complete. That takes about twice as many years of
    data as there are fertile ages.

    References
    ----------
    Heigl (1999), section 3.2.2, where the division is misprinted as a product.

    Examples
    --------
    >>> import demolib as dl
    >>> timing_index(dl.example("heigl_table_3")["rate"], diagonal=True).round(2).to_dict()
    {2: 1.0, 3: 1.0, 4: 0.87, 5: 0.87, 6: 0.73}
    """
    rates, width = _fertile_ages(fertility)
    completed = completed_fertility(fertility, diagonal=diagonal)
    years, ages = (rates.index.get_level_values(level) for level in ("year", "age"))
    # A year of age in a calendar year belongs half to each of two cohorts.
    lags = [width] if diagonal or width > 1 else [0, 1]
    lifetime = np.array([completed.reindex(years - ages - lag) for lag in lags])
    shares = divide(width * rates.values.ravel(), lifetime, "births in one cohort").mean(axis=0)
    index = pd.Series(shares, rates.index).unstack("age").dropna().sum(axis=1)
    if index.empty:
        raise ValueError("There is no year whose cohorts are all complete. Give more years.")
    return index.rename("timing_index")


@checked
def tempo_adjusted_tfr(fertility: pd.Series | pd.DataFrame) -> pd.Series:
    """Bongaarts and Feeney's TFR: what it would have been had the age at birth stood still.

    TFR / (1 - r), where r is the yearly rise in the mean age at birth, measured from the year
    before to the year after. The first and the last year get no value.

    Parameters
    ----------
    fertility
        Births per person-year, by (year, age). The method is meant for a table with one column
        for each birth order, each per woman of any parity; the adjusted orders are added up. A
        single Series of all births is a rougher guide, since its mean age also falls when large
        families become rare.

    Examples
    --------
    >>> years, ages = [2000, 2000, 2001, 2001, 2002, 2002], [25, 26] * 3
    >>> rates = pd.Series([0.7, 0.3, 0.5, 0.5, 0.3, 0.7], [years, ages])
    >>> tempo_adjusted_tfr(rates).round(2).to_dict()
    {2001: 1.25}
    """
    if isinstance(fertility, pd.DataFrame):
        if {"female", "male"} & set(fertility):
            raise ValueError("The columns must be birth orders. Pick fertility['female'].")
        orders = [tempo_adjusted_tfr(fertility[order]) for order in fertility]
        return pd.concat(orders, axis=1).sum(axis=1).rename("tempo_adjusted_tfr")
    age = mean_age_at_birth(fertility)
    if not isinstance(age, pd.Series) or len(age) < 3:
        raise ValueError("fertility needs the index (year, age), with at least three years.")
    years = age.index.to_numpy()
    rise = (age.to_numpy()[2:] - age.to_numpy()[:-2]) / (years[2:] - years[:-2])
    if (rise >= 1).any():
        raise ValueError(
            f"Around {years[1:-1][rise >= 1][0]} the mean age rises by a year per year or more, "
            "and the formula fails. There are probably too few births."
        )
    level: pd.Series = tfr(fertility)
    return (level.iloc[1:-1] / (1 - rise)).rename("tempo_adjusted_tfr")


@checked
def parity_progression(parity: pd.Series) -> pd.Series:
    """Of the women who have at least i children, the share who go on to have another.

    Parameters
    ----------
    parity
        Women at the end of childbearing by their exact number of children: 0, 1, 2, ... The last
        row is open, and gets no ratio.

    References
    ----------
    Heigl (1999), section 3.2.1.

    Examples
    --------
    >>> parity_progression(pd.Series({0: 200, 1: 200, 2: 450, "3+": 150})).to_dict()
    {0: 0.8, 1: 0.75, 2: 0.25}
    """
    counts = read_schedule(parity, "parity")
    if counts.years is not None or counts.ages.tolist() != list(range(max(2, len(counts.ages)))):
        raise ValueError(
            "parity needs one row for each number of children, beginning with 0 for the childless."
        )
    at_least = np.cumsum(counts.values[0, ::-1])[::-1]
    ratios = divide(at_least[1:], at_least[:-1], "women at the higher parities")
    return pd.Series(ratios, pd.RangeIndex(len(ratios), name="parity"), name="progression")


def _fertile_ages(fertility: pd.Series) -> tuple[Schedule, int]:
    """The rates without the childless ages at both ends, and the width of a group."""
    rates = read_birth_rates(fertility)
    width, fertile = lexis_step(rates), np.flatnonzero(rates.values.any(axis=0))
    if len(fertile) < 2:
        raise ValueError("fertility has births at fewer than two ages.")
    keep = slice(fertile[0], fertile[-1] + 1)
    return rates._replace(ages=rates.ages[keep], values=rates.values[:, keep]), width
