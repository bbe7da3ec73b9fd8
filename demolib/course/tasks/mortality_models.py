"""Sheet 08: mortality models."""

from functools import lru_cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.data.model_tables import model_life_table
from demolib.measures.lexis import to_cohorts
from demolib.measures.life_table import life_expectancy, life_table
from demolib.measures.mortality_laws import extend_mortality, smooth_mortality
from demolib.measures.two_tables import arriaga

# Danish men by year: deaths per 1,000 person-years at 50 and at 80, rounded as on the sheet.
DANISH_RATES = {
    2002: (6.04, 86.42),
    2003: (5.39, 85.67),
    2006: (5.22, 81.36),
    2007: (5.12, 74.61),
    2011: (3.96, 63.16),
    2012: (3.96, 68.29),
}


def _boys(sex: str = "male") -> tuple[pd.Series, pd.Series]:
    return example("denmark_deaths").loc[2012, sex], example("denmark_exposure").loc[2012, sex]


def _expected_deaths(sex: str = "male", ages: slice = slice(None)) -> pd.Series:
    deaths, exposure = (column.loc[ages] for column in _boys(sex))
    return smooth_mortality(deaths, exposure) * exposure


def _logit(alive: Any) -> Any:
    return np.log((1 - alive) / alive) / 2


def _alive(logit: Any) -> Any:
    return 1 / (1 + np.exp(2 * logit))


def _closed(
    first_age: int, laws: tuple[str, ...] = ("gompertz", "kannisto"), last_age: int = 84
) -> list[pd.DataFrame]:
    women = example("heigl_exercise_5")
    m = women["deaths"] / women["exposure"]
    return [
        life_table(extend_mortality(m, first_age=first_age, last_age=last_age, law=law))
        for law in laws
    ]


def _at(age: int, tables: list[pd.DataFrame]) -> list[float]:
    """The life expectancy at this age in each table."""
    return [table.loc[age, "ex"] for table in tables]


def _cohort(born: int, sex: str = "male", diagonal: bool = False) -> pd.DataFrame:
    return life_table(to_cohorts(example("usa_mortality")[sex], diagonal=diagonal).loc[born])


def _period(year: int) -> float:
    return life_expectancy(example("usa_mortality").loc[year, "male"], age=65)


@lru_cache(maxsize=16)
def _pair(
    country: str, year: int, sex: str, model_sex: str, rules: tuple[bool, bool]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The model table with the country's life expectancy, and the country's own.

    `rules` says whether `sex=` was passed: for the life expectancy, and for the country's table.
    """
    rates = load_country(country).mortality.loc[year, sex]
    level, real = (life_table(rates, sex=sex if rule else None) for rule in rules)
    return model_life_table(level.loc[0, "ex"], model_sex, single_ages=True), real


def _parts(
    country: str,
    year: int,
    sex: str = "male",
    model_sex: str = "male",
    *,
    rules: tuple[bool, bool] = (True, True),
    swapped: bool = False,
    starts: tuple[int, int],
    overlap: int = 0,
    decimals: int | None = None,
) -> list[float]:
    model, real = _pair(country, year, sex, model_sex, rules)
    years = arriaga(real, model) if swapped else arriaga(model, real)
    adult, old = starts
    groups = ((0, adult - 1 + overlap), (adult, old - 1 + overlap), (old, None))
    sums = [years.loc[first:last].sum() for first, last in groups]
    return sums if decimals is None else [round(part, decimals) for part in sums]


def _doubling_time(rates_of: int = 2012) -> Task:
    at_50, at_80 = DANISH_RATES[rates_of]
    slope = np.log(at_80 / at_50) / 30
    return Task(
        wording={
            "task-08-1": [f"In {rates_of}", str(at_50), str(at_80)],
            "answer-08-1": [f"{at_80} / {at_50}"],
        },
        right=lambda: np.log(2) / slope,
        tolerance=0.051,
        mistakes={
            "This is the slope b. One more step turns it into a doubling time.": lambda: slope,
            "You have shared the whole factor out evenly over the years. Factors multiply, so "
            "take the logarithm before you divide by the years.": lambda: (
                np.log(2) / (at_80 / at_50 / 30)
            ),
            "You have taken the logarithm of the difference. The law is about factors: divide "
            "one rate by the other.": lambda: np.log(2) / (np.log(at_80 - at_50) / 30),
            "Your slope is for all thirty years together. It should be per year of age.": lambda: (
                np.log(2) / (30 * slope)
            ),
            "Your logarithm has base 10, like Excel's LOG. The law needs the natural one, "
            "np.log.": lambda: np.log(2) / (slope / np.log(10)),
            "A time cannot be negative. The rate of the older men belongs on top.": lambda: (
                -np.log(2) / slope
            ),
            "The rate has doubled when its logarithm has grown by ln 2, not by 2.": lambda: (
                2 / slope
            ),
            "You divide one logarithm by the other. Divide the rates, and take the logarithm of "
            "the result.": lambda: np.log(2) / (np.log(at_80) / np.log(at_50) / 30),
        },
        hints=[
            "By what factor does the rate grow in these thirty years? Its logarithm, per year "
            "of age, is the slope b.",
            "The doubling time is the number of years in which b adds up to np.log(2).",
        ],
        meaning="That is a little slower than for Danish women: men start higher, and women "
        "catch up with age.",
        otherwise="Find the slope b first, and print it: for human adults it is near 0.1.",
    )


def _dangerous_age(boys_age: int = 8) -> Task:
    age, after = boys_age, boys_age + 1
    first, second, birthday = {
        5: ("one Danish boy", "six", "sixth"),
        8: ("one Danish boy", "eight", "ninth"),
        9: ("eight Danish boys", "one", "ninth"),
    }[age]
    few = "nine" if age == 9 else "seven"
    many = "6 or more one time in eight" if age == 5 else "8 or more one time in 35"
    return Task(
        wording={
            "task-08-2": [
                f"{first} died at age {age}, and {second} died at age {after}",
                f"{birthday} birthday",
                f"at age {age}, and how many at age {after}",
            ],
            "answer-08-2": [f"loc[{age}]", f"loc[{after}]"],
        },
        right=lambda: _expected_deaths().loc[age:after].tolist(),
        tolerance=0.0051,
        mistakes={
            "These are the deaths that were observed. Use the smoothed rates.": lambda: (
                _boys()[0].loc[age:after].tolist()
            ),
            "These are the smoothed rates. A rate times the person-years gives deaths.": lambda: (
                smooth_mortality(*_boys()).loc[age:after].tolist()
            ),
            "These are rates per 100,000. There were fewer boys than that: multiply by their "
            "own person-years.": lambda: (1e5 * smooth_mortality(*_boys())).loc[age:after].tolist(),
            "These are the figures for girls. Use the two columns that the sheet loads.": lambda: (
                _expected_deaths("female").loc[age:after].tolist()
            ),
            "You have smoothed only the ages that the sheet prints. Smooth all ages, and pick "
            "afterwards.": lambda: _expected_deaths(ages=slice(5, 12)).loc[age:after].tolist(),
            f"These are ages {age - 1} and {age}. Pick by label, with .loc.": lambda: (
                _expected_deaths().loc[age - 1 : age].tolist()
            ),
        },
        hints=[
            "dl.smooth_mortality takes the deaths and the exposure of all ages, and gives rates.",
            "A rate is deaths over person-years. So how do you get from a rate back to deaths?",
        ],
        meaning="The two ages are about equally safe. With so few deaths expected, 1 or fewer "
        f"turns up one time in {few}, and {many}: among a dozen ages of "
        "childhood, neither is a surprise.",
        otherwise="Smooth all ages at once, with the default smoothness. Turn the rates into "
        f"deaths, and only then pick ages {age} and {after}.",
    )


def _closing(fit_from: int = 60) -> Task:
    groups = {45: "eight", 50: "seven", 55: "six", 60: "five", 65: "four"}[fit_from]
    spread = "about a third of a year" if fit_from >= 60 else "half a year"
    return Task(
        wording={
            "task-08-4": [f"the {groups} age groups that cover ages {fit_from} to 84"],
            "data-08-4": [f"{fit_from}:85"],
            "answer-08-4": [f"first_age={fit_from}"],
        },
        right=lambda: _at(85, _closed(fit_from)),
        tolerance=0.0051,
        mistakes={
            "The order is the wrong way round: Gompertz first.": lambda: _at(85, _closed(fit_from))[
                ::-1
            ],
            "Both numbers are Kannisto's, which is the default. Name the other with law=.": (
                lambda: _at(85, _closed(fit_from, ("kannisto", "kannisto")))
            ),
            "These are life expectancies at birth. The task asks for the years left at 85.": (
                lambda: _at(0, _closed(fit_from))
            ),
            "Your fit stops at 79, and so throws away the group 80-84. last_age is the last "
            "age inside the last group.": lambda: _at(85, _closed(fit_from, last_age=79)),
            f"You have fitted from age 70, as the lesson did. Here the fit begins at "
            f"{fit_from}.": lambda: _at(85, _closed(70)),
        },
        hints=[
            "dl.extend_mortality gives longer rates. It needs first_age, last_age and law.",
            "The group labelled 80 ends with age 84, so that is last_age.",
            "Make a life table from each set of rates, and read its column ex at 85.",
        ],
        meaning="Kannisto's law leaves them longer, as it bends downwards. Compare both with "
        "1 / m of the open group, which is Heigl's closure: three methods, and all within "
        f"{spread}.",
        otherwise=f"Fit ages {fit_from} to 84, once with each law, and give the two values "
        "of ex at 85.",
    )


def _pensioners(born: int = 1920) -> Task:
    retired, first_age = born + 65, 1933 - born
    return Task(
        wording={
            "task-08-5": [f"born in {born}"],
            "data-08-5": [f"Born in {born}", str(retired)],
            "answer-08-5": [
                f"rates of {retired}",
                f"75 in {born + 75}",
                f"85 in {born + 85}",
                f"born_{born}",
                f"loc[{born}]",
                f"begin at {first_age}",
            ],
        },
        right=lambda: _cohort(born).loc[65, "ex"],
        also_right=[lambda: _cohort(born, diagonal=True).loc[65, "ex"]],
        tolerance=0.051,
        mistakes={
            "This is still your colleague's number. In which year were these men 80, and which "
            "year's rate does he give them?": lambda: _period(retired),
            f"This is the period table of {retired + 1}. No single year will do: the men grew "
            "older as the years went by.": lambda: _period(retired + 1),
            "This is the figure for women.": lambda: _cohort(born, "female").loc[65, "ex"],
            "This is their mean age at death. The task asks for the years after 65.": lambda: (
                65 + _cohort(born).loc[65, "ex"]
            ),
            f"This is the top row of the cohort's table, which begins at {first_age}. Read it "
            "at 65.": (lambda: _cohort(born)["ex"].iloc[0]),
        },
        hints=[
            "His table gives them the rates of one year at 65, at 75 and at 85. Did they meet "
            "those?",
            "dl.to_cohorts sorts rates by year of birth. Pick these men's, and read their life "
            "expectancy at 65.",
        ],
        meaning="Death rates went on falling while these men aged. A fund that trusted the "
        "period table had to pay each pension about a year longer than it had planned.",
        otherwise=f"Follow the men born in {born} through the years, and give their ex at age 65.",
    )


def _against_the_model(adult_from: int = 15, old_from: int = 60) -> Task:
    adult, old = adult_from, old_from
    parts = partial(_parts, starts=(adult, old))
    return Task(
        wording={
            "task-08-6": [f"0 to {adult - 1}, {adult} to {old - 1}, and {old} and over"],
            "answer-08-6": [f"[0:{adult - 1}]", f"[{adult}:{old - 1}]", f"[{old}:]"],
        },
        right=parts,
        # One age adds only a few thousandths of a year, so a tolerance wide enough for two
        # decimals would let an age be counted twice. The fair variants are listed instead.
        also_right=[
            partial(parts, rules=(level, table), decimals=decimals)
            for level, table, decimals in product((True, False), (True, False), (None, 2))
        ],
        needs=["country"],
        years=range(2000, 2021),
        usual_year=2020,
        tolerance=0.001,
        mistakes={
            "The tables are the wrong way round. dl.arriaga gives the second minus the first, "
            "so the model comes first.": lambda country, year: parts(country, year, swapped=True),
            "These are the figures for women. The task asks about men.": lambda country, year: (
                parts(country, year, "female", "female")
            ),
            "You compare the country's men with the model for women.": lambda country, year: parts(
                country, year, "male", "female"
            ),
            f"Ages {adult} and {old} are counted twice. In .loc[0:{adult}], both ends count.": (
                lambda country, year: parts(country, year, overlap=1)
            ),
        },
        tolerated={
            f"Ages {adult - 1} and {old - 1} are missing. Without .loc, a slice such as "
            f"[0:{adult - 1}] drops its last row.": lambda country, year: parts(
                country, year, overlap=-1
            ),
        },
        hints=[
            "Build the men's life table first. Its ex at age 0, unrounded, is what "
            "dl.model_life_table needs, with the sex and single_ages=True.",
            "dl.arriaga(a, b) gives each age's part of b minus a. Add the parts up over each "
            "range of ages; the last one ends at 100.",
        ],
        meaning="A positive number means that your country's men do better at those ages than "
        "is usual at their life expectancy. They must then do worse at others.",
        otherwise="Your three numbers should add up to zero. If they do not, see that the model "
        "has the unrounded life expectancy, and that each age is counted once.",
    )


TASKS = {
    "08.1": varied(_doubling_time, rates_of=(2002, 2003, 2006, 2007, 2011)),
    "08.2": varied(_dangerous_age, boys_age=(5, 9)),
    "08.3": Task(
        right=lambda standard, alpha, beta: _alive(alpha + beta * _logit(standard)),
        cases=lambda: [(0.9, 0.35, 1), (0.8, -0.4, 1.3), (0.25, 0.6, 0.7), (0.97, 0.2, 1.2)],
        tolerance=0.0006,
        mistakes={
            "This is the new logit. Turn it back into a share alive.": (
                lambda standard, alpha, beta: alpha + beta * _logit(standard)
            ),
            "This is the share who have died. The task asks for the share alive.": (
                lambda standard, alpha, beta: 1 - _alive(alpha + beta * _logit(standard))
            ),
            "Your logit lacks the factor 1/2, which the way back expects.": (
                lambda standard, alpha, beta: _alive(alpha + beta * 2 * _logit(standard))
            ),
            "The way back needs 2 * Y, to undo the 1/2 in the logit.": (
                lambda standard, alpha, beta: _alive((alpha + beta * _logit(standard)) / 2)
            ),
            "You have left out both the 1/2 and the 2, so alpha has only half its effect.": (
                lambda standard, alpha, beta: _alive(alpha / 2 + beta * _logit(standard))
            ),
            "Your odds are upside down. The dead belong on top, and the living below.": (
                lambda standard, alpha, beta: _alive(alpha - beta * _logit(standard))
            ),
            "Beta multiplies only the standard's logit. Add alpha afterwards.": (
                lambda standard, alpha, beta: _alive(beta * (alpha + _logit(standard)))
            ),
            "You have not used beta. It multiplies the standard's logit.": (
                lambda standard, alpha, beta: _alive(alpha + _logit(standard))
            ),
            "On the way back, the whole denominator needs brackets. Without them Python divides "
            "by 1 and adds the rest.": (
                lambda standard, alpha, beta: 1 / _alive(alpha + beta * _logit(standard))
            ),
        },
        hints=[
            "Three steps, one line each: from the share to its logit, from that to the new "
            "logit, and back to a share.",
            "The formulas are in lesson 08b, under 'Brass: bend a table that you trust'. You "
            "need np.log on the way there and np.exp on the way back.",
        ],
        meaning="Given a whole column of survivors, the same three lines make a new life table.",
        otherwise="With alpha = 0 and beta = 1 you should get the standard back. Then try the "
        "lesson's case: 0.9 with alpha = 0.35 gives 0.817.",
    ),
    "08.4": varied(_closing, fit_from=(45, 50, 55, 65)),
    "08.5": varied(_pensioners, born=(1906, 1907, 1908, 1909, 1915, 1916, 1917)),
    "08.6": varied(_against_the_model, adult_from=(20, 25), old_from=(50, 70)),
}

WRITTEN = {
    "08.7": [
        "What is the difference between the two life expectancies that you have split up?",
        "A negative part means higher death rates than the model's at those ages.",
    ],
    "08.8": [
        "What did the model know about this country, and where does the rest come from?",
        "Think of the men of Niger and Zimbabwe in the widget of lesson 08b.",
    ],
}
