"""What the matrix model starts from: checked rates, and the ages of each year's parents."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array, Schedule, read_schedule
from demolib.core.arguments import check_sex_ratio
from demolib.core.by_sex import check_single_ages, every_age, every_year, to_array
from demolib.core.rates import check_px, checked_birth_rates
from demolib.demography.one_year import birth_shares, grow_older


class Rates(NamedTuple):
    """Arrays [year, sex, age], with one sex or two. Constant rates have one row, and no years."""

    years: range | None
    survival: Array
    fertility: Array
    shares: Array
    """The share of births that each sex has. This array has the axis of sex only."""
    parents: Array
    """pi, the ages of mothers and fathers. Row t is for those who are aged 0 in year t."""


def read_model_rates(
    survival: Any, fertility: Any, population: Any, sex_ratio_at_birth: float
) -> Rates:
    """Check the arguments of `kin_matrix_model`."""
    given = {"survival": _read_sex_columns(survival, "survival")}
    given["fertility"] = _read_sex_columns(fertility, "fertility")
    n_sexes = len(given["survival"])
    if population is not None:
        given["population"] = _read_sex_columns(population, "population")[:n_sexes]
    for part, columns in given.items():
        if len(columns) != n_sexes:
            has, lacks = ("survival", part) if n_sexes == 2 else (part, "survival")
            raise ValueError(
                f"{has} has a column 'male', but {lacks} has none. The two-sex model needs it in "
                f"both. For the one-sex model, pass {has}['female']."
            )
    for s, (sex, alive) in enumerate(zip(SEXES, given["survival"], strict=False)):
        check_px(alive, f"{sex} survival")
        births = given["fertility"][s]
        if alive.ages[-1] < 30:  # a made-up, short life, in which the very young do have births
            births = births._replace(unlabelled=False)
        given["fertility"][s] = checked_birth_rates(births, f"{sex} fertility")

    ages, years = every_age(given["survival"][0].ages, "survival"), _years_of_tables(given)
    p, f, *people = (
        to_array(given[part], part, years or range(1), ages, "survival") for part in given
    )
    shares = birth_shares(check_sex_ratio(sex_ratio_at_birth))[:n_sexes]
    if years is None and people:
        return Rates(years, p, f, shares, _ages_of_parents(people[0] * f, years))
    if people and len(p) == 1:
        raise ValueError(
            "With one year only, population would go unused: the first year has the parents of "
            "the stable population. Leave it out, or give tables by age alone, as table.loc[year]."
        )
    _ages_of_parents(f[:1], years)  # without births there is no stable population
    stable = _stable_population(p[0], f[0], shares)
    later = people[0][:-1] if people else _projected(stable, p[:-1], f[:-1], shares)
    first = _ages_of_parents(stable * f[:1], years)
    parents = np.concatenate([first, _ages_of_parents(later * f[:-1], years)])
    return Rates(years, p, f, shares, parents)


def _stable_population(p: Array, f: Array, shares: Array) -> Array:
    """The stable population [sex, age], in which the women bear both sexes."""
    leslie = grow_older(np.diag(p[FEMALE])).T
    leslie[0] = shares[FEMALE] * f[FEMALE]
    fertile = np.flatnonzero(f[FEMALE])[-1] + 1  # older women do not affect the growth rate
    growth = np.linalg.eigvals(leslie[:fertile, :fertile]).real.max()
    if growth <= 0:
        raise ValueError("survival is zero before the first age with births: nobody is a mother.")
    stable = np.ones_like(p) * shares[:, None]
    stable[:, 1:] *= np.cumprod(p[:, :-1] / growth, axis=1)
    # The floor is for an open group that would shrink more slowly than the rest.
    kept = 1 - p[:, -1] / growth
    stable[:, -1] /= np.where(kept > 0, kept, 0.001)
    return stable


def _projected(people: Array, p: Array, f: Array, shares: Array) -> Array:
    """The population at the end of each year, which is the one that DemoKin weights by."""
    result = np.empty_like(p)
    for t in range(len(p)):
        result[t] = grow_older(people * p[t])
        result[t, :, 0] = shares * (people[FEMALE] @ f[t, FEMALE])
        people = result[t]
    return result


def _ages_of_parents(births: Array, years: range | None) -> Array:
    total = births.sum(axis=-1, keepdims=True)
    if not total.all():
        t, sex, _ = np.argwhere(total == 0)[0]
        raise ValueError(
            f"There are no births to {('women', 'men')[sex]}{f' in {years[t]}' if years else ''}, "
            "but everyone needs parents. Either fertility is zero, or nobody is alive at its ages."
        )
    return births / total


def _read_sex_columns(table: Any, part: str) -> list[Schedule]:
    """Women, then men if there are any. A Series is the women."""
    if isinstance(table, pd.Series):
        table = table.to_frame("male" if table.name == "male" else "female")
    if not isinstance(table, pd.DataFrame):
        raise ValueError(
            f"{part} must be a Series for women, or a DataFrame with the columns 'female' and "
            f"'male', indexed by age or by (year, age). It is a {type(table).__name__}."
        )
    table = table.rename(columns=lambda name: str(name).strip().lower())
    if part == "fertility" and "female" not in table:  # as read_table names a file's one column
        table = table.rename(columns={"asfr" if "asfr" in table else "value": "female"})
    if "female" not in table:
        raise ValueError(f"{part} needs a column 'female'. It has {list(table.columns)}.")
    columns = [read_schedule(table[sex], f"{sex} {part}") for sex in SEXES if sex in table]
    check_single_ages(columns[0], part)
    return columns


def _years_of_tables(given: dict[str, list[Schedule]]) -> range | None:
    """The years of the first table that has any. The others must cover them."""
    for part, (column, *_) in given.items():
        if column.years is not None:
            return every_year(column.years, part)
    return None
