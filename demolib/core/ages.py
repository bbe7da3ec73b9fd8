"""Age groups, and the checks that every table by age passes before it is used."""

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demolib.core.age_labels import Group, group_of, outer_labels, read_groups
from demolib.core.arguments import warn, whole_numbers

Array = NDArray[np.float64]
Integers = NDArray[np.intp]  # as NumPy needs them for indexing: 32 bits in a browser

SEXES = ("female", "male")
FEMALE, MALE = 0, 1


class Schedule(NamedTuple):
    """Checked numbers by age: one row of `values` for each year, or one row if there is none."""

    years: Integers | None
    ages: Integers
    values: Array
    labelled_widths: dict[int, int]
    """The width of each group whose label states it, as "1-4" does."""
    open_below: bool | None = None
    """True for a first label such as "under 20", False for "0-19", and None for a bare 0."""
    stated_end: int | None = None
    """The age after the last group, if its label has an upper limit."""
    unlabelled: bool = False
    """Whether the index has no name and counts up in ones, as row numbers do."""
    called: tuple[str, ...] = ()
    """The name of the column, and that of the variable which `read_table` took it from."""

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
    return np.array([group.start for group in _groups(labels, name)], dtype=np.intp)


def _groups(labels: Iterable[Any], name: str) -> list[Group]:
    """What each label means. Labels are understood as they are in a file."""
    texts = [str(label).strip() for label in labels]
    known = {text: Group(int(m[1])) for text in texts if (m := re.fullmatch(r"(\d+)(\.0)?", text))}
    if len(known) < len(texts):
        known = read_groups(texts) | known
    for text in texts:
        if text not in known or known[text].start < 0:
            raise ValueError(
                f"{name} has a row called {text!r}, which is not an age. Write ages as 0, 1, 5 or "
                "as '1-4', '85+'. If this row is a total, leave it out."
            )
    for text, following in pairwise(sorted(texts, key=lambda text: known[text].start)):
        group, after = known[text], known[following].start
        if after == group.start:
            raise ValueError(f"{name} has more than one row for age {after}.")
        if group.end not in (None, after):
            raise ValueError(
                f"In {name}, the group {text!r} is followed by one that begins at {after}. "
                "Age groups must not overlap or leave a gap."
            )
    return [known[text] for text in texts]


def read_schedule(data: Any, name: str, *, signed: bool = False) -> Schedule:
    """Check a Series by age, or by year and age, and sort it.

    Every value must be a finite number, and not negative unless `signed` is set.
    """
    if isinstance(data, Mapping):
        data = pd.Series(data)
    data = with_ages_as_index(data)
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
    given = data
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
    groups = _groups(labels, name)
    ages = np.array([group.start for group in groups], dtype=np.intp)
    order = np.argsort(ages)
    schedule = described(Schedule(years, ages[order], values[:, order], {}), given, groups)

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


def described(schedule: Schedule, column: pd.Series, groups: Iterable[Group] = ()) -> Schedule:
    """Add what the labels and the name of a column tell beyond the first age of each group.

    A table from a file has only first ages in its index. `read_table` notes the labels of its
    first and last group in `attrs`.
    """
    ages, index = schedule.ages.tolist(), column.index
    closed = {g.start: g for g in groups if g.end and g.end < np.inf}
    widths = {start: int(g.end or 0) - start for start, g in closed.items() if not g.open_below}
    for group in map(group_of, column.attrs.get("outer_ages", ())):
        if group and group.start in ages:
            closed.setdefault(group.start, group)
    first, last = closed.get(ages[0]), closed.get(ages[-1])
    end = int(last.end or 0) if last else None
    if end and len(ages) > 1 and end - ages[-1] != ages[-1] - ages[-2]:
        widths[ages[-1]] = end - ages[-1]
    counts_up = index.dtype.kind in "iu" and ages[-1] - ages[0] == len(ages) - 1
    return schedule._replace(
        labelled_widths=widths,
        open_below=first.open_below if first else None,
        stated_end=end,
        unlabelled=counts_up and index.name is None,
        called=(str(column.name or ""), str(column.attrs.get("variable", ""))),
    )


def with_ages_as_index(table: Any) -> Any:
    """A table with row numbers and a column `age`, as pandas reads a file, gets its real index."""
    if not isinstance(table, pd.DataFrame) or table.index.names != [None]:
        return table
    names = {str(column).strip().lower(): column for column in table}
    keys = [key for key in ("year", "age") if key in names]
    if "age" not in keys or table.index.dtype.kind not in "iu":
        return table
    if "year" in keys and table[names["year"]].nunique() == 1:
        keys, table = ["age"], table.drop(columns=names["year"])
    return table.set_index([names[key] for key in keys]).rename_axis(keys)


def by_first_age(table: pd.Series | pd.DataFrame, name: str) -> pd.Series | pd.DataFrame:
    """The table with each group's first age in place of its label, sorted. Gaps stay NaN."""
    labels = table.index.unique(-1)
    groups = _groups(labels, name)
    level = -1 if table.index.nlevels > 1 else None
    starts = {label: group.start for label, group in zip(labels, groups, strict=True)}
    result = table.rename(index=starts, level=level).sort_index()
    if labels.dtype.kind not in "iuf":
        result.attrs = table.attrs | {"outer_ages": outer_labels(groups)}
    return result


def check_real_ages(counts: Schedule) -> None:
    """Warn where the index may be the row numbers of a table in age groups."""
    if counts.unlabelled and counts.ages[0] <= 1 and 7 <= len(counts.ages) <= 25:
        warn(
            f"The index runs from {counts.ages[0]} to {counts.ages[-1]} and has no name. It is "
            "taken as single ages, but looks like row numbers. Give the ages, as in "
            ".set_axis([0, 5, 10, ...]), or confirm these with .rename_axis('age')."
        )


def widths(ages: Integers) -> Array:
    """Years in each age group. The last group is open, so its width is infinite."""
    return np.append(np.diff(ages), np.inf)


def check_one_year(**schedules: Schedule) -> None:
    """Refuse the index (year, age)."""
    for name, schedule in schedules.items():
        if schedule.years is not None:
            raise ValueError(f"{name} is by year and age. Pick one year first, as in .loc[2020].")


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
