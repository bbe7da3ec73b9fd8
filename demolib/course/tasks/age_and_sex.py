"""Sheet 01: age and sex."""

from functools import partial

import numpy as np
import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example

# Heigl (1999), section 2.3.3, prints this total under groups that add up to more.
PRINTED_TOTAL = 6_523
# Tasks 01.1 and 01.2 count the men per so many women.
PER_WOMEN = (1_000, 10_000)


def _men() -> pd.Series:
    return example("heigl_exercise_1")["male"]


def _women() -> pd.Series:
    return example("heigl_exercise_1")["female"]


def _populations() -> list[tuple[pd.Series, int, int]]:
    """The cases to try: Denmark in three years, each with other limits of the working ages."""
    people = example("denmark_population").sum(axis=1)
    return [(people.loc[2013], 20, 65), (people.loc[1971], 15, 65), (people.loc[1990], 20, 60)]


def _dependency(people: pd.Series, start: int, stop: int, slip: str = "") -> float:
    young = people.loc[: start if slip in ("start twice", "both twice") else start - 1].sum()
    working = people.loc[start : stop if slip in ("stop twice", "both twice") else stop - 1].sum()
    old = people.loc[stop:].sum()
    if slip == "no loc":
        young, working = people.loc[: start - 2].sum(), people.loc[start : stop - 2].sum()
    if slip == "old late":
        old -= people.loc[stop]
    if slip == "no brackets":
        return 100 * young + old / working
    top = old if slip == "old only" else young + old
    return 100 * top / (people.sum() if slip == "share" else working)


def _groups() -> pd.Series:
    return example("heigl_median_example")["thousands"]


def _median(total: float | None = None, start: int = 30, width: int = 15) -> float:
    people = _groups()
    half = (people.sum() if total is None else total) / 2
    return start + width * (half - people.loc[:15].sum()) / people.loc[30]


def _ageing(
    country: str, year: int, base_year: int, retire_at: int, first: int = 20, slip: str = ""
) -> list[float]:
    population = load_country(country).population
    everyone = population["female"] if slip == "women" else population.sum(axis=1)
    ratios = []
    for when, stop in ((base_year, 65), (year, 65), (year, retire_at)):
        if slip == "last age":
            stop -= 1
        people = everyone.loc[when]
        top = people.loc[stop:].sum() + (people.loc[: first - 1].sum() if slip == "young" else 0)
        last = {"not moved": 64, "twice": stop, "no loc": stop - 2}.get(slip, stop - 1)
        bottom = people.sum() if slip == "share" else people.loc[first:last].sum()
        ratios.append(100 * top / bottom)
    return ratios


def _ratio_by_age(per_women: int = 100) -> Task:
    other = 1000 if per_women == 100 else 100
    return Task(
        wording={
            "task-01-1": [f"per {per_women:,} women"],
            "answer-01-1": [f"{per_women} * population"],
        },
        right=lambda: per_women * _men() / _women(),
        tolerance=0.051 * (per_women / 100),
        mistakes={
            f"This is upside down: women per {per_women:,} men. The men go on top.": lambda: (
                per_women * _women() / _men()
            ),
            f"These are women per {other:,} men, as some books count. We want men per "
            f"{per_women:,} women.": (lambda: other * _women() / _men()),
            "This is the percentage of men among everyone. The sex ratio divides by the women "
            "alone.": lambda: 100 * _men() / (_men() + _women()),
            "You divide by the women of all ages. Each group of men belongs with the women of "
            "its own age, so leave out .sum().": lambda: per_women * _men() / _women().sum(),
        },
        hints=[
            'population["male"] is the column of men. Which sex goes on top?',
            "Dividing one column by another works row by row, like filling down in Excel.",
        ],
        meaning="One line has done the work of twenty Excel cells. You will interpret it in 01.3.",
        otherwise=f"The first value should be a little over {per_women:,}, since more boys are "
        "born than girls. Work it out by hand and compare.",
    )


def _ratio_of_everyone(per_women: int = 100) -> Task:
    return Task(
        wording={
            "task-01-2": [f"per {per_women:,} women"],
            "answer-01-2": [f"{per_women} * population"],
        },
        right=lambda: per_women * _men().sum() / _women().sum(),
        tolerance=0.006 * (per_women / 100),
        mistakes={
            "This is the plain mean of the twenty ratios. It lets the few people over 90 count as "
            "much as the millions aged 25 to 29.": lambda: (per_women * _men() / _women()).mean(),
            "You have added up the ratios. Add up the people first, and divide afterwards.": (
                lambda: (per_women * _men() / _women()).sum()
            ),
            f"This is upside down: women per {per_women:,} men. The men go on top.": lambda: (
                per_women * _women().sum() / _men().sum()
            ),
            "This is the percentage of men among everyone. The sex ratio divides by the women "
            "alone.": lambda: 100 * _men().sum() / (_men() + _women()).sum(),
        },
        hints=[
            "Forget the ages for a moment. How many men are there, and how many women?",
            ".sum() adds up a column. You need it twice.",
        ],
        meaning="Women are the majority, although men lead in twelve of the twenty groups.",
        otherwise=f"Compare all men with all women. The result is not far from {per_women:,}.",
    )


def _masculinity(per_men: int = 1000) -> Task:
    other = 100 if per_men == 1000 else 1000
    return Task(
        wording={
            "task-01-4": [f"per {per_men:,} men", f"2013, {1043 * per_men / 1000:,g}"],
            "answer-01-4": [f"{per_men:,} men", f"{per_men} / ({per_men} + women)"],
        },
        right=lambda women: per_men / (per_men + women),
        cases=lambda: [(1043,), (944,), (400,), (3000,)],
        tolerance=0.00051,
        mistakes={
            "This is the share of women. Masculinity is the share of men.": lambda women: (
                women / (per_men + women)
            ),
            "This is men per woman. A share divides by everyone, men included.": lambda women: (
                per_men / women
            ),
            "This is the sex ratio, men per 100 women. A share divides by everyone, and lies "
            "between 0 and 1.": lambda women: 100 * per_men / women,
            f"You have given these women {other:,} men. The figure refers to "
            f"{per_men:,}.": lambda women: other / (other + women),
            "The denominator needs brackets. Without them Python divides first and adds "
            "afterwards.": lambda women: per_men / per_men + women,
        },
        hints=[
            "Picture a village with just as many men as the figure refers to. How many women "
            "live there, and how many people?",
            "Divide the village's men by all its people. Begin the line with return, indented "
            "like the line above it.",
        ],
        meaning="Any one of the three measures gives you the other two. They say the same thing.",
        otherwise=f"Try your function in a new cell: {per_men} should give 0.5, and "
        f"{3 * per_men} should give 0.25.",
    )


def _mean_age(open_mean: int = 75) -> Task:
    def mean(middles: list[float]) -> float:
        return float(np.average([*middles, open_mean], weights=_groups()))

    return Task(
        wording={
            "task-01-6": [f"are {open_mean} on average"],
            "answer-01-6": [f"55, {open_mean}]"],
        },
        right=lambda: mean([7.5, 22.5, 37.5, 55]),
        tolerance=0.006,
        mistakes={
            "Your middles are half a year too low. The group 0-14 lasts until the 15th "
            "birthday.": lambda: mean([7, 22, 37, 54.5]),
            "You have put everyone in the closed groups at the first age of the group. Use its "
            "middle.": lambda: mean([0, 15, 30, 45]),
            "The lesson's + 0.5 is the middle of a single year of age. These groups are wider, so "
            "add half of each one's width.": lambda: np.average(
                _groups().index + 0.5, weights=_groups()
            ),
            "The group 45-64 is wider than the three before it. Look at its middle again.": (
                lambda: mean([7.5, 22.5, 37.5, 52.5])
            ),
            "You divide by the five groups, as .mean() does. Divide by all their people.": (
                lambda: mean([7.5, 22.5, 37.5, 55]) * _groups().mean()
            ),
            "This is all their ages added together. Divide it by all the people.": lambda: (
                mean([7.5, 22.5, 37.5, 55]) * _groups().sum()
            ),
            "This is the plain mean of the five middles. Each must count as often as its group "
            "has people.": lambda: np.mean([7.5, 22.5, 37.5, 55, open_mean]),
        },
        hints=[
            "A group runs from its own first age to the first age of the next. Halfway between "
            "is its middle.",
            "Multiply the column by a list of the five middles. The sum of that is all their "
            "ages together; share it out among all the people.",
        ],
        meaning=f"It rests on the assumed {open_mean}. With {open_mean + 5} instead, it would be "
        "nine months higher.",
        otherwise="Multiply each group by its middle, add up, and divide by the sum of the "
        f"column. The open group's middle is {open_mean}.",
    )


def _later_retirement(base_year: int = 2020, retire_at: int = 70) -> Task:
    ageing = partial(_ageing, base_year=base_year, retire_at=retire_at)
    ending = {71: "st", 72: "nd"}.get(retire_at, "th")
    return Task(
        wording={
            "task-01-8": [
                f"retiring at {retire_at}",
                f"{base_year}",
                f"{retire_at}{ending} birthday",
            ],
            "pyramid-01-8": [f"{base_year}"],
            "answer-01-8": [f"{base_year}", f"65 to {retire_at - 1}", f"(20, {retire_at})"],
            "task-01-9": [f"{base_year}", f"retire at {retire_at}"],
        },
        right=ageing,
        needs=["country"],
        years=range(2040, 2071),
        usual_year=2050,
        tolerance=0.006,
        mistakes={
            f"In your third number, those aged 65 to {retire_at - 1} have left the old but have "
            "not joined the workers.": lambda country, year: ageing(
                country, year, slip="not moved"
            ),
            "These are dependency ratios, with the young in them. The task asks about the old "
            "alone.": lambda country, year: ageing(country, year, slip="young"),
            "These are shares of the whole population. Divide by those of working age.": (
                lambda country, year: ageing(country, year, slip="share")
            ),
            "You start work where the UN does. Here it begins at 20.": lambda country, year: ageing(
                country, year, first=15
            ),
            "The first age of the old is also among your workers. In .loc[20:65], both ends "
            "count.": lambda country, year: ageing(country, year, slip="twice"),
            "Your old age begins a year early. The second number in limits is the first age of "
            "the old, not the last age of work.": lambda country, year: ageing(
                country, year, slip="last age"
            ),
            "These are the figures for women. Count both sexes.": lambda country, year: ageing(
                country, year, slip="women"
            ),
        },
        tolerated={
            "Your workers lack their last age. Without .loc, a range in square brackets stops "
            "one short.": lambda country, year: ageing(country, year, slip="no loc"),
        },
        hints=[
            "home.population.loc[my_year] is one year's table. dl.old_age_ratio takes it whole.",
            "The keyword limits takes two ages in round brackets: the first age of the workers, "
            "and the first age of the old.",
        ],
        meaning="From the first number to the second is ageing. From the second to the third, "
        "only the definition has changed.",
        otherwise="Give three old-age ratios with two decimals, in this order: the earlier year, "
        f"your year, and your year with old age from {retire_at}. Did you run the cell with your "
        "country and year again after changing them?",
    )


TASKS = {
    "01.1": varied(_ratio_by_age, per_women=PER_WOMEN),
    "01.2": varied(_ratio_of_everyone, per_women=PER_WOMEN),
    "01.4": varied(_masculinity, per_men=(100, 10_000)),
    "01.5": Task(
        right=_dependency,
        cases=_populations,
        stumbles={
            KeyError: "Here people is one column by age already, with no year or sex to pick. A "
            "range of ages needs a colon, as in people.loc[0:4]."
        },
        tolerance=0.051,
        mistakes={
            "Those aged exactly start are counted twice, and so are those aged exactly stop. A "
            "range in .loc includes both its ends.": partial(_dependency, slip="both twice"),
            "Those aged exactly start are among your young and among your workers. The young "
            "end one year earlier.": partial(_dependency, slip="start twice"),
            "Those aged exactly stop are among your workers and among your old. Working age "
            "ends one year earlier.": partial(_dependency, slip="stop twice"),
            "The young and the workers each lack their last age. Without .loc, a range in square "
            "brackets stops one short.": partial(_dependency, slip="no loc"),
            "Those aged exactly stop are in none of your groups. They are the first of the old.": (
                partial(_dependency, slip="old late")
            ),
            "You divide by everyone, which gives a share. The ratio divides by those of working "
            "age.": partial(_dependency, slip="share"),
            "This is the old-age ratio. The young are dependants, too.": partial(
                _dependency, slip="old only"
            ),
            "The sum of young and old needs brackets. Without them only the old are divided.": (
                partial(_dependency, slip="no brackets")
            ),
            "Your result is 0. Did you add the young to the old before .sum()? pandas pairs rows "
            "by age, and these two share none. Sum each group first.": lambda *_: 0,
        },
        hints=[
            "Start from the lesson's function old_per_100. Give the young, the workers and the "
            "old a line each.",
            "If start is 20, the last age of the young is 19. Write that with start, not with a "
            "number.",
        ],
        meaning="It worked for three populations and three pairs of limits. Run the next cell to "
        "see how much the limits matter.",
        otherwise="Your three groups must add up to people.sum(), and the result is per 100. "
        "Compare it with dl.dependency_ratio(danes, limits=(20, 65)) in a new cell.",
    ),
    "01.6": varied(_mean_age, open_mean=(72, 73, 74, 76, 77, 78)),
    "01.7": Task(
        right=_median,
        tolerance=0.006,
        mistakes={
            "This is still the book's result. Its formula is right, so check each number that "
            "goes into it.": lambda: _median(PRINTED_TOTAL),
            "This is the result as the book prints it. Check each number that goes into it.": (
                lambda: round(_median(PRINTED_TOTAL), 1)
            ),
            "The group 30-44 holds 15 ages, not 14: it lasts until the 45th birthday.": lambda: (
                _median(width=14)
            ),
            "The width was right as it stood: 30-44 holds 15 ages. The error is in another "
            "number.": lambda: _median(PRINTED_TOTAL, width=14),
            "This is the middle of the group 30-44. The middle person need not stand there.": (
                lambda: (30 + 45) / 2
            ),
            "This is how far into the group the median lies. Add the group's first age.": lambda: (
                _median(start=0)
            ),
        },
        hints=[
            "Compare every number in the calculation with the table. Which could you work out "
            "yourself?",
            "Two of the numbers are sums. Let pandas do them again.",
        ],
        meaning="The printed total is 50 too small. Let the computer add up, even when the book "
        "has done it for you.",
        otherwise="Only one number needs to change, and the median stays between 30 and 45.",
    ),
    "01.8": varied(_later_retirement, base_year=range(2010, 2020), retire_at=(67, 68, 69, 71, 72)),
}

WRITTEN = {
    "01.3": [
        "Three things move a sex ratio: births, deaths and migration. Which acts at which age?",
        "If these people were counted in the early 1990s, when were the 70-year-olds 20?",
    ],
    "01.9": [
        "Compare your third number with your first. Is it higher or lower?",
        "dl.youth_ratio works like dl.old_age_ratio. And does everyone of working age have a job?",
    ],
}
