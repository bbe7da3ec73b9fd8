"""From a layout to facts: one row for each number, with its labels and its place in the grid."""

import warnings
from collections.abc import Collection
from functools import partial

import numpy as np
import pandas as pd

from demolib.files.cell_names import cell_name, column_letter
from demolib.files.reading import choices, labels
from demolib.files.reading.age_labels import behind_date, group_of, read_groups
from demolib.files.reading.cells import names_age
from demolib.files.reading.grid import Cell, Grid
from demolib.files.reading.layout import Layout
from demolib.files.reading.numbers import marks_in, read_numbers
from demolib.files.reading.sources import Source


def read_facts(
    grid: Grid, layout: Layout, source: Source, decimal: str | None, notes: set[str]
) -> pd.DataFrame:
    """An age group is in the columns `start` and `end`. Conversions are added to `notes`."""
    rows, columns = _disentangle(_without_birth_years(layout.rows), _dated(layout.columns, notes))
    for part in (rows, columns):
        choices.insist_on_one(part)
    values = _numbers(grid, rows.index.tolist(), columns.index.tolist(), source, decimal)
    notes.add(source.note)
    by_row, by_column = _keys(rows, "row", notes), _keys(columns, "column", notes)
    facts = by_column.merge(by_row, how="cross").assign(value=np.ravel(values) * source.factor)
    return facts[~facts["old"]] if "old" in facts else facts


def _without_birth_years(rows: pd.DataFrame) -> pd.DataFrame:
    """A year of birth beside each age says the same again, and makes no table by cohort."""
    if "year" in rows or not {"age", "cohort"} <= set(rows):
        return rows
    pairs = rows[["age", "cohort"]].drop_duplicates()
    repeats_age = pairs["age"].is_unique and pairs["cohort"].nunique() > 1
    return rows.drop(columns="cohort") if repeats_age else rows


def _dated(columns: pd.DataFrame, notes: set[str]) -> pd.DataFrame:
    """Among years, a column without one, such as a change, is no part of the series."""
    if "year" not in columns:
        return columns
    dated = columns["year"].map(labels.year_of).notna()
    for name in columns["year"][~dated].unique():
        notes.add(note := f"The column {name!r} is left out.")
        if name[:1].isdigit():
            warnings.warn(f"{note} If it is a year, write it with four digits.", stacklevel=4)
    return columns[dated]


def _disentangle(rows: pd.DataFrame, columns: pd.DataFrame) -> Layout:
    """No kind of label may be on both sides."""
    if "variable" in rows and columns["variable"].nunique() == 1:
        columns = columns.drop(columns="variable")
    elif "variable" in rows:
        rows = rows.rename(columns={"variable": "variables"})
    twice = [name for name in choices.KEYS if name in rows and name in columns]
    return Layout(rows.rename(columns={name: f"{name}_in_rows" for name in twice}), columns)


def _numbers(
    grid: Grid, rows: list[int], columns: list[int], source: Source, decimal: str | None
) -> list[list[float]]:
    """[column][row]. The decimal mark is sought in these cells, the source, and the other rows."""

    def cells(c: int) -> list[Cell]:
        found = [grid[r][c] if c < len(grid[r]) else "" for r in rows]
        return [0.0 if cell == "-" else cell for cell in found] if source.dash_is_zero else found

    def place(c: int, i: int) -> str:
        return f"Cell {cell_name(rows[i], c)}"

    table = {c: cells(c) for c in columns}
    marks = marks_in(cell for column in table.values() for cell in column)
    if not marks and source.decimal:
        marks = {source.decimal}
    elif not marks and columns:
        marks = marks_in(cell for row in grid[:2000] if len(row) > 1 for cell in row[columns[0] :])
    return [read_numbers(table[c], marks, decimal, partial(place, c)) for c in columns]


def _keys(texts: pd.DataFrame, side: str, notes: set[str]) -> pd.DataFrame:
    """The labels of the rows or columns, understood."""
    keys = pd.DataFrame({side: texts.index}, texts.index)
    if "age" in texts:
        groups = read_groups(texts["age"].unique().tolist())
        _refuse_others(texts["age"], groups, side, "which is none. Write ages like 0, 1-4 or 85+")
        if any(group_of(text) is None for text in groups):
            notes.add("Age groups that Excel had turned into dates were recovered.")
        keys["start"] = texts["age"].map({text: group.start for text, group in groups.items()})
        keys["end"] = texts["age"].map({t: float(group.end or 0) for t, group in groups.items()})
    if "year" in texts:
        years = _years(texts["year"], texts["year"], side)
        old = [text for text, year in years.items() if year.note == labels.OLD_BORDERS]
        keys["year"] = texts["year"].map({text: year.number for text, year in years.items()})
        keys["old"] = texts["year"].isin(old)
        notes.update(year.note for year in years.values())
    if "cohort" in texts:
        cohorts = _years(texts["cohort"], _needed_cohorts(texts), side)
        keys["cohort"] = texts["cohort"].map({text: year.number for text, year in cohorts.items()})
    if "sex" in texts:
        sexes = {text: labels.sex_of(text) or text for text in texts["sex"].unique()}
        words = [text for text in sexes if not text.isdigit()]
        _refuse_others(texts["sex"], words, side, "a code. Write female and male")
        keys["sex"] = texts["sex"].map(sexes)
    if "variable" in texts:
        keys["variable"] = texts["variable"]
    return keys


def _needed_cohorts(texts: pd.DataFrame) -> pd.Series:
    """Totals have no cohort, nor has the open group among Lexis triangles."""
    if "age" not in texts:
        return texts["cohort"]
    return texts["cohort"][:0] if "year" in texts else texts["cohort"][texts["age"].map(names_age)]


def _years(texts: pd.Series, needed: pd.Series, side: str) -> dict[str, labels.Year]:
    years = {text: year for text in texts.unique() if (year := labels.year_of(text))}
    _refuse_others(needed, years, side, "which is none. Write years with four digits")
    return years


def _refuse_others(texts: pd.Series, known: Collection[str], side: str, advice: str) -> None:
    for position, text in texts[~texts.isin(list(known))].items():
        place = f"Row {position + 1}" if side == "row" else f"Column {column_letter(position)}"
        if texts.name == "age" and behind_date(text):
            advice = "which Excel has turned into a date. Type it as text"
        raise ValueError(f"{place} has the {texts.name} {text[:60]!r}, {advice}.")
