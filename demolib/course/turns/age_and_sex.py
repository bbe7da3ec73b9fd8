"""Lesson 01: age and sex."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.data.examples import example


def _oldest(sex: str) -> pd.Series:
    return example("denmark_population").loc[2013, sex].loc[80:]


def _age_ranges() -> list[tuple[pd.Series, int, int]]:
    people = example("denmark_population").sum(axis=1)
    return [(people.loc[2013], 20, 59), (people.loc[1971], 0, 14), (people.loc[1990], 65, 79)]


def _youth(start: int = 15, stop: int = 65, with_old: bool = False) -> float:
    people = country("Niger").population.loc[2020].sum(axis=1)
    dependants = people.loc[: start - 1].sum() + with_old * people.loc[stop:].sum()
    return 100 * dependants / people.loc[start : stop - 1].sum()


TURNS = {
    "01.a": Task(
        right=lambda: 100 * _oldest("male").sum() / _oldest("female").sum(),
        tolerance=0.15,
        mistakes={
            "This is the plain mean of the ratios at each age, in which the few oldest count too "
            "much. Add up the people first.": lambda: (
                100 * _oldest("male") / _oldest("female")
            ).mean(),
            "This is upside down. The men go on top.": lambda: (
                100 * _oldest("female").sum() / _oldest("male").sum()
            ),
            "These are only the people aged exactly 80. A colon after it takes the rest, too.": (
                lambda: 100 * _oldest("male").loc[80] / _oldest("female").loc[80]
            ),
        },
        hints=['denmark.loc[80:, "male"] holds the men. Add them up, and then the women.'],
        meaning="Among the very old, women far outnumber men.",
        otherwise="Divide the sum of these men by the sum of these women, and multiply by 100.",
    ),
    "01.b": Task(
        right=lambda year, age: year - age - 1,
        cases=lambda: [(2013, 46), (1971, 50), (2020, 0)],
        tolerance=0.1,
        mistakes={
            "This is a year too late. On 1 January, this year's birthday is still to come.": (
                lambda year, age: year - age
            ),
            "This is two years too late. Take the 1 away from the year, not from the age.": (
                lambda year, age: year - (age - 1)
            ),
        },
        hints=[
            "The formula is under the Danish pyramid. Write it with the names year and age.",
            "Begin the line with four spaces and the word return.",
        ],
        meaning="check called your function with three pairs of numbers, and each came back right.",
        otherwise="Try it in a new cell: born_in(2013, 46) should give 1966.",
    ),
    "01.c": Task(
        right=lambda people, first, last: 100 * people.loc[first:last].sum() / people.sum(),
        cases=_age_ranges,
        stumbles={TypeError: "The def line needs three arguments: people, first, last."},
        tolerance=0.051,
        mistakes={
            "The last age is missing. Write .loc[first:last], with .loc and without - 1.": (
                lambda people, first, last: 100 * people.loc[first : last - 1].sum() / people.sum()
            ),
            "This is their number. Divide it by everyone, and make it a percentage.": (
                lambda people, first, last: people.loc[first:last].sum()
            ),
        },
        hints=[
            "The first line is def, the name, the three arguments in brackets, and a colon.",
            "Indent the lines below. Add up the range of ages, and return 100 times that over "
            "the sum of the whole column.",
        ],
        meaning="You have written a whole function, and it works for any column and any ages.",
        otherwise="Try it in a new cell: percent_aged(danes, 0, 99) should give 100. Inside the "
        "function, write people, not danes.",
    ),
    "01.d": Task(
        right=_youth,
        tolerance=0.051,
        mistakes={
            "These are demolib's usual limits. Add limits= after the table.": lambda: _youth(20),
            "The second limit is the first age of retirement, not the last age of work.": (
                lambda: _youth(stop=64)
            ),
            "This is the dependency ratio. Leave out the old.": lambda: _youth(with_old=True),
        },
        hints=["Copy the call with the UN's limits, and change the function and the table."],
        meaning="Niger's dependants are nearly all children.",
        otherwise="Give dl.youth_ratio the table of 2020, a comma, and limits= with two ages in "
        "round brackets.",
    ),
    "01.e": Task(
        right=lambda: 15 + 25 * 1500 / 4000,
        tolerance=0.051,
        mistakes={
            "The group 15-39 lasts until the 40th birthday, so it is a year wider.": lambda: (
                15 + 24 * 1500 / 4000
            ),
            "This is how far into the group the median lies. Add the group's first age.": (
                lambda: 25 * 1500 / 4000
            ),
            "This is the middle of the group. The middle person need not stand there.": (
                lambda: (15 + 40) / 2
            ),
        },
        hints=["How many people are half the town? How many of them are not in the first group?"],
        meaning="Half the town is younger than this, and we needed nothing about the open group.",
        otherwise="Start at the second group's first age. Add its width, times the fraction of "
        "its people that you must pass.",
    ),
}
