"""Lesson 17: families, not averages."""

from functools import cache

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.data.examples import example
from demolib.kin.care import care_chances
from demolib.kin.distribution import kin_distribution, kinless

APART = np.array([0.30, 0.10, 0.25, 0.20, 0.15])
K = np.arange(len(APART))


@cache
def _grandchildren() -> pd.Series:
    table = kin_distribution(country("Germany"), "grandchildren", 2020, 70)
    return table.loc["grandchildren", "female", 2020, 70]


def _none(*kin: str, sex: str = "female") -> float:
    return kinless(country("Germany"), kin or None, 2020, 60).loc[sex, 2020, 60]


def _care(scale: float, chance: str = "sandwich") -> float:
    rates = scale * example("illustrative_care_rates")["share"]
    return care_chances(country("Germany"), rates, 2070, 45).loc[chance, "female", 2070, 45]


TURNS = {
    "17.a": Task(
        right=lambda: K * (K - 1) @ APART / 1.8**2,
        tolerance=0.0051,
        mistakes={
            "This is S, the siblings per child. Divide by N once more.": (
                lambda: K * (K - 1) @ APART / 1.8
            ),
            "This is the sum alone. Divide by N for S, and by N again for R.": (
                lambda: K * (K - 1) @ APART
            ),
            "This is the factor of Alike. Work out S again, with apart.": lambda: 1.9 / 1.8**2,
        },
        hints=["Copy the line for S under a new name, with apart in place of alike."],
        meaning="A factor above 1 means that independent births give too few siblings.",
        otherwise="Find the siblings per child in Apart, and divide them by N.",
    ),
    "17.b": Task(
        right=lambda: APART @ 0.3**K,
        tolerance=0.0006,
        mistakes={
            "This is for Alike. Use apart.": lambda: np.array([0.05, 0.20, 0.65, 0.10, 0]) @ 0.3**K,
            "You leave out the childless. They have no grandchild either.": (
                lambda: APART[1:] @ 0.3 ** K[1:]
            ),
            "This is the chance that all her children become parents. q is the chance that a "
            "child stays childless.": lambda: APART @ 0.7**K,
        },
        hints=["She has no grandchild if all her k children stay childless. What is q now?"],
        meaning="One sum serves for any way in which a child can leave her without someone.",
        otherwise="Multiply each share by the chance to the power of k, and add up.",
    ),
    "17.c": Task(
        right=lambda: _grandchildren().loc[5:].sum(),
        tolerance=0.0006,
        mistakes={
            "This is the share with exactly five. Add those with more.": (
                lambda: _grandchildren().loc[5]
            ),
            "This leaves out those with exactly five.": lambda: _grandchildren().loc[6:].sum(),
            "You stop where the figure does. Some women have more: leave the slice open.": (
                lambda: _grandchildren().loc[5:10].sum()
            ),
        },
        hints=["The labels of shares are numbers of grandchildren. A slice can have an open end."],
        meaning="Women with none and women with five or more share one mean.",
        otherwise="Pick the shares from five upwards with .loc, and add them up.",
    ),
    "17.d": Task(
        right=lambda: _none("children", "siblings"),
        tolerance=0.0006,
        mistakes={
            "You have added two chances. Lacking both is rarer than lacking either.": (
                lambda: _none("children") + _none("siblings")
            ),
            'This is the row of a man. The first label is "female".': (
                lambda: _none("children", "siblings", sex="male")
            ),
            "This is for all close kin, parents included. Name the two kinds in a list.": _none,
        },
        hints=["Copy the line for neither. Change the list, and the age in both places."],
        meaning="Compare it with the product of the two single chances, then open the answer.",
        otherwise="Give dl.kinless a list of both kinds, and pick the woman of 60 in 2020.",
    ),
    "17.e": Task(
        right=lambda: _care(0.5),
        tolerance=0.0006,
        mistakes={
            "This is with the full care rates. Give dl.care_chances half of them.": (
                lambda: _care(1)
            ),
            "You have halved the result. Halve the rates: with two parents, that is not quite "
            "the same.": lambda: _care(1) / 2,
            'This is the chance of a parent in need. The first label is "sandwich".': (
                lambda: _care(0.5, "parent_in_need")
            ),
        },
        hints=["Pass care_rates / 2. The rows have four labels: chance, sex, year and age."],
        meaning="Much of the rise depends on whether longer lives are healthier, too.",
        otherwise="Call dl.care_chances with half the rates, and pick one number with .loc.",
    ),
}
