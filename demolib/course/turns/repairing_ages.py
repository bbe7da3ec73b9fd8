"""Lesson 02b: judging and repairing ages."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.data.examples import example
from demolib.measures.groups import regroup, to_single_ages
from demolib.measures.heaping import digit_shares

USUAL = [*range(0, 99, 5), 99]


def _people() -> pd.Series:
    return example("denmark_population").loc[1971].sum(axis=1)


def _reported() -> pd.Series:
    """The lesson's simulated census."""
    people = _people()
    said = [5 * round(age / 5) if 18 <= age <= 92 else age for age in people.index]
    return 0.7 * people + 0.3 * people.groupby(said).sum().reindex(people.index, fill_value=0)


def _gaps() -> pd.Series:
    return digit_shares(_people()) - 10


def _repair(counts: pd.Series) -> pd.Series:
    return to_single_ages(regroup(counts, USUAL))


def _misplaced(estimate: pd.Series, truth: pd.Series) -> float:
    return 50 * (estimate - truth).abs().sum() / truth.sum()


def _german_ratio() -> pd.Series:
    fives = regroup(country("Germany").population.loc[1950], USUAL)
    return 100 * fives["male"] / fives["female"]


TURNS = {
    "02b.a": Task(
        right=lambda: _gaps().abs().sum() / 2,
        tolerance=0.006,
        mistakes={
            "Each person is counted twice here. Halve the sum.": lambda: _gaps().abs().sum(),
            "The gaps have cancelled out. Put the subtraction in brackets, then .abs(), and only "
            "then .sum().": lambda: 0,
        },
        hints=["Subtract 10 from the shares, drop the signs, add up, and halve."],
        meaning="The register favours no digit. What is left comes from cohorts of unequal size.",
        otherwise="Follow the cell above, with true_shares in place of shares.",
    ),
    "02b.b": Task(
        right=lambda: regroup(_reported(), [0, 20, 65]),
        tolerance=1,
        mistakes={
            "List the first age of each group, not the last age of the one before.": (
                lambda: regroup(_reported(), [0, 19, 64])
            ),
            "These are the true Danes. Regroup reported.": lambda: regroup(_people(), [0, 20, 65]),
        },
        hints=["dl.regroup takes the column, and a list with the first age of each group."],
        meaning="Each row is labelled with its group's first age, and the last group is open.",
        otherwise="Your list needs three ages in square brackets, and begins with 0.",
    ),
    "02b.c": Task(
        right=lambda: _misplaced(_repair(_reported()), _people()),
        tolerance=0.051,
        mistakes={
            "You compare groups with single ages, so the rows do not match. Graduate first.": (
                lambda: _misplaced(regroup(_reported(), USUAL), _people())
            ),
            "You compare the repair with the census. The truth is people.": lambda: _misplaced(
                _repair(_reported()), _reported()
            ),
            "You have regrouped the true ages. Start from reported.": lambda: _misplaced(
                _repair(_people()), _people()
            ),
        },
        hints=["Take a line for each step: dl.regroup, dl.to_single_ages, and misplaced."],
        meaning="The usual groups repair much, but less than those with the heap in the middle.",
        otherwise="Regroup reported with usual, graduate that, and give misplaced the result "
        "and people.",
    ),
    "02b.d": Task(
        right=lambda: _german_ratio().diff().loc[20:40],
        tolerance=0.051,
        mistakes={
            "These are the sex ratios themselves. .diff() gives the steps between them.": (
                lambda: _german_ratio().loc[20:40]
            ),
            "Keep the signs here, so that a step down differs from a step up.": lambda: (
                _german_ratio().diff().abs().loc[20:40]
            ),
        },
        hints=[
            "Write .diff(), .round(1) and .loc[ ] one after the other. If you pick the rows "
            "first, the top one has no row above it."
        ],
        meaning="These steps are far larger than Denmark's, and they come from war, not error.",
        otherwise="You should have five rows, each the group's sex ratio minus that of the "
        "group before.",
    ),
}
