"""Lesson 12b: the accuracy of forecasts."""

from functools import cache

import pandas as pd

from demolib.course.task import Task
from demolib.course.tasks.stochastic_forecasts import corrected_millions
from demolib.data.countries import countries
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.stochastic.backtest import backtest
from demolib.stochastic.lipps_betz import LippsBetz


def _official(column: str) -> pd.Series:
    return example("bretz_projections")[column]


def _horizons() -> pd.Series:
    judged = _official("judged_in")
    return judged - judged.index


@cache
def _backtest(country: str, paths: int) -> pd.DataFrame:
    return backtest(load_country(country), 1990, paths=paths, seed=1, method=LippsBetz())


def _tfr(column: str, year: int = 2010) -> float:
    return _backtest("Germany", 200)[column].loc["tfr"].loc[year]


def _change(*real: str) -> float:
    return corrected_millions("Germany", *real) - corrected_millions("Germany")


def _in_2020(column: str) -> pd.Series:
    records = (_backtest(name, 100) for name in countries().index[::10])
    return pd.Series([record[column].loc["population"].loc[2020] for record in records])


def _within_tenth() -> pd.Series:
    return (_in_2020("observed") / _in_2020("median")).between(0.9, 1.1)


TURNS = {
    "12b.a": Task(
        right=lambda: _official("population") / _horizons(),
        tolerance=0.0051,
        mistakes={
            "You have divided by the calendar year. The horizon is judged_in minus the base "
            "year.": lambda: _official("population") / _official("judged_in"),
            "Keep the signs: they tell too high from too low.": lambda: (
                _official("population").abs() / _horizons()
            ),
        },
        hints=['The horizons are official["judged_in"] minus the row labels.'],
        meaning="Year for year, the projection of 1951 was no worse than those of 1978 and 1984.",
        otherwise="Work out the horizons first, in a line of their own or in brackets. Then "
        "divide the column population by them.",
    ),
    "12b.b": Task(
        right=lambda: _tfr("high") - _tfr("low"),
        tolerance=0.0051,
        mistakes={
            "This is for 2020. Pick the row for 2010.": lambda: (
                _tfr("high", 2020) - _tfr("low", 2020)
            ),
            "This is only the part above the median. Measure from low to high.": lambda: (
                _tfr("high") - _tfr("median")
            ),
        },
        hints=['record.loc["tfr", 2010] is one row. Give it a name, and pick two values from it.'],
        meaning="Set that against the TFR itself, which was about 1.4.",
        otherwise="Subtract low from high, both from the TFR's row for 2010.",
    ),
    "12b.c": Task(
        right=lambda: _change("mortality", "migration"),
        tolerance=0.011,
        mistakes={
            "This is the whole population. Subtract that of the assumed projection.": lambda: (
                corrected_millions("Germany", "mortality", "migration")
            ),
            "You have corrected fertility alone. What you leave out of dl.project is what gets "
            "corrected.": lambda: _change("fertility"),
            "This is the sum of the two arrows. Make one projection with both corrections.": (
                lambda: _change("mortality") + _change("migration")
            ),
        },
        hints=["Copy the line for assumed under a new name, and leave out two assumptions."],
        meaning="Two of three assumptions are now right, and the total has become too high.",
        otherwise="Keep start=1991 and fertility=f. Then subtract millions_in_2020(assumed).",
    ),
    "12b.d": Task(
        right=lambda: _within_tenth().mean(),
        tolerance=0.0051,
        mistakes={
            "This is the number of hits. .mean() gives their share.": lambda: _within_tenth().sum(),
            "This is the coverage of the simulated intervals. Use his limits in place of low and "
            "high.": lambda: _in_2020("covered").mean(),
        },
        hints=['His lower limits are the column 0.9 * ends["median"].'],
        meaning="His intervals are narrower and easier to plan with, but miss far more often.",
        otherwise="Ask whether observed lies between two multiples of median, and take the mean.",
    ),
}
