"""Counting the living relatives of everyone in a record of who is whose child."""

from typing import NamedTuple

import numpy as np

from demolib.core.ages import Array, Integers
from demolib.kin.table import Route

UNKNOWN = -1


class FamilyTree(NamedTuple):
    """Everyone who ever lived, in order of birth. A person is a position in these arrays."""

    sex: Integers
    parents: Integers
    """The row of mothers and the row of fathers. The founders' parents are UNKNOWN."""
    living: Integers
    """The positions of those who are alive at the end."""
    age: Integers
    """The ages of the living."""


def count_living(tree: FamilyTree, route: Route) -> Integers:
    """For each living person, the living people at the end of the route.

    We walk the route backwards. At first each of the living counts 1, and each step hands these
    counts on to the people one link nearer to ego.
    """
    count = np.zeros(len(tree.sex))
    count[tree.living] = 1
    mother, father = tree.parents
    for step, sexes in reversed(route):
        count = count * np.isin(tree.sex, sexes)
        if step == "up":
            count = _count_of(tree.parents, count).sum(axis=0)
        elif step == "down":
            count = _sum_over_children(mother, count) + _sum_over_children(father, count)
        else:
            siblings = _count_of(mother, _sum_over_children(mother, count)) - count
            if step != "side":
                older = _sum_over_older_siblings(mother, count)
                siblings = older if step == "older" else siblings - older
            count = siblings * (mother != UNKNOWN)
    return count[tree.living].astype(np.int64)


def _count_of(people: Integers, count: Array) -> Array:
    return np.where(people == UNKNOWN, 0, count[people])


def _sum_over_children(parent: Integers, count: Array) -> Array:
    known = parent != UNKNOWN
    return np.bincount(parent[known], count[known], len(count)).astype(np.float64)


def _sum_over_older_siblings(mother: Integers, count: Array) -> Array:
    """Sort people by their mother, and take a running sum that restarts in each family."""
    order = np.argsort(mother, kind="stable")
    before = np.cumsum(count[order]) - count[order]
    firstborn = np.searchsorted(mother[order], mother[order])
    older = np.empty_like(count)
    older[order] = before - before[firstborn]
    return older
