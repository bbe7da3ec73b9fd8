"""The kin engine: Dudel's (2014) nested sums as products of matrices indexed by birth cohort.

Cohort c is in age class 0 on 1 January of year c, so it was born during c - 1. For each sex:

    S[c, t]   the chance of being alive in year t
    B[c, c']  births into cohort c', to someone known to be alive
    D[c, c']  the same, to someone who may die first
    U[c, c']  the chance that a parent belongs to cohort c'
    A[c, c']  the same for a parent who survives the year of the birth, divided by S in that year

Living children are then B S, grandchildren B D S, parents A S, and grandparents U A S.
Older siblings come from the mother's U B, and younger ones from her A D. With these as Sib,
nieces and nephews are Sib D S, aunts and uncles U Sib S, and cousins U Sib D S.
"""

from functools import lru_cache

import numpy as np

from demolib.core.ages import FEMALE, SEXES, Array, Integers
from demolib.core.numerics import ratio
from demolib.demography.one_year import Step, births_per_person, births_per_survivor
from demolib.kin.engine.bands import ROWS, blocks, count_blocks

# D and U have a third matrix, after those of FEMALE and MALE. In U it is for both parents together,
# and in D for a baby of either sex, who may not even reach age class 0.
EITHER = 2
_LATER = np.triu(np.ones((ROWS, ROWS)), 1)  # where the column's cohort is younger than the row's
_HALF = np.eye(ROWS) / 2


class Cohorts:
    """The matrices of one history. `write` fills them in, and can replace the later years.

    Years and cohorts are counted from `origin`, which lies far enough before the data to hold
    that many `generations` of ancestors of the oldest people in them. They stop before `end`;
    from there to `size` the matrices hold zeros, so that every block fits inside them.
    """

    def __init__(
        self,
        years: range,
        n_ages: int,
        parent_ages: range,
        generations: int,
    ) -> None:
        self.parent_ages = parent_ages
        self.first_year = years[0]
        self.origin = years[0] - n_ages - generations * parent_ages.stop
        self.end = years[-1] + 2 - self.origin
        self.size = n = self.end + len(parent_ages) + ROWS
        self.S, self.B, self.A, self.D, self.U = np.split(np.zeros((12, n, n)), [2, 4, 6, 9])
        self.S[:, 0, 0] = 1
        self.newborn = np.ones((2, n))  # girls and boys who reach age class 0, per birth
        self.birth_shares = np.ones((2, n))  # girls and boys born, per birth
        self.same_year = np.zeros(n)  # the mother's other births in the year of ego's
        self.by_parity: dict[str, Array] = {}  # siblings, where births are not independent
        self.population, self.fertility, self.survival = np.zeros((3, n, 2, n_ages))

        # How many cohorts later a relative can be born. Elsewhere the matrices are zero.
        span = len(parent_ages)
        self.later = {
            "down": range(parent_ages.start + 1, parent_ages.stop + 1),
            "up": range(-parent_ages.stop, -parent_ages.start),
            "older": range(1 - span, 1),
            "younger": range(span),
        }

    def write(self, year: int, step: Step, fertility: Array, population: Array) -> None:
        """Enter the rates of consecutive years, from `year` on. Arrays are [year, sex, age]."""
        first = year - self.origin
        rates = slice(first, first + len(population))
        after = slice(rates.start + 1, rates.stop + 1)
        self.population[rates], self.fertility[rates] = population, fertility
        self.survival[rates], self.newborn[:, after] = step.survival, step.newborn.T

        ages = slice(self.parent_ages.start, self.parent_ages.stop)
        f, P = (by_age[..., ages.start : ages.stop + 1] for by_age in (fertility, step.survival))
        F_star, F_dying, P = (
            by_age[..., : len(self.parent_ages)]
            for by_age in (births_per_survivor(f), births_per_person(f, np.zeros(1)), P)
        )
        survivors, dead = P * F_star, (1 - P) * F_dying  # their births, per person
        F = survivors + dead  # (5.29)
        total = (population[..., ages] * F).sum(axis=-1, keepdims=True)
        if not total.all():
            t, sex, _ = np.argwhere(total == 0)[0]
            raise ValueError(
                f"There are no births to {SEXES[sex]} parents in {max(year + t, self.first_year)}, "
                "so their ages are unknown. Fertility, or the population of that age, is zero."
            )
        per_birth = population[..., ages] / total
        # A birth picks a mother in proportion to her rate, and she has others at that same rate.
        others = per_birth * (survivors * F_star + dead * F_dying)
        self.same_year[after] = others[:, FEMALE].sum(axis=-1)

        at = _positions(self.size, rates.start, rates.stop, population.shape[-1], self.parent_ages)
        for sex in range(2):
            S, P = self.S[sex], step.survival[:, sex]
            # All cohorts in the open group survive at its rate.
            S[at.oldest, after] = S[at.oldest, first, None] * np.cumprod(P[:, -1])
            P = np.append(P, 1)[at.survival]
            P[: at.present, 0] *= S[at.others, first][: at.present]
            S[at.others, after] = np.cumprod(P, axis=1) * at.born

        these = slice(at.skip, None)
        F, F_star, per_birth = (part[these].swapaxes(0, 1) for part in (F, F_star, per_birth))
        alive = self.S.reshape(2, -1).take(at.parent_then, axis=1)
        D, U = F * alive, per_birth * F  # (5.63)
        # Dudel (5.62) has F here too. But those who die within the year have fewer births,
        # so a parent who is alive later had those of a survivor.
        A = ratio(per_birth * F_star, alive)
        for matrices, places, values in (
            (self.B, at.down, F_star),
            (self.D, at.down, [*D, (self.newborn.take(at.parent, axis=1) * D).sum(axis=0)]),
            (self.U, at.up, [*U, U.sum(axis=0)]),
            (self.A, at.up, A),
        ):
            for matrix, entries in zip(matrices, values, strict=True):
                matrix.ravel()[places] = entries

    def parents_of(self, cohorts: slice) -> slice:
        """The cohorts that can hold a parent of these."""
        return slice(cohorts.start + self.later["up"][0], cohorts.stop + self.later["up"][-1])

    def siblings(self, order: str, people: slice) -> Array:
        """The mother's births before ego's ("older") or after it ("younger"), as `blocks`.

        She was alive until she bore ego, but may die after. A birth in ego's own year counts half
        as older and half as younger.
        """
        mother, births = (self.U, self.B) if order == "older" else (self.A, self.D)
        up, later, n = self.later["up"], self.later[order], count_blocks(people)
        if self.by_parity:
            return blocks(self.by_parity[order], people.start, n, later)
        mothers = blocks(mother[FEMALE], people.start, n, up)
        shift = later.start - up.start
        theirs = range(shift, shift + 1)
        result = mothers @ blocks(births[FEMALE], people.start + up.start, n, theirs, len(up))
        near = result[..., -ROWS:] if order == "older" else result[..., :ROWS]
        near *= _LATER.T if order == "older" else _LATER
        near += _HALF * self.same_year[people.start :][: n * ROWS].reshape(n, ROWS, 1)
        return result


def egos(cohorts: Cohorts, years: Integers, ages: Integers) -> tuple[slice, Integers]:
    """The cohorts with these ages in these years, and their places in a flat [cohort, year]."""
    cohort = years[:, None] - ages - cohorts.origin
    first = int(cohort.min())
    place = (cohort - first) * len(years) + np.arange(len(years))[:, None]
    return slice(first, int(cohort.max()) + 1), place


class _Positions:
    """Where the rates of some years belong in the flattened matrices."""

    def __init__(self, size: int, first: int, stop: int, n_ages: int, parent_ages: range) -> None:
        years: Integers = np.arange(first, stop)
        self.oldest = slice(max(first - n_ages + 1, 0))
        self.others = slice(self.oldest.stop, stop + 1)
        self.present = first + 1 - self.others.start  # how many of the others are born already
        age = years - np.arange(self.others.start, self.others.stop)[:, None]  # [cohort, year]
        # The unborn get position -1, where `write` appends a survival of 1.
        place = (years - first) * n_ages + np.minimum(age, n_ages - 1)
        self.survival = np.where(age < 0, -1, place)
        self.born = (age >= -1).astype(float)
        # The parents of the very first cohorts lie before the origin. Skip those years.
        self.skip = max(0, parent_ages[-1] - first)
        year = years[self.skip :, None]
        self.parent = parent = year - np.array(parent_ages)
        self.parent_then = parent * size + year
        self.down, self.up = parent * size + year + 1, (year + 1) * size + parent


_positions = lru_cache(maxsize=8)(_Positions)
