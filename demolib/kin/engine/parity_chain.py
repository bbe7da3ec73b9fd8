"""Births that depend on how many children someone has had.

Someone with k children has the next at the rate (a factor for her age) x (a factor for k). The
factor for age only sets the pace of a clock. So a cohort's parities depend on nothing but how far
that clock has run, and it is run until the cohort has the births that the engine gives it. The
mean numbers of descendants and ancestors therefore stay as they are. With equal factors for all
parities, births are independent.
"""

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


class Steps:
    """The chances of going from k to k' children while the clock runs for `times`.

    `steps[i]` is the matrix for `times[i]`, or a stack of them: the exponential of the matrix of
    rates, or its first `rows`. Chances to have a child come at the highest factor's rate, and each
    is taken with a probability that depends on k. The last k is open.
    """

    def __init__(self, factors: Array, times: Array, rows: int | None = None) -> None:
        pace, self.n, self.rows = factors.max(), len(factors), rows or len(factors)
        taken = np.append(factors[:-1], 0) / pace
        chance, powers = np.diag(1 - taken) + np.diag(taken[:-1], 1), [np.eye(self.n)]
        for term in range(1, TERMS):
            powers.append(powers[-1] @ chance / term)
        self.powers = np.reshape(powers, (TERMS, -1))
        # A long step is halved until it is short, and its matrix is then squared as often.
        self.halvings = np.ceil(np.log2(np.maximum(pace * times / LONGEST, 1)))
        self.any_long = self.halvings.any()
        short = pace * times / 2**self.halvings
        weights = [np.exp(-short)]
        for _ in range(1, TERMS):
            weights.append(weights[-1] * short)
        self.weights = np.moveaxis(np.array(weights), 0, -1)

    def __getitem__(self, i: int) -> Array:
        n, rows = self.n, self.rows
        if not self.any_long:
            return (self.weights[i] @ self.powers[:, : rows * n]).reshape(-1, rows, n)
        result = (self.weights[i] @ self.powers).reshape(-1, n, n)
        for done in range(int(self.halvings[i].max())):
            which = np.ravel(self.halvings[i]) > done
            long = result[which] / result[which].sum(axis=-1, keepdims=True)  # errors would grow
            result[which] = long @ long
        return result[:, :rows]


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
            found = Steps(factors, np.ones(1))[0][0, 0]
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
        step, start = Steps(self.factors, np.array([length / TICKS]))[0][0], 0.0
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


class Chain:
    """The childbearing of some cohorts of one sex, year by year. Arrays begin with [age, cohort].

    `present` is the chance of having that year's births:
    of those who die in a year, some have them and some do not, so that the mean is the engine's.

    High parities all have the same factor, and so the same future. Between years they are kept as
    one, the last of `kept` parities. Parity k counts as `kept_as[k]`.
    """

    def __init__(self, cohorts: Cohorts, parities: Parities, sex: int, people: slice, last: int):
        rows, later = np.arange(people.start, people.stop), np.array(cohorts.later["down"])
        self.children = np.minimum(rows + later[:, None], cohorts.size - 1)  # their cohorts
        births = cohorts.B[sex, rows, self.children] * (self.children <= last)
        self.present = ratio(cohorts.D[sex, rows, self.children], births)
        # In a year without births it does not matter, so take the chance of the next with some.
        self.present = np.maximum.accumulate(self.present[::-1])[::-1]

        kinds = parities.of(sex, rows + cohorts.origin - 1)
        groups = {kind: np.array([k is kind for k in kinds]) for kind in dict.fromkeys(kinds)}
        so_far = births.cumsum(axis=0)
        times = {
            k: np.diff(k.clock(so_far[:, own]), axis=0, prepend=0) for k, own in groups.items()
        }
        rate = max(kind.factors[-1] * own.max() for kind, own in times.items())
        more = next(n for n in count(1) if rate**n / factorial(n) < TOO_RARE)
        self.kept = max(kind.distinct for kind in groups)
        self.kept_as = np.minimum(np.arange(self.kept + more), self.kept - 1)
        self.never = np.array([kind.never for kind in kinds])
        # Years of birth in order have their kinds in order, so these can be joined end to end.
        self._steps = [Steps(k.factors[self.kept_as], own, self.kept) for k, own in times.items()]

    def step(self, age: int) -> Array:
        """[cohort, kept parity before, parity after]. Making it anew is faster than storing it."""
        first, *more = (steps[age] for steps in self._steps)
        return np.concatenate([first, *more]) if more else first


def sibling_matrices(
    cohorts: Cohorts, parities: Parities, people: slice, last: int
) -> dict[str, Array]:
    """The mother's other births, [cohort of ego, cohort of the sibling], older and younger.

    A birth picks a mother in proportion to her births in that year. So her other children follow
    from the mean product of her births in any two years.
    """
    mothers = cohorts.parents_of(people)
    mothers = slice(max(mothers.start, 0), mothers.stop)
    chain = Chain(cohorts, parities, FEMALE, mothers, last)
    (n_ages, n_mothers), n = chain.present.shape, chain.kept
    added, keep = np.arange(len(chain.kept_as)) - np.arange(n)[:, None], np.eye(n)[chain.kept_as]
    shares = np.eye(n)[np.zeros(n_mothers, int), None]
    earlier = np.zeros((n_mothers, n_ages, n))  # births in each earlier year, by her parity now
    pairs = np.zeros((n_mothers, n_ages, n_ages))  # [mother, earlier year, later year]
    for age in range(n_ages):
        step = chain.step(age)
        births = step * added
        pairs[:, :age, age] = (earlier[:, :age] @ births.sum(axis=-1, keepdims=True))[..., 0]
        pairs[:, age, age] = (shares @ (births * (added - 1))).sum(axis=(1, 2)) / 2
        earlier[:, :age] = earlier[:, :age] @ (step @ keep)
        earlier[:, age], shares = (shares @ births)[:, 0] @ keep, shares @ step @ keep
    pairs *= (chain.present.T * (1 - chain.never[:, None]))[:, None]

    rows, children = np.arange(mothers.start, mothers.stop)[:, None], chain.children.T
    picked = ratio(cohorts.U[FEMALE, children, rows], cohorts.D[FEMALE, rows, children])
    places = (children[:, :, None] * cohorts.size + children[:, None]).ravel()

    def added_up(by_mother: Array) -> Array:
        weights = (picked[..., None] * by_mother).ravel()
        return np.bincount(places, weights, cohorts.size**2).reshape(cohorts.size, -1)  # type: ignore[return-value]

    return {"older": added_up(pairs.transpose(0, 2, 1)), "younger": added_up(pairs)}
