"""Lesson 00: first lines of Python, the balancing equation, and person-years."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.examples import example

IMMIGRANTS, EMIGRANTS = 682_000, 738_000
CHANGED = "emigrants still holds 600000. Put the first number back, and run that cell again."


def _foreign(date: str = "2015-12-31", below: str = "men") -> float:
    """Foreigners per 100 of those in the columns whose names contain `below`."""
    people = example("germany_2015").loc[date]
    return 100 * people.filter(like="foreign").sum() / people.filter(like=below).sum()


def _deaths(last: int = 84, sex: str = "female") -> pd.Series:
    return example("denmark_deaths").loc[2012, sex].loc[80:last]


TURNS = {
    "00.a": Task(
        right=lambda: 17 + 19,
        tolerance=0.01,
        mistakes={"These are only the girls. Add the boys with a plus sign.": lambda: 17},
        hints=["The whole line should read babies = 17 + 19. Press Shift+Enter to run it."],
        meaning="You have written and run your first line of Python.",
        otherwise="Make the line read babies = 17 + 19, and run it before you run the check.",
    ),
    "00.b": Task(
        right=lambda: (IMMIGRANTS + EMIGRANTS) / 52,
        tolerance=10,
        mistakes={
            "Only the second number was divided. Put round brackets around the sum.": lambda: (
                IMMIGRANTS + EMIGRANTS / 52
            ),
            "This is the difference. Both directions together are a sum.": lambda: (
                (IMMIGRANTS - EMIGRANTS) / 52
            ),
            "These are the moves of the whole year. Divide by the weeks.": lambda: (
                IMMIGRANTS + EMIGRANTS
            ),
            CHANGED: lambda: (IMMIGRANTS + 600_000) / 52,
        },
        hints=["Add immigrants and emigrants inside round brackets, then divide with /."],
        meaning="A small difference can hide a great deal of coming and going.",
        otherwise="Add the two names, and divide their sum by 52.",
    ),
    "00.c": Task(
        right=lambda: 100 * IMMIGRANTS / EMIGRANTS,
        tolerance=0.5,
        mistakes={
            CHANGED: lambda: 100 * IMMIGRANTS / 600_000,
            "The same name is on both sides of the /. Departures are emigrants.": lambda: 100,
        },
        hints=["One name has a capital letter too many, and the other lacks its last letter."],
        meaning="Run, read, mend, run again: that is how everyone programs.",
        otherwise="Change only the spelling of the two names, to match the cell that made them.",
    ),
    "00.d": Task(
        right=lambda: 12_400 - (95 - 160) - (1020 - 730),
        tolerance=0.5,
        mistakes={
            "You have gone a year forward. The stock given is the last one, so take the year's "
            "change away.": lambda: 12_400 + (95 - 160) + (1020 - 730),
            "You have subtracted all four flows. Keep the brackets around births minus deaths, "
            "and around arrivals minus departures.": lambda: 12_400 - 95 - 160 - 1020 - 730,
            "This is the year's change. Take it away from the last stock.": lambda: 290 - 65,
        },
        hints=[
            "By how much did the island grow? It began with that many fewer.",
            "From the last stock, subtract (births - deaths) and (arrivals - departures).",
        ],
        meaning="The island grew, because net migration outweighed its surplus of deaths.",
        otherwise="Subtract natural change and net migration from the last stock. Type the "
        "numbers without commas.",
    ),
    "00.e": Task(
        right=_foreign,
        tolerance=0.051,
        mistakes={
            "You divide by the Germans. A proportion divides by the total.": lambda: _foreign(
                below="german"
            ),
            "This is the figure for March. Pick the last row.": lambda: _foreign("2015-03-31"),
        },
        hints=['The foreigners are stock.loc["2015-12-31", "foreign"]. Pick the total likewise.'],
        meaning="About one inhabitant in ten had no German passport.",
        otherwise='Divide "foreign" by "total", both in the row "2015-12-31", and multiply by 100.',
    ),
    "00.f": Task(
        right=lambda: _deaths().mean(),
        tolerance=0.5,
        mistakes={
            "Age 84 is missing. With .loc, a range includes its end.": lambda: _deaths(83).mean(),
            "Age 85 has slipped in. With .loc, a range includes its end.": lambda: _deaths(
                85
            ).mean(),
            "This is the sum. Use .mean() in its place.": lambda: _deaths().sum(),
            'These are the men. Pick the column "female".': lambda: _deaths(sex="male").mean(),
        },
        hints=["Take the line for the young men, and change the ages, the column and the end."],
        meaning="One line picked five rows and a column, and averaged them.",
        otherwise='Pick ages 80:84 and the column "female" with .loc, and attach .mean().',
    ),
    "00.g": Task(
        right=lambda: 6 + 4 / 12 + 2 / 12,
        tolerance=0.011,
        mistakes={
            "The newcomer counts from 1 November on, not up to then.": lambda: 6 + (4 + 10) / 12,
            "The newcomer is there for all of November, as well as December.": lambda: 6 + 5 / 12,
            "You have added months to years. Divide the months by 12.": lambda: 6 + 4 + 2,
            "The one who died lived there until then. Those months count, too.": lambda: 6 + 2 / 12,
        },
        hints=["Count the months of the seventh and the eighth. Each month is 1 / 12 of a year."],
        meaning="Both stocks are seven, but for half of the year only six people were there.",
        otherwise="Add a year for each of the six, and a twelfth for each month of the other two.",
    ),
    "00.h": Task(
        right=lambda: 1000 * 57 / 4600,
        tolerance=0.051,
        mistakes={
            "You divide by the first stock. Take the mean of the two.": lambda: 1000 * 57 / 4200,
            "You divide by the last stock. Take the mean of the two.": lambda: 1000 * 57 / 5000,
            "Only one stock was halved. Put brackets around their sum.": lambda: (
                1000 * 57 / (4200 + 5000 / 2)
            ),
            "You divide by the sum of the stocks, and then by 2 again. Give the mean a line and "
            "a name of its own.": lambda: 1000 * 57 / (4200 + 5000) / 2,
        },
        hints=["Follow the village's three lines: the person-years, the rate, and then print."],
        meaning="Every rate in this course is built like this: events over person-years.",
        otherwise="Divide the births by the mean of the two stocks, and multiply by 1000.",
    ),
}
