"""From age groups to single ages, smoothly, keeping each group's total.

The curves are built from logarithms, so they are never negative. Arrays have age as their last
axis, and `edges` holds the first age of each group and then the age after the last group.
"""

from functools import cache

import numpy as np

from demolib.core.ages import Array
from demolib.measures.death_probabilities import safe_q_from_m

ROUNDS = 12


def group_sums(values: Array, edges: tuple[int, ...]) -> Array:
    """Add single ages up to groups."""
    return np.add.reduceat(values, np.array(edges[:-1]) - edges[0], axis=-1)


def repeat_by_age(values: Array, edges: tuple[int, ...]) -> Array:
    """Give each single age the value of its group."""
    return np.repeat(values, np.diff(edges), axis=-1)


def smooth_curve(means: Array, edges: tuple[int, ...]) -> Array:
    """The least bent curve over single ages that has the given mean in each group."""
    return means @ _smoothing_matrix(edges)


def graduate_counts(totals: Array, edges: tuple[int, ...]) -> Array:
    """Split the total of each group among its single ages.

    Examples
    --------
    >>> graduate_counts(np.array([3.0, 12.0, 48.0]), (0, 2, 4, 6)).round(6).tolist()
    [1.0, 2.0, 4.0, 8.0, 16.0, 32.0]
    """
    # An empty group has no logarithm, and a nearly empty one would bend its neighbours.
    guide = np.maximum(totals, 1e-3 * totals.max(axis=-1, keepdims=True) + 1e-300)
    curve = np.ones((*totals.shape[:-1], edges[-1] - edges[0]))
    for _ in range(ROUNDS):
        curve *= np.exp(smooth_curve(np.log(guide / group_sums(curve, edges)), edges))
    return curve * repeat_by_age(totals / group_sums(curve, edges), edges)


def graduate_death_rates(rates: Array, edges: tuple[int, ...]) -> Array:
    """Positive rates at single ages whose life table has the given death rate in each group."""

    def wanted_over_actual(curve: Array) -> Array:
        qx = safe_q_from_m(curve, 1, 0.5)
        deaths = np.cumprod(1 - qx, axis=-1) / (1 - qx) * qx
        return rates * group_sums(deaths / curve, edges) / group_sums(deaths, edges)

    curve = np.exp(smooth_curve(np.log(rates), edges))
    for _ in range(ROUNDS):
        curve *= np.exp(smooth_curve(np.log(wanted_over_actual(curve)), edges))
    return curve


@cache
def _smoothing_matrix(edges: tuple[int, ...]) -> Array:
    """The matrix from group means to the curve with least squared second differences (Lagrange)."""
    n_ages, n_groups = edges[-1] - edges[0], len(edges) - 1
    bends = np.diff(np.eye(n_ages), 2, axis=0)
    means = group_sums(np.eye(n_ages), edges) / np.diff(edges)
    system = np.block([[bends.T @ bends, means], [means.T, np.zeros((n_groups, n_groups))]])
    return np.linalg.inv(system)[n_ages:, :n_ages]
