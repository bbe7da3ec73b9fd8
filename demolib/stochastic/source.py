"""For functions with a `source`: one result for a `Demography`, quantiles for a `Forecast`."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Integers
from demolib.core.arguments import whole_number, whole_numbers
from demolib.demography import Demography, as_arrays, check_demography
from demolib.stochastic.paths import Forecast, rates_and_population, read_quantiles

PATHS_AT_ONCE = 100

Numbers = int | Iterable[int] | None
# (population, mortality), each [path, year, sex, age] -> [path, the levels of the result].
Count = Callable[[Array, Array], Array]


def history_of(source: Demography | Forecast) -> Demography:
    """The `Demography` itself, or the history of a `Forecast`."""
    if isinstance(source, Forecast):
        return source.history
    check_demography(source)
    return source


def read_years(source: Demography | Forecast, years: Any, *, year_after: bool = False) -> Integers:
    """Check the years asked for. `year_after` allows the 1 January after the last rates, too."""
    first, stop = history_of(source).years[0], source.years.stop
    return years_or_ages(years, "year", range(first, stop), range(first, stop + year_after))


def read_ages(source: Demography | Forecast, ages: Any) -> Integers:
    """Check the ages asked for."""
    known = history_of(source).ages
    return years_or_ages(ages, "age", known, known)


def read_start(source: Demography | Forecast, start: Any, years: Any) -> tuple[int, Integers]:
    """Check the year that a calculation starts from, and the years asked for from then on."""
    history = history_of(source)
    start = history.last_observed if start is None else whole_number(start, "start", least=0)
    read_years(source, start)
    later = range(start, source.years.stop)
    return start, years_or_ages(years, "year", later, later)


def years_or_ages(wanted: Any, name: str, default: range, allowed: range) -> Integers:
    """Check that the years or ages `wanted` are `allowed`, and sort them. None is `default`."""
    values = np.unique(whole_numbers(default if wanted is None else wanted, f"{name}s"))
    if outside := [value for value in values.tolist() if value not in allowed]:
        raise ValueError(
            f"There are no results for the {name} {outside[0]}. "
            f"Choose {name}s from {allowed[0]} to {allowed[-1]}."
        )
    return values


def summarise(
    source: Demography | Forecast,
    once: Callable[[], Array],
    over_paths: Callable[[Forecast, list[float]], Array],
    levels: dict[str, Any],
    quantiles: Sequence[float] | None,
    name: str,
) -> pd.Series | pd.DataFrame:
    """A Series for a `Demography`; for a `Forecast`, a table with a column for each quantile."""
    index = pd.MultiIndex.from_product(list(levels.values()), names=list(levels))
    if index.nlevels == 1:
        index = index.get_level_values(0)
    if isinstance(source, Forecast):
        quantiles = read_quantiles((0.05, 0.5, 0.95) if quantiles is None else quantiles)
        return pd.DataFrame(over_paths(source, quantiles).reshape(len(index), -1), index, quantiles)
    if quantiles is not None:
        raise ValueError("quantiles need a Forecast. A Demography has only one course of events.")
    return pd.Series(once().ravel(), index, name=name)


def derive(
    source: Demography | Forecast,
    count: Count,
    years: Integers,
    levels: dict[str, Any],
    quantiles: Sequence[float] | None,
    name: str,
) -> pd.Series | pd.DataFrame:
    """Apply `count` to the population of these years: once, or for every path."""
    history = history_of(source)
    own, known = as_arrays(history), years < history.years.stop
    rows, ahead = years[known] - history.years[0], years[~known] - history.years.stop
    past = own.population[None, rows], own.mortality[None, rows]

    def over_paths(runs: Forecast, quantiles: list[float]) -> Array:
        mortality, _, population = rates_and_population(runs)
        results = []
        for first in range(0, runs.paths, PATHS_AT_ONCE):
            some = slice(first, first + PATHS_AT_ONCE)
            future = population[some][:, ahead], mortality[some][:, ahead]
            results.append(count(*map(_past_before_each_path, past, future)))
        return np.moveaxis(np.quantile(np.concatenate(results), quantiles, axis=0), 0, -1)

    return summarise(source, lambda: count(*past), over_paths, levels, quantiles, name)


def _past_before_each_path(past: Array, future: Array) -> Array:
    return np.concatenate([np.repeat(past, len(future), axis=0), future], axis=1)
