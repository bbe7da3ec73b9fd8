"""Lesson 08: mortality models."""

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.examples import example
from demolib.measures.lexis import to_cohorts
from demolib.measures.life_table import life_expectancy, life_table
from demolib.measures.mortality_laws import extend_mortality
from demolib.measures.two_tables import arriaga


def _m() -> pd.Series:
    return (example("denmark_deaths") / example("denmark_exposure")).loc[2012, "female"]


def _slope(first: int, last: int) -> float:
    return np.log(_m().loc[last] / _m().loc[first]) / (last - first)


def _years_left(age: int, first: int = 80, last: int = 95, law: str = "kannisto") -> float:
    rates = extend_mortality(_m(), first_age=first, last_age=last, law=law)
    return life_table(rates, sex="female").loc[age, "ex"]


def _usa() -> pd.Series:
    return example("usa_mortality")["female"]


def _e0(rates: pd.Series, closed: bool = True) -> float:
    if closed:
        rates = extend_mortality(rates, first_age=70, last_age=84)
    return life_expectancy(rates, sex="female")


def _parts(*years: int) -> pd.Series:
    first, second = (life_table(_usa().loc[year], sex="female") for year in years)
    return arriaga(first, second)


TURNS = {
    "08.a": Task(
        right=lambda: np.log(2) / _slope(70, 90),
        tolerance=0.051,
        mistakes={
            "This is the slope. One more step turns it into a doubling time.": lambda: _slope(
                70, 90
            ),
            "You divide by thirty years, as the lesson did. These two ages are closer.": lambda: (
                1.5 * np.log(2) / _slope(70, 90)
            ),
            "This is the lesson's doubling time. Divide by your own new slope.": lambda: (
                np.log(2) / _slope(50, 80)
            ),
        },
        hints=["First the slope: np.log of one rate over the other, divided by the years between."],
        meaning="The risk doubles a little faster here than between 50 and 80.",
        otherwise="Find the slope first, which should be near 0.1. Then divide np.log(2) by it.",
    ),
    "08.b": Task(
        right=lambda: _m().loc[80] * np.exp(20 * _slope(50, 80)),
        tolerance=0.0051,
        mistakes={
            "This is the factor by which the rate grows. Multiply the rate at 80 by it.": lambda: (
                np.exp(20 * _slope(50, 80))
            ),
            "The years belong inside the brackets of np.exp, with the slope.": lambda: (
                _m().loc[80] * np.exp(_slope(50, 80)) * 20
            ),
            "This is the rate at 90. Count the years from 80 to 100.": lambda: (
                _m().loc[80] * np.exp(10 * _slope(50, 80))
            ),
        },
        hints=["Copy the line for predicted. Change the starting age and the number of years."],
        meaning="You have used a model to reach an age for which there are no data.",
        otherwise="Multiply m.loc[80] by np.exp of the slope times the years. Keep two decimals.",
    ),
    "08.c": Task(
        right=lambda: _years_left(100),
        tolerance=0.051,
        mistakes={
            "This is Gompertz's law. Ask for Kannisto's.": lambda: _years_left(100, law="gompertz"),
            "This is the lesson's fit. Change first_age and last_age.": lambda: _years_left(
                100, 70, 89
            ),
            "This is life expectancy at birth. Read the column ex at 100.": lambda: _years_left(0),
        },
        hints=["dl.extend_mortality gives rates. Make a life table of them, and read its ex."],
        meaning="Even at 100, a woman can expect about two more years.",
        otherwise='Extend the rates, build their life table, and pick .loc[100, "ex"].',
    ),
    "08.d": Task(
        right=lambda: _e0(to_cohorts(_usa()).loc[1936]),
        tolerance=0.051,
        mistakes={
            "These rates are not closed: the women keep the risk of their last age for ever.": (
                lambda: _e0(to_cohorts(_usa()).loc[1936], closed=False)
            ),
            "These are the rates of the calendar year. Sort them by birth with dl.to_cohorts "
            "first.": lambda: _e0(_usa().loc[1936]),
        },
        hints=["Three steps: dl.to_cohorts and .loc, dl.extend_mortality, dl.life_expectancy."],
        meaning="These girls, too, lived far longer than the table of their birth year said.",
        otherwise="Follow the lines for 1933, with the new year and the new last_age.",
    ),
    "08.e": Task(
        right=lambda: _parts(2019, 2021).loc[20:64].sum(),
        tolerance=0.0051,
        mistakes={
            "The tables are swapped. dl.arriaga splits the second minus the first.": lambda: (
                _parts(2021, 2019).loc[20:64].sum()
            ),
            "Age 64 is missing. Without .loc, a slice drops its last row.": lambda: (
                _parts(2019, 2021).loc[20:63].sum()
            ),
            "This is the change at all ages. Pick the ages before you add up.": lambda: _parts(
                2019, 2021
            ).sum(),
        },
        hints=["Make a life table from usa.loc[2019] and one from usa.loc[2021], for dl.arriaga."],
        meaning="A negative part is a loss: death rates at these ages rose.",
        otherwise="Add up the parts of ages 20 to 64, with the earlier table first. Keep two "
        "decimals.",
    ),
}
