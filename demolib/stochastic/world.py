"""What the life expectancies of all countries have done, up to a given year.

The two tables beside this file are drawn from the bundled countries by scripts/build_data.py.
All steps here are decades.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array

FIRST_USABLE = 1970  # two decades are needed, to see whether one is like the one before
LEVELS = np.arange(35, 101, 2.5)  # of women's life expectancy
BANDWIDTH = 3  # years: how far from a level a country's experience still counts
# Where no country has been yet. The UN allows up to 1.3 (Raftery et al. 2013).
LONG_RUN_GAIN, LONG_RUN_SPREAD = 1.2, 0.7
PRIOR_WEIGHT = 5  # of these two, in countries' decades
TYPICAL = 2  # spreads: a decade that is further from the usual is a crisis, or a recovery


class World:
    """A model of ten-year steps, fitted to all countries.

    Women:    e' = e + gain(e) + u',  with u' = persistence * u + spread(e) * z
    The gap between the sexes:  G' = b0 + b1 G + b2 e + b3 max(e - 75, 0) + spread(e) * v

    The surprises z and v are not drawn from a curve. They are those that countries have had.
    """

    def __init__(self, last_decade: int) -> None:
        table = _table("world_life_expectancy.csv", last_decade)
        women, men = (table[sex].unstack("year").to_numpy() for sex in SEXES)
        level, gains = women[:, :-1], np.diff(women)
        self._gain = _by_level(level, np.clip(gains, -2, 8), LONG_RUN_GAIN)
        surplus = gains - self.gain(level)
        self._spread = 1.25 * _by_level(level, np.minimum(abs(surplus), 5), LONG_RUN_SPREAD)
        before, after = self.typical(surplus, level)[:, :-1], self.typical(surplus, level)[:, 1:]
        self.persistence = max(0.0, float((before * after).sum() / (before**2).sum()))
        z = (surplus[:, 1:] - self.persistence * before) / self.spread(level[:, 1:])

        gap = women - men
        terms = _gap_terms(gap[:, :-1], level)
        calm = abs(np.diff(gap)) < 3  # no war began or ended
        # The last term needs countries above 75. Until there are some, it is held near zero.
        rows = np.vstack([terms[calm], [0, 0, 0, 3]])
        self._gap = np.linalg.lstsq(rows, np.append(gap[:, 1:][calm], 0))[0]
        v = (gap[:, 1:] - terms @ self._gap)[:, 1:] / self.spread(level[:, 1:])
        self.surprises = np.column_stack([z.ravel(), v.ravel()])
        self.surprises -= np.median(self.surprises, axis=0)
        self.common_loss = max(0.0, -float(np.median(surplus[:, -1])))

        best = _table("world_best_rates.csv", last_decade).loc[last_decade]
        self.ages, self.best_rates = best.index.to_numpy(), best[list(SEXES)].to_numpy().T

    def gain(self, level: Array) -> Array:
        """The years that women usually gain in a decade, from this life expectancy."""
        return np.interp(level, LEVELS, self._gain)

    def spread(self, level: Array) -> Array:
        """How much that gain differs between countries."""
        return np.interp(level, LEVELS, self._spread)

    def typical(self, surplus: Array, level: Array) -> Array:
        """The part of a gain beyond the usual that says something about the next decade."""
        return np.clip(surplus, -TYPICAL * self.spread(level), TYPICAL * self.spread(level))

    def next_gap(self, gap: Array, level: Array) -> Array:
        """Women's lead over men, as it usually is a decade later."""
        return _gap_terms(gap, level) @ self._gap


def world_in(year: int) -> World:
    """The model as it could have been fitted in this year."""
    return _fitted(min(year // 10 * 10, 2020))


_fitted = cache(World)


def _table(name: str, last_decade: int) -> pd.DataFrame:
    table = pd.read_csv(Path(__file__).with_name(name), index_col=[0, 1], keep_default_na=False)
    return table.query("year <= @last_decade")


def _by_level(level: Array, values: Array, long_run: float) -> Array:
    """At each of `LEVELS`, the mean of the values of the countries that were near it."""
    weights = np.exp(-(((LEVELS[:, None] - level.ravel()) / BANDWIDTH) ** 2) / 2)
    return (weights @ values.ravel() + PRIOR_WEIGHT * long_run) / (weights.sum(1) + PRIOR_WEIGHT)


def _gap_terms(gap: Array, level: Array) -> Array:
    level = np.minimum(level, 80)  # carried further, the line would let men overtake women
    return np.stack([np.ones_like(gap), gap, level, np.maximum(level - 75, 0)], axis=-1)
