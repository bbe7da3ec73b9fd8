"""Finding the table in a grid: which cells are numbers, and what labels each row and column has."""

import re
from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

import pandas as pd

from demolib.core.arguments import warn
from demolib.files.cell_names import column_letter
from demolib.files.reading import other_rows
from demolib.files.reading.cells import Grid, filled, lone_text, text_at, text_of, texts_at
from demolib.files.reading.columns import Columns, sort_columns
from demolib.files.reading.headers import column_labels
from demolib.files.reading.key import Key, find_key
from demolib.files.reading.labels import header_kind, spell_out_sexes
from demolib.files.reading.rows import find_rows
from demolib.files.reading.units import factor_of


class Layout(NamedTuple):
    """The labels of a table's rows and columns, by their position in the grid and by their kind.

    The kinds age, year, cohort, sex and variable have those names. Others keep their headers.
    """

    rows: pd.DataFrame
    columns: pd.DataFrame
    titles: tuple[str, ...] = ()
    """The texts above the table, and footnotes that state a unit."""


class Declared(NamedTuple):
    """What the user has said about her file."""

    age_column: str | None
    age_codes: Mapping[str, str]
    sex_codes: Mapping[str, str]


def find_layout(grid: Grid, declared: Declared) -> Layout:
    """Find the table. Its ages may run down a column or along the header, or it may have none."""
    key = find_key(grid, declared.age_column, bool(declared.age_codes))
    _decode_ages(grid, key, declared.age_codes)
    other_rows.refuse_unsaved_formulas(grid, key)
    rows = find_rows(grid, key)
    columns = sort_columns(grid, key, rows)
    other_rows.refuse_numbers_in_header(grid, key, rows, columns)
    other_rows.refuse_overlong_rows(grid, rows, columns)
    body, headings = other_rows.read_other_rows(grid, key, rows, columns)

    labels = _row_labels(grid, key, body, columns)
    for name, by_row in headings.items():
        if name not in labels:
            known = pd.Series(by_row, dtype=object)
            labels[name] = known.reindex(labels.index, method="ffill").fillna("")
    if "sex" in labels:
        labels["sex"] = labels["sex"].replace(spell_out_sexes(labels["sex"], declared.sex_codes))
    if key.kind == "age" and not key.across and key.row >= 0 and not declared.age_codes:
        _warn_of_numbered_groups(text_at(grid, key.row, key.column), labels["age"])
    ages_across = bool(key.across) and key.kind == "age"
    header = column_labels(grid, rows, columns.values, ages_across, declared.sex_codes)
    over = [r for r in range(body[0]) if r not in rows.header]
    titles = [grid[r] for r in over if r not in rows.above or filled(grid[r]) <= 2]
    footnotes = [
        text for row in grid[body[-1] + 1 :] if (factor_of(text := lone_text(row)) or 1) > 1
    ]
    texts = [text_of(cell) for row in titles for cell in row if cell != ""]
    return Layout(labels, header, (*texts, *footnotes))


def _decode_ages(grid: Grid, key: Key, codes: Mapping[str, str]) -> None:
    """Write the user's meaning over each code of an age."""
    for row in grid[key.row + 1 :] if codes else []:
        if key.column < len(row):
            row[key.column] = codes.get(text_of(row[key.column]), row[key.column])


def _warn_of_numbered_groups(header: str, ages: pd.Series) -> None:
    """Under a header such as AGEGRP, the numbers 1, 2, 3, ... are hardly single ages."""
    if not re.search("gr[ou]*p|class|klass|band", header.lower()):
        return
    numbers = sorted(int(label) for label in ages.unique() if re.fullmatch("[0-9]{1,3}", label))
    are_all = len(numbers) == ages.nunique()
    if are_all and 4 <= len(numbers) <= 25 and numbers[-1] <= len(numbers):
        warn(
            f"The numbers {numbers[0]} to {numbers[-1]} under {header!r} are taken as single ages. "
            "If they are codes, say what they mean, as in age_codes={1: '0-4', 2: '5-9', ...}."
        )


def _row_labels(grid: Grid, key: Key, body: list[int], columns: Columns) -> pd.DataFrame:
    """The texts of the columns of labels. One without a header among the numbers holds flags."""
    labels = {}
    for name, c in columns.labels.items():
        if c < columns.values[0] or name != f"column {column_letter(c)}":
            texts = texts_at(grid, body, c)
            if "" in texts and _may_be_merged(name, c, key):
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
