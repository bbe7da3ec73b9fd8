"""The cohort-component projection of two sexes with migration."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, Array
from demolib.core.arguments import checked, whole_number
from demolib.core.by_sex import in_groups, read_columns, to_array, to_table
from demolib.demography import (
    Demography,
    as_arrays,
    check_demography,
    continued,
)
from demolib.demography.fathers import births_by_sex, warn_if_births_differ
from demolib.demography.one_year import make_step
from demolib.projection import age_groups
from demolib.projection.timeline import years_between


@checked
def project(
    demography: Demography | pd.DataFrame,
    until: int,
    *,
    start: int | None = None,
    mortality: pd.DataFrame | None = None,
    fertility: pd.DataFrame | pd.Series | None = None,
    migration: pd.DataFrame | float | None = None,
) -> Demography:
    """Carry a population forward, year by year: survivors grow older, births and migrants come in.

    n(x + 1, t + 1) = n(x, t) P(x, t) + net migrants;  n(0, t + 1) = sum of F(x, t) women(x, t).

    Any table may be in age groups. It is then graduated to single ages, keeping the people of
    each group, the TFR and life expectancy at birth, and the result says so when it is printed.
    `regroup` adds the projected population up again.

    Parameters
    ----------
    demography
        Supplies the population on 1 January of `start`, and all rates that are not given below.
        After its last year, that year's rates stay as they are. Or a plain table of women and men
        by age: it needs `start`, `mortality` and `fertility`, and has 105 boys born per 100 girls.
    until
        The last year of the result.
    start
        The first year whose rates are assumptions. The default follows `last_observed`.
    mortality, fertility, migration
        Assumptions from `start` on: a table by age, which holds for every year, or by
        (year, age), as from `mortality_path`, `fertility_path` and `migration_path`.
        `migration=0` closes the population.

    Returns
    -------
    The years before `start` as they were, and the projection after them. Its `balance` has the
    births, deaths and migrants of each year. Male fertility in the projection follows from the
    fathers' ages, unless `fertility` has a column `male`.

    References
    ----------
    Dudel (2014), equations 8.6 and 8.7. Heigl (1999), section 5.5.

    Examples
    --------
    >>> import demolib as dl
    >>> closed = dl.project(dl.country("Germany").until(2020), 2070, migration=0)
    >>> closed
    <Demography of Germany: 1950 to 2070, observed to 2020, ages 0 to 100+>
    """
    scenario = read_scenario(demography, until, start, mortality, fertility, migration)
    result = scenario.run()
    if scenario.fertility.shape[1] == 2:
        _check_mens_rates(scenario, result)
    return result


class Scenario(NamedTuple):
    """A starting point and checked assumptions, as arrays [year, sex, age]."""

    base: Demography
    years: range
    mortality: Array
    fertility: Array
    migration: Array
    graduated: tuple[str, ...]

    def run(self) -> Demography:
        """The projection that follows."""
        result = continued(self.base, self.years[0], self.mortality, self.fertility, self.migration)
        result.graduated = tuple(dict.fromkeys(self.base.graduated + self.graduated))
        return result


def read_scenario(
    base: Any, until: int, start: int | None, mortality: Any, fertility: Any, migration: Any
) -> Scenario:
    """Check the arguments of `project`, and fill in what they leave to the `Demography`."""
    if isinstance(base, pd.DataFrame):
        base = _from_table(base, start, mortality, fertility)
    check_demography(base)
    first, last = base.years[0], base.years[-1]
    if start is None:
        start = base.last_observed + 1
        if whole_number(until, "until", least=0) < start:
            raise ValueError(
                f"until is {until}, but without start= the projection begins in {start}, after the "
                "last observed year. To project years that are already known, add start= with the "
                "first year of your assumptions. Otherwise choose a later until."
            )
    if whole_number(start, "start", least=first) > last + 1:
        raise ValueError(f"start cannot be later than {last + 1}: the data end in {last}.")
    years = years_between(start, until)

    own = as_arrays(base)
    rows = np.minimum(years, last) - first
    parts = {
        "mortality": own.mortality[rows],
        "fertility": own.fertility[rows, :1],
        "migration": own.migration[rows],
    }
    if np.isscalar(migration):
        if migration != 0:
            raise ValueError(
                "migration must be 0, or a DataFrame by age and sex. dl.migration_path shares a "
                "number of migrants out to the ages."
            )
        parts["migration"], migration = np.zeros_like(parts["migration"]), None
    graduated = []
    for part, table in zip(tuple(parts), (mortality, fertility, migration), strict=True):
        if table is not None:
            parts[part], grouped = _read_assumption(table, part, years, base.ages)
            graduated += [part] if grouped else []
    return Scenario(base, years, **parts, graduated=tuple(graduated))


def _check_mens_rates(scenario: Scenario, result: Demography) -> None:
    """Warn if men's births are a tenth off women's, or at all after a change to one sex alone."""
    base, years = scenario.base, scenario.years
    before = as_arrays(base).fertility[np.minimum(years, base.years[-1]) - base.years[0]]
    women_kept, men_kept = np.isclose(scenario.fertility, before).all(axis=(0, 2))
    people = as_arrays(result).population[-len(years) :]
    step = make_step(scenario.mortality, scenario.fertility[:, FEMALE], base.sex_ratio_at_birth)
    women, men = births_by_sex(scenario.fertility, people, step.survival)
    warn_if_births_differ(women, men, years, 0.005 if men_kept != women_kept else 0.1)


def _read_assumption(table: Any, part: str, years: range, ages: range) -> tuple[Array, bool]:
    """One assumption at single ages, and whether it came in groups."""
    columns = read_columns(table, part, groups=True)
    if grouped := in_groups(columns[0]):
        columns = age_groups.split_rates(columns, part, ages[-1])
    return to_array(columns, part, years, ages), grouped


def _from_table(people: pd.DataFrame, start: Any, mortality: Any, fertility: Any) -> Demography:
    """A `Demography` of the one year `start`, with the ages of `mortality`."""
    if start is None or mortality is None or fertility is None:
        raise ValueError(
            "A table of people has no date and no rates of its own. Give start=, mortality= and "
            "fertility=, or project a Demography, such as dl.country('Germany')."
        )
    year = years_between(start, start)
    ages = range(read_columns(mortality, "mortality", groups=True)[0].ages[-1] + 1)
    deaths, _ = _read_assumption(mortality, "mortality", year, ages)
    births, _ = _read_assumption(fertility, "fertility", year, ages)
    columns = read_columns(people, "population", groups=True)
    base = Demography(
        to_table(deaths, year),
        to_table(births, year),
        to_table(age_groups.split_population(columns, deaths[0])[None], year),
    )
    if in_groups(columns[0]) or columns[0].ages[-1] < ages[-1]:
        base.graduated = ("population",)
    return base
