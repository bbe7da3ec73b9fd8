"""Reading `parity=`: women by their number of children, or birth rates by birth order."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array, Integers, read_schedule
from demolib.core.arguments import warn
from demolib.demography import Demography, as_arrays
from demolib.kin.engine.parity_chain import MOST_CHILDREN, Parities, Progression
from demolib.kin.table import Route

Parity: TypeAlias = pd.Series | pd.DataFrame | dict[Any, float] | str | None

# Assumed, in round figures: women with 0, 1, 2, 3, 4 and 5 or more children, at a mean of 2.05.
ASSUMED = (0.12, 0.17, 0.41, 0.19, 0.07, 0.04)
NEVER = (0.04, 0.08)  # the women and men who stay childless however high fertility is
GENERATION = 28  # years, roughly
_FORMS = (
    "parity takes women by their number of children, such as pd.Series({0: 15, 1: 20, 2: 40, "
    "3: 17, '4+': 8}); a table of these with a row for each year of birth; birth rates by age with "
    "a column for each birth order; 'assumed'; or 'independent'."
)


def read_parities(
    parity: Parity, history: Demography, routes: Iterable[Route], born: Integers
) -> Parities:
    """Check the parities against the birth rates of those on the way from egos `born` then."""
    if parity is None or isinstance(parity, str):
        return _named(parity or "assumed")
    given = pd.Series(parity) if isinstance(parity, dict) else parity
    by_sex = isinstance(given, pd.DataFrame) and any(sex in given for sex in SEXES)
    if by_sex and SEXES[FEMALE] not in given:
        raise ValueError("parity needs a column 'female', too: siblings come through the mother.")
    columns = [given[sex] for sex in SEXES if sex in given] if by_sex else [given]
    tables = list(map(_by_cohort, columns))
    fitted = [{year: _fit(row) for year, row in table.iterrows()} for table in tables]
    _compare(tables[0], fitted[0], history, routes, born)
    note = "your parities" + (", assumed for men too" if len(fitted) == 1 else "")
    return Parities((fitted[0], fitted[-1]), note)


@cache
def _named(name: str) -> Parities:
    if name == "independent":
        return Parities(({0: Progression(np.ones(1))},) * 2, "independent births")
    if name != "assumed":
        raise ValueError(f"There are no parities called {name!r}. {_FORMS}")
    women = Progression.fitted(np.array(ASSUMED), is_open=True, never=NEVER[0])
    men = Progression(women.factors, NEVER[1])
    return Parities(({0: women}, {0: men}), "assumed parities")


def _by_cohort(table: pd.Series | pd.DataFrame) -> pd.DataFrame:
    """Shares with a row for each year of birth. A last column such as "4+" is open."""
    if isinstance(table, pd.Series):
        table = table.unstack() if table.index.nlevels == 2 else table.to_frame(0).T
    elif table.shape[1] == 1 and table.index.nlevels == 1 and _number(table.index[0]) == 0:
        table = table.set_axis([0], axis=1).T
    elif all(_number(label) > 1000 for label in table.columns):
        table = table.T
    if table.empty:
        raise ValueError(f"parity is empty. {_FORMS}")
    if min(map(_number, table.columns)) != 0 and _is_by_age(table.index):
        table = _from_birth_orders(table)
    table = table[sorted(table.columns, key=_number)]
    numbers, opened = list(map(_number, table.columns)), list(map(_is_open, table.columns))
    if (
        numbers != list(range(len(numbers)))
        or any(opened[:-1])
        or not 1 < len(numbers) <= MOST_CHILDREN
    ):
        raise ValueError(
            "parity needs one entry for each number of children, from 0 for the childless on. "
            f"Write 0 where there are no such women, and leave out any total. {_FORMS}"
        )
    if len(table) > 1 and not (
        table.index.is_unique and all(_number(y) > 1000 for y in table.index)
    ):
        raise ValueError(f"The rows of parity must be years of birth, each once. {_FORMS}")
    values = table.apply(pd.to_numeric, errors="coerce").to_numpy(float)
    if not (np.isfinite(values) & (values >= 0)).all():
        raise ValueError("parity has an entry that is empty, negative or no number.")
    if not values[:, 1:].any(axis=1).all():
        raise ValueError("In parity, nobody has any children.")
    totals = values.sum(axis=1)
    for total in totals:
        if total < 2 and abs(total - 1) > 0.02:
            raise ValueError(f"The shares in parity add up to {total:.2f}, not to 1.")
    if odd := [total for total in totals if 2 < abs(total - 100) < 25]:
        warn(f"parity adds up to {odd[0]:g}. It is taken for numbers of women, not percentages.")
    if opened[-1] and (share := (values[:, -1] / totals).max()) > 0.1:
        message = (
            f"In parity, {share:.0%} of women are in the open row {table.columns[-1]!r}, and "
            "siblings depend on how large those families are. Share them out to exact numbers of "
            "children."
        )
        if share > 0.35:
            raise ValueError(message)
        warn(f"{message} Here they go on to the next child at the rate of the row before.")
    years = [max(_number(year), 0) for year in table.index]
    return pd.DataFrame(values / totals[:, None], years, table.columns)


def _from_birth_orders(rates: pd.DataFrame) -> pd.DataFrame:
    """A cohort's rates of order k add up to the share of its women who have at least k children.

    The rates are per woman of any parity. Only whole cohorts are used, if there are any.
    """
    orders = sorted((label for label in rates if _number(label) > 0), key=_number)
    if not orders or list(map(_number, orders)) != list(range(1, len(orders) + 1)):
        raise ValueError(f"Rates by birth order need the columns 1, 2, 3 and so on. {_FORMS}")
    schedules = [read_schedule(rates[order].rename(None), "parity") for order in orders]
    ages, years = schedules[0].ages, schedules[0].years
    values = np.stack([schedule.values for schedule in schedules], axis=-1)  # [year, age, order]
    widths = np.diff(ages, append=2 * ages[-1] - ages[-2])
    values, ages = np.repeat(values, widths, axis=1), np.arange(ages[0], ages[0] + widths.sum())
    if years is None or len(years) == 1:
        born, reaching = np.zeros(1, int), values.sum(axis=1)
    else:
        born = np.arange(years[0] - ages[-1], years[-1] - ages[0] + 1)
        then = born[:, None] + ages
        lives = values[abs(then[..., None] - years).argmin(axis=-1), np.arange(len(ages))]
        seen = (lives.sum(axis=-1) * np.isin(then, years)).sum(axis=1)
        seen /= np.maximum(lives.sum(axis=(1, 2)), 1e-12)
        if seen.max() < 0.99:
            warn("parity covers no cohort whole. Missing years get the rates of the nearest year.")
        whole = seen >= min(0.99, seen.max())
        born, reaching = born[whole], lives[whole].sum(axis=1)
    if is_open := _is_open(orders[-1]) and len(orders) > 1:
        # The last order holds all later births too, each assumed as likely as its first.
        before, rest = reaching[:, -2], reaching[:, -1]
        reaching[:, -1] = before * rest / np.maximum(before + rest, 1e-12)
    shares = -np.diff(reaching, axis=1, prepend=1, append=0)
    if shares.min() < 0:
        raise ValueError(
            "The rates in parity give more first births than there are women, or more births of "
            "one order than of the order before. They must be per woman of any parity, not "
            "hazards or per 1,000. The rates of a single year can fail so, too: give whole cohorts."
        )
    return pd.DataFrame(shares, born, [*range(len(orders)), f"{len(orders)}{'+' * is_open}"])


def _fit(shares: pd.Series) -> Progression:
    last = np.flatnonzero(shares.to_numpy())[-1]
    is_open = last == len(shares) - 1 and _is_open(shares.index[-1])
    return Progression.fitted(shares.to_numpy()[: last + 1], is_open)


def _compare(
    table: pd.DataFrame,
    fitted: dict[int, Progression],
    history: Demography,
    routes: Iterable[Route],
    born: Integers,
) -> None:
    """Warn if the parities are far from the completed fertility of the cohorts that matter."""
    rates, ages = as_arrays(history).fertility[:, FEMALE], np.array(history.ages)
    back = {sum(link.step != "down" for link in r) for r in routes if r[-1].step != "up"}
    for generations in sorted(back):
        theirs = born - GENERATION * generations
        nearest = table.index[abs(theirs[:, None] - table.index.to_numpy()).argmin(axis=1)]
        theirs = nearest.to_numpy() if len(table) > 1 else theirs
        years = np.clip(theirs[:, None] + ages - history.years[0], 0, len(rates) - 1)
        completed: Array = rates[years, ages].sum(axis=1)
        means = np.array([fitted[year].mean for year in nearest])
        closest = abs(np.log(np.maximum(completed, 1e-9) / means)).argmin()
        if abs(completed[closest] / means[closest] - 1) > 0.1:
            warn(
                f"parity has {means[closest]:.2f} children per woman, but the birth rates give "
                f"those born in {theirs[closest]} {completed[closest]:.2f}. The birth rates count, "
                "so the shares by number of children are not those that you gave."
            )
            return


def _number(label: object) -> int:
    """The number in a label such as 2, "4+" or "ASFR5p", or else -1."""
    found = re.search(r"\d+", str(label))
    return int(found[0]) if found else -1


def _is_open(label: object) -> bool:
    return bool(re.search(r"(?i)\+|\dp$|more|mehr|>|≥", str(label)))


def _is_by_age(index: pd.Index) -> bool:
    return index.nlevels == 2 or (len(index) > 1 and max(map(_number, index)) < 100)
