"""`forecast`: draw the rates of many futures, and project the population of each."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from demolib.core.ages import FEMALE, Array
from demolib.core.arguments import checked, warn, whole_number
from demolib.demography import Demography, as_arrays, check_demography
from demolib.stochastic import lipps_betz, resampling
from demolib.stochastic.lipps_betz import Ar1Migration, BellFertility, LeeCarterMortality, LippsBetz
from demolib.stochastic.paths import Forecast, batches, rates_and_population
from demolib.stochastic.pooled import FadingMigration, PooledFertility
from demolib.stochastic.pooled_mortality import PooledMortality
from demolib.stochastic.resampling import BlockFertility, BlockMigration, BlockMortality, Resampling
from demolib.stochastic.world import FIRST_USABLE, world_in

Method = Resampling | LippsBetz

LONGEST_FORECAST = 200
MOST_BYTES = 8e9


class Model(Protocol):
    """Draws one component for some paths, each with its own random numbers."""

    def draw(self, generators: Sequence[np.random.Generator], years: int) -> Array: ...


@checked
def forecast(
    demography: Demography,
    until: int,
    *,
    paths: int = 1000,
    seed: int | None = None,
    method: Method | None = None,
) -> Forecast:
    """Continue a population's history in many possible ways.

    By default, life expectancy moves as it has in all countries at a similar level, the TFR is
    pulled towards a low level, and migration varies as it has before. Only the years up to
    `last_observed` are used, of this population and of the others.

    Parameters
    ----------
    demography
        The history. It should cover 30 years or more: a short one holds too few surprises.
    until
        The last year of the forecast.
    paths
        The number of futures.
    seed
        The same seed gives the same paths, and more paths leave the earlier ones as they were.
        None gives new ones each time.
    method
        `Resampling()` and the time-series models of `LippsBetz()` learn from this population
        alone, and have settings. The default falls back on `Resampling()` where other countries
        can tell nothing: before 1970, and for made-up death rates.

    References
    ----------
    Dudel (2014), sections 8.2 to 8.6; Lipps and Betz (2003), chapter 4.

    Examples
    --------
    >>> import demolib as dl
    >>> runs = dl.forecast(dl.country("Germany"), until=2070, paths=50, seed=1)
    >>> runs
    <Forecast of Germany: 50 paths, 2021 to 2070>
    >>> runs.path(0)
    <Demography of Germany: 1950 to 2070, observed to 2020, ages 0 to 100+>
    """
    check_demography(demography)
    history = demography.until(demography.last_observed)
    settings = Resampling() if method is None else method
    years = _years_to_forecast(history, until, paths, settings)
    if demography._has_chosen_end and demography.years[-1] > (last := history.last_observed):
        warn(
            f"The forecast starts in {last + 1}, after the last observed year. The years up to "
            f"{demography.years[-1]} are projections, and are not used. To say so, forecast "
            f".until({last}). To take them as known, first set .last_observed to a later year. "
            "For paths around a scenario, write forecast(...).around(scenario)."
        )
    if seed is not None:
        whole_number(seed, "seed", least=0)

    deaths, births, moves = _models(history, method)
    mortality = np.empty((paths, years, 2, len(history.ages)))
    fertility = np.empty((paths, years, len(history.ages)))
    migration = np.empty((paths, years))
    # Each path has its own random numbers for each component, so nothing depends on the batches.
    seeds = np.random.SeedSequence(seed).spawn(paths)
    for some in batches(paths, "Drawing futures"):
        generators = [np.random.default_rng(path).spawn(3) for path in seeds[some]]
        for_deaths, for_births, for_moves = zip(*generators, strict=True)
        mortality[some] = deaths.draw(for_deaths, years)
        fertility[some] = births.draw(for_births, years)
        migration[some] = moves.draw(for_moves, years)
    runs = Forecast(history, mortality, fertility, migration, moves.profile, moves.latest)
    rates_and_population(runs)  # projects the paths now; the result keeps their populations
    return runs


def _models(
    history: Demography, method: Method | None
) -> tuple[Model, Model, BlockMigration | Ar1Migration]:
    """What draws the death rates, the birth rates and the migration."""
    mortality, fertility, population, migration = as_arrays(history)
    women = fertility[:, FEMALE]
    if isinstance(method, LippsBetz):
        moves = Ar1Migration(migration, population, method)
        return LeeCarterMortality(mortality, method), BellFertility(women, method), moves
    if method is None and _is_like_a_country(mortality[-1], history.last_observed):
        deaths = PooledMortality(mortality, world_in(history.last_observed))
        return deaths, PooledFertility(women), FadingMigration(migration, population)
    settings = method or Resampling()
    blocks = BlockMigration(migration, population, settings)
    return BlockMortality(mortality, settings), BlockFertility(women, settings), blocks


def _is_like_a_country(rates: Array, year: int) -> bool:
    """Whether the world's experience applies: to human death rates, and to years that it knows."""
    ages = rates.shape[-1]
    if year < FIRST_USABLE or ages <= 70:
        return False
    return bool((rates[:, 60:70].mean(axis=1) > 2 * rates[:, 5:15].mean(axis=1)).all())


def _years_to_forecast(history: Demography, until: int, paths: int, settings: Method) -> int:
    """Refuse what cannot be forecast, and return the number of years to come."""
    last = history.last_observed
    if not isinstance(settings, Resampling | LippsBetz):
        raise ValueError(f"method must be dl.Resampling() or dl.LippsBetz(), not {settings!r}.")
    least = (resampling if isinstance(settings, Resampling) else lipps_betz).SHORTEST_HISTORY
    if len(history.years) < least:
        raise ValueError(
            f"There are only {len(history.years)} observed years. This method needs at least "
            f"{least}, and 30 or more for intervals that mean something."
        )
    years = whole_number(until, "until", least=0) - last
    if not 0 < years <= LONGEST_FORECAST:
        raise ValueError(
            f"until must be a year from {last + 1} to {last + LONGEST_FORECAST}, not {until}: "
            f"the last observed year is {last}. To start earlier, forecast demography.until(year)."
        )
    size = whole_number(paths, "paths", least=1) * years * len(history.ages) * 5 * 8
    if size > MOST_BYTES:
        raise ValueError(
            f"{paths:,} paths over {years} years would take {size / 1e9:,.0f} GB of memory. "
            "Ask for fewer paths; 1,000 are usually enough."
        )
    return years
