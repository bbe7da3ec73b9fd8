"""Running the engine: once for a `Demography`, or for every path of a `Forecast`."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from demolib.ages import FEMALE, Array, Integers
from demolib.demography import Demography, as_arrays, fathers_from
from demolib.derived.source import chosen, history_of, summarise
from demolib.derived.source import read_years as read_source_years
from demolib.fathers import male_fertility
from demolib.kin.cohorts import Cohorts
from demolib.one_year import births_per_survivor, make_step
from demolib.progress import progress_bar
from demolib.stochastic.forecast import MOST_BYTES
from demolib.stochastic.paths import Forecast, rates_and_population

PATHS_PER_TASK = 100
# Quantiles need every path at once. Taking a few years at a time keeps that within memory.
VALUES_PER_PATH = 60_000

# Reads something off the matrices: (cohorts, years) -> [row, year, age].
Measure = Callable[[Cohorts, Integers], Array]


class Past(NamedTuple):
    """What the engine needs of the observed years."""

    years: range
    mortality: Array
    fertility: Array
    population: Array
    sex_ratio_at_birth: float
    parent_ages: range
    generations: int


def read_years(source: Demography | Forecast, years: Any) -> Integers:
    """Check the years asked for. Kin are known for the 1 January after the last rates, too."""
    return read_source_years(source, years, extra=1)


def read_ages(source: Demography | Forecast, ages: Any) -> Integers:
    """Check the ages asked for."""
    known = history_of(source).ages
    return chosen(ages, "age", known, known)


def egos(cohorts: Cohorts, years: Integers, ages: Integers) -> tuple[slice, Integers]:
    """The cohorts with these ages in these years, and their places in a flat [cohort, year]."""
    cohort = years[:, None] - ages - cohorts.origin
    first = int(cohort.min())
    return slice(first, int(cohort.max()) + 1), (cohort - first) * len(years) + np.arange(
        len(years)
    )[:, None]


def run_once(
    demography: Demography, measure: Measure, years: Integers, generations: int = 2
) -> Array:
    """The measure as [row, year, age]. It may look so many generations back."""
    past = _past(demography, as_arrays(demography).fertility.any(axis=(0, 1)), generations)
    return measure(_cohorts(past, past.years[-1]), years)


def run_paths(
    runs: Forecast,
    measure: Measure,
    years: Integers,
    quantiles: Sequence[float],
    executor: Executor | None = None,
    generations: int = 2,
) -> Array:
    """Quantiles of the measure over the paths, as [row, year, age, quantile]."""
    mortality, fertility, population = rates_and_population(runs)
    start, phi = runs.years[0], fathers_from(runs.history, runs.years[0])
    mothers = fertility.any(axis=(0, 1))
    fertile = (
        as_arrays(runs.history).fertility.any(axis=(0, 1)) | mothers | phi[mothers].any(axis=0)
    )
    past = _past(runs.history, fertile, generations)

    observed, future = years[years < start], years[years >= start]
    known = observed if observed.size else np.array([start - 1])
    shared = run_once(runs.history, measure, known, generations)
    rows, _, n_ages = shared.shape
    rounds = min(future.size, -(-future.size * rows * n_ages // VALUES_PER_PATH))
    at_once = runs.paths * (-(-future.size // rounds) if rounds else 0)
    if (size := 8 * rows * n_ages * (at_once + years.size * len(quantiles))) > MOST_BYTES:
        raise ValueError(
            f"This request would take {size / 1e9:,.1f} GB of memory. Ask for fewer relatives, "
            "ages, years or quantiles, or forecast fewer paths."
        )
    parts = [np.repeat(shared[:, : observed.size, :, None], len(quantiles), axis=-1)]
    tasks = [slice(i, i + PATHS_PER_TASK) for i in range(0, runs.paths, PATHS_PER_TASK)]
    with progress_bar(rounds * runs.paths, "Counting kin") as bar:
        for some in np.array_split(future, rounds) if rounds else []:
            needed = slice(some[-1] - start + 1)
            rates = (
                [part[task, needed] for task in tasks]
                for part in (mortality, fertility, population)
            )
            work = partial(_some_paths, past, phi, measure, some)
            values = np.empty((runs.paths, rows, some.size, n_ages))
            results = (map if executor is None else executor.map)(work, *rates)
            for task, result in zip(tasks, results, strict=True):
                values[task] = result
                bar.update(len(result))
            parts.append(_quantiles(values, quantiles))
            del values
    return np.concatenate(parts, axis=1)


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
        lambda: run_once(history_of(source), measure, years),
        lambda runs, wanted: run_paths(runs, measure, years, wanted),
        levels,
        quantiles,
        name,
    )


def _some_paths(
    past: Past,
    phi: Array,
    measure: Measure,
    years: Integers,
    mortality: Array,
    fertility: Array,
    population: Array,
) -> Array:
    """The history is entered once; each path then overwrites the years after it."""
    start = past.years.stop
    cohorts = _cohorts(past, start + mortality.shape[1] - 1)
    results = []
    for deaths, women, people in zip(mortality, fertility, population, strict=True):
        step = make_step(deaths, women, past.sex_ratio_at_birth)
        men = male_fertility(women, people, step.survival, phi)
        cohorts.write(start, step, np.stack([women, men], axis=1), people)
        results.append(measure(cohorts, years))
    return np.array(results)


def _past(demography: Demography, fertile: Any, generations: int) -> Past:
    parents = np.flatnonzero(births_per_survivor(fertile.astype(float)))
    if not parents.size:
        raise ValueError("Fertility is zero at every age, so nobody has any kin.")
    own, ages = as_arrays(demography), range(parents[0], parents[-1] + 1)
    return Past(demography.years, *own[:3], demography.sex_ratio_at_birth, ages, generations)


def _cohorts(past: Past, last_year: int) -> Cohorts:
    """Before the first year, that year's rates and population are held constant."""
    first, n_ages = past.years[0], past.population.shape[-1]
    cohorts = Cohorts(
        range(first, last_year + 1),
        n_ages,
        past.parent_ages,
        past.sex_ratio_at_birth,
        past.generations,
    )
    rows = np.maximum(np.arange(cohorts.origin, past.years.stop) - first, 0)
    step = make_step(past.mortality[rows], past.fertility[rows, FEMALE], past.sex_ratio_at_birth)
    cohorts.write(cohorts.origin, step, past.fertility[rows], past.population[rows])
    return cohorts


def _quantiles(values: Array, quantiles: Sequence[float]) -> Array:
    """Like numpy.quantile over the first axis, but one sort serves all quantiles."""
    position = np.array(quantiles) * (len(values) - 1)
    below, above = np.floor(position).astype(int), np.ceil(position).astype(int)
    table = values.reshape(len(values), -1)
    result = np.empty((table.shape[1], len(quantiles)))
    for first in range(0, len(result), 64):  # as many as fit in the processor's cache
        ranked = table[:, first : first + 64].T.copy()
        ranked.sort(axis=1)
        low, high = ranked[:, below], ranked[:, above]
        result[first : first + 64] = low + (position - below) * (high - low)
    return result.reshape(*values.shape[1:], -1)
