"""Sheet 16: forecasting kinship."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.kin.care import care_ratios
from demolib.kin.joint_survival import joint_survival
from demolib.kin.kinship import kin_forecast, kinship
from demolib.stochastic.forecast import forecast
from demolib.stochastic.paths import Forecast

MOTHERS = {22: 0.2, 30: 0.5, 38: 0.3}  # the made-up ages of task 16.1, and their shares


@lru_cache(maxsize=2)
def _runs(country: str) -> Forecast:
    """The same forecast as the sheet makes."""
    return forecast(load_country(country), until=2070, paths=300, seed=1)


def _alive(years_later: int) -> Any:
    survivors = example("west_germany_women_1986")["lx"]
    return survivors[[age + years_later for age in MOTHERS]].to_numpy() / 100_000


def _weighted(chances: Any) -> float:
    return float(chances @ np.array(list(MOTHERS.values())))


def _families() -> list[tuple[pd.Series, pd.Series, int]]:
    """Births by the mother's age, survivors by age, and her age now."""
    low = example("west_germany_women_1986")["lx"] / 100_000
    high = low * np.exp(-0.15 * (low.index > 0) - 0.01 * low.index)
    return [
        (pd.Series({24: 0.5, 29: 0.7, 35: 0.3}), low, 90),
        (pd.Series({18: 1.0, 22: 1.5, 30: 2.0, 41: 0.5}), high, 60),
        (pd.Series({20: 0.8, 30: 0.9, 33: 0.6, 39: 0.2}), high, 30),
    ]


def _children(births: pd.Series, survivors: pd.Series, age: int) -> float:
    so_far = births.loc[:age]
    return float(so_far.to_numpy() @ survivors[age - so_far.index].to_numpy())


def _growing(country: str, start: int, end: int) -> float:
    people = _runs(country).trajectories("population")
    return float((people.loc[end] > people.loc[start]).mean())


def _german_parents(outcome: str, age: int) -> float:
    return joint_survival(load_country("Germany"), "parents", 2020, age).loc[outcome].item()


def _parents_alive(age: int) -> pd.Series:
    """The chances of a living mother and of a living father."""
    living = kinship(load_country("Germany"), ["mother", "father"], 2020, age)["living"]
    return living.xs("female", level="sex")


def _grandchildren(
    country: str,
    year: int,
    age: int,
    sex: str = "female",
    kin: str = "grandchildren",
    **options: Any,
) -> pd.Series:
    return kin_forecast(_runs(country), kin, year, age, **options).loc[kin, sex, year, age]


@lru_cache(maxsize=8)
def _mother(country: str, year: int, variant: str | None = None) -> float:
    runs = _runs(country) if variant is None else _runs(country).variant(variant)
    return kin_forecast(runs, "mother", year, 60).loc[("mother", "female", year, 60), 0.5]


@lru_cache(maxsize=2)
def _care(country: str, year: int, base: int) -> pd.DataFrame:
    """The median care ratios, with a row for each ratio and a column for each year."""
    shares = example("illustrative_care_rates")["share"]
    return care_ratios(_runs(country), shares, [base, year])[0.5].unstack("year")


def _factors(country: str, year: int, base: int) -> pd.Series:
    return _care(country, year, base)[year] / _care(country, year, base)[base]


def _mother_alive(child_age: int = 50) -> Task:
    return Task(
        wording={
            "task-16-1": [f"a {child_age}-year-old"],
            "answer-16-1": [
                "about {:.2f}, {:.2f} and {:.2f}".format(*_alive(child_age) / _alive(0)),
                *(f"loc[{age + child_age}] /" for age in MOTHERS),
            ],
        },
        right=lambda: _weighted(_alive(child_age) / _alive(0)),
        tolerance=0.0006,
        mistakes={
            "These are chances from the mother's own birth. She was alive when her child was "
            "born, so divide by the survivors at that age.": lambda: _weighted(_alive(child_age)),
            "You have given the three ages equal weight. Weight each by its share of mothers.": (
                lambda: (_alive(child_age) / _alive(0)).mean()
            ),
            f"This is the chance that the mother reaches {child_age}. It is the child who is "
            f"{child_age}.": lambda: _weighted(
                example("west_germany_women_1986").loc[child_age, "lx"] / 100_000 / _alive(0)
            ),
            "You have added the three chances. Multiply each by its share of mothers first.": (
                lambda: (_alive(child_age) / _alive(0)).sum()
            ),
            "This is the chance that the mother has died.": lambda: (
                1 - _weighted(_alive(child_age) / _alive(0))
            ),
            "This is for a mother who was 30. Survival does not fall in a straight line, so you "
            "need all three ages.": lambda: (_alive(child_age) / _alive(0))[1],
        },
        tolerated={
            "You divide all three by the survivors at 30. Each mother is known to have been alive "
            "at her own age at the birth.": lambda: _weighted(_alive(child_age) / _alive(0)[1]),
            "This is for one mother of the mean age. Survival does not fall in a straight line, "
            "so work out each age and weight the chances.": lambda: (
                example("west_germany_women_1986").loc[31 + child_age, "lx"]
                / example("west_germany_women_1986").loc[31, "lx"]
            ),
        },
        hints=[
            "A mother who was 22 then is older now by her child's age. Her chance is the survivors "
            "at that age, divided by survivors.loc[22].",
            "Do the same for 30 and 38, multiply each chance by its share, and add up.",
        ],
        meaning="Notice how far the three chances lie apart. The mother's age at the birth "
        "matters as much as decades of medical progress.",
        otherwise="You need three ratios of survivors and three shares. Keep three decimals.",
    )


def _chance_of_growth(start: int = 2020, end: int = 2070) -> Task:
    return Task(
        wording={
            "task-16-3": [f"in {end} than in {start}"],
            "data-16-3": [f"[{start}, {end}]"],
            "answer-16-3": [f"people.loc[{end}] > people.loc[{start}]"],
        },
        right=lambda: _growing("Germany", start, end),
        tolerance=0.0051,
        mistakes={
            "This is the share of paths in which Germany shrinks.": lambda: (
                1 - _growing("Germany", start, end)
            ),
            "This is a number of paths. A probability is their share.": lambda: (
                300 * _growing("Germany", start, end)
            ),
            "This is the growth factor of the average path. Count the paths that end higher.": (
                lambda: (
                    (_runs("Germany").trajectories("population").mean(axis=1).loc[[start, end]])
                    .pct_change()
                    .iloc[-1]
                    + 1
                )
            ),
        },
        hints=[
            "people.loc[...] picks the row of one year. Comparing two rows with > gives True or "
            "False for each path.",
            "True counts as 1 and False as 0, so .sum() counts the paths that grow.",
        ],
        meaning="No list of a high, a medium and a low variant could have told you this.",
        otherwise=f"Compare {end} with {start} within each path, and give a share between 0 and 1.",
    )


def _both_parents_lost(orphan_age: int = 55) -> Task:
    chance = partial(_german_parents, age=orphan_age)
    return Task(
        wording={
            "task-16-4": [f"aged {orphan_age}"],
            "data-16-4": [f"ages={orphan_age}", f"2020, {orphan_age}"],
            "answer-16-4": [f"ages={orphan_age}", f"2020, {orphan_age}"],
        },
        right=lambda: chance("neither"),
        tolerance=0.0006,
        mistakes={
            "This is still the product. It would be right if an old mother were no more likely "
            "to go with an old father than a young one is.": lambda: (
                1 - _parents_alive(orphan_age)
            ).prod(),
            "This is still a product, and it asks whether at least one has died.": lambda: (
                1 - _parents_alive(orphan_age).prod()
            ),
            "This is the chance that exactly one has died. Pick the row in which neither is "
            "alive.": lambda: chance("father_only") + chance("mother_only"),
            "This is the chance that both are alive.": lambda: chance("both"),
            "This is the chance that at least one has died. The question is about both.": lambda: (
                1 - chance("both")
            ),
        },
        hints=[
            "Chances may be multiplied only if they are independent. Suppose you learn that "
            "someone's mother has died. What do you now guess about her age, and the father's?",
            "dl.joint_survival works with the ages of couples. Pick the row that you need.",
        ],
        meaning="Parents are of similar age, so their deaths come together more often than the "
        "product says, even in a model without grief or shared habits.",
        otherwise=f"Give one probability, for age {orphan_age} in 2020, with three decimals.",
    )


def _grandchildren_fan(age: int = 70) -> Task:
    grandchildren = partial(_grandchildren, age=age)
    return Task(
        wording={
            "task-16-5": [f"a woman of {age}"],
            "answer-16-5": [f"ages={age}", f":, {age}]", f"a woman of {age}"],
            "task-16-8": [f"women of {age}"],
            "answer-16-8": [f"Women who are {age} by {1980 + age}"],
        },
        right=grandchildren,
        needs=["country"],
        years=range(2040, 2071),
        usual_year=2070,
        tolerance=0.0051,
        mistakes={
            "These are the grandchildren of a man. The task asks about "
            "a woman.": lambda country, year: grandchildren(country, year, sex="male"),
            "These are granddaughters. 'female' in the index is ego's sex, not the relative's.": (
                lambda country, year: grandchildren(country, year, kin="granddaughters")
            ),
            "This interval holds 80% of the paths. A 90% interval leaves 5% on each side.": (
                lambda country, year: grandchildren(country, year, quantiles=(0.1, 0.5, 0.9))
            ),
            "These are the values of the year before yours. range leaves out its end, so it must "
            "run to my_year + 1.": lambda country, year: grandchildren(country, year - 1),
            "These are the values of 2020. An observed year has "
            "no interval.": lambda country, year: grandchildren(country, 2020),
        },
        hints=[
            "dl.kin_forecast(runs, kin, years, ages) gives the three quantiles by default.",
            "Its rows are labelled (kin, sex, year, age). Give .loc all four labels.",
        ],
        meaning=f"The interval is for the average over all women of {age}. It says nothing about "
        "how far one woman's family can be from that average.",
        otherwise="Give the 5% quantile, the median and the 95% quantile, in this order, from "
        "the forecast `runs`. If you changed the country or the year, run their cell again "
        "first.",
    )


def _load_of_care(base: int = 2020) -> Task:
    factors = partial(_factors, base=base)
    return Task(
        wording={
            "task-16-7": [f"from {base} to your year"],
            "answer-16-7": [f"[{base}, my_year]", f", {base}]"],
        },
        right=factors,
        needs=["country"],
        years=range(2040, 2071),
        usual_year=2070,
        tolerance=0.0051,
        mistakes={
            "The two are swapped: per_adult comes first.": lambda country, year: factors(
                country, year
            ).to_numpy()[::-1],
            "These are the ratios of your year. Divide each by its value "
            f"in {base}.": lambda country, year: _care(country, year, base)[year],
            "These are differences. The two ratios start from different levels, so compare them "
            "by factors.": lambda country, year: (
                _care(country, year, base)[year] - _care(country, year, base)[base]
            ),
            "These are growth rates. The task asks for factors, where 1 means no change.": (
                lambda country, year: factors(country, year) - 1
            ),
        },
        hints=[
            "dl.care_ratios(runs, care_rates, years) takes a list of your two years, and has the "
            "medians in its column 0.5.",
            'Its rows are labelled (ratio, year): one value is .loc[("per_adult", my_year), 0.5].',
        ],
        meaning="The two factors describe the same future. They differ in who is counted as a "
        "possible carer.",
        otherwise=f"Give two factors, your year over {base}, from the medians: per_adult, then "
        "per_child. Round only at the end.",
    )


TASKS = {
    "16.1": varied(_mother_alive, child_age=(44, 46, 48, 52, 54, 56)),
    "16.2": Task(
        right=_children,
        cases=_families,
        stumbles={
            KeyError: "It looked up an age that the column does not have. A negative one belongs "
            "to a child who is not born yet: skip births at ages above hers."
        },
        tolerance=0.0051,
        mistakes={
            "This counts the children ever born. Some of them have died since.": (
                lambda births, survivors, age: births.loc[:age].sum()
            ),
            "You look up survival at the mother's age at the birth. What matters is how old the "
            "child would be now.": lambda births, survivors, age: (
                births.loc[:age] * survivors
            ).sum(),
            "You use the mother's own survival. She is alive for certain; it is her children "
            "who may have died.": lambda births, survivors, age: (
                births.loc[:age].sum() * survivors[age]
            ),
            "Only the first birth is counted. `return` ends the function at once, so it belongs "
            "after the loop, lined up with `for`.": lambda births, survivors, age: _children(
                births.iloc[:1], survivors, age
            ),
            "You leave out the births at her present age. Those children are aged 0, and count.": (
                lambda births, survivors, age: _children(births.loc[: age - 1], survivors, age)
            ),
            "Your children are a year too young. The - 1 of lesson 14 is for completed years, "
            "and here all ages are exact.": lambda births, survivors, age: _children(
                births, survivors, age - 1
            ),
            "You count births that are still to come as if they were newborn. A woman of 30 has "
            "no child that she will have at 33.": lambda births, survivors, age: (
                births.to_numpy() @ survivors[np.maximum(age - births.index, 0)].to_numpy()
            ),
        },
        hints=[
            "Start from the loop in the cell above. Which number must take the place of 30?",
            "A child born when she was mother_age is now age - mother_age years old. Multiply "
            "each number of births by the chance of surviving to that age.",
        ],
        meaning="This is the sum that demolib works out for every cohort, with the death rates "
        "of the years that each child lives through.",
        otherwise="Try one birth of size 1 at age 20, for a woman of 50. The result should be "
        "survivors.loc[30], since it is the child who must survive.",
    ),
    "16.3": varied(_chance_of_growth, start=(2020, 2025, 2030), end=(2040, 2045, 2050)),
    "16.4": varied(_both_parents_lost, orphan_age=(50, 52, 54, 56, 58)),
    "16.5": varied(_grandchildren_fan, age=(60, 65, 75, 80)),
    "16.6": Task(
        right=lambda country, year: (
            _mother(country, year) - _mother(country, year, "constant_mortality")
        ),
        also_right=[
            lambda country, year: (
                round(_mother(country, year), 2)
                - round(_mother(country, year, "constant_mortality"), 2)
            )
        ],
        needs=["country"],
        years=range(2040, 2071),
        usual_year=2070,
        tolerance=0.0051,
        mistakes={
            "The sign is turned round. Subtract the variant from "
            "the forecast.": lambda country, year: (
                _mother(country, year, "constant_mortality") - _mother(country, year)
            ),
            "This is the whole change since 2020. It includes the changing ages of mothers, and "
            "progress that had been made by 2020. Compare two runs for "
            "your year.": lambda country, year: _mother(country, year) - _mother(country, 2020),
            "This is the chance under constant mortality. The task asks how far the forecast "
            "lies above it.": lambda country, year: _mother(country, year, "constant_mortality"),
        },
        tolerated={
            "This is a ratio. The task asks for the difference.": lambda country, year: (
                _mother(country, year) / _mother(country, year, "constant_mortality")
            ),
        },
        hints=[
            'runs.variant("constant_mortality") is a forecast like runs, with the same draws for '
            "fertility and migration.",
            "Give each of the two to dl.kin_forecast, take the column 0.5, and subtract.",
        ],
        meaning="That much of the forecast rests on progress that has not happened yet. The "
        "forecast expects it mainly because other countries made it at the same level.",
        otherwise="You need two medians for 'mother' at age 60 in your year, and their difference.",
    ),
    "16.7": varied(_load_of_care, base=(2000, 2005, 2010)),
}

WRITTEN = {
    "16.8": [
        "What does one path give you: the grandchildren of one woman, or of the average woman?",
        "For each year of the fan, work out when those women, and their children, were about 30.",
    ],
    "16.9": [
        "Imagine twice as many old people with the same family sizes. Which ratio changes?",
        "Who else gives care, and who is hidden in an average number of children?",
    ],
}
