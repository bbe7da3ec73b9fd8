"""Sheet 15: kinship under changing rates."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from demolib.course.task import OTHER_SEX, PEOPLE, Task, varied
from demolib.data.countries import country as load_country
from demolib.kin.kinship import kinship
from demolib.kin.matrix_model import kin_matrix_model
from demolib.kin.microsimulation import simulate_kin

WORDS = {
    20: "twenty",
    25: "twenty-five",
    30: "thirty",
    35: "thirty-five",
    40: "forty",
    50: "fifty",
    55: "fifty-five",
    60: "sixty",
    65: "sixty-five",
}


def _mother_cases() -> list[tuple[pd.Series, pd.Series]]:
    small = pd.Series({20: 100, 21: 300, 22: 100}), pd.Series({20: 0.2, 21: 0.4, 22: 0.1})
    ages = range(25, 30)
    return [
        small,
        (pd.Series([90, 60, 30, 15, 5], ages), pd.Series([0.1, 0.2, 0.3, 0.3, 0.2], ages)),
    ]


def _lost(ages: Sequence[int] | None, sex: Any = "female", **when: Any) -> float:
    """The expected number of siblings who die while a South Korean is at these ages."""
    table = kinship(load_country("South Korea"), "siblings", ages=ages, measures="dying", **when)
    return table["dying"].groupby("sex").sum().loc[sex].sum()


@cache
def _italians(offspring: str) -> pd.DataFrame:
    kin = [offspring, "siblings"]
    return simulate_kin(load_country("Italy"), kin, 2020, range(80, 90), size=30_000, seed=1)


def _cousins(
    country: str,
    year: int,
    age: int,
    span: int,
    measure: str = "living",
    kin: str = "cousins",
    later: int = 0,
) -> list[float]:
    home = load_country(country)
    changing = kinship(home, kin, [year, year + span], age, measures=measure)[measure]
    survival = np.exp(-home.mortality.loc[year + later])
    stable = kin_matrix_model(survival, home.fertility.loc[year + later], kin=kin)["living"]
    return [*changing.xs("female", level="sex"), stable.loc[kin, "female", age]]


def _no_living_child(births: float = 1.8, percent_alive: int = 85) -> Task:
    alive, dead = percent_alive / 100, (100 - percent_alive) / 100
    return Task(
        wording={
            "task-15-1": [f"{births} births on average, and {percent_alive}%"],
            "answer-15-1": [f"{births} * {alive}"],
        },
        right=lambda: np.exp(-births * alive),
        tolerance=0.00051,
        mistakes={
            "That is the share who never had a child. Some others have outlived theirs.": lambda: (
                np.exp(-births)
            ),
            "That is the share who do have a living child.": lambda: 1 - np.exp(-births * alive),
            f"The {percent_alive}% belong inside the exponent: they lower the mean number of "
            "children.": lambda: alive * np.exp(-births),
            "That is the mean number of living children. Now find the share of zeros for "
            "that mean.": lambda: births * alive,
            "The exponent needs a minus sign. A share cannot be above 1.": lambda: np.exp(
                births * alive
            ),
            "That is the share of the children who have died. The task asks for a share of the "
            "women.": lambda: dead,
            f"This gives every woman exactly {births} births. Some have had none and some many, "
            "as the Poisson distribution describes.": lambda: dead**births,
            "That is the mean number of children who have died. Start from the mean of the "
            "living, and find its share of zeros.": lambda: births * dead,
            "That is the share who have not lost a child. Use the mean of the living "
            "children.": lambda: np.exp(-births * dead),
            "You have added a share of the children to a share of the women. Let the deaths lower "
            "the mean instead.": lambda: np.exp(-births) + dead,
        },
        hints=[
            "How many living children does such a woman have on average?",
            "Lesson 15b gives the share of zeros in a Poisson distribution. You need np.exp.",
        ],
        meaning=f"So many have no living child, though the mean is {births * alive:.1f}.",
        otherwise="Find the mean number of living children, then the share of zeros for that mean.",
    )


def _rate_of_men(men: int = 8_000, births_under_30: int = 600) -> Task:
    fathered = births_under_30 * 0.45 + 400 * 0.75 + 50 * 0.20
    return Task(
        wording={
            "task-15-2": [f"{men:,} men", f"| {births_under_30} |"],
            "answer-15-2": [f"{births_under_30} * 0.45", f"/ {men:_}"],
        },
        right=lambda: 1000 * fathered / men,
        tolerance=0.051,
        mistakes={
            "You have divided by the women. A rate of men needs the men.": lambda: (
                1000 * fathered / 7500
            ),
            "These men also have children with younger and with older women.": lambda: (
                1000 * 400 * 0.75 / men
            ),
            "You have left out the mothers of 40 or over.": lambda: 1000 * (fathered - 10) / men,
            "Those are the births to women in their thirties, whoever the father.": lambda: (
                1000 * 400 / men
            ),
        },
        hints=[
            "For each row, work out how many of its births have a father aged 30 to 39.",
            "Add up the three rows, and divide by the people whose rate it is.",
        ],
        meaning="Women of the same age have 53 births per 1,000: men have their children later.",
        otherwise="Count the births with a father aged 30 to 39, per 1,000 men of that age.",
    )


def _siblings_lost(cohort: int = 1949) -> Task:
    end = 2019 - cohort
    first, last, ages = end - 20, end - 1, range(end - 20, end)
    return Task(
        wording={
            "task-15-4": [f"born in {cohort}, who were {end}", f"ages {first} to {last}"],
            "data-15-4": [f"range({first}, {end})"],
            "answer-15-4": [f"were {first} in 2000", f"cohort={cohort}", f"range({first}, {end})"],
        },
        right=lambda: _lost(ages, cohort=cohort),
        tolerance=0.0011,
        mistakes={
            f"That is his answer. Were the people aged {first} in 2020 born in {cohort}?": lambda: (
                _lost(ages, years=2020)
            ),
            "You have added the rows of women and of men, which counts every loss twice.": lambda: (
                _lost(ages, sex=["female", "male"], cohort=cohort)
            ),
            f"You have included age {end}. The twenty years end with age {last}.": lambda: _lost(
                range(first, end + 1), cohort=cohort
            ),
            f"Age {last} is missing. A range stops before its end, as does a slice without .loc.": (
                lambda: _lost(range(first, last), cohort=cohort)
            ),
            f"A list of {first} and {last} gives only those two ages. Keep his range.": lambda: (
                _lost([first, last], cohort=cohort)
            ),
            "Another single year still gives twenty different cohorts. These women were a year "
            "older in each year.": lambda: _lost(ages, years=2000),
            "You have added up every age in each of the twenty years. These women had only one "
            "age in each year.": lambda: _lost(ages, years=range(2000, 2020)),
            f"You have added up her whole life. Keep the ages {first} to {last}.": lambda: _lost(
                None, cohort=cohort
            ),
            f"These women were born in {cohort + 1}. The task is about those born a year "
            "earlier.": lambda: _lost(ages, cohort=cohort + 1),
        },
        hints=[
            "Look at his table. In which year was the woman in each row born?",
            "dl.kinship has an option that follows the people born in one year.",
        ],
        meaning="Losses add up to a life story only along a cohort.",
        otherwise=f"Add up the siblings dying at ages {first} to {last}, for the women born in "
        f"{cohort}.",
    )


def _without_kin(sex: str = "female", offspring: str = "children") -> Task:
    people = PEOPLE[sex]
    child = offspring.removesuffix("ren").removesuffix("s")
    neither = f"{offspring} + siblings == 0"

    def share(condition: str, among: str = f"sex == '{sex}'") -> float:
        rows = _italians(offspring).query(among)
        return len(rows.query(condition)) / len(rows)

    return Task(
        wording={
            "task-15-5": [f"Neither {child}", f"*{people}*", f"a living {child}"],
            "data-15-5": [f'"{offspring}"'],
            "answer-15-5": [people, f'"{sex}"', f'"{offspring}"'],
        },
        right=lambda: share(neither),
        tolerance=0.00051,
        mistakes={
            f"These {people} lack a {child} or a sibling. The task asks who lacks both.": lambda: (
                share(f"{offspring} == 0 or siblings == 0")
            ),
            f"That is the share with no living {child}. Many of them have a sibling.": lambda: (
                share(f"{offspring} == 0")
            ),
            "You have multiplied two shares, as if the one lack had nothing to do with the other. "
            f"Count the {people} who lack both.": lambda: (
                share(f"{offspring} == 0") * share("siblings == 0")
            ),
            f"You have divided by all the people. Divide by the {people} only.": lambda: share(
                f"{neither} and sex == '{sex}'", "age >= 0"
            ),
            f"You have included the {PEOPLE[OTHER_SEX[sex]]}.": lambda: share(neither, "age >= 0"),
            "That is the share who have at least one of the two.": lambda: share(
                f"{offspring} + siblings > 0"
            ),
        },
        hints=[
            "First keep the sex that the task asks about. What is the sum of the two columns for "
            "someone with neither?",
            "A comparison such as column == 0 gives True and False. Its .mean() is a share.",
        ],
        meaning="The means alone could not have told you this. It is still a simulated share: "
        "another seed gives a slightly different one.",
        otherwise=f"Divide the {people} with 0 in both columns by all the {people}.",
    )


def _far_from_stable(age: int = 30, span: int = 40) -> Task:
    cousins, years = partial(_cousins, age=age, span=span), f"{WORDS[span]} years"
    return Task(
        wording={
            "task-15-6": [f"a woman of {age}", f"{years} later", f"my_year + {span}"],
            "answer-15-6": [f"my_year + {span}", f"ages={age}", f", {age}]"],
            "task-15-7": [f"1950:{2020 + span}:10", f"{years} after"],
            "answer-15-7": [
                f"about {WORDS[age + 30]} years back and cousins about {WORDS[age]}",
                f"reasoning {years} later",
            ],
        },
        right=cousins,
        needs=["country"],
        years=range(2000, 2021),
        usual_year=2020,
        tolerance=0.0051,
        mistakes={
            "Your first two numbers include the dead. Take the "
            "column living.": lambda country, year: cousins(country, year, measure="born"),
            "These are the female cousins only. Count both sexes.": lambda country, year: cousins(
                country, year, kin="female_cousins"
            ),
            f"Your stable population has the rates of {years} later. Use those of "
            "your year.": lambda country, year: cousins(country, year, later=span),
        },
        hints=[
            "dl.kinship gives the first two numbers. Its rows are labelled kin, sex, year, age.",
            "For the third, see the stable cousins in lesson 15b. Its rows have no year.",
        ],
        meaning="The gap between the first and the third number is what past rates have left "
        "in the families of your year.",
        otherwise=f"Give three numbers of living cousins at age {age}: in your year, {years} "
        "later, and stable. The last needs np.exp(-m) and the birth rates, with the columns of "
        "both sexes.",
    )


TASKS = {
    "15.1": varied(_no_living_child, births=(1.5, 1.6, 2.2, 2.4), percent_alive=(82, 90, 92)),
    "15.2": varied(_rate_of_men, men=(7_700, 8_200, 8_400), births_under_30=(480, 520, 720, 760)),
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
    "15.4": varied(_siblings_lost, cohort=(1945, 1946, 1947, 1951, 1952, 1954)),
    "15.5": varied(_without_kin, sex=("female", "male"), offspring=("daughters", "grandchildren")),
    "15.6": varied(_far_from_stable, age=(20, 25, 35), span=(30, 35, 50)),
}

WRITTEN = {
    "15.7": [
        "A generation is about thirty years. When were her cousins born, and when their parents?",
        "Compare the TFR of those two dates with that of your year. Then move both dates on, as "
        "far as your second number lies ahead.",
    ],
    "15.8": [
        "List what the simulation assumes about births. Does the model assume anything else?",
        "How many births does the model give ego's mother, apart from ego?",
    ],
}
