"""Age groups, and the checks that every table by age passes before it is used."""

import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]
Integers = NDArray[np.int64]

SEXES = ("female", "male")
FEMALE, MALE = 0, 1

_LABEL = re.compile(r"(\d+)(?:\.0)?\s*(?:[-–]\s*(\d+)|(\+))?")


class Schedule(NamedTuple):
    """Checked numbers by age: one row of `values` for each year, or one row if there is none."""

    years: Integers | None
    ages: Integers
    values: Array
    labelled_widths: dict[int, int]
    """The width of each group whose label states it, as "1-4" does."""

    @property
    def index(self) -> pd.Index:
        """The pandas index that belongs to `values.ravel()`."""
        if self.years is None:
            return pd.Index(self.ages, name="age")
        return pd.MultiIndex.from_product([self.years, self.ages], names=["year", "age"])

    @property
    def edges(self) -> tuple[int, ...]:
        """The first age of each group, and the age after the last, taken as closed.

        That group is as wide as its label says, or else as wide as the one before.
        """
        ages = self.ages.tolist()
        return (*ages, ages[-1] + (self.labelled_widths.get(ages[-1]) or ages[-1] - ages[-2]))

    def first(self, mask: NDArray[np.bool_]) -> str:
        """Name the first place where `mask` is true, for an error message."""
        row, column = np.argwhere(mask)[0]
        year = "" if self.years is None else f" in {self.years[row]}"
        return f"at age {self.ages[column]}{year}"

    def per_year(self, values: Array, name: str) -> float | pd.Series:
        """Return one value for each row as a Series by year, or as a number if there is no year."""
        if self.years is None:
            return float(values[0])
        return pd.Series(values, index=pd.Index(self.years, name="year"), name=name)


def lower_bounds(labels: Iterable[Any], name: str) -> Integers:
    """Turn age labels into the first age of each group.

    Examples
    --------
    >>> lower_bounds([0, "1-4", "5+"], "deaths").tolist()
    [0, 1, 5]
    """
    groups = []
    for label in labels:
        match = _LABEL.fullmatch(str(label).strip())
        if match is None:
            raise ValueError(
                f"{name} has a row called {label!r}, which is not an age. Write ages as 0, 1, 5 or "
                "as '1-4', '85+'. If this row is a total, leave it out."
            )
        groups.append((int(match[1]), match[2], match[3], label))
    starts = sorted(group[0] for group in groups)
    following = dict(zip(starts, starts[1:], strict=False))
    for start, end, is_open, label in groups:
        after = following.get(start)
        if after == start:
            raise ValueError(f"{name} has more than one row for age {start}.")
        if after is not None and (is_open or (end and int(end) + 1 != after)):
            raise ValueError(
                f"In {name}, the group {label!r} is followed by one that begins at {after}. "
                "Age groups must not overlap or leave a gap."
            )
    return np.array([group[0] for group in groups], dtype=np.int64)


def read_schedule(data: Any, name: str, *, signed: bool = False) -> Schedule:
    """Check a Series by age, or by year and age, and sort it.

    Every value must be a finite number, and not negative unless `signed` is set.
    """
    if isinstance(data, Mapping):
        data = pd.Series(data)
    if isinstance(data, pd.DataFrame) and data.shape[1] == 1:
        data = data.iloc[:, 0]
    if isinstance(data, pd.DataFrame):
        raise ValueError(f"{name} is a table with {_columns_and_remedy(data)}")
    if not isinstance(data, pd.Series) or data.index.nlevels > 2:
        raise ValueError(
            f"{name} must be a pandas Series with the ages as its index, "
            "such as pd.Series({0: 0.004, 1: 0.0002, 5: 0.0001})."
        )
    if data.empty:
        raise ValueError(f"{name} is empty.")
    if data.index.has_duplicates:
        twice = data.index[data.index.duplicated()].tolist()[0]
        raise ValueError(f"{name} has more than one row for {twice}.")
    try:
        data = data.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} holds text where numbers belong ({error}). Python needs a decimal point, "
            "not a comma, and no marks between thousands."
        ) from None

    if data.index.nlevels == 1:
        if data.index.name == "year":
            raise ValueError(f"{name} is indexed by year. It must be indexed by age.")
        years, labels, values = None, data.index, data.to_numpy()[None]
    else:
        table = data.unstack("age" if "age" in data.index.names else 1).sort_index()
        years = whole_numbers(table.index, f"The years of {name}")
        labels, values = table.columns, table.to_numpy()
    ages = lower_bounds(labels, name)
    order = np.argsort(ages)
    schedule = Schedule(years, ages[order], values[:, order], _labelled_widths(labels))

    if (missing := ~np.isfinite(schedule.values)).any():
        raise ValueError(
            f"{name} has no number {schedule.first(missing)}. The cell is empty, or comes from a "
            "division by zero. Fill it in, or merge that age with its neighbours."
            + _remedy_for_gaps(schedule, missing)
        )
    if not signed and (negative := schedule.values < 0).any():
        raise ValueError(f"{name} is negative {schedule.first(negative)}.")
    return schedule


def _remedy_for_gaps(schedule: Schedule, missing: Any) -> str:
    """Advice for missing old ages and missing years, which downloaded tables often have."""
    if schedule.ages[missing.any(axis=0)].min() >= 90:
        return " For death rates, dl.build_demography replaces the oldest ages by a curve."
    return "" if missing.any(axis=1).all() else " Or keep the years that are complete, with .loc."


def _labelled_widths(labels: Iterable[Any]) -> dict[int, int]:
    matches = (_LABEL.fullmatch(str(label).strip()) for label in labels)
    return {int(m[1]): int(m[2]) + 1 - int(m[1]) for m in matches if m and m[2]}


def widths(ages: Integers) -> Array:
    """Years in each age group. The last group is open, so its width is infinite."""
    return np.append(np.diff(ages), np.inf)


def whole_numbers(values: Any, name: str) -> Integers:
    """Check one whole number or several, and return them as an array."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    numbers = np.array(list(values) if several else [values])
    if numbers.size == 0:
        raise ValueError(f"{name} is empty.")
    if numbers.dtype.kind not in "iuf" or not np.all(
        np.isfinite(numbers) & (numbers // 1 == numbers)
    ):
        raise ValueError(f"{name} must be whole numbers, not {numbers.tolist()[:5]}.")
    return numbers.astype(np.int64)


def is_number(value: object) -> bool:
    """Whether `value` is one finite number."""
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def whole_number(value: Any, name: str, *, least: int) -> int:
    """Check a single whole number that must not be below `least`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def check_one_year(**schedules: Schedule) -> None:
    """Refuse the index (year, age)."""
    for name, schedule in schedules.items():
        if schedule.years is not None:
            raise ValueError(f"{name} is by year and age. Pick one year first, as in .loc[2020].")


def check_death_rates(rates: Schedule, name: str) -> None:
    """Refuse death rates that are too high to be per person."""
    too_high = (rates.values > 1) & (rates.ages < 85)
    absurd = (too_high & (too_high.sum(axis=1, keepdims=True) >= 3)) | (rates.values > 20)
    if absurd.any():
        raise ValueError(
            f"{name} is {rates.values[absurd][0]:g} {rates.first(absurd)}: more than one death per "
            "person and year. If these are rates per 1,000, divide them by 1,000. If they are "
            "numbers of deaths, divide them by the population."
        )


def check_birth_rates(rates: Schedule, name: str) -> None:
    """Refuse birth rates that are too high to be per person."""
    if (absurd := rates.values > 2).any():
        raise ValueError(
            f"{name} is {rates.values[absurd][0]:g} {rates.first(absurd)}: several births per "
            "person and year. If these are rates per 1,000, divide them by 1,000."
        )


def check_sex_ratio(sex_ratio_at_birth: Any) -> float:
    """Refuse a sex ratio at birth that is not in boys per 100 girls."""
    if not (is_number(sex_ratio_at_birth) and 50 <= sex_ratio_at_birth <= 200):
        raise ValueError(
            "sex_ratio_at_birth must be one number for all years. It counts boys per 100 girls, "
            "and is usually about 105."
        )
    return float(sex_ratio_at_birth)


def _columns_and_remedy(table: pd.DataFrame) -> str:
    columns = table.columns.tolist()
    if table.index.nlevels == 1 and columns and table.columns.dtype.kind in "iu":
        if min(columns) > 1000:
            return (
                f"a column for each year. Pick one, as in table[{columns[-1]}], or put them all "
                "into one column with table.unstack()."
            )
        if table.index.name == "year":
            return "a column for each age. Put them all into one column with table.stack()."
    example = "female" if "female" in columns or not columns else columns[0]
    return f"the columns {columns}. Pick one column, as in table[{example!r}]."
