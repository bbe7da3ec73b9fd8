"""Lesson 00b: tables by year and age, filters, sums of products, and migration."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.data.examples import example


def _danes(year: int) -> pd.DataFrame:
    return example("denmark_population").loc[year]


def _growth(last: int = 2010) -> pd.Series:
    return (_danes(last) - _danes(1990)).sum()


def _states(above: float = 0, below: float = 1e6, column: str = "area_km2") -> pd.Series:
    states = example("germany_states_2011")
    return states.loc[states["people_per_km2"].between(above, below, "neither"), column]


def _germans(year: int) -> pd.DataFrame:
    """The mid-year population."""
    people = country("Germany").population
    return (people.loc[year] + people.loc[year + 1]) / 2


def _birth_rates(year: int = 1965) -> pd.Series:
    return country("Germany").fertility.loc[year, "female"]


def _rates_2008(*flows: int) -> list[float]:
    return [1000 * flow / _germans(2008).sum().sum() for flow in flows]


TURNS = {
    "00b.a": Task(
        right=lambda: _danes(2005).loc[65:74, "male"].sum(),
        tolerance=0.5,
        mistakes={
            "Age 74 is missing. The second step needs its own .loc.": lambda: (
                _danes(2005).loc[65:73, "male"].sum()
            ),
            "Age 75 has slipped in. With .loc, a range includes its end.": lambda: (
                _danes(2005).loc[65:75, "male"].sum()
            ),
            'These are the women. Pick the column "male".': lambda: (
                _danes(2005).loc[65:74, "female"].sum()
            ),
        },
        hints=["Take the line for the women of 1990, and change the year, ages and column."],
        meaning="These two steps work on every table by year and age.",
        otherwise='Pick 2005 with one .loc, then 65:74 and "male" with another, and add up.',
    ),
    "00b.b": Task(
        right=lambda: _growth().sum(),
        tolerance=0.5,
        mistakes={
            "These are only the women. Add up both columns.": lambda: _growth()["female"],
            "This is the stock of 2010. Subtract that of 1990.": lambda: _danes(2010).sum().sum(),
        },
        hints=["The total of one year is population.loc[1990].sum().sum(). You need two totals."],
        meaning="Two stocks give the change, but do not say which flows caused it.",
        otherwise="Subtract the total of 1990 from that of 2010. Each needs .sum() twice.",
    ),
    "00b.c": Task(
        right=lambda: _states(300).sum(),
        tolerance=0.5,
        mistakes={
            "These are the other states. 'More than' is >.": lambda: _states(below=300).sum(),
            "You have added up densities. Filter on the density, but add up the area.": lambda: (
                _states(300, column="people_per_km2").sum()
            ),
            "This counts the states. Use your filter in .loc to pick their areas.": lambda: len(
                _states(300)
            ),
        },
        hints=[
            "First make a filter like crowded, under a new name.",
            'Then pick states.loc[your_filter, "area_km2"], and add up.',
        ],
        meaning="A filter can stand wherever .loc expects rows.",
        otherwise='Filter on "people_per_km2", and add up "area_km2" in the rows that are left.',
    ),
    "00b.d": Task(
        right=lambda: _states(100, 250).sum(),
        tolerance=0.5,
        mistakes={
            "The upper limit is missing. Join it on with &.": lambda: _states(100).sum(),
            "The lower limit is missing. Join it on with &.": lambda: _states(below=250).sum(),
            "No state meets both conditions. Look at the directions of > and <, and compare "
            "the density in both.": lambda: 0,
        },
        hints=['The filter has the form (...) & (...), with states["people_per_km2"] in each.'],
        meaning="More than half of Germany's land is in this middle group of states.",
        otherwise='Put both limits on "people_per_km2", and add up "area_km2" in those rows.',
    ),
    "00b.e": Task(
        right=lambda: (_birth_rates() * _germans(2015)["female"]).sum(),
        tolerance=500,
        mistakes={
            "These are the rates of 2015 again. Pick those of 1965.": lambda: (
                _birth_rates(2015) * _germans(2015)["female"]
            ).sum(),
            "You have added up before multiplying. Each rate belongs to the women of one age: "
            "multiply first.": lambda: _birth_rates().sum() * _germans(2015)["female"].sum(),
        },
        hints=[
            "Follow the lines for birth_rates and births_2015, with another year and new names.",
            "Put brackets around the product, so that .sum() adds up all of it.",
        ],
        meaning="Holding the people fixed and changing the rates shows what the rates alone do.",
        otherwise='Multiply the birth rates of 1965 by people["female"], and add up the product.',
    ),
    "00b.f": Task(
        right=lambda: (63_100 - 64_000) - (520 - 810),
        tolerance=0.5,
        mistakes={
            "This is the whole change. Take away the natural change.": lambda: -900,
            "You have added the natural change. Subtract it.": lambda: -900 + (520 - 810),
            "Births minus deaths needs its brackets.": lambda: -900 - 520 - 810,
            "The change is the later stock minus the earlier one.": lambda: 900 - (520 - 810),
        },
        hints=["Follow the formula: (last stock - first stock) - (births - deaths)."],
        meaning="More left than came, but a residual cannot say how many did either.",
        otherwise="Subtract the natural change from the change in the stock. Both are negative.",
    ),
    "00b.g": Task(
        right=lambda: _rates_2008(682_000, 738_000),
        tolerance=0.051,
        mistakes={
            "These are the net and the gross rate. Take each flow on its own.": lambda: _rates_2008(
                682_000 - 738_000, 682_000 + 738_000
            ),
            "These are numbers of moves. Divide each by the person-years.": lambda: [
                682_000,
                738_000,
            ],
        },
        hints=["Work out each rate like net_rate, from one flow. Then write [first, second]."],
        meaning="Nearly one inhabitant in a hundred left, and almost as many came.",
        otherwise="Divide each flow by lived_2008, multiply by 1000, and list immigration first.",
    ),
}
