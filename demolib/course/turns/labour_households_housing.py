"""Lesson 13: labour force, households, housing."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.data.examples import example
from demolib.derived.households import households


def _millions(year: int) -> pd.Series:
    return country("Germany").population.loc[year].sum() / 1e6


def _households(year: int, habits: int) -> float:
    members = example("lower_saxony_members_by_year").loc[habits]
    rates = members.div(members.sum(axis=1), axis=0)
    return households(country("Germany"), rates, [year]).loc["all", year] / 1e6


def _alone() -> float:
    state = example("lower_saxony_members")
    return (state["1"] / state.sum(axis=1) * example("hanover_by_age")["people"]).sum()


TURNS = {
    "13.a": Task(
        right=lambda: _millions(2050)["female"],
        tolerance=0.051,
        mistakes={
            'These are both sexes. Pick the column "female" in place of adding them.': lambda: (
                _millions(2050).sum()
            ),
            "These are persons. Divide by 1e6 for millions.": lambda: (
                1e6 * _millions(2050)["female"]
            ),
        },
        hints=['Start from germany.population["female"], and go on as in the line for people.'],
        meaning="One groupby has added up a hundred ages in every year.",
        otherwise="Group the column by year, add up, and pick 2050 with .loc. Keep one decimal.",
    ),
    "13.b": Task(
        right=lambda: 640_000 * -0.002 * (4 - 11.5),
        tolerance=1,
        mistakes={
            "You compare with no unemployment at all. Even a boom has some.": lambda: (
                640_000 * 0.002 * 11.5
            ),
            "K is in percent, as it is printed. Do not divide it by 100.": lambda: (
                640_000 * 0.002 * 0.075
            ),
            "You have kept the women's coefficient. These men have their own.": lambda: (
                640_000 * 0.0045 * 7.5
            ),
        },
        hints=["The formula gives a share of the group. Multiply it by the number of men."],
        meaning="They belong to the potential, but not to the labour force.",
        otherwise="Multiply b by the boom's rate minus today's, in brackets, and then by the men.",
    ),
    "13.c": Task(
        right=lambda: _households(2035, 1991),
        tolerance=0.051,
        mistakes={
            "These are the members, so you have the population back. Divide by sizes before you "
            "add up.": lambda: _millions(2035).sum(),
            "These are the people of 2020.": lambda: _households(2020, 1991),
            "These are the habits of 1999.": lambda: _households(2035, 1999),
            "Divide by 1e6 to get millions.": lambda: 1e6 * _households(2035, 1991),
        },
        hints=["by_age.loc[2035] @ the rates gives the members of each size of household."],
        meaning="The same people form fewer households, since fewer lived alone in 1991.",
        otherwise="Go from people to members by size, divide by sizes, and add up, in millions.",
    ),
    "13.d": Task(
        right=_alone,
        tolerance=50,
        mistakes={
            "This is the city's real total. Start from state, and leave out the column step.": (
                lambda: example("hanover_by_size")["people"].loc["1"]
            ),
            "This is the whole state. .mul gives a new table: store it under a name, and add up "
            "its column.": lambda: example("lower_saxony_members")["1"].sum(),
        },
        hints=[
            "Each row's factor is the total wanted, rows, over the total it has in state.",
            'Use state.mul(factors, axis=0), and add up the column "1" of the result.',
        ],
        meaning="With the state's habits, little over half as many would live alone.",
        otherwise='Scale the rows of state by rows / state.sum(axis=1), and add up the column "1".',
    ),
    "13.e": Task(
        right=lambda: 1.03 * 22_000 - 20_900,
        tolerance=1,
        mistakes={
            "This is the new need alone. Add the backlog, even if it is negative.": lambda: (
                1.03 * 2000
            ),
            "The reserve is missing.": lambda: 22_000 - 20_900,
            "This town wants a reserve of 3%, not the lesson's 1%.": lambda: 1.01 * 22_000 - 20_900,
            "The reserve is a share of the households, not of the stock.": lambda: (
                22_000 - 0.97 * 20_900
            ),
        },
        hints=["The dwellings wanted are 1.03 times the households, now and later."],
        meaning="The town starts with dwellings to spare, so it needs fewer than its growth.",
        otherwise="Work out the backlog and the new need, both with the reserve, and add them.",
    ),
    "13.f": Task(
        right=lambda: 300 - (590 - 550) / 2,
        tolerance=0.5,
        mistakes={
            "Those who live with their parents are not in the state 'single'.": lambda: 1000 - 570,
            "There are now more couples than the women's probabilities gave, so fewer women stay "
            "single.": lambda: 300 + 20,
            "You let the men decide alone. Take the mean of the two sexes.": lambda: 300 - 40,
        },
        hints=["The couples are the mean of both results. Extra partners come from the singles."],
        meaning="How many women stay single depends on the men's probabilities, too.",
        otherwise="Start from the single women in now @ moves, and take away the extra partners.",
    ),
}
