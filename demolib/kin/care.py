"""People in need of care, set against their own children, and as their children see them."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Integers
from demolib.core.arguments import checked, whole_number
from demolib.core.numerics import ratio
from demolib.core.shares import read_shares
from demolib.demography import Demography
from demolib.kin.distribution import ask
from demolib.kin.engine.cohorts import Cohorts
from demolib.kin.engine.counts import living
from demolib.kin.engine.families import Families
from demolib.kin.engine.run import tabulate
from demolib.kin.parity import Parity
from demolib.kin.table import KIN
from demolib.stochastic.paths import Forecast
from demolib.stochastic.source import Numbers, history_of, read_years

CARERS = slice(20, 60)


@checked
def care_ratios(
    source: Demography | Forecast,
    rates: pd.Series | pd.DataFrame,
    years: Numbers = None,
    *,
    quantiles: Sequence[float] | None = None,
) -> pd.Series | pd.DataFrame:
    """People in need of care per living child of theirs, and per person aged 20 to 59.

    per_child = sum of c(x) n(x) / sum of c(x) n(x) K(x), and per_adult = sum of c(x) n(x) /
    n(20-59), where c is the share in need of care, n the population and K the expected number of
    living children. The first is Dudel's (10.1) over all ages and both sexes; it assumes that
    needing care has nothing to do with having children. The second is the usual, naive ratio.

    Parameters
    ----------
    source
        A `Demography` or a `Forecast`.
    rates
        The share in need of care by age group, for both sexes or in the columns `female` and
        `male`. It is zero below the first group and the same in all years.
    years
        As in `kinship`.
    quantiles
        For a forecast; the default is (0.05, 0.5, 0.95).

    Returns
    -------
    The index is (ratio, year): a Series for a `Demography`, and one column for each quantile
    for a `Forecast`.

    Examples
    --------
    >>> import demolib as dl
    >>> rates = dl.example("illustrative_care_rates")["share"]
    >>> dl.care_ratios(dl.country("Germany"), rates, 2020).index.tolist()
    [('per_adult', 2020), ('per_child', 2020)]
    """
    shares = _read_care_rates(rates, len(history_of(source).ages))
    levels = {"ratio": ["per_adult", "per_child"], "year": read_years(source, years)}
    return tabulate(source, partial(_count_ratios, shares), levels, quantiles, "in_need_of_care")


def _count_ratios(shares: Array, cohorts: Cohorts, years: Integers) -> Array:
    """People in need of care per adult and per child, as [ratio, year, 1]."""
    ages = np.flatnonzero(shares.any(axis=0))
    people = cohorts.population[years - cohorts.origin]
    in_need = (people * shares)[..., ages]
    children = living(ages, [(KIN["children"], sex) for sex in range(2)], cohorts, years)
    adults = people[..., CARERS].sum(axis=(1, 2))
    supporters = np.array([adults, np.einsum("ysa,sya->y", in_need, children)])
    if not supporters.all():
        raise ValueError(
            f"In {years[~supporters.all(axis=0)][0]} there are no adults aged 20 to 59, or no "
            "children of people in need of care. Check the population and the ages in rates."
        )
    return ratio(in_need.sum(axis=(1, 2)), supporters)[..., None]


@checked
def care_chances(
    source: Demography | Forecast,
    rates: pd.Series | pd.DataFrame,
    years: Numbers = None,
    ages: Numbers = None,
    parity: Parity = None,
    *,
    young: int = 15,
    quantiles: Sequence[float] | None = None,
) -> pd.Series | pd.DataFrame:
    """Care from the child's side: three chances for a woman or man of each age.

    `parent_in_need` is that of having at least one living parent in need of care. `only_child` is
    that of having such a parent and no living sibling. `sandwich` is that of having such a parent
    and a living child under the age `young`. The need for care is taken to depend on age and sex
    alone.

    Parameters
    ----------
    source, rates, quantiles
        As in `care_ratios`.
    years, ages, parity
        As in `kin_distribution`. Without `parity`, the last two chances rest on an assumption.

    Returns
    -------
    The index is (chance, sex, year, age): a Series for a `Demography`, and one column for each
    quantile for a `Forecast`.

    References
    ----------
    Dudel (2014), section 11.5, who proposes this view.

    Examples
    --------
    >>> import demolib as dl
    >>> rates = dl.example("illustrative_care_rates")["share"]
    >>> chances = dl.care_chances(dl.country("Germany"), rates, 2020, 55)
    >>> print(chances.idxmax()[0])
    parent_in_need
    """
    shares = _read_care_rates(rates, len(history_of(source).ages))
    question = partial(_chances, shares, whole_number(young, "young", least=1))
    rows = {"chance": ["only_child", "parent_in_need", "sandwich"]}
    routes = [KIN["parents"], KIN["siblings"], KIN["children"]]
    return ask(source, question, routes, rows, years, ages, parity, quantiles, "probability")


def _chances(shares: Array, young: int, families: Families, people: slice) -> Array:
    """[chance, sex, cohort], each from chances of having none."""
    age = np.clip(families.now - np.arange(families.cohorts.size), 0, shares.shape[-1] - 1)
    everyone = np.ones_like(families.alive)
    in_need = {KIN["parents"]: shares[:, age, None]}
    siblings = {KIN["siblings"]: everyone}
    children = {KIN["children"]: everyone * (age < young)[:, None]}
    no_need, no_sibling, neither, no_child = (
        families.of_ego(marks, people)[..., 0]
        for marks in (in_need, siblings, in_need | siblings, children)
    )
    return np.array([no_sibling - neither, 1 - no_need, (1 - no_need) * (1 - no_child)])


def _read_care_rates(rates: pd.Series | pd.DataFrame, n_ages: int) -> Array:
    years, (shares, *_) = read_shares(rates, "rates", n_ages)
    if years is not None:
        raise ValueError("rates must be by age alone: they hold for all years.")
    if not shares.any():
        raise ValueError("rates is zero at every age of this population.")
    return shares
