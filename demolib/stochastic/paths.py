"""`Forecast`: many possible futures of one population."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, Array, Integers
from demolib.core.arguments import checked, whole_number
from demolib.core.by_sex import to_table
from demolib.core.progress import progress_bar
from demolib.demography import Demography, as_arrays, check_demography, continued, population_in
from demolib.demography.one_year import Step, advance, grow_older, make_step
from demolib.projection.timeline import share_of_the_way
from demolib.stochastic.migrants import spread
from demolib.stochastic.scenario import fertility_around, migration_around, mortality_around
from demolib.stochastic.summaries import evaluate, observed

PATHS_AT_ONCE = 25
MOST_LEAVING = 0.25  # the largest share of a cohort that emigrates in one year

Measure = str | Callable[[pd.DataFrame], pd.Series]

VARIANTS = (
    "constant_fertility",
    "constant_timing",
    "constant_tfr",
    "constant_mortality",
    "no_migration",
    "status_quo",
)


@dataclass(frozen=True, repr=False, eq=False)
class Forecast:
    """The result of `forecast`: one history, and many paths that continue it.

    Attributes
    ----------
    history
        The observed years, as a `Demography`.
    paths
        The number of paths.
    years
        The years that are forecast.
    """

    history: Demography
    _mortality: Array  # [path, year, sex, age]
    _fertility: Array  # [path, year, age], of women
    _migration_levels: Array  # [path, year]: people if positive, a share if negative
    _migration_profile: Array  # [sex, age], sums to 1
    _usual_migrants: float | None = None  # a year; None in a forecast stored by the first release
    _planned_migration: Array | None = None  # [year, sex, age], of a scenario; the levels add to it
    _measured: dict[str, Array] = field(default_factory=dict, init=False)

    @property
    def paths(self) -> int:
        return len(self._mortality)

    @property
    def years(self) -> range:
        start = self.history.years.stop
        return range(start, start + self._mortality.shape[1])

    @checked
    def path(self, number: int) -> Demography:
        """The history followed by one path. They are numbered from 0."""
        if whole_number(number, "The number of a path", least=0) >= self.paths:
            raise ValueError(f"There is no path {number}: they run from 0 to {self.paths - 1}.")
        migration = self._migration(self._migration_levels[number], *self._present(number))
        fertility = self._fertility[number][:, None]
        return continued(self.history, self.years[0], self._mortality[number], fertility, migration)

    @checked
    def trajectories(self, measure: Measure) -> pd.DataFrame:
        """One measure by year, history included, with a column for each path.

        `measure` is population, old_age_ratio (people aged 65 and over per 100 aged 20 to 64),
        net_migration, tfr, mean_age_at_birth, e0_female or e0_male. Or it is a function that
        takes a population by (year, age) and sex and gives a number for each year, such as
        `dl.median_age` or `lambda people: dl.youth_ratio(people, limits=(20, 60))`.
        """
        if callable(measure):
            return self._applied(measure)
        past = observed(self.history, measure).to_numpy()
        if measure not in self._measured:
            groups = np.array_split(np.arange(self.paths), math.ceil(self.paths / PATHS_AT_ONCE))
            self._measured[measure] = np.vstack([self._measure(measure, i) for i in groups])
        values = np.vstack([np.tile(past[:, None], self.paths), self._measured[measure].T])
        years = pd.Index(np.arange(self.history.years[0], self.years.stop), name="year")
        return pd.DataFrame(values, years, pd.RangeIndex(self.paths, name="path"))

    @checked
    def quantiles(
        self, measure: Measure, quantiles: Sequence[float] = (0.05, 0.5, 0.95)
    ) -> pd.DataFrame:
        """One measure by year, with a column for each quantile over the paths."""
        return self.trajectories(measure).quantile(read_quantiles(quantiles), axis=1).T

    @checked
    def variant(self, name: str) -> "Forecast":
        """The same draws, with one part held as it was in the last observed year.

        These are the runs S1 to S6 of Dudel (2014), table 9.1: constant_fertility,
        constant_timing (only the TFR changes), constant_tfr (only the age pattern changes),
        constant_mortality, no_migration, and status_quo (constant rates and no migration).
        """
        if name not in VARIANTS:
            raise ValueError(f"There is no variant {name!r}. Choose from {', '.join(VARIANTS)}.")
        own, changes = as_arrays(self.history), {}
        last, tfr = own.fertility[-1, FEMALE], self._fertility.sum(axis=-1, keepdims=True)
        if name in ("constant_fertility", "status_quo"):
            changes["_fertility"] = np.broadcast_to(last, self._fertility.shape)
        if name == "constant_timing":
            changes["_fertility"] = last * (tfr / last.sum())
        if name == "constant_tfr":
            changes["_fertility"] = self._fertility * (last.sum() / tfr)
        if name in ("constant_mortality", "status_quo"):
            changes["_mortality"] = np.broadcast_to(own.mortality[-1], self._mortality.shape)
        if name in ("no_migration", "status_quo"):
            changes["_migration_levels"] = np.zeros_like(self._migration_levels)
            return replace(self, **changes, _planned_migration=None)  # type: ignore[arg-type]
        return replace(self, **changes)  # type: ignore[arg-type]

    @checked
    def around(self, scenario: Demography) -> "Forecast":
        """The same draws, moved so that their middle follows the rates and migrants of a scenario.

        A scenario from `project` says what is assumed, and the paths how far off that may be.
        Two scenarios around one forecast share their draws, so `kin_forecast` can give the effect
        of a policy an interval of its own, with `baseline=`.

        Examples
        --------
        >>> import demolib as dl
        >>> germany = dl.country("Germany")
        >>> rates = dl.fertility_path(germany.fertility.loc[2020, "female"], 2020, 2050, tfr=2)
        >>> runs = dl.forecast(germany, 2050, paths=21, seed=1)
        >>> policy = runs.around(dl.project(germany, 2050, fertility=rates))
        >>> print(policy.quantiles("tfr").loc[2050, 0.5].round(6))
        2.0
        """
        check_demography(scenario)
        first, last = self.years[0], self.years[-1]
        if not (first in scenario.years and last in scenario.years):
            raise ValueError(
                f"The scenario must cover the years of the forecast, {first} to {last}."
            )
        start = self._first_population
        if scenario.ages != self.history.ages or not np.allclose(
            population_in(scenario, first), start
        ):
            raise ValueError(
                f"The scenario has another population in {first} than the forecast. Project the "
                f"same history, with start={first} or later."
            )
        own = as_arrays(scenario)
        rows = slice(first - scenario.years[0], last + 1 - scenario.years[0])
        return replace(
            self,
            _mortality=mortality_around(self._mortality, own.mortality[rows]),
            _fertility=fertility_around(self._fertility, own.fertility[rows, FEMALE]),
            _migration_levels=migration_around(self._migration_levels, start.sum()),
            _usual_migrants=0.0,
            _planned_migration=own.migration[rows],
        )

    @checked
    def converging(self, other: "Forecast", *, by: int) -> "Forecast":
        """This region, with birth and death rates that reach those of another in the year `by`.

        Path by path, the rates move from their own to the other's in equal yearly steps. From
        `by` on they are the other's, shocks included. Population and migration stay its own.
        """
        if not isinstance(other, Forecast):
            raise ValueError(f"other must be a Forecast, not a {type(other).__name__}.")
        same_size = other.years == self.years and other.paths == self.paths
        if not same_size or other.history.ages != self.history.ages:
            raise ValueError(f"{self} and {other} must have the same years, paths and ages.")
        share = share_of_the_way(range(self.years[0] - 1, self.years.stop), by, "linear")[1:]
        mortality = (1 - share[..., None]) * self._mortality + share[..., None] * other._mortality
        fertility = (1 - share) * self._fertility + share * other._fertility
        return replace(self, _mortality=mortality, _fertility=fertility)

    def __repr__(self) -> str:
        return (
            f"<Forecast of {self.history.name}: {self.paths:,} paths, "
            f"{self.years[0]} to {self.years[-1]}>"
        )

    def _applied(self, measure: Callable[[pd.DataFrame], pd.Series]) -> pd.DataFrame:
        """A user's own measure of the population, for the history and each path."""

        def by_year(population: pd.DataFrame, years: range) -> pd.Series:
            result = measure(population)
            if not isinstance(result, pd.Series) or result.index.tolist() != list(years):
                raise ValueError(
                    "measure must give one number for each year of the population that it gets, "
                    "as dl.median_age does."
                )
            return result

        past, paths = by_year(self.history.population, self.history.years), []
        with progress_bar(self.paths, "Measuring") as bar:
            for people in self._population:
                paths.append(np.append(past, by_year(to_table(people, self.years), self.years)))
                bar.update()
        years = pd.Index(np.arange(self.history.years[0], self.years.stop), name="year")
        return pd.DataFrame(np.transpose(paths), years, pd.RangeIndex(self.paths, name="path"))

    @cached_property
    def _first_population(self) -> Array:
        return population_in(self.history, self.years[0])

    @cached_property
    def _population(self) -> Array:
        """People on 1 January, [path, year, sex, age]."""
        population = np.empty(self._mortality.shape)
        population[:, 0] = self._first_population
        ratio = self.history.sex_ratio_at_birth
        for some in batches(self.paths, "Projecting"):
            steps = make_step(self._mortality[some], self._fertility[some], ratio)
            for t in range(len(self.years) - 1):
                people, step = population[some, t], steps.at(t)
                moves = self._migration(self._migration_levels[some, t], people, step, t)
                population[some, t + 1] = advance(people, step, moves)
        return population

    def _present(self, paths: int | Integers) -> tuple[Array, Step]:
        """The population of these paths in every year, and the steps that carry it forward."""
        ratio = self.history.sex_ratio_at_birth
        step = make_step(self._mortality[paths], self._fertility[paths], ratio)
        return self._population[paths], step

    def _migration(
        self, levels: Array, population: Array, step: Step, year: int | slice = slice(None)
    ) -> Array:
        """Net migrants by sex and age. No cohort loses more than `MOST_LEAVING` of itself."""
        present = grow_older(population * step.survival)
        births = (population[..., FEMALE, :] * step.births).sum(axis=-1)
        present[..., 0] = births[..., None] * step.newborn
        profile, usual = self._migration_profile, self._usual_migrants
        if usual is None:
            people = np.where(levels > 0, levels, levels * population.sum(axis=(-2, -1)))
            wanted = people[..., None, None] * profile
        else:
            wanted = spread(levels, profile, usual, self._first_population, present)
        if self._planned_migration is not None:
            wanted = wanted + self._planned_migration[year]
        return np.maximum(wanted, -MOST_LEAVING * present)

    def _measure(self, measure: str, i: Integers) -> Array:
        """One measure for the paths `i`, as [path, year]."""
        migration = self._migration_profile
        if measure == "net_migration":
            migration = self._migration(self._migration_levels[i], *self._present(i))
        rates = self._mortality[i], self._fertility[i]
        return evaluate(measure, *rates, self._population[i], migration)


def rates_and_population(runs: Forecast) -> tuple[Array, Array, Array]:
    """Mortality, female fertility and population of all paths, for the other parts of demolib."""
    return runs._mortality, runs._fertility, runs._population


def batches(paths: int, doing: str) -> Iterator[slice]:
    """Go through the paths a few at a time, with a progress bar."""
    with progress_bar(paths, doing) as bar:
        for first in range(0, paths, PATHS_AT_ONCE):
            some = slice(first, min(first + PATHS_AT_ONCE, paths))
            yield some
            bar.update(some.stop - first)


def read_quantiles(quantiles: float | Sequence[float]) -> list[float]:
    """Check one quantile or several."""
    values = np.atleast_1d(quantiles)
    are_numbers = values.size and values.dtype.kind in "iuf"
    if not (are_numbers and ((values >= 0) & (values <= 1)).all()):
        raise ValueError(
            f"quantiles must be shares between 0 and 1, such as (0.05, 0.5, 0.95), not {quantiles}."
        )
    return values.astype(float).tolist()
