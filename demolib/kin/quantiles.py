"""Exact quantiles of very many values over the paths of a forecast."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from demolib.ages import Array

CACHE = 64_000  # numbers that fit in the processor's cache
MOST_THREADS = 4


def quantiles_of(values: Array, quantiles: Sequence[float]) -> Array:
    """Like numpy.quantile over the first axis, but the quantiles become the last axis.

    One sort serves all quantiles, and several cores share the sorting.
    """
    table = values.reshape(len(values), -1)
    position = np.array(quantiles) * (len(table) - 1)
    below, above = np.floor(position).astype(int), np.ceil(position).astype(int)
    result = np.empty((table.shape[1], len(quantiles)))
    threads, at_once = min(os.cpu_count() or 1, MOST_THREADS), max(CACHE // len(table), 8)

    def rank(thread: int) -> None:
        for first in range(thread * at_once, len(result), threads * at_once):
            some = slice(first, first + at_once)
            ranked = table[:, some].T.copy()
            ranked.sort(axis=1)
            low, high = ranked[:, below], ranked[:, above]
            result[some] = low + (position - below) * (high - low)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(rank, range(threads)))
    return result.reshape(*values.shape[1:], -1)
