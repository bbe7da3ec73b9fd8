"""One year's fertility and life tables, checked for the Leslie matrix and the stable population."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array, Integers, check_one_year, read_schedule
from demolib.measures.fertility import rates_and_widths

LifeTables: TypeAlias = pd.DataFrame | Mapping[str, pd.DataFrame]


class FixedRates(NamedTuple):
    """Everything in the age groups of the life table. There is one sex, women, or there are two."""

    ages: Integers
    alive: Array
    """l(x) / l(0), as [sex, age]."""
    lived: Array
    """L(x) / l(0), as [sex, age]."""
    fertility: Array
    """f(x). It is zero in the open group."""

    def add_up(self, values: Array, ages: Integers, what: str) -> Array:
        """Sum values over the wider groups that begin at `ages`."""
        _check_groups_begin_at(self.ages, ages, what)
        return np.add.reduceat(values, np.searchsorted(self.ages, ages), axis=-1)


def read_fixed_rates(fertility: pd.Series, life_table: LifeTables) -> FixedRates:
    """Check fertility with the life table of women, or with one for each sex."""
    tables = [life_table]
    if isinstance(life_table, Mapping):
        if set(life_table) != set(SEXES):
            raise ValueError(
                "For two sexes, life_table must be {'female': ..., 'male': ...}. Yours has "
                f"{list(life_table)}."
            )
        tables = [life_table[sex] for sex in SEXES]
    if not all(isinstance(t, pd.DataFrame) and {"lx", "Lx"} <= set(t) for t in tables):
        raise ValueError("life_table must be a whole table from dl.life_table, not the rates.")
    alive, lived = ([read_schedule(t[name], name) for t in tables] for name in ("lx", "Lx"))
    rates, n = rates_and_widths(fertility)
    ages = alive[FEMALE].ages
    for column in lived:
        check_one_year(fertility=rates, life_table=column)
        if not np.array_equal(column.ages, ages):
            raise ValueError("The life tables of women and men must have the same age groups.")
        if (nobody := column.values == 0).any():
            raise ValueError(f"Nobody is alive {column.first(nobody)}. End the life table earlier.")
    if ages[0] != 0 or len(ages) < 2:
        raise ValueError("The life table must begin at age 0, and have several age groups.")
    lx, Lx = (np.vstack([column.values for column in columns]) for columns in (alive, lived))
    if (np.diff(lx) > 0).any() or not lx.all():
        raise ValueError("The survivors lx must stay above zero, and cannot rise with age.")
    for table, years in zip(tables, Lx, strict=True):
        if "Tx" in table and not np.isclose(table["Tx"].max(), years.sum(), rtol=1e-4):
            raise ValueError("The life table has been cut short. It needs all its rows.")

    f = np.zeros(len(ages))
    for group in np.flatnonzero(rates.values[0]):
        start, stop = rates.ages[group], rates.ages[group] + int(n[group])
        _check_groups_begin_at(ages, np.array([start, stop]), "fertility")
        f[(start <= ages) & (ages < stop)] = rates.values[0, group]
    return FixedRates(ages, lx / lx[:, :1], Lx / lx[:, :1], f)


def _check_groups_begin_at(ages: Integers, limits: Integers, what: str) -> None:
    if odd := sorted(set(limits.tolist()) - set(ages.tolist())):
        raise ValueError(
            f"{what} has an age limit at {odd[0]}, where no group of the life table begins. Use "
            "wider groups, or a life table with narrower ones."
        )
