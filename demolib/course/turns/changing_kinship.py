"""Lesson 15: kinship under changing rates."""

from functools import cache

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.kin.kinship import kinship


def _births(year: int, *ages: int) -> float:
    return country("South Korea").fertility["female"].loc[year].loc[list(ages)].mean()


@cache
def _kin(kin: str, year: int, sex: str = "female", measure: str = "living") -> pd.Series:
    """A measure of one kind of relative, by ego's age."""
    return kinship(country("South Korea"), kin, year)[measure].loc[kin, sex, year]


def _fewer(first: int = 2000, sex: str = "female", measure: str = "living") -> float:
    then, later = (_kin("grandchildren", year, sex, measure).loc[75] for year in (first, 2040))
    return then - later


def _mothers(since: int | None = 1990, sexes: tuple[str, ...] = ("female",)) -> list[float]:
    m = country("South Korea").mortality[list(sexes)].mean(axis=1)
    return [
        np.exp(-sum(m.loc[year, year - born] for year in range(since or born, 2020)))
        for born in (1967, 1951)
    ]


def _lost(first: int, last: int) -> float:
    ages = range(first, last + 1)
    life = kinship(country("Germany"), "grandparents", ages=ages, cohort=1990, measures="dying")
    return life["dying"].xs("female", level="sex").sum()


TURNS = {
    "15.a": Task(
        right=lambda: _births(1984, 23, 24),
        tolerance=0.00051,
        mistakes={
            "She is 24 only after her birthday. Average that rate with the one before.": lambda: (
                _births(1984, 24)
            ),
            "She turns 24 during the year, so she is not yet 25 at its end.": lambda: _births(
                1984, 24, 25
            ),
            "Those are the rates of 1975. Change the year as well as the ages.": lambda: _births(
                1975, 23, 24
            ),
        },
        hints=["Which birthday does she have in 1984, and how old is she before it?"],
        meaning="That is one step along her diagonal.",
        otherwise="Average two rates of 1984: at her age before her birthday, and after it.",
    ),
    "15.b": Task(
        right=_fewer,
        tolerance=0.011,
        mistakes={
            "You have started from 2020. The question starts from 2000.": lambda: _fewer(2020),
            "These are the grandchildren of men. The second label is ego's sex.": lambda: _fewer(
                sex="male"
            ),
            "You have included the dead. Pick from living.": lambda: _fewer(measure="born"),
        },
        hints=["Pick two numbers, each with four labels: relative, ego's sex, year, ego's age."],
        meaning="Within forty years, old women lose most of the grandchildren they used to have.",
        otherwise="Take the grandchildren of a woman of 75 in 2000, less those in 2040.",
    ),
    "15.c": Task(
        right=lambda: _kin("children", 2040).loc[60:69].mean(),
        tolerance=0.0051,
        mistakes={
            "Age 69 is missing. Without .loc, a slice stops before its end.": lambda: (
                _kin("children", 2040).loc[60:68].mean()
            ),
            "You have included age 70. With .loc, a slice keeps both its ends.": lambda: (
                _kin("children", 2040).loc[60:70].mean()
            ),
            "That is 2020, the year of by_age. Make such a column for 2040.": lambda: (
                _kin("children", 2020).loc[60:69].mean()
            ),
        },
        hints=["Three labels give a column by age. Slice it with .loc, and take the .mean()."],
        meaning="Three labels and then a slice: that works for any range of ages.",
        otherwise="Pick children, female and 2040 from living. Then average the ages 60 to 69.",
    ),
    "15.d": Task(
        right=_mothers,
        also_right=[lambda: _mothers(1989)],
        tolerance=0.00051,
        mistakes={
            "You have started at each mother's own birth. She was alive at her daughter's.": (
                lambda: _mothers(None)
            ),
            "You have used the death rates of both sexes. Mothers need m_women.": lambda: _mothers(
                sexes=("female", "male")
            ),
            "You have kept since=1976. These girls were born later.": lambda: _mothers(1976),
        },
        hints=["born is the mother's year of birth. since is the first year after the girl's."],
        meaning="The same thirty years are far more dangerous on the older mother's diagonal.",
        otherwise="Call share_alive for each mother, from 1990 on, and put both in one list.",
    ),
    "15.e": Task(
        right=lambda: 1000 * (100 * 0.6 + 50 * 0.2) / 1250,
        tolerance=0.051,
        mistakes={
            "You have divided by the women. A rate of men needs the men.": lambda: 70_000 / 1100,
            "These men also have children with women in their thirties.": lambda: 60_000 / 1250,
            "Go down the column of fathers aged 20 to 29. Only some births are theirs.": lambda: (
                100_000 / 1250
            ),
        },
        hints=["In each row, how many of the births have a father in his twenties?"],
        meaning="Each birth now counts once for a woman and once for a man.",
        otherwise="Add up the births with a father aged 20 to 29, per 1,000 men of that age.",
    ),
    "15.f": Task(
        right=lambda: _lost(20, 39),
        tolerance=0.0051,
        mistakes={
            "Age 39 is missing. Without .loc, a slice stops before its end.": lambda: _lost(20, 38),
            "You have included age 40. With .loc, a slice keeps both ends.": lambda: _lost(20, 40),
            "That is the loss in an average year. Add the years up.": lambda: _lost(20, 39) / 20,
        },
        hints=['lost.loc["grandparents", "female"] is a column by age. Slice it and add it up.'],
        meaning="For this generation, losing grandparents is part of early adult life.",
        otherwise="Add up the grandparents dying at ages 20 to 39, in the rows for women only.",
    ),
}
