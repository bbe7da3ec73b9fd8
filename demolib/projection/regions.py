"""Assumptions borrowed from other places: their lowest death rates, or convergence to theirs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array, Schedule, check_one_year, read_schedule
from demolib.core.arguments import checked
from demolib.core.by_sex import read_columns
from demolib.core.rates import check_any_rates
from demolib.measures.groups import same_rows
from demolib.projection.timeline import by_year_and_age, share_of_the_way, years_between


@checked
def best_practice(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The lowest death rate that any of several places has, at each age and for each sex.

    m(x) = min over places of m(x). No place has all of these rates at once. Leave out small
    populations, whose lowest rates are luck.

    Parameters
    ----------
    tables
        A list of death rates of women and men, all with the same ages and for one year each.

    References
    ----------
    Sommer, in the BiB volume on demographic projections: the "Minimalsterbetafel".

    Examples
    --------
    >>> a = pd.DataFrame({"female": [0.01, 0.2], "male": [0.02, 0.3]})
    >>> b = pd.DataFrame({"female": [0.03, 0.1], "male": [0.04, 0.2]})
    >>> best_practice([a, b])["female"].tolist()
    [0.01, 0.1]
    """
    if not isinstance(tables, list | tuple) or len(tables) < 2:
        raise ValueError("best_practice needs a list of two or more tables of death rates.")
    places = [read_columns(table, "mortality", groups=True) for table in tables]
    women = {f"table {i}": place[0] for i, place in enumerate(places, 1)}
    check_one_year(**women)
    index = same_rows(**women).index
    lowest = np.min([[column.values[0] for column in place] for place in places], axis=0)
    return pd.DataFrame(dict(zip(SEXES, lowest, strict=True)), index)


@checked
def converge(
    rates: pd.Series | pd.DataFrame,
    other: pd.Series | pd.DataFrame,
    start: int,
    until: int,
    *,
    by: int | None = None,
    speed: str = "linear",
) -> pd.Series | pd.DataFrame:
    """Rates by (year, age) that begin as one region's and end as another's, which may be moving.

    rate(x, t) = (1 - w) * rates(x, t) + w * other(x, t). `start`, `until`, `by`, `speed` and w
    are as in `fertility_path`. From `by` on, the two regions have the same rates.

    Parameters
    ----------
    rates, other
        Two Series, or two tables with the same columns, with the same ages. One by age alone holds
        for every year. For fertility, pass the women's column.

    References
    ----------
    Sommer, in the BiB volume on demographic projections, for East and West Germany.

    Examples
    --------
    >>> east, west = pd.Series({25: 0.04, 26: 0.02}), pd.Series({25: 0.06, 26: 0.08})
    >>> converge(east, west, 2000, 2010, by=2004).loc[2002].round(3).tolist()
    [0.05, 0.05]
    """
    if isinstance(rates, pd.DataFrame):
        if not isinstance(other, pd.DataFrame) or set(rates) != set(other):
            raise ValueError(f"other must be a table with the same columns: {list(rates)}.")
        return pd.DataFrame(
            {c: converge(rates[c], other[c], start, until, by=by, speed=speed) for c in rates}
        )
    years = years_between(start, until)
    done = share_of_the_way(years, by, speed)
    own, goal = read_schedule(rates, "rates"), read_schedule(other, "other")
    check_any_rates(own, "rates")
    check_any_rates(goal, "other")
    same_rows(rates=own._replace(years=None), other=goal._replace(years=None))
    mixed = (1 - done) * _for_years(own, years, "rates") + done * _for_years(goal, years, "other")
    return by_year_and_age(mixed, years, own).rename(getattr(rates, "name", None))


def _for_years(schedule: Schedule, years: range, name: str) -> Array:
    if schedule.years is None:
        return schedule.values
    if missing := sorted(set(years) - set(schedule.years.tolist())):
        raise ValueError(
            f"{name} has no data for {missing[0]}. Give every year from {years[0]} to "
            f"{years[-1]}, or one year's rates by age alone."
        )
    return schedule.values[np.searchsorted(schedule.years, years)]
