"""Lesson 03: standardisation."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.measures.standardisation import crude_rate, kitagawa


def _mid_year(name: str, year: int) -> pd.DataFrame:
    population = country(name).population
    return (population.loc[year] + population.loc[year + 1]) / 2


def _people(name: str) -> pd.Series:
    return _mid_year(name, 2020).sum(axis=1)


def _rates(name: str) -> pd.Series:
    """Deaths per 1,000 in 2020, for both sexes together."""
    deaths = _mid_year(name, 2020) * country(name).mortality.loc[2020]
    return 1000 * deaths.sum(axis=1) / _people(name)


def _italian_rates() -> pd.Series:
    return 1000 * country("Italy").mortality.loc[2000, "male"]


def _italians(year: int) -> pd.Series:
    return country("Italy").population.loc[year, "male"]


def _parts(first: str, second: str) -> list[float]:
    return list(kitagawa(_rates(first), _people(first), _rates(second), _people(second)).sum())


TURNS = {
    "03.a": Task(
        right=lambda: 3 * 0.75 + 44 * 0.25,
        tolerance=0.051,
        mistakes={
            "This is the plain mean of the two rates. Weight each by its share of the people.": (
                lambda: (3 + 44) / 2
            ),
            "This is the number of deaths. The town has more than 1,000 people.": lambda: (
                3 * 1.5 + 44 * 0.5
            ),
        },
        hints=["What share of Hilltop is under 60, and what share is older?"],
        meaning="The crude rate lies between the two rates, nearer to that of the larger group.",
        otherwise="Multiply each rate by its group's share of the whole town, and add the two.",
    ),
    "03.b": Task(
        right=lambda: crude_rate(_italian_rates(), _italians(2000) + _italians(2001)),
        tolerance=0.006,
        mistakes={
            "These are the men of 1 January. Take the mean of this January and the next.": (
                lambda: crude_rate(_italian_rates(), _italians(2000))
            ),
            "Only the second year is halved. Put the sum of the two years in brackets.": (
                lambda: crude_rate(_italian_rates(), _italians(2000) + _italians(2001) / 2)
            ),
            "This is the plain mean of the rates. They need the men as weights.": lambda: (
                _italian_rates().mean()
            ),
        },
        hints=[
            'italy.population.loc[2000, "male"] holds the men on 1 January. You need 2001, too.',
            "Give dl.crude_rate the rates first and the mid-year men second. Then mind the unit.",
        ],
        meaning="The same steps give the crude rate of any country, year and sex.",
        otherwise="Use the mean of the men of 2000 and 2001, and give dl.crude_rate the rates "
        "before the people.",
    ),
    "03.c": Task(
        right=lambda: crude_rate(_rates("Germany"), _people("Egypt")),
        tolerance=0.006,
        mistakes={
            "These are Egypt's rates with Germany's weights. The standard lends its weights.": (
                lambda: crude_rate(_rates("Egypt"), _people("Germany"))
            ),
            "This is Germany's crude rate. Take the weights from Egypt.": lambda: crude_rate(
                _rates("Germany"), _people("Germany")
            ),
            "You have weighted by people. Use their shares, the column w.": lambda: (
                _rates("Germany") * _people("Egypt")
            ).sum(),
        },
        hints=["The column m comes from one table, and the column w from the other."],
        meaning="With Egypt's age structure, Germany would have about a third of Egypt's rate.",
        otherwise="Multiply Germany's rates by Egypt's weights, in brackets, and add up.",
    ),
    "03.d": Task(
        right=lambda: 130 / 116,
        tolerance=0.006,
        mistakes={
            "This is upside down. The observed deaths go on top.": lambda: 116 / 130,
            "These are the expected deaths. Compare the observed ones with them.": lambda: 116,
            "You compare with Newtown's own deaths. Apply its rates to the miners.": lambda: (
                130 / 58
            ),
        },
        hints=["How many of each age group would die at Newtown's rates? Add those up first."],
        meaning="More miners died than their ages explain.",
        otherwise="Expected deaths are people times rate, over 1000, for both groups together. "
        "Divide the observed deaths by them.",
    ),
    "03.e": Task(
        right=lambda: _parts("Germany", "Japan"),
        tolerance=0.006,
        mistakes={
            "This explains Germany minus Japan. Give dl.kitagawa Germany's columns first.": (
                lambda: _parts("Japan", "Germany")
            ),
            "These are still the parts for Egypt and Germany. Call dl.kitagawa again.": (
                lambda: _parts("Egypt", "Germany")
            ),
        },
        hints=["Germany is A and Japan is B. Give the result a new name, and add up each column."],
        meaning="Japan's lower death rates make up for its greater age.",
        otherwise="dl.kitagawa takes Germany's m and P, then Japan's. List the sums of its "
        'columns "rates" and "structure".',
    ),
}
