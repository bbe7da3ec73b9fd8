"""Lesson 11: Lee-Carter."""

from functools import cache

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.examples import example
from demolib.stochastic.lee_carter import lee_carter
from demolib.stochastic.lee_carter_model import LeeCarter


def _men(first: int = 1933, last: int = 1989) -> pd.Series:
    return example("usa_mortality")["male"].loc[first:last]


@cache
def _fit(first: int = 1933, last: int = 1989) -> LeeCarter:
    return lee_carter(_men(first, last))


def _centred_1933() -> pd.Series:
    logs = _men().unstack("age").apply(np.log)
    return logs.loc[1933] - logs.mean()


def _recent_kt() -> pd.Series:
    return _fit().kt.loc[1970:1989]


def _limit(h: int = 60, z: float = 1.645, under_root: float = 60 + 60**2 / 56) -> float:
    k = _fit().kt
    return k.iloc[-1] + h * k.diff().mean() + z * k.diff().std() * under_root**0.5


def _infants(change: float) -> float:
    return 1000 * _men().loc[1989].loc[0] * np.exp(_fit().bx.loc[0] * change)


def _in_2010(first: int = 1970, last: int = 1989, quantile: float = 0.5) -> float:
    return _fit(first, last).life_expectancy(2010, sex="male")[quantile].iloc[-1]


TURNS = {
    "11.a": Task(
        right=lambda: _centred_1933().loc[5] / _centred_1933().sum(),
        tolerance=0.00051,
        mistakes={
            "This is the cell itself, b times k. Divide it by the k of that year.": lambda: (
                _centred_1933().loc[5]
            ),
            "You have divided the sum by the cell. A share is the part over the whole.": lambda: (
                _centred_1933().sum() / _centred_1933().loc[5]
            ),
        },
        hints=["One cell of a table is centred.loc[year, age]. The year's sum is in row_sums."],
        meaning="Boys of that age gained much more than the average age did.",
        otherwise="Divide one cell of centred by the row sum of the same year, and do not round.",
    ),
    "11.b": Task(
        right=lambda: [_recent_kt().diff().std(), len(_recent_kt()) - 1],
        tolerance=0.0051,
        mistakes={
            "Your N counts the years. There is one change fewer.": lambda: [
                _recent_kt().diff().std(),
                len(_recent_kt()),
            ],
            "This is the standard deviation of k itself. Take .diff() first.": lambda: [
                _recent_kt().std(),
                len(_recent_kt()) - 1,
            ],
            "Your sigma includes the change from 1969 to 1970. Cut out the years first, and then "
            "take .diff().": lambda: [_fit().kt.diff().loc[1970:].std(), len(_recent_kt()) - 1],
        },
        hints=["Give fit.kt.loc[1970:1989] a name, and treat it as the cell above treats fit.kt."],
        meaning="Even the size of the shocks depends on the years that you look at.",
        otherwise="Give [sigma, N]: the .std() of the changes, and how many changes there are.",
    ),
    "11.c": Task(
        right=_limit,
        tolerance=0.11,
        mistakes={
            "This is the lower limit. Add the spreads to the centre.": lambda: _limit(z=-1.645),
            "Your centre is still that of 2019. It moves on with the drift.": lambda: _limit(h=30),
            "You allow for the shocks only. The drift is uncertain, too.": lambda: _limit(
                under_root=60
            ),
        },
        hints=["Copy the lines for centre and spread under new names. h counts from 1989."],
        meaning="Even the gloomy end of the interval lies far below the index of 1989.",
        otherwise="h occurs once in the centre and twice in the spread. Its square is h**2; "
        "Excel's ^ means something else in Python.",
    ),
    "11.d": Task(
        right=lambda: _infants(-90 - _fit().kt.loc[1989]),
        tolerance=0.051,
        mistakes={
            "The rate of 1989 already contains the k of 1989. Apply only the change since "
            "then.": lambda: _infants(-90),
            "Your rate rises. Subtract the k of 1989 from the new k.": lambda: _infants(
                _fit().kt.loc[1989] + 90
            ),
        },
        hints=["Follow the line for from_observed, with one age: its b is fit.bx.loc[0]."],
        meaning="That is less than a quarter of the rate of 1989.",
        otherwise="Multiply the rate of 1989 by np.exp of b times the change in k, then by 1,000.",
    ),
    "11.e": Task(
        right=_in_2010,
        tolerance=0.051,
        mistakes={
            "This comes from the lesson's fit. Make a new one from the shorter period.": lambda: (
                _in_2010(first=1933)
            ),
            "This is the lower limit. The median is in the column 0.5.": lambda: _in_2010(
                quantile=0.05
            ),
        },
        hints=[
            "Give men.loc[1970:1989] to dl.lee_carter, and name the result.",
            'That result has its own .life_expectancy(2010, sex="male"). Pick one cell of it.',
        ],
        meaning="Compare it with the green line in 2010: same method, same jump-off, another past.",
        otherwise="Fit 1970 to 1989, forecast to 2010, and pick the row 2010 and the column 0.5.",
    ),
}
