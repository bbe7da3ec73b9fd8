"""How many of ego's parents, or grandparents, are alive at the same time.

An old mother tends to go with an old father, so their chances of being alive cannot simply be
multiplied. They are independent only once the ages of both are given (Dudel 2014, 5.66-5.72).
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, MALE, Array, Integers
from demolib.core.arguments import checked
from demolib.core.numerics import ratio
from demolib.demography import Demography
from demolib.demography.fathers import Fathers, fit_couples, read_fathers
from demolib.demography.one_year import one_age_up, person_years, time_around_birthday
from demolib.kin.engine.cohorts import Cohorts, egos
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
    couples = _couples(cohorts, assumed, people)
    theirs = number[:, _parent_cohorts(cohorts, people) - parents.start]  # [number, ego, age, year]
    paternal = couples @ theirs
    result = np.zeros((5, *theirs.shape[1::2]))
    for on_mothers_side in range(3):
        result[on_mothers_side : on_mothers_side + 3] += (theirs[on_mothers_side] * paternal).sum(2)
    return np.array([chance.take(place) for chance in result])


def _parents(cohorts: Cohorts, assumed: Fathers, people: slice, alive: Array) -> Array:
    """The four outcomes for the parents of each cohort, [outcome, cohort, year]."""
    parent = _parent_cohorts(cohorts, people)
    link = (slice(None), np.arange(people.start, people.stop)[:, None], parent)
    given_the_birth = ratio(cohorts.A[link], cohorts.U[link])
    mother, father = alive[:, parent] * given_the_birth[..., None]  # [cohort, age, year]
    couples = _couples(cohorts, assumed, people)
    father_lives = couples @ father
    father_dead = couples.sum(axis=-1, keepdims=True) - father_lives
    both, father_only = mother * father_lives, (1 - mother) * father_lives
    mother_only, neither = mother * father_dead, (1 - mother) * father_dead
    chances = [outcome.sum(axis=1) for outcome in (both, father_only, mother_only, neither)]
    return np.clip(chances, 0, 1)


def _parent_cohorts(cohorts: Cohorts, people: slice) -> Integers:
    """[cohort, parent's age class in the year of the birth] -> the parent's cohort."""
    return np.arange(people.start, people.stop)[:, None] - 1 - np.array(cohorts.parent_ages)


def _couples(cohorts: Cohorts, assumed: Fathers, people: slice) -> Array:
    """The joint age classes of each cohort's parents, [cohort, mother, father] (5.57-5.60)."""
    years = slice(people.start - 1, people.stop - 1)
    ages = slice(cohorts.parent_ages.start, cohorts.parent_ages.stop + 1)
    population, survival = cohorts.population[years], cohorts.survival[years]
    before, after = (population * time for time in time_around_birthday(survival))
    men = person_years(population, survival)[:, MALE, ages]
    women = cohorts.fertility[years, FEMALE]

    # phi is by age at the birth. Each parent of class x is then aged x, or already x + 1.
    shares = assumed.phi[ages, ages] * assumed.pull(men)[:, None]
    shares = ratio(shares, shares.sum(axis=-1, keepdims=True))
    early, late = before[:, FEMALE] * women, after[:, FEMALE] * one_age_up(women)
    by_age = early[:, ages, None] * shares
    by_age[:, :-1] += late[:, ages, None][:, :-1] * shares[:, 1:]
    per_man = ratio(by_age, men[:, None])
    couples = per_man * before[:, MALE, None, ages]
    couples[..., :-1] += per_man[..., 1:] * after[:, MALE, None, ages][..., :-1]

    n, parent = len(cohorts.parent_ages), _parent_cohorts(cohorts, people)
    mothers, fathers = cohorts.U[:, np.arange(people.start, people.stop)[:, None], parent]
    couples = couples[:, :n, :n]
    return fit_couples(ratio(couples, couples.sum(axis=(1, 2), keepdims=True)), mothers, fathers)
