"""From a file's age groups to ones that follow each other: no totals, overlaps or gaps."""

from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.age_labels import THE_REST, TOTAL, UNKNOWN, Group, outer_labels
from demolib.core.arguments import warn


def tidy_ages(
    table: pd.DataFrame, grouped: bool | None, open_below: bool, name: str
) -> pd.DataFrame:
    """Label rows by first age. They come by ([year,] start, end), where an end of 0 is unknown.

    Where single ages and groups overlap, the single ages are taken unless `grouped` is set.
    """
    starts = table.index.get_level_values("start")
    totals, unknown = (
        table[starts == special.start].droplevel(
            ["start", "end"] if table.index.nlevels > 2 else "end"
        )
        for special in (TOTAL, UNKNOWN)
    )
    table = table[(starts >= 0) | (starts == THE_REST.start)]
    if table.empty:
        raise ValueError("It has totals only, and no ages.")
    groups = _groups(table)
    overlap = any(a[0] == b[0] or a[1] > b[0] for a, b in pairwise(groups))
    if grouped is not None and not overlap:
        raise ValueError("ages= is for files with both single ages and groups. Leave it out.")
    by_year = table.index.nlevels > 2
    if overlap:
        if table.isna().all(axis=None):
            raise ValueError("It has ages, but no numbers for them.")
        years = table.dropna(how="all").groupby(level=0) if by_year else [(None, table)]
        table = pd.concat([_one_chain(part, bool(grouped), year) for year, part in years])
    kept = [
        Group(start, end or None, False, open_below and start == 0) for start, end in _groups(table)
    ]
    table = _fill_gaps(table.sort_index()).droplevel("end").rename_axis(index={"start": "age"})
    if outer := outer_labels(kept):
        table.attrs["outer_ages"] = outer
    if len(totals) or len(unknown):
        _report(table, totals, unknown, name)
    return table


def _groups(table: pd.DataFrame) -> list[tuple[int, float]]:
    return sorted({key[-2:] for key in table.index})


def _one_chain(table: pd.DataFrame, grouped: bool, year: Any) -> pd.DataFrame:
    """Of one year's groups that have numbers, those that follow each other and reach furthest."""
    table = table.dropna(how="all")
    if _groups(table)[0][0] == THE_REST.start:
        closed = [end or start + 1 for start, end in _groups(table) if start >= 0 and end < inf]
        table = table.rename(index={THE_REST.start: int(max(closed, default=0))}, level="start")
    # For each age, the best chain that ends there: (years left out, preference, its groups).
    groups = _groups(table)
    best: dict[float, tuple[float, int, list[Any]]] = {groups[0][0]: (0, 0, [])}
    for start, end in groups:
        reach = end or start + 1
        missed, merit, chain = min(
            (best[e][0] + start - e, *best[e][1:]) for e in best if e <= start
        )
        option = (
            missed,
            merit + (1 if grouped and reach == start + 1 else -1),
            [*chain, (start, end)],
        )
        best[reach] = min(best.get(reach, option), option)
    chosen = set(best[max(best)][2])
    return table[[key[-2:] in chosen for key in table.index]]


def _fill_gaps(table: pd.DataFrame) -> pd.DataFrame:
    """Put an empty row into each gap. Otherwise the group before it would look wider."""
    if all(not a[-1] or a[-1] >= b[-2] for a, b in pairwise(table.index)):
        return table
    keys = table.index.to_frame(index=False)
    following = keys.shift(-1)
    same_year = (keys.iloc[:, :-2] == following.iloc[:, :-2]).all(axis=1)
    gaps = keys[same_year & (keys["end"] > 0) & (keys["end"] < following["start"])]
    if gaps.empty:
        return table
    added = pd.MultiIndex.from_frame(gaps.assign(start=gaps["end"].astype(int), end=0.0))
    return table.reindex(table.index.append(added)).sort_index()


def _report(table: pd.DataFrame, totals: pd.DataFrame, unknown: pd.DataFrame, name: str) -> None:
    """Warn of people of unknown age, and of counts that do not add up to their printed total."""
    by_year = table.index.nlevels > 1
    keys = table.index.get_level_values(0) if by_year else np.zeros(len(table), int)
    totals, unknown = (
        part if by_year else part.set_axis([0] * len(part)) for part in (totals, unknown)
    )
    unknown = unknown.groupby(level=0).sum()
    if (found := unknown.sum()).any():
        table.attrs["unknown_age"] = {column: float(n) for column, n in found.items()}
        numbers = ", ".join(f"{column} {n:,.10g}" for column, n in found.items())
        years = " in all years together" if len(unknown) > 1 else ""
        warn(f"{name}: those of unknown age are left out ({numbers}{years}).")
    if totals.index.is_unique and (table.fillna(0) % 1 == 0).all(axis=None):
        sums = table.groupby(keys).sum().add(unknown, fill_value=0).reindex(totals.index)
        largest = table.groupby(keys).max().reindex(totals.index)
        # A total below the largest value is a mean or a rate. Rounded counts may be a little off.
        off = (totals >= largest) & ((sums - totals).abs() > np.maximum(0.005 * totals, 5))
        for year, column in off.stack()[lambda wrong: wrong].index[:1]:
            warn(
                f"{name}: the ages of {column}{f' in {year}' if by_year else ''} add up to "
                f"{sums.loc[year, column]:,.0f}, but its total is {totals.loc[year, column]:,.0f}."
            )
