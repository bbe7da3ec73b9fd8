"""Sheet 17: families, not averages."""

from functools import lru_cache, partial

import numpy as np
import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.kin.care import care_chances
from demolib.kin.distribution import CLOSE, kin_distribution, kinless
from demolib.kin.kinship import kinship
from demolib.stochastic.forecast import forecast
from demolib.stochastic.paths import Forecast

YEARS = range(2040, 2071)


def _parities() -> list[tuple[pd.Series, float]]:
    """Shares of women by parity, and a child's chance of being alive."""
    return [
        (pd.Series({0: 0.2, 1: 0.3, 2: 0.5}), 0.9),
        (pd.Series({0: 0.1, 1: 0.1, 2: 0.3, 3: 0.3, 4: 0.2}), 0.7),
        (pd.Series({0: 0.05, 2: 0.15, 5: 0.5, 8: 0.3}), 0.4),
    ]


def _exactly_one(shares: pd.Series, alive: float) -> float:
    k = shares.index.to_numpy()
    return float((shares * k * alive * (1 - alive) ** (k - 1)).sum())


@lru_cache(maxsize=4)
def _grandchildren(age: int) -> pd.Series:
    table = kin_distribution(load_country("Germany"), "grandchildren", 2020, age)
    return table.loc["grandchildren", "female", 2020, age]


def _siblings(age: int, measure: str, parity: str | None = None) -> float:
    table = kinship(load_country("India"), "siblings", 2020, age, measures=measure, parity=parity)
    return table[measure].iloc[0]


def _siblings_dying(age: int) -> float:
    india = load_country("India")
    life = kinship(india, "siblings", ages=range(age), measures="dying", cohort=2019 - age)
    return life["dying"].loc["siblings", "female"].sum()


@lru_cache(maxsize=4)
def _care(age: int, young: int) -> pd.DataFrame:
    """A row for each chance, and a column for each sex."""
    rates = example("illustrative_care_rates")["share"]
    chances = care_chances(load_country("Italy"), rates, 2020, age, young=young)
    return chances.droplevel(["year", "age"]).unstack("sex")


@lru_cache(maxsize=16)
def _none(country: str, year: int, age: int, *kin: str, parity: str | None = None) -> pd.Series:
    """By sex, the chance that none of these relatives is alive."""
    return kinless(load_country(country), kin, year, age, parity).droplevel(["year", "age"])


@lru_cache(maxsize=2)
def _runs(country: str) -> Forecast:
    """The same forecast as the sheet makes."""
    return forecast(load_country(country), until=2070, paths=100, seed=1)


@lru_cache(maxsize=4)
def _no_grandchild(country: str, year: int, age: int) -> pd.DataFrame:
    """A row for each sex, and a column for each quantile."""
    quantiles = (0.05, 0.1, 0.5, 0.9, 0.95)
    table = kinless(_runs(country), "grandchildren", year, age, quantiles=quantiles)
    return table.droplevel(["year", "age"])


def _corrected_siblings(twos: int = 50, fours: int = 5) -> Task:
    women, k = np.array([10, 20, twos, 15, fours]), np.arange(5)
    mean, pairs = k @ women / women.sum(), k * (k - 1) @ women / women.sum()
    modelled = round(0.95 * mean, 2)
    return Task(
        wording={
            "task-17-1": [f"{twos} with two", f"{fours} with four", f"{modelled:.2f} living"],
            "answer-17-1": [f"2: {twos}", f"4: {fours}", f"{modelled:.2f} *"],
        },
        right=lambda: modelled * pairs / mean**2,
        also_right=[lambda: modelled * round(pairs / mean**2, 2)],
        tolerance=0.0051,
        mistakes={
            "This is the factor R. Now multiply the model's siblings by it.": (
                lambda: pairs / mean**2
            ),
            "This is S, the siblings ever born. Some have died, as the model knows: correct its "
            "figure by the factor R.": lambda: pairs / mean,
            "You multiply by S. The factor is S / N, since the model takes S to be N.": (
                lambda: modelled * pairs / mean
            ),
            "You divide by the factor. Multiply by it.": lambda: modelled * mean**2 / pairs,
            "Taking one off for ego is right only if all families are equally large.": (
                lambda: modelled - 1
            ),
            "Your N is the mean of the mothers. The childless belong to it, too.": lambda: (
                modelled * pairs / mean**2 * women[1:].sum() / women.sum()
            ),
        },
        hints=[
            "Put the women into a pd.Series with the numbers of children as labels, and divide "
            "by their sum to get shares.",
            "Then find N and S as in the lesson. The model's figure is off by the factor S / N.",
        ],
        meaning="The birth rates are the same as before. Only the way in which the births are "
        "shared out among women has entered.",
        otherwise="Turn the counts into shares, find R = S / N, and multiply the model's figure.",
    )


def _large_families(granny_age: int = 75, at_least: int = 4) -> Task:
    shares = partial(_grandchildren, granny_age)
    return Task(
        wording={
            "task-17-3": [f"aged {granny_age}", f"at least {at_least}"],
            "answer-17-3": [f"ages={granny_age}", f"2020, {granny_age}", f"loc[{at_least}:]"],
        },
        right=lambda: shares().loc[at_least:].sum() / shares().loc[1:].sum(),
        tolerance=0.0006,
        mistakes={
            "This is the share among all women. Those without a grandchild do not belong in the "
            "denominator.": lambda: shares().loc[at_least:].sum(),
            f"You leave out those with exactly {at_least}.": lambda: (
                shares().loc[at_least + 1 :].sum() / shares().loc[1:].sum()
            ),
            f"These have exactly {at_least}. Add those with more.": lambda: (
                shares().loc[at_least] / shares().loc[1:].sum()
            ),
            "You stop at 10, as the lesson's figure does. Leave the end of the slice open.": (
                lambda: shares().loc[at_least:10].sum() / shares().loc[1:].sum()
            ),
            "You divide by the share with no grandchild. Divide by the share with some.": lambda: (
                shares().loc[at_least:].sum() / shares().loc[0]
            ),
        },
        hints=[
            "One row of dl.kin_distribution holds the shares with 0, 1, 2, ... grandchildren.",
            "You need two sums of that row: the large families, and everyone from 1 upwards.",
        ],
        meaning="A survey of grandmothers would find this share. It meets larger families than "
        "a survey of all women does.",
        otherwise="Divide one sum of shares by another, and keep three decimals.",
    )


def _siblings_lost(sister_age: int = 30) -> Task:
    siblings = partial(_siblings, sister_age)
    return Task(
        wording={
            "task-17-4": [f"aged {sister_age}"],
            "data-17-4": [f"cohort={2019 - sister_age}", f"range({sister_age})"],
            "answer-17-4": [f"ages={sister_age}", f"2020, {sister_age}"],
        },
        right=lambda: siblings("lost"),
        tolerance=0.0051,
        mistakes={
            "This is still his sum. Which deaths does `dying` never see?": (
                lambda: _siblings_dying(sister_age)
            ),
            "These are all siblings ever born. Take away those who are alive.": (
                lambda: siblings("born")
            ),
            "These are the living siblings. The task asks for the dead.": (
                lambda: siblings("living")
            ),
            "This is with the assumed parities. That is a fair model, but the task keeps his "
            "independent births.": lambda: siblings("lost", "assumed"),
        },
        hints=[
            "His sum begins on her first 1 January, and counts only those who are alive on a "
            "1 January. Think of two kinds of sibling who are missed.",
            "Every sibling ever born is either living or dead. dl.kinship has a measure for each.",
        ],
        meaning="His sum misses the babies who saw no 1 January, and the older siblings who had "
        "died before she was born.",
        otherwise=f"Give the dead siblings of a woman of {sister_age} in 2020, with two decimals.",
    )


def _squeezed(carer_age: int = 50, under: int = 18) -> Task:
    def shares(young: int = under, sex: str = "female") -> pd.Series:
        chances = _care(carer_age, young)[sex]
        return chances[["sandwich", "only_child"]] / chances["parent_in_need"]

    def among_all() -> pd.Series:
        return _care(carer_age, under)["female"][["sandwich", "only_child"]]

    return Task(
        wording={
            "task-17-5": [f"aged {carer_age}", f"under {under}"],
            "answer-17-5": [f"ages={carer_age}", f"2020, {carer_age}", f"young={under}"],
        },
        right=shares,
        tolerance=0.0006,
        mistakes={
            "These are shares of all women. Divide by the share who have a parent in need.": (
                among_all
            ),
            f"The first is for children under 15, the default. Pass young={under}.": (
                lambda: shares(young=15)
            ),
            'The first is for men. The second label is "female".': lambda: shares(sex="male"),
            "The two are swapped: the young child comes first.": lambda: shares().to_numpy()[::-1],
        },
        hints=[
            "dl.care_chances takes the children's age limit as young=.",
            "Both sandwich and only_child are parts of parent_in_need. Divide each by it.",
        ],
        meaning="These two shares hardly depend on the level of the made-up care rates, since "
        "that level is in both the numerator and the denominator.",
        otherwise="Give a list of two shares, each among the women with a parent in need. Round "
        "only at the end.",
    )


def _nobody(old_age: int = 75) -> Task:
    def chances(
        country: str, year: int, sex: str = "female", parity: str | None = None
    ) -> list[float]:
        asked = (["children"], ["siblings"], CLOSE)
        return [_none(country, year, old_age, *kin, parity=parity)[sex] for kin in asked]

    def multiplied(country: str, year: int) -> list[float]:
        single = [_none(country, year, old_age, kin)["female"] for kin in CLOSE]
        return [*chances(country, year)[:2], float(np.prod(single))]

    def third_for(country: str, year: int, kin: tuple[str, ...]) -> list[float]:
        return [*chances(country, year)[:2], _none(country, year, old_age, *kin)["female"]]

    return Task(
        wording={
            "task-17-6": [f"a woman of {old_age}"],
            "answer-17-6": [f"ages={old_age}", f"my_year, {old_age}"],
        },
        right=chances,
        needs=["country"],
        years=YEARS,
        usual_year=2070,
        tolerance=0.0006,
        mistakes={
            "The third is the product of four chances, but who has no child has no grandchild "
            "either. Ask dl.kinless for all close kin at once.": multiplied,
            "The third is for no child and no sibling. Grandchildren and parents are close kin, "
            "too: name no relatives.": partial(third_for, kin=("children", "siblings")),
            'These are for a man. The first label is "female".': partial(chances, sex="male"),
            "These are for independent births. The task asks for the assumed parities.": (
                partial(chances, parity="independent")
            ),
            "These are the chances of having someone. The task asks for those of having none.": (
                lambda country, year: 1 - np.array(chances(country, year))
            ),
        },
        hints=[
            "Call dl.kinless three times with home. Without a list of relatives it takes all "
            "close kin.",
            "Each result has three labels: sex, year and age.",
        ],
        meaning="The third chance is the smallest, since any one relative is enough. None of "
        "the three knows of partners.",
        otherwise="Give three chances: no child, no sibling, and no close kin, for which you name "
        "no relatives. Use home, not runs. If you changed the country or the year, run their cell "
        "again first.",
    )


def _grandchildless(age: int = 70) -> Task:
    def interval(
        country: str, year: int, sex: str = "female", ends: tuple[float, float] = (0.05, 0.95)
    ) -> pd.Series:
        return _no_grandchild(country, year, age).loc[sex, [ends[0], 0.5, ends[1]]]

    return Task(
        wording={
            "task-17-7": [f"women of {age}"],
            "answer-17-7": [f"ages={age}", f"my_year, {age}"],
        },
        right=interval,
        needs=["country"],
        years=YEARS,
        usual_year=2070,
        tolerance=0.0006,
        mistakes={
            'This is the row of men. The first label is "female".': partial(interval, sex="male"),
            "This interval holds 80% of the paths. A 90% interval leaves 5% on each side.": (
                partial(interval, ends=(0.1, 0.9))
            ),
            "These are the shares who do have a grandchild.": lambda country, year: (
                1 - interval(country, year).to_numpy()[::-1]
            ),
        },
        hints=[
            "dl.kinless takes a forecast in place of a country, and then gives three quantiles.",
            "Its rows are labelled (sex, year, age). Give .loc all three labels.",
        ],
        meaning="All these paths share the same assumed parities, so the true doubt is larger.",
        otherwise=f"Give the share without a grandchild at age {age}, from the forecast `runs`: "
        "the 5% quantile, the median and the 95% quantile. If you changed the country or the "
        "year, run their cell again first.",
    )


TASKS = {
    "17.1": varied(_corrected_siblings, twos=(30, 35, 40, 45), fours=(8, 10, 12, 14)),
    "17.2": Task(
        right=_exactly_one,
        cases=_parities,
        tolerance=0.0006,
        mistakes={
            "This is the chance that one particular child is the survivor. Any of the k can be, "
            "so multiply by k.": lambda shares, alive: (
                shares.loc[1:] * alive * (1 - alive) ** (shares.loc[1:].index - 1)
            ).sum(),
            "Any of the k children can be the survivor, and the childless have none. So "
            "multiply each term by k.": lambda shares, alive: (
                shares * alive * (1 - alive) ** (shares.index - 1)
            ).sum(),
            "You count only mothers of one. A larger family can have one survivor, too.": (
                lambda shares, alive: shares.get(1, 0) * alive
            ),
            "You have swapped living and dead. One child lives, and the others have died.": (
                lambda shares, alive: _exactly_one(shares, 1 - alive)
            ),
            "You let k children die besides the survivor. Only the k - 1 others have died.": (
                lambda shares, alive: _exactly_one(shares, alive) * (1 - alive)
            ),
            "This is the share with no living child.": lambda shares, alive: (
                shares * (1 - alive) ** shares.index
            ).sum(),
        },
        hints=[
            "With k children, one lives and k - 1 have died. In how many ways can that happen?",
            "Get k from shares.index.to_numpy(). Work out the chance for each k, multiply by the "
            "shares and add up, as for the share with none.",
        ],
        meaning="With the same sum for two, three and more survivors, you would have the whole "
        "distribution of living children.",
        otherwise="Try it by hand first: if all women have two children, each alive with a "
        "chance of a half, then half of the women have exactly one.",
    ),
    "17.3": varied(_large_families, granny_age=(68, 70, 72, 78), at_least=(3, 5, 6)),
    "17.4": varied(_siblings_lost, sister_age=(20, 25, 35, 40)),
    "17.5": varied(_squeezed, carer_age=(42, 44, 46), under=(10, 12, 16)),
    "17.6": varied(_nobody, old_age=(65, 70, 80, 85)),
    "17.7": varied(_grandchildless, age=(54, 56, 58, 60)),
}

WRITTEN = {
    "17.8": [
        "What differs from one path to the next, and what is the same in all of them?",
        "Think of the two towns. Which of them has more women without a grandchild?",
    ],
    "17.9": [
        "Who is left to a woman without children, and how old are they?",
        "List the people who might look after her. Which of them does the model not know?",
    ],
}
