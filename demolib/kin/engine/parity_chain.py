"""Births that depend on how many children someone has had.

Someone with k children has the next at the rate (a factor for her age) x (a factor for k). The
factor for age only sets the pace of a clock. So a cohort's parities depend on nothing but how far
that clock has run, and it is run until the cohort has the births that the engine gives it. The
mean numbers of descendants and ancestors therefore stay as they are. With equal factors for all
parities, births are independent.
"""

from collections import Counter
from functools import cached_property
from itertools import count
from math import factorial
from typing import NamedTuple

import numpy as np

from demolib.core.ages import FEMALE, Array, Integers
from demolib.core.numerics import ratio
from demolib.kin.engine.cohorts import Cohorts

MOST_CHILDREN = 60
TOO_RARE = 1e-10  # the chance of having more births in one year than are followed
SLOWEST, FASTEST = 1e-6, 1e4  # factors; the one stands for "never" and the other for "at once"
TERMS, LONGEST = 12, 0.7  # of the series for one step; the longest step for which that is enough
TICKS = 256  # readings of the clock each time that it doubles


def steps(factors: Array, times: Array, rows: int | None = None) -> Array:
    """The chances of going from k to k' children while the clock runs, [time, k, k'].

    That is the exponential of the matrix of rates, or its first `rows`. Chances to have a child
    come at the highest factor's rate, and each is taken with a probability that depends on k. The
    last k is open.
    """
    pace, n = factors.max(), len(factors)
    taken = np.append(factors[:-1], 0) / pace
    chance = np.diag(1 - taken) + np.diag(taken[:-1], 1)
    # A long step is halved until it is short, and its matrix is then squared as often.
    halvings = np.maximum(np.frexp(pace * times / LONGEST)[1], 0)
    short = np.ldexp(pace * times, -halvings)
    weights, powers = [np.exp(-short)], [np.eye(n)[: n if halvings.any() else rows]]
    for term in range(1, TERMS):
        weights.append(weights[-1] * short)
        powers.append(powers[-1] @ chance / term)
    result: Array = np.moveaxis(np.array(weights), 0, -1) @ np.reshape(powers, (TERMS, -1))
    result = result.reshape(*times.shape, -1, n)
    for done in range(halvings.max()):
        long = result[halvings > done]
        long /= long.sum(axis=-1, keepdims=True)  # errors would grow
        result[halvings > done] = long @ long
    return result[..., :rows, :]


class Progression:
    """The factors for parities 0, 1, 2, ...; the last holds for all higher ones.

    The share `never` has no children whatever the birth rates are.
    """

    def __init__(self, factors: Array, never: float = 0) -> None:
        self.factors = np.pad(factors, (0, MOST_CHILDREN + 1 - len(factors)), "edge")
        self.never = never
        self.distinct = len(np.trim_zeros(np.diff(self.factors), "b")) + 1

    @classmethod
    def fitted(cls, shares: Array, is_open: bool, never: float = 0) -> "Progression":
        """The one that gives these shares with 0, 1, 2, ... children when the clock is at 1."""
        shares = np.append(shares[0] - never, shares[1:]) / (1 - never)
        reaching = shares[::-1].cumsum()[::-1]

        def hazards(shares: Array, reaching: Array) -> Array:
            """Of those who reach each parity, minus the logarithm of the share who stay there."""
            return -np.log(np.clip(ratio(shares, reaching)[:-1], 1e-9, 1 - 1e-12))

        wanted, factors = hazards(shares, reaching), np.ones(len(shares))
        for _ in range(200):
            found = steps(factors, np.ones(1))[0, 0]
            change = wanted / hazards(found, found[::-1].cumsum()[::-1])
            factors[:-1] = np.clip(factors[:-1] * change, SLOWEST, FASTEST)
            if np.abs(found - shares).max() < 1e-11:
                break
        factors[:-1][shares[:-1] == 0] = FASTEST
        factors[-1] = factors[-2] if is_open else SLOWEST
        return cls(factors, never)

    @cached_property
    def mean(self) -> float:
        """The mean number of children when the clock is at 1."""
        return (1 - self.never) * float(np.interp(1, *self._table))

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Readings of the clock, and the mean number of children then."""
        length = 1 / self.factors.max() / 8
        step, start = steps(self.factors, np.array([length / TICKS]))[0], 0.0
        shares, rows, times = np.eye(len(step))[:1], list[Array](), []
        while not rows or (rows[-1][-1] @ np.arange(len(step)) < MOST_CHILDREN / 2):
            leap = step
            while len(shares) <= TICKS:
                shares, leap = np.vstack([shares, shares @ leap]), leap @ leap
            rows.append(shares[:TICKS])
            times.append(start + np.arange(TICKS) * length / TICKS)
            shares, start = shares[TICKS : TICKS + 1], start + length
            if start > length:  # from the third stretch on, each is twice as long as the last
                step, length = step @ step, 2 * length
                step /= step.sum(axis=1, keepdims=True)
        return np.concatenate(times), np.concatenate(rows) @ np.arange(len(step))

    def clock(self, births: Array) -> Array:
        """How far the clock has run when a cohort has had so many children on average."""
        times, means = self._table
        if births.max(initial=0) / (1 - self.never) > means[-1]:
            raise ValueError(
                f"The birth rates give some cohort {births.max():.0f} children each, which is too "
                "many for a model of parities."
            )
        return np.interp(births / (1 - self.never), means, times)


class Parities(NamedTuple):
    """For each sex, the `Progression` of some years of birth. Others take that of the nearest."""

    by_sex: tuple[dict[int, Progression], dict[int, Progression]]
    note: str

    def of(self, sex: int, born: Integers) -> list[Progression]:
        """That of each of these years of birth."""
        years, kinds = np.array([*self.by_sex[sex]]), [*self.by_sex[sex].values()]
        return [kinds[i] for i in abs(born[:, None] - years).argmin(axis=1)]


class Chain(NamedTuple):
    """The childbearing of some cohorts of one sex, year by year.

    High parities all have the same factor, and so the same future. Between years they are kept as
    one, the last of the `kept` parities.
    """

    steps: Array
    """[age, cohort, kept parity before the year, parity after it]"""
    present: Array
    """[age, cohort]: the chance of having that year's births. Of those who die in a year, some
    have them and some do not, so that the mean is the engine's."""
    never: Array

    @property
    def kept(self) -> int:
        return int(self.steps.shape[-2])

    @property
    def kept_as(self) -> Integers:
        """For each parity after a year, the one that it is kept as."""
        return np.minimum(np.arange(self.steps.shape[-1]), self.kept - 1)

    @property
    def keeping(self) -> Array:
        """The same as a matrix, [parity, kept parity], which adds up those that are kept as one."""
        return np.eye(self.kept)[self.kept_as]

    def of(self, some: slice) -> "Chain":
        """The same for some of its cohorts, counted from its first."""
        return Chain(self.steps[:, some], self.present[:, some], self.never[some])


def chain_of(cohorts: Cohorts, parities: Parities, sex: int, people: slice, last: int) -> Chain:
    """The chain of these cohorts, with their births into the cohorts up to `last`."""
    rows, children = np.arange(people.start, people.stop), _children(cohorts, people)
    births = cohorts.B[sex, rows, children] * (children <= last)
    present = ratio(cohorts.D[sex, rows, children], births)
    # In a year without births it does not matter, so take the chance of the next with some.
    present = np.maximum.accumulate(present[::-1])[::-1]

    # Years of birth in order have their kinds in order, so each kind is one stretch of cohorts.
    kinds = parities.of(sex, rows + cohorts.origin - 1)
    lengths = Counter(kinds)
    ends = np.cumsum([*lengths.values()])
    so_far = zip(lengths, np.split(births.cumsum(axis=0), ends[:-1], axis=1), strict=True)
    times = {kind: np.diff(kind.clock(own), axis=0, prepend=0) for kind, own in so_far}
    rate = max(kind.factors[-1] * own.max() for kind, own in times.items())
    more = next(n for n in count(1) if rate**n / factorial(n) < TOO_RARE)
    kept = max(kind.distinct for kind in times)
    kept_as = np.minimum(np.arange(kept + more), kept - 1)
    first, *others = (steps(kind.factors[kept_as], own, kept) for kind, own in times.items())
    every = np.concatenate([first, *others], axis=1) if others else first
    return Chain(every, present, np.array([kind.never for kind in kinds]))


def _children(cohorts: Cohorts, people: slice) -> Integers:
    """[parent's age, parent's cohort] -> the child's cohort."""
    later = np.array(cohorts.later["down"])[:, None]
    return np.minimum(np.arange(people.start, people.stop) + later, cohorts.size - 1)


def sibling_matrices(
    cohorts: Cohorts, parities: Parities, people: slice, last: int
) -> dict[str, Array]:
    """The mother's other births, [cohort of ego, cohort of the sibling], older and younger.

    A birth picks a mother in proportion to her births in that year. So her other children follow
    from the mean product of her births in any two years.
    """
    mothers = cohorts.parents_of(people)
    mothers = slice(max(mothers.start, 0), mothers.stop)
    chain = chain_of(cohorts, parities, FEMALE, mothers, last)
    (n_ages, n_mothers), n = chain.present.shape, chain.kept
    added, keep = np.arange(len(chain.kept_as)) - np.arange(n)[:, None], chain.keeping
    shares = np.eye(n)[np.zeros(n_mothers, int), None]
    earlier = np.zeros((n_mothers, n_ages, n))  # births in each earlier year, by her parity now
    pairs = np.zeros((n_mothers, n_ages, n_ages))  # [mother, earlier year, later year]
    for age, step in enumerate(chain.steps):
        births = step * added
        pairs[:, :age, age] = (earlier[:, :age] @ births.sum(axis=-1, keepdims=True))[..., 0]
        pairs[:, age, age] = (shares @ (births * (added - 1))).sum(axis=(1, 2)) / 2
        earlier[:, :age] = earlier[:, :age] @ (step @ keep)
        earlier[:, age], shares = (shares @ births)[:, 0] @ keep, shares @ step @ keep
    pairs *= (chain.present.T * (1 - chain.never[:, None]))[:, None]

    rows, children = np.arange(mothers.start, mothers.stop)[:, None], _children(cohorts, mothers).T
    picked = ratio(cohorts.U[FEMALE, children, rows], cohorts.D[FEMALE, rows, children])
    places = (children[:, :, None] * cohorts.size + children[:, None]).ravel()

    def added_up(by_mother: Array) -> Array:
        weights = (picked[..., None] * by_mother).ravel()
        return np.bincount(places, weights, cohorts.size**2).reshape(cohorts.size, -1)  # type: ignore[return-value]

    return {"older": added_up(pairs.transpose(0, 2, 1)), "younger": added_up(pairs)}
