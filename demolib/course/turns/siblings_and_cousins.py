"""Lesson 15b: siblings and cousins, and how to check a model."""

from functools import cache

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.data.examples import example
from demolib.kin.kinship import kinship
from demolib.kin.microsimulation import simulate_kin

MEANS = np.array([2.43, 0.87])


def _older(young: int = 23, old: int = 30, share: float = 0.8) -> float:
    f = country("South Korea").fertility["female"]
    behind = pd.Series({age: f.loc[1962 + age, age] for age in range(15, 50)}).cumsum()
    return share * behind.loc[young] + (1 - share) * behind.loc[old]


def _each(year: int = 2050, measure: str = "born") -> float:
    """Cousins per aunt or uncle, for a South Korean woman of 30."""
    table = kinship(country("South Korea"), ["aunts_and_uncles", "cousins"], year, 30)
    aunts, cousins = table[measure].xs("female", level="sex")
    return cousins / aunts


@cache
def _germans() -> pd.DataFrame:
    kin = ["children", "cousins", "siblings"]
    return simulate_kin(country("Germany"), kin, 2020, range(60, 70), size=50_000, seed=1)


def _no_cousin(among: str) -> float:
    return (_germans().query(among)["cousins"] == 0).mean()


def _ratios(kin: str = "sisters") -> pd.Series:
    living = kinship(country("Germany"), kin, 2006, [30, 50, 70])["living"]
    return living.loc[kin, "female", 2006] / example("dudel_survey_kin")["survey"].loc[kin]


TURNS = {
    "15b.a": Task(
        right=_older,
        tolerance=0.0051,
        mistakes={
            "behind counts to the end of each age. On her 24th birthday, age 24 is still ahead "
            "of her.": lambda: _older(24, 31),
            "You have given both ages the same weight. Weight them by their shares.": lambda: (
                _older(share=0.5)
            ),
        },
        hints=["For the 27th birthday we read behind.loc[26]. Multiply each value by its share."],
        meaning="Most of these babies come early, and so have few older siblings.",
        otherwise="Read the births behind a mother on each birthday, and weight them by the "
        "shares of the babies, written as decimals.",
    ),
    "15b.b": Task(
        right=_each,
        tolerance=0.0051,
        mistakes={
            "These are the living. Take the column born for both.": lambda: _each(measure="living"),
            "That is 2020, the year of family. Ask dl.kinship for 2050.": lambda: _each(2020),
            "That is aunts and uncles per cousin. Divide the other way.": lambda: 1 / _each(),
        },
        hints=['Make a table like family for 2050, take ["born"], and pick with four labels.'],
        meaning="This is the family size of her parents' generation.",
        otherwise="Divide the cousins born by the aunts and uncles born, at age 30 in 2050.",
    ),
    "15b.c": Task(
        right=lambda: _no_cousin("sex == 'female' and age >= 65"),
        tolerance=0.00051,
        mistakes={
            "Those aged exactly 65 are missing. Write >= in place of >.": lambda: _no_cousin(
                "sex == 'female' and age > 65"
            ),
            "These are too many people. Keep only the women of 65 or over.": lambda: _no_cousin(
                "sex == 'female'"
            ),
        },
        hints=['Filter women by age, as people was filtered by sex. Then compare "cousins".'],
        meaning="Even a mean of about six cousins leaves some women with none.",
        otherwise="Among the women of 65 or over, take the mean of the comparison cousins == 0.",
    ),
    "15b.d": Task(
        right=lambda: 1 - np.exp(-MEANS),
        tolerance=0.00051,
        mistakes={
            "Those are the shares with no child. Everyone else has at least one.": lambda: np.exp(
                -MEANS
            ),
            "The exponent needs a minus sign.": lambda: 1 - np.exp(MEANS),
        },
        hints=["np.exp(-mean) is the share with none. Who is left?"],
        meaning="The lower the mean, the faster the share with nobody grows.",
        otherwise="For each mean, take the share of zeros away from 1.",
    ),
    "15b.e": Task(
        right=_ratios,
        tolerance=0.0051,
        mistakes={
            "That is the survey over the model. Divide the other way.": lambda: 1 / _ratios(),
            "These are still the mothers. Pick the sisters on both sides.": lambda: _ratios(
                "mother"
            ),
        },
        hints=["Pick the two columns by age as in the table above, and divide one by the other."],
        meaning="The model is a little below the survey at all three ages.",
        otherwise='Divide ours, with three labels, by asked.loc["sisters"]. Both are then by age.',
    ),
}
