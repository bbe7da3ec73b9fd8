"""Counting relatives: the matrices of `Cohorts`, multiplied along a route of the kin table."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from demolib.core.ages import FEMALE, Array
from demolib.kin.engine.bands import ROWS, blocks, count_blocks, multiply
from demolib.kin.engine.cohorts import Cohorts
from demolib.kin.table import EVERYONE, RELATIVES, Link, Route


class KinCounter:
    """Counts relatives by multiplying matrices from the right. It keeps each product for reuse.

    `weight[sex, cohort, column]` is what each relative at the end of a route adds to the count,
    such as the chance of being alive in each year. `living` says that the dead weigh nothing.
    """

    def __init__(self, cohorts: Cohorts, egos: slice, weight: Array, living: bool = True) -> None:
        self.cohorts, self.egos, self.living = cohorts, egos, living
        self.weight = np.ascontiguousarray(weight)
        self.known: dict[tuple[object, ...], Array] = {}

    def __call__(self, route: Route, sex: int = FEMALE) -> Array:
        """The sum of the weights of ego's relatives, [ego's cohort, column]."""
        if route == RELATIVES:
            return np.sum([self(part, sex) for part in EVERYONE], axis=0)
        return self._follow(route, sex, self.egos, is_ego=True)

    def _follow(self, route: Route, sex: int, people: slice, is_ego: bool = False) -> Array:
        """The count at the end of `route`, for each cohort of `people`."""
        if not route:
            return self.weight[sex, people]
        # Only descendants depend on the person's sex, and on her being ego, who is surely alive.
        key = (route, sex, is_ego) if route[0].step == "down" else route
        return self._reuse(key, people, lambda: self._multiply(route, sex, people, is_ego))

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
            to_parent = m.A if self.living and not rest else m.U
            matrix = blocks(to_parent[parent], some.start, n, later)
            values = self._follow(rest, parent, theirs)
        else:
            if step == "down":
                matrix = blocks((m.B if is_ego else m.D)[sex], some.start, n, later)
            else:
                matrix = self._reuse(step, some, lambda: m.siblings(step, some))
            values = self._reuse(
                (sexes, rest), theirs, lambda: self._per_birth(sexes, rest, theirs)
            )
        return multiply(matrix, values, people.stop - people.start)

    def _per_birth(self, sexes: tuple[int, ...], rest: Route, born: slice) -> Array:
        """The count along `rest` per birth: that of a girl or a boy, times the chance of one."""
        newborn = self.cohorts.newborn[:, born, None]
        girls_or_boys = [newborn[sex] * self._follow(rest, sex, born) for sex in sexes]
        return sum(girls_or_boys[1:], girls_or_boys[0])

    def _reuse(self, what: object, people: slice, compute: Callable[[], Array]) -> Array:
        key = (what, people.start, people.stop)
        if (result := self.known.get(key)) is None:
            result = self.known[key] = compute()
        return result


@cache
def halves_of(route: Route) -> tuple[Route, ...]:
    """Two routes that add up to this one, or none. Adding counts is faster than multiplying.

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
