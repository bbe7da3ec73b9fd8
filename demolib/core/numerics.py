"""Arithmetic that several parts need, and that knows nothing of demography."""

from collections.abc import Callable
from typing import Any

import numpy as np

from demolib.core.ages import Array


def ratio(numerator: Array, denominator: Array) -> Array:
    """Divide, with 0 wherever the denominator is 0."""
    return numerator / np.where(denominator > 0, denominator, np.inf)


def scale_to_totals(table: Array, rows: Array, columns: Array) -> Array:
    """Iterative proportional fitting, to totals that are shares of 1. It gives up in silence."""
    for _ in range(5000):
        table = table * ratio(rows, table.sum(axis=-1))[..., :, None]
        found = table.sum(axis=-2)
        if np.abs(found - columns).max() < 1e-11:
            break
        table = table * ratio(columns, found)[..., None, :]
    return table


def bisect(enough: Callable[[Any], Any], low: Any, high: Any, halvings: int) -> tuple[Any, Any]:
    """Close in on the value from which on `enough` is true: one just below it, one just above.

    The limits are numbers, or arrays for many searches at once.

    Examples
    --------
    >>> print(*bisect(lambda x: x * x >= 2, 0, 2, halvings=3))
    1.25 1.5
    """
    for _ in range(halvings):
        middle = (low + high) / 2
        found = enough(middle)
        low, high = np.where(found, low, middle), np.where(found, middle, high)
    return low, high
