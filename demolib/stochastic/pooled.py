"""Births and migration for the default forecast. Both build on `resampling`.

Their settings are the same for all countries, and are chosen by back-tests on half of them.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from demolib.core.ages import Array, Integers
from demolib.stochastic import guards
from demolib.stochastic.resampling import BlockFertility, BlockMigration, Resampling

SETTINGS = Resampling()
# For the logarithm of the TFR: the share of a trend that is left a year later, the yearly change
# in that trend, and the yearly chance.
TREND_KEPT, TREND_CHANGE, CHANCE = 0.8, 0.006, 0.025
STEEPEST_TREND = 0.03
# For net migration: the share of a shift that is left a year later, its size in standard deviations
# of the past decades' levels, and the share of the past level that never fades.
SHIFT_KEPT, SHIFT, LASTING = 0.95, 4.2, 0.3
SETTING_IN = 0.7  # the share of a shift that is still to come after each year
DECADES_DIFFER = (0.0015, 0.01)  # per head and year: at least, and at most


class PooledFertility(BlockFertility):
    """The TFR follows its latest trend for a while, and is pulled to a long-run level.

    Only the changes in the age pattern come from the population's own past.
    """

    def __init__(self, history: Array) -> None:
        super().__init__(history, SETTINGS)
        levels = np.log(history.sum(axis=1))[-6:]
        pulled = SETTINGS.pull * (np.log(np.mean(SETTINGS.long_run_tfr or ())) - levels.mean())
        self.trend = float(
            np.clip(np.diff(levels).mean() - pulled, -STEEPEST_TREND, STEEPEST_TREND)
        )

    def _one_path(self, generator: Generator, years: int) -> tuple[Integers, Array]:
        for_pattern, for_level = generator.spawn(2)
        target = np.log(for_level.uniform(*SETTINGS.long_run_tfr or ())).item()
        speed = for_level.uniform(0, 2 * SETTINGS.pull)
        levels, trend = [np.log(self.last.sum()).item()], self.trend
        floor, ceiling = guards.log_tfr_limits(self.last.sum())
        for change, chance in for_level.normal(0, (TREND_CHANGE, CHANCE), (years, 2)).tolist():
            trend = TREND_KEPT * trend + change
            level = levels[-1] + trend + chance + speed * (target - levels[-1])
            levels.append(min(max(level, floor), ceiling))
        return self.blocks.draw(for_pattern, years), np.exp(levels[1:])


class FadingMigration(BlockMigration):
    """The ups and downs of past years, around a level that is uncertain and slowly fades."""

    def __init__(self, history: Array, population: Array) -> None:
        super().__init__(history, population, SETTINGS)
        net, people = guards.net_and_people(history, population)
        span = min(10, len(net))
        decades = np.convolve(net / people, np.ones(span) / span, "valid")
        self.doubt = float(np.clip(decades.std(), *DECADES_DIFFER))
        self.usual = float(self.blocks.mean(self.per_head))

    def draw(self, generators: Sequence[Generator], years: int) -> Array:
        """Levels [path, year]: people if positive, a share of the population if negative."""
        shifts = np.array([generator.normal(0, SHIFT * self.doubt) for generator in generators])
        drawn = self.per_head[[self.blocks.draw(generator, years) for generator in generators]]
        fade = SHIFT_KEPT ** np.arange(years)
        shifted = shifts[:, None] * fade * (1 - SETTING_IN ** np.arange(1, years + 1))
        level = shifted + self.usual * (LASTING + (1 - LASTING) * fade)
        return guards.migration_levels(level + drawn - self.usual, self.people)
