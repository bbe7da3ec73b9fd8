"""Comparing rates between populations of different age structure.

All inputs must have the same age groups, of any width. Results are in the unit of the rates.
Where an input has the index (year, age), there is one value a year; the others may then be by age
alone, and hold for every year.
"""

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Schedule, read_schedule
from demolib.core.arguments import checked
from demolib.core.rates import check_any_rates, check_death_rates
from demolib.measures.groups import Counts, divide, read_counts, same_rows


@checked
def crude_rate(rates: pd.Series, population: Counts) -> float | pd.Series:
    """The rate of the whole population: sum of r(x) P(x), divided by the sum of P(x).

    Examples
    --------
    >>> crude_rate(pd.Series({0: 2, 60: 40}), pd.Series({0: 900, 60: 100}))
    5.8
    """
    return _weighted_mean(rates, population, "population", "crude_rate")


@checked
def standardise_direct(rates: pd.Series, standard: Counts) -> float | pd.Series:
    """The crude rate that these rates would give in the standard population.

    Parameters
    ----------
    rates
        Age-specific rates.
    standard
        People, or shares, by age. Only their proportions matter.

    References
    ----------
    Heigl (1999), section 2.3.2.

    Examples
    --------
    >>> standardise_direct(pd.Series({0: 2, 60: 40}), pd.Series({0: 0.75, 60: 0.25}))
    11.5
    """
    return _weighted_mean(rates, standard, "standard", "standardised_rate")


@checked
def smr(
    deaths: float | pd.Series, population: Counts, standard_rates: pd.Series
) -> float | pd.Series:
    """Standardised mortality ratio: deaths observed over deaths expected. 1 is as the standard.

    Expected deaths = sum of P(x) times the standard's rate at x.

    Parameters
    ----------
    deaths
        The total number: one number, or a Series by year.
    population
        Person-years by age, in the unit of `deaths`.
    standard_rates
        Deaths per person-year.

    Examples
    --------
    >>> smr(15, pd.Series({0: 1000, 60: 200}), pd.Series({0: 0.002, 60: 0.04}))
    1.5
    """
    people = read_counts(population, "population")
    rates = read_schedule(standard_rates, "standard_rates")
    check_death_rates(rates, "standard_rates")
    rows = same_rows(population=people, standard_rates=rates)
    expected = (people.values * rates.values).sum(axis=1)
    return rows.per_year(
        divide(_read_total_deaths(deaths, rows), expected, "expected deaths"), "smr"
    )


@checked
def standardise_indirect(
    deaths: float | pd.Series, population: Counts, standard_rates: pd.Series, standard: Counts
) -> float | pd.Series:
    """The standard's crude rate times the `smr`. It needs no deaths by age.

    The first three arguments are those of `smr`, and `standard` is the population to which
    `standard_rates` belong. The result is per person-year.

    References
    ----------
    Heigl (1999), section 2.3.2.

    Examples
    --------
    >>> rates, standard = pd.Series({0: 0.002, 60: 0.04}), pd.Series({0: 50, 60: 50})
    >>> round(standardise_indirect(15, pd.Series({0: 1000, 60: 200}), rates, standard), 4)
    0.0315
    """
    same_rows(population=read_counts(population), standard=read_counts(standard, "standard"))
    rate = smr(deaths, population, standard_rates) * crude_rate(standard_rates, standard)
    return rate.rename("standardised_rate") if isinstance(rate, pd.Series) else rate


@checked
def kitagawa(
    rates_a: pd.Series, population_a: Counts, rates_b: pd.Series, population_b: Counts
) -> pd.DataFrame:
    """Split the crude rate of B minus that of A into the parts due to rates and to age structure.

    rates = (r_B - r_A) (c_A + c_B) / 2 and structure = (c_B - c_A) (r_A + r_B) / 2, where c is
    each age group's share of its population.

    Returns
    -------
    The columns `rates` and `structure`, by age. All of it adds up to the difference.

    Examples
    --------
    >>> a = pd.Series({0: 2, 60: 40}), pd.Series({0: 90, 60: 10})
    >>> b = pd.Series({0: 1, 60: 30}), pd.Series({0: 70, 60: 30})
    >>> kitagawa(*a, *b).sum().round(1).to_dict()
    {'rates': -2.8, 'structure': 6.7}
    """
    r_a, r_b = read_schedule(rates_a, "rates_a"), read_schedule(rates_b, "rates_b")
    check_any_rates(r_a, "rates_a")
    check_any_rates(r_b, "rates_b")
    p_a, p_b = read_counts(population_a, "population_a"), read_counts(population_b, "population_b")
    rows = same_rows(rates_a=r_a, population_a=p_a, rates_b=r_b, population_b=p_b)
    c_a, c_b = _age_shares(p_a), _age_shares(p_b)
    parts = {
        "rates": (r_b.values - r_a.values) * (c_a + c_b) / 2,
        "structure": (c_b - c_a) * (r_a.values + r_b.values) / 2,
    }
    return pd.DataFrame({name: part.ravel() for name, part in parts.items()}, rows.index)


def _weighted_mean(
    rates: pd.Series, weights: Counts, weights_name: str, name: str
) -> float | pd.Series:
    specific, people = read_schedule(rates, "rates"), read_counts(weights, weights_name)
    check_any_rates(specific, "rates")
    rows = same_rows(**{"rates": specific, weights_name: people})
    total = (specific.values * people.values).sum(axis=1)
    return rows.per_year(divide(total, people.values.sum(axis=1), "people"), name)


def _age_shares(people: Schedule) -> Array:
    return divide(people.values, people.values.sum(axis=1, keepdims=True), "people")


def _read_total_deaths(deaths: float | pd.Series, rows: Schedule) -> Array:
    years = None if rows.years is None else set(rows.years.tolist())
    if isinstance(deaths, pd.Series) and set(deaths.index) == years:
        deaths = deaths[rows.years].to_numpy()
    elif np.ndim(deaths) or isinstance(deaths, str | dict) or rows.years is not None:
        raise ValueError(
            "deaths must be the total over all ages, as in deaths.sum(): one number, or a Series "
            "by year if the population has several years."
        )
    totals = np.atleast_1d(np.asarray(deaths, float))
    if not (np.isfinite(totals) & (totals >= 0)).all():
        raise ValueError("deaths must be a number, and not negative.")
    return totals
