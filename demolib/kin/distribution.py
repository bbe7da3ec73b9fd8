"""Families, not averages: how many relatives people have, and who has none."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array, Integers
from demolib.core.arguments import checked
from demolib.core.progress import progress_bar
from demolib.demography import Demography, check_demography
from demolib.demography.fathers import Fathers, read_fathers
from demolib.kin.engine.cohorts import Cohorts, egos
from demolib.kin.engine.counter import generations_behind
from demolib.kin.engine.counts import living
from demolib.kin.engine.families import Families
from demolib.kin.engine.parity_chain import Parities
from demolib.kin.engine.run import matrices_of, tabulate
from demolib.kin.kinship import Names
from demolib.kin.parity import Parity, read_parities
from demolib.kin.table import Route, parts_of, read_kin
from demolib.stochastic.paths import Forecast
from demolib.stochastic.source import Numbers, history_of, read_ages, read_years

MAIN = ["children", "grandchildren", "parents", "grandparents", "siblings"]
MAIN += ["nieces_and_nephews", "aunts_and_uncles", "cousins"]
CLOSE = ["children", "grandchildren", "parents", "siblings"]
AT_ONCE = 12  # values of s; more would not fit in the processor's cache
MOST_RELATIVES = 5000
NEGLIGIBLE = 1e-7  # the chance of having more relatives than are followed

# Reads [..., sex, cohort] off the families of one year, for some cohorts of ego.
Question = Callable[[Families, slice], Array]


@checked
def kin_distribution(
    demography: Demography,
    kin: Names = None,
    years: Numbers = None,
    ages: Numbers = None,
    parity: Parity = None,
) -> pd.DataFrame:
    """The chances of having 0, 1, 2, ... living relatives of a kind. Nothing is simulated.

    Parameters
    ----------
    demography, years, ages
        As in `kinship`.
    kin
        One name or several, as in `kinship`, except older and younger siblings. None gives
        children, grandchildren, parents, grandparents, siblings, nieces and nephews, aunts and
        uncles, and cousins.
    parity
        How births depend on the children that someone has had. Give women by their completed
        number of children, as a Series or with a row for each year of birth, and with the columns
        `female` and `male` if you have men's too. Or give birth rates by age with a column for
        each birth order. "independent" means no such effect. None, or "assumed", is an assumption
        and not data: where women have two children on average, 12% have none and 41% two. The
        birth rates always set the mean, and the parities the spread around it.

    Returns
    -------
    A table with the index (kin, sex, year, age) and the columns 0, 1, 2, ...; the last means "or
    more". Its means are those of `kinship` with the same `parity`, which there is "assumed" for
    None. The name of the columns says which parities were used.

    Examples
    --------
    >>> import demolib as dl
    >>> table = dl.kin_distribution(dl.country("Germany"), "children", 2020, 60)
    >>> print(table.columns.name, table.iloc[0].idxmax(), round(table.iloc[0].sum(), 9))
    living, with assumed parities 2 1.0
    """
    check_demography(demography)
    names = sorted(read_kin(MAIN if kin is None else kin, totals=True))
    years, ages = read_years(demography, years, year_after=True), read_ages(demography, ages)
    routes = {name: _routes([name]) for name in names}
    every = [route for own in routes.values() for route in own]
    parities = read_parities(parity, demography, every, (years[:, None] - 1 - ages).ravel())
    cohorts = matrices_of(demography, generations_behind((route, 0) for route in every))
    fathers, found = read_fathers(demography.fathers, len(demography.ages)), {}
    with progress_bar(len(years) * len(names), "Counting families") as bar:
        for year in years:
            families = Families(cohorts, parities, fathers, year)
            for name in names:
                found[name, year] = _distribution(families, routes[name], year, ages)
                bar.update()

    values = np.zeros(
        (len(names), 2, len(years), len(ages), max(f.shape[-1] for f in found.values()))
    )
    for (name, year), shares in found.items():
        values[names.index(name), :, years.searchsorted(year), :, : shares.shape[-1]] = shares
    values = values.reshape(-1, values.shape[-1])
    or_more = values[:, ::-1].cumsum(axis=1)[:, ::-1]
    last = max(int((or_more.max(axis=0) > NEGLIGIBLE).sum()) - 1, 1)
    values = np.column_stack([values[:, :last], or_more[:, last]])
    levels = {"kin": names, "sex": SEXES, "year": years, "age": ages}
    index = pd.MultiIndex.from_product(list(levels.values()), names=list(levels))
    columns = pd.RangeIndex(last + 1, name=f"living, with {parities.note}")
    return pd.DataFrame(values / values.sum(axis=1, keepdims=True), index, columns)


def _distribution(families: Families, routes: list[Route], year: int, ages: Integers) -> Array:
    """[sex, age, number]. The generating function at the n-th roots of 1 gives n chances."""
    cohorts, years = families.cohorts, np.array([year])
    people, place = egos(cohorts, years, ages)
    means = living(ages, [(r, sex) for r in routes for sex in range(2)], cohorts, years)
    mean = means.reshape(len(routes), -1).sum(axis=0).max()
    only_ancestors = all(route[-1].step == "up" for route in routes)
    n = sum(2 ** len(route) for route in routes) + 3 if only_ancestors else int(6 * mean) + 16
    while n <= MOST_RELATIVES:
        marks = 1 - np.exp(-2j * np.pi * np.arange(n // 2 + 1) / n)
        values = []
        for some in np.array_split(marks, -(-len(marks) // AT_ONCE)):
            mark = np.broadcast_to(some, (2, cohorts.size, len(some)))
            found = families.of_ego(dict.fromkeys(routes, mark), people)[:, place[0]]
            values.append(np.broadcast_to(found, (2, len(ages), len(some))))
        shares = np.fft.irfft(np.concatenate(values, axis=-1), n)
        # Numbers from n on would be counted as 0, 1, ... again, so they must be negligible.
        if shares[..., -2:].max() < NEGLIGIBLE:
            return np.where(shares < 1e-12, 0, shares)
        n = n * 3 // 2
    raise ValueError(
        f"Some people have over {MOST_RELATIVES:,} such relatives. Ask for closer kin."
    )


@checked
def kinless(
    source: Demography | Forecast,
    kin: Names = None,
    years: Numbers = None,
    ages: Numbers = None,
    parity: Parity = None,
    *,
    quantiles: Sequence[float] | None = None,
) -> pd.Series | pd.DataFrame:
    """The chance that none of these relatives is alive. Nothing is simulated.

    It is not the product of the chances for each kind: who has no children has no grandchildren.

    Parameters
    ----------
    source
        A `Demography` or a `Forecast`.
    kin
        One name or several. None is the close kin: children, grandchildren, parents and siblings.
        Partners are not in the model.
    years, ages, parity
        As in `kin_distribution`. Without `parity`, the result rests on an assumption.
    quantiles
        For a forecast; the default is (0.05, 0.5, 0.95).

    Returns
    -------
    The index is (sex, year, age): a Series for a `Demography`, and one column for each quantile
    for a `Forecast`. Its name, or that of the columns, says which parities were used.

    Examples
    --------
    >>> import demolib as dl
    >>> germany = dl.country("Germany")
    >>> nobody = dl.kinless(germany, None, 2020, 80)
    >>> no_child = dl.kinless(germany, "children", 2020, 80)
    >>> print(nobody.name, (nobody < no_child).all())
    kinless, with assumed parities True
    """
    routes = _routes(read_kin(CLOSE if kin is None else kin, totals=True))
    return ask(
        source, partial(_none_alive, routes), routes, {}, years, ages, parity, quantiles, "kinless"
    )


def _none_alive(routes: list[Route], families: Families, people: slice) -> Array:
    return families.of_ego(dict.fromkeys(routes, np.ones_like(families.alive)), people)[..., 0]


def ask(
    source: Demography | Forecast,
    question: Question,
    routes: list[Route],
    rows: dict[str, Any],
    years: Numbers,
    ages: Numbers,
    parity: Parity,
    quantiles: Sequence[float] | None,
    name: str,
) -> pd.Series | pd.DataFrame:
    """Put a question about the relatives on these routes. `rows` labels its answer's first axis."""
    history = history_of(source)
    years, ages = read_years(source, years, year_after=True), read_ages(source, ages)
    parities = read_parities(parity, history, routes, (years[:, None] - 1 - ages).ravel())
    fathers = read_fathers(history.fathers, len(history.ages))
    measure = partial(_answers, question, parities, fathers, ages)
    levels = rows | {"sex": SEXES, "year": years, "age": ages}
    name, generations = f"{name}, with {parities.note}", generations_behind((r, 0) for r in routes)
    result = tabulate(source, measure, levels, quantiles, name, generations)
    return result.rename_axis(columns=name) if result.ndim == 2 else result


def _answers(
    question: Question,
    parities: Parities,
    fathers: Fathers,
    ages: Integers,
    cohorts: Cohorts,
    years: Integers,
) -> Array:
    """[row, year, age]"""
    by_year = []
    for year in years:
        people, place = egos(cohorts, np.array([year]), ages)
        answer = question(Families(cohorts, parities, fathers, year), people)
        by_year.append(answer[..., place[0]].reshape(-1, len(ages)))
    return np.clip(np.stack(by_year, axis=1), 0, 1)


def _routes(names: list[str]) -> list[Route]:
    """The routes to these relatives."""
    routes = list(dict.fromkeys(route for name in names for route in parts_of(name)))
    if any(link.step in ("older", "younger") for route in routes for link in route):
        raise ValueError("Here siblings cannot be told apart by age. Ask for 'siblings'.")
    return routes
