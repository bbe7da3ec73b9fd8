"""Male fertility: each year's births are shared out to men by the ages of fathers.

phi(y | x) is the share of fathers aged y among the births to mothers aged x (Dudel 2014, 5.3.3).
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, MALE, Array, lower_bounds
from demolib.core.arguments import checked, warn, whole_number
from demolib.core.numerics import ratio, scale_to_totals
from demolib.demography.one_year import person_years


class Fathers(NamedTuple):
    """How births are shared out to men. See `fathers_ages`."""

    phi: Array
    availability: float

    def pull(self, men: Array) -> Array:
        """The weight that each age has for the number of its men. Without men it is zero."""
        return np.where(men > 0, men**self.availability, 0.0)


@checked
def fathers_ages(
    *, gap: float = 3.5, spread: float = 4.5, oldest: int = 55, availability: float = 1.0
) -> pd.DataFrame:
    """An assumed distribution of the father's age, for each age of the mother.

    This is an assumption, not data. The age gap is log-normal, so that much older fathers are
    more common than much younger ones. The defaults follow Dudel's description of Germany in
    2006-08: fathers are aged 15 to 55, and 33.5 on average when the mother is 30.

    Parameters
    ----------
    gap
        Years by which the father is older than the mother, on average. The limits of 15 and
        `oldest` widen the gap for very young mothers and narrow it for old ones.
    spread
        Standard deviation of the gap, in years. Dudel prints none.
    oldest
        The highest age of a father.
    availability
        The table holds where all ages have equally many men. A `Demography` multiplies it by the
        number of men of each age, raised to this power, so that a small cohort of men fathers
        fewer children in all. With 0 it takes the table as it is, as Dudel does, and so it does
        with a table of your own.

    Returns
    -------
    A row for each age of the mother and a column for each age of the father. Rows sum to 1.

    Examples
    --------
    >>> phi = fathers_ages()
    >>> print(round((phi.loc[30] * phi.columns).sum(), 1))
    33.5
    """
    if not (-10 <= gap <= 25 and 0.5 <= spread <= 15):
        raise ValueError(
            f"gap must be between -10 and 25 years and spread between 0.5 and 15, "
            f"not {gap} and {spread}."
        )
    if not 0 <= availability <= 1:
        raise ValueError(f"availability must be between 0 and 1, not {availability}.")
    mothers = pd.RangeIndex(10, 60, name="mother_age")
    fathers = pd.RangeIndex(15, whole_number(oldest, "oldest", least=40) + 1, name="father_age")
    shift = 20  # makes the gap positive, as a log-normal needs
    shifted = np.maximum(fathers.to_numpy() - mothers.to_numpy()[:, None] + shift, 0.01)
    variance = np.log1p((spread / (gap + shift)) ** 2)
    centre = np.log(gap + shift) - variance / 2
    log_density = -((np.log(shifted) - centre) ** 2) / (2 * variance) - np.log(shifted)
    density = np.exp(log_density - log_density.max(axis=1, keepdims=True))
    table = pd.DataFrame(density / density.sum(axis=1, keepdims=True), mothers, fathers)
    table.attrs["availability"] = availability
    return table


def read_fathers(table: pd.DataFrame, n_ages: int) -> Fathers:
    """Check a table like that of `fathers_ages`, and return it for all ages of both parents."""
    if not isinstance(table, pd.DataFrame):
        raise ValueError(
            "fathers must be a table with a row for each age of the mother and a column for each "
            "age of the father, like dl.fathers_ages()."
        )
    mothers, fathers = lower_bounds(table.index, "fathers"), lower_bounds(table.columns, "fathers")
    shares = table.apply(pd.to_numeric, errors="coerce").to_numpy(float)
    wrong = ~((shares >= 0).all(axis=1) & np.isclose(shares.sum(axis=1), 1, atol=0.01))
    if wrong.any():
        raise ValueError(
            f"In fathers, the row for mothers aged {mothers[wrong][0]} is not a set of shares "
            "that add up to 1. Rows are the mother's age, columns the father's."
        )
    phi = np.zeros((max(n_ages, mothers.max() + 1, fathers.max() + 1),) * 2)
    phi[np.ix_(mothers, fathers)] = shares / shares.sum(axis=1, keepdims=True)
    return Fathers(phi[:n_ages, :n_ages], table.attrs.get("availability", 0.0))


def male_fertility(female: Array, population: Array, survival: Array, fathers: Fathers) -> Array:
    """Birth rates of men by year and age, such that men have as many births as women (5.51-5.54).

    An age without any men gets no births; the other ages take its share.
    """
    exposure = person_years(population, survival)
    births, men = female * exposure[..., FEMALE, :], exposure[..., MALE, :]
    pull = fathers.pull(men)
    available = pull @ fathers.phi.T
    if (fatherless := (births > 0) & (available == 0)).any():
        raise ValueError(
            f"No fathers can be found for the births to mothers aged "
            f"{np.argwhere(fatherless)[0, -1]}. Either the population has no men of a father's "
            "age, or the table `fathers` has no row for that age."
        )
    fathered = ratio(births, available) @ fathers.phi * pull
    return ratio(fathered, men)


def births_by_sex(fertility: Array, population: Array, survival: Array) -> Array:
    """[sex, year]: the births that the rates of women give, and those that the men's give."""
    return (fertility * person_years(population, survival)).sum(axis=-1).T


def were_changed_for_women_alone(women: Array, men: Array) -> bool:
    """Whether these births look like ones that agreed exactly until women's rates were scaled.

    Then they still agree in some years, or differ by the same factor in all.
    """
    factors = ratio(women, men)
    one_factor = np.allclose(factors, factors[0], rtol=1e-9) and not np.allclose(men, men[0])
    return bool(one_factor or np.isclose(factors, 1, rtol=1e-9).any())


def warn_if_births_differ(women: Array, men: Array, years: range, limit: float) -> None:
    """Every child has a mother and a father, so given rates of men must fit those of women."""
    if (off := np.abs(men - women) > limit * women).any():
        t = int(np.argmax(off))
        warn(
            f"In {years[t]}, the rates give {women[t]:,.0f} births to women, but {men[t]:,.0f} to "
            "men, so the kin of men will not fit those of women. To let men's rates follow from "
            "women's, pass fertility['female'] alone."
        )


def fit_couples(couples: Array, mothers: Array, fathers: Array) -> Array:
    """Scale a table of couples, [mother's age, father's age], to given shares of each age.

    This is iterative proportional fitting. It has work to do only when male rates were given
    by the user; rates derived from phi agree with it already.
    """
    # Add a tiny share of random couples, so that every pair of ages occurs and a fit exists.
    couples = couples + 1e-14 * mothers[..., :, None] * fathers[..., None, :]
    return scale_to_totals(couples, mothers, fathers)
