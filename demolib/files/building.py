"""A `Demography` from tables as they come: grouped, erratic at old ages, for different years."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import (
    FEMALE,
    SEXES,
    Array,
    Schedule,
    by_first_age,
    read_schedule,
    with_ages_as_index,
)
from demolib.core.arguments import checked, warn
from demolib.core.by_sex import read_columns, to_array, to_table
from demolib.core.meaning import meaning_of
from demolib.core.rates import check_death_rates, warn_if_cut_short
from demolib.demography import Demography
from demolib.demography.one_year import Step, make_step, residual_migration
from demolib.files.oldest_ages import OPEN_AGE, rates_to_open_age
from demolib.measures.fertility import tfr
from demolib.measures.life_table import death_rates
from demolib.projection import age_groups

OTHER_COLUMNS = ("px", "lx", "dx", "Lx", "Tx", "ex", "ax")


@checked
def build_demography(
    mortality: pd.DataFrame,
    fertility: pd.DataFrame | pd.Series,
    population: pd.DataFrame | None = None,
    *,
    probabilities: bool | None = None,
    **options: Any,
) -> Demography:
    """Make tables from `read_table` fit each other, and put them into a `Demography`.

    It keeps the years that all tables share, and splits age groups into single ages. Death rates
    from age 96 up, or from where they become zero or missing, follow Kannisto's curve through the
    16 ages before, up to the open age 100. `.adjustments` of the result says what was done.

    Parameters
    ----------
    mortality
        Death rates with the index (year, age) and the columns `female` and `male`.
    fertility
        Birth rates of women by (year, age), or by age alone for all years.
    population
        People on 1 January by (year, age). Net migration is then what births and deaths leave
        unexplained. Without it, the population is a stable one of a million, with no migration.
    probabilities
        True says that `mortality` holds probabilities of dying, which are turned into rates. The
        default is true if `read_table` has found them called so, as in qx or nqx.
    **options
        `name`, `sex_ratio_at_birth` or `fathers`, as in `Demography`.

    Examples
    --------
    >>> import demolib as dl
    >>> fertility = pd.Series({15: 0.02, 20: 0.1, 25: 0.15, 30: 0.1, 35: 0.03})
    >>> build_demography(dl.example("usa_mortality").loc[2000:], fertility, name="the USA")
    <Demography of the USA: 2000 to 2022, observed to 2022, ages 0 to 100+>
    """
    done: list[str] = []
    tables = {"mortality": _two_sexes(mortality, "mortality"), "fertility": _of_women(fertility)}
    if population is not None:
        tables["population"] = _two_sexes(population, "population")
    years = _shared_years(tables, done)
    if population is not None and "migration" in options:
        raise ValueError(
            "With a population, migration is what births and deaths leave unexplained. Leave out "
            "migration=, or pass all four tables to dl.Demography."
        )

    rates = tables["mortality"].loc[years[0] : years[-1]]
    variable = meaning_of(str(mortality.attrs.get("variable", "")))
    if probabilities is None and mortality.attrs.get("variable") in OTHER_COLUMNS:
        raise ValueError(f"mortality is the column {variable}. Read it with variable='qx' or 'mx'.")
    if variable == "qx" if probabilities is None else probabilities:
        rates = death_rates(rates)
        done.append("Probabilities of dying were turned into death rates.")
    elif probabilities is False:
        rates.attrs = rates.attrs | {"variable": "mx"}
    for sex in SEXES:
        schedule = read_schedule(_without_gaps(rates[sex]), f"{sex} mortality")
        check_death_rates(schedule, f"{sex} mortality")
    deaths = np.stack([rates_to_open_age(rates[sex], sex, done) for sex in SEXES], axis=1)
    warn_if_cut_short(schedule, "mortality")
    births = _birth_rates(tables["fertility"], years, done)
    parts = [to_table(deaths, years), to_table(births, years)]
    if population is None:
        done.append("The population is a stable one of a million at first, with no migration.")
    else:
        steps = make_step(deaths, births[:, FEMALE], options.get("sex_ratio_at_birth", 105))
        people = _people(tables["population"], years, deaths, done)
        moves = _migration(people, steps, len(years))
        parts += [to_table(people[: len(years)], years), to_table(moves, years)]
        done.append(
            "Net migration is what births and deaths leave unexplained."
            if len(people) > 1
            else "There is no migration."
        )
    result = Demography(*parts, **options)
    if isinstance(fertility, pd.DataFrame) and {"female", "male"} <= set(fertility):
        done.append("Men's birth rates were not used. They follow from women's and fathers' ages.")
        _compare_mens_rates(fertility["male"], result)
    result.adjustments = tuple(dict.fromkeys(done))
    return result


def _without_gaps(column: pd.Series) -> pd.Series:
    """For the checks alone: 0 wherever a year has no rate for an age."""
    index = pd.MultiIndex.from_product([column.index.unique(0), column.index.unique(1)])
    return column.reindex(index.set_names(column.index.names)).fillna(0)


def _compare_mens_rates(given: pd.Series, result: Demography) -> None:
    """Warn if leaving out the user's rates of men has changed men's level of fertility."""
    year = result.years[-1]
    theirs = given.loc[year] if given.index.nlevels == 2 else given
    ours = tfr(result.fertility.loc[year, "male"])
    if theirs.notna().all() and abs((level := tfr(theirs)) - ours) > 0.1 * ours:
        warn(
            f"The column 'male' of fertility is not used. Its TFR in {year} is {level:.2f}, and "
            f"that of the result {ours:.2f}. To use it, pass the tables to dl.Demography."
        )


def _migration(people: Array, steps: Step, n_years: int) -> Array:
    """[year, sex, age]. A last year without a count at its end repeats the year before."""
    counted = range(len(people) - 1)
    moves = [residual_migration(people[t], steps.at(t), people[t + 1]) for t in counted]
    last = moves[-1] if moves else np.zeros_like(people[0])
    return np.array(moves + [last] * (n_years - len(moves)))


def _two_sexes(table: Any, part: str) -> pd.DataFrame:
    table = with_ages_as_index(table)
    if not isinstance(table, pd.DataFrame) or not set(SEXES) <= set(table):
        found = f" It has {list(table)}." if isinstance(table, pd.DataFrame) else ""
        raise ValueError(
            f"{part} needs the columns 'female' and 'male'.{found} From two files, make "
            "pd.DataFrame({'female': ..., 'male': ...}). That forgets what the columns hold, so "
            "add probabilities=True if they are probabilities of dying."
        )
    if table.index.names == ["year", None]:
        table = table.rename_axis(["year", "age"])
    if table.index.names != ["year", "age"]:
        raise ValueError(
            f"{part} needs the index (year, age). To give a table by age a year, "
            "write pd.concat({2020: table}, names=['year'])."
        )
    return by_first_age(table[list(SEXES)], part)


def _of_women(fertility: Any) -> pd.Series:
    if isinstance(fertility := with_ages_as_index(fertility), pd.DataFrame):
        named = [name for name in fertility if str(name).lower() in ("female", "asfr")]
        if len(named := named or list(fertility)) != 1:
            raise ValueError(f"fertility has the columns {named}. Pick that with the birth rates.")
        fertility = fertility[named[0]]
    if not isinstance(fertility, pd.Series) or fertility.index.names[0] == "cohort":
        raise ValueError("fertility must be birth rates by year and age, or by age alone.")
    return fertility.sort_index()


def _shared_years(tables: dict[str, Any], done: list[str]) -> range:
    """A year without any number counts as absent."""
    covered = {
        part: set(table.dropna().index.get_level_values(0))
        for part, table in tables.items()
        if table.index.nlevels == 2
    }
    shared = sorted(set.intersection(*covered.values()))
    spans = ", ".join(
        f"{part} {min(y, default='none')} to {max(y, default='none')}"
        for part, y in covered.items()
    )
    if not shared:
        raise ValueError(f"The tables have no year in common: {spans}. Get files that overlap.")
    if gaps := sorted(set(range(shared[0], shared[-1])) - set(shared)):
        lacking = next(part for part, years in covered.items() if gaps[-1] not in years)
        raise ValueError(
            f"{lacking} has no data for {gaps[-1]}, and every year is needed. Keep the years after "
            f"it, with .loc[{gaps[-1] + 1}:], or fill the gap."
        )
    if any(len(years) > len(shared) for years in covered.values()):
        done.append(f"The years {shared[0]} to {shared[-1]} are used, of {spans}.")
    return range(shared[0], shared[-1] + 1)


def _birth_rates(rates: pd.Series, years: range, done: list[str]) -> Array:
    """[year, 1, age]. Single ages stay as they are, even between groups, as in Eurostat's files."""
    if rates.index.nlevels == 1:
        done.append("The same birth rates hold in every year.")
    rows = []
    for year in years:
        one = rates if rates.index.nlevels == 1 else rates.loc[[year]]
        (groups,) = read_columns(one, "fertility", groups=True)
        if len(groups.ages) > 1 and (widths := np.diff(groups.edges)).max() > 1:
            if widths.min() > 1:
                (groups,) = age_groups.split_rates([groups], "fertility", OPEN_AGE)
            else:
                values = np.repeat(groups.values, widths, axis=1)
                groups = Schedule(None, groups.ages[0] + np.arange(values.size), values, {})
            done.append("Birth rates were split from age groups into single ages.")
        rows.append(
            to_array([groups._replace(years=None)], "fertility", years[:1], range(OPEN_AGE + 1))[0]
        )
    return np.array(rows)


def _people(table: pd.DataFrame, years: range, deaths: Array, done: list[str]) -> Array:
    """[year, sex, age], with the 1 January after the last year if it is there."""
    rows = []
    wanted: Sequence[int] = [*years, years.stop] if years.stop in table.dropna().index else years
    for t, year in enumerate(wanted):
        columns = [read_schedule(table[s].loc[year], f"{s} population of {year}") for s in SEXES]
        if len(columns[0].ages) <= OPEN_AGE:
            done.append(f"The population was split into single ages up to {OPEN_AGE}+.")
        rows.append(age_groups.split_population(columns, deaths[min(t, len(years) - 1)]))
    return np.array(rows)
