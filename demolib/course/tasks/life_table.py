"""Sheet 07: the life table."""

from typing import Any

import numpy as np
import pandas as pd

from demolib.course.task import OTHER_SEX, PEOPLE, Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.measures.life_table import life_expectancy, life_table


def _q() -> pd.Series:
    return example("west_germany_women_1986")["qx"]


def _survivors(q: pd.Series, radix: int = 100_000) -> pd.Series:
    return radix * (1 - q).cumprod().shift(1, fill_value=1)


def _columns(deaths: pd.Series, exposure: pd.Series, a0: float) -> tuple[pd.Series, ...]:
    """m, n and a, as the lesson writes them."""
    n = pd.Series([1.0, 4.0] + [5.0] * (len(deaths) - 2), deaths.index)
    a = n / 2
    a.iloc[:2] = [a0, 1.6]
    return deaths / exposure, n, a


def _tables() -> list[tuple[pd.Series, ...]]:
    """Heigl's women; the same with twice the death rates; a table that ends at 75+."""
    women = example("heigl_exercise_5")
    deaths, exposure = women["deaths"], women["exposure"]
    last = np.minimum(women.index, 75)
    return [
        _columns(deaths, exposure, 0.1),
        _columns(deaths, exposure / 2, 0.3),
        _columns(deaths.groupby(last).sum() * 3, exposure.groupby(last).sum(), 0.2),
    ]


def _e0(m: pd.Series, n: pd.Series, a: pd.Series, slip: str = "") -> float:
    q = n * m if slip == "no conversion" else n * m / (1 + (n - a) * m)
    if slip != "open group not emptied":
        q.iloc[-1] = 1
    alive = _survivors(q) if slip != "no shift" else 100_000 * (1 - q).cumprod()
    dying = alive * q
    years = n * (alive - dying) + (0 if slip == "no dying" else a * dying)
    if slip == "dying live on":
        years = n * alive
    if slip not in ("open group closed", "open group not emptied"):
        years.iloc[-1] = alive.iloc[-1] / m.iloc[-1]
    return years.sum() / 100_000


def _heigl_table() -> pd.DataFrame:
    women = example("heigl_exercise_5")
    return life_table(deaths=women["deaths"], exposure=women["exposure"], ax=women["ax"])


def _alive(age: int) -> float:
    return _heigl_table().loc[age, "lx"] / 100_000


def _perinatal(births: int = 765_221, stillborn: int = 3_405, first_week: int = 1_839) -> Task:
    # Germany, 1995: Heigl (1999), tables 4 and 5, and Dudel (2014), table 6.1. The deaths of the
    # first week are the printed perinatal deaths less the stillbirths.
    real, first_year = births == 765_221, first_week + 2_214
    source = " (worked out from Heigl 1999, tables 4 and 5, and Dudel 2014, table 6.1)"
    return Task(
        wording={
            "task-07-1": [
                "In 1995, Germany" if real else "In one year, a made-up country",
                f"{births:,} live births and {stillborn:,} stillbirths. {first_year:,} infants",
                f"{first_week:,} of them in their first week{source if real else ''}",
            ],
            "answer-07-1": [
                f"The {first_year:,} are",
                f"({stillborn:_} + {first_week:_}) / ({stillborn:_} + {births:_})",
            ],
        },
        right=lambda: 1000 * (stillborn + first_week) / (births + stillborn),
        tolerance=0.006,
        mistakes={
            "Your numerator holds the stillborn, but your denominator does not. Everyone who is "
            "counted on top must also be counted below.": lambda: (
                1000 * (stillborn + first_week) / births
            ),
            "This is the infant mortality rate. The perinatal rate begins before the birth and "
            "ends after one week.": lambda: 1000 * first_year / births,
            "You have counted the deaths of the whole first year. The perinatal period ends "
            "after one week.": lambda: 1000 * (stillborn + first_year) / (births + stillborn),
            "The stillborn are missing from your numerator. Counting them is the point of this "
            "measure.": lambda: 1000 * first_week / (births + stillborn),
            "The sum on top needs brackets. Without them Python divides only its second part.": (
                lambda: 1000 * stillborn + first_week / (births + stillborn)
            ),
            "The sum below needs brackets. Without them Python divides by its first part and adds "
            "the second.": lambda: 1000 * (stillborn + first_week) / births + stillborn,
        },
        hints=[
            "Perinatal means 'around the birth': stillbirths, and deaths in the first week.",
            "Divide those two, added up, by all births, live and still. Put each sum in "
            "brackets, and multiply by 1000.",
        ],
        meaning="It is higher than the infant mortality rate of that year, although it covers "
        "only one week of life: stillbirths outnumbered the deaths of the other 51 weeks.",
        otherwise="Check who belongs in the numerator and who in the denominator, and that each "
        "sum has its own brackets.",
    )


def _survivor_column(radix: int = 100_000) -> Task:
    column = 'dl.example("west_germany_women_1986")["lx"]'
    return Task(
        wording={
            "task-07-2": [f"out of {radix:,} newborn"],
            "answer-07-2": [f"{radix:_} * (1 - q)"],
        },
        right=lambda: _survivors(_q(), radix),
        tolerance=1.5 * radix / 100_000,
        mistakes={
            "Everyone is one row too early: these are the survivors at the end of each age. At "
            f"age 0 all {radix:,} are still alive.": lambda: radix * (1 - _q()).cumprod(),
            f"You have applied each risk to all {radix:,}. Only those who are still alive can "
            "die, so the chances must be multiplied up from age to age.": lambda: (
                radix * (1 - _q())
            ),
            "You have added the risks up. Each applies only to those who are left, so multiply "
            "the chances of surviving.": lambda: radix * (1 - _q().cumsum().shift(1, fill_value=0)),
            "You have multiplied the chances of dying. To get older, one has to survive each "
            "age: use 1 - q.": lambda: _survivors(1 - _q(), radix),
            f"These are shares of 1. Start from {radix:,} newborns.": lambda: _survivors(_q(), 1),
            "Only your first row is wrong. Shift the shares before you multiply by the newborn, "
            "so that the 1 on top is multiplied too.": lambda: (radix * (1 - _q()).cumprod()).shift(
                1, fill_value=1
            ),
            "Each row holds the chance of surviving one age only. Multiply the chances up with "
            ".cumprod().": lambda: radix * (1 - _q()).shift(1, fill_value=1),
            "1 - q needs brackets. Without them .cumprod() works on q alone.": lambda: (
                radix * (1 - _q().cumprod().shift(1, fill_value=1))
            ),
        },
        hints=[
            "To reach age 3, a girl must survive ages 0, 1 and 2. How do chances combine?",
            ".cumprod() multiplies down a column. Its row 0 is then the chance of reaching age 1.",
            ".shift(1, fill_value=1) moves a column down one row and puts 1 on top.",
        ],
        meaning="You have rebuilt the official column, which starts from 100,000, to within a "
        f"person or so. Compare it with {column}.",
        otherwise=f"The column should start at {radix:,} and fall at every age. Work out its "
        "second and third value by hand, and compare.",
    )


def _risk_of_dying(start: int = 60, end: int = 80) -> Task:
    last = end - 5
    return Task(
        wording={
            "task-07-5": [f"on her {start}th birthday, dies before she is {end}"],
            "data-07-5": [
                f"from {start} to {last} cover the {end - start} years",
                f"{start}:{last}",
            ],
            "answer-07-5": [
                f"of {start} as at risk at {last}, even if she died at {start + 2}",
                f"alive at {start}, the share l({end}) / l({start}) is still alive at {end}",
                f'table.loc[{end}, "lx"] / table.loc[{start}, "lx"]',
            ],
        },
        right=lambda: 1 - _alive(end) / _alive(start),
        tolerance=0.0051,
        mistakes={
            "This is still your colleague's number. Who is at risk in the second age group: all "
            f"the women of {start}?": lambda: _heigl_table().loc[start:last, "qx"].sum(),
            f"This is the chance of reaching {end}. The question is about dying before.": lambda: (
                _alive(end) / _alive(start)
            ),
            f"You divide by all the newborn. She has reached {start} already, so divide by "
            "those who did.": lambda: _alive(start) - _alive(end),
            f"This is a newborn's risk of dying before {end}. She has reached {start} "
            "already.": lambda: 1 - _alive(end),
            f"You have stopped at {last}. The group labelled {last} ends at {end}, so you need "
            f"the survivors at {end}.": lambda: 1 - _alive(last) / _alive(start),
            f"You have gone on to {end + 5}. The row labelled {end} covers ages {end} to "
            f"{end + 4}.": lambda: 1 - _alive(end + 5) / _alive(start),
            "One more row does not mend it: the fault lies in adding risks at all.": lambda: (
                _heigl_table().loc[start:end, "qx"].sum()
            ),
            "You have multiplied the risks of dying, but a woman dies only once. It is the "
            "chances of surviving that multiply.": lambda: (
                _heigl_table().loc[start:last, "qx"].prod()
            ),
        },
        hints=[
            "Add up qx from age 0 to the end. Can that be a probability?",
            "Of the women alive at the first age in the column lx, how many are gone by "
            "the second?",
        ],
        meaning="Adding the risks lets women die twice. Survival multiplies, and the column lx "
        "has done the multiplying for you.",
        otherwise="Two numbers from the column lx are enough. Give a probability between 0 and 1.",
    )


def _saving_children(sex: str = "female", later: int = 2020) -> Task:
    people, other = PEOPLE[sex], OTHER_SEX[sex]

    def gains(
        country: str, year: int, of: str = sex, last_age: int = 4, rule: Any = "same"
    ) -> list[float]:
        rates = load_country(country).mortality[of]
        then, now = rates.loc[year], rates.loc[later]
        mixed = then.where(then.index > last_age, now)
        return [life_expectancy(m, sex=of if rule == "same" else rule) for m in (then, mixed, now)]

    return Task(
        wording={
            "task-07-6": [f"of its {people}", f"those of {later}", f"death rates of {later}"],
            "answer-07-6": [f'"{sex}"', f"rates_{later}", f"loc[{later},", f"up to {later}"],
            "task-07-7": [f"again after {later}"],
        },
        right=gains,
        also_right=[
            lambda country, year: gains(country, year, rule=None),
            # One decimal passes, but as a tolerance it would let the ages 0 to 5 pass too.
            lambda country, year: np.round(gains(country, year), 1),
            lambda country, year: np.round(gains(country, year, rule=None), 1),
        ],
        needs=["country"],
        years=range(1950, 1971),
        usual_year=1950,
        tolerance=0.0051,
        mistakes={
            f"These are the figures for {PEOPLE[other]}. The task asks about "
            f"{people}.": lambda country, year: gains(country, year, of=other),
            "You have replaced the rate at age 0 only. Under 5 means 0 to 4.": (
                lambda country, year: gains(country, year, last_age=0)
            ),
            "You have replaced age 5 as well. In .loc[0:5], both ends count.": (
                lambda country, year: gains(country, year, last_age=5)
            ),
            "Your first two numbers are the same: changing the mixed rates has changed those of "
            "your year, too. Start from a .copy().": lambda country, year: [
                gains(country, year)[i] for i in (1, 1, 2)
            ],
        },
        tolerated={
            "Age 4 has kept its old rate. Without .loc, the slice [0:4] drops its last row.": (
                lambda country, year: gains(country, year, last_age=3)
            ),
        },
        hints=[
            'home.mortality.loc[my_year, "female"] holds the women\'s rates of your year, '
            "and dl.life_expectancy turns rates into a life expectancy.",
            "Copy the rates of your year. Then overwrite the rows 0 to 4 of the copy with the same "
            "rows of the later rates.",
        ],
        meaning="The step from the first number to the second is what saving small children "
        "would have achieved on its own.",
        otherwise=f"Give three life expectancies of {people}, in this order: your year, mixed, "
        f"{later}.",
    )


TASKS = {
    "07.1": varied(
        _perinatal,
        births=(612_480, 648_935, 671_302, 694_117),
        stillborn=(3_162, 3_318, 3_571, 3_746),
        first_week=(1_724, 1_906, 2_053),
    ),
    "07.2": varied(_survivor_column, radix=(150_000, 200_000, 250_000, 400_000, 500_000)),
    "07.3": Task(
        right=lambda m, n, a: n * m / (1 + (n - a) * m),
        cases=lambda: [(0.0095, 1, 0.1), (0.02, 4, 1.6), (0.088, 5, 2.5), (0.15, 1, 0.3)],
        tolerance=0.00006,
        mistakes={
            "n * m treats everyone as at risk for the whole interval. Those who die are at risk "
            "for only a years.": lambda m, n, a: n * m,
            "This works for one-year groups only. The width n is missing.": lambda m, n, a: (
                m / (1 + (1 - a) * m)
            ),
            "The width n is missing from your numerator. The rate is per year, and the group "
            "lasts n years.": lambda m, n, a: m / (1 + (n - a) * m),
            "You use a as a fraction of the interval, as some books do. Here it is in years.": (
                lambda m, n, a: n * m / (1 + n * (1 - a) * m)
            ),
            "The denominator needs the years that the dying do not live, n - a. You have those "
            "that they do live.": lambda m, n, a: n * m / (1 + a * m),
            "You put every death in the middle of the interval. Use the argument a.": (
                lambda m, n, a: n * m / (1 + n / 2 * m)
            ),
            "The whole denominator needs brackets. Without them Python divides by 1 and adds the "
            "rest.": lambda m, n, a: n * m / 1 + (n - a) * m,
        },
        hints=[
            "The formula is in the lesson, under 'From a rate to a probability'.",
            "Write every multiplication with *, put the denominator in brackets, and begin the "
            "line with return.",
        ],
        meaning="It also works on whole columns, which you will need in the next task.",
        otherwise="Try the lesson's case by hand: m = 0.105, n = 1, a = 0.5 should give very "
        "nearly 0.1. Then try a five-year group.",
    ),
    "07.4": Task(
        right=_e0,
        cases=_tables,
        stumbles={
            KeyError: "It looked up an age that this table does not have. Not every table ends "
            "at 85+; .iloc[-1] finds the last row."
        },
        tolerance=0.006,
        mistakes={
            "You treat the open group as if it were five years wide. Its person-years are l / m.": (
                lambda m, n, a: _e0(m, n, a, "open group closed")
            ),
            "Your table stops five years into the open group, with people still alive. There, "
            "q is 1 and the person-years are l / m.": (
                lambda m, n, a: _e0(m, n, a, "open group not emptied")
            ),
            "Those who die in a group live some years in it, too. Add a * d to the person-years.": (
                lambda m, n, a: _e0(m, n, a, "no dying")
            ),
            "Your survivors are one row too early. The first value of l must be the whole "
            "100,000.": lambda m, n, a: _e0(m, n, a, "no shift"),
            "You have used n * m as the probability of dying. Convert it as in task 07.3.": (
                lambda m, n, a: _e0(m, n, a, "no conversion")
            ),
            "This is T, the years lived by all 100,000 together. Divide by their number.": (
                lambda m, n, a: 100_000 * _e0(m, n, a)
            ),
            "You give everyone who enters a group all its n years. Those who die in it live only "
            "a years there.": lambda m, n, a: _e0(m, n, a, "dying live on"),
        },
        hints=[
            "Go column by column: q, then l as in task 07.2, then d, then L. Life expectancy is "
            "the sum of L divided by 100,000.",
            "The last row is special twice: its q is 1, and its L is l / m.",
            "Not every table ends at 85+. q.iloc[-1] is the last row of q, whatever its age.",
        ],
        meaning="Your function has built three different life tables correctly. Run the next "
        "cell to solve Heigl's exercise with it.",
        otherwise="Build the columns in a cell of their own and compare them, one by one, with "
        "dl.life_table(m, ax=a). The first that differs holds the slip.",
    ),
    "07.5": varied(_risk_of_dying, start=(40, 45, 50, 55), end=(75, 80)),
    "07.6": varied(_saving_children, sex=("female", "male"), later=(2000, 2005, 2010, 2015)),
}

WRITTEN = {
    "07.7": [
        "Divide the step from your first number to the second by the whole gain.",
        "Look at lx at age 5 in both years' life tables. How many were there to save?",
    ],
    "07.8": [
        "Whose death rates went into the 78: those of the babies, or of other people?",
        "Who is included in the 78 that the pensioner can no longer be?",
    ],
}
