"""Births set against the population, and daughters against their mothers.

`fertility` is births per woman and year, in age groups of any width. With the index (year, age),
every measure returns one value a year.
"""

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Schedule, read_schedule
from demolib.core.arguments import check_sex_ratio, checked
from demolib.measures.fertility import rates_and_widths, tfr
from demolib.measures.groups import between, check_same_years, divide, read_counts, read_sexes


@checked
def child_woman_ratio(
    population: pd.DataFrame, *, limits: tuple[int, int] = (15, 45)
) -> float | pd.Series:
    """Children under 5 per woman aged 15 to 44. It needs a census, and no count of births.

    `limits` are the age at which the women begin, and the first age after them.

    References
    ----------
    Heigl (1999), section 3.1.

    Examples
    --------
    >>> people = pd.DataFrame({"female": [10, 20, 50, 40], "male": 10}, [0, 5, 15, 45])
    >>> child_woman_ratio(people)
    0.4
    """
    women, children = read_sexes(population)[0], between(read_counts(population), 0, 5)
    ratio = divide(children, between(women, *limits), "women of these ages")
    return women.per_year(ratio, "child_woman_ratio")


@checked
def crude_birth_rate(fertility: pd.Series, population: pd.DataFrame) -> float | pd.Series:
    """Births per 1,000 people. `population` has the columns female and male, at mid-year.

    Examples
    --------
    >>> people = pd.DataFrame({"female": 100, "male": 150}, [0, 20, 30, 40])
    >>> crude_birth_rate(pd.Series({20: 0.1, 30: 0.05}), people)
    15.0
    """
    rows, births = _births(fertility, read_sexes(population)[0], "population")
    rate = divide(1000 * births, between(read_counts(population), 0), "people")
    return rows.per_year(rate, "crude_birth_rate")


@checked
def general_fertility_rate(
    fertility: pd.Series, population: pd.DataFrame, *, limits: tuple[int, int] = (15, 50)
) -> float | pd.Series:
    """Births per 1,000 women aged 15 to 49. `limits=(15, 45)` gives the German official rate.

    Examples
    --------
    >>> people = pd.DataFrame({"female": 100, "male": 100}, [0, 15, 30, 45, 50])
    >>> general_fertility_rate(pd.Series({15: 0.1, 30: 0.05}), people)
    50.0
    """
    women = read_sexes(population)[0]
    rows, births = _births(fertility, women, "population")
    rate = divide(1000 * births, between(women, *limits), "women of these ages")
    return rows.per_year(rate, "general_fertility_rate")


@checked
def grr(fertility: pd.Series, sex_ratio_at_birth: float = 105) -> float | pd.Series:
    """Gross reproduction rate: daughters per woman, if no woman died.

    GRR = TFR * 100 / (100 + boys per 100 girls).

    Examples
    --------
    >>> round(grr(pd.Series({20: 0.105, 30: 0.1})), 6)
    1.0
    """
    daughters = tfr(fertility) * 100 / (100 + check_sex_ratio(sex_ratio_at_birth))
    return daughters.rename("grr") if isinstance(daughters, pd.Series) else daughters


@checked
def nrr(
    fertility: pd.Series, life_table: pd.DataFrame, sex_ratio_at_birth: float = 105
) -> float | pd.Series:
    """Net reproduction rate: daughters per newborn girl. At 1, a generation replaces itself.

    NRR = share of girls * sum of f(x) * L(x) / l(0). Heigl puts n * l(x) in the place of L(x),
    which is a little too high.

    Parameters
    ----------
    fertility
        Births of both sexes.
    life_table
        That of women, from age 0, as `life_table` makes it. Its groups may be narrower than
        those of `fertility`.

    References
    ----------
    Heigl (1999), section 3.1.

    Examples
    --------
    >>> import demolib as dl
    >>> table = dl.life_table(qx=pd.Series({0: 0.2, 20: 0, 30: 0, 40: 1}), ax={40: 30})
    >>> round(nrr(pd.Series({20: 0.105, 30: 0.1}), table), 6)
    0.8
    """
    if not isinstance(life_table, pd.DataFrame) or not {"lx", "Lx"} <= set(life_table):
        raise ValueError("life_table must be a whole table from dl.life_table, not one column.")
    alive, lived = read_schedule(life_table["lx"], "lx"), read_schedule(life_table["Lx"], "Lx")
    if alive.ages[0] != 0:
        raise ValueError(
            f"The life table begins at {alive.ages[0]}. It must begin at 0: girls who die young "
            "count, too."
        )
    rows, births = _births(fertility, lived, "life_table")
    girls = 100 / (100 + check_sex_ratio(sex_ratio_at_birth))
    return rows.per_year(girls * births / alive.values[:, 0], "nrr")


def _births(fertility: pd.Series, women: Schedule, name: str) -> tuple[Schedule, Array]:
    """The schedule that labels the result, and each year's sum of rates times person-years."""
    rates, n = rates_and_widths(fertility)
    check_same_years(rates, women, f"fertility and {name}")
    births = np.zeros(max(len(rates.values), len(women.values)))
    for group in np.flatnonzero(rates.values.any(axis=0)):
        age = int(rates.ages[group])
        births += rates.values[:, group] * between(women, age, age + int(n[group]))
    return (women if rates.years is None else rates), births
