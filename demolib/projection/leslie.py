"""The Leslie matrix: one step of a population with fixed rates, written as a table."""

from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array, Integers, check_one_year, read_schedule
from demolib.core.arguments import check_sex_ratio, checked, whole_number
from demolib.core.rates import check_px
from demolib.demography.one_year import birth_shares, grow_older, one_age_up
from demolib.measures.groups import read_sexes
from demolib.projection.fixed_rates import FixedRates, LifeTables, read_fixed_rates


@checked
def leslie_matrix(
    fertility: pd.Series | None = None,
    life_table: LifeTables | None = None,
    sex_ratio_at_birth: float = 105,
    *,
    width: int | None = None,
    births: pd.Series | None = None,
    survival: pd.Series | pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The matrix A for which `A @ people + migrants` is the population one step later.

    A step is n years long, as the age groups are. Below the diagonal stands the share who survive
    it, s(x) = L(x + n) / L(x); the last two groups both get T(x + n) / T(x) of the younger one.
    The first row holds the daughters per woman who are alive at its end,
    share of girls * n (f(x) + s(x) f(x + n)) / 2 * L(0) / (n l(0)).

    Give `fertility` with `life_table`, or else the finished entries, `births` with `survival`.

    Parameters
    ----------
    fertility
        Births of both sexes per woman and year.
    life_table
        That of women, from age 0, or {"female": ..., "male": ...} for two sexes. Its groups may
        be narrower than those of `fertility`.
    width
        n. The default is the widest closed group of the life table: 5 if it is abridged.
    births
        For each age group, the children of both sexes that a woman adds to the next count.
    survival
        For each age group, the share who reach the next; in the last, the share who stay in it.
        One column for women, or the columns female and male.

    Returns
    -------
    A column for each group that people come from, and a row for each that they go to. For two
    sexes the labels are (sex, age), like those of `population.unstack()`.

    References
    ----------
    Heigl (1999), section 5.5; Ausgewählte Aspekte der Bevölkerungsstatistik (2017), section 6.4.1.

    Examples
    --------
    >>> A = leslie_matrix(births=pd.Series([0, 4.1, 0]), survival=pd.Series([0.5, 0.25, 0]))
    >>> (A @ pd.Series([100, 80, 10])).round().tolist()
    [160.0, 50.0, 20.0]
    """
    shares = birth_shares(check_sex_ratio(sex_ratio_at_birth))
    given = [part is not None for part in (fertility, life_table, births, survival)]
    if given == [True, True, False, False]:
        ages, newborn, staying = _from_rates(fertility, life_table, width)
    elif given == [False, False, True, True]:
        if width is not None:
            raise ValueError("width goes with a life table. survival has its age groups already.")
        ages, newborn, staying = _from_entries(births, survival)
    else:
        raise ValueError("Give either fertility and life_table, or births and survival.")

    size, sexes = len(ages), SEXES[: len(staying)]
    matrix = np.zeros((len(sexes) * size, len(sexes) * size))
    for s in range(len(sexes)):
        own = slice(s * size, (s + 1) * size)
        matrix[own, own] = grow_older(np.diag(staying[s])).T
        matrix[s * size, :size] = shares[s] * newborn[s]  # boys, too, are born to women
    labels = pd.Index(ages, name="age")
    if len(sexes) == 2:
        # Named as .unstack() names them. Otherwise pandas would match migrants by age alone.
        labels = pd.MultiIndex.from_product([sexes, ages], names=[None, "age"])
    return pd.DataFrame(matrix, index=labels, columns=labels)


def _from_rates(fertility: Any, life_table: Any, width: Any) -> tuple[Integers, Array, Array]:
    """The age groups, then children and survivors per person, each as [sex, age]."""
    rates = read_fixed_rates(fertility, life_table)
    n = int(np.diff(rates.ages).max()) if width is None else whole_number(width, "width", least=1)
    ages = np.arange(0, rates.ages[-1] + 1, n)
    if len(ages) < 3:
        raise ValueError(f"Groups of {n} years leave fewer than three. Choose a smaller width.")
    return ages, *step_entries(rates, ages)


def in_steps(rates: FixedRates, ages: Integers) -> tuple[Array, Array]:
    """L / l(0) as [sex, age], and the birth rates, in the equally wide groups `ages`."""
    n = ages[1]
    lived = rates.add_up(rates.lived, ages, f"A matrix with steps of {n} years")
    born = rates.add_up(rates.lived[FEMALE] * rates.fertility, ages, "The matrix")
    if born[0] or born[-1]:
        raise ValueError(
            f"With groups of {n} years, women have children in the first or the last, which a "
            "Leslie matrix cannot follow. Choose a smaller width."
        )
    return lived, born / lived[FEMALE]


def step_entries(rates: FixedRates, ages: Integers) -> tuple[Array, Array]:
    """Children and survivors per person in one step, each as [sex, age]."""
    lived, f = in_steps(rates, ages)
    n = ages[1]
    staying = one_age_up(lived) / lived
    staying[:, -2:] = lived[:, -1:] / lived[:, -2:].sum(axis=1, keepdims=True)
    births = n * (f + staying[FEMALE] * one_age_up(f)) / 2
    return births * lived[:, :1] / n, staying


def _from_entries(births: Any, survival: Any) -> tuple[Integers, Array, Array]:
    """Check `births` and `survival`, and return them in the form that `_from_rates` does."""
    both = isinstance(survival, pd.DataFrame)
    columns = read_sexes(survival, "survival") if both else [read_schedule(survival, "survival")]
    children = read_schedule(births, "births")
    check_one_year(births=children, survival=columns[FEMALE])
    ages = columns[FEMALE].ages
    if len(ages) < 2 or ages[0] != 0 or len(set(np.diff(ages))) > 1:
        raise ValueError(
            "survival needs two or more age groups that begin at 0 and are equally wide, so that "
            "one step takes everyone one group further."
        )
    if odd := sorted(set(ages.tolist()) ^ set(children.ages.tolist())):
        raise ValueError(
            f"births and survival must have the same age groups, but only one has {odd[0]}. "
            "Write 0 where there are no births."
        )
    for column in columns:
        check_px(column, "survival")
    staying = np.vstack([column.values for column in columns])
    return ages, np.broadcast_to(children.values, staying.shape), staying
