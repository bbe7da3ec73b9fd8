"""Lesson 06: cohort fertility and timing."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country


def _rates(cohort: int, later: float = 0.5) -> pd.Series:
    """A Czech cohort up to age 39, with this share of each age spent in the later year."""
    f = country("Czechia").fertility["female"]
    return pd.Series(
        {
            x: (1 - later) * f.loc[cohort + x, x] + later * f.loc[cohort + x + 1, x]
            for x in range(15, 40)
        }
    )


TURNS = {
    "06.a": Task(
        right=lambda: _rates(1980).loc[:34].sum(),
        tolerance=0.00051,
        mistakes={
            "Age 34 is missing. range stops before its second number.": lambda: (
                _rates(1980).loc[:33].sum()
            ),
            "You have included age 35, whose births come after the 35th birthday.": lambda: (
                _rates(1980).loc[:35].sum()
            ),
            "You take each age from one year only. Take its mean with the next year's rate.": (
                lambda: _rates(1980, later=0).loc[:34].sum()
            ),
        },
        hints=["Copy the loop for 1975, with the name so_far. Change the cohort and the last age."],
        meaning="An unfinished cohort can still be compared with others at the same birthday.",
        otherwise="Set so_far to 0 before the loop, and add each age's mean rate to it inside.",
    ),
    "06.b": Task(
        right=lambda: _rates(1970).loc[:27].sum(),
        tolerance=0.0051,
        mistakes={
            "The row for age 28 includes that age's births, which come after the birthday.": (
                lambda: _rates(1970).loc[:28].sum()
            ),
            "This is the rate of one age. Take the running sum before you pick a row.": lambda: (
                _rates(1970).loc[27]
            ),
        },
        hints=["Use .cumsum(), then .loc. Which is the last age before the 28th birthday?"],
        meaning="One running sum does the work of a loop for every birthday.",
        otherwise="Take .cumsum() of the cohort's column, and pick the age that ends at 28.",
    ),
    "06.c": Task(
        right=lambda: 5 * (0.03 + 0.09 + 0.15),
        tolerance=0.0051,
        mistakes={
            "You start in 1985, when the women born in 1970-74 were only 10-14. Go five years "
            "on.": lambda: 5 * (0.04 + 0.13 + 0.14),
            "The right rates, but each holds for five years.": lambda: 0.03 + 0.09 + 0.15,
            "You stay in the year 1990. With each group, move five years to the right.": lambda: (
                5 * (0.03 + 0.13 + 0.12)
            ),
        },
        hints=["In which year has the youngest, born at the end of 1974, reached 15? Start there."],
        meaning="You needed both fives: one to find the year, and one for the width.",
        otherwise="Take one rate from each row, going up and to the right, and mind the width.",
    ),
    "06.d": Task(
        right=lambda: [400 / 500, 280 / 400, 80 / 280],
        tolerance=0.0051,
        mistakes={
            "You divide women with exactly so many children. The formula needs 'at least'; "
            "dl.parity_progression adds them up for you.": lambda: [120 / 100, 200 / 120, 80 / 200],
            "These are shares of all women. Each step starts from those who took the one before.": (
                lambda: [400 / 500, 280 / 500, 80 / 500]
            ),
        },
        hints=["Label the four counts 0 to 3, and give that column to dl.parity_progression."],
        meaning="The ratios show where families stop: here, mostly at the second child.",
        otherwise="The counts are exact numbers of children already, so subtract nothing.",
    ),
    "06.e": Task(
        right=lambda: 2.6 / 1.15,
        tolerance=0.0051,
        mistakes={
            "The mean age falls, so r is negative: later year minus earlier year.": lambda: (
                2.6 / 0.85
            ),
            "From 1959 to 1961 is two years. Halve the change to get r.": lambda: 2.6 / 1.3,
            "Divide by 1 - r; do not multiply.": lambda: 2.6 * 1.15,
        },
        hints=["Find r first, and keep its sign. Then divide the TFR by (1 - r), in brackets."],
        meaning="Part of this boom was tempo: births that came earlier, not extra children.",
        otherwise="r is half the change from 1959 to 1961. Keep two decimals in the result.",
    ),
}
