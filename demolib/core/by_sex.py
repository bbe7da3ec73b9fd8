"""Tables with a column for each sex: checked on the way in, labelled on the way out."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import (
    SEXES,
    Array,
    Integers,
    Schedule,
    described,
    read_schedule,
    with_ages_as_index,
)
from demolib.core.rates import (
    check_death_rates,
    checked_birth_rates,
    warn_if_cut_short,
)


def to_table(values: Array, years: range) -> pd.DataFrame:
    """Turn an array [year, sex, age] into a table. One sex alone is the column `female`."""
    index = _index(years, values.shape[-1]).copy()
    columns = {SEXES[s]: values[:, s].ravel() for s in range(values.shape[1])}
    return pd.DataFrame(columns, index=index)


@lru_cache(maxsize=16)
def _index(years: range, n_ages: int) -> pd.MultiIndex:
    return pd.MultiIndex.from_product([years, range(n_ages)], names=["year", "age"])


def read_table_by_sex(table: Any, part: str, years: range, ages: range) -> Array:
    """Check one of the four tables and return it as an array [year, sex, age].

    A table by age alone holds for every year.
    """
    return to_array(read_columns(table, part), part, years, ages)


def to_array(
    columns: list[Schedule], part: str, years: range, ages: range, ages_of: str = "mortality"
) -> Array:
    """Checked columns at single ages as an array [year, sex, age]."""
    given_years, given_ages = columns[0].years, columns[0].ages
    if given_ages[-1] > ages[-1] or (
        part in ("mortality", "population") and len(given_ages) < len(ages)
    ):
        raise ValueError(
            f"{part} has {len(given_ages)} ages from {given_ages[0]} to {given_ages[-1]}, but "
            f"{ages_of} has every single age from 0 to {ages[-1]}+. They must agree."
        )
    rows = np.zeros(len(years), dtype=int)
    if given_years is not None:
        if missing := sorted(set(years) - set(given_years.tolist())):
            raise ValueError(
                f"{part} has no data for {missing[0]}. It is needed for every year from "
                f"{years[0]} to {years[-1]}. Make it run that long, or keep only the years that "
                "all your tables share."
            )
        rows = np.searchsorted(given_years, years)
    values = np.zeros((len(years), len(columns), len(ages)))
    values[:, :, given_ages] = np.stack([column.values[rows] for column in columns], axis=1)
    return values


def read_columns(table: Any, part: str, *, groups: bool = False) -> list[Schedule]:
    """The checked columns of a table: women first, then men. `groups` allows age groups."""
    if part == "fertility" and isinstance(table, pd.Series):
        table = table.to_frame("female")
    if part == "fertility" and np.isscalar(table):
        raise ValueError(
            "fertility must be birth rates by age, not one number. For a TFR of 2.1, scale a "
            "column of rates: f * 2.1 / dl.tfr(f)."
        )
    if not isinstance(table, pd.DataFrame):
        raise ValueError(f"{part} must be a DataFrame with the columns 'female' and 'male'.")
    table = with_ages_as_index(table).rename(columns=lambda name: str(name).strip().lower())
    if part == "fertility" and "female" not in table:
        table = table.rename(
            columns={"asfr": "female"}
            if table.shape[1] > 1
            else lambda name: name if name == "male" else "female"
        )
    sexes = SEXES[:1] if part == "fertility" and "male" not in table else SEXES
    if absent := [sex for sex in sexes if sex not in table]:
        raise ValueError(f"{part} needs a column {absent[0]!r}. It has {list(table.columns)}.")
    columns = [_read_column(table[s], f"{s} {part}", part == "migration") for s in sexes]
    if part == "fertility":
        columns = [
            checked_birth_rates(c, f"{s} {part}") for s, c in zip(sexes, columns, strict=True)
        ]
    if not groups:
        check_single_ages(columns[0], part)
    if part == "mortality":
        for sex, column in zip(sexes, columns, strict=True):
            check_death_rates(column, f"{sex} {part}")
        warn_if_cut_short(columns[0], part)
    return columns


def _read_column(column: Any, name: str, signed: bool) -> Schedule:
    """`read_schedule`, with a short cut for a sound column that is sorted by year and age."""
    index = column.index
    if index.names == ["year", "age"] and column.ndim == 1 and column.dtype == float and len(index):
        year, age = (index.get_level_values(level).to_numpy() for level in (0, 1))
        if year.dtype.kind == age.dtype.kind == "i":
            years, ages, values = np.unique(year), np.unique(age), column.to_numpy()
            if (
                len(index) == len(years) * len(ages)
                and (year.reshape(len(years), -1) == years[:, None]).all()
                and (age.reshape(len(years), -1) == ages).all()
                and ages[0] >= 0
                and np.isfinite(values).all()
                and (signed or values.min() >= 0)
            ):
                return described(Schedule(years, ages, values.reshape(len(years), -1), {}), column)
    return read_schedule(column, name, signed=signed)


def in_groups(schedule: Schedule) -> bool:
    """Whether these are age groups. One or two ages far apart count as single ages."""
    jumps = np.diff(schedule.ages) > 1
    wide_label = any(width > 1 for width in schedule.labelled_widths.values())
    return wide_label or bool(jumps.sum() >= 2 and jumps.mean() > 0.5)


def check_single_ages(schedule: Schedule, part: str) -> None:
    """Refuse age groups."""
    if in_groups(schedule):
        raise ValueError(
            f"{part} is in age groups, such as five-year groups. It needs single ages. "
            "dl.build_demography splits groups."
        )


def every_age(ages: Integers, part: str) -> range:
    """The ages, if they run from 0 up without a gap."""
    if len(ages) < 2 or ages[-1] != len(ages) - 1:
        lacking = min(set(range(len(ages) + 1)) - set(ages.tolist()))
        raise ValueError(f"{part} needs every single age from 0 up. Age {lacking} is missing.")
    return range(len(ages))


def every_year(years: Integers, part: str) -> range:
    """The years, if they have no gap."""
    if (gaps := np.diff(years) > 1).any():
        raise ValueError(
            f"{part} has no data for {years[:-1][gaps][0] + 1}. Every year is needed, without gaps."
        )
    return range(years[0], years[-1] + 1)


def years_and_ages(mortality: Any) -> tuple[range, range]:
    """The years and ages of mortality, which the other tables of a `Demography` must match."""
    years, ages, *_ = read_columns(mortality, "mortality")[0]
    if years is None:
        raise ValueError(
            "mortality needs the index (year, age). To give a table by age a year, "
            "write pd.concat({2020: table}, names=['year'])."
        )
    return every_year(years, "mortality"), every_age(ages, "mortality")
