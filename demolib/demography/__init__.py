"""`Demography`: the rates and the population of one place over the years."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, MALE, SEXES, Array
from demolib.core.arguments import check_sex_ratio, checked, whole_number
from demolib.core.by_sex import read_columns, read_table_by_sex, to_table, years_and_ages
from demolib.core.numerics import ratio
from demolib.demography.fathers import (
    Fathers,
    births_by_sex,
    fathers_ages,
    fit_couples,
    male_fertility,
    read_fathers,
    warn_if_births_differ,
    were_changed_for_women_alone,
)
from demolib.demography.one_year import (
    Step,
    advance,
    births_and_deaths,
    make_step,
    person_years,
    stable_start,
)

STABLE_POPULATION_SIZE = 1_000_000


class Arrays(NamedTuple):
    """The four tables of a `Demography` as arrays [year, sex, age]."""

    mortality: Array
    fertility: Array
    population: Array
    migration: Array


class Demography:
    """Mortality, fertility, population and migration, by year, single age and sex.

    Each table has the index (year, age) and the columns `female` and `male`. The rates of year t
    carry the population from 1 January of t to 1 January of t + 1. The tables depend on each
    other, so to change one, make a new `Demography` or use `project`.

    Parameters
    ----------
    mortality
        Deaths per person-year, from age 0 up to an open last age, for years without a gap.
    fertility
        Births per person-year, for the same years. Missing ages are zero. Without a column
        `male`, the births of women are shared out to men by `fathers`. With one, it is used as it
        is, so leave it out after changing the rates of women.
    population
        People on 1 January, from the first year on; a table by age alone is that first year.
        Years after its last are projected. Without it, the first year has the stable population
        of its own rates, one million people.
    migration
        Net migrants of each year, by the age they have reached at its end. Missing ages are zero.
        Without it there is no migration.
    sex_ratio_at_birth
        Boys per 100 girls: one number, or a Series by year. The attribute of this name is one
        number, that of the last observed year, and `sex_ratios_at_birth` has every year's.
    fathers
        The father's age given the mother's. The default is the assumption `fathers_ages()`.
    last_observed
        The last year that is not a projection. The default is the last year.
    name
        What figures and messages call this population.

    Examples
    --------
    >>> index = pd.MultiIndex.from_product([[2000, 2001], range(91)], names=["year", "age"])
    >>> mortality = pd.DataFrame({"female": 0.01, "male": 0.012}, index=index)
    >>> fertility = pd.DataFrame({"female": 0.1}, index=index).query("20 <= age < 40")
    >>> Demography(mortality=mortality, fertility=fertility, name="Toyland")
    <Demography of Toyland: 2000 to 2001, observed to 2001, ages 0 to 90+>
    """

    mortality: pd.DataFrame
    fertility: pd.DataFrame
    population: pd.DataFrame
    migration: pd.DataFrame
    graduated: tuple[str, ...] = ()
    """The tables that `project` was given in age groups, and split into single ages."""
    adjustments: tuple[str, ...] = ()
    """What `build_demography` did to the tables that it was given."""

    _sex_ratios: Array | None = None  # by year from the first on, unless one number holds for all
    _availability = 0.0  # see `fathers_ages`
    _has_chosen_end = False  # by `until` or `project`, so its last years are meant to be used

    @checked
    def __init__(
        self,
        mortality: pd.DataFrame,
        fertility: pd.DataFrame,
        population: pd.DataFrame | None = None,
        migration: pd.DataFrame | None = None,
        sex_ratio_at_birth: float | pd.Series = 105,
        *,
        fathers: pd.DataFrame | None = None,
        last_observed: int | None = None,
        name: str = "a population",
    ) -> None:
        self.name = name
        self.fathers = fathers_ages() if fathers is None else fathers
        with _suggest_build_demography():
            self.years, self.ages = years_and_ages(mortality)
        last = self.years[-1]
        self.last_observed = last if last_observed is None else self._year(last_observed)
        if isinstance(sex_ratio_at_birth, pd.Series):
            if missing := sorted(set(self.years) - set(sex_ratio_at_birth.index)):
                raise ValueError(
                    "sex_ratio_at_birth must be one number, or have every year. "
                    f"It lacks {missing[0]}."
                )
            self._sex_ratios = np.array(
                [check_sex_ratio(sex_ratio_at_birth[y]) for y in self.years]
            )
            sex_ratio_at_birth = sex_ratio_at_birth[self.last_observed]
        self.sex_ratio_at_birth = check_sex_ratio(sex_ratio_at_birth)
        phi = read_fathers(self.fathers, len(self.ages))
        self._phi, self._availability = phi

        with _suggest_build_demography():
            deaths = read_table_by_sex(mortality, "mortality", self.years, self.ages)
            births = read_table_by_sex(fertility, "fertility", self.years, self.ages)
        if fathers is not None and births.shape[1] == 2:
            raise ValueError(
                "fathers is for working out male fertility, but fertility has a column 'male' "
                "already. Pass fertility['female'] alone."
            )
        moves = np.zeros_like(deaths)
        if migration is not None:
            moves = read_table_by_sex(migration, "migration", self.years, self.ages)
        steps = make_step(deaths, births[:, FEMALE], sex_ratios(self, self.years))
        known = self._known_population(population, steps)
        _set_tables(self, _complete(Arrays(deaths, births, known, moves), steps, phi, self.years))
        if births.shape[1] == 2 and population is not None:
            given = slice(len(known))
            women, men = births_by_sex(births[given], known, steps.survival[given])
            if were_changed_for_women_alone(women, men):
                warn_if_births_differ(women, men, self.years, 0.005)

    @checked
    def until(self, year: int) -> "Demography":
        """The history up to and including `year`."""
        year = self._year(year)
        past = copy(self)
        past.years = range(self.years[0], year + 1)
        past._has_chosen_end = True
        past.last_observed = min(year, self.last_observed)
        if self._sex_ratios is not None:
            past._sex_ratios = self._sex_ratios[: len(past.years)]
            past.sex_ratio_at_birth = float(sex_ratios(self, [past.last_observed])[0])
        _set_tables(past, Arrays(*(part[: len(past.years)] for part in as_arrays(self))))
        return past

    @property
    def sex_ratios_at_birth(self) -> pd.Series:
        """Boys born per 100 girls, by year."""
        years = pd.Index(self.years, name="year")
        return pd.Series(sex_ratios(self, self.years), years, name="sex_ratio_at_birth")

    @property
    def balance(self) -> pd.DataFrame:
        """By year: `population` on 1 January, and that year's `births`, `deaths`, `net_migration`.

        Births and deaths are counted from the rates. In every projected year,
        next population = population + births - deaths + net migration. Populations that you gave
        yourself obey this only as far as they agree with your rates and migration.
        """
        own = as_arrays(self)
        steps = make_step(own.mortality, own.fertility[:, FEMALE], sex_ratios(self, self.years))
        births, deaths = births_and_deaths(own.population, steps, own.migration)
        columns = {
            "population": own.population.sum(axis=(1, 2)),
            "births": births,
            "deaths": deaths,
            "net_migration": own.migration.sum(axis=(1, 2)),
        }
        return pd.DataFrame(columns, pd.Index(self.years, name="year"))

    def __repr__(self) -> str:
        note = f"; graduated from age groups: {', '.join(self.graduated)}" if self.graduated else ""
        return (
            f"<Demography of {self.name}: {self.years[0]} to {self.years[-1]}, "
            f"observed to {self.last_observed}, ages 0 to {self.ages[-1]}+{note}>"
        )

    def _year(self, year: int) -> int:
        if whole_number(year, "The year", least=0) not in self.years:
            raise ValueError(
                f"There is no year {year}: the data cover {self.years[0]} to {self.years[-1]}."
            )
        return int(year)

    def _known_population(self, population: pd.DataFrame | None, steps: Step) -> Array:
        """The population of the years that were given, or else a stable one for the first year."""
        if population is None:
            if not steps.births[0].any():
                raise ValueError(
                    f"Fertility is zero in {self.years[0]}, so there is no stable population to "
                    "start from. Give a population."
                )
            return stable_start(steps.at(0), STABLE_POPULATION_SIZE)[None]
        given = read_columns(population, "population")[0].years
        known = 1 if given is None else max(1, int(given[-1]) + 1 - self.years[0])
        return read_table_by_sex(population, "population", self.years[:known], self.ages)


@contextmanager
def _suggest_build_demography() -> Iterator[None]:
    """Add a pointer to `build_demography` to errors about missing ages or years."""
    try:
        yield
    except ValueError as error:
        if not any(words in str(error) for words in ("has no", "must agree")):
            raise
        raise ValueError(f"{error} dl.build_demography makes tables from files fit.") from None


def continued(
    demography: Demography, start: int, mortality: Array, fertility: Array, migration: Array
) -> Demography:
    """`demography` before the year `start`, then the projection that follows from these rates."""
    kept = start - demography.years[0]
    own = as_arrays(demography)
    years = range(start, start + len(mortality))
    ratios = sex_ratios(demography, years)
    steps = make_step(mortality, fertility[:, FEMALE], ratios)
    given = Arrays(mortality, fertility, population_in(demography, start)[None], migration)
    future = _complete(given, steps, fathers_from(demography, own, start), years)

    result = copy(demography)
    result.years = range(demography.years[0], years.stop)
    result._has_chosen_end = True
    result.last_observed = max(result.years[0], min(demography.last_observed, start - 1))
    joined = (np.concatenate([old[:kept], new]) for old, new in zip(own, future, strict=True))
    _set_tables(result, Arrays(*joined))
    return result


def sex_ratios(demography: Demography, years: Iterable[int]) -> Array:
    """Boys per 100 girls in these years. The first and the last known ratio hold beyond them."""
    rows = np.array(list(years)) - demography.years[0]
    if demography._sex_ratios is None:
        return np.full(len(rows), demography.sex_ratio_at_birth)
    return demography._sex_ratios.take(rows, mode="clip")


def population_in(demography: Demography, year: int) -> Array:
    """The population on 1 January of one of the years, or of the year after the last."""
    own = as_arrays(demography)
    if year in demography.years:
        return own.population[year - demography.years[0]]
    step = make_step(
        own.mortality[-1], own.fertility[-1, FEMALE], sex_ratios(demography, [year])[0]
    )
    return _next_population(own.population[-1], step, own.migration[-1], year - 1)


def fathers_from(demography: Demography, arrays: Arrays, start: int) -> Fathers:
    """The fathers' ages phi for a projection from `start`, fitted to the year before.

    `arrays` are the demography's tables. The result differs from `demography.fathers` only if the
    male rates are the user's own.
    """
    t = max(0, start - 1 - demography.years[0])
    own = Arrays(*(part[t] for part in arrays))
    step = make_step(own.mortality, own.fertility[FEMALE], demography.sex_ratio_at_birth)
    exposure = person_years(own.population, step.survival)
    births = own.fertility * exposure
    mothers, fathers = ratio(births, births.sum(axis=1, keepdims=True))
    given = Fathers(demography._phi, demography._availability)
    pull = given.pull(exposure[MALE])
    couples = fit_couples(mothers[:, None] * _as_shares(given.phi * pull), mothers, fathers)
    fitted = _as_shares(ratio(couples, pull))
    return given._replace(phi=np.where(fitted.any(axis=1, keepdims=True), fitted, given.phi))


def _as_shares(rows: Array) -> Array:
    return ratio(rows, rows.sum(axis=1, keepdims=True))


def carry_forward(known: Array, steps: Step, migration: Array, years: range) -> Array:
    """The population of all `years`, given that of the first year or years."""
    people = list(known)
    for t in range(len(people) - 1, len(years) - 1):
        people.append(_next_population(people[t], steps.at(t), migration[t], years[t]))
    return np.array(people)


def _complete(given: Arrays, steps: Step, phi: Fathers, years: range) -> Arrays:
    """Add what is missing: the population of the later years, and male fertility."""
    population = carry_forward(given.population, steps, given.migration, years)
    fertility = given.fertility
    if fertility.shape[1] == 1:
        men = male_fertility(fertility[:, FEMALE], population, steps.survival, phi)
        fertility = np.stack([fertility[:, FEMALE], men], axis=1)
    return given._replace(population=population, fertility=fertility)


def _next_population(population: Array, step: Step, migration: Array, year: int) -> Array:
    following = advance(population, step, migration)
    if (short := following < 0).any():
        sex, age = np.argwhere(short)[0]
        raise ValueError(
            f"In {year}, {-migration[sex, age]:,.0f} {SEXES[sex]} migrants aged {age} are to "
            "leave, which is more than there are. Lower the emigration, and check that it has "
            "the same unit as the population."
        )
    return following


def _set_tables(demography: Demography, arrays: Arrays) -> None:
    for part, values in arrays._asdict().items():
        setattr(demography, part, to_table(values, demography.years))


def check_demography(demography: object) -> None:
    """Refuse anything but a `Demography`, and say where to get one."""
    if not isinstance(demography, Demography):
        raise ValueError(
            f"A Demography is needed here, not a {type(demography).__name__}. You get one from "
            "dl.country('Germany'), dl.Demography(...) or, for one path of a forecast, "
            "runs.path(0)."
        )


def as_arrays(demography: Demography) -> Arrays:
    """Take the tables of a `Demography` out of pandas."""
    shape = (len(demography.years), len(demography.ages), 2)
    tables = [getattr(demography, part) for part in Arrays._fields]
    # Picking columns is slow, and needed only if someone has added or moved one.
    tables = [table if tuple(table.columns) == SEXES else table[list(SEXES)] for table in tables]
    return Arrays(*(table.to_numpy().reshape(shape).transpose(0, 2, 1).copy() for table in tables))
