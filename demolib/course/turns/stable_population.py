"""Lesson 09b: the Leslie matrix and the stable population."""

import numpy as np

from demolib.core.ages import SEXES, Array
from demolib.course.task import Task
from demolib.data.countries import country
from demolib.measures.life_table import life_table
from demolib.projection.stable import stable_population


def _herd(steps: int, migrants: int = 0) -> Array:
    matrix = np.array([[0, 1.048, 0.095], [0.6222, 0, 0], [0, 0.2857, 0]])
    herd = np.array([100.0, 70, 20])
    for _ in range(steps):
        herd = matrix @ herd + np.array([0, migrants, 0])
    return herd


def _lotka_sum(r: float) -> float:
    return 0.9 * np.exp(-25 * r) + 0.6 * np.exp(-35 * r)


def _growth_percent(births: int, deaths: int) -> float:
    india = country("India")
    tables = {sex: life_table(india.mortality.loc[deaths, sex], sex=sex) for sex in SEXES}
    return 100 * stable_population(india.fertility.loc[births, "female"], tables).rate


TURNS = {
    "09b.a": Task(
        right=lambda: [0.5 * 60 + 2 * 30, 0.4 * 60],
        tolerance=0.051,
        mistakes={
            "Rows and columns are swapped. The daughters fill the first row, and the matrix goes "
            "to the left of the @.": lambda: [0.5 * 60 + 0.4 * 30, 2 * 60],
            "The surviving share is in the wrong column. The survivors come from age 0, the "
            "first column.": lambda: [0.5 * 60 + 2 * 30, 0.4 * 30],
        },
        hints=[
            "The matrix has two rows of two numbers: np.array([[a, b], [c, d]]).",
            "The first row holds the daughters, the second the surviving share and a 0. Then @.",
        ],
        meaning="One matrix product has done the births and the survival together.",
        otherwise="Give two numbers, youngest first. Write the share as 0.4, and use @, not *.",
    ),
    "09b.b": Task(
        right=lambda: _herd(10),
        tolerance=0.51,
        mistakes={
            "This is only one step. Each round must start from the result of the one before, so "
            "closed stands on both sides of the =.": lambda: _herd(1),
            "These are nine steps: range(1, 10) stops before 10.": lambda: _herd(9),
            "The migrants are still arriving. Leave them out.": lambda: _herd(10, 10),
        },
        hints=["Begin with closed = females. Then loop over range(10), with one line in the loop."],
        meaning="Without its immigrants, this population dwindles away.",
        otherwise="Start from females, not from herd, and multiply by A ten times, with @.",
    ),
    "09b.c": Task(
        right=lambda: _lotka_sum(0.01),
        tolerance=0.0051,
        mistakes={
            "The minus sign in the power is missing. Under growth, the mothers' cohorts were "
            "smaller than this year's.": lambda: _lotka_sum(-0.01),
            "This is the NRR. Weight each age by np.exp(-r * ages) first.": lambda: _lotka_sum(0),
        },
        hints=["Multiply np.exp(-r * ages) by expected. Put that in brackets, and add .sum()."],
        meaning="The sum is above 1, so this population grows by more than 1% a year.",
        otherwise="Give one number: the sum over both ages of the cohort's relative size times "
        "its daughters.",
    ),
    "09b.d": Task(
        right=lambda: _growth_percent(1980, 2020),
        tolerance=0.0051,
        mistakes={
            "These are still the birth rates of 2020.": lambda: _growth_percent(2020, 2020),
            "You have taken the death rates of 1980 too. Keep tables as it is.": lambda: (
                _growth_percent(1980, 1980)
            ),
        },
        hints=["Give dl.stable_population the women's rates of 1980 and tables. Take its .rate."],
        meaning="Old fertility with modern survival: that is the middle of the transition.",
        otherwise="Take the .rate of the stable population, and multiply it by 100.",
    ),
}
