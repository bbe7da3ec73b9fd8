"""Counting relatives: the matrices of `Cohorts`, multiplied along a route of the kin table."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from demolib.core.ages import FEMALE, Array
from demolib.kin.engine.bands import ROWS, blocks, count_blocks, multiply
from demolib.kin.engine.cohorts import Cohorts
from demolib.kin.table import Link, Route


class Counter:
    """Multiplies from the right, and never makes a product twice.

    `weight[sex, cohort, column]` is what each relative at the end of a route adds to the count,
    such as the chance of being alive in each year. `living` says that the dead weigh nothing.
    """

    def __init__(self, cohorts: Cohorts, egos: slice, weight: Array, living: bool = True) -> None:
        self.cohorts, self.egos, self.living = cohorts, egos, living
        self.weight = np.ascontiguousarray(weight)
        self.known: dict[tuple[object, ...], Array] = {}

    def __call__(self, route: Route, sex: int = FEMALE) -> Array:
        """The sum of the weights of ego's relatives, [ego's cohort, column]."""
        return self._follow(route, sex, self.egos, is_ego=True)

    def _follow(self, route: Route, sex: int, people: slice, is_ego: bool = False) -> Array:
        if not route:
            return self.weight[sex, people]
        # Only descendants differ between the sexes. Only an ego is known to be alive.
        who = sex + 2 * is_ego if route[0].step == "down" else 0
        return self._once((route, who), people, lambda: self._multiply(route, sex, people, is_ego))

    def _multiply(self, route: Route, sex: int, people: slice, is_ego: bool) -> Array:
        if parts := halves_of(route):
            one, other = parts
            return self._follow(one, sex, people, is_ego) + self._follow(other, sex, people, is_ego)

        m, (step, sexes), rest = self.cohorts, route[0], route[1:]
        later = m.later[step]
        # Those born too late to have such a relative before the end have none.
        some = slice(people.start, min(people.stop, m.end - max(later.start, 0)))
        n = count_blocks(some)
        if not n:
            return np.zeros((people.stop - people.start, self.weight.shape[-1]))
        theirs = slice(some.start + later[0], some.start + n * ROWS + later[-1])
        if step == "up":
            (parent,) = sexes
            matrix = blocks(
                (m.A if self.living and not rest else m.U)[parent], some.start, n, later
            )
            values = self._follow(rest, parent, theirs)
        else:
            if step == "down":
                matrix = blocks((m.B if is_ego else m.D)[sex], some.start, n, later)
            else:
                matrix = self._once(step, some, lambda: m.siblings(step, some))
            values = self._once((sexes, rest), theirs, lambda: self._per_birth(sexes, rest, theirs))
        return multiply(matrix, values, people.stop - people.start)

    def _per_birth(self, sexes: tuple[int, ...], rest: Route, born: slice) -> Array:
        newborn = self.cohorts.newborn[:, born, None]
        girls_or_boys = [newborn[sex] * self._follow(rest, sex, born) for sex in sexes]
        return sum(girls_or_boys[1:], girls_or_boys[0])

    def _once(self, what: object, people: slice, compute: Callable[[], Array]) -> Array:
        key = (what, people.start, people.stop)
        if (result := self.known.get(key)) is None:
            result = self.known[key] = compute()
        return result


@cache
def halves_of(route: Route) -> tuple[Route, ...]:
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
