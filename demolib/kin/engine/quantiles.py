"""Exact quantiles of very many values over the paths of a forecast."""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from demolib.core.ages import Array, Integers

MOST_THREADS = 4
PILE = 256  # with AVX-512, a longer row can take ten times as long to sort, for each number
MOST_WINDOWS = 5  # with more quantiles, one sort for all is quicker
REACH = 3.7  # of a window, in standard deviations


def quantiles_of(values: Array, sums: Sequence[Sequence[int]], quantiles: Sequence[float]) -> Array:
    """Turn [path, row, year, age] into [sum, year, age, quantile], as numpy.quantile would.

    Each of `sums` names rows to add up first. Several cores share the years.
    """
    paths, _, years, ages = values.shape
    position = np.array(quantiles) * (paths - 1)
    ranks = np.stack([np.floor(position), np.ceil(position)], axis=1).astype(int)
    result = np.empty((len(sums), years, ages, len(quantiles)))

    def rank(year: int) -> None:
        for i, (first, *others) in enumerate(sums):
            total = sum((values[:, row, year] for row in others), values[:, first, year])
            low, high = np.moveaxis(select(total.T, ranks), -1, 0)
            result[i, year] = low + (position - ranks[:, 0]) * (high - low)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as pool:
        list(pool.map(rank, range(years)))
    return result


def select(rows: Array, ranks: Integers) -> Array:
    """`np.sort(rows)[:, ranks]` for pairs of neighbouring ranks, in time linear in a row's length.

    Deal a row out like cards, and sort each small pile. The median of the row then lies near the
    middle of every pile, and likewise any other quantile. So only a window of each pile needs to
    be searched on. Where a pile turns out to reach past its window, the row is sorted after all.
    """
    length = rows.shape[1]
    if length <= PILE or len(ranks) > MOST_WINDOWS:
        return _by_sorting(rows, ranks)
    piles = _sorted_piles(rows)
    n_piles, _, size = piles.shape
    result = np.empty((len(rows), *ranks.shape))
    doubtful = np.zeros(len(rows), bool)
    for i, pair in enumerate(ranks):
        middle = (pair[0] + 1) / n_piles
        reach = 1 + REACH * math.sqrt(middle * (1 - (pair[0] + 1) / length))  # binomial
        start, stop = max(math.floor(middle - reach), 0), min(math.ceil(middle + reach), size)
        windows = np.concatenate(piles[..., start:stop], axis=1)
        result[:, i] = select(windows, pair[None] - n_piles * start)[:, 0]
        if start > 0:
            doubtful |= ~(piles[..., start - 1].max(axis=0) <= result[:, i, 0])
        if stop < size:
            doubtful |= ~(piles[..., stop].min(axis=0) >= result[:, i, 1])
    result[doubtful] = _by_sorting(rows[doubtful], ranks)
    return result


def _by_sorting(rows: Array, ranks: Integers) -> Array:
    ranked = rows.copy()  # unlike numpy.sort, this puts each row in one piece of memory
    ranked.sort()
    return ranked[:, ranks]


def _sorted_piles(rows: Array) -> Array:
    """[pile, row, card]. A pile that is a card short gets NaN, which sorts last."""
    n_piles = math.ceil(rows.shape[1] / PILE)
    piles = np.empty((n_piles, len(rows), math.ceil(rows.shape[1] / n_piles)))
    piles[..., -1] = np.nan
    for first, pile in enumerate(piles):
        cards = rows[:, first::n_piles]
        pile[:, : cards.shape[1]] = cards
        pile.sort()  # while it is still in the processor's cache
    return piles
