"""The cohort-component projection of two sexes with migration."""

import numpy as np
import pandas as pd

from demolib.ages import whole_number
from demolib.by_sex import read_table_by_sex
from demolib.demography import Demography, as_arrays, check_demography, continued

LONGEST_PROJECTION = 1000


def project(
    demography: Demography,
    until: int,
    *,
    start: int | None = None,
    mortality: pd.DataFrame | None = None,
    fertility: pd.DataFrame | pd.Series | None = None,
    migration: pd.DataFrame | float | None = None,
) -> Demography:
    """Carry a population forward, year by year: survivors grow older, births and migrants come in.

    n(x + 1, t + 1) = n(x, t) P(x, t) + net migrants;  n(0, t + 1) = sum of F(x, t) women(x, t).

    Parameters
    ----------
    demography
        Supplies the population on 1 January of `start`, and all rates that are not given below.
        After its last year, that year's rates stay as they are.
    until
        The last year of the result.
    start
        The first year whose rates are assumptions. The default follows `last_observed`.
    mortality, fertility, migration
        Assumptions from `start` on: a table by age, which holds for every year, or by
        (year, age). `migration=0` closes the population.

    Returns
    -------
    The years before `start` as they were, and the projection after them. Male fertility in the
    projection follows from the fathers' ages, unless `fertility` has a column `male`.

    References
    ----------
    Dudel (2014), equations 8.6 and 8.7.

    Examples
    --------
    >>> import demolib as dl
    >>> closed = dl.project(dl.country("Germany").until(2020), 2070, migration=0)
    >>> closed
    <Demography of Germany: 1950 to 2070, observed to 2020, ages 0 to 100+>
    """
    check_demography(demography)
    first, last = demography.years[0], demography.years[-1]
    if start is None:
        start = demography.last_observed + 1
    if whole_number(start, "start", least=first) > last + 1:
        raise ValueError(f"start cannot be later than {last + 1}: the data end in {last}.")
    if whole_number(until, "until", least=start) > start + LONGEST_PROJECTION:
        raise ValueError(f"until is {until}, more than {LONGEST_PROJECTION} years ahead.")
    years, ages = range(start, until + 1), demography.ages

    own = as_arrays(demography)
    rows = np.minimum(years, last) - first
    deaths, births, moves = own.mortality[rows], own.fertility[rows, :1], own.migration[rows]
    if mortality is not None:
        deaths = read_table_by_sex(mortality, "mortality", years, ages)
    if fertility is not None:
        births = read_table_by_sex(fertility, "fertility", years, ages)
    if np.isscalar(migration) and migration == 0:
        moves = np.zeros_like(moves)
    elif migration is not None:
        moves = read_table_by_sex(migration, "migration", years, ages)
    return continued(demography, start, deaths, births, moves)
