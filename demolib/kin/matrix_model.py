"""Caswell's matrix model of kinship: each kind of relative is a small population, projected."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array
from demolib.core.arguments import checked
from demolib.kin.matrix_model_input import Rates, read_model_rates
from demolib.kin.table import BOTH, Route, read_kin, route_to
from demolib.stochastic.source import Numbers, years_or_ages

Steps = tuple[str, ...]


@checked
def kin_matrix_model(
    survival: pd.Series | pd.DataFrame,
    fertility: pd.Series | pd.DataFrame,
    population: pd.Series | pd.DataFrame | None = None,
    *,
    sex_ratio_at_birth: float = 105,
    kin: str | Iterable[str] | None = None,
    years: Numbers = None,
) -> pd.DataFrame:
    """The expected relatives of ego at each age, by Caswell's matrix model.

    k(x + 1, t + 1) = U(t) k(x, t) + births(x, t). The vector k holds ego's living relatives of
    one kind by their age, when she is aged x in year t. U makes them survive and grow a year
    older. The births are those to another kind: granddaughters are born to daughters.

    Each table is indexed by single age, or by (year, age) for changing rates; one by age alone
    holds in every year. The columns `female` and `male` give the two-sex model. A Series, or
    `female` alone, gives the one-sex model, which knows only women related through women: its
    granddaughters are daughters' daughters, and its aunts are the mother's sisters.

    Parameters
    ----------
    survival
        The probability of living from each age to the next, such as `px` of a life table.
        Survivors of the last age stay in it.
    fertility
        Births of both sexes per woman, or man, and year. Missing ages are zero.
    population
        People by age, from which the ages of parents follow. Without it, the stable population is
        projected forward. The first year of changing rates always has the stable population's kin.
    sex_ratio_at_birth
        Boys per 100 girls.
    kin
        Names as in `kinship`; None gives all that the model has. The one-sex model has the female
        names, such as daughters, mother and female_cousins. The two-sex model has all but the
        maternal and paternal grandparents, for it adds up the two sides of the family.
    years
        One, several, or None for all. For changing rates only.

    Returns
    -------
    A table with the index (kin, sex, year, age), where sex and age are ego's. Constant rates have
    no level year. `living` is the expected number alive, `mean_age` their age in completed years
    (NaN where there can be none), and `dying` those of them who die before ego is a year older.

    References
    ----------
    The conventions are those of the R package DemoKin 1.0.3, but for two. A man has the same
    siblings, aunts and cousins as a woman, and deaths are not added up over different cohorts.

    Examples
    --------
    >>> survival = pd.Series([1.0, 0.9, 0.5, 0.0])
    >>> table = kin_matrix_model(survival, pd.Series({1: 2.0}), sex_ratio_at_birth=100)
    >>> table.loc[("daughters", "female"), "living"].tolist()
    [0.0, 0.0, 1.0, 1.0]
    >>> table.loc[("mother", "female"), "living"].tolist()
    [1.0, 0.9, 0.45, 0.0]
    """
    rates = read_model_rates(survival, fertility, population, sex_ratio_at_birth)
    _, n_sexes, n_ages = rates.survival.shape
    names = _names(kin, n_sexes)
    levels: dict[str, Any] = {"kin": names, "sex": SEXES[:n_sexes]}
    rows = np.array([0])
    if rates.years is not None:
        levels["year"] = years_or_ages(years, "year", rates.years, rates.years)
        rows = levels["year"] - rates.years[0]
    elif years is not None:
        raise ValueError("years needs rates indexed by (year, age). These are constant.")
    levels["age"] = range(n_ages)

    family = _Family(rates, rows[-1] + 1)
    values = np.empty((3, len(names), n_sexes, len(rows), n_ages))
    for i, route in enumerate(map(route_to, names)):
        steps = tuple(link.step for link in route)
        for sex in range(n_sexes):
            if sex != FEMALE and steps[0] != "down":
                values[:, i, sex] = values[:, i, FEMALE]
                continue
            kind = family.follow(steps, sex)
            living, ages, dying = kind.totals[list(route[-1].sexes), :3].sum(axis=0)[:, rows]
            values[:, i, sex] = living, ages / np.where(living > 0, living, np.nan), dying
    index = pd.MultiIndex.from_product(list(levels.values()), names=list(levels))
    return pd.DataFrame(values.reshape(3, -1).T, index, ["living", "mean_age", "dying"], copy=False)


class _Kind(NamedTuple):
    """What is kept of one kind of relative."""

    totals: Array
    """[their sex, measure, year, ego's age]: number, sum of ages, deaths and births."""
    of_parents: Array
    """[year, parent's sex, their sex, their age]: such kin of a newborn's mother and father."""


class _Family:
    """Ego's relatives. Each kind is worked out once, after the kinds that it comes from."""

    def __init__(self, rates: Rates, n_years: int) -> None:
        self.p, self.f = rates.survival[:n_years], rates.fertility[:n_years]
        self.pi, self.shares = rates.parents[:n_years], rates.shares
        one = np.ones_like(self.p)
        self.weights = np.stack([one, one * np.arange(one.shape[-1]), 1 - self.p, self.f], axis=-1)
        self.known: dict[tuple[Steps, int], _Kind] = {}

    def follow(self, steps: Steps, sex: int = FEMALE) -> _Kind:
        """The relatives that these steps lead to, from an ego of this sex."""
        if (steps, sex) not in self.known:
            self.known[steps, sex] = self._project(self._at_birth(steps), self._births(steps, sex))
        return self.known[steps, sex]

    def _at_birth(self, steps: Steps) -> Array:
        """k(0) as [year, their sex, their age]. A newborn's relatives are her parents' kin."""
        if steps == ("up",):
            return self.pi
        if steps[0] == "up":  # her aunts are her parents' sisters
            return self.follow(steps[1:]).of_parents.sum(axis=1)
        if steps[0] in ("older", "side"):  # her nieces are her mother's granddaughters
            return self.follow(("down", *steps[1:])).of_parents[:, FEMALE]
        return np.zeros_like(self.pi)

    def _births(self, steps: Steps, sex: int) -> Array:
        """New relatives of both sexes, as [year, ego's age]."""
        if steps == ("down",):
            return self.f[:, sex]
        if steps[-1] == "down":  # cousins are born to aunts and uncles
            return self.follow(steps[:-1], sex).totals[:, 3].sum(axis=0)
        if steps[-1] in ("younger", "side"):  # aunts are born to grandmothers
            return self.follow((*steps[:-1], "up")).totals[FEMALE, 3]
        return np.zeros_like(self.f[:, sex])

    def _project(self, at_birth: Array, births: Array) -> _Kind:
        """Project one kind of relative through all of ego's ages, in every year."""
        n_years, n_sexes, n_ages = self.p.shape
        newborn = self.shares[:, None] * births[:, None]
        k, spare = np.empty((2, n_sexes, n_ages, n_ages))  # [their sex, ego's age, their age]
        totals = np.empty((n_years, n_sexes, n_ages, 4))
        of_parents = np.empty((n_years, n_sexes, n_sexes, n_ages))
        for t in range(n_years):
            if t == 0:  # the first rates have always held, so each age follows from the last
                k[:, 0] = at_birth[0]
                for x in range(n_ages - 1):
                    _advance_kin(k[:, x], self.p[0], newborn[0, :, x], out=k[:, x + 1])
            else:
                k, last, spare = spare, k, k
                k[:, 0] = at_birth[t]
                _advance_kin(last[:, :-1], self.p[t - 1, :, None], newborn[t - 1, :, :-1], k[:, 1:])
            totals[t] = k @ self.weights[t]
            # A newborn's parents pass on the relatives they had the year before.
            for born in range(t + 1 if t else 0, min(t + 2, n_years)):
                of_parents[born] = self.pi[born] @ k
        return _Kind(np.ascontiguousarray(totals.transpose(1, 3, 0, 2)), of_parents.swapaxes(1, 2))


def _advance_kin(k: Array, p: Array, newborn: Array, out: Array) -> None:
    """Write U k + births into `out`. U is nearly all zeros, so shifting beats multiplying."""
    np.multiply(k[..., :-1], p[..., :-1], out=out[..., 1:])
    out[..., -1] += k[..., -1] * p[..., -1]
    out[..., 0] = newborn


def _names(kin: str | Iterable[str] | None, n_sexes: int) -> list[str]:
    """The names asked for, sorted so that pandas can look rows up."""

    def has(route: Route) -> bool:
        if n_sexes == 1:
            return route[-1].sexes == (FEMALE,) and all(FEMALE in link.sexes for link in route)
        return all(link.sexes == BOTH for link in route[:-1])

    offered = [name for name in read_kin(None) if has(route_to(name))]
    names = offered if kin is None else read_kin(kin)
    for name in names:
        if not has(route_to(name)):
            raise ValueError(
                f"The one-sex model knows only women related through women, so it has no {name!r}. "
                f"Choose from {', '.join(offered)}. For men, give the rates a column 'male'."
                if n_sexes == 1
                else f"The matrix model adds up the mother's and the father's side, so it has no "
                f"{name!r}. Ask for 'grandmothers' or 'grandfathers', or use dl.kinship."
            )
    return sorted(names)
