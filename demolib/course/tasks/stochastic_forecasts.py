"""Sheet 12: stochastic forecasts and their accuracy."""

from functools import cache, lru_cache, partial

import numpy as np
import pandas as pd

from demolib.course.task import Task, varied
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
def corrected_millions(
    country: str, *real: str, base: int = 1990, end: int = 2020, delay: int = 1
) -> float:
    """Millions at the end: the named components as they were, the others as in `base` or zero."""
    known = load_country(country)
    result = project(
        known,
        end,
        start=base + delay,
        mortality=None if "mortality" in real else known.mortality.loc[base],
        fertility=None if "fertility" in real else known.fertility.loc[base, "female"],
        migration=None if "migration" in real else 0,
    )
    return result.population.loc[end].to_numpy().sum() / 1e6


@lru_cache(maxsize=8)
def _backtest(country: str, year: int) -> pd.DataFrame:
    return backtest(load_country(country).until(year), 2000, paths=200, seed=1, method=LippsBetz())


def _report(country: str, year: int, slip: str = "", *, years_back: int) -> list[float]:
    record = _backtest(country, year)
    end, covered = record.loc["population"].loc[year - years_back], record.loc["tfr", "covered"]
    error = 100 * end["error"] / end["observed"]
    width = 100 * (end["high"] - end["low"]) / end["observed"]
    size = 100 if slip == "shares" else 1
    return [
        (-error if slip == "sign" else error) / size,
        (width / 2 if slip == "half" else width) / size,
        covered.mean() if slip == "mean" else covered.sum(),
    ]


def _formula(target: int = 2020) -> Task:
    h = target - 2000
    count = "twenty" if h == 20 else str(h)
    return Task(
        wording={
            "task-12-1": [f"for {target}"],
            "answer-12-1": [
                f"{count.capitalize()} independent shocks have {count} times",
                f"{h}**0.5",
            ],
        },
        right=lambda: _interval(1.645 * TFR_SIGMA * h**0.5),
        tolerance=0.006,
        mistakes={
            "You have multiplied the shock by the number of years, as if all shocks went the same "
            "way. They partly cancel: take the square root.": lambda: _interval(
                1.645 * TFR_SIGMA * h
            ),
            "This is one standard deviation either side, which holds 68% of paths. For 90%, go "
            "further out.": lambda: _interval(TFR_SIGMA * h**0.5),
            f"This is the interval for one year ahead. {count.capitalize()} years of shocks pile "
            "up.": lambda: _interval(1.645 * TFR_SIGMA),
            "You have taken the root of sigma, too. Only the horizon goes under it.": lambda: (
                _interval(1.645 * (TFR_SIGMA * h) ** 0.5)
            ),
            "This is a 95% interval. The task asks for 90%.": lambda: _interval(
                1.96 * TFR_SIGMA * h**0.5
            ),
            "This is the interval for 2050, as in the lesson. How far ahead is "
            f"{target}?": lambda: _interval(1.645 * TFR_SIGMA * 50**0.5),
        },
        hints=[
            "First find the standard deviation in the year asked for. It grows with the square "
            "root of the horizon.",
            "90% of a normal distribution lie within 1.645 standard deviations of its mean.",
        ],
        meaning=(
            "The TFR of all Germany was about 1.5 in 2020, well inside. But see"
            if h == 20
            else "See"
        )
        + f" how wide the interval has to be after only {count} years.",
        otherwise="Give the lower limit first. Both lie equally far from the starting value.",
    )


def _total_migration(chance: int = 5) -> Task:
    percent = 100 - chance
    high, low = percent / 100, chance / 100
    return Task(
        wording={
            "task-12-3": [f"a {chance}% chance"],
            "data-12-3": [f"{percent}% quantile", f"quantile({high},"],
            "answer-12-3": [f"highest {chance}%", f"quantile({high})"],
        },
        right=lambda: _migrants().sum().quantile(high),
        tolerance=0.051,
        mistakes={
            "This is still your colleague's number. Is any path near the top in all thirty "
            "years?": lambda: _migrants().quantile(high, axis=1).sum(),
            f"This is the middle of the totals. The planners want the value that only {chance}% "
            "of paths exceed.": lambda: _migrants().sum().median(),
            f"{percent}% of paths exceed this total. You need the other end.": lambda: (
                _migrants().sum().quantile(low)
            ),
            f"This is the largest total of all. Take the {percent}% quantile.": lambda: (
                _migrants().sum().max()
            ),
            "This is the limit for a single year. The question is about all thirty together.": (
                lambda: _migrants().loc[2030].quantile(high)
            ),
            "You have added up the 1,000 paths of each year. Add up the years of each path: "
            'leave out axis="columns".': lambda: _migrants().sum(axis=1).quantile(high),
            "You take each path's quantile over its years, and then add up all the paths. Add up "
            "each path first, and take the quantile last.": lambda: (
                _migrants().quantile(high).sum()
            ),
            "This still adds up yearly quantiles, only the low ones. Add up each path first, and "
            "take the quantile last.": lambda: _migrants().quantile(low, axis=1).sum(),
            "This is a yearly figure. The planners want the total of the thirty years, so add "
            "where you have averaged.": lambda: _migrants().mean().quantile(high),
            "Your slice is empty: without .loc it counts rows, not years. The table holds just "
            "the years that you need, so use all of it.": lambda: 0,
            "Your years stop at 2029, as a range leaves out its end. The table holds just the "
            "years that you need, so use all of it.": lambda: (
                _migrants().loc[:2029].sum().quantile(high)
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
    )


def _blame(base: int = 1990, end: int = 2020) -> Task:
    iran = partial(corrected_millions, "Iran", base=base, end=end)
    in_code = [f"{end}, start={base + 1}", f"millions_in_{end}"]

    def split() -> np.ndarray:
        return np.array([iran(part) - iran() for part in PARTS])

    return Task(
        wording={
            "task-12-5": [f"{base}", f"{end}"],
            "data-12-5": [*in_code, f"loc[{base}", f"loc[{end}]"],
            "answer-12-5": in_code,
        },
        right=split,
        tolerance=0.051,
        mistakes={
            "These are the three populations. Subtract the projection from each.": lambda: (
                split() + iran()
            ),
            "Your signs are reversed. Take the corrected projection minus the original one.": (
                lambda: -split()
            ),
            "You have kept one assumption at a time, and compared with the truth. That is a fair "
            "split too, but the task asks you to correct one and keep two.": lambda: [
                iran(*PARTS) - iran(*(other for other in PARTS if other != part)) for part in PARTS
            ],
            "You have left each correction in place for the next. Start from the original "
            "projection each time.": lambda: [
                iran(*PARTS[: i + 1]) - iran(*PARTS[:i]) for i in range(3)
            ],
            "These are people. Give millions.": lambda: 1e6 * split(),
            "Each of your projections keeps one assumption and corrects two. To correct one, "
            "leave just that one out of dl.project.": lambda: [
                iran(*(other for other in PARTS if other != part)) - iran() for part in PARTS
            ],
            "These are the errors that remain. Subtract the original projection, not the observed "
            "population.": lambda: [iran(part) - iran(*PARTS) for part in PARTS],
            f"Your projections start in {base}. Keep start={base + 1}, as in the original "
            "one.": lambda: [iran(part, delay=0) - iran() for part in PARTS],
            "Your third projection still has migration=0, which is the assumption. Leave it out "
            "to get the real migration.": lambda: split() * [1, 1, 0],
        },
        hints=[
            "Where dl.project is given no assumption, it takes the country's real rates.",
            "Copy the projection three times, and leave out another of its three assumptions "
            "each time. Keep its start. Then subtract the original's millions from each.",
        ],
        meaning="In Germany migration made the error. In Iran it was the fall of fertility, and "
        "longer lives hid a part of it.",
        otherwise="Give three changes in millions, in the order mortality, fertility, migration. "
        "To correct an assumption, leave it out of dl.project, and keep the other two in.",
    )


def _report_card(years_back: int = 0) -> Task:
    report = partial(_report, years_back=years_back)
    when = f"{years_back} years before your year" if years_back else "in your year"
    row = f"my_year - {years_back}" if years_back else "my_year"
    return Task(
        wording={
            "task-12-6": [f'"population", {row}]', f"population {when}", f"interval {when}"],
            "answer-12-6": [f'"population", {row}]'],
        },
        right=report,
        needs=["country"],
        years=range(2010, 2021),
        usual_year=2020,
        tolerance=0.051,
        mistakes={
            "The sign of your error is reversed. It is the forecast minus what was observed.": (
                lambda country, year: report(country, year, "sign")
            ),
            "Your second number is half the width. Measure from low to high.": (
                lambda country, year: report(country, year, "half")
            ),
            "Your first two numbers are shares of 1. Give them in percent.": (
                lambda country, year: report(country, year, "shares")
            ),
            "Your third number is a share of the years. Count them.": (
                lambda country, year: report(country, year, "mean")
            ),
        },
        hints=[
            'record.loc["population", 2005] is one row, with error, observed, low and high. Take '
            "that of the year asked for.",
            'record.loc["tfr", "covered"] holds True or False for each year, and .sum() counts '
            "the Trues.",
        ],
        meaning="The first number says how far off the forecast was, and the second how far off "
        "it admitted that it might be.",
        otherwise="Use the table record as the sheet makes it, with its seed and paths. Divide "
        f"both the error and the width by the observed population {when}.",
    )


TASKS = {
    "12.1": varied(_formula, target=(2010, 2012, 2015, 2025, 2030, 2035)),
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
    "12.3": varied(_total_migration, chance=(1, 2, 10, 15, 20)),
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
    "12.5": varied(_blame, base=(1970, 1975, 1980, 1985), end=(2010, 2015, 2020)),
    "12.6": varied(_report_card, years_back=(2, 3, 4, 5)),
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
