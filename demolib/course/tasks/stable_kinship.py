"""Sheet 14: kinship in a stable population."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.kin.branching import extinction
from demolib.kin.matrix_model import kin_matrix_model
from demolib.measures.life_table import life_table

# Heigl (1999), table 2: his distribution for the 1990s, by exact number of children.
WOMEN = (250, 350, 250, 100, 50)


def _families() -> list[tuple[pd.Series]]:
    others = ((100, 100, 500, 300), (30, 40, 60, 90, 120, 150, 140, 110, 60))
    return [(pd.Series(women),) for women in (WOMEN, *others)]


def _total(women: pd.Series, power: int) -> float:
    return float((women.index.to_numpy() ** power * women).sum())


def _ended(girls: float, sizes: int = 5) -> list[float]:
    """The chances that a female line has died out after one, two and three generations."""
    chances, shares = [0.0], np.array(WOMEN[:sizes]) / sum(WOMEN)
    for _ in range(3):
        chances.append(shares @ (1 - girls + girls * chances[-1]) ** np.arange(sizes))
    return chances[1:]


def _table(country: str, year: int, sex: str = "female") -> pd.DataFrame:
    return life_table(load_country(country).mortality.loc[year, sex], sex=sex)


def _alive(age: int) -> float:
    return _table("Niger", 2020).loc[age, "lx"] / 100_000


def _mother_cases() -> list[tuple[Any, ...]]:
    return [
        (load_country(name).fertility.loc[year, "female"], _table(name, year)["lx"] / 100_000, y)
        for name, year, y in (("India", 1950, 40), ("Germany", 2020, 30), ("Niger", 1950, 75))
    ]


def _daughters_age(f: pd.Series, lx: pd.Series, y: int, slip: str = "") -> float:
    x = np.arange(y - (slip == "last age dropped"))
    age = y - x - (slip != "a year older")
    born = 100 / 205 * f.loc[x].to_numpy()
    living = born if slip == "no deaths" else born * lx.loc[age].to_numpy()
    if slip == "ego's survival":
        living = born * lx.loc[x].to_numpy()
    years = {"ego's age": x, "counted a year older": age + 1}.get(slip, age) @ living
    if slip == "girls once":
        return 100 / 205 * years / living.sum()
    return years / {"not divided": 1, "by all born": born.sum()}.get(slip, living.sum())


def _sisters(
    country: str,
    year: int,
    earlier: int,
    age: int,
    swapped: bool = False,
    kin: str = "sisters",
    sex: str = "female",
    survival: Callable[[pd.DataFrame], pd.Series] = lambda table: table["px"],
) -> list[float]:
    """Sisters under three pairs of years, one for the death rates and one for the birth rates."""
    fertility = load_country(country).fertility["female"]
    mixed = (earlier, year) if swapped else (year, earlier)
    tables = (
        kin_matrix_model(survival(_table(country, deaths, sex)), fertility.loc[births], kin=kin)
        for deaths, births in ((earlier, earlier), mixed, (year, year))
    )
    return [table.loc[(kin, "female", age), "living"] for table in tables]


def _parents_cousins(children: float = 1.8, siblings: float = 1.5) -> Task:
    return Task(
        wording={
            "task-14-1": [f"N = {children}", f"S = {siblings}"],
            "answer-14-1": [f"{siblings} * {children}"],
        },
        right=lambda: 2 * 2 * siblings * children,
        tolerance=0.051,
        mistakes={
            "These are ego's own cousins, or those of one parent. She has two parents, and each "
            "has cousins.": lambda: 2 * siblings * children,
            "You have doubled three times. The last step up and the first step down are one "
            "step to a sibling, and a couple shares its children.": lambda: 8 * siblings * children,
            "You have gone one step too far down, to ego's second cousins.": lambda: (
                4 * siblings * children**2
            ),
            "A grandparent has S siblings, not N.": lambda: 4 * children**2,
            "These are the siblings of the grandparents. Go on to their children.": lambda: (
                4 * siblings
            ),
        },
        hints=[
            "A parent's cousin is the child of a sibling of one of ego's grandparents.",
            "How many grandparents are there, how many siblings has each, and how many children "
            "has each of those?",
        ],
        meaning="They are three steps up and two down: relatives of the fifth degree.",
        otherwise="Draw the route from ego, and write a factor beside each step.",
    )


def _end_of_the_line(boys: int = 105) -> Task:
    born = 100 + boys
    girls = 100 / born
    return Task(
        wording={"task-14-3": [f"100 of {born} children"], "answer-14-3": [f"100 / {born}"]},
        right=lambda: [extinction(pd.Series(WOMEN), n, sex_ratio_at_birth=boys) for n in (1, 2, 3)],
        tolerance=0.0011,
        mistakes={
            "You let sons carry the line on. Only daughters do, so each child is a dead end "
            "with the chance 1 - g + g * E.": lambda: _ended(1),
            f"You take half of all children to be girls. Use 100 / {born}.": lambda: _ended(0.5),
            "You have swapped boys and girls. g is the share of girls.": lambda: _ended(
                boys / born
            ),
            "The families of four are missing: range stops before its second number.": (
                lambda: _ended(girls, sizes=4)
            ),
            "Your list begins with the starting value. Begin with the first result.": (
                lambda: [0, *_ended(girls)[:2]]
            ),
            "These are the chances that the line goes on.": lambda: [1 - e for e in _ended(girls)],
            "You give every generation one woman. A line with several daughters has several "
            "chances: put each result back into the formula.": lambda: [
                1 - (1 - _ended(girls)[0]) ** n for n in (1, 2, 3)
            ],
        },
        hints=[
            "Start from E = 0. The formula then gives the chance of having no daughter.",
            "It needs shares, not women per 1,000. Put the first result in for E to get the "
            "second, and the second to get the third.",
        ],
        meaning="About five lines in six end before the great-granddaughters.",
        otherwise="Give three chances between 0 and 1, each larger than the one before. Each step "
        "needs every family size, weighted by its share of the women.",
    )


def _motherless(child_age: int = 15, age_at_birth: int = 26) -> Task:
    now = age_at_birth + child_age
    return Task(
        wording={
            "task-14-4": [f"{child_age}-year-olds", f"aged {age_at_birth}"],
            "data-14-4": [f"{age_at_birth} + {child_age} = {now}", f"loc[{now},"],
            "answer-14-4": [
                f"birth to {now}",
                f"alive at {age_at_birth}",
                f"loc[{now},",
                f"loc[{age_at_birth},",
            ],
        },
        right=lambda: 1 - _alive(now) / _alive(age_at_birth),
        tolerance=0.00051,
        mistakes={
            "This is still your colleague's number. Can ego's mother have died as a child?": (
                lambda: 1 - _alive(now)
            ),
            "This is the chance that the mother is alive.": lambda: (
                _alive(now) / _alive(age_at_birth)
            ),
            "You count the right deaths, but out of all newborn girls. Divide by those who "
            "lived to give birth.": lambda: _alive(age_at_birth) - _alive(now),
            "This is the child's own risk of dying. Follow the mother, from the birth on.": (
                lambda: 1 - _alive(child_age)
            ),
        },
        hints=[
            "His figure includes girls who died at the age of two. Whose mothers are they?",
            "Of the women alive at the age of giving birth, what share is gone by now?",
        ],
        meaning="Ego's existence tells us something: her mother lived to give birth.",
        otherwise="Two values of lx are enough. Give a share between 0 and 1, with three decimals.",
    )


def _sisters_won_and_lost(earlier: int = 1950, age: int = 40) -> Task:
    sisters = partial(_sisters, earlier=earlier, age=age)
    return Task(
        wording={
            "task-14-6": [f"a woman of {age}", f"rates of {earlier}"],
            "answer-14-6": [f'"female", {age}', f"({earlier}, {earlier})", f"(my_year, {earlier})"],
            "task-14-7": [f"women aged {age}"],
        },
        right=sisters,
        also_right=[
            lambda country, year: sisters(
                country, year, survival=lambda table: np.exp(-table["mx"])
            )
        ],
        needs=["country"],
        years=range(1990, 2021),
        usual_year=2020,
        tolerance=0.0051,
        mistakes={
            f"Your second number has the death rates of {earlier} and the birth rates of your "
            "year. It should be the other way round.": lambda country, year: sisters(
                country, year, swapped=True
            ),
            "These are the daughters. The task asks for sisters.": lambda country, year: sisters(
                country, year, kin="daughters"
            ),
            "These are the older sisters only.": lambda country, year: sisters(
                country, year, kin="older_sisters"
            ),
            "You have used the death rates of men.": lambda country, year: sisters(
                country, year, sex="male"
            ),
        },
        hints=[
            'Make a life table for each year. Its column "px" is the survival that '
            "dl.kin_matrix_model needs.",
            'Call the model three times, with kin="sisters". A row\'s labels are the relative, '
            "ego's sex and ego's age.",
        ],
        meaning="The first step is the work of mortality alone, and the second that of fertility.",
        otherwise="Check each call: the women's px and birth rates of the right year, and the "
        f"living sisters at age {age}. Keep the order of the task.",
    )


TASKS = {
    "14.1": varied(_parents_cousins, children=(1.6, 1.7, 2.2, 2.3), siblings=(1.4, 1.8, 1.9)),
    "14.2": Task(
        right=lambda women: _total(women, 2) / _total(women, 1) - 1,
        cases=_families,
        stumbles={
            KeyError: "Not every table ends at four children. Use women.index.",
            ValueError: "Not every table ends at four children. Make k inside the function, from "
            "women.index.",
        },
        tolerance=0.0051,
        mistakes={
            "This is the size of the child's family. She is not her own sibling.": lambda women: (
                _total(women, 2) / _total(women, 1)
            ),
            "This is the average woman's children, less one. Ask the children: a family of k "
            "answers k times.": lambda women: _total(women, 1) / women.sum() - 1,
            "This is the average mother's children, less one. Ask the children: a family of k "
            "answers k times.": lambda women: _total(women, 1) / women.loc[1:].sum() - 1,
            "You divide by the women. It is an average over children.": lambda women: (
                (_total(women, 2) - _total(women, 1)) / women.sum()
            ),
            "The formula's a_k are shares, and these are numbers of women. Divide by the number "
            "of all children, not by the mean N.": lambda women: (
                (_total(women, 2) / _total(women, 1) - 1) * women.sum()
            ),
            "This is the total of all the children's answers. Divide by the number of "
            "children.": lambda women: _total(women, 2) - _total(women, 1),
            ".mean() divides by the number of rows. Add up, and divide by the number of "
            "children.": lambda women: (_total(women, 2) - _total(women, 1)) / len(women),
            "You weight each answer, k - 1, by the women. It is given by k times as many "
            "children.": lambda women: 1 - women.sum() / _total(women, 1),
            "The largest families are missing: range stops before its second number.": (
                lambda women: _total(women.iloc[:-1], 2) / _total(women.iloc[:-1], 1) - 1
            ),
        },
        hints=[
            "k = women.index.to_numpy() holds the family sizes. How many children live in "
            "families of each size?",
            "Each of those children has k - 1 siblings. Add up over all children, and divide by "
            "their number.",
        ],
        meaning="Notice that the childless drop out of both sums: no child can report them.",
        otherwise="Try the lesson's street: pd.Series([0, 1, 0, 1]) should give 1.5.",
    ),
    "14.3": varied(_end_of_the_line, boys=(110, 112, 114, 116, 118)),
    "14.4": varied(_motherless, child_age=(8, 10, 12), age_at_birth=(24, 25, 27, 28)),
    "14.5": Task(
        right=_daughters_age,
        cases=_mother_cases,
        stumbles={KeyError: "It looked up an age below 0. Births count only up to age y - 1."},
        tolerance=0.0051,
        mistakes={
            "You average over all daughters ever born. Weight each by her chance of being "
            "alive.": lambda f, lx, y: _daughters_age(f, lx, y, "no deaths"),
            "Your daughters are a year too old. One born when ego was y - 1 is still 0.": (
                lambda f, lx, y: _daughters_age(f, lx, y, "a year older")
            ),
            "You multiply by an age that is a year too high. It is y - x - 1 there, too.": (
                lambda f, lx, y: _daughters_age(f, lx, y, "counted a year older")
            ),
            "The youngest daughters are missing. range stops before its second number, so it "
            "must run to y.": lambda f, lx, y: _daughters_age(f, lx, y, "last age dropped"),
            "You take lx at ego's age at the birth, as f * lx does by matching labels. Look it up "
            "at the daughter's age.": lambda f, lx, y: _daughters_age(f, lx, y, "ego's survival"),
            "The share of girls belongs in both totals, or in neither.": (
                lambda f, lx, y: _daughters_age(f, lx, y, "girls once")
            ),
            "This is the sum of their ages. Divide by the number of living daughters.": (
                lambda f, lx, y: _daughters_age(f, lx, y, "not divided")
            ),
            "You add up the ages of the living, but divide by all who were born.": (
                lambda f, lx, y: _daughters_age(f, lx, y, "by all born")
            ),
            "This is ego's mean age at their births. The task asks how old they are now.": (
                lambda f, lx, y: _daughters_age(f, lx, y, "ego's age")
            ),
        },
        hints=[
            "Start from the lesson's loop for living daughters, with y in place of 50.",
            "Keep a second total, in which each term is multiplied by the daughters' age, "
            "y - x - 1. Divide after the loop has ended.",
        ],
        meaning="This is the column mean_age of dl.kin_matrix_model.",
        otherwise="Let x run through range(10, y), and keep return outside the loop.",
    ),
    "14.6": varied(_sisters_won_and_lost, earlier=(1955, 1960, 1965), age=(25, 30, 35)),
}

WRITTEN = {
    "14.7": [
        "Which rates differ between your first and second number, and which between the second "
        "and third?",
        "When were the women of that survey born, and when were their sisters?",
    ],
    "14.8": [
        "Which women can never turn up in this survey?",
        "How many chances has a mother of four of being reported, and how many a mother of one?",
    ],
}
