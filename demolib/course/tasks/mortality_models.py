"""Sheet 08: mortality models."""

from functools import lru_cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.data.model_tables import model_life_table
from demolib.measures.lexis import to_cohorts
from demolib.measures.life_table import life_expectancy, life_table
from demolib.measures.mortality_laws import extend_mortality, smooth_mortality
from demolib.measures.two_tables import arriaga

# Danish men in 2012, deaths per 1,000 person-years, rounded as on the sheet.
AT_50, AT_80 = 3.96, 68.29
SLOPE = np.log(AT_80 / AT_50) / 30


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
    laws: tuple[str, ...] = ("gompertz", "kannisto"), first_age: int = 60, last_age: int = 84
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


def _cohort(sex: str = "male", diagonal: bool = False) -> pd.DataFrame:
    return life_table(to_cohorts(example("usa_mortality")[sex], diagonal=diagonal).loc[1920])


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
    ends: tuple[int, int] = (14, 59),
    decimals: int | None = None,
) -> list[float]:
    model, real = _pair(country, year, sex, model_sex, rules)
    years = arriaga(real, model) if swapped else arriaga(model, real)
    sums = [years.loc[: ends[0]].sum(), years.loc[15 : ends[1]].sum(), years.loc[60:].sum()]
    return sums if decimals is None else [round(part, decimals) for part in sums]


TASKS = {
    "08.1": Task(
        right=lambda: np.log(2) / SLOPE,
        tolerance=0.051,
        mistakes={
            "This is the slope b. One more step turns it into a doubling time.": lambda: SLOPE,
            "You have shared the whole factor out evenly over the years. Factors multiply, so "
            "take the logarithm before you divide by the years.": lambda: (
                np.log(2) / (AT_80 / AT_50 / 30)
            ),
            "You have taken the logarithm of the difference. The law is about factors: divide "
            "one rate by the other.": lambda: np.log(2) / (np.log(AT_80 - AT_50) / 30),
            "Your slope is for all thirty years together. It should be per year of age.": lambda: (
                np.log(2) / (30 * SLOPE)
            ),
            "Your logarithm has base 10, like Excel's LOG. The law needs the natural one, "
            "np.log.": lambda: np.log(2) / (SLOPE / np.log(10)),
            "A time cannot be negative. The rate of the older men belongs on top.": lambda: (
                -np.log(2) / SLOPE
            ),
            "The rate has doubled when its logarithm has grown by ln 2, not by 2.": lambda: (
                2 / SLOPE
            ),
            "You divide one logarithm by the other. Divide the rates, and take the logarithm of "
            "the result.": lambda: np.log(2) / (np.log(AT_80) / np.log(AT_50) / 30),
        },
        hints=[
            "By what factor does the rate grow in these thirty years? Its logarithm, per year "
            "of age, is the slope b.",
            "The doubling time is the number of years in which b adds up to np.log(2).",
        ],
        meaning="That is a little slower than for Danish women: men start higher, and women "
        "catch up with age.",
        otherwise="Find the slope b first, and print it: for human adults it is near 0.1.",
    ),
    "08.2": Task(
        right=lambda: _expected_deaths().loc[8:9].tolist(),
        tolerance=0.0051,
        mistakes={
            "These are the deaths that were observed. Use the smoothed rates.": lambda: (
                _boys()[0].loc[8:9].tolist()
            ),
            "These are the smoothed rates. A rate times the person-years gives deaths.": lambda: (
                smooth_mortality(*_boys()).loc[8:9].tolist()
            ),
            "These are rates per 100,000. There were fewer boys than that: multiply by their "
            "own person-years.": lambda: (1e5 * smooth_mortality(*_boys())).loc[8:9].tolist(),
            "These are the figures for girls. Use the two columns that the sheet loads.": lambda: (
                _expected_deaths("female").loc[8:9].tolist()
            ),
            "You have smoothed only the ages that the sheet prints. Smooth all ages, and pick "
            "afterwards.": lambda: _expected_deaths(ages=slice(5, 12)).loc[8:9].tolist(),
            "These are ages 7 and 8. Pick by label, with .loc.": lambda: (
                _expected_deaths().loc[7:8].tolist()
            ),
        },
        hints=[
            "dl.smooth_mortality takes the deaths and the exposure of all ages, and gives rates.",
            "A rate is deaths over person-years. So how do you get from a rate back to deaths?",
        ],
        meaning="The two ages are about equally safe. With so few deaths expected, 1 or fewer "
        "turns up one time in seven, and 8 or more one time in 35: among a dozen ages of "
        "childhood, neither is a surprise.",
        otherwise="Smooth all ages at once, with the default smoothness. Turn the rates into "
        "deaths, and only then pick ages 8 and 9.",
    ),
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
    "08.4": Task(
        right=lambda: _at(85, _closed()),
        tolerance=0.0051,
        mistakes={
            "The order is the wrong way round: Gompertz first.": lambda: _at(85, _closed())[::-1],
            "Both numbers are Kannisto's, which is the default. Name the other with law=.": (
                lambda: _at(85, _closed(("kannisto", "kannisto")))
            ),
            "These are life expectancies at birth. The task asks for the years left at 85.": (
                lambda: _at(0, _closed())
            ),
            "Your fit stops at 79, and so throws away the group 80-84. last_age is the last "
            "age inside the last group.": lambda: _at(85, _closed(last_age=79)),
            "You have fitted from age 70, as the lesson did. Here the fit begins at 60.": lambda: (
                _at(85, _closed(first_age=70))
            ),
        },
        hints=[
            "dl.extend_mortality gives longer rates. It needs first_age, last_age and law.",
            "The group labelled 80 ends with age 84, so that is last_age.",
            "Make a life table from each set of rates, and read its column ex at 85.",
        ],
        meaning="Kannisto's law leaves them longer, as it bends downwards. Compare both with "
        "1 / m of the open group, which is Heigl's closure: three methods, and all within about "
        "a third of a year.",
        otherwise="Fit ages 60 to 84, once with each law, and give the two values of ex at 85.",
    ),
    "08.5": Task(
        right=lambda: _cohort().loc[65, "ex"],
        also_right=[lambda: _cohort(diagonal=True).loc[65, "ex"]],
        tolerance=0.051,
        mistakes={
            "This is still your colleague's number. In which year were these men 80, and which "
            "year's rate does he give them?": lambda: _period(1985),
            "This is the period table of 1986. No single year will do: the men grew older as "
            "the years went by.": lambda: _period(1986),
            "This is the figure for women.": lambda: _cohort("female").loc[65, "ex"],
            "This is their mean age at death. The task asks for the years after 65.": lambda: (
                65 + _cohort().loc[65, "ex"]
            ),
            "This is the top row of the cohort's table, which begins at 13. Read it at 65.": (
                lambda: _cohort()["ex"].iloc[0]
            ),
        },
        hints=[
            "His table gives them the rates of 1985 at 65, at 75 and at 85. Did they meet those?",
            "dl.to_cohorts sorts rates by year of birth. Pick these men's, and read their life "
            "expectancy at 65.",
        ],
        meaning="Death rates went on falling while these men aged. A fund that trusted the "
        "period table had to pay each pension about a year longer than it had planned.",
        otherwise="Follow the men born in 1920 through the years, and give their ex at age 65.",
    ),
    "08.6": Task(
        right=_parts,
        # One age adds only a few thousandths of a year, so a tolerance wide enough for two
        # decimals would let an age be counted twice. The fair variants are listed instead.
        also_right=[
            partial(_parts, rules=(level, table), decimals=decimals)
            for level, table, decimals in product((True, False), (True, False), (None, 2))
        ],
        needs=["country"],
        years=range(2000, 2021),
        usual_year=2020,
        tolerance=0.001,
        mistakes={
            "The tables are the wrong way round. dl.arriaga gives the second minus the first, "
            "so the model comes first.": lambda country, year: _parts(country, year, swapped=True),
            "These are the figures for women. The task asks about men.": lambda country, year: (
                _parts(country, year, "female", "female")
            ),
            "You compare the country's men with the model for women.": lambda country, year: _parts(
                country, year, "male", "female"
            ),
            "Ages 15 and 60 are counted twice. In .loc[0:15], both ends count.": (
                lambda country, year: _parts(country, year, ends=(15, 60))
            ),
        },
        tolerated={
            "Ages 14 and 59 are missing. Without .loc, a slice such as [0:14] drops its last "
            "row.": lambda country, year: _parts(country, year, ends=(13, 58)),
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
    ),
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
