"""Iterative proportional fitting: give a table new totals and keep its pattern."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from demolib.core.ages import Array
from demolib.core.arguments import checked
from demolib.core.numerics import scale_to_totals

CLOSE = 1e-9  # as a share of the grand total
Totals: TypeAlias = pd.Series | Sequence[float] | Mapping[Any, float]


@checked
def ipf(table: pd.DataFrame, rows: Totals, columns: Totals) -> pd.DataFrame:
    """Scale the rows and the columns of a table in turn, until it has the given totals.

    The result is a(i) table(i, j) b(j). It keeps every zero, and every cross-product ratio
    table(i, j) table(k, l) / (table(i, l) table(k, j)).

    Parameters
    ----------
    table
        Counts that supply the pattern, without a row or a column of totals.
    rows, columns
        The totals wanted: a Series with the table's labels, or a list in the table's order.
        Both must add up to the same number.

    References
    ----------
    Tovote, in the BiB volume on projections, tables 2.3 and 2.4.

    Examples
    --------
    >>> ipf(pd.DataFrame([[4, 1], [1, 4]]), [50, 50], [50, 50]).round(6)
          0     1
    0  40.0  10.0
    1  10.0  40.0
    """
    if isinstance(table, pd.Series) or np.ndim(table) != 2 or not np.size(table):
        raise ValueError("table must be a DataFrame with rows and columns of counts.")
    table = pd.DataFrame(table)
    cells = _read_counts(table, "table")
    down = _read_totals(rows, table.index, "rows")
    across = _read_totals(columns, table.columns, "columns")
    total = down.sum()
    if abs(total - across.sum()) > CLOSE * total:
        raise ValueError(
            f"rows add up to {total:,.10g}, but columns to {across.sum():,.10g}. Both must count "
            "the same people, in the same unit. If only rounding separates them, multiply "
            "columns by sum(rows) / sum(columns)."
        )
    if total == 0:
        raise ValueError("rows and columns are all zero, so there is nothing to share out.")
    usable = cells * np.outer(down > 0, across > 0)
    sides = [(1, "row", table.index, down), (0, "column", table.columns, across)]
    for axis, side, labels, wanted in sides:
        if (empty := (usable.sum(axis=axis) == 0) & (wanted > 0)).any():
            raise ValueError(
                f"The {side} {labels[empty].tolist()[0]!r} is to add up to {wanted[empty][0]:,g}, "
                "but all its cells are zero, or must become zero. Scaling cannot fill a zero: "
                "put a small number into the cells that are possible."
            )
    fitted = total * scale_to_totals(usable, down / total, across / across.sum())
    gaps = np.concatenate([fitted.sum(axis=1) - down, fitted.sum(axis=0) - across])
    if np.abs(gaps).max() > CLOSE * total:
        raise ValueError(
            "Scaling cannot reach these totals: the zeros in the table leave some rows too few "
            "columns to put their people in. Check the totals, or put a small number into the "
            "empty cells that are possible."
        )
    return pd.DataFrame(fitted, table.index, table.columns)


def _read_totals(totals: Any, labels: pd.Index, name: str) -> Array:
    if isinstance(totals, Mapping):
        totals = pd.Series(totals)
    if np.ndim(totals) != 1:
        raise ValueError(f"{name} must be a list or one column of totals, as in totals['people'].")
    if len(totals) != len(labels):
        raise ValueError(
            f"{name} holds {len(totals)} totals, but the table has {len(labels)} {name}. Give the "
            "totals of the rows first, then those of the columns, and leave out any grand total."
        )
    if isinstance(totals, pd.Series) and not totals.index.equals(labels):
        if strange := [label for label in labels.tolist() if label not in set(totals.index)]:
            raise ValueError(
                f"{name} has no total for {strange[0]!r}. Its labels must be those of the "
                f"table's {name}. To go by their order instead, pass a list."
            )
        if labels.has_duplicates:
            raise ValueError(f"The table has two {name} with the same label.")
        totals = totals.loc[labels]
    return _read_counts(totals, name)


def _read_counts(values: Any, name: str) -> Array:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} holds text or an empty cell where numbers belong.") from None
    if not (np.isfinite(numbers) & (numbers >= 0)).all():
        raise ValueError(f"{name} has an empty cell or a negative number. It must hold counts.")
    return numbers
