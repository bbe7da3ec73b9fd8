"""What can be counted about a relative: living, born, dead, mean age, years lived together."""

from collections.abc import Callable, Sequence

import numpy as np

from demolib.core.ages import Array, Integers
from demolib.kin.engine.cohorts import Cohorts, egos
from demolib.kin.engine.counter import KinCounter
from demolib.kin.engine.parity_chain import Parities, sibling_matrices
from demolib.kin.table import EVERYONE, RELATIVES, Route

# A relative, and the sex of ego.
Relatives = Sequence[tuple[Route, int]]


def living(ages: Integers, relatives: Relatives, cohorts: Cohorts, years: Integers) -> Array:
    """The expected number alive."""
    alive = cohorts.S.take(years - cohorts.origin, axis=2)
    return _weighted_count(ages, relatives, cohorts, years, alive)


def born(ages: Integers, relatives: Relatives, cohorts: Cohorts, years: Integers) -> Array:
    """The expected number born so far, whether or not they reached their first 1 January."""
    people, place = egos(cohorts, years, ages)
    arrived = (np.arange(cohorts.size)[:, None] <= years - cohorts.origin).astype(np.float64)
    infant_survival = cohorts.newborn / cohorts.birth_shares
    descendants = KinCounter(cohorts, people, arrived / infant_survival[..., None])
    ancestors = KinCounter(cohorts, people, np.array([arrived, arrived]), living=False)

    def count(route: Route, sex: int) -> Array:
        if route == RELATIVES:
            return np.sum([count(part, sex) for part in EVERYONE], axis=0)
        return (ancestors if route[-1].step == "up" else descendants)(route, sex).take(place)

    return np.array([count(*relative) for relative in relatives])


def lost(ages: Integers, relatives: Relatives, cohorts: Cohorts, years: Integers) -> Array:
    """The expected number who have died so far, babies included, even before ego was born."""
    ever, alive = (count(ages, relatives, cohorts, years) for count in (born, living))
    return np.maximum(ever - alive, 0)


def dying(ages: Integers, relatives: Relatives, cohorts: Cohorts, years: Integers) -> Array:
    """Of those alive on 1 January, the expected number who die during the year."""
    columns = years - cohorts.origin
    if columns[-1] + 1 >= cohorts.end:
        raise ValueError(f"There are no death rates for {years[-1]}, so nobody's death is known.")
    lost = np.maximum(cohorts.S[:, :, columns] - cohorts.S[:, :, columns + 1], 0)
    return _weighted_count(ages, relatives, cohorts, years, lost)


def by_age(ages: Integers, relatives: Relatives, cohorts: Cohorts, years: Integers) -> Array:
    """For one year and one age of ego, the expected number alive at each age of their own."""
    people, _ = egos(cohorts, years, ages)
    now, last = years[0] - cohorts.origin, cohorts.population.shape[-1] - 1
    own_age = np.minimum(now - np.arange(cohorts.size), last)
    alive = cohorts.S[:, :, now, None] * (own_age[:, None] == np.arange(last + 1))
    count = KinCounter(cohorts, people, alive)
    return np.array([count(*relative) for relative in relatives])


def age_of_kin(ages: Integers, relatives: Relatives, cohorts: Cohorts, years: Integers) -> Array:
    """The mean age in completed years of those alive (5.74), and NaN where there can be none."""
    columns = years - cohorts.origin
    weighted = cohorts.S[:, :, columns] * (columns - np.arange(cohorts.size)[:, None])
    total = _weighted_count(ages, relatives, cohorts, years, weighted)
    number = living(ages, relatives, cohorts, years)
    return total / np.where(number > 0, number, np.nan)


def shared_years(ages: Integers, relatives: Relatives, cohorts: Cohorts, years: Integers) -> Array:
    """Years that the relatives have lived since ego was in age class 0.

    One who is born or dies between two 1 Januaries counts half a year.
    """
    people, place = egos(cohorts, years, ages)
    rows = place // len(years)
    lifetime = slice(people.start, years[-1] - cohorts.origin + 1)
    count = KinCounter(cohorts, people, cohorts.S[:, :, lifetime])
    now = (years - cohorts.origin - people.start)[:, None]
    results = []
    for relative in relatives:
        alive = np.triu(count(*relative))  # row i is born in column i
        total = np.cumsum(alive, axis=1)
        results.append(total[rows, now] - (alive[rows, rows] + alive[rows, now]) / 2)
    return np.array(results)


def _weighted_count(
    ages: Integers, relatives: Relatives, cohorts: Cohorts, years: Integers, weight: Array
) -> Array:
    people, place = egos(cohorts, years, ages)
    count, result = KinCounter(cohorts, people, weight), np.empty((len(relatives), *place.shape))
    for relative, row in zip(relatives, result, strict=True):
        count(*relative).take(place, out=row, mode="clip")  # "clip" spares NumPy a copy
    return result


def with_parities(
    parities: Parities,
    count: Callable[..., Array],
    ages: Integers,
    relatives: Relatives,
    cohorts: Cohorts,
    years: Integers,
) -> Array:
    """One of these counts where births depend on parity. That changes only the step to siblings."""
    routes = [
        part for route, _ in relatives for part in (EVERYONE if route == RELATIVES else [route])
    ]
    ups = [
        sum(link.step == "up" for link in r) for r in routes if {k.step for k in r} - {"up", "down"}
    ]
    if ups:
        people, _ = egos(cohorts, years, ages)
        people = slice(people.start - max(ups) * cohorts.parent_ages.stop, people.stop)
        cohorts.by_parity = sibling_matrices(cohorts, parities, people, years[-1] - cohorts.origin)
    return count(ages, relatives, cohorts, years)


COUNTS = {
    "living": living,
    "born": born,
    "lost": lost,
    "dying": dying,
    "mean_age": age_of_kin,
    "shared_years": shared_years,
}
