"""Counting relatives: the matrices of `Cohorts`, multiplied along a route of the kin table."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from demolib.core.ages import FEMALE, Array
from demolib.kin.engine.bands import blocks, count_blocks, multiply
from demolib.kin.engine.cohorts import EITHER, Cohorts
from demolib.kin.table import EVERYONE, RELATIVES, Link, Route


class KinCounter:
    """Counts relatives by multiplying matrices from the right. It keeps each product for reuse.

    `weight[sex, cohort, column]` is what each relative at the end of a route adds to the count,
    such as the chance of being alive in each year. `living` says that the dead weigh nothing.
    """

    def __init__(self, cohorts: Cohorts, egos: slice, weight: Array, living: bool = True) -> None:
        self.cohorts, self.egos, self.living = cohorts, egos, living
        self.weight = np.ascontiguousarray(weight)
        self.known: dict[object, Array] = {}
        self.siblings = cache(
            lambda order, first: cohorts.siblings(order, slice(first, cohorts.end))
        )

    def __call__(self, route: Route, sex: int = FEMALE) -> Array:
        """The sum of the weights of ego's relatives, [ego's cohort, column]."""
        if route == RELATIVES:
            return np.sum([self(part, sex) for part in EVERYONE], axis=0)
        first, stop = self.egos.start, self.egos.stop
        return self._follow(route, sex, first, is_ego=True)[: stop - first]

    def _follow(self, route: Route, sex: int, first: int, is_ego: bool = False) -> Array:
        """The count at the end of `route`, for each cohort from `first` on."""
        if not route:
            return self.weight[sex, first:]
        # Only descendants depend on the person's sex, and on her being ego, who is surely alive.
        key = (route, sex, is_ego) if route[0].step == "down" else route
        return self._reuse(key, first, lambda: self._count(route, sex, first, is_ego))

    def _count(self, route: Route, sex: int, first: int, is_ego: bool) -> Array:
        m, (step, sexes), rest = self.cohorts, route[0], route[1:]
        if step == "side" or len(route[-1].sexes) == 2:
            one, other = (self._follow(half, sex, first, is_ego) for half in halves_of(route))
            return one + other

        later = m.later[step]
        # Those born too late to have such a relative before the end have none.
        n = count_blocks(slice(first, m.end - max(later.start, 0)))
        if not n:
            return np.zeros_like(self.weight[0, first:])
        if step == "up":
            parent = sexes[0] if len(sexes) == 1 else EITHER
            to_parent = m.A if self.living and not rest else m.U
            matrix = blocks(to_parent[parent], first, n, later)
            values = self._follow(rest, parent, first + later.start)
        else:
            births = (m.B if is_ego else m.D)[sex]
            matrix = (
                blocks(births, first, n, later) if step == "down" else self.siblings(step, first)
            )
            values = self._per_birth(sexes, rest, first + later.start)
        return multiply(matrix, values, m.size - first)

    def _per_birth(self, sexes: tuple[int, ...], rest: Route, first: int) -> Array:
        """The count along `rest` per birth: that of a girl or a boy, times the chance of one."""
        if len(sexes) == 2:
            return self._follow(rest, EITHER, first)
        chance = self.cohorts.newborn[sexes[0], first:, None]
        return self._reuse(
            (sexes, rest), first, lambda: chance * self._follow(rest, sexes[0], first)
        )

    def _reuse(self, key: object, first: int, compute: Callable[[], Array]) -> Array:
        """All counts end with the same cohort, so one that begins earlier holds the others."""
        rows, result = self.cohorts.size - first, self.known.get(key)
        if result is None or len(result) < rows:
            result = self.known[key] = compute()
        return result[-rows:]


@cache
def halves_of(route: Route) -> tuple[Route, ...]:
    """Two routes that add up to this one, or none.

    Children are daughters plus sons, grandmothers those of the mother plus those of the father,
    and siblings the older plus the younger.
    """
    first, last = route[0], route[-1]
    if route == RELATIVES:
        return ()
    if len(last.sexes) == 2:
        return tuple((*route[:-1], Link(last.step, (sex,))) for sex in last.sexes)
    if first.step == "up" and len(first.sexes) == 2:
        return tuple((Link("up", (sex,)), *route[1:]) for sex in first.sexes)
    if first.step == "side":
        return tuple((first._replace(step=step), *route[1:]) for step in ("older", "younger"))
    return ()


def generations_behind(relatives: Iterable[tuple[Route, int]]) -> int:
    """How many generations back these relatives reach."""
    reach = {
        "up": 1,
        "down": 0,
        "any": 3,
    }  # a sibling takes 2: the mother, and all her years of births
    return max(1, *(sum(reach.get(link.step, 2) for link in route) for route, _ in relatives))
