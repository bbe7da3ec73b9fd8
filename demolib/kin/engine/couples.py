"""The cohorts of both parents at once. An old mother tends to go with an old father."""

import numpy as np

from demolib.core.ages import FEMALE, MALE, Array, Integers
from demolib.core.numerics import ratio
from demolib.demography.fathers import Fathers, fit_couples
from demolib.demography.one_year import one_age_up, person_years, time_around_birthday
from demolib.kin.engine.cohorts import Cohorts


def parent_cohorts(cohorts: Cohorts, people: slice) -> Integers:
    """[cohort, parent's age class in the year of the birth] -> the parent's cohort."""
    return np.arange(people.start, people.stop)[:, None] - 1 - np.array(cohorts.parent_ages)


def couples_of(cohorts: Cohorts, assumed: Fathers, people: slice) -> Array:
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

    n, parent = len(cohorts.parent_ages), parent_cohorts(cohorts, people)
    mothers, fathers = cohorts.U[:2, np.arange(people.start, people.stop)[:, None], parent]
    couples = couples[:, :n, :n]
    return fit_couples(ratio(couples, couples.sum(axis=(1, 2), keepdims=True)), mothers, fathers)
