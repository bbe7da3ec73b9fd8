"""Lesson 04: the Lexis diagram."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.examples import example


def _danes(year: int, sex: str | None = None) -> pd.Series:
    people = example("denmark_population").loc[year]
    return people.sum(axis="columns") if sex is None else people[sex]


def _left(later: int = 0, earlier: int = 1) -> pd.Series:
    """Danes of 1991 over those of 1990, at ages 80 to 89. The arguments shift the two columns."""
    return (_danes(1991).shift(later) / _danes(1990).shift(earlier)).loc[80:89]


TURNS = {
    "04.a": Task(
        right=lambda: [2015 - 70, 2015 - 71],
        tolerance=0.01,
        mistakes={
            "The triangles are swapped. The man in the lower one had had that year's birthday.": (
                lambda: [2015 - 71, 2015 - 70]
            ),
            "The second man's birthday was still to come, and he would have turned 71. So he was "
            "born earlier than the first, not later.": lambda: [2015 - 70, 2015 - 69],
        },
        hints=["Which birthday did each man have, or would he have had, in 2015?"],
        meaning="The same age and the same year of death, and yet two cohorts.",
        otherwise="Give two years in square brackets. Year minus age fits only one of the men.",
    ),
    "04.b": Task(
        right=lambda: _danes(2010, "male").loc[63],
        tolerance=0.5,
        mistakes={
            "These men were born in 1945. On 1 January, that year's birthday is still to come.": (
                lambda: _danes(2010, "male").loc[64]
            ),
            "These are women and men together. Make a table of the men alone.": lambda: _danes(
                2010
            ).loc[63],
        },
        hints=[
            "How old is someone born in 1946 as the year 2010 begins?",
            'After .unstack("year"), the ages are the rows. Pick one cell with .loc[age, year].',
        ],
        meaning="To find a cohort in a table by age, you first work out how old it is.",
        otherwise="Pick one cell from the men's table: the cohort's age, in the year 2010.",
    ),
    "04.c": Task(
        right=_left,
        tolerance=0.0051,
        mistakes={
            "You compare the same age in both years, and so two cohorts. Shift 1990 first.": (
                lambda: _left(earlier=0)
            ),
            "You have shifted 1990 up. Its people are a year older in 1991, so move them down.": (
                lambda: _left(earlier=-1)
            ),
            "The right cohorts, but labelled by their age in 1990. Shift 1990, and leave 1991.": (
                lambda: _left(later=-1, earlier=0)
            ),
        },
        hints=["Those aged 80 in 1991 stand one row higher in 1990. Which column must move down?"],
        meaning="Each ratio compares a cohort with itself, so a large cohort makes no bump.",
        otherwise="Divide the later column by the earlier one, after shifting the earlier one.",
    ),
    "04.d": Task(
        right=lambda: 750 / 3 + 900 * 2 / 3,
        tolerance=1.6,  # counting days is as good as counting months
        mistakes={
            "The shares are swapped. By May, only the smaller part has had its birthday.": (
                lambda: 750 * 2 / 3 + 900 / 3
            ),
            "May is the fifth month, but on its first day only four have passed.": (
                lambda: 750 * 5 / 12 + 900 * 7 / 12
            ),
            "These people are aged 30. Which cohort turns 29 in 2021?": lambda: (
                900 / 3 + 600 * 2 / 3
            ),
        },
        hints=["One cohort turns 29 in 2021, and one turns 30. What share of each has done so?"],
        meaning="One age took a part of two cohorts, and the third cohort was not needed.",
        otherwise="Add those who have already turned 29 to those who have not yet turned 30.",
    ),
    "04.e": Task(
        right=lambda: 1 - 850 / 1000 * (1 - 108 / 1080),
        tolerance=0.00051,
        mistakes={
            "This is the chance of surviving both triangles. Take it from 1.": lambda: 0.85 * 0.9,
            "The 850 have survived the lower triangle. To get all who entered it, add its deaths "
            "back.": lambda: 1 - (1 - 150 / 850) * 0.9,
            "Your upper triangle is that of 2020. Take the one in the right-hand square.": (
                lambda: 1 - 0.85 * 0.88
            ),
        },
        hints=[
            "The picture shows how many enter the upper triangle of 2021, and how many die in it.",
            "Find the share who survive each triangle, multiply the two, and subtract from 1.",
        ],
        meaning="For the town's 90-year-olds, 2021 was a worse year than 2020.",
        otherwise="Multiply the two chances of surviving; do not add the two risks.",
    ),
    "04.f": Task(
        right=lambda dead, start, end: 2 * dead / (start + end + dead),
        cases=lambda: [(216, 800, 1080), (90, 400, 260)],
        tolerance=0.00051,
        mistakes={
            "This is the rate m. One more step turns it into q.": lambda dead, start, end: (
                2 * dead / (start + end)
            ),
            "You divide by the sum of the counts and then by 2. Put brackets around the whole "
            "mean.": lambda dead, start, end: dead / (2 * (start + end) + dead / 2),
        },
        hints=["Work out the rate in one line, and return the converted rate in a second."],
        meaning="It needs no triangles, which is why life tables usually start from the rate.",
        otherwise="farr(216, 800, 1080) should give 0.206. Does each denominator have brackets?",
    ),
}
