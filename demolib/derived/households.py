"""Households from membership rates, and the dwellings that they need."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Integers
from demolib.core.arguments import checked, is_number
from demolib.demography import Demography
from demolib.derived.membership import read_membership
from demolib.stochastic.paths import Forecast
from demolib.stochastic.source import Numbers, derive, history_of, read_start, read_years


@checked
def households(
    source: Demography | Forecast,
    rates: pd.DataFrame,
    years: Numbers = None,
    *,
    open_size: float | None = None,
    quantiles: Sequence[float] | None = None,
) -> pd.Series | pd.DataFrame:
    """Households by size: H(k) = sum of P(x) h(x, k) / k.

    h(x, k) is the membership rate: the share of people aged x who live in a household of k.

    Parameters
    ----------
    source
        A `Demography` or a `Forecast`.
    rates
        A column for each size, such as 1, 2, 3, 4 and "5+". Each row adds up to 1. The index is
        age groups from 0 up, with levels named `sex` and `year` before it if the rates differ.
        They follow straight lines between the years given, and stay constant before and after.
    years
        One year or several; the default is all.
    open_size
        The mean size of the largest households. The default is their label: 5 for "5+".
    quantiles
        For a forecast; the default is (0.05, 0.5, 0.95).

    Returns
    -------
    The index is (size, year). Sizes are text, and "all" is their total. It is a Series for a
    `Demography`, and has one column for each quantile for a `Forecast`.

    References
    ----------
    Tovote, in the BiB volume on projections, section 2.1.1.

    Examples
    --------
    >>> import demolib as dl
    >>> rates = pd.DataFrame({1: [0, 0.3], 2: [0.1, 0.5], "3+": [0.9, 0.2]}, index=[0, 20])
    >>> (dl.households(dl.country("Germany"), rates, 2020) / 1e6).round(1).unstack()[2020].to_dict()
    {'1': 20.4, '2': 17.8, '3+': 9.2, 'all': 47.4}
    """
    years = read_years(source, years)
    per_person = _households_per_person(source, rates, years, open_size)

    def count(population: Array, _mortality: Array) -> Array:
        by_size = np.einsum("pysa,kysa->pky", population, per_person)
        return np.concatenate([by_size, by_size.sum(axis=1, keepdims=True)], axis=1)

    levels = {"size": [*map(str, rates.columns), "all"], "year": years}
    return derive(source, count, years, levels, quantiles, "households").sort_index()


@checked
def housing_need(
    source: Demography | Forecast,
    rates: pd.DataFrame,
    years: Numbers = None,
    *,
    stock: float,
    start: int | None = None,
    reserve: float = 0.01,
    open_size: float | None = None,
    quantiles: Sequence[float] | None = None,
) -> pd.Series | pd.DataFrame:
    """The dwellings to be added, so that every household has one and a few stand empty.

    With W(t) = (1 + reserve) H(t): backlog = W(start) - stock, new = W(t) - W(start), and total =
    backlog + new. A negative number is a surplus. Demolitions are not counted.

    Parameters
    ----------
    source, rates, open_size, quantiles
        As in `households`.
    years
        One year or several; the default is all from `start` on.
    stock
        The dwellings that there are in `start`, in the unit of the population.
    start
        The default is the last observed year.
    reserve
        Empty dwellings per household, without which nobody could move.

    Returns
    -------
    As `households`, with the index (need, year): "backlog", "new" and "total".

    References
    ----------
    Tovote, in the BiB volume on projections, section 3.

    Examples
    --------
    >>> import demolib as dl
    >>> in_pairs = pd.DataFrame({2: [1]}, index=[0])
    >>> need = dl.housing_need(dl.country("Germany"), in_pairs, 2030, stock=41e6)
    >>> (need / 1e6).round(2).unstack()[2030].to_dict()
    {'backlog': 1.18, 'new': -0.29, 'total': 0.89}
    """
    start, years = read_start(source, start, years)
    if not (is_number(reserve) and 0 <= reserve < 0.5):
        raise ValueError(f"reserve must be a share, such as 0.01 for 1%, not {reserve!r}.")
    if not (is_number(stock) and stock >= 0):
        raise ValueError(f"stock must be the number of dwellings in {start}, not {stock!r}.")
    needed = np.union1d(start, years)
    per_person = _households_per_person(source, rates, needed, open_size).sum(axis=0)

    def count(population: Array, _mortality: Array) -> Array:
        dwellings = (1 + reserve) * (population * per_person).sum(axis=(-2, -1))
        first, later = dwellings[:, :1], dwellings[:, -len(years) :]
        if (first > 100 * stock).all() and stock > 0:
            raise ValueError(
                f"stock is {stock:,g}, but about {first.mean():,.0f} dwellings are needed in "
                f"{start}. Give it in the unit of the population, not in thousands or millions."
            )
        return np.stack(np.broadcast_arrays(first - stock, later - first, later - stock), axis=1)

    levels = {"need": ["backlog", "new", "total"], "year": years}
    return derive(source, count, needed, levels, quantiles, "dwellings")


def _households_per_person(
    source: Demography | Forecast, rates: pd.DataFrame, years: Integers, open_size: float | None
) -> Array:
    """h / k, as [size, year, sex, age]."""
    shares = read_membership(rates, len(history_of(source).ages))
    return shares.at(years) / _read_sizes(rates.columns, open_size)[:, None, None, None]


def _read_sizes(labels: pd.Index, open_size: float | None) -> Array:
    if odd := [label for label in labels if not re.fullmatch(r"[1-9]\d*\+?", str(label))]:
        raise ValueError(
            f"rates has a column {odd[0]!r}, which is no household size. Call them 1, 2, '3+'."
        )
    sizes = np.array([float(str(label).rstrip("+")) for label in labels])
    if open_size is not None:
        if not (is_number(open_size) and open_size >= sizes.max()):
            raise ValueError(
                f"open_size is the mean size of the largest households, so it must be "
                f"{sizes.max():g} or more, not {open_size!r}."
            )
        sizes[sizes.argmax()] = open_size
    return sizes
