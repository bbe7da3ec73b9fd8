"""Sheet 12: stochastic forecasts and their accuracy."""

from functools import cache, lru_cache, partial

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country as load_country
from demolib.projection.cohort_component import project
from demolib.stochastic.backtest import backtest
from demolib.stochastic.lipps_betz import LippsBetz
from demolib.stochastic.time_series import TimeSeriesModel

# Lipps and Betz (2003), tables 2 and 3, rounded as the sheet prints them. Migration is in millions.
TFR, TFR_SIGMA = 1.405, 0.0579
MEAN, THETA, SIGMA = 0.244, 0.718, 0.159
PARTS = ("mortality", "fertility", "migration")


def _interval(half: float) -> list[float]:
    return [TFR - half, TFR + half]


@cache
def _migrants() -> pd.DataFrame:
    model = TimeSeriesModel(
        year=2000, last=MEAN, constant=(1 - THETA) * MEAN, theta=THETA, sigma=SIGMA
    )
    return model.simulate(2030, paths=1000, seed=1)


def _records() -> list[tuple[pd.Series, ...]]:
    """Observed, low and high. Each has misses on both sides, and the last a value on a limit."""
    made_up = [
        ([5, 1, 9, 4, 8], [2, 2, 3, 3, 3], [6, 6, 7, 7, 7]),
        ([1.4, 1.1, 1.6, 2.2, 1.5, 0.9, 1.3, 1.7], [1.2] * 8, [1.8] * 8),
        ([70, 75, 81, 64], [70, 72, 74, 66], [74, 78, 80, 72]),
    ]
    return [tuple(pd.Series(column, dtype=float) for column in case) for case in made_up]


@cache
def corrected_millions(country: str, *real: str, start: int = 1991) -> float:
    """Millions in 2020: the named components as they were, the others as in 1990 or zero."""
    known = load_country(country)
    result = project(
        known,
        2020,
        start=start,
        mortality=None if "mortality" in real else known.mortality.loc[1990],
        fertility=None if "fertility" in real else known.fertility.loc[1990, "female"],
        migration=None if "migration" in real else 0,
    )
    return result.population.loc[2020].to_numpy().sum() / 1e6


_iran = partial(corrected_millions, "Iran")


def _split() -> np.ndarray:
    return np.array([_iran(part) - _iran() for part in PARTS])


@lru_cache(maxsize=8)
def _backtest(country: str, year: int) -> pd.DataFrame:
    return backtest(load_country(country).until(year), 2000, paths=200, seed=1, method=LippsBetz())


def _report(country: str, year: int, slip: str = "") -> list[float]:
    record = _backtest(country, year)
    end, covered = record.loc["population"].loc[year], record.loc["tfr", "covered"]
    error = 100 * end["error"] / end["observed"]
    width = 100 * (end["high"] - end["low"]) / end["observed"]
    size = 100 if slip == "shares" else 1
    return [
        (-error if slip == "sign" else error) / size,
        (width / 2 if slip == "half" else width) / size,
        covered.mean() if slip == "mean" else covered.sum(),
    ]


TASKS = {
    "12.1": Task(
        right=lambda: _interval(1.645 * TFR_SIGMA * 20**0.5),
        tolerance=0.006,
        mistakes={
            "You have multiplied the shock by the number of years, as if all shocks went the same "
            "way. They partly cancel: take the square root.": lambda: _interval(
                1.645 * TFR_SIGMA * 20
            ),
            "This is one standard deviation either side, which holds 68% of paths. For 90%, go "
            "further out.": lambda: _interval(TFR_SIGMA * 20**0.5),
            "This is the interval for one year ahead. Twenty years of shocks pile up.": lambda: (
                _interval(1.645 * TFR_SIGMA)
            ),
            "You have taken the root of sigma, too. Only the horizon goes under it.": lambda: (
                _interval(1.645 * (TFR_SIGMA * 20) ** 0.5)
            ),
            "This is a 95% interval. The task asks for 90%.": lambda: _interval(
                1.96 * TFR_SIGMA * 20**0.5
            ),
            "This is the interval for 2050, as in the lesson. How far ahead is 2020?": lambda: (
                _interval(1.645 * TFR_SIGMA * 50**0.5)
            ),
        },
        hints=[
            "First find the standard deviation after twenty years. It grows with the square root "
            "of the horizon.",
            "90% of a normal distribution lie within 1.645 standard deviations of its mean.",
        ],
        meaning="The TFR of all Germany was 1.53 in 2020, well inside. But see how wide the "
        "interval had to be after only twenty years.",
        otherwise="Give the lower limit first. Both lie equally far from the starting value.",
    ),
    "12.2": Task(
        right=lambda last, mean, theta, h: mean + theta**h * (last - mean),
        cases=lambda: [(644, 244, 0.718, 3), (-50, 100, 0.5, 2), (30, 10, 0.9, 10), (7, 2, 1, 5)],
        tolerance=0.006,
        mistakes={
            "This is next year's value. The gap shrinks again in each of the h years.": (
                lambda last, mean, theta, h: mean + theta * (last - mean)
            ),
            "You shrink the whole value, so it heads for zero. Only its gap to the mean shrinks.": (
                lambda last, mean, theta, h: theta**h * last
            ),
            "This is the gap that is left. Add the mean to it.": (
                lambda last, mean, theta, h: theta**h * (last - mean)
            ),
            "You multiply theta by h. Shrinking h times over is a power: theta ** h.": (
                lambda last, mean, theta, h: mean + theta * h * (last - mean)
            ),
            "theta is the share of the gap that stays each year, not the share that goes.": (
                lambda last, mean, theta, h: mean + (1 - theta) ** h * (last - mean)
            ),
        },
        hints=[
            "Shocks are zero on average, so leave them out. What happens to last - mean in one "
            "year? And in the next?",
            "Each year multiplies the gap by theta. Python writes a power with **.",
        ],
        meaning="With theta = 1 your function returns the last value for ever: the random walk "
        "is the AR(1) model that never forgets.",
        otherwise="Try lesson 12's case: from 644, with a mean of 244 and theta = 0.718, one "
        "year should give 531 and two years 450.",
    ),
    "12.3": Task(
        right=lambda: _migrants().sum().quantile(0.95),
        tolerance=0.051,
        mistakes={
            "This is still your colleague's number. Is any path near the top in all thirty "
            "years?": lambda: _migrants().quantile(0.95, axis=1).sum(),
            "This is the middle of the totals. The planners want the value that only 5% of paths "
            "exceed.": lambda: _migrants().sum().median(),
            "95% of paths exceed this total. You need the other end.": lambda: (
                _migrants().sum().quantile(0.05)
            ),
            "This is the largest total of all. Take the 95% quantile.": lambda: (
                _migrants().sum().max()
            ),
            "This is the limit for a single year. The question is about all thirty together.": (
                lambda: _migrants().loc[2030].quantile(0.95)
            ),
            "You have added up the 1,000 paths of each year. Add up the years of each path: "
            'leave out axis="columns".': lambda: _migrants().sum(axis=1).quantile(0.95),
            "You take each path's quantile over its years, and then add up all the paths. Add up "
            "each path first, and take the quantile last.": lambda: (
                _migrants().quantile(0.95).sum()
            ),
            "This still adds up yearly quantiles, only the low ones. Add up each path first, and "
            "take the quantile last.": lambda: _migrants().quantile(0.05, axis=1).sum(),
            "This is a yearly figure. The planners want the total of the thirty years, so add "
            "where you have averaged.": lambda: _migrants().mean().quantile(0.95),
            "Your slice is empty: without .loc it counts rows, not years. The table holds just "
            "the years that you need, so use all of it.": lambda: 0,
            "Your years stop at 2029, as a range leaves out its end. The table holds just the "
            "years that you need, so use all of it.": lambda: (
                _migrants().loc[:2029].sum().quantile(0.95)
            ),
        },
        hints=[
            "He takes quantiles and then adds. Try the other order.",
            ".sum() adds up each column of a table, and here each column is a path.",
        ],
        meaning="Adding up yearly quantiles builds a high variant: a future with a wave "
        "in every single year. Compute within each path, and take quantiles last.",
        otherwise="You need one total for each of the 1,000 paths, and then one quantile of "
        "those totals, in millions.",
    ),
    "12.4": Task(
        right=lambda observed, low, high: observed.between(low, high).mean(),
        cases=_records,
        tolerance=0.0051,
        mistakes={
            "This is the number of hits. Divide by the number of forecasts.": (
                lambda observed, low, high: observed.between(low, high).sum()
            ),
            "This is the share of misses. Coverage counts the hits.": (
                lambda observed, low, high: 1 - observed.between(low, high).mean()
            ),
            "You test the upper limit only. The truth can also fall below the interval.": (
                lambda observed, low, high: (observed <= high).mean()
            ),
            "You test the lower limit only. The truth can also lie above the interval.": (
                lambda observed, low, high: (observed >= low).mean()
            ),
            "A value exactly on a limit should count as inside.": (
                lambda observed, low, high: ((observed > low) & (observed < high)).mean()
            ),
        },
        stumbles={
            ValueError: "`and`, `if` and low <= observed <= high work on single numbers, not on "
            "whole columns. Use .between."
        },
        hints=[
            "column.between(a, b) gives True or False for each row. a and b may be columns, too.",
            "True counts as 1 and False as 0. What is the mean of such a column?",
        ],
        meaning="An interval from zero to infinity would score 100%. So judge coverage and width "
        "together.",
        otherwise="Return one number between 0 and 1. Three hits in four rows should give 0.75.",
    ),
    "12.5": Task(
        right=_split,
        tolerance=0.051,
        mistakes={
            "These are the three populations. Subtract the projection from each.": lambda: (
                _split() + _iran()
            ),
            "Your signs are reversed. Take the corrected projection minus the original one.": (
                lambda: -_split()
            ),
            "You have kept one assumption at a time, and compared with the truth. That is a fair "
            "split too, but the task asks you to correct one and keep two.": lambda: [
                _iran(*PARTS) - _iran(*(other for other in PARTS if other != part))
                for part in PARTS
            ],
            "You have left each correction in place for the next. Start from the original "
            "projection each time.": lambda: [
                _iran(*PARTS[: i + 1]) - _iran(*PARTS[:i]) for i in range(3)
            ],
            "These are people. Give millions.": lambda: 1e6 * _split(),
            "Each of your projections keeps one assumption and corrects two. To correct one, "
            "leave just that one out of dl.project.": lambda: [
                _iran(*(other for other in PARTS if other != part)) - _iran() for part in PARTS
            ],
            "These are the errors that remain. Subtract the original projection, not the observed "
            "population.": lambda: [_iran(part) - _iran(*PARTS) for part in PARTS],
            "Your projections start in 1990. Keep start=1991, as in the original one.": lambda: [
                _iran(part, start=1990) - _iran() for part in PARTS
            ],
            "Your third projection still has migration=0, which is the assumption. Leave it out "
            "to get the real migration.": lambda: _split() * [1, 1, 0],
        },
        hints=[
            "Where dl.project is given no assumption, it takes the country's real rates.",
            "Copy the projection three times, and leave out another of its three assumptions "
            "each time. Keep start=1991. Then subtract the original's millions from each.",
        ],
        meaning="In Germany migration made the error. In Iran it was the fall of fertility, and "
        "longer lives hid a part of it.",
        otherwise="Give three changes in millions, in the order mortality, fertility, migration. "
        "To correct an assumption, leave it out of dl.project, and keep the other two in.",
    ),
    "12.6": Task(
        right=_report,
        needs=["country"],
        years=range(2010, 2021),
        usual_year=2020,
        tolerance=0.051,
        mistakes={
            "The sign of your error is reversed. It is the forecast minus what was observed.": (
                lambda country, year: _report(country, year, "sign")
            ),
            "Your second number is half the width. Measure from low to high.": (
                lambda country, year: _report(country, year, "half")
            ),
            "Your first two numbers are shares of 1. Give them in percent.": (
                lambda country, year: _report(country, year, "shares")
            ),
            "Your third number is a share of the years. Count them.": (
                lambda country, year: _report(country, year, "mean")
            ),
        },
        hints=[
            'record.loc["population", my_year] is one row, with error, observed, low and high.',
            'record.loc["tfr", "covered"] holds True or False for each year, and .sum() counts '
            "the Trues.",
        ],
        meaning="The first number says how far off the forecast was, and the second how far off "
        "it admitted that it might be.",
        otherwise="Use the table record as the sheet makes it, with its seed and paths. Divide "
        "both the error and the width by the observed population of your year.",
    ),
}

WRITTEN = {
    "12.7": [
        "A positive error means that the forecast was too high. What does that do to the total?",
        "If the TFR is outside its interval in 2005, where is it likely to be in 2006?",
    ],
    "12.8": [
        "Which assumptions make a population large, and what does each do to its age structure?",
        "Ask of each claim: with what probability, and how does the ministry know?",
    ],
}
