"""Lesson 14: kinship in a stable population."""

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.kin.matrix_model import kin_matrix_model
from demolib.measures.life_table import life_table

# The German women born in 1950: children per woman, and siblings per child.
N, S = 1684 / 1000, 2412 / 1684


def _india(column: str) -> pd.Series:
    return life_table(country("India").mortality.loc[1950, "female"], sex="female")[column]


def _alive(age: int) -> float:
    return _india("lx").loc[age] / 100_000


def _daughters(first: int = 25, last: int = 29, older: int = 0, girls: float = 100 / 205) -> float:
    """The daughters of a woman on her 30th birthday, from her births at these ages."""
    x = np.arange(first, last + 1)
    births = country("India").fertility.loc[1950, "female"].loc[x].to_numpy()
    return float(girls * births @ _india("lx").loc[29 - x + older].to_numpy() / 100_000)


def _at_70(factor: float, kin: str = "granddaughters") -> float:
    births = factor * country("India").fertility.loc[1950, "female"]
    return kin_matrix_model(_india("px"), births, kin=kin).loc[(kin, "female", 70), "living"]


TURNS = {
    "14.a": Task(
        right=lambda: 45 / 195,
        tolerance=0.0051,
        mistakes={
            "This is a share of all women. Divide by the number of children.": lambda: 45 / 100,
            "This is a share of the mothers. Divide by the number of children.": lambda: 45 / 90,
            "The label 0 is the childless. A child without siblings has a mother of one.": (
                lambda: 0
            ),
        },
        hints=[
            "town.index.to_numpy() holds the family sizes. Times town, it gives the children.",
            "Divide the children in families of one by all children.",
        ],
        meaning="Large families are few, but they hold many of the children.",
        otherwise="Count the children in families of each size first. Give a share from 0 to 1.",
    ),
    "14.b": Task(
        right=lambda: 4 * S * N**2,
        tolerance=0.11,
        mistakes={
            "You have doubled three times. The last step up belongs to the turn, S.": (
                lambda: 8 * S * N**2
            ),
            "You start from the two parents. Start from the grandparents.": lambda: 2 * S * N**2,
            "These are the parents' cousins. Go one more step down.": lambda: 4 * S * N,
        },
        hints=["They are the grandchildren of the siblings of ego's grandparents."],
        meaning="Of three steps up and three down, the two at the top make one factor S.",
        otherwise="You need a 2 for each step up to the grandparents, one S, and an N for each "
        "step down from their siblings. Keep one decimal.",
    ),
    "14.c": Task(
        right=lambda: (0.5 + 0.5 * 0.5**3) ** 3,
        tolerance=0.0006,
        mistakes={
            "This is the chance of no daughter. Put it back into the formula.": lambda: 0.5**3,
            "With three children, the power is 3 in both steps.": lambda: (0.5 + 0.5 * 0.25) ** 3,
            "This is the chance that one child is a dead end. All three must be.": (
                lambda: 0.5 + 0.5 * 0.5**3
            ),
        },
        hints=["Follow the example with two children, but with ** 3 in place of the squares."],
        meaning="Lines die out even where the population grows fast.",
        otherwise="First find the chance of three boys, then use it as E. Take g as one half.",
    ),
    "14.d": Task(
        right=lambda: _alive(70) / _alive(40),
        tolerance=0.0006,
        mistakes={
            "This is the chance that she has died.": lambda: 1 - _alive(70) / _alive(40),
            "This is a newborn girl's chance. The mother was certainly alive at the birth.": (
                lambda: _alive(70)
            ),
            "Divide by the survivors at the mother's age at the birth, not at ego's age.": (
                lambda: _alive(70) / _alive(30)
            ),
        },
        hints=["How old would the mother be now, and at what age was she certainly alive?"],
        meaning="Whether a mother is alive depends greatly on her age at the birth.",
        otherwise="Divide one value of lx by another: the mother's age now, and her age then.",
    ),
    "14.e": Task(
        right=_daughters,
        tolerance=0.0006,
        mistakes={
            "The youngest are missing: range stops before its second number.": (
                lambda: _daughters(last=28)
            ),
            "Those born while she was 24 are five by now.": lambda: _daughters(first=24),
            "Those born while she was 25 are only four, and count.": lambda: _daughters(first=26),
            "Your daughters are a year too old. Keep the - 1.": lambda: _daughters(older=1),
            "You count sons, too. Multiply by g.": lambda: _daughters(girls=1),
        },
        hints=[
            "The daughters are 30 - x - 1 years old. For which x is that 0, 1, 2, 3 or 4?",
            "Copy the loop above with a new name for the total. Change the range, and the 50.",
        ],
        meaning="Each term of the sum is the daughters of one age.",
        otherwise="Start the total at 0, and add five terms. Is ego's age 30 inside lx.loc, too?",
    ),
    "14.f": Task(
        right=lambda: _at_70(0.5),
        tolerance=0.0051,
        mistakes={
            "This is under the full birth rates. Run the model again, with f / 2.": (
                lambda: _at_70(1)
            ),
            "You have halved the result. Halve the birth rates that go into the model.": (
                lambda: _at_70(1) / 2
            ),
            "These are her daughters.": lambda: _at_70(0.5, "daughters"),
        },
        hints=["Copy the call of dl.kin_matrix_model with f / 2, and give its result a new name."],
        meaning="Two births lead to a granddaughter, so fertility counts twice.",
        otherwise='Pass table["px"] and f / 2. Then pick "living", and the three labels.',
    ),
}
