"""Sheet 10: the cohort-component projection."""

from functools import cache, partial
from typing import Any

import pandas as pd

from demolib.core.ages import SEXES
from demolib.course.task import Task
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.data.model_tables import model_life_table
from demolib.measures.fertility import tfr
from demolib.projection.assumptions import fertility_path
from demolib.projection.cohort_component import project
from demolib.projection.targets import target_projection

# A made-up town: women aged 79 and 80 on 1 January, and net migrants who are 80 at the year's end.
AGED_79, AGED_80, Q_79, Q_80, MIGRANTS = 2000, 1800, 0.03, 0.04, -25
ARRIVALS = 15
SURVIVAL = 1 - (Q_79 + Q_80) / 2
SPEEDS = ("fast", "linear", "slow")


def _small_tables() -> list[tuple[Any, ...]]:
    cases = [
        ([100, 80, 50], [0.9, 0.75, 0.4], [4, 10, -5], 60),
        ([500, 450, 420, 300, 260], [0.98, 0.96, 0.9, 0.8, 0.5], [0, 30, 20, -10, 6], 480),
    ]
    return [(*(pd.Series(c, dtype=float) for c in case[:3]), case[3]) for case in cases]


def _next_year(
    people: pd.Series, survival: pd.Series, migrants: pd.Series, babies: float, slip: str = ""
) -> pd.Series:
    survivors = people * survival + (migrants if slip == "migrants first" else 0)
    older = survivors.shift(1, fill_value=0 if slip == "no babies" else babies)
    if slip == "shift first":
        older = (people.shift(1) * survival).fillna(babies)
    if slip == "overwritten":
        older.iloc[-1] = 0
    if slip == "no deaths at the top":
        older.iloc[-1] += people.iloc[-1]
    elif slip != "open group":
        older.iloc[-1] += survivors.iloc[-1]
    return older + (0 if slip in ("no migrants", "migrants first") else migrants)


@cache
def _model_mortality() -> pd.DataFrame:
    levels = zip(SEXES, (75, 70), strict=True)
    return pd.DataFrame({sex: model_life_table(e0, sex)["mx"] for sex, e0 in levels})


def _early(level: float) -> pd.Series:
    """Egypt's birth rates of 1990, scaled to this TFR."""
    rates = load_country("Egypt").fertility.loc[1990, "female"]
    return rates * level / tfr(rates)


def _millions(fertility: pd.Series, name: str = "egypt_1990", year: int = 2030) -> float:
    future = project(
        example(name), year, start=1990, mortality=_model_mortality(), fertility=fertility
    )
    return future.balance.loc[year, "population"] / 1000


def _both(fertility: pd.Series) -> list[float]:
    """The millions of France and of Egypt in 2030, under these birth rates."""
    return [_millions(fertility, name) for name in ("france_1990", "egypt_1990")]


def _declines(first: float = 3.7, speeds: tuple[str, ...] = SPEEDS) -> list[float]:
    paths = [fertility_path(_early(first), 1990, 2030, tfr=2.1, speed=speed) for speed in speeds]
    return [_millions(rates) for rates in (_early(first), *paths)]


def _own_tfr() -> float:
    return tfr(load_country("Egypt").fertility.loc[1990, "female"])


def _timing(first: str = "A", last: str = "B", **options: Any) -> list[float]:
    patterns = example("heigl_table_11")
    path = fertility_path(patterns[first], 1990, 2030, pattern=patterns[last], **options)
    return [_millions(patterns[first]), _millions(path)]


def _status_quo(country: str, year: int, without: str = "") -> dict[str, Any]:
    place = load_country(country)
    parts = {
        "mortality": place.mortality.loc[year],
        "fertility": place.fertility.loc[year, "female"],
        "migration": 0,
    }
    return {part: table for part, table in parts.items() if part != without}


def _italy(without: str = "", start: int = 2020) -> float:
    future = project(
        load_country("Italy"), 2070, start=start, **_status_quo("Italy", 2020, without)
    )
    return future.balance.loc[2070, "population"] / 1e6


def _study(country: str, year: int, without: str = "", delay: int = 0) -> list[float]:
    place, given = load_country(country), _status_quo(country, year, without)
    start, end = year + delay, year + 50
    total = project(place, end, start=start, **given).balance["population"]
    found = target_projection(place, end, vary="fertility", total=total[year], start=start, **given)
    return [total[end] / total[year], found.value]


TASKS = {
    "10.1": Task(
        right=lambda: AGED_79 * SURVIVAL + MIGRANTS,
        tolerance=0.51,
        mistakes={
            "You have started from the women who are 80 now. Next January they will be 81.": (
                lambda: AGED_80 * SURVIVAL + MIGRANTS
            ),
            "You have used the risk at 79 only. These women turn 80 during the year, so they "
            "meet both risks.": lambda: AGED_79 * (1 - Q_79) + MIGRANTS,
            "You have used the risk at 80 only. Until their birthday these women are 79.": (
                lambda: AGED_79 * (1 - Q_80) + MIGRANTS
            ),
            "You have applied both risks in full, which makes two years. Take their mean.": (
                lambda: AGED_79 * (1 - Q_79) * (1 - Q_80) + MIGRANTS
            ),
            "These are the survivors. The migrants are still missing.": lambda: AGED_79 * SURVIVAL,
            "You have counted only those who moved in. Take off those who moved away.": lambda: (
                AGED_79 * SURVIVAL + ARRIVALS
            ),
            "You have added the migrants before the deaths. They are counted at the end of the "
            "year, so add them last.": lambda: (AGED_79 + MIGRANTS) * SURVIVAL,
            "More women leave than arrive, so net migration is negative.": lambda: (
                AGED_79 * SURVIVAL - MIGRANTS
            ),
        },
        hints=[
            "Who will be 80 next January? One of the two counts is not needed.",
            "Their chance of surviving is the mean of 1 - q at the two ages. Migrants come last.",
        ],
        meaning="The town will have more women of 80 than it has now, in spite of deaths and "
        "departures: a larger cohort has moved into that age.",
        otherwise="Take the right cohort, multiply by its chance of surviving, and add net "
        "migration.",
    ),
    "10.2": Task(
        right=_next_year,
        cases=_small_tables,
        tolerance=0.006,
        mistakes={
            "The survivors of the open group have dropped off the end. They stay in it, together "
            "with those who move up.": partial(_next_year, slip="open group"),
            "Age 0 holds only migrants. The babies belong there.": partial(
                _next_year, slip="no babies"
            ),
            "You have moved people up before applying survival, so each cohort meets the chance "
            "of the one above it.": partial(_next_year, slip="shift first"),
            "Your migrants move down a row with the survivors. They are counted by their age at "
            "the end of the year, so add them last.": partial(_next_year, slip="migrants first"),
            "The open group holds only its own survivors. Add them to those who move up, instead "
            "of replacing those.": partial(_next_year, slip="overwritten"),
            "Nobody dies in your open group. Put back its survivors, not all its people.": partial(
                _next_year, slip="no deaths at the top"
            ),
            "The migrants are missing. Add them last.": partial(_next_year, slip="no migrants"),
        },
        hints=[
            "Three steps, in this order: survive, move down one row, add the migrants.",
            ".shift(1, fill_value=...) moves a column down and puts a value of your choice on top.",
            "The shift loses the last row of the survivors. Add it to the new last row, .iloc[-1].",
        ],
        meaning="Put this in a loop over the years, with the births worked out each time, and "
        "you have written a projection program.",
        otherwise="Try it on the three ages in the task, and compare row by row. Age 0 gets "
        "migrants too.",
    ),
    "10.3": Task(
        right=lambda: _both(_early(2.1)),
        tolerance=0.051,
        mistakes={
            "These come from Egypt's own TFR of 1990. Scale the rates to 2.1 first.": lambda: _both(
                _early(_own_tfr())
            ),
            "You have multiplied the rates by 2.1. Divide them by their own TFR, too.": lambda: (
                _both(_early(2.1 * _own_tfr()))
            ),
            "Your TFR only reaches 2.1 in 2030. Here it is 2.1 from the first day.": lambda: _both(
                fertility_path(_early(_own_tfr()), 1990, 2030, tfr=2.1)
            ),
            "The order is France, then Egypt.": lambda: _both(_early(2.1))[::-1],
        },
        hints=[
            "Rates divided by their TFR have a TFR of 1. What do you multiply by to get 2.1?",
            "dl.project needs start=1990, mortality= and fertility=. The total is in the column "
            "population of the result's .balance, in thousands like the input.",
        ],
        meaning="Heigl prints 60.7 and 85.3. The whole gap between the two countries is momentum: "
        "they differ in nothing but their age structure.",
        otherwise="Give two totals for 2030, in millions. Check that your birth rates have a TFR "
        "of 2.1 and that you start in 1990.",
    ),
    "10.4": Task(
        right=_declines,
        tolerance=0.051,
        mistakes={
            "You start from Egypt's own TFR. Heigl starts from 3.7.": lambda: _declines(_own_tfr()),
            "Your three declines are all linear. Pass speed= to dl.fertility_path.": lambda: (
                _declines(speeds=("linear",) * 3)
            ),
            "Fast and slow have changed places. An early decline leaves fewer people.": lambda: (
                _declines(speeds=SPEEDS[::-1])
            ),
            "You start from the rates of the last task, which are at 2.1 already.": lambda: (
                _declines(2.1)
            ),
        },
        hints=[
            "Scale the early pattern to 3.7. That is the first assumption, and the starting point "
            "of the other three.",
            "dl.fertility_path takes the rates, the first and the last year, tfr= and speed=.",
        ],
        meaning="Heigl prints 134.4, 101.5, 109.8 and 117.8. Yours are about 2% higher, since our "
        "age pattern is only a stand-in for his, but the gaps between the speeds are alike.",
        otherwise="Give four totals for 2030 in millions: constant, fast, linear, slow.",
    ),
    "10.5": Task(
        right=_timing,
        tolerance=0.051,
        mistakes={
            "Your second projection has pattern B from the first year. It should get there "
            "gradually.": lambda: [_timing()[0], _timing("B", "A")[0]],
            "You go from B to A. Heigl's mothers get older, from A to B.": lambda: _timing(
                "B", "A"
            ),
            "Your TFR still falls to 2.1. Only the pattern is to change.": lambda: _timing(tfr=2.1),
        },
        hints=[
            'The first projection takes patterns["A"] as it is.',
            "For the second, give dl.fertility_path a pattern= and no tfr=.",
        ],
        meaning="Heigl prints 130.9 and 127.9. Later births alone make three million fewer people.",
        otherwise="Give two totals for Egypt in 2030, in millions: A throughout, then A to B.",
    ),
    "10.6": Task(
        right=_italy,
        also_right=[lambda: _italy(start=2021)],
        tolerance=0.051,
        mistakes={
            "This is still your colleague's number. A projection needs three assumptions. How "
            "many has she stated?": lambda: _italy("mortality"),
            "The death rates are right now, but the UN's migrants have come back.": lambda: _italy(
                "migration"
            ),
            "The death rates are right now, but the birth rates are the UN's projection.": lambda: (
                _italy("fertility")
            ),
        },
        hints=[
            "Compare hers.mortality.loc[2060] with italy.mortality.loc[2020].",
            "What you do not pass to dl.project comes from the country's own tables, which hold "
            "the UN's projection.",
        ],
        meaning="She had the UN's rising life expectancy in her result without knowing it. An "
        "assumption that you do not state is still an assumption.",
        otherwise="Give the total of 2070 in millions, with all three components as she describes.",
    ),
    "10.7": Task(
        right=_study,
        also_right=[lambda country, year: _study(country, year, delay=1)],
        needs=["country"],
        years=range(1990, 2021),
        usual_year=2020,
        tolerance=0.0051,
        mistakes={
            "Your death rates are the UN's, which change from year to year. Pass those of your "
            "year to both calls.": lambda country, year: _study(country, year, "mortality"),
            "Your second number has the UN's changing death rates. dl.target_projection needs the "
            "same assumptions as dl.project.": lambda country, year: [
                _study(country, year)[0],
                _study(country, year, "mortality")[1],
            ],
            "Your first number is upside down: divide the end by "
            "the start.": lambda country, year: [
                1 / _study(country, year)[0],
                _study(country, year)[1],
            ],
            "Your first number is in percent. Give it as a factor, such "
            "as 1.25.": lambda country, year: [
                100 * _study(country, year)[0],
                _study(country, year)[1],
            ],
        },
        tolerated={
            "Your projections have the UN's migrants. Pass migration=0 to both calls.": (
                lambda country, year: _study(country, year, "migration")
            ),
            "Your second number has the UN's migrants. dl.target_projection needs migration=0 "
            "too.": lambda country, year: [
                _study(country, year)[0],
                _study(country, year, "migration")[1],
            ],
            "Your birth rates are the UN's, which change from year to year. Pass those of your "
            "year to both calls.": lambda country, year: _study(country, year, "fertility"),
            "Your first number is the change as a share of the start. Divide the whole total at "
            "the end by that at the start.": lambda country, year: [
                _study(country, year)[0] - 1,
                _study(country, year)[1],
            ],
        },
        hints=[
            "Both calls get start=my_year and the same three assumptions: mortality=, fertility= "
            "and migration=0.",
            'dl.target_projection also needs vary="fertility" and total=. The TFR is its .value.',
        ],
        meaning="Compare your second number with 2.1. The difference is mostly the work of the "
        "age structure and, where many die young, of the death rates.",
        otherwise="Give the factor, then the TFR. Check that both calls have start=my_year, "
        "migration=0 and the rates of your year, and end fifty years later.",
    ),
}

WRITTEN = {
    "10.8": [
        "Draw the pyramid of your year. Which cohorts will be parents in the next fifty years, "
        "and which will die?",
        "Look at births and deaths in the last years of the target projection's .balance.",
    ],
    "10.9": [
        "Which component has no column in the table, and why not?",
        "The lesson's list under 'Reading other people's projections' gives you the questions.",
    ],
}
