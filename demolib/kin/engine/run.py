"""Running the engine: once for a `Demography`, or for every path of a `Forecast`."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, Array, Integers
from demolib.core.progress import progress_bar
from demolib.demography import Demography, as_arrays, fathers_from
from demolib.demography.fathers import male_fertility
from demolib.demography.one_year import Step, births_per_survivor, make_step
from demolib.kin.engine.cohorts import Cohorts
from demolib.kin.engine.quantiles import quantiles_of
from demolib.kin.engine.rounds import Measure, Round
from demolib.stochastic.forecast import MOST_BYTES
from demolib.stochastic.paths import Forecast, rates_and_population
from demolib.stochastic.source import chosen, history_of, summarise
from demolib.stochastic.source import read_years as read_source_years

PATHS_PER_TASK = 100
RATES_AT_ONCE = 5  # paths; more would not fit in the processor's cache


class Past(NamedTuple):
    """What the engine needs of the observed years."""

    years: range
    mortality: Array
    fertility: Array
    population: Array
    sex_ratio_at_birth: float
    parent_ages: range


def read_years(source: Demography | Forecast, years: Any) -> Integers:
    """Check the years asked for. Kin are known for the 1 January after the last rates, too."""
    return read_source_years(source, years, extra=1)


def read_ages(source: Demography | Forecast, ages: Any) -> Integers:
    """Check the ages asked for."""
    known = history_of(source).ages
    return chosen(ages, "age", known, known)


def enter(demography: Demography, generations: int = 2) -> Cohorts:
    """The matrices of a history, for measures that look so many generations back."""
    past = _past(demography, as_arrays(demography).fertility.any(axis=(0, 1)))
    return _cohorts(past, past.years[-1], generations)


def run_paths(
    runs: Forecast,
    rounds: Sequence[Round],
    years: Integers,
    quantiles: Sequence[float],
    executor: Executor | None = None,
) -> Array:
    """Quantiles over the paths, as [row, year, age, quantile], with the rows of each round."""
    rates = rates_and_population(runs)
    start, phi = runs.years[0], fathers_from(runs.history, runs.years[0])
    mothers = rates[1].any(axis=(0, 1))
    fertile = (
        as_arrays(runs.history).fertility.any(axis=(0, 1)) | mothers | phi[mothers].any(axis=0)
    )
    past = _past(runs.history, fertile)

    observed, future = years[years < start], years[years >= start]
    history = enter(runs.history, max(one.generations for one in rounds))
    known = observed if observed.size else np.array([start - 1])
    shared = [one.measure(history, known) for one in rounds]
    sums = [
        one.sums or [[row] for row in range(len(values))]
        for one, values in zip(rounds, shared, strict=True)
    ]
    held = (runs.paths, max(map(len, shared)), future.size, shared[0].shape[-1])
    whole = (sum(map(len, sums)), years.size, held[-1], len(quantiles))
    if (size := 8 * (math.prod(held) + math.prod(whole))) > MOST_BYTES:
        raise ValueError(
            f"This request would take {size / 1e9:,.1f} GB of memory. Ask for fewer relatives, "
            "ages, years or quantiles, or forecast fewer paths."
        )

    def each_path(one: Round) -> Iterator[Array]:
        needed = [part[:, : future[-1] - start + 1] for part in rates]
        if executor is None:
            return _each_path(past, phi, one, future, *needed)
        tasks = [
            np.split(part, range(PATHS_PER_TASK, runs.paths, PATHS_PER_TASK)) for part in needed
        ]
        return chain.from_iterable(
            executor.map(partial(_some_paths, past, phi, one, future), *tasks)
        )

    result, memory, done = np.empty(whole), np.empty(held), 0
    with progress_bar(len(rounds) * runs.paths, "Counting kin") as bar:
        for one, before, its_sums in zip(rounds, shared, sums, strict=True):
            rows, done = result[done : done + len(its_sums)], done + len(its_sums)
            for row, terms in zip(rows, its_sums, strict=True):
                row[: observed.size] = before[list(terms), : observed.size].sum(axis=0)[..., None]
            if future.size:
                _store(each_path(one), memory[:, : len(before)], bar.update)
                rows[:, observed.size :] = quantiles_of(memory, its_sums, quantiles)
    return result


def tabulate(
    source: Demography | Forecast,
    measure: Measure,
    levels: dict[str, Any],
    quantiles: Sequence[float] | None,
    name: str,
) -> pd.Series | pd.DataFrame:
    """A Series for a `Demography`; for a `Forecast`, a table with a column for each quantile."""
    years: Integers = levels["year"]
    return summarise(
        source,
        lambda: measure(enter(history_of(source)), years),
        lambda runs, wanted: run_paths(runs, [Round(measure)], years, wanted),
        levels,
        quantiles,
        name,
    )


def _store(paths: Iterator[Array], memory: Array, tick: Callable[[], object]) -> None:
    """Writing to new memory is slow, so a second core does that while this one counts on."""
    copies = []
    with ThreadPoolExecutor(1) as helper:
        for place, values in zip(memory, paths, strict=True):
            copies.append(helper.submit(np.copyto, place, values))
            tick()
    for copy in copies:
        copy.result()  # raises what went wrong


def _each_path(
    past: Past,
    phi: Array,
    wanted: Round,
    years: Integers,
    mortality: Array,
    fertility: Array,
    population: Array,
) -> Iterator[Array]:
    """The history is entered once; each path then overwrites the years after it."""
    start = past.years.stop
    cohorts = _cohorts(past, start + mortality.shape[1] - 1, wanted.generations)
    for first in range(0, len(mortality), RATES_AT_ONCE):
        some = slice(first, first + RATES_AT_ONCE)
        women, people = fertility[some], population[some]
        steps = make_step(mortality[some], women, past.sex_ratio_at_birth)
        both = np.stack([women, male_fertility(women, people, steps.survival, phi)], axis=-2)
        for i, step in enumerate(zip(*steps, strict=True)):
            cohorts.write(start, Step(*step), both[i], people[i])
            yield wanted.measure(cohorts, years)


def _some_paths(*request: Any) -> list[Array]:
    """One task for an executor."""
    return list(_each_path(*request))


def _past(demography: Demography, fertile: Any) -> Past:
    parents = np.flatnonzero(births_per_survivor(fertile.astype(float)))
    if not parents.size:
        raise ValueError("Fertility is zero at every age, so nobody has any kin.")
    own, ages = as_arrays(demography), range(parents[0], parents[-1] + 1)
    return Past(demography.years, *own[:3], demography.sex_ratio_at_birth, ages)


def _cohorts(past: Past, last_year: int, generations: int) -> Cohorts:
    """Before the first year, that year's rates and population are held constant."""
    first, n_ages = past.years[0], past.population.shape[-1]
    years = range(first, last_year + 1)
    cohorts = Cohorts(years, n_ages, past.parent_ages, past.sex_ratio_at_birth, generations)
    rows = np.maximum(np.arange(cohorts.origin, past.years.stop) - first, 0)
    step = make_step(past.mortality[rows], past.fertility[rows, FEMALE], past.sex_ratio_at_birth)
    cohorts.write(cohorts.origin, step, past.fertility[rows], past.population[rows])
    return cohorts
