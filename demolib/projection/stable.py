"""Where fixed rates lead without migration: the stable population, and momentum."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array, check_one_year, read_schedule
from demolib.core.arguments import check_sex_ratio, checked
from demolib.demography.one_year import birth_shares
from demolib.measures.groups import divide, read_sexes
from demolib.projection.fixed_rates import FixedRates, LifeTables, read_fixed_rates


@dataclass(frozen=True, eq=False)
class StablePopulation:
    """What `stable_population` finds."""

    rate: float
    """Lotka's r, the growth rate per year: 0.02 is 2%."""
    generation_length: float
    """The years in which the population grows by the factor NRR."""
    birth_rate: float
    """Births per 1,000 people and year."""
    death_rate: float
    """Deaths per 1,000 people and year."""
    structure: pd.Series | pd.DataFrame = field(repr=False)
    """Shares by age that add up to 1. For two sexes, a table with the columns female and male."""


@checked
def stable_population(
    fertility: pd.Series, life_table: LifeTables, sex_ratio_at_birth: float = 105
) -> StablePopulation:
    """The growth rate and age structure that a closed population ends up with under these rates.

    With y the middle of each age group, r solves Lotka's equation,
    share of girls * sum of exp(-r y) f(x) L(x) / l(0) = 1.  The generation length is ln(NRR) / r.
    The share aged x is b exp(-r y) L(x) / l(0), where the birth rate b makes all shares add up
    to 1. The death rate is b - r. In the open group, mortality is constant.

    Parameters
    ----------
    fertility
        Births of both sexes per woman and year.
    life_table
        That of women, from age 0, or {"female": ..., "male": ...} for two sexes. Its groups may
        be narrower than those of `fertility`, and are those of the result.

    Returns
    -------
    `rate`, `generation_length`, `birth_rate`, `death_rate` and `structure`. Given the life table
    of women alone, the last three are those of women.

    References
    ----------
    Ausgewählte Aspekte der Bevölkerungsstatistik (2017), section 6.4.1, for the same structure as
    the leading eigenvector of the Leslie matrix.

    Examples
    --------
    Everyone lives to 80, and has two daughters at 25:

    >>> import demolib as dl
    >>> table = dl.life_table(qx=pd.Series({0: 0, 20: 0, 30: 0, 80: 1}), ax={80: 0.01})
    >>> stable = stable_population(pd.Series({20: 0.41, 30: 0}), table)
    >>> round(stable.generation_length, 6), round(dl.doubling_time(stable.rate), 6)
    (25.0, 25.0)
    """
    shares = birth_shares(check_sex_ratio(sex_ratio_at_birth))
    rates = read_fixed_rates(fertility, life_table)
    daughters, middle = shares[FEMALE] * _net_births(rates), _middles(rates)
    r = _solve_lotka(daughters, middle)
    nrr = daughters.sum()
    # At replacement ln(NRR) / r is 0 / 0, and its limit is the mean age of mothers.
    generation = np.log(nrr) / r if abs(r) > 1e-9 else middle @ daughters / nrr

    people = rates.lived * np.exp(-r * middle)
    leaving = rates.alive[:, -1] / rates.lived[:, -1] + r
    if (leaving <= 0).any():
        raise ValueError(
            f"Births fall faster than the open group, {rates.ages[-1]}+, dies out, so the age "
            "structure never settles. Begin the open group at a higher age, and check that "
            "fertility is in births per woman."
        )
    people[:, -1] = rates.alive[:, -1] * np.exp(-r * rates.ages[-1]) / leaving
    if both := len(people) == 2:
        people *= shares[:, None]
    b = 1 / people.sum()
    table = pd.DataFrame(b * people.T, pd.Index(rates.ages, name="age"), list(SEXES[: len(people)]))
    structure = table if both else table["female"]
    return StablePopulation(r, float(generation), float(1000 * b), float(1000 * (b - r)), structure)


@checked
def momentum(
    fertility: pd.Series,
    life_table: LifeTables,
    population: pd.Series | pd.DataFrame,
    sex_ratio_at_birth: float = 105,
) -> float:
    """A population's final size over its present one, if fertility went to replacement today.

    Every birth rate is divided by the NRR; mortality stays as it is, and nobody migrates. The
    yearly births of girls then settle at the daughters that today's women and girls have still to
    bear, divided by the mean age of mothers. The final size is yearly births times e0.

    Parameters
    ----------
    fertility
        Births per woman and year. Only the pattern by age matters, not the level.
    life_table
        That of women, from age 0, or {"female": ..., "male": ...} for two sexes.
    population
        Women by age, or the columns female and male, to match. Its groups may be wider than
        those of the life table.
    sex_ratio_at_birth
        Boys per 100 girls. It cancels out for women alone.

    References
    ----------
    Heigl (1999), section 5.7.1, for the idea.

    Examples
    --------
    Everyone lives to 80, and mothers are 30 on average. 400 + 200 / 2 daughters are still to
    come, so the 800 women become 500 / 30 * 80:

    >>> import demolib as dl
    >>> table = dl.life_table(qx=pd.Series({0: 0, 20: 0, 40: 0, 80: 1}), ax={80: 0.01})
    >>> women = pd.Series({0: 400, 20: 200, 40: 200})
    >>> round(momentum(pd.Series({20: 0.2, 40: 0}), table, women), 2)
    1.67
    """
    shares = birth_shares(check_sex_ratio(sex_ratio_at_birth))
    rates = read_fixed_rates(fertility, life_table)
    both = isinstance(population, pd.DataFrame)
    if both != (len(rates.lived) == 2):
        raise ValueError(
            "Give the women of the population with the life table of women, or the columns female "
            "and male with life_table={'female': ..., 'male': ...}."
        )
    people = read_sexes(population) if both else [read_schedule(population, "population")]
    women = people[FEMALE]
    check_one_year(population=women)
    if women.ages[0] != 0:
        raise ValueError(f"population begins at age {women.ages[0]}. It must begin at 0.")

    births = _net_births(rates)
    daughters = births / births.sum()  # at replacement: one for each newborn girl
    ahead = np.cumsum(daughters[::-1])[::-1] - daughters / 2  # from the middle of each group on
    n = 2 * (_middles(rates) - rates.ages)
    to_come = rates.add_up(n * ahead, women.ages, "population")
    per_woman = to_come / rates.add_up(rates.lived[FEMALE], women.ages, "population")
    girls_a_year = women.values[0] @ per_woman / (_middles(rates) @ daughters)
    births_a_year = girls_a_year * shares[: len(people)] / shares[FEMALE]
    final = births_a_year @ rates.lived.sum(axis=1)
    return float(divide(final, np.array(sum(sex.values.sum() for sex in people)), "people"))


def _net_births(rates: FixedRates) -> Array:
    """The children that a newborn girl can expect in each age group."""
    if not rates.fertility.any():
        raise ValueError(
            "Fertility is zero at every age. Such a population dies out: it has no stable "
            "structure, and no multiple of its rates reaches replacement."
        )
    return rates.fertility * rates.lived[FEMALE]


def _middles(rates: FixedRates) -> Array:
    """The middle of each closed group, then the first age of the open one."""
    return rates.ages + np.diff(rates.ages, append=rates.ages[-1]) / 2


def _solve_lotka(daughters: Array, ages: Array) -> float:
    """Lotka's r, by Newton's method. The log of his sum is convex and falling, so it converges."""
    ages, daughters = ages[daughters > 0], daughters[daughters > 0]
    r = 0.0
    for _ in range(30):
        terms = daughters * np.exp(-r * ages)
        r += np.log(terms.sum()) / (ages @ terms / terms.sum())
    return float(r)
