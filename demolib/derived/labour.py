"""The labour force, and the IAB's estimate of those who would join it in a boom."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Integers
from demolib.core.arguments import checked, is_number, whole_number, whole_numbers
from demolib.core.shares import read_share_columns, read_shares
from demolib.demography import Demography
from demolib.stochastic.paths import Forecast
from demolib.stochastic.source import Numbers, derive, history_of, read_years

FEWEST_YEARS = 5
NOISE = 1e-9  # a difference smaller than this is rounding


class Participation(NamedTuple):
    """The result of `hidden_reserve`. The two tables of rates are laid out like its input."""

    coefficients: pd.Series | pd.DataFrame
    """b0, b1 and c, labelled constant, trend and unemployment; a row each for several groups."""
    potential: pd.Series | pd.DataFrame
    """The participation rate at full employment."""
    reserve: pd.Series | pd.DataFrame
    """The share of the group that is in the hidden reserve, in the observed years."""


@checked
def labour_force(
    source: Demography | Forecast,
    rates: pd.Series | pd.DataFrame,
    years: Numbers = None,
    *,
    quantiles: Sequence[float] | None = None,
) -> pd.Series | pd.DataFrame:
    """People on 1 January times their participation rates: the sum of r(x) P(x) over both sexes.

    Potential rates give the labour-force potential, and reserve rates the hidden reserve.

    Parameters
    ----------
    source
        A `Demography` or a `Forecast`.
    rates
        Shares by age group, for both sexes or in the columns `female` and `male`. They are zero
        below the first group, and the last is open. With the index (year, age), they follow
        straight lines between the years given, and stay constant before and after.
    years
        One year or several; the default is all.
    quantiles
        For a forecast; the default is (0.05, 0.5, 0.95).

    Returns
    -------
    By year: a Series for a `Demography`, and one column for each quantile for a `Forecast`.

    References
    ----------
    The IAB's paper in the BiB volume on projections, equations 1 and 7.

    Examples
    --------
    >>> import demolib as dl
    >>> rates = dl.example("illustrative_participation_rates")
    >>> round(dl.labour_force(dl.country("Germany"), rates).loc[2020].item() / 1e6)
    44
    """
    shares = read_shares(rates, "rates", len(history_of(source).ages))
    for groups in read_share_columns(rates, "rates"):
        last = int(groups.ages[-1])
        if groups.values[:, -1].any() and (last < 65 or last in groups.labelled_widths):
            raise ValueError(
                f"The last group of rates begins at {last}, and its rate would hold for all older "
                "people too. Add a row with the rate 0 at the age where work ends."
            )
    years = read_years(source, years)
    working = shares.at(years)

    def count(population: Array, _mortality: Array) -> Array:
        return (population * working).sum(axis=(-2, -1))

    return derive(source, count, years, {"year": years}, quantiles, "labour_force")


@checked
def hidden_reserve(
    rates: pd.Series | pd.DataFrame,
    unemployment: pd.Series,
    *,
    full_employment: float,
    trend: pd.Series | None = None,
    until: int | None = None,
) -> Participation:
    """Estimate how many more people would be in the labour force at full employment.

    Least squares fits r(t) = b0 + b1 z(t) + c K(t) to each group's participation rates. The
    potential rate is b0 + b1 z(t) + c K*, and the reserve c (K* - K(t)), or 0 if K(t) < K*.

    Parameters
    ----------
    rates
        Observed participation rates, as shares, by year or by (year, age). Each column and each
        age has its own regression.
    unemployment
        K, by year: any indicator that is high when jobs are scarce.
    full_employment
        K*, in the unit of `unemployment`.
    trend
        z, by year, such as the share of part-time jobs. The default is the year itself.
    until
        Carry the potential rates on to this year. `trend` must reach as far.

    Returns
    -------
    The tables `.coefficients`, `.potential` and `.reserve`. By (year, age), the last two can go
    straight into `labour_force`.

    References
    ----------
    The IAB's paper in the BiB volume on projections, equations 2 to 6 and footnote 13.

    Examples
    --------
    >>> unemployment = pd.Series({2000: 3, 2001: 8, 2002: 5, 2003: 13, 2004: 4})
    >>> fit = hidden_reserve(0.7 - 0.004 * unemployment, unemployment, full_employment=3)
    >>> fit.reserve.round(3).tolist()
    [0.0, 0.02, 0.008, 0.04, 0.004]
    """
    table = _groups_by_year(rates)
    years = whole_numbers(table.index, "The years of rates")
    last = years[-1] if until is None else whole_number(until, "until", least=years[-1])
    all_years = np.append(years, np.arange(years[-1] + 1, last + 1))
    z = all_years.astype(float) if trend is None else _values_in_years(trend, all_years, "trend")
    k = _values_in_years(unemployment, years, "unemployment")
    _check_full_employment(full_employment, k)

    regressors = np.column_stack([np.ones(len(years)), z[: len(years)], k])
    if len(years) < FEWEST_YEARS or np.linalg.matrix_rank(regressors) < 3:
        raise ValueError(
            f"The regression needs at least {FEWEST_YEARS} years, in which the trend changes and "
            f"unemployment goes up and down around it. These {len(years)} years do not do that."
        )
    b0, b1, c = np.linalg.lstsq(regressors, table.to_numpy(float))[0]
    if (wrong := c * np.ptp(k) > NOISE).any():
        raise ValueError(
            f"Participation rises with unemployment in {table.columns[wrong].tolist()[0]!r}, "
            "so the method finds no hidden reserve there. Try another indicator, or leave that "
            "group out. If your indicator is high in a boom, put a minus before it and before "
            "full_employment."
        )
    potential = b0 + b1 * z[:, None] + c * full_employment
    if (outside := (np.abs(potential - 0.5) > 0.5 + NOISE).any(axis=1)).any():
        raise ValueError(
            f"In {all_years[outside][0]}, a potential rate would lie outside 0 to 100%. "
            "Stop earlier, or give a trend that levels off."
        )
    reserve = np.abs(c * np.maximum(k - full_employment, 0)[:, None])
    coefficients = pd.DataFrame({"constant": b0, "trend": b1, "unemployment": c}, table.columns)
    if isinstance(rates, pd.Series):
        several = rates.index.nlevels > 1
        coefficients = coefficients.droplevel(0) if several else coefficients.iloc[0]
    return Participation(
        coefficients,
        _shaped_like(rates, potential.clip(0, 1), all_years, table.columns),
        _shaped_like(rates, reserve, years, table.columns),
    )


def _groups_by_year(rates: pd.Series | pd.DataFrame) -> pd.DataFrame:
    """A row for each year and a column for each group."""
    if not isinstance(rates, pd.Series | pd.DataFrame) or rates.index.nlevels > 2:
        raise ValueError("rates must be a Series or a table, by year or by (year, age).")
    if rates.index.names[0] == "age" or rates.index.has_duplicates:
        raise ValueError("rates must be indexed by year or by (year, age), with one row for each.")
    table = rates.to_frame(rates.name or "rates") if isinstance(rates, pd.Series) else rates
    table = (table.unstack() if table.index.nlevels == 2 else table).sort_index()
    table = table.apply(pd.to_numeric, errors="coerce").astype(float)
    if (wrong := ~((table >= 0) & (table <= 1)).all(axis=1)).any():
        raise ValueError(
            f"In {wrong.idxmax()}, one of the rates is missing or not between 0 and 1. "
            "Give shares, not percentages."
        )
    return table


def _values_in_years(series: pd.Series, years: Integers, name: str) -> Array:
    if not isinstance(series, pd.Series) or series.index.nlevels > 1 or not series.index.is_unique:
        raise ValueError(f"{name} must be a Series with one number for each year.")
    values = pd.to_numeric(series, errors="coerce").reindex(years).to_numpy(float)
    if (missing := ~np.isfinite(values)).any():
        raise ValueError(f"{name} has no number for {years[missing][0]}.")
    return values


def _check_full_employment(value: float, k: Array) -> None:
    if not is_number(value):
        raise ValueError(f"full_employment must be one number, not {value!r}.")
    if value > k.max() or 0 < 20 * value < k.min():
        raise ValueError(
            f"full_employment is {value:g}, but unemployment runs from {k.min():g} to "
            f"{k.max():g}. Give both in the same unit: both in percent, or both as shares."
        )


def _shaped_like(
    rates: pd.Series | pd.DataFrame, values: Array, years: Integers, groups: pd.Index
) -> pd.Series | pd.DataFrame:
    table = pd.DataFrame(values, pd.Index(years, name="year"), groups)
    if rates.index.nlevels == 2:
        table = table.stack(future_stack=True)
    return table.iloc[:, 0].rename(rates.name) if isinstance(rates, pd.Series) else table
