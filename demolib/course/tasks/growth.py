"""Sheet 09: growth and the stable population."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array
from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.measures.groups import regroup
from demolib.measures.life_table import life_table
from demolib.projection.leslie import leslie_matrix
from demolib.projection.stable import momentum, stable_population


def _island(
    young: int,
    arrivals: int,
    steps: int = 2,
    girls: float = 0.5,
    arrive: tuple[int, ...] = (1, 1),
    slip: str = "",
) -> Array:
    """The made-up island. `arrive` says how many times the arrivals come after each step."""
    matrix = np.array([[0.8 * girls, 1.2 * girls, 0], [0.9, 0, 0], [0, 0.8, 0]])
    matrix = matrix.T if slip == "transposed" else matrix
    people, migrants = np.array([young, 200.0, 100]), np.array([0, arrivals, 0])
    for times in arrive[:steps]:
        if slip == "early":
            people = matrix @ (people + migrants)
        else:
            people = matrix @ people + times * migrants
    return people


def _rates(country: str, year: int) -> tuple[pd.Series, dict[str, pd.DataFrame], pd.DataFrame]:
    place = load_country(country)
    tables = {sex: life_table(place.mortality.loc[year, sex], sex=sex) for sex in SEXES}
    return place.fertility.loc[year, "female"], tables, place.population.loc[year]


def _schedules() -> list[tuple[pd.Series, Array]]:
    """Niger by single ages, and two made-up schedules in five-year groups."""
    fertility, tables, _ = _rates("Niger", 2020)
    niger = 100 / 205 * fertility * tables["female"]["Lx"] / 100_000
    late = pd.Series({20: 0.03, 25: 0.1, 30: 0.2, 35: 0.1, 40: 0.02})
    early = pd.Series({15: 0.5, 20: 0.6, 25: 0.3, 30: 0.1})
    return [(d, d.index.to_numpy() + n / 2) for d, n in ((niger, 1), (late, 5), (early, 5))]


def _lotka(daughters: pd.Series, middle: Array, rounds: int = 20, slip: str = "") -> float:
    r = 0.0
    for _ in range(rounds):
        guess = 0 if slip == "sum outside" else r
        correction = np.log((np.exp(-guess * middle) * daughters).sum()) / 28
        r = correction if slip == "replaced" else r + correction
    return r


def _kenya(base: int, steps: int) -> float:
    fertility, tables, people = _rates("Kenya", base)
    matrix = leslie_matrix(fertility, tables["female"], width=5).to_numpy()
    women = regroup(people["female"], range(0, 101, 5)).to_numpy() / 1e6
    return (np.linalg.matrix_power(matrix, steps) @ women).sum()


def _study(country: str, year: int, slip: str = "", *, earlier: int) -> list[float]:
    results = []
    for when in (earlier, year):
        fertility, both, people = _rates(country, when)
        tables: Any = both
        if slip == "no sex":
            tables = {sex: life_table(both[sex]["mx"]) for sex in SEXES}
        if slip == "women":
            tables, people = both["female"], people["female"]
        if slip == "one pyramid":
            people = load_country(country).population.loc[year]
        if slip == "one fertility":
            fertility = load_country(country).fertility.loc[year, "female"]
        if slip == "one mortality":
            tables = _rates(country, year)[1]
        if slip == "one table":
            tables = dict.fromkeys(SEXES, both["female"])
        rate = stable_population(fertility, tables).rate
        results += [
            rate * (1 if slip == "no percent" else 100),
            momentum(fertility, tables, people),
        ]
    return results


def _doubling(millions_1990: float = 8.2, millions_2020: float = 23.4) -> Task:
    # The defaults are Niger's: UN, World Population Prospects 2024.
    place = "By the UN's estimates, Niger" if millions_1990 == 8.2 else "A made-up country"
    ratio = millions_2020 / millions_1990
    rate = np.log(ratio) / 30
    return Task(
        wording={
            "task-09-1": [
                f"{place} had {millions_1990} million people in 1990 and {millions_2020}"
            ],
            "answer-09-1": [f"{millions_2020} / {millions_1990}"],
        },
        right=lambda: np.log(2) / rate,
        also_right=[lambda: 0.7 / rate],
        tolerance=0.051,
        mistakes={
            "You have spread the whole increase evenly over the 30 years. Growth compounds, so "
            "the rate needs the logarithm of the ratio.": lambda: np.log(2) / ((ratio - 1) / 30),
            "The logarithm is missing from your rate. Take np.log of the ratio of the totals.": (
                lambda: np.log(2) / (ratio / 30)
            ),
            "You have taken the logarithm of the increase. It belongs to the ratio of the "
            "totals.": lambda: np.log(2) / (np.log(millions_2020 - millions_1990) / 30),
            "This is the growth rate, not yet the doubling time.": lambda: rate,
            "This is the growth rate in percent. How long does doubling take at that rate?": (
                lambda: 100 * rate
            ),
            "You have divided ln 2 by the rate in percent. It must be a rate such as 0.02.": (
                lambda: np.log(2) / (100 * rate)
            ),
            "Your rate is that of all 30 years together. Divide it by 30 first.": lambda: (
                np.log(2) / (30 * rate)
            ),
            "You have divided 2 by the rate. It is the logarithm of 2 that belongs on top.": (
                lambda: 2 / rate
            ),
        },
        hints=[
            "There are two steps: the yearly rate from the two totals, then the doubling time.",
            "The rate is the logarithm of the ratio of the totals, divided by the years between "
            "them. The natural logarithm is np.log.",
        ],
        meaning="At this pace, a country needs twice the schools and twice the food within less "
        "than a generation.",
        otherwise="The total more than doubled in 30 years, so the answer is below 30. Divide the "
        "later total by the earlier one, and use np.log both times.",
    )


def _own_matrix(young: int = 300, arrivals: int = 50) -> Task:
    island = partial(_island, young, arrivals)
    return Task(
        wording={
            "task-09-3": [f"has {young} females", f"{arrivals} women"],
            "answer-09-3": [f"[0, {arrivals}, 0]", f"[{young}, 200, 100]"],
        },
        right=island,
        tolerance=0.051,
        mistakes={
            "This is the island after 20 years. Take a second step.": lambda: island(steps=1),
            "You have counted all children as girls. The first row holds daughters.": lambda: (
                island(girls=1)
            ),
            "On this island exactly half of the children are girls, not 100 in 205.": lambda: (
                island(girls=100 / 205)
            ),
            "The migrants are missing. Add them after each step.": lambda: island(arrive=(0, 0)),
            "The migrants of the first step are missing. They arrive after every step.": lambda: (
                island(arrive=(0, 1))
            ),
            "The migrants of the second step are missing.": lambda: island(arrive=(1, 0)),
            f"You have added all {2 * arrivals} migrants at the end. The first {arrivals} are "
            "there for the second step, in which they have children and grow older.": (
                lambda: island(arrive=(0, 2))
            ),
            "Your migrants arrive at the start of each step. Multiply first, then add them.": (
                lambda: island(slip="early")
            ),
            "Rows and columns are swapped. The daughters belong in the first row, and the matrix "
            "goes to the left of the @.": lambda: island(slip="transposed"),
        },
        hints=[
            "The first row holds daughters per female. The two surviving shares go below the "
            "diagonal, and everything else is 0.",
            "The migrants are an array of three numbers, two of them 0. One step is the matrix "
            "product, with @, plus the migrants. How many steps make 40 years?",
        ],
        meaning="On its own the island would shrink: its NRR is 0.4 + 0.9 * 0.6 = 0.94. The "
        "migrants add to it twice, in person and through their daughters.",
        otherwise="Print the result of the first step, and check it by hand: the second group "
        f"should hold 90% of {young}, plus {arrivals}. Survival stands below the diagonal, and "
        "the migrants join one group only.",
    )


def _step_length(base: int = 2020) -> Task:
    kenya, years = partial(_kenya, base), 2050 - base
    steps = years // 5
    return Task(
        wording={
            "task-09-5": [
                f"rates of {base}",
                f"the {'26 million' if base == 2020 else 'total'} of {base}",
            ],
            "data-09-5": [f"{base}", f"women_{base}"],
            "answer-09-5": [
                f"His {years} steps led to the year {base + 5 * years}",
                f"women_{base}",
                f"range({steps})",
            ],
        },
        right=lambda: kenya(steps),
        tolerance=0.051,
        mistakes={
            "This is still your colleague's number. How many years pass in one step?": lambda: (
                kenya(years)
            ),
            f"One step too many: this is 2055. Count the steps from {base} to 2050.": lambda: kenya(
                steps + 1
            ),
            f"One step too few: this is 2045. Count the steps from {base} to 2050.": lambda: kenya(
                steps - 1
            ),
            f"This is still {base}. Give each product a name, and add up the last one.": lambda: (
                kenya(0)
            ),
            f"This is {base + 5}. Each step must start from the result of the one before.": (
                lambda: kenya(1)
            ),
            f"You have gone on from your colleague's result. Start again from women_{base}.": (
                lambda: kenya(years + steps)
            ),
            "Growth compounds, so a fifth of his result is not the result of a fifth of his "
            "steps. Run the projection again.": lambda: kenya(years) / 5,
        },
        hints=[
            "One multiplication moves the girls aged 0-4 into the group 5-9. How long does that "
            "take?",
            "Copy his loop, with the line above it, and change how often it runs.",
        ],
        meaning="A step is as long as the age groups are wide. Your colleague had projected "
        f"{5 * years} years.",
        otherwise=f"Start from women_{base}, use his matrix, and add up all age groups at the end.",
    )


def _rates_and_pyramid(earlier: int = 1970) -> Task:
    study = partial(_study, earlier=earlier)
    return Task(
        wording={
            "task-09-6": [f"{earlier}"],
            "answer-09-6": [f"{earlier}"],
            "task-09-7": [f"{earlier}"],
        },
        right=study,
        needs=["country"],
        years=range(2000, 2021),
        usual_year=2020,
        also_right=[lambda country, year: study(country, year, "no sex")],
        tolerance=0.0051,
        mistakes={
            "The two growth rates are wanted in percent. Multiply them by 100.": (
                lambda country, year: study(country, year, "no percent")
            ),
            "Your momentum is that of women alone. Give both life tables and the whole "
            "population.": lambda country, year: study(country, year, "women"),
            f"Your momentum for {earlier} uses your year's population.": lambda country, year: (
                study(country, year, "one pyramid")
            ),
            "Your men have the life table of women. Give them their own death rates.": (
                lambda country, year: study(country, year, "one table")
            ),
            f"The numbers are right, but not their order: r and momentum for {earlier}, then both "
            "for your year.": lambda country, year: [study(country, year)[i] for i in (0, 2, 1, 3)],
        },
        tolerated={
            f"Your numbers for {earlier} use your year's birth rates.": lambda country, year: study(
                country, year, "one fertility"
            ),
            f"Your numbers for {earlier} use your year's life tables.": lambda country, year: study(
                country, year, "one mortality"
            ),
        },
        hints=[
            "For each year you need the fertility of women, a dictionary with the two life "
            "tables, and the population. Lesson 09 builds them for India.",
            "dl.stable_population gives a result with a .rate. dl.momentum takes the same two "
            "arguments, and then the population.",
        ],
        meaning="Read r against 0: it says where the rates lead. Read the momentum against 1: it "
        "says what the age structure adds or takes away.",
        otherwise=f"Give four numbers: r in percent and the momentum for {earlier}, then the same "
        "for your year. Each pair takes its fertility, life tables and population from its own "
        "year.",
    )


TASKS = {
    "09.1": varied(_doubling, millions_1990=(6.2, 6.4, 6.7, 7.1), millions_2020=(15.9, 16.3, 16.6)),
    "09.2": Task(
        right=lambda t, k, r, mid: k / (1 + np.exp(-r * (t - mid))),
        cases=lambda: [(2020, 55, 0.046, 1962), (1900, 250, 0.04, 1980), (2000, 80, 0.02, 2000)],
        tolerance=0.051,
        mistakes={
            "Your curve falls from the ceiling instead of rising to it. Look at the sign of the "
            "power.": lambda t, k, r, mid: k / (1 + np.exp(r * (t - mid))),
            "The whole denominator needs brackets. Without them Python divides by 1 and adds the "
            "rest.": lambda t, k, r, mid: k / 1 + np.exp(-r * (t - mid)),
            "The 1 in the denominator is missing, so this is exponential growth without a "
            "ceiling.": lambda t, k, r, mid: k / np.exp(-r * (t - mid)),
            "You get the ceiling in every year. The rate must multiply the time since the "
            "midpoint, so year - midpoint needs its own brackets.": lambda t, k, r, mid: k,
        },
        hints=[
            "The formula is in lesson 09, under 'Growth towards a ceiling'. K is the ceiling.",
            "You need three pairs of brackets: around the denominator, after np.exp, and around "
            "the difference of the years.",
        ],
        meaning="Run the next cell, and compare your curve with the UN's figures: first for the "
        "past, then for 2100.",
        otherwise="Try it in a new cell. At the midpoint it should give half the ceiling, and "
        "long after it the whole.",
    ),
    "09.3": varied(_own_matrix, young=(250, 260, 340, 360, 380), arrivals=(30, 40, 60, 70)),
    "09.4": Task(
        right=_lotka,
        cases=_schedules,
        tolerance=0.000051,
        mistakes={
            "This is only the first improved guess. Is your return indented, so that it ends the "
            "loop in its first round?": lambda d, y: _lotka(d, y, rounds=1),
            "S never changes in your loop. Work it out inside the loop, from the latest r.": (
                lambda d, y: _lotka(d, y, slip="sum outside")
            ),
            "You replace r by the correction. Add the correction to the old r.": lambda d, y: (
                _lotka(d, y, slip="replaced")
            ),
            "This is ln(NRR) over the mean age of mothers: a fair approximation, but it does not "
            "solve the equation. Use the loop.": lambda d, y: (
                np.log(d.sum()) * d.sum() / (d * y).sum()
            ),
            "This is in percent. Return the rate itself, such as 0.02.": lambda d, y: (
                100 * _lotka(d, y)
            ),
        },
        hints=[
            "Set r to 0. Then write a loop over range(20) with two lines in it: one for S, and "
            "one for the new r.",
            "In lesson 09b, the cell that tries three values of r has the expression for S. If you "
            "get inf or NaN, look for the minus sign in its power.",
            "return comes after the loop, with the same indent as the word for.",
        ],
        meaning="It works for growing and for shrinking populations, in groups of any width. Run "
        "the next cell to compare it with demolib.",
        otherwise="Print r and S in each round: S should close in on 1. If it runs away, look at "
        "the minus sign in the power. The daughters have the share of girls in them already.",
    ),
    "09.5": varied(_step_length, base=(2000, 2005, 2010, 2015)),
    "09.6": varied(_rates_and_pyramid, earlier=(1950, 1955, 1960, 1980)),
}

WRITTEN = {
    "09.7": [
        "Is r above or below 0, and the momentum above or below 1? Which of them acts first?",
        "Draw the pyramids of both your years with dl.plot.pyramid. How do the children "
        "compare with their parents' generation?",
    ],
    "09.8": [
        "Could any logistic curve show a decline? What does it know about Korea's births?",
        "Who will be having children in twenty years, and have they been born yet?",
    ],
}
