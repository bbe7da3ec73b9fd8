"""Which columns of a table hold labels, and which hold numbers."""

import re
from typing import NamedTuple

from demolib.files.cell_names import column_letter
from demolib.files.reading.cells import NoTable, text_at
from demolib.files.reading.grid import Cell, Grid, text_of
from demolib.files.reading.key import Key
from demolib.files.reading.labels import header_kind, sex_of, year_of
from demolib.files.reading.numbers import is_missing, reads_as_number
from demolib.files.reading.rows import Rows


class Columns(NamedTuple):
    """Positions in the grid. Labels are under their kind, or else under their header."""

    labels: dict[str, int]
    values: list[int]


class _Sample(NamedTuple):
    """Enough of one column to tell what it is."""

    header: str
    cells: list[Cell]
    """Those that are not empty."""
    texts: set[str]
    """Of the cells that are no sign for a missing number."""
    left: bool
    """Whether it stands before the ages."""


def sort_columns(grid: Grid, key: Key, rows: Rows) -> Columns:
    """Empty columns are in neither part."""
    labels: dict[str, int] = {} if key.across else {key.kind: key.column}
    values = []
    some = rows.body[:200] + rows.body[200 :: len(rows.body) // 300 + 1]
    for c in range(max(len(grid[r]) for r in (*rows.body, *rows.header))):
        cells = _cells(grid, some, c) or _cells(grid, rows.body, c)[:300]
        texts = {text_of(cell) for cell in cells if not is_missing(cell)}
        header = " ".join(filter(None, (text_at(grid, r, c) for r in rows.header)))
        column = _Sample(header, cells, texts, c < key.column)
        if key.across and not column.left:
            if cells and _is_for_an_age(grid, key, rows, c):
                values.append(c)
        elif c == key.column:
            continue
        elif not texts:
            if not column.left and (sex_of(header) or (cells and header)):
                values.append(c)
        elif header_kind(header) == key.kind == "age" and all(map(reads_as_number, cells)):
            if any(text_at(grid, r, c) != text_at(grid, r, key.column) for r in rows.body):
                raise ValueError("It has two columns of ages. Give each table a sheet of its own.")
        elif kind := _kind_of_labels(column, labels):
            labels[kind] = c
        elif not key.across and _holds_numbers(column):
            values.append(c)
        else:
            labels[_free_name(column, labels, c)] = c
    if not values:
        raise NoTable("It has no column of numbers.")
    return Columns(labels, values)


def _cells(grid: Grid, rows: list[int], c: int) -> list[Cell]:
    return [grid[r][c] for r in rows if c < len(grid[r]) and grid[r][c] != ""]


def _is_for_an_age(grid: Grid, key: Key, rows: Rows, c: int) -> bool:
    """With ages along the header. A mistyped one counts, so that it is refused and not lost."""
    headers = [text_at(grid, r, c) for r in rows.header]
    if c in key.across or not any(headers) or any(map(sex_of, headers)):
        return True
    label = text_at(grid, key.row, c)
    between = c < key.across[-1] and any(map(reads_as_number, _cells(grid, rows.body[:300], c)))
    return between or label[:1].isdigit()


def _said(column: _Sample) -> str | None:
    """The kind that its header names. In "life expectancy, years" that is only a unit."""
    kind = header_kind(column.header)
    if kind in ("year", "cohort") and not column.left:
        years = sum(year_of(text) is not None for text in column.texts)
        needed = 1 if kind == "cohort" else len(column.texts) // 2 + 1
        return kind if years >= needed else None
    return kind


def _kind_of_labels(column: _Sample, taken: dict[str, int]) -> str | None:
    """year, cohort or sex, by its header or by its cells."""
    said = _said(column)
    if said in ("year", "cohort", "sex") and said not in taken:
        return said
    if "year" not in taken and not said and _holds_years(column):
        return "year"
    return "sex" if "sex" not in taken and _holds_sexes(column) else None


def _holds_years(column: _Sample) -> bool:
    return column.left and all(map(year_of, column.texts))


def _holds_sexes(column: _Sample) -> bool:
    """One letter throughout may be a flag or a unit."""
    sexes = set(map(sex_of, column.texts))
    if None in sexes or sexes == {"total"}:
        return False
    return len(sexes) > 1 or min(map(len, column.texts)) > 1


def _holds_numbers(column: _Sample) -> bool:
    if _said(column):
        return False
    known = [cell for cell in column.cells if not is_missing(cell)]
    if column.left:
        return bool(column.header) and all(map(reads_as_number, known))
    numeric = sum(reads_as_number(cell) or text_of(cell)[0].isdigit() for cell in known)
    flags = all(re.fullmatch("[a-z]{1,3}", text) for text in column.texts)
    headed_like_numbers = bool(sex_of(column.header) or year_of(column.header))
    return 2 * numeric >= len(known) or (headed_like_numbers and not flags)


def _free_name(column: _Sample, taken: dict[str, int], c: int) -> str:
    name = "variable" if _said(column) == "variable" else column.header
    name = name or f"column {column_letter(c)}"
    return f"{name} {c + 1}" if name in (*taken, "age", "year", "sex", "cohort") else name
