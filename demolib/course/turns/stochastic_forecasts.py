"""Lesson 12: stochastic forecasts."""

from functools import cache

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.course.tasks.stochastic_forecasts import TFR, TFR_SIGMA, THETA
from demolib.data.countries import country as load_country
from demolib.stochastic.forecast import forecast


def _walks(year: int, *shares: float) -> list[float]:
    shocks = np.random.default_rng(1).normal(0, TFR_SIGMA, size=(50, 1000))
    return np.quantile(TFR + shocks[: year - 2000].sum(axis=0), shares).tolist()


@cache
def _paths() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The TFR, and the population in millions, of the lesson's forecast."""
    runs = forecast(load_country("Germany"), 2070, paths=200, seed=1)
    return runs.trajectories("tfr"), runs.trajectories("population") / 1e6


def _in_range(year: int) -> pd.Series:
    return _paths()[0].T[year].between(1.4, 1.6)


def _people(year: int) -> pd.Series:
    return _paths()[1].T[year]


TURNS = {
    "12.a": Task(
        right=lambda: _walks(2030, 0.25, 0.75),
        tolerance=0.0051,
        mistakes={
            "This interval holds 90% of the paths. How many must lie on each side of the middle "
            "half?": lambda: _walks(2030, 0.05, 0.95),
            "This is for 2050. Pick the row for 2030.": lambda: _walks(2050, 0.25, 0.75),
        },
        hints=["Half of the paths lie outside, and equally many of those on each side."],
        meaning="As many paths lie outside these limits as inside.",
        otherwise="Pick the row for 2030, and give .quantile a list of two shares.",
    ),
    "12.b": Task(
        right=lambda: 244 + THETA**4 * (44 - 244),
        tolerance=0.51,
        mistakes={
            "This is the gap that is left. Add the mean to it.": lambda: THETA**4 * (44 - 244),
            "You shrink the whole value. Only its gap to the mean shrinks.": lambda: THETA**4 * 44,
            "You start above the mean. The gap is the value minus the mean, so here it is "
            "negative.": lambda: 244 + THETA**4 * (244 - 44),
        },
        hints=["Find the gap to the mean, multiply it by theta four times, and add the mean."],
        meaning="Nearly three quarters of the slump have gone.",
        otherwise="The result lies between this year's value and the mean. Multiplying by theta "
        "four times is a power, written with **.",
    ),
    "12.c": Task(
        right=lambda: _in_range(2050).mean(),
        tolerance=0.0051,
        mistakes={
            "This is the number of paths. .mean() gives their share.": lambda: _in_range(
                2050
            ).sum(),
            "This is for 2070. Pick the row for 2050.": lambda: _in_range(2070).mean(),
        },
        hints=["Pick the row for 2050, ask each path with .between, and take the mean."],
        meaning="No pair of variants could have given you this number.",
        otherwise="Follow the cell above with the TFR's paths. They need no division by a million.",
    ),
    "12.d": Task(
        right=lambda: (_people(2030) - _people(2050)).quantile(0.95),
        tolerance=0.051,
        mistakes={
            "You have subtracted one quantile from another, and they belong to different paths. "
            "Subtract the rows first.": lambda: (
                _people(2030).quantile(0.95) - _people(2050).quantile(0.05)
            ),
            "These are the lower edges of the fan in two years, and an edge is not a path. Take "
            "the quantile last.": lambda: (
                _people(2030).quantile(0.05) - _people(2050).quantile(0.05)
            ),
            "95% of paths lose more than this. You need the other end.": lambda: (
                _people(2030) - _people(2050)
            ).quantile(0.05),
        },
        hints=["One row of people minus another gives a loss for each path. Then rank those."],
        meaning="One path in twenty loses more than this, while others grow.",
        otherwise="Subtract the row for 2050 from that for 2030, and then take one high quantile.",
    ),
}
