"""Sheet 15: kinship under changing rates."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country as load_country
from demolib.kin.kinship import kinship
from demolib.kin.matrix_model import kin_matrix_model
from demolib.kin.microsimulation import simulate_kin

FATHERED = 600 * 0.45 + 400 * 0.75 + 50 * 0.20


def _mother_cases() -> list[tuple[pd.Series, pd.Series]]:
    small = pd.Series({20: 100, 21: 300, 22: 100}), pd.Series({20: 0.2, 21: 0.4, 22: 0.1})
    ages = range(25, 30)
    return [
        small,
        (pd.Series([90, 60, 30, 15, 5], ages), pd.Series([0.1, 0.2, 0.3, 0.3, 0.2], ages)),
    ]


def _lost(ages: Sequence[int] | None = range(50, 70), sex: Any = "female", **when: Any) -> float:
    """The expected number of siblings who die while a South Korean is at these ages."""
    table = kinship(load_country("South Korea"), "siblings", ages=ages, measures="dying", **when)
    return table["dying"].groupby("sex").sum().loc[sex].sum()


@cache
def _italians() -> pd.DataFrame:
    kin = ["children", "siblings"]
    return simulate_kin(load_country("Italy"), kin, 2020, range(80, 90), size=30_000, seed=1)


def _share(condition: str, among: str = "sex == 'female'") -> float:
    people = _italians().query(among)
    return len(people.query(condition)) / len(people)


def _cousins(
    country: str, year: int, measure: str = "living", kin: str = "cousins", later: int = 0
) -> list[float]:
    home = load_country(country)
    changing = kinship(home, kin, [year, year + 40], 30, measures=measure)[measure]
    survival = np.exp(-home.mortality.loc[year + later])
    stable = kin_matrix_model(survival, home.fertility.loc[year + later], kin=kin)["living"]
    return [*changing.xs("female", level="sex"), stable.loc[kin, "female", 30]]


TASKS = {
    "15.1": Task(
        right=lambda: np.exp(-1.8 * 0.85),
        tolerance=0.00051,
        mistakes={
            "That is the share who never had a child. Some others have outlived theirs.": lambda: (
                np.exp(-1.8)
            ),
            "That is the share who do have a living child.": lambda: 1 - np.exp(-1.8 * 0.85),
            "The 85% belong inside the exponent: they lower the mean number of children.": lambda: (
                0.85 * np.exp(-1.8)
            ),
            "That is the mean number of living children. Now find the share of zeros for "
            "that mean.": lambda: 1.8 * 0.85,
            "The exponent needs a minus sign. A share cannot be above 1.": lambda: np.exp(
                1.8 * 0.85
            ),
            "That is the share of the children who have died. The task asks for a share of the "
            "women.": lambda: 0.15,
            "This gives every woman exactly 1.8 births. Some have had none and some many, as the "
            "Poisson distribution describes.": lambda: 0.15**1.8,
            "That is the mean number of children who have died. Start from the mean of the "
            "living, and find its share of zeros.": lambda: 1.8 * 0.15,
            "That is the share who have not lost a child. Use the mean of the living "
            "children.": lambda: np.exp(-1.8 * 0.15),
            "You have added a share of the children to a share of the women. Let the deaths lower "
            "the mean instead.": lambda: np.exp(-1.8) + 0.15,
        },
        hints=[
            "How many living children does such a woman have on average?",
            "Lesson 15b gives the share of zeros in a Poisson distribution. You need np.exp.",
        ],
        meaning="More than one in five has no living child, though the mean is above 1.5.",
        otherwise="Find the mean number of living children, then the share of zeros for that mean.",
    ),
    "15.2": Task(
        right=lambda: 1000 * FATHERED / 8000,
        tolerance=0.051,
        mistakes={
            "You have divided by the women. A rate of men needs the men.": lambda: (
                1000 * FATHERED / 7500
            ),
            "These men also have children with younger and with older women.": lambda: (
                1000 * 400 * 0.75 / 8000
            ),
            "You have left out the mothers of 40 or over.": lambda: 1000 * (FATHERED - 10) / 8000,
            "Those are the births to women in their thirties, whoever the father.": lambda: (
                1000 * 400 / 8000
            ),
        },
        hints=[
            "For each row, work out how many of its births have a father aged 30 to 39.",
            "Add up the three rows, and divide by the people whose rate it is.",
        ],
        meaning="Women of the same age have 53 births per 1,000: men have their children later.",
        otherwise="Count the births with a father aged 30 to 39, per 1,000 men of that age.",
    ),
    "15.3": Task(
        right=lambda births, f: (births * (f.cumsum() - f / 2)).sum() / births.sum(),
        cases=_mother_cases,
        tolerance=0.001,
        mistakes={
            "The running sum includes the whole of age x. Only half of it came before ego.": (
                lambda births, f: (births * f.cumsum()).sum() / births.sum()
            ),
            "You have left out age x altogether. Half of it came before ego.": (
                lambda births, f: (births * (f.cumsum() - f)).sum() / births.sum()
            ),
            "The youngest mothers have dropped out: .shift(1) leaves NaN in the first row, and "
            ".sum() skips it. Add fill_value=0.": lambda births, f: (
                (births * (f.cumsum().shift(1) + f / 2)).sum() / births.sum()
            ),
            "The births are counts. Turn them into shares that add up to 1.": (
                lambda births, f: (births * (f.cumsum() - f / 2)).sum()
            ),
            "Only the rate at age x is halved. The earlier ages count in full.": (
                lambda births, f: (births * f.cumsum() / 2).sum() / births.sum()
            ),
            "These are the births at age x alone. Add up those of all earlier ages, too.": (
                lambda births, f: (births * f / 2).sum() / births.sum()
            ),
            "You have given all ages of the mother the same weight. Weight them by births.": (
                lambda births, f: (f.cumsum() - f / 2).mean()
            ),
        },
        hints=[
            "Make two columns: the share of mothers at each age, and the births behind them.",
            ".cumsum() adds up the rates to the end of each age, which is half a year too far.",
        ],
        meaning="The later in her mother's life ego came, the more older siblings she has.",
        otherwise="For each age, add up the rates of all earlier ages and half of its own. Then "
        "average over the mothers.",
    ),
    "15.4": Task(
        right=lambda: _lost(cohort=1949),
        tolerance=0.0011,
        mistakes={
            "That is his answer. Were the people aged 50 in 2020 born in 1949?": lambda: _lost(
                years=2020
            ),
            "You have added the rows of women and of men, which counts every loss twice.": lambda: (
                _lost(sex=["female", "male"], cohort=1949)
            ),
            "You have included age 70. The twenty years end with age 69.": lambda: _lost(
                range(50, 71), cohort=1949
            ),
            "Age 69 is missing. A range stops before its end, as does a slice without .loc.": (
                lambda: _lost(range(50, 69), cohort=1949)
            ),
            "A list of 50 and 69 gives only those two ages. Keep his range.": lambda: _lost(
                [50, 69], cohort=1949
            ),
            "Another single year still gives twenty different cohorts. These women were a year "
            "older in each year.": lambda: _lost(years=2000),
            "You have added up every age in each of the twenty years. These women had only one "
            "age in each year.": lambda: _lost(years=range(2000, 2020)),
            "You have added up her whole life. Keep the ages 50 to 69.": lambda: _lost(
                None, cohort=1949
            ),
            "These women were born in 1950. The task is about those born a year earlier.": lambda: (
                _lost(cohort=1950)
            ),
        },
        hints=[
            "Look at his table. In which year was the woman in each row born?",
            "dl.kinship has an option that follows the people born in one year.",
        ],
        meaning="Losses add up to a life story only along a cohort.",
        otherwise="Add up the siblings dying at ages 50 to 69, for the women born in 1949.",
    ),
    "15.5": Task(
        right=lambda: _share("children + siblings == 0"),
        tolerance=0.00051,
        mistakes={
            "These women lack a child or a sibling. The task asks who lacks both.": lambda: _share(
                "children == 0 or siblings == 0"
            ),
            "That is the share with no living child. Many of them have a sibling.": lambda: _share(
                "children == 0"
            ),
            "You have multiplied two shares, as if the one lack had nothing to do with the other. "
            "Count the women who lack both.": lambda: (
                _share("children == 0") * _share("siblings == 0")
            ),
            "You have divided by all the people. Divide by the women only.": lambda: _share(
                "children + siblings == 0 and sex == 'female'", "age >= 0"
            ),
            "You have included the men.": lambda: _share("children + siblings == 0", "age >= 0"),
            "That is the share who have at least one of the two.": lambda: _share(
                "children + siblings > 0"
            ),
        },
        hints=[
            "Keep the women first. What is the sum of the two columns for someone with neither?",
            "A comparison such as column == 0 gives True and False. Its .mean() is a share.",
        ],
        meaning="The means alone could not have told you this. It is still a simulated share: "
        "another seed gives a slightly different one.",
        otherwise="Divide the women with 0 in both columns by all the women.",
    ),
    "15.6": Task(
        right=_cousins,
        needs=["country"],
        years=range(2000, 2021),
        usual_year=2020,
        tolerance=0.0051,
        mistakes={
            "Your first two numbers include the dead. Take the "
            "column living.": lambda country, year: _cousins(country, year, measure="born"),
            "These are the female cousins only. Count both sexes.": lambda country, year: _cousins(
                country, year, kin="female_cousins"
            ),
            "Your stable population has the rates of forty years later. Use those of "
            "your year.": lambda country, year: _cousins(country, year, later=40),
        },
        hints=[
            "dl.kinship gives the first two numbers. Its rows are labelled kin, sex, year, age.",
            "For the third, see the stable cousins in lesson 15b. Its rows have no year.",
        ],
        meaning="The gap between the first and the third number is what past rates have left "
        "in the families of your year.",
        otherwise="Give three numbers of living cousins at age 30: in your year, forty years "
        "later, and stable. The last needs np.exp(-m) and the birth rates, with the columns of "
        "both sexes.",
    ),
}

WRITTEN = {
    "15.7": [
        "A generation is about thirty years. When were her cousins born, and when their parents?",
        "Compare the TFR of those two dates with that of your year. Then move both dates on by "
        "forty.",
    ],
    "15.8": [
        "List what the simulation assumes about births. Does the model assume anything else?",
        "How many births does the model give ego's mother, apart from ego?",
    ],
}
