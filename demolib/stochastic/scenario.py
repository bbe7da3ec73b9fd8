"""Moving the paths of a forecast, so that their middle follows a scenario."""

import numpy as np

from demolib.core.ages import Array
from demolib.core.numerics import ratio
from demolib.stochastic import guards


def mortality_around(paths: Array, scenario: Array) -> Array:
    """At each age and year, one factor for all paths makes their median the scenario's rate."""
    return paths * ratio(scenario, np.median(paths, axis=0))


def fertility_around(paths: Array, scenario: Array) -> Array:
    """The median TFR becomes the scenario's, and the mean age pattern nearly so."""
    tfr = paths.sum(axis=-1, keepdims=True)
    usual = ratio(paths, tfr).mean(axis=0)
    # Where the paths have no births, and so no spread, the scenario's pattern is taken as it is.
    pattern = scenario * np.where(usual > 0, ratio(ratio(paths, tfr), usual), 1)
    level = tfr * ratio(scenario.sum(axis=-1, keepdims=True), np.median(tfr, axis=0))
    return level * ratio(pattern, pattern.sum(axis=-1, keepdims=True))


def migration_around(levels: Array, people: float) -> Array:
    """What is left of drawn levels without their median. It comes on top of the scenario's."""
    per_head = np.where(levels > 0, levels / people, levels)
    return guards.migration_levels(per_head - np.median(per_head, axis=0), people)
