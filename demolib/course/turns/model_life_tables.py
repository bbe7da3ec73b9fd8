"""Lesson 08b: smoothing and model life tables."""

import numpy as np
import pandas as pd

from demolib.course.task import Task
from demolib.data.examples import example
from demolib.data.model_tables import model_life_table
from demolib.measures.life_table import life_table
from demolib.measures.mortality_laws import extend_mortality, smooth_mortality


def _danish() -> tuple[pd.Series, pd.Series]:
    deaths, exposure = example("denmark_deaths"), example("denmark_exposure")
    return deaths.loc[2012, "female"], exposure.loc[2012, "female"]


def _pooled(first: int, last: int) -> float:
    deaths, exposure = _danish()
    return 100_000 * deaths.loc[first:last].sum() / exposure.loc[first:last].sum()


def _expected(last: int) -> float:
    deaths, exposure = _danish()
    return (smooth_mortality(deaths, exposure) * exposure).loc[13:last].sum()


def _logit(age: int) -> float:
    deaths, exposure = _danish()
    closed = extend_mortality(deaths / exposure, first_age=70, last_age=89)
    return np.log(100_000 / life_table(closed, sex="female").loc[age, "lx"] - 1) / 2


def _alive(logit: float) -> float:
    return 1 / (1 + np.exp(2 * logit))


def _reach_65(sex: str = "male", single_ages: bool = True) -> float:
    return model_life_table(55, sex, single_ages=single_ages).loc[65, "lx"] / 100_000


TURNS = {
    "08b.a": Task(
        right=lambda: _pooled(19, 23),
        tolerance=0.051,
        mistakes={
            "Your window lacks its last age. Without .loc, a slice drops it.": lambda: _pooled(
                19, 22
            ),
            "Your window begins at 21. That age belongs in the middle.": lambda: _pooled(21, 25),
            "This is per person. The question asks per 100,000.": lambda: _pooled(19, 23) / 1e5,
        },
        hints=["Take two ages on each side. Add up deaths and exposure separately, then divide."],
        meaning="Five ages have five times the deaths, so chance counts for less.",
        otherwise="Divide the deaths of five ages by their person-years. Keep one decimal.",
    ),
    "08b.b": Task(
        right=lambda: _expected(19),
        tolerance=0.051,
        mistakes={
            "Age 19 is missing. Without .loc, a slice drops its last row.": lambda: _expected(18),
            "These are the observed deaths. Start from the rates in smooth.": lambda: (
                _danish()[0].loc[13:19].sum()
            ),
            "This is a sum of rates. Multiply each by its exposure first.": lambda: (
                smooth_mortality(*_danish()).loc[13:19].sum()
            ),
        },
        hints=["smooth * exposure gives the expected deaths at every age."],
        meaning="Smoothing moves deaths between ages, and keeps their total over all ages.",
        otherwise="Multiply the smoothed rates by exposure, pick the ages, and add up. Keep one "
        "decimal.",
    ),
    "08b.c": Task(
        right=lambda: _logit(90),
        tolerance=0.0051,
        mistakes={
            "The odds are upside down. The dead belong on top.": lambda: -_logit(90),
            "Brass's logit is only half the logarithm of the odds.": lambda: 2 * _logit(90),
            "These are the odds. Take half their logarithm.": lambda: np.exp(2 * _logit(90)),
        },
        hints=["The share alive is alive.loc[90], and the share dead is 1 minus that."],
        meaning="Above 0, more are dead than alive.",
        otherwise="Put 1 minus the share in brackets of its own, and halve after np.log.",
    ),
    "08b.d": Task(
        right=lambda: _alive(-0.2 + 0.8 * _logit(65)),
        tolerance=0.0011,
        mistakes={
            "This is the new logit. Turn it back into a share.": lambda: -0.2 + 0.8 * _logit(65),
            "Beta multiplies only the old logit. Add alpha afterwards.": lambda: _alive(
                0.8 * (-0.2 + _logit(65))
            ),
            "The way back needs twice the logit inside np.exp.": lambda: _alive(
                (-0.2 + 0.8 * _logit(65)) / 2
            ),
        },
        hints=["First alpha plus beta times the logit. Then follow the line for new_share."],
        meaning="Level and tilt nearly cancel at this age, though not at others.",
        otherwise="Give a share between 0 and 1, with three decimals. Mind the sign of alpha.",
    ),
    "08b.e": Task(
        right=_reach_65,
        also_right=[lambda: _reach_65(single_ages=False)],
        tolerance=0.0051,
        mistakes={
            "This is the model for women.": lambda: _reach_65("female"),
            "These are survivors out of 100,000. Divide to get a share.": lambda: 1e5 * _reach_65(),
            "This is the share who die before 65.": lambda: 1 - _reach_65(),
        },
        hints=['Get the table with dl.model_life_table and "male". Its column lx has the rest.'],
        meaning="Many live well beyond the life expectancy, because others die as children.",
        otherwise="Read lx at 65 in the men's model table, and divide by the newborn.",
    ),
}
