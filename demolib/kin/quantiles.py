"""Exact quantiles of very many values over the paths of a forecast."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from demolib.ages import Array

MOST_THREADS = 4


def quantiles_of(values: Array, sums: Sequence[Sequence[int]], quantiles: Sequence[float]) -> Array:
    """Turn [row, year, path, age] into [sum, year, age, quantile], as numpy.quantile would.

    Each of `sums` names rows to add up first. One sort serves all quantiles, and several cores
    share the sorting.
    """
    _, years, paths, ages = values.shape
    position = np.array(quantiles) * (paths - 1)
    below, above = np.floor(position).astype(int), np.ceil(position).astype(int)
    result = np.empty((len(sums), years, ages, len(quantiles)))

    def rank(year: int) -> None:
        ranked = np.empty((ages, paths))
        for i, (first, *others) in enumerate(sums):
            ranked[:] = sum((values[row, year] for row in others), values[first, year]).T
            ranked.sort(axis=1)
            low, high = ranked[:, below], ranked[:, above]
            result[i, year] = low + (position - below) * (high - low)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as pool:
        list(pool.map(rank, range(years)))
    return result
