"""Lesson 10: the cohort-component projection."""

from typing import Any

from demolib.course.task import Task
from demolib.data.countries import country
from demolib.measures.fertility import tfr
from demolib.projection.assumptions import fertility_path
from demolib.projection.cohort_component import project
from demolib.projection.targets import target_projection


def _status_quo() -> dict[str, Any]:
    germany = country("Germany")
    return {
        "start": 2020,
        "mortality": germany.mortality.loc[2020],
        "fertility": germany.fertility.loc[2020, "female"],
        "migration": 0,
    }


def _germany(scaled: bool = True, **changes: Any) -> float:
    given = _status_quo() | changes
    given["fertility"] = 1.9 * given["fertility"] / (tfr(given["fertility"]) if scaled else 1)
    return project(country("Germany"), 2070, **given).balance.loc[2070, "population"] / 1e6


def _egypt(by: int = 2035, speed: str = "linear", migration: int | None = 0) -> float:
    egypt = country("Egypt")
    rates = egypt.fertility.loc[2020, "female"]
    path = fertility_path(rates, 2020, 2100, tfr=2.1, by=by, speed=speed)
    future = project(egypt, 2100, start=2020, fertility=path, migration=migration)
    return future.balance.loc[2100, "population"] / 1e6


def _needed_tfr(**changes: Any) -> float:
    given = _status_quo() | changes
    return target_projection(country("Germany"), 2070, vary="fertility", total=75e6, **given).value


TURNS = {
    "10.a": Task(
        right=lambda: [44, 30, 18 + 25],
        tolerance=0.01,
        mistakes={
            "The survivors of the open group have dropped off the end. Add them to the last "
            "row.": lambda: [44, 30, 18],
            "The last row has lost those who moved up into it. It holds both groups.": lambda: [
                44,
                30,
                25,
            ],
        },
        hints=[
            "First shift, with the newcomers as fill_value. Then overwrite older.iloc[-1].",
            "The new last row is older.iloc[-1] plus the last row of alive.",
        ],
        meaning="The open group is the only one that is fed from two ages.",
        otherwise="Give three numbers. Together they must be all who survived, from age 97 up.",
    ),
    "10.b": Task(
        right=lambda: 0.07 * (800 + 1200) / 2,
        tolerance=0.01,
        mistakes={
            "You have used this January's women of 25 only. Average them with next January's.": (
                lambda: 0.07 * 800
            ),
            "You have used next January's women of 25 only. Average them with this January's.": (
                lambda: 0.07 * 1200
            ),
            "You have added the two counts. The rate applies to their mean.": lambda: 0.07 * 2000,
        },
        hints=["How many women are 25 this January, and how many will be 25 next January?"],
        meaning="Two cohorts pass through each age in a year, and both contribute births.",
        otherwise="Multiply the rate by the mean of two counts. Their sum needs brackets.",
    ),
    "10.c": Task(
        right=_germany,
        tolerance=0.051,
        mistakes={
            "You have multiplied the rates by the new TFR. Divide them by their own, too.": (
                lambda: _germany(scaled=False)
            ),
            "Without mortality=, you get the UN's falling death rates.": lambda: _germany(
                mortality=None
            ),
            "Without migration=0, you get the UN's migrants.": lambda: _germany(migration=None),
        },
        hints=[
            "Give the scaled rates a name, and pass them as fertility= in a copy of the call.",
            'The total is .balance.loc[2070, "population"] of the result.',
        ],
        meaning="A good third of a child more per woman slows the decline, but does not stop it.",
        otherwise="Change only fertility=, and give the total of 2070 in millions, with a decimal.",
    ),
    "10.d": Task(
        right=_egypt,
        tolerance=0.051,
        mistakes={
            "Without by=, the decline takes until 2100.": lambda: _egypt(by=2100),
            'This is the fast path, on which the loop ended. Write speed="linear".': lambda: _egypt(
                speed="fast"
            ),
            "Without migration=0, you get the UN's migrants.": lambda: _egypt(migration=None),
        },
        hints=["Copy the first two lines of the loop, without indent. Change by= and speed=."],
        meaning="The year in which a target is reached is an assumption of its own.",
        otherwise="Pass your new path as fertility=, and give the total of 2100 in millions, with "
        "a decimal.",
    ),
    "10.e": Task(
        right=_needed_tfr,
        tolerance=0.0051,
        mistakes={
            "Without mortality=, you get the UN's falling death rates.": lambda: _needed_tfr(
                mortality=None
            ),
            "Without migration=0, you get the UN's migrants.": lambda: _needed_tfr(migration=None),
        },
        hints=[
            "Copy the call above. Change vary= and migration=, and put total= in place of the "
            "ratio.",
            "Write the total as 75_000_000. The TFR is the .value of the result.",
        ],
        meaning="Even this modest goal needs more than replacement fertility.",
        otherwise="Give the .value, with two decimals. Check start=2020 and all three assumptions.",
    ),
}
