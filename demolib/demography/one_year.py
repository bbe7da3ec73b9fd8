"""One year in the life of a population: the step that every projection repeats.

Equation numbers are Dudel's (2014). Arrays end in the axes (sex, age). Someone in age class x on
1 January has her birthday during the year, so she meets the rates of both x and x + 1.
"""

from typing import NamedTuple

import numpy as np

from demolib.core.ages import FEMALE, Array
from demolib.measures.death_probabilities import yearly_survival


class Step(NamedTuple):
    """What carries a population from one 1 January to the next."""

    survival: Array
    """P(x), from age class x to x + 1."""
    births: Array
    """Births per woman in age class x. This array has no axis for sex."""
    newborn: Array
    """Girls and boys alive next 1 January, per birth. This array has no axis for age."""

    def at(self, year: int) -> "Step":
        """Pick one position on the axis of years, which comes just before sex and age."""
        return Step(
            self.survival[..., year, :, :], self.births[..., year, :], self.newborn[..., year, :]
        )


def make_step(mortality: Array, female_fertility: Array, sex_ratio_at_birth: Array | float) -> Step:
    """Turn the rates of a year, or of many years, into a `Step`."""
    p = yearly_survival(mortality)
    survival = (p + one_age_up(p)) / 2  # (5.16)
    newborn = birth_shares(sex_ratio_at_birth) * np.sqrt(p[..., 0])  # (5.19)
    return Step(survival, births_per_person(female_fertility, survival[..., FEMALE, :]), newborn)


def birth_shares(sex_ratio_at_birth: Array | float) -> Array:
    """The shares of girls and of boys among births, on a last axis."""
    boys = np.asarray(sex_ratio_at_birth, float)[..., None]
    return np.concatenate([np.full_like(boys, 100), boys], axis=-1) / (100 + boys)


def one_age_up(values: Array) -> Array:
    """The value at age x + 1 in the place of age x. The open group keeps its own."""
    return np.concatenate([values[..., 1:], values[..., -1:]], axis=-1)


def grow_older(counts: Array) -> Array:
    """Move everyone up one age. Age 0 is left empty, and the open group keeps its members."""
    older = np.zeros_like(counts)
    older[..., 1:] = counts[..., :-1]
    older[..., -1] += counts[..., -1]
    return older


def time_around_birthday(survival: Array) -> tuple[Array, Array]:
    """Years lived before and after this year's birthday, per person alive on 1 January.

    Survivors live half a year on each side. Those who die live 3/8 before it and 1/8 after.
    """
    return 3 / 8 + survival / 8, 1 / 8 + 3 * survival / 8


def births_per_survivor(fertility: Array) -> Array:
    """Births to someone who lives through the year (5.28)."""
    return (fertility + one_age_up(fertility)) / 2


def births_per_person(fertility: Array, survival: Array) -> Array:
    """Births to someone who may die during the year (5.29)."""
    before, after = time_around_birthday(survival)
    return before * fertility + after * one_age_up(fertility)


def person_years(population: Array, survival: Array) -> Array:
    """Years lived at each age during the year, by those present on 1 January (5.54)."""
    before, after = time_around_birthday(survival)
    return population * before + grow_older(population * after)


def advance(population: Array, step: Step, migration: Array) -> Array:
    """The population next 1 January, by (8.6) and (8.7).

    `migration` counts net migrants by the age they have reached at the end of the year.
    Immigrants are present for half the year: they meet half its deaths and have half its births.
    """
    arrivals = np.maximum(migration, 0)
    following = grow_older(population * step.survival)
    following += migration - arrivals * _immigrants_dying(step)
    following[..., 0] += _surviving_babies(population, arrivals, step)
    return following


def births_and_deaths(population: Array, step: Step, migration: Array) -> tuple[Array, Array]:
    """The year's births and deaths of both sexes, counted from the rates.

    The dead are people of 1 January, immigrants, and babies born during the year.
    """
    arrivals = np.maximum(migration, 0)
    births = _births(population, arrivals, step)
    dying = population * (1 - step.survival) + arrivals * _immigrants_dying(step)
    return births, dying.sum(axis=(-2, -1)) + births * (1 - step.newborn.sum(axis=-1))


def residual_migration(population: Array, step: Step, following: Array) -> Array:
    """The net migration with which `advance` turns `population` into `following`."""

    def migrants(gap: Array) -> Array:
        return np.where(gap > 0, gap / (1 - _immigrants_dying(step)), gap)

    gap = following - grow_older(population * step.survival)
    gap[..., 0] -= _surviving_babies(population, np.maximum(migrants(gap), 0), step)
    return migrants(gap)


def stable_start(step: Step, size: float) -> Array:
    """The population whose age structure one year's rates leave unchanged."""
    n_ages = step.births.size
    leslie = grow_older(np.diag(step.survival[FEMALE])).T
    leslie[0] = step.newborn[FEMALE] * step.births
    leslie[-1, -1] = 0  # the open group does not affect the growth rate
    growth = np.linalg.eigvals(leslie).real.max()
    stable = np.ones((2, n_ages)) * step.newborn[:, None]
    stable[:, 1:] *= np.cumprod(step.survival[:, :-1] / growth, axis=1)
    # The open group also keeps its own survivors. The floor is for made-up rates under which it
    # would shrink more slowly than the rest, so that no stable structure exists.
    stable[:, -1] /= np.maximum(1 - step.survival[:, -1] / growth, 0.001)
    return size * stable / stable.sum()


def _immigrants_dying(step: Step) -> Array:
    """The share of immigrants who die: half the risk of the cohort that they join."""
    survival = np.concatenate([step.survival[..., :1], step.survival[..., :-1]], axis=-1)
    return (1 - survival) / 2


def _births(population: Array, arrivals: Array, step: Step) -> Array:
    births = (population[..., FEMALE, :] * step.births).sum(axis=-1)
    return births + (arrivals[..., FEMALE, 1:] * step.births[..., :-1]).sum(axis=-1) / 2


def _surviving_babies(population: Array, arrivals: Array, step: Step) -> Array:
    return _births(population, arrivals, step)[..., None] * step.newborn
