"""Whole families: the mean of a product over ego's relatives, by generating functions.

Give each relative a factor, and everyone else the factor 1. With 0 for the living and 1 for the
dead, the mean of the product is the chance that none is alive. With s for the living, it is
P(0) + P(1) s + P(2) s² + ..., from which all these chances can be read.
"""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from demolib.core.ages import FEMALE, MALE, Array
from demolib.core.numerics import ratio
from demolib.demography.fathers import Fathers
from demolib.kin.engine.cohorts import Cohorts
from demolib.kin.engine.couples import Couples, parent_cohorts
from demolib.kin.engine.parity_chain import Chain, Parities, chain_of
from demolib.kin.table import Route

# For each route, by how much a living relative's factor falls short of 1: [sex, cohort, column]
Marks = Mapping[Route, Array]


class Families:
    """The means on 1 January of one year, [cohort, column]."""

    def __init__(self, cohorts: Cohorts, parities: Parities, fathers: Fathers, year: int) -> None:
        self.cohorts, self.parities, self.now = cohorts, parities, year - cohorts.origin
        self.alive = cohorts.S[:, :, self.now, None]
        self._chains: dict[int, tuple[int, Chain]] = {}
        self._couples = cache(lambda *ends: Couples(cohorts, fathers, slice(*ends)))

    def of_ego(self, marks: Marks, people: slice) -> Array:
        """[sex of ego, cohort, column]. Given her cohort, the two parts are independent."""
        above = self._above(marks, people)
        if not _go(marks, "down"):
            return np.array([above, above])
        chains = [self._chain(sex, people) for sex in (FEMALE, MALE)]
        below = self._per_birth(marks, "down", self._children_of(people))
        return np.array([above * _with_births(chain, below, is_ego=True) for chain in chains])

    def _chain(self, sex: int, people: slice) -> Chain:
        """Each chain is made up to the youngest cohort, so that it can serve later questions."""
        first, chain = self._chains.get(sex, (people.start, None))
        if chain is None or first > people.start:
            first, living = people.start, slice(people.start, self.now + 1)
            chain = chain_of(self.cohorts, self.parities, sex, living, self.now)
            self._chains[sex] = first, chain
        return chain.of(slice(people.start - first, people.stop - first))

    def _below(self, marks: Marks, sex: int, people: slice) -> Array:
        """A relative and her descendants. That she is alive means that she had all her births."""
        own = self.alive[sex, people] * (marks[()][sex, people] if () in marks else 0)
        # Those who are too young to have children need no chain.
        parents = slice(
            people.start, min(people.stop, self.now - self.cohorts.later["down"][0] + 1)
        )
        if not _go(marks, "down") or parents.stop <= parents.start:
            return 1 - own
        births = self._per_birth(marks, "down", self._children_of(parents))
        n = parents.stop - parents.start
        with_children = _with_births(self._chain(sex, parents), births, own[:n])
        return np.concatenate(
            [with_children, np.broadcast_to(1 - own[n:], (len(own) - n, with_children.shape[1]))]
        )

    def _per_birth(self, marks: Marks, step: str, born: slice) -> Array:
        """The factor that a birth into each of these cohorts brings."""
        result, some = (
            np.ones((born.stop - born.start, 1)),
            slice(born.start, min(born.stop, self.now + 1)),
        )
        for sex in (FEMALE, MALE):
            if (rest := _after(marks, step, sex)) and some.stop > some.start:
                short = self.cohorts.newborn[sex, some, None] * (1 - self._below(rest, sex, some))
                result = result - np.pad(short, ((0, len(result) - len(short)), (0, 0)))
        return result

    def _above(self, marks: Marks, people: slice) -> Array:
        """Her parents, her siblings, and all who are reached through them.

        They are independent of each other only once the cohorts of both parents are given.
        """
        m, parents = self.cohorts, self.cohorts.parents_of(people)
        rows, theirs = np.arange(people.start, people.stop)[:, None], parent_cohorts(m, people)
        chances, sides = m.U[:2, rows, theirs, None], []  # [sex, cohort, parent's age, column]
        for sex in (FEMALE, MALE):
            rest = _after(marks, "up", sex)
            own = self.alive[sex] * (rest[()][sex] if () in rest else 0)
            if sex == FEMALE and _go(marks, "side"):
                chain = self._chain(sex, parents)
                births = self._per_birth(marks, "side", self._children_of(parents))
                ages, places = np.arange(theirs.shape[1]), theirs - parents.start
                side = _around_a_birth(chain, births, own[parents])[ages, places]
                side = _divided(side, m.D[sex, theirs, rows, None])
            elif rest:  # A / U is one over the chance of having been there for ego's birth
                side = 1 - own[theirs] * ratio(m.A[sex, rows, theirs, None], chances[sex])
            else:
                continue
            if any(rest):
                side = side * self._above(rest, parents)[theirs - parents.start]
            sides.append((sex, side))
        if len(sides) == 2:
            fathers = self._couples(people.start, people.stop).over_fathers(sides[1][1])
            return (sides[0][1] * fathers).sum(axis=1)
        return (
            (chances[sides[0][0]] * sides[0][1]).sum(axis=1) if sides else np.ones((len(rows), 1))
        )

    def _children_of(self, people: slice) -> slice:
        later = self.cohorts.later["down"]
        return slice(people.start + later[0], max(people.stop, people.start) + later[-1])


def _go(marks: Marks, step: str) -> bool:
    """Whether any route begins with this step."""
    return any(route and route[0].step == step for route in marks)


def _after(marks: Marks, step: str, sex: int) -> Marks:
    """What is left of the routes that begin with this step, to a person of this sex."""
    return {
        r[1:]: mark for r, mark in marks.items() if r and r[0].step == step and sex in r[0].sexes
    }


class _Years:
    """A chain's years, with the factor z for each birth: the matrix of a year gets z^(k' - k)."""

    def __init__(self, chain: Chain, births: Array) -> None:
        self.steps, self.kept_as, parities = chain.steps, chain.kept_as, len(chain.kept_as)
        self.n_ages, self.n = chain.present.shape
        least = max(10.0 ** (-280 / parities), 1e-9)  # so that z can be divided by
        self.z = np.where(abs(births) < least, least, births)
        self.up = np.cumprod(np.repeat(self.z[:, None], parities, axis=1), axis=1)
        self.down = 1 / self.up[:, : chain.kept]

    def back(self, age: int, later: Array) -> Array:
        """From the mean over all later years, by parity, that including this year."""
        born, step = slice(age, age + self.n), self.steps[age]
        return self.down[born] * _times(step, self.up[born] * later.take(self.kept_as, axis=1))

    def forth(self, age: int, earlier: Array) -> Array:
        """From the mean over all earlier years, by parity, that with this one, for all parities."""
        born, step = slice(age, age + self.n), self.steps[age]
        return self.up[born] * _times(step.mT, self.down[born] * earlier)


def _backwards(years: _Years, present: Array, own: Array) -> Iterator[tuple[Array, Array]]:
    """From the last age to the first, the mean over the years after it, and that with it.

    Both are [cohort, parity, column], and count only the lives that last until this age.
    """
    with_it = np.zeros_like(years.down[: years.n]) - own[:, None]
    ending = -np.diff(present, axis=0, append=0)[..., None, None]
    for age in reversed(range(years.n_ages)):
        after = with_it + ending[age]
        with_it = years.back(age, after)
        yield after, with_it


def _with_births(
    chain: Chain, births: Array, own: Array | None = None, is_ego: bool = False
) -> Array:
    """The mean over someone's children. `own` is her chance of being alive times her mark."""
    present = np.ones_like(chain.present) if is_ego else chain.present
    own = np.zeros((present.shape[1], 1)) if own is None else own
    for _, with_it in _backwards(_Years(chain, births), present, own):
        childless_at_first = with_it[:, 0]
    never = chain.never[:, None]
    return never * (1 - own) + (1 - never) * (childless_at_first + 1 - present[0, :, None])


def _around_a_birth(chain: Chain, births: Array, own: Array) -> Array:
    """[age, cohort, column]: the mean of her births at that age times the product over the rest.

    The chain is split at that birth: forwards up to it, and backwards from the end. Her births in
    the year are her parity after it less that before it.
    """
    years = _Years(chain, births)
    later = [*_backwards(years, chain.present, own)][::-1]
    parity, kept, result = np.arange(len(chain.kept_as)), chain.kept, []
    # Add up the parities that are kept as one: once as they are, and once times the parity.
    adding = np.concatenate([chain.keeping.T, chain.keeping.T * parity])
    before = np.zeros_like(years.down[: years.n]) + (parity[:kept] == 0)[:, None]
    for age, (after, with_it) in enumerate(later):
        sums = _times(adding, years.forth(age, before))
        births_then = sums[:, kept:] * after - parity[:kept, None] * before * with_it
        result.append(births_then.sum(axis=1) / years.z[age : age + years.n])
        before = sums[:, :kept]
    return np.array(result) * (1 - chain.never[:, None])


def _times(matrices: Array, values: Array) -> Array:
    """Real matrices times values that may be complex, which NumPy would do four times over."""
    return (matrices @ np.ascontiguousarray(values).view(float)).view(values.dtype)


def _divided(values: Array, by: Array) -> Array:
    return values * ratio(np.ones_like(by), by)
