"""The cohorts of both parents at once. An old mother tends to go with an old father."""

import numpy as np

from demolib.core.ages import FEMALE, MALE, Array, Integers
from demolib.core.numerics import ratio
from demolib.demography.fathers import Fathers
from demolib.demography.one_year import person_years, time_around_birthday
from demolib.kin.engine.cohorts import Cohorts


def parent_cohorts(cohorts: Cohorts, people: slice) -> Integers:
    """[cohort, parent's age class in the year of the birth] -> the parent's cohort."""
    return np.arange(people.start, people.stop)[:, None] - 1 - np.array(cohorts.parent_ages)


class Couples:
    """The joint chances of the age classes of each cohort's mother and father (5.57-5.60).

    A parent of class x is aged x at the birth, or already x + 1, and phi joins those ages. Going
    that way for each question is faster than making a table for each cohort.
    """

    def __init__(self, cohorts: Cohorts, assumed: Fathers, people: slice) -> None:
        years, classes = slice(people.start - 1, people.stop - 1), np.array(cohorts.parent_ages)
        population, survival = cohorts.population[years], cohorts.survival[years]
        ages = np.minimum(np.append(classes, classes[-1] + 1), population.shape[-1] - 1)
        self.phi = assumed.phi[np.ix_(ages, ages)] + 1e-14  # so that every pair occurs, for `_fit`
        men = person_years(population, survival)[:, MALE, ages]
        pull = assumed.pull(men)
        # What a year lived at each age counts for: the births of a woman, the pull of a man
        per_year = [
            ratio(cohorts.fertility[years, FEMALE][:, ages], pull @ self.phi.T),
            ratio(pull, men),
        ]
        before, after = (population * time for time in time_around_birthday(survival))
        before, after = before[..., classes, None], after[..., classes, None]
        self.hers, self.his = (  # [before or after the birthday, cohort, class, 1]
            np.array([before[:, sex] * own[:, :-1, None], after[:, sex] * own[:, 1:, None]])
            for sex, own in enumerate(per_year)
        )
        rows = np.arange(people.start, people.stop)[:, None]
        self._fit(*cohorts.U[:2, rows, parent_cohorts(cohorts, people), None])

    def over_fathers(self, values: Array) -> Array:
        """For each class of the mother, the fathers' values times the joint chances, added up.

        Both are [..., cohort, class, column].
        """
        return _join(self.hers, self.phi, self.his, values)

    def _fit(self, mothers: Array, fathers: Array) -> None:
        """Iterative proportional fitting. It has work to do only if the user gave men's rates."""
        for _ in range(5000):
            self.hers = self.hers * ratio(mothers, self.over_fathers(np.ones_like(fathers)))
            found = _join(self.his, self.phi.T, self.hers, np.ones_like(mothers))
            if np.abs(found - fathers).max() < 1e-11:
                break
            self.his = self.his * ratio(fathers, found)


def _join(own: Array, phi: Array, other: Array, values: Array) -> Array:
    """From the other parent's classes to ages, through phi, and back to one's own classes."""
    by_age = phi[:, :-1] @ (other[0] * values) + phi[:, 1:] @ (other[1] * values)
    return own[0] * by_age[..., :-1, :] + own[1] * by_age[..., 1:, :]
