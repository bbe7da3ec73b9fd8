"""Adding ages up to groups, and splitting groups into single ages."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np
import pandas as pd

from demolib.core.ages import (
    SEXES,
    Array,
    Schedule,
    check_real_ages,
    read_schedule,
    with_ages_as_index,
)
from demolib.core.arguments import checked, whole_numbers
from demolib.measures.graduation import graduate_counts

Counts: TypeAlias = pd.Series | pd.DataFrame  # by age, perhaps with a column for each sex


@checked
def regroup(counts: Counts, ages: Iterable[int]) -> pd.Series | pd.DataFrame:
    """Add people, or events, up to wider age groups. Never do this to rates.

    Parameters
    ----------
    counts
        A Series or a table, by age or by (year, age).
    ages
        The first age of each new group. An old group must begin there, too. The first must be
        the lowest age in `counts`, and the last group is open.

    Examples
    --------
    >>> regroup(pd.Series({0: 2, 1: 8, 5: 10, 10: 9, 15: 70}), [0, 5, 15]).to_dict()
    {0: 10, 5: 19, 15: 70}
    """
    starts = np.unique(whole_numbers(ages, "ages"))

    def add_up(old: Schedule) -> Schedule:
        if starts[0] > old.ages[0]:
            raise ValueError(
                f"The new groups begin at {starts[0]}, which would drop everyone younger. "
                f"Begin with {old.ages[0]}."
            )
        columns = [position(old, age) for age in starts]
        return old._replace(ages=starts, values=np.add.reduceat(old.values, columns, axis=1))

    totals = _change_each_column(counts, add_up)
    return totals.astype(int) if np.asarray(counts).dtype.kind in "iu" else totals


@checked
def to_single_ages(counts: Counts) -> pd.Series | pd.DataFrame:
    """Split age groups into single ages along a smooth curve. The open group stays as it is.

    Each group keeps its total, and nothing turns negative: the method looks for the least bent
    curve of logarithms. It cannot bring back what grouping has hidden, such as one small cohort.

    Parameters
    ----------
    counts
        A Series or a table, by age or by (year, age), with groups of any width.

    Examples
    --------
    >>> to_single_ages(pd.Series({0: 48, 2: 12, 4: 3, 6: 1})).round(3).tolist()
    [32.0, 16.0, 8.0, 4.0, 2.0, 1.0, 1.0]
    """

    def split(old: Schedule) -> Schedule:
        check_real_ages(old)
        if len(old.ages) < 3:
            raise ValueError("A curve needs at least two closed age groups below the open one.")
        single = graduate_counts(old.values[:, :-1], tuple(old.ages.tolist()))
        ages = np.arange(old.ages[0], old.ages[-1] + 1)
        return old._replace(ages=ages, values=np.hstack([single, old.values[:, -1:]]))

    return _change_each_column(counts, split)


def read_counts(counts: Counts, name: str = "counts") -> Schedule:
    """Check people by age. A table with the columns female and male counts both together."""
    if isinstance(counts, pd.DataFrame) and all(sex in counts for sex in SEXES):
        women, men = read_sexes(counts, name)
        return women._replace(values=women.values + men.values)
    return read_schedule(counts, name)


def read_sexes(population: pd.DataFrame, name: str = "population") -> tuple[Schedule, Schedule]:
    """Check a table with the columns female and male, and return them in this order."""
    if not isinstance(population, pd.DataFrame) or not all(sex in population for sex in SEXES):
        raise ValueError(f"{name} must be a table with the columns 'female' and 'male'.")
    population = with_ages_as_index(population)
    women, men = (read_schedule(population[sex], f"{sex} {name}") for sex in SEXES)
    return women, men


def between(counts: Schedule, start: int, stop: int | None = None) -> Array:
    """For each year, the sum from age `start` up to but not including `stop`."""
    if stop is not None and stop <= start:
        raise ValueError(f"The ages must rise, but {start} is followed by {stop}.")
    end = None if stop is None else position(counts, stop)
    return counts.values[:, position(counts, start) : end].sum(axis=1)


def position(schedule: Schedule, age: int) -> int:
    """The column of the group that begins at `age`."""
    ages = schedule.ages
    if age > 0:
        check_real_ages(schedule)
    if age < ages[0]:
        raise ValueError(f"This needs the ages from {age} on, but the data begin at {ages[0]}.")
    if age not in ages:
        start = ages[ages < age][-1]
        group = f"{start}+" if start == ages[-1] else f"{start}-{ages[ages > age][0] - 1}"
        raise ValueError(
            f"The age limit {age} lies inside the group {group}. Choose a limit at which a group "
            "begins, or split closed groups first with dl.to_single_ages."
        )
    return int(np.searchsorted(ages, age))


def divide(top: Array, bottom: Array, nobody: str) -> Array:
    """A quotient, or an error that says who is missing from its denominator."""
    if not np.all(bottom):
        raise ValueError(f"There are no {nobody}, so this would divide by zero.")
    return top / bottom


def same_rows(**schedules: Schedule) -> Schedule:
    """Check that all have the same ages, and the same years if any. Return one that has years."""
    (name, first), *others = sorted(schedules.items(), key=lambda item: item[1].years is None)
    for other_name, other in others:
        if odd := sorted(set(first.ages.tolist()) ^ set(other.ages.tolist())):
            raise ValueError(
                f"{name} and {other_name} must have the same age groups, but only one of them has "
                f"a group that begins at {odd[0]}. dl.regroup adds counts up to wider groups."
            )
        check_same_years(first, other, f"{name} and {other_name}")
    return first


def check_same_years(one: Schedule, other: Schedule, names: str) -> None:
    """Refuse two schedules whose years differ. One without years goes with any."""
    if one.years is None or other.years is None:
        return
    if odd := sorted(set(one.years.tolist()) ^ set(other.years.tolist())):
        raise ValueError(f"{names} must cover the same years, but only one has {odd[0]}.")


def _change_each_column(counts: Counts, change: Callable[[Schedule], Schedule]) -> Counts:
    if isinstance(counts := with_ages_as_index(counts), pd.DataFrame):
        return pd.DataFrame({name: _change_each_column(counts[name], change) for name in counts})
    new = change(read_schedule(counts, "counts"))
    return pd.Series(new.values.ravel(), new.index, name=getattr(counts, "name", None))
