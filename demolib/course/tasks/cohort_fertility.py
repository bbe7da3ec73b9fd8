"""Sheet 06: cohort fertility and timing."""

from typing import Any

import numpy as np
import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.measures.cohort_fertility import (
    completed_fertility,
    parity_progression,
    tempo_adjusted_tfr,
)
from demolib.measures.fertility import tfr
from demolib.measures.lexis import to_cohorts

# The made-up town, by year of wedding from 2016 to 2020.
WEDDINGS, DIVORCES = np.array([800, 700, 500, 400, 300]), np.array([48, 56, 30, 13, 3])


def _rates() -> pd.Series:
    return example("heigl_exercise_4")["rate"]


def _cohorts() -> list[tuple[pd.Series, int]]:
    """Three of Heigl's cohorts, and one from a table with other rates."""
    rates = _rates()
    return [(rates, 1925), (rates, 1930), (rates, 1940), (1.5 * rates, 1925)]


def _children(rates: pd.Series, cohort: int, lag: int = 5, end: int = 45) -> float:
    return sum(5 * rates.loc[cohort + age + lag, age] for age in range(15, end, 5))


def _by_cohort() -> pd.DataFrame:
    return to_cohorts(_rates()).unstack("cohort").loc[:, 1920:1950]


def _cumulated(last_group: int) -> pd.Series:
    return 5 * _by_cohort().loc[:last_group].sum()


def _measures(
    country: str,
    year: int,
    mothers_age: int,
    ages: tuple[int, int],
    diagonal: bool = False,
    sex: str = "female",
) -> list[float]:
    rates = load_country(country).fertility[sex].loc[1950:2050, ages[0] : ages[1]]
    around = rates.loc[year - 1 : year + 1]
    return [
        pd.Series(tfr(around)).loc[year],
        tempo_adjusted_tfr(around).loc[year],
        completed_fertility(rates, diagonal=diagonal).loc[year - mothers_age],
    ]


def _tempo(plain_tfr: float = 1.33, age_2007: float = 29.72) -> Task:
    # The defaults are Germany's, from the UN's rates.
    real, rise = (plain_tfr, age_2007) == (1.33, 29.72), age_2007 - 29.38
    source = " (from UN estimates, for all birth orders together)"
    return Task(
        wording={
            "task-06-1": [
                "Germany's TFR" if real else "a made-up country's TFR",
                f"was {plain_tfr}",
                f"{age_2007} in 2007{source if real else ''}",
            ],
            "answer-06-1": [str(age_2007), str(plain_tfr)],
        },
        right=lambda: plain_tfr / (1 - rise / 2),
        tolerance=0.006,
        mistakes={
            "From 2005 to 2007 is two years. r is the rise in one year, so halve it.": lambda: (
                plain_tfr / (1 - rise)
            ),
            "You have multiplied by 1 - r. Postponement has done that already: divide to undo "
            "it.": lambda: plain_tfr * (1 - rise / 2),
            "Your r has the wrong sign. Births were being put off, so the adjusted TFR must be "
            "the higher one.": lambda: plain_tfr / (1 + rise / 2),
            "Multiplying by 1 + r is not the same as dividing by 1 - r.": lambda: (
                plain_tfr * (1 + rise / 2)
            ),
            "You measure r from 2005 to 2006 only. Go from the year before to the year after, and "
            "halve.": lambda: plain_tfr / (1 - (29.53 - 29.38)),
            "You measure r from 2006 to 2007 only. Go from the year before to the year after, and "
            "halve.": lambda: plain_tfr / (1 - (age_2007 - 29.53)),
            "The denominator needs brackets. Without them Python divides by 1 and subtracts "
            "r.": lambda: plain_tfr - rise / 2,
        },
        hints=[
            "First find r: by how much did the mean age rise per year, from 2005 to 2007?",
            "The year showed only the share 1 - r of the births it would otherwise have had.",
        ],
        meaning=f"A rise of about {6 * rise:.0f} months a year in the mothers' age hid "
        f"{rise / 2:.0%} of the births.",
        otherwise="Measure r from the year before to the year after. The mean age of 2006 itself "
        "is not needed.",
    )


def _progression(cohort_size: int = 1000) -> Task:
    size, real, made_up = cohort_size, cohort_size == 1000, [815, 590, 230]

    def at_least() -> np.ndarray:
        """Women with at least 0, 1, 2 and 3 children."""
        return np.append(size, example("heigl_table_2")["born_1950"].loc[1:3] if real else made_up)

    def ratios() -> np.ndarray:
        return at_least()[1:] / at_least()[:-1]

    return Task(
        wording={
            "task-06-2": [
                f"{size:,} "
                + ("German women born in 1950" if real else "women of a made-up cohort"),
                "three children (Heigl 1999, table 2)" if real else "three children",
            ],
            "data-06-2": [
                'dl.example("heigl_table_2")["born_1950"].loc[1:3]'
                if real
                else f"pd.Series({made_up}, index=[1, 2, 3])"
            ],
            "answer-06-2": [f"all {size:,} women", f"fill_value={size}"],
        },
        right=ratios,
        tolerance=0.0006,
        mistakes={
            "These are shares of all women. Only the mothers of one child can go on to a second, "
            "so divide by them.": lambda: at_least()[1:] / size,
            "These are the shares who stop. The ratio is the share who go on.": lambda: (
                1 - ratios()
            ),
            "dl.parity_progression needs women by their exact number of children. Subtract "
            "first, or do the division yourself.": lambda: parity_progression(
                pd.Series(at_least())
            ).to_numpy(),
            "Your fractions are upside down. The larger group belongs below.": lambda: 1 / ratios(),
            "You have read the rows as women with exactly that many children, as "
            "dl.parity_progression does. They count women with at least that many.": lambda: (
                parity_progression(pd.Series([size - at_least()[1], *at_least()[1:]])).to_numpy()
            ),
        },
        hints=[
            "Who could have had a first child? And who could have had a second?",
            "Divide each row by the one above it. The row above the first is not printed: it "
            "holds all the women.",
        ],
        meaning="Compare the cohort of 1935 in the lesson. The step to the third child has "
        "fallen far more than the first two."
        if real
        else "Most mothers of one child go on to a second, but most mothers of two stop there.",
        otherwise="Each ratio divides the women who reached a parity by those who reached the "
        f"one before. The first has all {size:,} women below the line.",
    )


def _by_thirty(per_women: int = 1) -> Task:
    per = per_women
    return Task(
        wording={
            "task-06-5": [
                "per woman by the 30th" if per == 1 else f"per {per:,} women by the 30th",
                "Keep at least three decimals" if per == 1 else "Do not round",
            ],
            "answer-06-5": ["by_30 = cumulated" if per == 1 else f"by_30 = {per} * cumulated"],
        },
        right=lambda: per * _cumulated(25),
        tolerance=0.0051 * per,
        mistakes={
            "These are the children by 35. The running sum in the row of 30-34 includes that "
            "whole group.": lambda: per * _cumulated(30),
            "These are the children by 25. The group 25-29 also lies before the 30th birthday.": (
                lambda: per * _cumulated(20)
            ),
            "This is a fifth of their children. Each rate holds for five years.": lambda: (
                per * _cumulated(25) / 5
            ),
            "Two things are wrong. The row of 30-34 includes births after the 30th birthday, and "
            "each rate holds for five years.": lambda: per * _cumulated(30) / 5,
            "These are only the births at 25-29. Add those of the younger ages with .cumsum().": (
                lambda: per * 5 * _by_cohort().loc[25]
            ),
        },
        hints=[
            '.unstack("cohort") gives each cohort a column, and .cumsum() adds down the columns. '
            "Remember the width of the groups.",
            "Which age group ends at the 30th birthday? In .loc[row, columns], the columns can "
            "be a range of cohorts.",
        ],
        meaning="The cohorts of 1935 and 1940 were far ahead at 30. See in your table how much of "
        "that lead they kept.",
        otherwise="For the cohort 1920, the rates of 15-19 in 1940, 20-24 in 1945 and 25-29 in "
        "1950 count. Work that one out by hand, and compare.",
    )


def _divorces(per_marriages: int = 1000) -> Task:
    per = per_marriages
    return Task(
        wording={
            "task-06-7": [f"per {per:,} marriages"],
            "data-06-7": [f"{per} * town"],
            "answer-06-7": [f"{per} * (town"],
        },
        right=lambda: per * (DIVORCES / WEDDINGS).sum(),
        tolerance=0.06,
        mistakes={
            "This is still the reporter's number. Did the couples who divorced in 2020 all marry "
            "in 2020?": lambda: per * DIVORCES.sum() / WEDDINGS[-1],
            "This is one year's risk for all the couples together. A marriage passes through "
            "every duration, so work out a rate for each and add them up.": lambda: (
                per * DIVORCES.sum() / WEDDINGS.sum()
            ),
            "This is the mean of the rates. Like the TFR, the total divorce rate is their sum.": (
                lambda: per * (DIVORCES / WEDDINGS).mean()
            ),
            "The couples of 2020 are missing. A range stops before its second number.": lambda: (
                per * (DIVORCES / WEDDINGS)[:-1].sum()
            ),
            "You divide by the weddings of an average year. Each row has its own number of "
            "weddings.": lambda: per * DIVORCES.sum() / WEDDINGS.mean(),
        },
        hints=[
            "48 of the divorces ended marriages of 2016. Out of how many?",
            "Work out one rate for each year of wedding, and treat them as you would birth rates "
            "at single ages.",
        ],
        meaning="Under a quarter, not a half. When weddings become fewer, divorces divided by the "
        "same year's weddings overstate the risk.",
        otherwise=f"Divide row by row, add up the five rates, and give the result per {per:,}.",
    )


def _three_answers(mothers_age: int = 30, last_age: int = 49) -> Task:
    remark = " (In many countries, births after 45 matter more than in Czechia.)"
    other_end, slip = (
        (44, "You have stopped at age 44, as the lesson does. This task goes on to 49.")
        if last_age == 49
        else (49, f"You have gone on to age 49. This task stops at {last_age}.")
    )

    def measures(
        country: str, year: int, ages: tuple[int, int] = (15, last_age), **options: Any
    ) -> list[float]:
        return _measures(country, year, mothers_age, ages, **options)

    def with_tfr_of_birth_year(country: str, year: int) -> list[float]:
        rates = load_country(country).fertility.loc[year - mothers_age, "female"].loc[15:last_age]
        return [*measures(country, year)[:2], tfr(rates)]

    return Task(
        wording={
            "task-06-8": [
                f"15 to {last_age}.{remark if last_age == 49 else ''}",
                f"`my_year - {mothers_age}`, who turned {mothers_age}",
            ],
            "answer-06-8": [f"turns {last_age + 1}", f"15:{last_age}", f"my_year - {mothers_age}"],
        },
        right=measures,
        also_right=[
            lambda country, year: measures(country, year, diagonal=True),
            # Three decimals pass, but as a tolerance they would let the ages 10 to 54 pass too.
            lambda country, year: np.round(measures(country, year), 3),
            lambda country, year: np.round(measures(country, year, diagonal=True), 3),
        ],
        needs=["country"],
        years=range(1980, 2001),
        usual_year=2000,
        tolerance=0.00006,
        mistakes={
            f"You have kept all ages from 10 to 54. Cut the rates to ages 15 to {last_age}.": (
                lambda country, year: measures(country, year, ages=(10, 54))
            ),
            slip: (lambda country, year: measures(country, year, ages=(15, other_end))),
            f"Your third number is the TFR of the year my_year - {mothers_age}. You need the women "
            "who were born then.": with_tfr_of_birth_year,
            "The numbers are right, but the plain TFR comes first and the adjusted one second.": (
                lambda country, year: [measures(country, year)[i] for i in (1, 0, 2)]
            ),
        },
        tolerated={
            "You have used the birth rates of men. Take the column female.": lambda country, year: (
                measures(country, year, sex="male")
            ),
        },
        hints=[
            'Start from home.fertility["female"], and cut years and ages with one .loc, as at '
            "the top of the lesson.",
            "dl.tfr, dl.tempo_adjusted_tfr and dl.completed_fertility each give a column. Pick a "
            "calendar year from the first two, and a year of birth from the third.",
        ],
        meaning="Only the third number describes real women. The first two describe one year.",
        otherwise=f"Use the rates of women at ages 15 to {last_age}, and give the TFR of your "
        "year, its adjusted TFR and the completed fertility of the cohort "
        f"my_year - {mothers_age}, in this order.",
    )


TASKS = {
    "06.1": varied(_tempo, plain_tfr=(1.42, 1.47, 1.53, 1.58), age_2007=(29.74, 29.78, 29.82)),
    "06.2": varied(_progression, cohort_size=(880, 920, 950, 1_060, 1_120)),
    "06.3": Task(
        right=lambda: tfr(_rates()),
        tolerance=0.0051,
        mistakes={
            "This is a fifth of the TFR. Each rate holds for five years of a woman's life.": (
                lambda: tfr(_rates()) / 5
            ),
            "This is the mean of the rates. A woman passes through all the groups, so add them "
            "up, each for five years.": lambda: _rates().unstack("year").mean(),
            "You have multiplied by five twice. dl.tfr allows for the width of the groups "
            "itself.": lambda: 5 * tfr(_rates()),
        },
        hints=[
            "A year's TFR comes from one column of the table. How long does each rate hold?",
            ".sum() on a table adds up every column. Or give dl.tfr the rates by (year, age).",
        ],
        meaning="The TFR climbs by more than one child in 25 years, and loses nearly all of that "
        "in ten. Did real families do the same?",
        otherwise="Give ten numbers, from 1940 to 1985, in children per woman.",
    ),
    "06.4": Task(
        right=_children,
        cases=_cohorts,
        stumbles={
            KeyError: "It looked up a year or an age that the table does not have. Both go in "
            "steps of five, and the year comes first. The cohort 1920 is 15-19 in 1940, and the "
            "last group to add is 40-44."
        },
        tolerance=0.0006,
        mistakes={
            "This is a fifth of their children. Each rate holds for five years.": (
                lambda rates, cohort: _children(rates, cohort) / 5
            ),
            "You follow the cohort five years older. The cohort 1920 is 15-19 in 1940, not in "
            "1935.": lambda rates, cohort: _children(rates, cohort, lag=0),
            "Both fives are missing. The cohort 1920 is 15-19 in 1940, not in 1935, and each rate "
            "holds for five years.": lambda rates, cohort: _children(rates, cohort, lag=0) / 5,
            "You take the mean of two years, as for single ages. With five-year groups, read "
            "straight along the diagonal.": lambda rates, cohort: (
                (_children(rates, cohort, lag=0) + _children(rates, cohort)) / 2
            ),
            "You stay in one calendar year, which gives a period measure. The year must move on "
            "with the age.": lambda rates, cohort: 5 * rates.loc[cohort + 20].loc[:40].sum(),
            "The group 40-44 is missing. range stops before its second number.": (
                lambda rates, cohort: _children(rates, cohort, end=40)
            ),
            "You have only the first age group. Is return inside the loop? Indent it like for.": (
                lambda rates, cohort: _children(rates, cohort, end=20)
            ),
            "You have only the last age group. Add each group to the total so far, instead of "
            "replacing it.": lambda rates, cohort: 5 * rates.loc[cohort + 45, 40],
        },
        hints=[
            "Adapt the lesson's loop for the women born in 1975. Here there is no mean to take, "
            "and range needs a step of 5.",
            "The cohort 1920 is in the group 15 in 1940, and in the group 20 in 1945. What must "
            "you add to cohort + age to get the year? The lesson's picture of five-year groups "
            "shows why.",
            "Start a total at 0, add five years' worth of each rate, and return after the loop.",
        ],
        meaning="Run the next cell, and compare the five cohorts with the highest TFR.",
        otherwise="Print the year and the age inside your loop. For the cohort 1920 they should "
        "run from 1940 and 15 to 1965 and 40.",
    ),
    "06.5": varied(_by_thirty, per_women=(100, 1000)),
    "06.7": varied(_divorces, per_marriages=(100, 10_000)),
    "06.8": varied(_three_answers, mothers_age=(26, 27, 28, 29), last_age=(43, 44)),
}

WRITTEN = {
    "06.6": [
        "Set the rise from the lowest to the highest TFR against the rise among the cohorts.",
        "What share of its children had the cohort 1920 had by 30, and the cohort 1940? Who was "
        "at which age in 1965?",
    ],
    "06.9": [
        "Did the mean age rise or fall from the year before yours to the year after? What does "
        "that do to 1 - r?",
        "Were large families becoming rare? And in which years did the cohort have its children?",
    ],
}
