"""The Leslie step, repeated: a projection that keeps the age groups it is given."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array, Integers, Schedule, check_one_year
from demolib.core.arguments import check_sex_ratio, checked, whole_number
from demolib.core.by_sex import read_columns
from demolib.demography.one_year import birth_shares, grow_older
from demolib.projection.fixed_rates import read_fixed_rates
from demolib.projection.leslie import step_entries


@checked
def leslie_projection(
    fertility: pd.Series,
    life_table: Mapping[str, pd.DataFrame],
    population: pd.DataFrame,
    sex_ratio_at_birth: float = 105,
    *,
    start: int,
    until: int,
    migration: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Repeat `A @ people + migrants` for both sexes, with the A of `leslie_matrix`.

    The rates are fixed, and a step is as long as the age groups are wide. For yearly steps and
    rates that change, use `project`.

    Parameters
    ----------
    fertility
        Births of both sexes per woman and year.
    life_table
        {"female": ..., "male": ...}. Their groups may be narrower than those of `population`.
    population
        The columns female and male on 1 January of `start`, in equal groups: 0, 5, 10, ...
    start, until
        The first and the last year, a whole number of steps apart.
    migration
        Net migrants of one whole step, by the age group reached at its end, with the columns
        female and male. Missing groups are zero.

    Returns
    -------
    People by (year, age), with the columns female and male.

    References
    ----------
    Heigl (1999), section 5.5.

    Examples
    --------
    >>> import demolib as dl
    >>> table = dl.life_table(pd.Series({0: 0, 5: 0, 10: 0.2}))
    >>> people = pd.DataFrame({"female": 100, "male": 100}, [0, 5, 10])
    >>> f, tables = pd.Series({0: 0, 5: 0.2}), {"female": table, "male": table}
    >>> later = leslie_projection(f, tables, people, 100, start=2020, until=2025)
    >>> later.loc[2025, "female"].round().tolist()
    [50.0, 100.0, 100.0]
    """
    shares = birth_shares(check_sex_ratio(sex_ratio_at_birth))
    ages, people, migrants = read_people(population, migration)
    n = int(ages[1])
    start = whole_number(start, "start", least=0)
    if over := (whole_number(until, "until", least=start + n) - start) % n:
        raise ValueError(
            f"Steps of {n} years from {start} do not reach {until}. Choose until={until - over} "
            f"or until={until - over + n}."
        )
    if not isinstance(life_table, Mapping):
        raise ValueError("life_table needs a table for each sex: {'female': ..., 'male': ...}.")
    newborn, staying = step_entries(read_fixed_rates(fertility, life_table), ages)

    years, counts = np.arange(start, until + 1, n), [people]
    for year in years[1:]:
        later = grow_older(counts[-1] * staying)
        later[:, 0] = shares * (newborn @ counts[-1][FEMALE])
        counts.append(later + migrants)
        if (negative := counts[-1] < 0).any():
            sex, group = np.argwhere(negative)[0]
            raise ValueError(
                f"By {year}, migration takes more people from the {SEXES[sex]} group at age "
                f"{ages[group]} than it has. Are migration and population in the same unit?"
            )
    index = pd.MultiIndex.from_product([years, ages], names=["year", "age"])
    return pd.DataFrame(np.hstack(counts).T, index, list(SEXES))


def read_people(
    population: pd.DataFrame, migration: pd.DataFrame | None
) -> tuple[Integers, Array, Array]:
    """The age groups, then people and net migrants, each as [sex, age]."""
    columns = _read_one_year(population, "population")
    ages = columns[FEMALE].ages
    if len(ages) < 3 or ages[0] != 0 or len(set(np.diff(ages))) > 1:
        raise ValueError(
            "population needs three or more age groups that begin at 0 and are equally wide. "
            "Make them with dl.regroup, as in dl.regroup(population, range(0, 81, 5))."
        )
    people = np.vstack([column.values for column in columns])
    migrants = np.zeros_like(people)
    moves = [] if migration is None else _read_one_year(migration, "migration")
    for sex, column in enumerate(moves):
        if odd := sorted(set(column.ages.tolist()) - set(ages.tolist())):
            raise ValueError(
                f"migration has a row for age {odd[0]}, where no group of population begins. "
                "Give both the same groups with dl.regroup."
            )
        migrants[sex, np.searchsorted(ages, column.ages)] = column.values[0]
    return ages, people, migrants


def _read_one_year(table: pd.DataFrame, name: str) -> list[Schedule]:
    columns = read_columns(table, name, groups=True)
    check_one_year(**{name: columns[FEMALE]})
    return columns
