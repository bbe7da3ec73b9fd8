"""Sheet 02: age heaping."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.measures.groups import regroup, to_single_ages

VILLAGERS = 4_210
WORDS = {13: "thirteen", 14: "fourteen", 15: "fifteen", 16: "sixteen", 17: "seventeen"}

LIMITS = {
    "usual": list(range(0, 101, 5)),
    "around_fives": [0, *range(3, 99, 5), 100],
    "around_tens": [0, *range(5, 96, 10), 100],
}


def _danes(year: int, sex: str) -> pd.Series:
    return example("denmark_population").loc[year, sex]


def _ending_in(people: pd.Series, digit: int, first: int, last: int, base: int = 10) -> pd.Series:
    inside = people.loc[first:last]
    return inside[inside.index % base == digit]


def _digit_cases() -> list[tuple[pd.Series, int, int, int]]:
    """The cases to try. The second range begins with its digit, and the third ends with it."""
    return [
        (_danes(2013, "female"), 0, 23, 62),
        (_danes(1971, "male"), 3, 13, 47),
        (_danes(1990, "female"), 9, 10, 89),
    ]


def _blended_cases() -> list[tuple[pd.Series]]:
    return [
        (pd.Series([4200, 1100, 1900, 1400, 1300, 3700, 1600, 1500, 2100, 1200]),),
        (pd.Series([910, 905, 921, 899, 915, 930, 902, 896, 917, 908]),),
        (pd.Series([700, 0, 0, 0, 0, 300, 0, 0, 0, 0]),),
    ]


def _gaps(blended: pd.Series) -> pd.Series:
    return 100 * blended / blended.sum() - 10


def _steps(last: int, join: bool = True, top: str = "male", open_age: int = 90) -> pd.Series:
    """The steps in the sex ratio of Heigl's population, from one group to the next."""
    people = example("heigl_exercise_1")[["female", "male"]]
    groups = (regroup(people, range(0, open_age + 1, 5)) if join else people).loc[:last]
    return (100 * groups[top] / groups["female" if top == "male" else "male"]).diff()


def _misplaced(country: str, year: int, names: list[str], slip: str = "") -> list[float]:
    true = load_country(country).population.loc[year, "female"]
    ages = true.index.to_numpy()
    said = np.where((ages >= 18) & (ages <= 92), (ages + 5) // 10 * 10, ages)
    reported = 0.7 * true + 0.3 * true.groupby(said).sum().reindex(true.index, fill_value=0)
    results = []
    for name in names:
        limits = LIMITS[name]
        groups = regroup(true if slip == "truth repaired" else reported, limits)
        estimate = groups if slip == "not graduated" else to_single_ages(groups)
        target = reported if slip == "against the census" else true
        if slip == "groups compared":
            estimate, target = groups, regroup(true, limits)
        results.append(50 * (estimate - target).abs().sum() / true.sum())
    return results


def _village(adults: int = 1_730, said_30: int = 118, said_40: int = 92) -> Task:
    heaps = (96, said_30, 74, said_40, 51, 66, 29, 45)  # those who said 25, 30, ... 60
    return Task(
        wording={
            "task-02-1": [f"{adults:,} gave", f"{said_30} | 74 | {said_40}"],
            "answer-02-1": [f"{said_30} + 74 + {said_40}", f"{adults:_}"],
        },
        right=lambda: 500 * sum(heaps) / adults,
        tolerance=0.051,
        mistakes={
            "This is the percentage who gave a round age. Even without heaping it would be 20, "
            "so a factor is missing that turns 20 into 100.": lambda: 100 * sum(heaps) / adults,
            "You divide by the whole village. The round ages must be compared with the ages "
            "around them only, 23 to 62.": lambda: 500 * sum(heaps) / VILLAGERS,
            "The eight numbers need brackets round them. Without these, only the last one is "
            "divided.": lambda: 500 * heaps[0] + sum(heaps[1:-1]) + heaps[-1] / adults,
            "You have counted only the ages that end in 0. Those that end in 5 are round, too.": (
                lambda: 500 * sum(heaps[1::2]) / adults
            ),
            "You have taken the round ages out of the denominator. It holds everyone from 23 to "
            "62, the round ages included.": lambda: 500 * sum(heaps) / (adults - sum(heaps)),
        },
        hints=[
            "What share of those aged 23 to 62 gave a round age? What share would you expect?",
            "Add up the eight numbers inside one pair of brackets, divide by the people of 23 to "
            "62, and scale the result so that a fifth becomes 100.",
        ],
        meaning=f"That rates as rough: {sum(heaps) / adults:.0%} of these adults gave a round "
        "age, where a fifth would have had one.",
        otherwise="Check that all eight numbers are in the sum, and that the sum is in brackets.",
    )


def _danish_index(first_age: int = 23) -> Task:
    last_age, low, high = first_age + 39, first_age + 2, first_age + 37
    ages = "" if first_age == 23 else f", on the ages {first_age} to {last_age} for a change"

    def index(last_round_age: int = high, first: int = first_age, last: int = last_age) -> float:
        men = _danes(2013, "male")
        return 500 * men.loc[low:last_round_age:5].sum() / men.loc[first:last].sum()

    return Task(
        wording={
            "task-02-3": [f"Danish men in 2013{ages}"],
            "data-02-3": [f"range({low}, {high}, 5)", f"{first_age}:{last_age}"],
            "answer-02-3": [
                f"range({low}, {high}, 5) ends with {high - 5}",
                f"range({low}, {high + 1}, 5)",
                f"{first_age}:{last_age}",
            ],
        },
        right=index,
        also_right=[lambda: index(high - 5, last=last_age - 5)],  # cut to fit his seven ages
        tolerance=0.051,
        mistakes={
            "This is still your colleague's number. Print list(round_ages) and count them.": (
                lambda: index(high - 5)
            ),
            f"Now age {high + 5} is in the numerator, but it lies outside {first_age} to "
            f"{last_age}.": lambda: index(high + 5),
            f"Your denominator runs to {last_age + 1}. Unlike range, .loc includes its last "
            "label.": (lambda: index(last=last_age + 1)),
            f"Age {last_age} is missing from your denominator. Without .loc, a range in square "
            "brackets stops one short.": lambda: index(last=last_age - 1),
            f"Your denominator runs from {low} to {high}, which is only 36 ages. Eight round "
            "ages need forty.": lambda: index(first=low, last=high),
        },
        hints=[
            "His result is about an eighth below 100. How many round ages should there be?",
            "range and .loc treat their second number differently. Look at list(round_ages).",
        ],
        meaning="Danish men have nothing against round ages. The range had stopped short of "
        f"{high}, and Python gave no warning: only the odd result did.",
        otherwise="Copy his lines and change one number. The result should be close to 100.",
    )


def _sex_ratio_score(last_group: int = 70) -> Task:
    group, count = f"{last_group}-{last_group + 4}", last_group // 5 + 1

    def steps(last: int = last_group, **slips: Any) -> pd.Series:
        return _steps(last, **slips)

    return Task(
        wording={
            "task-02-5": [f"{last_group}–{last_group + 4}"],
            "answer-02-5": [f"{group} is labelled {last_group}", f"0:{last_group}"],
        },
        right=lambda: steps().abs().mean(),
        tolerance=0.0051,
        mistakes={
            "Age 0 and ages 1-4 are still two rows. Join them with dl.regroup first.": lambda: (
                steps(join=False).abs().mean()
            ),
            "Steps up and steps down cancel out. Drop their signs before you take the mean.": (
                lambda: steps().mean()
            ),
            "You have dropped the sign of the mean. Drop that of each step, then take the mean.": (
                lambda: abs(steps().mean())
            ),
            f"You have gone on to the oldest ages. Stop with the row labelled "
            f"{last_group}.": lambda: steps(90).abs().mean(),
            f"Your last group holds everyone aged {last_group} and over. Regroup up to 90, then "
            f"keep the rows up to {last_group}.": lambda: steps(open_age=last_group).abs().mean(),
            f"The row labelled {last_group + 5} is still there. The group {group} is labelled "
            f"{last_group}.": lambda: steps(last_group + 5).abs().mean(),
            f"The group {group} is missing. Keep the row labelled {last_group}, too.": lambda: (
                steps(last_group - 5).abs().mean()
            ),
            f"Your last group holds everyone aged {last_group - 5} and over, since range stops "
            "before its second number. Regroup up to 90, then keep the rows up to "
            f"{last_group}.": lambda: steps(open_age=last_group - 5).abs().mean(),
            "You count women per 100 men. The sex ratio is men per 100 women.": lambda: (
                steps(top="female").abs().mean()
            ),
            "The factor 3 belongs to the whole index. Give the score S itself.": lambda: (
                3 * steps().abs().mean()
            ),
            f"{WORDS[count].capitalize()} groups have only {WORDS[count - 1]} steps between them. "
            ".mean() counts them for you.": (lambda: steps().abs().sum() / count),
        },
        hints=[
            "dl.regroup needs the first age of every new group: 0, 5, and so on up to 90. Then "
            "keep the rows up to the last group that the task names.",
            "Work out men per 100 women in each group. .diff() gives the steps between the rows.",
        ],
        meaning="Look at the sex ratios themselves. They fall steeply at the highest of these "
        "ages, where many more men than women have died. The score counts that as error, too.",
        otherwise=f"Print your sex ratios: there should be {WORDS[count]}, labelled 0, 5, ... "
        f"{last_group}, and the first should be near 105.",
    )


def _best_repair(order: str = "usual, around_fives, around_tens") -> Task:
    names = order.split(", ")
    misplaced = partial(_misplaced, names=names)
    return Task(
        wording={
            "task-02-6": [", ".join(f"`{name}`" for name in names)],
            "answer-02-6": [", ".join(f"after_repair({name})" for name in names)],
        },
        right=misplaced,
        needs=["country"],
        years=range(1990, 2021),
        usual_year=2020,
        tolerance=0.0051,
        mistakes={
            "You have regrouped the true ages, which a census office does not have. Start from "
            "reported.": lambda country, year: misplaced(country, year, slip="truth repaired"),
            "You compare the repair with the census. That shows how much was changed, not how "
            "much is still wrong. Compare it with true.": lambda country, year: misplaced(
                country, year, slip="against the census"
            ),
            "You compare whole groups with single ages. Split them with dl.to_single_ages "
            "first.": lambda country, year: misplaced(country, year, slip="not graduated"),
            "You compare groups with groups. The task asks about single ages, after "
            "dl.to_single_ages.": lambda country, year: misplaced(
                country, year, slip="groups compared"
            ),
            "Each misplaced woman is counted twice: missing at one age, and extra at another. "
            "Halve the sum.": lambda country, year: [
                2 * share for share in misplaced(country, year)
            ],
        },
        tolerated={
            "The gaps have cancelled out, since a repair keeps the total. Drop their signs "
            "before you add them up.": lambda country, year: [0, 0, 0],
        },
        hints=[
            "Do it for usual alone first: regroup reported, split the groups into single ages, "
            "and compare the result with true, as misplaced does in lesson 02b.",
            "Put those steps into a function that takes the limits, and call it three times "
            "between square brackets.",
        ],
        meaning="Compare your three numbers. Which limits did nobody cross when she rounded?",
        otherwise=f"Give three percentages with two decimals, in this order: {order}. "
        "If you changed the country or the year, run that cell and yours again.",
    )


TASKS = {
    "02.1": varied(
        _village,
        adults=(1_790, 1_810, 1_840, 1_880, 1_920),
        said_30=(104, 109, 113),
        said_40=(83, 87, 98),
    ),
    "02.2": Task(
        right=lambda people, digit, first, last: _ending_in(people, digit, first, last).sum(),
        cases=_digit_cases,
        tolerance=0.5,
        mistakes={
            "The last age is left out. range stops just before its second number.": (
                lambda people, digit, first, last: _ending_in(people, digit, first, last - 1).sum()
            ),
            "Only the last matching age is left in your total. Add each one to what is there "
            "already: total = total + ...": (
                lambda people, digit, first, last: _ending_in(people, digit, first, last).iloc[-1]
            ),
            "Your function stops at the first matching age. Give return the same indent as for, "
            "so that it waits until the loop is over.": lambda people, digit, first, last: (
                _ending_in(people, digit, first, last).iloc[0]
            ),
            "Your total starts afresh at every age. Set it to 0 once, before the loop.": (
                lambda people, digit, first, last: _ending_in(people, digit, last, last).sum()
            ),
            "Your function stops after the very first age. Give return the same indent as for, "
            "so that it waits until the loop is over.": (
                lambda people, digit, first, last: _ending_in(people, digit, first, first).sum()
            ),
            "You have added up the ages themselves. Add the people of each age.": (
                lambda people, digit, first, last: sum(_ending_in(people, digit, first, last).index)
            ),
            "You have counted how many ages match. Add the people of each age.": (
                lambda people, digit, first, last: len(_ending_in(people, digit, first, last))
            ),
            "% 5 cannot tell 30 from 35. The last digit is what remains after dividing by 10.": (
                lambda people, digit, first, last: _ending_in(people, digit, first, last, 5).sum()
            ),
        },
        hints=[
            "Start a total at 0. Go through the ages with for, and let an if decide whether the "
            "people of this age are added.",
            "47 % 10 is 7. Two equals signs compare. people.loc[age] is the number of one age.",
            "range(13, 47) ends with 46. And return comes after the loop, not inside it.",
        ],
        meaning="Start at 0, go through the rows, add some of them: this is Excel's SUMIF, and "
        "you can now write it for any condition you like.",
        otherwise="Try it on the women above with digit 0 and ages 20 to 30. It should give the "
        "rows 20 and 30, added up.",
    ),
    "02.3": varied(_danish_index, first_age=(13, 18)),
    "02.4": Task(
        right=lambda blended: _gaps(blended).abs().sum() / 2,
        cases=_blended_cases,
        tolerance=0.051,
        mistakes={
            "Each person who moves is counted twice here: missing at one digit, and extra at "
            "another. Halve the sum.": lambda blended: _gaps(blended).abs().sum(),
            "The gaps above and below 10 cancel out. Drop their signs before you add them up.": (
                lambda blended: 0.0
            ),
            "You compare the counts themselves with 10. Turn them into percentages first.": (
                lambda blended: (blended - 10).abs().sum() / 2
            ),
            "Your shares add up to 1, but you compare them with 10. Make them percentages.": (
                lambda blended: (blended / blended.sum() - 10).abs().sum() / 2
            ),
            "This is the mean gap. The index is half the sum of the gaps.": (
                lambda blended: _gaps(blended).abs().mean()
            ),
        },
        hints=[
            "Three steps: each digit's percentage of the total, its distance from 10, and one "
            "number from the ten distances.",
            "No loop is needed. .abs() drops the signs of a column, and must come before .sum().",
        ],
        meaning="In the made-up census above, about a fifth of the people, at the least, gave an "
        "age with the wrong last digit.",
        otherwise="Try a case that you can do in your head: if two digits have 50% each and the "
        "others none, the index is 80.",
    ),
    "02.5": varied(_sex_ratio_score, last_group=(65, 75, 80)),
    "02.6": varied(
        _best_repair,
        order=(
            "usual, around_tens, around_fives",
            "around_fives, around_tens, usual",
            "around_tens, usual, around_fives",
            "around_tens, around_fives, usual",
        ),
    ),
}

WRITTEN = {
    "02.7": [
        "A woman of 37 says 40, and so does one of 44. For each set of limits, do they stay in "
        "their own group?",
        "Where do the single ages of dl.country come from? Think of the Danes born in 1920.",
    ],
    "02.8": [
        "For each index, ask what else, apart from wrong ages, moves it.",
        "What had been done to the numbers of country A before the index was computed?",
    ],
}
