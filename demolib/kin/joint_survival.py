"""How many of ego's parents, or grandparents, are alive at the same time.

An old mother tends to go with an old father, so their chances of being alive cannot simply be
multiplied. They are independent only once the ages of both are given (Dudel 2014, 5.66-5.72).
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Integers
from demolib.core.arguments import checked
from demolib.core.numerics import ratio
from demolib.demography import Demography
from demolib.demography.fathers import Fathers, read_fathers
from demolib.kin.engine.cohorts import Cohorts, egos
from demolib.kin.engine.couples import Couples, parent_cohorts
from demolib.kin.engine.run import tabulate
from demolib.stochastic.paths import Forecast
from demolib.stochastic.source import Numbers, history_of, read_ages, read_years

OUTCOMES: dict[str, list[Any]] = {
    "parents": ["both", "father_only", "mother_only", "neither"],
    "grandparents": [0, 1, 2, 3, 4],
}


@checked
def joint_survival(
    source: Demography | Forecast,
    kin: str,
    years: Numbers = None,
    ages: Numbers = None,
    *,
    quantiles: Sequence[float] | None = None,
) -> pd.Series | pd.DataFrame:
    """The probability of each combination of living parents, or number of living grandparents.

    Parameters
    ----------
    source
        A `Demography` or a `Forecast`.
    kin
        "parents": both, father_only, mother_only or neither alive. "grandparents": 0 to 4 alive.
    years, ages
        As in `kinship`. Ego's sex makes no difference.
    quantiles
        For a forecast; the default is (0.05, 0.5, 0.95).

    Returns
    -------
    Probabilities with the index (alive, year, age): a Series for a `Demography`, and one column
    for each quantile for a `Forecast`.

    Examples
    --------
    >>> import demolib as dl
    >>> chances = dl.joint_survival(dl.country("Germany"), "parents", 2020, 50)
    >>> print(chances.idxmax()[0], round(chances.sum(), 9))
    mother_only 1.0
    """
    if not isinstance(kin, str) or kin not in OUTCOMES:
        raise ValueError(f"kin must be 'parents' or 'grandparents', not {kin!r}.")
    history = history_of(source)
    years, ages = read_years(source, years, year_after=True), read_ages(source, ages)
    measure = partial(_outcomes, kin, read_fathers(history.fathers, len(history.ages)), ages)
    levels = {"alive": OUTCOMES[kin], "year": years, "age": ages}
    return tabulate(source, measure, levels, quantiles, "probability")


def _outcomes(
    kin: str, assumed: Fathers, ages: Integers, cohorts: Cohorts, years: Integers
) -> Array:
    """The probability of each of the `OUTCOMES`, as [outcome, year, age]."""
    people, place = egos(cohorts, years, ages)
    alive = cohorts.S[:, :, years - cohorts.origin]
    if kin == "parents":
        return np.array(
            [chance.take(place) for chance in _parents(cohorts, assumed, people, alive)]
        )

    parents = cohorts.parents_of(people)
    both, father, mother, neither = _parents(cohorts, assumed, parents, alive)
    number = np.array([neither, father + mother, both])  # of a parent's parents
    couples = Couples(cohorts, assumed, people)
    theirs = number[:, parent_cohorts(cohorts, people) - parents.start]  # [number, ego, age, year]
    paternal = couples.over_fathers(theirs)
    result = np.zeros((5, *theirs.shape[1::2]))
    for on_mothers_side in range(3):
        result[on_mothers_side : on_mothers_side + 3] += (theirs[on_mothers_side] * paternal).sum(2)
    return np.array([chance.take(place) for chance in result])


def _parents(cohorts: Cohorts, assumed: Fathers, people: slice, alive: Array) -> Array:
    """The four outcomes for the parents of each cohort, [outcome, cohort, year]."""
    parent = parent_cohorts(cohorts, people)
    link = (slice(None), np.arange(people.start, people.stop)[:, None], parent)
    given_the_birth = ratio(cohorts.A[link], cohorts.U[:2][link])
    mother, father = alive[:, parent] * given_the_birth[..., None]  # [cohort, age, year]
    couples = Couples(cohorts, assumed, people)
    father_lives = couples.over_fathers(father)
    father_dead = couples.over_fathers(1 - father)
    both, father_only = mother * father_lives, (1 - mother) * father_lives
    mother_only, neither = mother * father_dead, (1 - mother) * father_dead
    chances = [outcome.sum(axis=1) for outcome in (both, father_only, mother_only, neither)]
    return np.clip(chances, 0, 1)
