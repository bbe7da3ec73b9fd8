"""Lesson 09: growth, the demographic transition and momentum."""

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES
from demolib.course.task import Task
from demolib.data.countries import country
from demolib.measures.life_table import life_table
from demolib.projection.stable import momentum

SIZES = (10, 30, 50, 70, 90)


def _increase(name: str = "Kenya", deaths: int = 1) -> pd.Series:
    """Births less `deaths` times the deaths, in percent of the mid-year population."""
    balance = country(name).balance
    mid_year = (balance["population"] + balance["population"].shift(-1)) / 2
    return (100 * (balance["births"] - deaths * balance["deaths"]) / mid_year).loc[1950:2020:10]


def _momentum(people: str = "Japan", tables: str = "Japan") -> float:
    rates = country(tables).mortality.loc[2020]
    return momentum(
        country("Japan").fertility.loc[2020, "female"],
        {sex: life_table(rates[sex], sex=sex) for sex in SEXES},
        country(people).population.loc[2020],
    )


TURNS = {
    "09.a": Task(
        right=lambda: 214 * np.exp(0.02 * 50),
        tolerance=0.51,
        mistakes={
            "You add the same number of people every year. Each year's growth builds on a larger "
            "population: use np.exp.": lambda: 214 * (1 + 0.02 * 50),
            "Close: this adds the growth once a year, like a bank. A population grows all the "
            "time, so use np.exp.": lambda: 214 * 1.02**50,
            "The years belong inside the brackets of np.exp, with the rate.": lambda: (
                214 * np.exp(0.02) * 50
            ),
        },
        hints=["Multiply the population by np.exp(r * t), where t is the years from 2020 to 2070."],
        meaning="A rate that sounds small has multiplied the population by 2.7 in fifty years.",
        otherwise="Write 2% as 0.02, and let t be the number of years that pass, not the date.",
    ),
    "09.b": Task(
        right=lambda: [size * 0.04 * (1 - size / 100) for size in SIZES],
        tolerance=0.0051,
        mistakes={
            "These are the growth rates. Multiply each by its size.": lambda: [
                0.04 * (1 - size / 100) for size in SIZES
            ],
            "This is growth without a ceiling. The factor 1 - P/K is missing.": lambda: [
                0.04 * size for size in SIZES
            ],
            "1 - P/K needs brackets, or Python multiplies before it subtracts.": lambda: [
                size * 0.04 - size / 100 for size in SIZES
            ],
        },
        hints=["In r * (1 - P / K), put sizes in place of P. Then multiply by sizes once more."],
        meaning="The growth rate falls all the way, but the number added peaks at half of K.",
        otherwise="Write r as 0.04, and K in millions, like the sizes.",
    ),
    "09.c": Task(
        right=_increase,
        tolerance=0.051,
        mistakes={
            "This is per 1,000. Divide by 10 to get percent.": lambda: 10 * _increase(),
            "These are Mexico's figures. Call crude_rates for Kenya.": lambda: _increase("Mexico"),
            "This is the birth rate alone. Take off the death rate.": lambda: _increase(deaths=0),
        },
        hints=[
            'crude_rates("Kenya") gives a table with the columns "births" and "deaths".',
            "Subtract one column from the other, in brackets, and turn per 1,000 into percent.",
        ],
        meaning="Print it: growth rises and falls again, to about where it began.",
        otherwise="Give one column: births minus deaths, with brackets around the difference "
        "before you divide.",
    ),
    "09.d": Task(
        right=lambda: 450 / 600,
        tolerance=0.0051,
        mistakes={
            "This is the final size. Divide it by the size today.": lambda: 450,
            "This is upside down: the final size goes on top.": lambda: 600 / 450,
            "This is after 30 years. One more large cohort has still to go.": lambda: 500 / 600,
        },
        hints=["Draw the three bars for today, in 30 years and in 60. How wide is each new one?"],
        meaning="Age structure can store decline as well as growth.",
        otherwise="Every new cohort is as large as today's youngest. Divide the total after 60 "
        "years by today's.",
    ),
    "09.e": Task(
        right=_momentum,
        tolerance=0.0051,
        mistakes={
            "You have used India's life tables. Make a new dictionary from Japan's.": lambda: (
                _momentum(tables="India")
            ),
            "You have used India's population. Take Japan's of 2020.": lambda: _momentum("India"),
        },
        hints=[
            'The dictionary has the names "female" and "male", each followed by a colon and a '
            "life table.",
            "dl.momentum takes the women's birth rates, the dictionary and the population.",
        ],
        meaning="Decades of low fertility have stored decline in Japan's age structure.",
        otherwise="All three arguments must be Japan's, and of 2020. Is each life table under "
        "the right name?",
    ),
}
