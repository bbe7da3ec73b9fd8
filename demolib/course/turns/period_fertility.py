"""Lesson 05: period fertility."""

import pandas as pd

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.measures.fertility import tfr
from demolib.measures.life_table import life_table
from demolib.measures.reproduction import nrr

YEARBOOK = (20, 80, 120, 90, 30, 8)


def _f(name: str, year: int = 2020) -> pd.Series:
    return country(name).fertility.loc[year, "female"]


def _women(name: str) -> pd.Series:
    women = country(name).population["female"]
    return (women.loc[2020] + women.loc[2021]) / 2


def _gfr(last: int, name: str = "Mexico") -> float:
    return 1000 * (_f(name) * _women(name)).sum() / _women(name).loc[15:last].sum()


def _mothers_age(offset: float) -> float:
    births = _f("Qatar") * _women("Qatar")
    return ((births.index + offset) * births).sum() / births.sum()


def _table(name: str, year: int, sex: str = "female") -> pd.DataFrame:
    return life_table(country(name).mortality.loc[year, sex], sex=sex)


def _mixed_nrr(mothers: str = "Mali", survivors: str = "Iceland") -> float:
    return float(nrr(_f(mothers, 1950), _table(survivors, 1950)))


def _egypt_nrr(sex: str = "female") -> float:
    return float(nrr(_f("Egypt", 1960), _table("Egypt", 1960, sex)))


TURNS = {
    "05.a": Task(
        right=lambda: _gfr(44),
        tolerance=0.051,
        mistakes={
            "Your women include those aged 45. In .loc, both ends count.": lambda: _gfr(45),
            "Age 44 is missing. Without .loc, a slice stops before its end.": lambda: _gfr(43),
            "This is Qatar's rate. Use Mexico's births and women.": lambda: _gfr(44, "Qatar"),
        },
        hints=['The births are f_mexico times people_mexico["female"], added up over all ages.'],
        meaning="The same births over fewer women give a higher rate.",
        otherwise="Both the births and the women must be Mexico's. The lesson's names births and "
        "women hold Qatar's. Keep one decimal.",
    ),
    "05.b": Task(
        right=lambda: 5 * sum(YEARBOOK) / 1000,
        tolerance=0.0051,
        mistakes={
            "This is a fifth of the TFR. A woman spends five years in each group.": lambda: (
                sum(YEARBOOK) / 1000
            ),
            "The island's groups were ten years wide. These are narrower.": lambda: (
                10 * sum(YEARBOOK) / 1000
            ),
            "This is the plain sum. It still needs the width, and is still per 1,000 women.": (
                lambda: sum(YEARBOOK)
            ),
        },
        hints=["How many years does each rate hold? And how many women does it refer to?"],
        meaning="Printed tables nearly always need both steps: the width and the 1,000.",
        otherwise="Add up the rates, multiply by the width of a group, and make it per woman.",
    ),
    "05.c": Task(
        right=lambda: _mothers_age(0.5),
        tolerance=0.051,
        mistakes={
            "Mothers aged 20 are 20.5 on average. Add half a year to the labels.": lambda: (
                _mothers_age(0)
            ),
            "The island's groups were ten years wide. These are single ages.": lambda: _mothers_age(
                5
            ),
        },
        hints=[
            "births_by_age.index holds the ages. How far on is the middle of a single age?",
            "Multiply the middles by the births, add up, and divide by the sum of the births.",
        ],
        meaning="This mean depends on how many women each age has; the mean age at birth does not.",
        otherwise="Use births_by_age as the weights, both above and below the line.",
    ),
    "05.d": Task(
        right=_mixed_nrr,
        tolerance=0.0075,  # the share of girls may be rounded to three decimals
        mistakes={
            "These are children of both sexes. Multiply by girls.": lambda: 2.05 * _mixed_nrr(),
            "This is Mali's own NRR. Make a new share from Iceland's column of alive.": lambda: (
                _mixed_nrr(survivors="Mali")
            ),
            "This is Iceland's own NRR. Keep Mali's birth rates.": lambda: _mixed_nrr("Iceland"),
        },
        hints=['Build the share alive from alive["Iceland"], and multiply it by f_mali.'],
        meaning="It was deaths, not a lack of births, that held Mali's generations back.",
        otherwise="Take the mean of each row of Iceland's shares and the next, multiply by Mali's "
        "rates, add up, and keep the girls. Keep two decimals.",
    ),
    "05.e": Task(
        right=lambda: tfr(_f("Egypt", 1960)) / _egypt_nrr(),
        tolerance=0.0075,
        mistakes={
            "This is the NRR. One more division gives the TFR that would make it 1.": _egypt_nrr,
            "The fraction is upside down. The TFR belongs on top.": lambda: (
                _egypt_nrr() / tfr(_f("Egypt", 1960))
            ),
            "You have used the death rates of men. It is the girls who must survive.": lambda: (
                tfr(_f("Egypt", 1960)) / _egypt_nrr("male")
            ),
        },
        hints=[
            "Copy the lines that made f_mali and table_mali, with new names, egypt and 1960.",
            "dl.tfr needs the birth rates. dl.nrr needs them and the life table.",
        ],
        meaning="With 2.1 children per woman, Egypt's generations would have shrunk fast.",
        otherwise="Take both the birth rates and the women's death rates from Egypt in 1960.",
    ),
}
