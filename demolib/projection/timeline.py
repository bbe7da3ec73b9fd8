"""What all assumptions share: their years, the speed of a change, and the table they become."""

from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Schedule
from demolib.core.arguments import is_number, whole_number

LONGEST_PROJECTION = 1000


def years_between(start: int, until: int) -> range:
    """The checked years from `start` to `until`, both included."""
    first = whole_number(start, "start", least=0)
    if whole_number(until, "until", least=first) > first + LONGEST_PROJECTION:
        raise ValueError(f"until is {until}, more than {LONGEST_PROJECTION} years ahead.")
    return range(first, until + 1)


def share_of_the_way(years: range, by: int | None, speed: str) -> Array:
    """How much of a change is done, [year, 1]: none in the first year, and all from `by` on.

    With s the share of the time gone, that is s (linear), 1 - (1 - s)^2 (fast) or s^2 (slow).
    """
    name, end = ("until", years[-1]) if by is None else ("by", by)
    length = whole_number(end, name, least=years[0] + 1) - years[0]
    s = np.minimum(np.arange(len(years)) / length, 1)[:, None]
    curves = {"fast": 1 - (1 - s) ** 2, "linear": s, "slow": s**2}
    if not isinstance(speed, str) or speed not in curves:
        raise ValueError(f"speed must be 'fast', 'linear' or 'slow', not {speed!r}.")
    return curves[speed]


def one_number(value: Any, name: str) -> float:
    """Check that `value` is one finite number."""
    if not is_number(value):
        raise ValueError(f"{name} must be one number, not {value!r}.")
    return float(value)


def by_year_and_age(values: Array, years: range, like: Schedule) -> pd.Series:
    """Label an array [year, age]. Labels such as "40-49" stay, since they tell a group's width."""
    ages: list[Any] = like.ages.tolist()
    if wide := like.labelled_widths:
        ages = [f"{x}-{x + wide[x] - 1}" if x in wide else str(x) for x in ages]
    index = pd.MultiIndex.from_product([years, ages], names=["year", "age"])
    return pd.Series(values.ravel(), index)
