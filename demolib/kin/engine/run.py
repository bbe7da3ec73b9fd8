"""From rates to results: once for a `Demography`, or for every path of a `Forecast`."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, Array, Integers
from demolib.core.cores import CORES, on_all_cores
from demolib.core.progress import progress_bar
from demolib.demography import Arrays, Demography, as_arrays, fathers_from, sex_ratios
from demolib.demography.fathers import Fathers, male_fertility
from demolib.demography.one_year import Step, birth_shares, births_per_survivor, make_step
from demolib.kin.engine.cohorts import Cohorts
from demolib.kin.engine.rounds import Measure, Round
from demolib.stochastic.forecast import MOST_BYTES
from demolib.stochastic.paths import Forecast, rates_and_population
from demolib.stochastic.source import history_of, summarise

PATHS_PER_TASK = 100
RATES_AT_ONCE = 5  # paths; more would not fit in the processor's cache
# More counts than this are stored to seven digits. Another seed would change the third.
MOST_IN_FULL = 20_000_000


class History(NamedTuple):
    """The observed years, taken out of pandas once."""

    years: range
    arrays: Arrays
    sex_ratios: Array
    fertile: Array
    """Above zero at each age at which anyone has children."""

    def matrices(self, last_year: int, generations: int) -> Cohorts:
        """Matrices with room up to `last_year`, and with the observed years filled in.

        Before the first year, that year's rates and population are held constant.
        """
        ages = np.flatnonzero(births_per_survivor(self.fertile))
        if not ages.size:
            raise ValueError("Fertility is zero at every age, so nobody has any kin.")
        years, parents = range(self.years[0], last_year + 1), range(ages[0], ages[-1] + 1)
        cohorts = Cohorts(years, len(self.fertile), parents, generations)
        rows = np.maximum(np.arange(cohorts.origin, self.years.stop) - self.years[0], 0)
        mortality, fertility, population = (part[rows] for part in self.arrays[:3])
        step = make_step(mortality, fertility[:, FEMALE], self.sex_ratios[rows])
        ratios = self.sex_ratios.take(
            np.arange(cohorts.size) + cohorts.origin - 1 - years[0], mode="clip"
        )
        cohorts.birth_shares = birth_shares(ratios).T
        cohorts.write(cohorts.origin, step, fertility, population)
        return cohorts


def matrices_of(demography: Demography, generations: int = 2) -> Cohorts:
    """The matrices of a `Demography`, for measures that look that many generations back."""
    return _history(demography).matrices(demography.years[-1], generations)


def run_paths(
    runs: Forecast,
    rounds: Sequence[Round],
    years: Integers,
    quantiles: Sequence[float],
    executor: Executor | None = None,
    baseline: Forecast | None = None,
) -> Array:
    """Count kin on every path, and return the quantiles as [row, year, age, quantile].

    With a `baseline` of the same history, each path's kin less those on the baseline's path.
    """
    start = runs.years[0]
    observed, future = years[years < start], years[years >= start]
    history, rates = _history(runs.history), rates_and_population(runs)
    fathers = fathers_from(runs.history, history.arrays, start)
    less = [] if baseline is None else [rates_and_population(baseline)]
    # A forecast can have births at ages that had none.
    mothers = np.any([each[1].any(axis=(0, 1)) for each in (rates, *less)], axis=0)
    history = history._replace(fertile=history.fertile + mothers + fathers.phi[mothers].any(axis=0))

    # All paths share the observed years. One more is counted and dropped, as there may be none.
    past = history.matrices(start - 1, max(one.generations for one in rounds))
    shared = [one.measure(past, np.append(observed, start - 1))[:, :-1] for one in rounds]
    n_rows, n_ages = max(map(len, shared)), shared[0].shape[-1]
    ends = np.cumsum([len(one.sums) for one in rounds])
    per_age = runs.paths * n_rows * future.size + ends[-1] * years.size * len(quantiles)
    _check_memory(n_ages * per_age)

    result = np.empty((ends[-1], years.size, n_ages, len(quantiles)))
    shape = (runs.paths, n_rows, future.size, n_ages)
    counts: Array = np.empty(shape, "float64" if math.prod(shape) <= MOST_IN_FULL else "float32")
    with progress_bar(len(rounds) * runs.paths, "Counting kin") as bar:
        for one, known, rows in zip(rounds, shared, np.split(result, ends[:-1]), strict=True):
            task = partial(_count_paths, history, fathers, one, future)
            if future.size:
                store = partial(_store, task, [rates, *less], executor, counts, bar.update)
                on_all_cores(store, [slice(0, runs.paths)] if executor else _shares(runs.paths))
            for row, terms in zip(rows, one.sums, strict=True):
                row[: observed.size] = 0 if less else known[terms].sum(axis=0)[..., None]
            rank = partial(_rank, counts, one.sums, quantiles, rows[:, observed.size :])
            on_all_cores(rank, range(future.size))
    return result


def _shares(paths: int) -> list[slice]:
    """Equal shares for the cores, each so small that an interruption need not wait long."""
    n = min(CORES * math.ceil(paths / (CORES * 250)), math.ceil(paths / 20))
    return [slice(paths * i // n, paths * (i + 1) // n) for i in range(n)]


def _store(
    task: partial[Iterator[Array]],
    forecasts: list[tuple[Array, ...]],
    executor: Executor | None,
    counts: Array,
    report: Callable[[], object],
    paths: slice,
) -> None:
    """Count kin on these paths of the first forecast, less those on any other."""
    each = (_run_on_paths(task, [part[paths] for part in rates], executor) for rates in forecasts)
    for place, counted, *less in zip(counts[paths], *each, strict=True):
        place[: len(counted)] = counted - less[0] if less else counted
        report()


def _rank(
    counts: Array, sums: list[list[int]], quantiles: Sequence[float], result: Array, year: int
) -> None:
    for row, (first, *others) in zip(result, sums, strict=True):
        total = sum((counts[:, term, year] for term in others), counts[:, first, year])
        row[year] = quantiles_of(total, quantiles)


def quantiles_of(values: Array, quantiles: Sequence[float]) -> Array:
    """Turn [path, age] into [age, quantile], with the same result as `np.quantile`.

    NumPy sorts so quickly that a whole kin forecast takes half as long again with `np.quantile`.
    """
    ranked = values.T.copy()
    ranked.sort()
    rank = np.array(quantiles) * (len(values) - 1)
    below, above = ranked[:, np.floor(rank).astype(int)], ranked[:, np.ceil(rank).astype(int)]
    return below + rank % 1 * (above - below)


def tabulate(
    source: Demography | Forecast,
    measure: Measure,
    levels: dict[str, Any],
    quantiles: Sequence[float] | None,
    name: str,
    generations: int = 2,
) -> pd.Series | pd.DataFrame:
    """A Series for a `Demography`; for a `Forecast`, a table with a column for each quantile.

    `levels` labels the axes of the measure's result: its rows, the years, and perhaps the ages.
    """
    years = levels["year"]
    rows = math.prod(len(labels) for key, labels in levels.items() if key not in ("year", "age"))
    only_round = Round(measure, generations, [[row] for row in range(rows)])
    return summarise(
        source,
        lambda: measure(matrices_of(history_of(source), generations), years),
        lambda runs, wanted: run_paths(runs, [only_round], years, wanted),
        levels,
        quantiles,
        name,
    )


def _history(demography: Demography) -> History:
    arrays = as_arrays(demography)
    fertile = arrays.fertility.sum(axis=(0, 1))
    return History(demography.years, arrays, sex_ratios(demography, demography.years), fertile)


def _count_paths(
    history: History, fathers: Fathers, wanted: Round, years: Integers, *rates: Array
) -> Iterator[Array]:
    """Yield the measure for each path in turn, reusing one set of matrices."""
    start = history.years.stop
    mortality, fertility, population = (part[:, : years[-1] - start + 1] for part in rates)
    cohorts = history.matrices(start + mortality.shape[1] - 1, wanted.generations)
    for first in range(0, len(mortality), RATES_AT_ONCE):
        some = slice(first, first + RATES_AT_ONCE)
        women, people = fertility[some], population[some]
        steps = make_step(mortality[some], women, history.sex_ratios[-1])
        both = np.stack([women, male_fertility(women, people, steps.survival, fathers)], axis=-2)
        for i, step in enumerate(zip(*steps, strict=True)):
            cohorts.write(start, Step(*step), both[i], people[i])
            yield wanted.measure(cohorts, years)


def _run_on_paths(
    task: partial[Iterator[Array]], rates: Sequence[Array], executor: Executor | None
) -> Iterator[Array]:
    """Run `task` on all paths here, or give the executor's workers some paths each."""
    if executor is None:
        return task(*rates)
    cuts = range(PATHS_PER_TASK, len(rates[0]), PATHS_PER_TASK)
    pieces = [np.split(part, cuts) for part in rates]
    return chain.from_iterable(executor.map(partial(_as_list, task), *pieces))


def _as_list(task: partial[Iterator[Array]], *rates: Array) -> list[Array]:
    """Run `task` to its end, since a worker can send back a list but not a generator."""
    return list(task(*rates))


def _check_memory(numbers: int) -> None:
    if (size := 8.0 * numbers) > MOST_BYTES:
        raise ValueError(
            f"This request would take {size / 1e9:,.1f} GB of memory. Ask for fewer relatives, "
            "ages, years or quantiles, or forecast fewer paths."
        )
