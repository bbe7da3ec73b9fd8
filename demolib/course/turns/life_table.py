"""Lesson 07: the life table."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.data.examples import example
from demolib.measures.life_table import life_expectancy, life_table

BIRTHS, FIRST_WEEK, REST_OF_MONTH = 125_995, 162 + 96, 101  # Bavaria in 1995


def _danish(column: str) -> pd.Series:
    women = example("denmark_women_2012")
    a = pd.Series([0.1, 1.6] + [2.5] * 18, women.index)
    return life_table(women["deaths"] / women["exposure"], ax=a)[column]


def _pensioners() -> pd.Series:
    return 1000 * _danish("lx").loc[65:] / _danish("lx").loc[65]


def _open_years(rate: float) -> float:
    """The years lived in the open group, per newborn."""
    return _danish("lx").iloc[-1] / rate / 100_000


def _surviving(start: int, end: int) -> float:
    return _danish("lx").loc[end] / _danish("lx").loc[start]


def _india(first: int, last: int, base: int = 1950, other: int = 2020) -> float:
    rates = country("India").mortality["female"]
    mixed = rates.loc[base].copy()
    mixed.loc[first:last] = rates.loc[other].loc[first:last]
    return life_expectancy(mixed, sex="female")


TURNS = {
    "07.a": Task(
        right=lambda: 1000 * (FIRST_WEEK + REST_OF_MONTH) / BIRTHS,
        tolerance=0.051,
        mistakes={
            "This is only the rest of the first month. The first week belongs to it, too.": (
                lambda: 1000 * REST_OF_MONTH / BIRTHS
            ),
            "You have counted the stillborn. Like infant mortality, this measure is only about "
            "children born alive.": lambda: (
                1000 * (478 + FIRST_WEEK + REST_OF_MONTH) / (478 + BIRTHS)
            ),
        },
        hints=["Three rows of the table fall in the first month, and first_week holds two."],
        meaning="The first month takes more infants than the other eleven together.",
        otherwise="Add up the deaths of the first month in brackets, and divide by live births.",
    ),
    "07.b": Task(
        right=lambda: 5 * 0.12 / (1 + 2.5 * 0.12),
        tolerance=0.002,
        mistakes={
            "This is n * m. The denominator is missing, or its brackets are.": lambda: 5 * 0.12,
            "The whole denominator needs brackets. Without them Python divides by 1 and adds the "
            "rest.": lambda: 5 * 0.12 + 2.5 * 0.12,
            "a is in years. Halfway through a five-year group is more than half a year.": lambda: (
                5 * 0.12 / (1 + 4.5 * 0.12)
            ),
            "This is the risk in one year. The group is five years wide.": lambda: 0.12 / 1.06,
        },
        hints=["Ages 80 to 84 are five years, so n is 5, and a is half of that."],
        meaning="Nearly half of the men who reach 80 die before 85.",
        otherwise="Put m, n and a into the formula above, with * for each multiplication. Keep "
        "three decimals.",
    ),
    "07.c": Task(
        right=_pensioners,
        tolerance=0.51,
        mistakes={
            "Everyone is one row too early. At 65 all are still alive, so shift the column "
            "down.": lambda: _pensioners() * _danish("px").loc[65:],
            "Each chance applies only to those who are left. Multiply them up with "
            ".cumprod().": lambda: 1000 * _danish("px").loc[65:].shift(1, fill_value=1),
            "These are the survivors of 1,000 newborn. Pick the ages first, and take the running "
            "product afterwards.": lambda: _danish("lx").loc[65:] / 100,
        },
        hints=["Copy the line for lx. Change the number at the start, and the column."],
        meaning="The fund will still be paying almost a third of them at 90.",
        otherwise="The column should start with 1,000 at age 65, and fall from row to row.",
    ),
    "07.d": Task(
        right=lambda: _open_years(0.15) - _open_years(_danish("mx").iloc[-1]),
        tolerance=0.006,
        mistakes={
            "These are all the years lived in the open group. Subtract those lived there "
            "before.": lambda: _open_years(0.15),
            "These are the years gained by all the newborn together. Divide by their number.": (
                lambda: 100_000 * (_open_years(0.15) - _open_years(_danish("mx").iloc[-1]))
            ),
            "This is the gain of a woman who has reached 90. Share it among all the newborn.": (
                lambda: 1 / 0.15 - 1 / _danish("mx").iloc[-1]
            ),
        },
        hints=[
            "In the open group, L is l / m, and its l is lx.iloc[-1].",
            "No other row changes. Subtract the old L, Lx.iloc[-1], and divide by the newborn.",
        ],
        meaning="One rate moves life expectancy by half a year, because so many reach 90.",
        otherwise="Take the new L of the last row minus the old, per newborn. Keep two decimals.",
    ),
    "07.e": Task(
        right=lambda: 1 - _surviving(50, 70),
        tolerance=0.0006,
        mistakes={
            "This is her chance of reaching 70. The question is about dying before.": lambda: (
                _surviving(50, 70)
            ),
            "You divide by all the newborn. She has reached 50, so divide by those who did.": (
                lambda: _surviving(0, 50) - _surviving(0, 70)
            ),
            "You have added up risks, but each applies only to those who are left. Use lx.": (
                lambda: _danish("qx").loc[50:65].sum()
            ),
        },
        hints=['table.loc[50, "lx"] are alive at 50. What share of them is gone by 70?'],
        meaning="Two values of l give the risk between any two birthdays.",
        otherwise="Use lx at 50 and at 70, and give a probability with three decimals.",
    ),
    "07.f": Task(
        right=lambda: _india(15, 49),
        tolerance=0.051,
        mistakes={
            "Age 49 is missing. Without .loc, a slice drops its last row.": lambda: _india(15, 48),
            "You have replaced age 50 as well. In .loc, both ends count.": lambda: _india(15, 50),
            "The years are swapped. Copy the rates of 1950, and write those of 2020 into "
            "them.": lambda: _india(15, 49, base=2020, other=1950),
        },
        hints=["Follow the what_if cell, with a name of your own and other ages on both sides."],
        meaning="These ages bring three times as much as all those from 60 on.",
        otherwise="Start from a fresh .copy() of m_1950. If you once changed it without a copy, "
        "run the cell that loads India again.",
    ),
}
