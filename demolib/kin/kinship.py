"""Tables of kin: for known rates, for a forecast, and for its sensitivity runs."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array, Integers
from demolib.core.arguments import checked, whole_number
from demolib.core.progress import progress_bar
from demolib.demography import Demography, check_demography
from demolib.kin.engine.counter import generations_behind
from demolib.kin.engine.counts import COUNTS, Relatives, by_age, with_parities
from demolib.kin.engine.parity_chain import Parities
from demolib.kin.engine.rounds import branch, plan
from demolib.kin.engine.run import matrices_of, run_paths
from demolib.kin.parity import Parity, read_parities
from demolib.kin.table import RELATIVES, parts_of, read_kin, route_to
from demolib.stochastic.forecast import MOST_BYTES
from demolib.stochastic.paths import VARIANTS, Forecast, read_quantiles
from demolib.stochastic.source import Numbers, read_ages, read_years

Names = str | Iterable[str] | None
# Held in memory in one round of a forecast: 0.4 GB for 1,000 paths.
VALUES_PER_PATH = 100_000


@checked
def kinship(
    demography: Demography,
    kin: Names = None,
    years: Numbers = None,
    ages: Numbers = None,
    *,
    measures: str | Sequence[str] = ("living", "born", "mean_age"),
    cohort: int | None = None,
    parity: Parity = None,
) -> pd.DataFrame:
    """The expected number of relatives of a woman or man of each age, on 1 January of each year.

    The person whose relatives are counted is called ego, and is alive. Everyone, wherever born,
    is taken to have lived under this population's rates. Before its first year, that year's
    rates and population are held constant.

    Parameters
    ----------
    demography
        The rates and the population.
    kin
        One name or several: children, grandchildren, great_grandchildren; parents, grandparents,
        great_grandparents; siblings, nieces_and_nephews, aunts_and_uncles, cousins. Each has names
        by sex, too, such as sons, maternal_grandmother or older_sisters; None gives all of them.
        Any other relative is named by steps: "up3_down3" is the second cousins. Siblings come
        through the mother. "relatives" is everyone of the ten kinds above, each counted once.
    years, ages
        One, several, or None for all. The year after the last can be asked for, too.
    measures
        The columns. `living` is the expected number alive; for a single relative, such as the
        mother, that is the probability of being alive. `born` includes the dead. `mean_age` is
        that of the living in completed years, and NaN where there can be none yet.
        `shared_years` is the lifetime shared with ego since her first 1 January, summed over
        relatives. `dying` is those of the living who die during the year, and `lost` all who
        have died so far, babies included.
    cohort
        A year of birth, in place of `years`: follow these people from age to age.
    parity
        None takes a woman's births to be independent of each other, which overstates siblings,
        nieces, aunts and cousins. Give parities as in `kin_distribution`, or "assumed" for its
        default.

    Returns
    -------
    A table with the index (kin, sex, year, age), where sex and age are ego's.

    References
    ----------
    Dudel (2014), sections 5.3 and 10.1.

    Examples
    --------
    >>> import demolib as dl
    >>> table = dl.kinship(dl.country("Germany"), ["children", "mother"], 2020, 50)
    >>> table.xs("female", level="sex").round(1)  # doctest: +NORMALIZE_WHITESPACE
                       living  born  mean_age
    kin      year age
    children 2020 50      1.5   1.5      21.3
    mother   2020 50      0.7   1.0      75.8
    """
    check_demography(demography)
    years, ages = _years_and_ages(demography, years, ages, cohort)
    index, relatives, rows = _layout(kin := read_kin(kin, totals=True), years, ages)
    cohorts = matrices_of(demography, generations_behind(relatives))
    parities = _parities(parity, demography, kin, years, ages)
    columns = {
        name: _counting_function(name, parities)(ages, relatives, cohorts, years)[rows].ravel()
        for name in ([measures] if isinstance(measures, str) else measures)
    }
    return _rows_of_cohort(_noted(pd.DataFrame(columns, index), parities), cohort)


@checked
def kin_ages(demography: Demography, kin: Names, year: int, age: int) -> pd.DataFrame:
    """How old the relatives are of someone who has `age` on 1 January of `year`.

    The table has the relatives' own ages as rows, and the columns (kin, sex), with the sex of ego.
    It holds the expected number alive, so each column adds up to `living` in `kinship`. The last
    age is open.

    Examples
    --------
    >>> import demolib as dl
    >>> siblings = dl.kin_ages(dl.country("Germany"), "older_siblings", 2020, 30)
    >>> float(siblings.loc[:29].sum().sum())
    0.0
    """
    check_demography(demography)
    years = read_years(demography, whole_number(year, "year", least=0), year_after=True)
    ages = read_ages(demography, whole_number(age, "age", least=0))
    index, relatives, rows = _layout(kin, years, ages)
    values = by_age(ages, relatives, matrices_of(demography, generations_behind(relatives)), years)
    own_ages = pd.Index(demography.ages, name="age")
    return pd.DataFrame(values[rows, 0].T, own_ages, index.droplevel(["year", "age"]))


@checked
def kin_forecast(
    runs: Forecast,
    kin: Names = None,
    years: Numbers = None,
    ages: Numbers = None,
    quantiles: Sequence[float] = (0.05, 0.5, 0.95),
    executor: Executor | None = None,
    *,
    measure: str = "living",
    cohort: int | None = None,
    baseline: Forecast | None = None,
    parity: Parity = None,
) -> pd.DataFrame:
    """`kinship` for every path of a forecast, summed up by quantiles.

    The interval tells how uncertain the *average* number of relatives is. Single families differ
    far more.

    Parameters
    ----------
    runs
        The result of `forecast`.
    kin, years, ages, cohort, parity
        As in `kinship`. In the observed years all quantiles are equal.
    quantiles
        The columns of the result.
    executor
        A `concurrent.futures` executor that shares out the paths. The result is the same.
    measure
        living, born, lost, dying, mean_age or shared_years, as in `kinship`.
    baseline
        Another forecast with the same draws, as from `Forecast.around` or `Forecast.variant`. The
        result is then the difference to it, taken path by path: the effect of what differs.

    Examples
    --------
    >>> import demolib as dl
    >>> runs = dl.forecast(dl.country("Germany"), until=2070, paths=20, seed=1)
    >>> table = dl.kin_forecast(runs, "children", 2070, 50)
    >>> table.index.names, table.columns.tolist()
    (FrozenList(['kin', 'sex', 'year', 'age']), [0.05, 0.5, 0.95])
    """
    _check_forecast(runs)
    if baseline is not None:
        _check_forecast(baseline)
        same_past = baseline.history.population.equals(runs.history.population)
        if not same_past or (baseline.years, baseline.paths) != (runs.years, runs.paths):
            raise ValueError(
                "baseline must have the same history, years and paths. Make both from one "
                "forecast, with .around(scenario) or .variant(name)."
            )
    years, ages = _years_and_ages(runs, years, ages, cohort)
    quantiles = read_quantiles(quantiles)
    index, relatives, rows = _layout(kin := read_kin(kin, totals=True), years, ages)
    per_relative = len(years[years >= runs.years[0]]) * len(ages)
    at_once = min(VALUES_PER_PATH, int(MOST_BYTES / (10 * runs.paths))) // max(per_relative, 1)
    parities = _parities(parity, runs.history, kin, years, ages)
    count = partial(_counting_function(measure, parities), ages)
    rounds = plan(relatives, count, at_once, additive=measure != "mean_age")
    values = run_paths(runs, rounds, years, quantiles, executor, baseline)
    table = pd.DataFrame(values[rows].reshape(len(index), -1), index, quantiles)
    return _rows_of_cohort(_noted(table, parities), cohort)


@checked
def kin_sensitivity(
    runs: Forecast, kin: Names = None, years: Numbers = None, ages: Numbers = None, **options: Any
) -> pd.DataFrame:
    """`kin_forecast` for the forecast itself and for each of its six variants.

    The index gains a first level, `run`: "forecast", and the names in `Forecast.variant`.
    All runs share their random draws, so what differs is due to the part held constant.
    Further options go to `kin_forecast`.

    References
    ----------
    Dudel (2014), section 9.6.
    """
    _check_forecast(runs)
    request = (
        read_kin(kin, totals=True),
        None if years is None else read_years(runs, years, year_after=True),
        None if ages is None else read_ages(runs, ages),
    )
    tables = {}
    with progress_bar(1 + len(VARIANTS), "Sensitivity runs") as bar:
        for name in ("forecast", *VARIANTS):
            run = runs if name == "forecast" else runs.variant(name)
            tables[name] = kin_forecast(run, *request, **options)
            bar.update()
    return pd.concat(tables, names=["run"])


def _layout(kin: Names, years: Integers, ages: Integers) -> tuple[pd.Index, Relatives, list[int]]:
    """The index of the result, the relatives to count, and which of them each (kin, sex) shows."""
    names = sorted(read_kin(kin, totals=True))  # pandas needs a sorted index to look rows up
    index = pd.MultiIndex.from_product(
        [names, SEXES, years, ages], names=["kin", "sex", "year", "age"]
    )
    routes = (RELATIVES if name == "relatives" else route_to(name) for name in names)
    wanted = [
        (r, sex if r[0].step in ("down", "any") else FEMALE) for r in routes for sex in range(2)
    ]
    relatives = sorted(dict.fromkeys(wanted), key=branch)
    return index, relatives, [relatives.index(relative) for relative in wanted]


def _years_and_ages(
    source: Demography | Forecast, years: Numbers, ages: Numbers, cohort: int | None
) -> tuple[Integers, Integers]:
    """The years and ages to count. Those born in a year are aged 0 on the next 1 January."""
    if cohort is None:
        return read_years(source, years, year_after=True), read_ages(source, ages)
    if years is not None:
        raise ValueError("Give years or cohort, not both: a cohort has one year for each age.")
    known, wanted = read_years(source, None), read_ages(source, ages)
    then = whole_number(cohort, "cohort", least=0) + 1 + wanted
    inside = (then >= known[0]) & (then <= known[-1])
    if not (inside.any() if ages is None else inside.all()):
        raise ValueError(
            f"Those born in {cohort} are aged {wanted[~inside][0]} in {then[~inside][0]}, but the "
            f"data cover {known[0]} to {known[-1]}."
        )
    return then[inside], wanted[inside]


def _rows_of_cohort(table: pd.DataFrame, cohort: int | None) -> pd.DataFrame:
    """Of all combinations of year and age, keep those of the cohort, if one is given."""
    if cohort is None:
        return table
    year, age = (table.index.get_level_values(level) for level in ("year", "age"))
    return table[year - age - 1 == cohort]


def _parities(
    parity: Parity, history: Demography, kin: Names, years: Integers, ages: Integers
) -> Parities | None:
    if parity is None or (isinstance(parity, str) and parity == "independent"):
        return None
    routes = [route for name in read_kin(kin, totals=True) for route in parts_of(name)]
    affected = [route for route in routes if {link.step for link in route} - {"up", "down"}]
    return read_parities(parity, history, affected, (years[:, None] - 1 - ages).ravel())


def _noted(table: pd.DataFrame, parities: Parities | None) -> pd.DataFrame:
    return table.rename_axis(columns=f"with {parities.note}") if parities else table


def _counting_function(name: str, parities: Parities | None) -> Callable[..., Array]:
    if name not in COUNTS:
        raise ValueError(f"There is no measure {name!r}. Choose from {', '.join(COUNTS)}.")
    return partial(with_parities, parities, COUNTS[name]) if parities else COUNTS[name]


def _check_forecast(runs: object) -> None:
    if not isinstance(runs, Forecast):
        raise ValueError(
            f"A Forecast is needed here, not a {type(runs).__name__}. "
            "Make one with runs = dl.forecast(country, until=2070)."
        )
