"""The kin engine: Dudel's (2014) nested sums as products of matrices indexed by birth cohort.

Cohort c is in age class 0 on 1 January of year c, so it was born during c - 1. For each sex:

    S[c, t]   the chance of being alive in year t
    B[c, c']  births into cohort c', to someone known to be alive
    D[c, c']  the same, to someone who may die first
    U[c, c']  the chance that a parent belongs to cohort c'
    A[c, c']  the same, divided by the parent's chance of being alive at the birth

Living children are then B S, grandchildren B D S, parents A S, and grandparents U A S.
Older siblings come from the mother's U B, and younger ones from her A D. With these as Sib,
nieces and nephews are Sib D S, aunts and uncles U Sib S, and cousins U Sib D S.
"""

from collections.abc import Callable, Iterable
from functools import cache, lru_cache

import numpy as np

from demolib.ages import FEMALE, SEXES, Array, Integers
from demolib.fathers import ratio
from demolib.kin.table import Link, Route
from demolib.one_year import Step, birth_shares, births_per_person, births_per_survivor

ROWS_AT_ONCE = 40
# 1 where the column's cohort is younger than the row's, and a half where they are the same.
_LATER = np.triu(np.ones((ROWS_AT_ONCE, ROWS_AT_ONCE))) - np.eye(ROWS_AT_ONCE) / 2

# What each relative at the end of a route adds to the count: (sex, cohorts) -> [cohort, year].
Weight = Callable[[int, slice], Array]


class Cohorts:
    """The matrices of one history. `write` fills them in, and can replace the later years.

    Years and cohorts are counted from `origin`, which lies far enough before the data to hold
    so many `generations` of ancestors of the oldest people in them.
    """

    def __init__(
        self, years: range, n_ages: int, parent_ages: range, sex_ratio: float, generations: int
    ) -> None:
        self.parent_ages, self.birth_shares = parent_ages, birth_shares(sex_ratio)
        self.first_year = years[0]
        self.origin = years[0] - n_ages - generations * parent_ages.stop
        self.size = n = years[-1] + 2 - self.origin
        self.S, self.B, self.D, self.U, self.A = np.zeros((5, 2, n, n))
        self.S[:, 0, 0] = 1
        self.newborn = np.ones((2, n))  # girls and boys who reach age class 0, per birth
        self.population, self.fertility, self.survival = np.zeros((3, n, 2, n_ages))

    def write(self, year: int, step: Step, fertility: Array, population: Array) -> None:
        """Enter the rates of consecutive years, from `year` on. Arrays are [year, sex, age]."""
        first = year - self.origin
        rates = slice(first, first + len(population))
        after = slice(rates.start + 1, rates.stop + 1)
        self.population[rates], self.fertility[rates] = population, fertility
        self.survival[rates], self.newborn[:, after] = step.survival, step.newborn.T

        ages = slice(self.parent_ages.start, self.parent_ages.stop)
        F_star = births_per_survivor(fertility)[..., ages]
        F = births_per_person(fertility, step.survival)[..., ages]
        births = population[..., ages] * F
        total = births.sum(axis=-1, keepdims=True)
        if not total.all():
            t, sex, _ = np.argwhere(total == 0)[0]
            raise ValueError(
                f"There are no births to {SEXES[sex]} parents in {max(year + t, self.first_year)}, "
                "so their ages are unknown. Fertility, or the population of that age, is zero."
            )
        W = births / total  # (5.63)

        at = _positions(self.size, rates.start, rates.stop, population.shape[-1], self.parent_ages)
        for sex in range(2):
            S = self.S[sex]
            P = np.append(step.survival[:, sex], 1)[at.survival]
            P[:, 0] *= np.where(np.arange(self.size) > first, 1, S[:, first])
            S[:, after] = np.cumprod(P, axis=1) * at.born
            alive = S.ravel()[at.parent_then]
            self.B[sex].ravel()[at.down] = F_star[at.skip :, sex]
            self.D[sex].ravel()[at.down] = F[at.skip :, sex] * alive
            self.U[sex].ravel()[at.up] = W[at.skip :, sex]
            self.A[sex].ravel()[at.up] = ratio(W[at.skip :, sex], alive)

    def parents_of(self, cohorts: slice) -> slice:
        """The cohorts that can hold a parent of these."""
        return slice(
            cohorts.start - self.parent_ages.stop, cohorts.stop - 1 - self.parent_ages.start
        )

    def siblings_of(self, people: slice) -> tuple[slice, dict[str, Array]]:
        """The cohorts that can hold a sibling, and the mother's other births into each.

        She was alive until she bore ego, but may die after. A birth in ego's own year counts half
        as older and half as younger.
        """
        span = len(self.parent_ages) - 1
        others = slice(people.start - span, min(people.stop + span, self.size))
        older, younger = np.zeros((2, people.stop - people.start, others.stop - others.start))
        # Siblings are born within `span` years of each other, so most entries need no work.
        for first in range(people.start, people.stop, ROWS_AT_ONCE):
            some = slice(first, min(first + ROWS_AT_ONCE, people.stop))
            mothers, i, n = self.parents_of(some), first - people.start, some.stop - first
            before = (
                self.U[FEMALE, some, mothers] @ self.B[FEMALE, mothers, first - span : some.stop]
            )
            after = (
                self.A[FEMALE, some, mothers] @ self.D[FEMALE, mothers, first : some.stop + span]
            )
            before[:, span:] *= 1 - _LATER[:n, :n]
            after[:, :n] *= _LATER[:n, :n]
            older[i : i + n, i : i + span + n] = before
            younger[i : i + n, i + span : i + span + after.shape[1]] = after
        return others, {"older": older, "younger": younger}

    def counter(self, egos: slice, weight: Weight, *, living: bool = True) -> "Counter":
        """Prepare to count the relatives of the cohorts `egos`."""
        return Counter(self, egos, weight, living)


class Counter:
    """Multiplies the matrices along routes, from the right, and never makes a product twice."""

    def __init__(self, cohorts: Cohorts, egos: slice, weight: Weight, living: bool) -> None:
        self.cohorts, self.egos, self.weight, self.living = cohorts, egos, weight, living
        self.known: dict[tuple[Route, int, int, int], Array] = {}
        self.per_birth: dict[tuple[tuple[int, ...], Route, int, int], Array] = {}
        self.siblings: dict[tuple[int, int], tuple[slice, dict[str, Array]]] = {}

    def __call__(self, route: Route, sex: int = FEMALE) -> Array:
        """The sum of the weights of ego's relatives, [ego's cohort, year]."""
        return self._follow(route, sex, self.egos, is_ego=True)

    def _follow(self, route: Route, sex: int, people: slice, is_ego: bool = False) -> Array:
        if not route:
            return self.weight(sex, people)
        # Only descendants differ between the sexes. Only an ego is known to be alive.
        who = sex + 2 * is_ego if route[0].step == "down" else 0
        key = (route, who, people.start, people.stop)
        if key not in self.known:
            self.known[key] = self._multiply(route, sex, people, is_ego)
        return self.known[key]

    def _multiply(self, route: Route, sex: int, people: slice, is_ego: bool) -> Array:
        if parts := _parts(route):
            one, other = (self._follow(part, sex, people, is_ego) for part in parts)
            return one + other

        m, link, rest = self.cohorts, route[0], route[1:]
        if link.step == "up":
            (parent,), parents = link.sexes, m.parents_of(people)
            matrix = m.A if self.living and not rest else m.U
            return matrix[parent, people, parents] @ self._follow(rest, parent, parents)
        if link.step == "down":
            youngest = min(people.start + 1 + m.parent_ages.start, m.size)
            born = slice(youngest, min(people.stop + m.parent_ages.stop, m.size))
            births = (m.B if is_ego else m.D)[sex, people, born]
        else:
            if (people.start, people.stop) not in self.siblings:
                self.siblings[people.start, people.stop] = m.siblings_of(people)
            born, by_order = self.siblings[people.start, people.stop]
            births = by_order[link.step]
        key = (link.sexes, rest, born.start, born.stop)
        if key not in self.per_birth:
            girls_or_boys = [
                m.newborn[s, born, None] * self._follow(rest, s, born) for s in link.sexes
            ]
            self.per_birth[key] = sum(girls_or_boys[1:], girls_or_boys[0])
        return births @ self.per_birth[key]


@cache
def _parts(route: Route) -> tuple[Route, ...]:
    """Two routes that add up to this one, where there are any: sums cost less than products.

    Children are daughters plus sons, grandmothers those of the mother plus those of the father,
    and siblings the older plus the younger.
    """
    first, last = route[0], route[-1]
    if len(last.sexes) == 2:
        return tuple((*route[:-1], Link(last.step, (sex,))) for sex in last.sexes)
    if first.step == "up" and len(first.sexes) == 2:
        return tuple((Link("up", (sex,)), *route[1:]) for sex in first.sexes)
    if first.step == "side":
        return tuple((first._replace(step=step), *route[1:]) for step in ("older", "younger"))
    return ()


def generations_behind(routes: Iterable[Route]) -> int:
    """How far back these routes reach. A sibling needs the mother, and all her years of birth."""
    reach = {"up": 1, "down": 0}
    return max(1, *(sum(reach.get(link.step, 2) for link in route) for route in routes))


class _Positions:
    """Where the rates of some years belong in the flattened matrices."""

    def __init__(self, size: int, first: int, stop: int, n_ages: int, parent_ages: range) -> None:
        years: Integers = np.arange(first, stop)
        age = years - np.arange(size)[:, None]  # [cohort, year]
        # Past the open group its rate goes on. Position -1 is the 1 that waits for the unborn.
        self.survival = np.where(
            age < 0, -1, (years - first) * n_ages + np.minimum(age, n_ages - 1)
        )
        self.born = (age >= -1).astype(float)
        # The parents of the very first cohorts lie before the origin. Nobody asks for them.
        self.skip = max(0, parent_ages[-1] - first)
        year = years[self.skip :, None]
        parent = year - np.array(parent_ages)
        self.parent_then = parent * size + year
        self.down, self.up = parent * size + year + 1, (year + 1) * size + parent


_positions = lru_cache(maxsize=8)(_Positions)
