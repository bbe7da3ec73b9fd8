"""Finding the table in a grid: which cells are numbers, and what labels each row and column has."""

from itertools import accumulate
from typing import NamedTuple

import pandas as pd

from demolib.files.reading import other_rows
from demolib.files.reading.cells import text_at
from demolib.files.reading.columns import Columns, sort_columns
from demolib.files.reading.grid import Grid
from demolib.files.reading.headers import column_labels
from demolib.files.reading.key import Key, find_key
from demolib.files.reading.labels import header_kind
from demolib.files.reading.rows import find_rows


class Layout(NamedTuple):
    """Each has the grid's positions as its index, and a column of text for each kind of label.

    The kinds age, year, cohort, sex and variable have those names. Others keep their headers.
    """

    rows: pd.DataFrame
    columns: pd.DataFrame


def find_layout(grid: Grid, age_column: str | None) -> Layout:
    """Ages may run down a column or along the header. A table may also be by year alone."""
    key = find_key(grid, age_column)
    other_rows.refuse_unsaved_formulas(grid, key)
    rows = find_rows(grid, key)
    columns = sort_columns(grid, key, rows)
    other_rows.refuse_numbers_in_header(grid, key, rows, columns)
    other_rows.refuse_overlong_rows(grid, rows, columns)
    body, headings = other_rows.go_through(grid, key, rows, columns)

    labels = _row_labels(grid, key, body, columns)
    for name, by_row in headings.items():
        if name not in labels:
            known = pd.Series(by_row, dtype=object)
            labels[name] = known.reindex(labels.index, method="ffill").fillna("")
    header = column_labels(grid, rows.above, len(rows.header), columns.values, bool(key.across))
    return Layout(labels, header)


def _row_labels(grid: Grid, key: Key, body: list[int], columns: Columns) -> pd.DataFrame:
    """Other columns of text after the first numbers are flags and remarks, and are left out."""
    labels = {}
    for name, c in columns.labels.items():
        if c < columns.values[0] or name in ("age", "year", "sex"):
            texts = [text_at(grid, r, c) for r in body]
            if _may_be_merged(name, c, key):
                texts = list(accumulate(texts, _or_above))
            labels[name] = texts
    return pd.DataFrame(labels, body, dtype=object)


def _or_above(above: str, text: str) -> str:
    return text or above


def _may_be_merged(name: str, column: int, key: Key) -> bool:
    """Whether an empty cell repeats the label above it."""
    if name in ("age", "year", "sex"):
        return True
    return header_kind(name) == "region" if key.across else column <= key.column
