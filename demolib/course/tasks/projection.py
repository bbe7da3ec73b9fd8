"""Sheet 10: the cohort-component projection."""

from functools import cache, partial
from typing import Any

import pandas as pd

from demolib.core.ages import SEXES
from demolib.course.task import Task, varied
from demolib.data.countries import country as load_country
from demolib.data.examples import example
from demolib.data.model_tables import model_life_table
from demolib.measures.fertility import tfr
from demolib.projection.assumptions import fertility_path
from demolib.projection.cohort_component import project
from demolib.projection.targets import target_projection

# A made-up town: women aged 80 on 1 January, and arrivals who are 80 at the year's end.
AGED_80, ARRIVALS, Q_79, Q_80 = 1800, 15, 0.03, 0.04
SURVIVAL = 1 - (Q_79 + Q_80) / 2
SPEEDS = ("fast", "linear", "slow")
LAST_YEARS = (2025, 2035, 2040, 2045)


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


def _millions(fertility: pd.Series, year: int, name: str = "egypt_1990") -> float:
    future = project(
        example(name), year, start=1990, mortality=_model_mortality(), fertility=fertility
    )
    return future.balance.loc[year, "population"] / 1000


def _both(until: int, fertility: pd.Series) -> list[float]:
    """The millions of France and of Egypt in the last year, under these birth rates."""
    return [_millions(fertility, until, name) for name in ("france_1990", "egypt_1990")]


def _declines(until: int, first: float, speeds: tuple[str, ...] = SPEEDS) -> list[float]:
    paths = [fertility_path(_early(first), 1990, until, tfr=2.1, speed=speed) for speed in speeds]
    return [_millions(rates, until) for rates in (_early(first), *paths)]


def _own_tfr() -> float:
    return tfr(load_country("Egypt").fertility.loc[1990, "female"])


def _timing(until: int, first: str = "A", last: str = "B", **options: Any) -> list[float]:
    patterns = example("heigl_table_11")
    path = fertility_path(patterns[first], 1990, until, pattern=patterns[last], **options)
    return [_millions(patterns[first], until), _millions(path, until)]


def _status_quo(country: str, year: int, without: str = "") -> dict[str, Any]:
    place = load_country(country)
    parts = {
        "mortality": place.mortality.loc[year],
        "fertility": place.fertility.loc[year, "female"],
        "migration": 0,
    }
    return {part: table for part, table in parts.items() if part != without}


def _italy(end: int, without: str = "", start: int = 2020) -> float:
    future = project(load_country("Italy"), end, start=start, **_status_quo("Italy", 2020, without))
    return future.balance.loc[end, "population"] / 1e6


def _study(
    country: str, year: int, without: str = "", delay: int = 0, *, horizon: int
) -> list[float]:
    place, given = load_country(country), _status_quo(country, year, without)
    start, end = year + delay, year + horizon
    total = project(place, end, start=start, **given).balance["population"]
    found = target_projection(place, end, vary="fertility", total=total[year], start=start, **given)
    return [total[end] / total[year], found.value]


def _one_cohort(aged_79: int = 2000, departures: int = 40) -> Task:
    migrants = ARRIVALS - departures
    return Task(
        wording={
            "task-10-1": [f"{aged_79:,} women", f"{departures} have moved away"],
            "answer-10-1": [f"{aged_79} *", f"(15 - {departures})"],
        },
        right=lambda: aged_79 * SURVIVAL + migrants,
        tolerance=0.51,
        mistakes={
            "You have started from the women who are 80 now. Next January they will be 81.": (
                lambda: AGED_80 * SURVIVAL + migrants
            ),
            "You have used the risk at 79 only. These women turn 80 during the year, so they "
            "meet both risks.": lambda: aged_79 * (1 - Q_79) + migrants,
            "You have used the risk at 80 only. Until their birthday these women are 79.": (
                lambda: aged_79 * (1 - Q_80) + migrants
            ),
            "You have applied both risks in full, which makes two years. Take their mean.": (
                lambda: aged_79 * (1 - Q_79) * (1 - Q_80) + migrants
            ),
            "These are the survivors. The migrants are still missing.": lambda: aged_79 * SURVIVAL,
            "You have counted only those who moved in. Take off those who moved away.": lambda: (
                aged_79 * SURVIVAL + ARRIVALS
            ),
            "You have added the migrants before the deaths. They are counted at the end of the "
            "year, so add them last.": lambda: (aged_79 + migrants) * SURVIVAL,
            "More women leave than arrive, so net migration is negative.": lambda: (
                aged_79 * SURVIVAL - migrants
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
    )


def _replacement(until: int = 2030) -> Task:
    both, heigls = partial(_both, until), until == 2030
    return Task(
        wording={
            "task-10-3": [f"{'are' if heigls else 'are adapted from'} exercise 6", f"{until}"],
            "answer-10-3": [f"{until}"],
        },
        right=lambda: both(_early(2.1)),
        tolerance=0.051,
        mistakes={
            "These come from Egypt's own TFR of 1990. Scale the rates to 2.1 first.": lambda: both(
                _early(_own_tfr())
            ),
            "You have multiplied the rates by 2.1. Divide them by their own TFR, too.": lambda: (
                both(_early(2.1 * _own_tfr()))
            ),
            f"Your TFR only reaches 2.1 in {until}. Here it is 2.1 from the first day.": lambda: (
                both(fertility_path(_early(_own_tfr()), 1990, until, tfr=2.1))
            ),
            "The order is France, then Egypt.": lambda: both(_early(2.1))[::-1],
        },
        hints=[
            "Rates divided by their TFR have a TFR of 1. What do you multiply by to get 2.1?",
            "dl.project needs start=1990, mortality= and fertility=. The total is in the column "
            "population of the result's .balance, in thousands like the input.",
        ],
        meaning=("Heigl prints 60.7 and 85.3. " if heigls else "")
        + "The whole gap between the two countries is momentum: they differ in nothing but their "
        "age structure.",
        otherwise=f"Give two totals for {until}, in millions. Check that your birth rates have a "
        "TFR of 2.1 and that you start in 1990.",
    )


def _speed(until: int = 2030, first_tfr: float = 3.7) -> Task:
    declines, heigls = partial(_declines, until), (until, first_tfr) == (2030, 3.7)
    who = "Heigl" if heigls else "The task"
    return Task(
        wording={
            "task-10-4": [
                f"a TFR of {first_tfr}, the figure that Heigl uses"
                if heigls
                else f"an assumed TFR of {first_tfr}",
                f"{until}",
            ],
            "answer-10-4": [f"* {first_tfr}", f"{until}"],
        },
        right=lambda: declines(first_tfr),
        tolerance=0.051,
        mistakes={
            f"You start from Egypt's own TFR. {who} starts from {first_tfr}.": lambda: declines(
                _own_tfr()
            ),
            "Your three declines are all linear. Pass speed= to dl.fertility_path.": lambda: (
                declines(first_tfr, speeds=("linear",) * 3)
            ),
            "Fast and slow have changed places. An early decline leaves fewer people.": lambda: (
                declines(first_tfr, speeds=SPEEDS[::-1])
            ),
            "You start from the rates of the last task, which are at 2.1 already.": lambda: (
                declines(2.1)
            ),
        },
        hints=[
            "Scale the early pattern to the task's first TFR. That is the first assumption, and "
            "the starting point of the other three.",
            "dl.fertility_path takes the rates, the first and the last year, tfr= and speed=.",
        ],
        meaning="Heigl prints 134.4, 101.5, 109.8 and 117.8. Yours are about 2% higher, since our "
        "age pattern is only a stand-in for his, but the gaps between the speeds are alike."
        if heigls
        else "The three declines end at the same TFR, but not at the same total: the births on the "
        "way there count, too.",
        otherwise=f"Give four totals for {until} in millions: constant, fast, linear, slow.",
    )


def _later_births(until: int = 2030) -> Task:
    timing = partial(_timing, until)
    return Task(
        wording={"task-10-5": [f"{until}"], "answer-10-5": [f"{until}"]},
        right=timing,
        tolerance=0.051,
        mistakes={
            "Your second projection has pattern B from the first year. It should get there "
            "gradually.": lambda: [timing()[0], timing("B", "A")[0]],
            "You go from B to A. Heigl's mothers get older, from A to B.": lambda: timing("B", "A"),
            "Your TFR still falls to 2.1. Only the pattern is to change.": lambda: timing(tfr=2.1),
        },
        hints=[
            'The first projection takes patterns["A"] as it is.',
            "For the second, give dl.fertility_path a pattern= and no tfr=.",
        ],
        meaning="Heigl prints 130.9 and 127.9. Later births alone make three million fewer people."
        if until == 2030
        else "Later births alone make millions fewer people, although the TFR is the same.",
        otherwise=f"Give two totals for Egypt in {until}, in millions: A throughout, then A to B.",
    )


def _unstated_assumption(end: int = 2070) -> Task:
    italy = partial(_italy, end)
    return Task(
        wording={
            "task-10-6": [f"{end}"],
            "data-10-6": [f"{end}"],
            "answer-10-6": [f"{end}", "over four million" if end == 2070 else "millions"],
        },
        right=italy,
        also_right=[lambda: italy(start=2021)],
        tolerance=0.051,
        mistakes={
            "This is still your colleague's number. A projection needs three assumptions. How "
            "many has she stated?": lambda: italy("mortality"),
            "The death rates are right now, but the UN's migrants have come back.": lambda: italy(
                "migration"
            ),
            "The death rates are right now, but the birth rates are the UN's projection.": lambda: (
                italy("fertility")
            ),
        },
        hints=[
            "Compare hers.mortality.loc[2040] with italy.mortality.loc[2020].",
            "What you do not pass to dl.project comes from the country's own tables, which hold "
            "the UN's projection.",
        ],
        meaning="She had the UN's rising life expectancy in her result without knowing it. An "
        "assumption that you do not state is still an assumption.",
        otherwise=f"Give the total of {end} in millions, with all three components as she "
        "describes.",
    )


def _keeping_its_size(horizon: int = 50) -> Task:
    study = partial(_study, horizon=horizon)
    years = "fifty years" if horizon == 50 else f"{horizon} years"
    return Task(
        wording={
            "task-10-7": [years, f"my_year + {horizon}"],
            "answer-10-7": [f"my_year + {horizon}", f"my_year + {horizon // 2}"],
            "task-10-8": [years],
        },
        right=study,
        also_right=[lambda country, year: study(country, year, delay=1)],
        needs=["country"],
        years=range(1990, 2021),
        usual_year=2020,
        tolerance=0.0051,
        mistakes={
            "Your death rates are the UN's, which change from year to year. Pass those of your "
            "year to both calls.": lambda country, year: study(country, year, "mortality"),
            "Your second number has the UN's changing death rates. dl.target_projection needs the "
            "same assumptions as dl.project.": lambda country, year: [
                study(country, year)[0],
                study(country, year, "mortality")[1],
            ],
            "Your first number is upside down: divide the end by "
            "the start.": lambda country, year: [
                1 / study(country, year)[0],
                study(country, year)[1],
            ],
            "Your first number is in percent. Give it as a factor, such "
            "as 1.25.": lambda country, year: [
                100 * study(country, year)[0],
                study(country, year)[1],
            ],
        },
        tolerated={
            "Your projections have the UN's migrants. Pass migration=0 to both calls.": (
                lambda country, year: study(country, year, "migration")
            ),
            "Your second number has the UN's migrants. dl.target_projection needs migration=0 "
            "too.": lambda country, year: [
                study(country, year)[0],
                study(country, year, "migration")[1],
            ],
            "Your birth rates are the UN's, which change from year to year. Pass those of your "
            "year to both calls.": lambda country, year: study(country, year, "fertility"),
            "Your first number is the change as a share of the start. Divide the whole total at "
            "the end by that at the start.": lambda country, year: [
                study(country, year)[0] - 1,
                study(country, year)[1],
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
        f"migration=0 and the rates of your year, and end {years} later.",
    )


TASKS = {
    "10.1": varied(_one_cohort, aged_79=(2200, 2400, 2600, 2800), departures=(45, 50, 55, 60)),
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
    "10.3": varied(_replacement, until=LAST_YEARS),
    "10.4": varied(_speed, until=LAST_YEARS, first_tfr=(3.3, 3.5, 3.9, 4.1)),
    "10.5": varied(_later_births, until=LAST_YEARS),
    "10.6": varied(_unstated_assumption, end=(2050, 2055, 2060, 2065, 2075, 2080)),
    "10.7": varied(_keeping_its_size, horizon=(75, 80)),
}

WRITTEN = {
    "10.8": [
        "Draw the pyramid of your year. Which cohorts will be parents during your projection, "
        "and which will die?",
        "Look at births and deaths in the last years of the target projection's .balance.",
    ],
    "10.9": [
        "Which component has no column in the table, and why not?",
        "The lesson's list under 'Reading other people's projections' gives you the questions.",
    ],
}
