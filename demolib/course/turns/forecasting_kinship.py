"""Lesson 16: forecasting kinship."""

from functools import cache

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.kin.joint_survival import joint_survival
from demolib.kin.kinship import kin_forecast, kinship
from demolib.stochastic.forecast import forecast
from demolib.stochastic.paths import Forecast


@cache
def _runs() -> Forecast:
    """The same forecast as the lesson makes."""
    return forecast(country("Germany"), until=2070, paths=300, seed=1)


@cache
def _children(year: int, age: int, variant: str | None = None) -> pd.DataFrame:
    """The quantiles, with a row for each sex of ego."""
    runs = _runs() if variant is None else _runs().variant(variant)
    return kin_forecast(runs, "children", year, age).droplevel(["kin", "year", "age"])


def _grandparents(alive: int) -> float:
    return joint_survival(country("Germany"), "grandparents", 2020, 10).loc[alive].item()


def _mexicans(year: int) -> pd.Series:
    table = kinship(country("Mexico"), ["cousins", "grandparents"], year, 30)
    return table["living"].xs(("female", year, 30), level=["sex", "year", "age"])


TURNS = {
    "16.a": Task(
        right=lambda: _children(2060, 35).loc["female"],
        tolerance=0.0051,
        mistakes={
            'This is the row of a man. The second label is "female".': (
                lambda: _children(2060, 35).loc["male"]
            ),
            "These are the values for 2070. Ask for 2060.": (
                lambda: _children(2070, 35).loc["female"]
            ),
        },
        hints=[
            "The table kin has no age 35. Call dl.kin_forecast again, under a new name.",
            "Then give .loc four labels: the relative, ego's sex, the year and ego's age.",
        ],
        meaning="The average over all such women lies in this range in nine paths out of ten.",
        otherwise='Forecast "children" from runs, and pick one row with all four labels.',
    ),
    "16.b": Task(
        right=lambda: _children(2070, 30, "constant_timing").loc["female", 0.5],
        tolerance=0.0051,
        mistakes={
            "This is the forecast itself. Give dl.kin_forecast the variant in place of runs.": (
                lambda: _children(2070, 30).loc["female", 0.5]
            ),
            'This is the row of a man. The second label is "female".': (
                lambda: _children(2070, 30, "constant_timing").loc["male", 0.5]
            ),
        },
        hints=["Copy the three steps above under new names. Change the variant, kin and age."],
        meaning="Only the timing differs from the forecast, so it is the cause of the difference.",
        otherwise='Make the variant "constant_timing", count its children, and take column 0.5.',
    ),
    "16.c": Task(
        right=lambda: _grandparents(4),
        tolerance=0.0051,
        mistakes={
            "This is the chance of exactly three. The label is the number alive.": (
                lambda: _grandparents(3)
            ),
            "This is the chance that at least one is alive.": lambda: 1 - _grandparents(0),
        },
        hints=["Call dl.joint_survival as above. Its rows have three labels: alive, year and age."],
        meaning="Most ten-year-olds have lost at least one grandparent.",
        otherwise='Ask for "grandparents" at age 10 in 2020, and pick one number with .loc.',
    ),
    "16.d": Task(
        right=lambda: 0.2 * 10 + 0.5 * 25 + 0.3 * 30,
        tolerance=0.051,
        mistakes={
            "This still counts the years after ego's 30th birthday.": lambda: 26.5,
            "You leave out the grandmother who is still alive. She has shared all 30 years.": (
                lambda: 0.2 * 10 + 0.5 * 25
            ),
            "Only the last round counts. Add each term to the total so far.": lambda: 0.3 * 30,
        },
        hints=["Copy the loop with new names, and multiply by the smaller of ego's age and 30."],
        meaning="A relative who is still alive counts with all the years so far.",
        otherwise="Start a total at 0. In each round, add the chance times the years shared.",
    ),
    "16.e": Task(
        right=lambda: _mexicans(2070) / _mexicans(2020),
        tolerance=0.0051,
        mistakes={
            "You divide the wrong way round. The later year goes on top.": (
                lambda: _mexicans(2020) / _mexicans(2070)
            ),
            "These are differences. A factor needs a division.": (
                lambda: _mexicans(2070) - _mexicans(2020)
            ),
        },
        hints=['One number is mexican.loc["cousins", 2070]. You need four of them.'],
        meaning="A first factor below 1 means thinner, and a second above 1 means longer.",
        otherwise="Give a list of two factors, 2070 over 2020: cousins, then grandparents.",
    ),
}
