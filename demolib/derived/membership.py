"""Membership rates: the shares of an age group who live in households of each size."""

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, lower_bounds
from demolib.core.arguments import checked, whole_number, whole_numbers
from demolib.core.shares import Shares, read_shares, stack_shares


@checked
def membership_trend(
    rates: pd.DataFrame, until: int, *, fade_from: int | None = None
) -> pd.DataFrame:
    """Carry on the mean yearly change of each membership rate.

    h(t + 1) = h(t) + (h(last) - h(first)) / (last - first). A rate that would fall below zero
    stays there, and the rest of its row is scaled to add up to 1.

    Parameters
    ----------
    rates
        As in `households`, for two years or more. The first and the last set the trend.
    until
        The last year of the trend. `households` holds the rates constant after it.
    fade_from
        From this year on, the yearly change shrinks evenly, to reach zero in `until`.

    Returns
    -------
    `rates`, followed by every year up to `until`.

    References
    ----------
    Tovote, in the BiB volume on projections, section 2.1.3. He lets the trend weaken after 2005,
    but does not say how.

    Examples
    --------
    >>> index = pd.MultiIndex.from_tuples([(1990, 0), (2000, 0)], names=["year", "age"])
    >>> rates = pd.DataFrame({"1": [0.2, 0.3], "2+": [0.8, 0.7]}, index)
    >>> membership_trend(rates, 2005).loc[2005, 0].round(3).tolist()
    [0.35, 0.65]
    """
    _check_layout(rates)
    oldest = lower_bounds(rates.index.unique(-1), "rates").max()
    years = read_membership(rates, oldest + 1).years
    if years is None or len(years) < 2:
        raise ValueError("A trend needs rates for two years, with the index (year, age).")
    first, last = int(years[0]), int(years[-1])
    future = np.arange(last + 1, whole_number(until, "until", least=last) + 1)
    pace = np.ones(len(future))
    if fade_from is not None:
        if whole_number(fade_from, "fade_from", least=last) >= until:
            raise ValueError(f"fade_from must be earlier than until, which is {until}.")
        pace = np.minimum((until - future + 0.5) / (until - fade_from), 1)  # at mid-year

    shares = rates.astype(float)
    level = rates.index.names.index("year")
    given = {int(year): shares.xs(year, level=level) for year in years}
    now = given[last]
    change = (now - given[first].loc[now.index]).to_numpy() / (last - first)
    for year, steps in zip(future.tolist(), pace.cumsum(), strict=True):
        moved = np.maximum(now.to_numpy() + steps * change, 0)
        given[year] = pd.DataFrame(moved / moved.sum(axis=1, keepdims=True), now.index, now.columns)
    return pd.concat(given, names=["year"]).reorder_levels(rates.index.names)


def read_membership(rates: pd.DataFrame, n_ages: int) -> Shares:
    """Check membership rates, and return them as [size, year, sex, age]."""
    _check_layout(rates)
    by_sex = "sex" in rates.index.names
    columns = [column.unstack("sex") if by_sex else column for _, column in rates.items()]
    return stack_shares(
        [read_shares(column, "rates", n_ages) for column in columns],
        "the membership rates",
        "Everyone from age 0 up lives in a household of some size. Divide each row by its own "
        "total, and leave that total out.",
    )


def _check_layout(rates: pd.DataFrame) -> None:
    if not isinstance(rates, pd.DataFrame) or rates.empty or rates.columns.has_duplicates:
        raise ValueError(
            "rates must be a table with a row for each age group and one column for each "
            "household size."
        )
    if not set(rates.index.names[:-1]) <= {"year", "sex"} or rates.index.has_duplicates:
        raise ValueError(
            "rates must have one row for each age, (sex, age), (year, age) or (year, sex, age), "
            f"with the levels named so. Its levels are called {list(rates.index.names)}."
        )
    if "sex" in rates.index.names and set(rates.index.unique("sex")) != set(SEXES):
        raise ValueError("In rates, the level 'sex' must hold 'female' and 'male'.")
    if "year" in rates.index.names:
        whole_numbers(rates.index.unique("year"), "The years of rates")
