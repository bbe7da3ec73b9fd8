"""Planning a kin forecast so that it fits in memory.

Quantiles need every path at once. So the paths are gone through in several rounds, each for some
of the relatives; and a relative that is the sum of two others needs no memory of its own.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from demolib.core.ages import Array, Integers
from demolib.kin.engine.cohorts import Cohorts
from demolib.kin.engine.counter import generations_behind, halves_of
from demolib.kin.table import Route

# Reads something off the matrices: (cohorts, years) -> [row, year, age].
Measure = Callable[[Cohorts, Integers], Array]
Relative = tuple[Route, int]  # and the sex of ego


class Round(NamedTuple):
    """One pass through the paths."""

    measure: Measure
    generations: int
    """How many generations back the measure looks."""
    sums: list[list[int]]
    """For each row of the result, the rows of the measure that add up to it."""


def branch(relative: Relative) -> tuple[int, int]:
    """A sort key that puts relatives who share products together: (0, 1 or 2, steps from ego)."""
    steps = [link.step for link in relative[0]]
    descendant, ancestor = set(steps) == {"down"}, set(steps) == {"up"}
    return (0 if descendant else 1 if ancestor else 2), len(steps)


def plan(
    relatives: Sequence[Relative], count: Callable[..., Array], most: int, *, additive: bool
) -> list[Round]:
    """Split the relatives, in order, into rounds that each `count` at most `most` of them."""

    def terms(relative: Relative) -> list[Relative]:
        parts = [(route, relative[1]) for route in halves_of(relative[0])]
        if additive and parts and all(part in relatives for part in parts):
            return [term for part in parts for term in terms(part)]
        return [relative]

    def counted(some: Sequence[Relative]) -> list[Relative]:
        return list(dict.fromkeys(term for relative in some for term in terms(relative)))

    def pieces(some: Sequence[Relative], depth: int) -> Iterator[Sequence[Relative]]:
        """Cut `some` into pieces that fit: by branch, then by generation, then one by one."""
        if len(counted(some)) <= most or len(some) == 1:
            yield some
        else:
            for _, piece in groupby(some, lambda one: (*branch(one), one)[: depth + 1]):
                yield from pieces(list(piece), depth + 1)

    groups: list[list[Relative]] = [[]]
    for piece in pieces(relatives, 0):
        if groups[-1] and len(counted([*groups[-1], *piece])) > most:
            groups.append([])
        groups[-1] += piece
    rounds = []
    for group in groups:
        # Those who reach back furthest go first, since their products can then serve the others.
        rows = sorted(counted(group), key=lambda relative: -generations_behind([relative]))
        sums = [[rows.index(term) for term in terms(relative)] for relative in group]
        rounds.append(Round(partial(count, rows), generations_behind(rows), sums))
    return rounds
