"""Rows outside the body: a heading labels the rows below it, and lost numbers are an error."""

import re
from math import isclose

from demolib.core.age_labels import TOTAL, group_of
from demolib.files.cell_names import cell_name
from demolib.files.reading.cells import UNSAVED, Cell, Grid, filled, lone_text, text_at, text_of
from demolib.files.reading.columns import Columns
from demolib.files.reading.key import Key
from demolib.files.reading.labels import header_kind, sex_of, year_of
from demolib.files.reading.numbers import is_missing, readings, reads_as_number
from demolib.files.reading.rows import Rows

Headings = dict[str, dict[int, str]]

_MEAN = re.compile(r"(?i)mean|average|median|durchschnitt")
_SUMMARY = re.compile(
    r"#|\*|\d\)|source|quelle|note|anm|stand|©|mean|average|median|durchschnitt|total|sum|tfr|last",
    re.IGNORECASE,
)


def refuse_unsaved_formulas(grid: Grid, key: Key) -> None:
    """Refuse formulas without a value, which would pass for missing numbers, except in totals."""
    for r in range(max(key.row, 0), len(grid)):
        if "" not in grid[r]:
            continue
        unsaved = [c for c, cell in enumerate(grid[r]) if cell is UNSAVED]
        label = "" if key.across else text_at(grid, r, key.column)
        if unsaved and group_of(label) != TOTAL and not _SUMMARY.match(label):
            raise ValueError(
                f"Cell {cell_name(r, unsaved[0])} has a formula, but its value was not saved. "
                "Open the workbook in Excel or LibreOffice, and save it again."
            )


def refuse_numbers_in_header(grid: Grid, key: Key, rows: Rows, columns: Columns) -> None:
    """Refuse a first row whose age is mistyped, which would pass for a row of the header."""
    if key.across or len(rows.above) < 2 or rows.above[-1] == key.row:
        return
    r = rows.above[-1]
    label = text_at(grid, r, key.column)
    texts = [text for c in columns.values if (text := text_at(grid, r, c))]
    numbers = texts and all(map(reads_as_number, texts)) and not all(map(year_of, texts))
    if numbers and label and not header_kind(label):
        raise _no_label(grid, r, key)


def refuse_overlong_rows(grid: Grid, rows: Rows, columns: Columns) -> None:
    """Refuse a row of text with more numbers than headers: some have slipped to the right."""
    if not rows.header:
        return
    width = max(len(grid[r]) for r in rows.header)
    for r in rows.body if columns.values[-1] >= width else []:
        if any(isinstance(cell, str) and reads_as_number(cell) for cell in grid[r][width:]):
            raise ValueError(
                f"Row {r + 1} has more cells than the header. Put numbers with a comma in quotes, "
                "or give each column a header."
            )


def read_other_rows(
    grid: Grid, key: Key, rows: Rows, columns: Columns
) -> tuple[list[int], Headings]:
    """The final rows of the body, and the headings by their kind and row."""
    header = grid[rows.header[-1]] if rows.header else []
    body, headings, other_header = set(rows.body), Headings(), None
    for r, row in enumerate(grid):
        begun = r > rows.body[0]
        if begun and (key.across or r not in body) and _repeats(row, header):
            body.discard(r)
            other_header = None
            continue
        if r in body:
            if other_header is not None:
                raise ValueError(
                    f"Another table begins in row {other_header + 1}. Give it a sheet of its own."
                )
            continue
        cells = [row[c] for c in columns.values if c < len(row)]
        numbers, text = begun and any(map(reads_as_number, cells)), lone_text(row)
        if text and (year_of(text) or not numbers):
            headings.setdefault(_kind_of_heading(text), {})[r] = text
        elif numbers and not key.across:
            if _is_below_merged_age(grid, r, key, columns):
                body.add(r)
            elif _is_marked_total(grid, r, key, columns) or _MEAN.match(
                text_at(grid, r, key.column)
            ):
                continue
            elif r < rows.body[-1] or not _is_summary(grid, r, key, rows, columns):
                raise _no_label(grid, r, key)
        elif begun and not all(map(is_missing, cells)):
            other_header = r
    return sorted(body), headings


def _kind_of_heading(text: str) -> str:
    if year_of(text):
        return "year"
    return "sex" if len(text) > 1 and sex_of(text) else "section"


def _is_below_merged_age(grid: Grid, r: int, key: Key, columns: Columns) -> bool:
    inner = [c for c in columns.labels.values() if key.column < c < columns.values[0]]
    return not text_at(grid, r, key.column) and any(text_at(grid, r, c) for c in inner)


def _is_marked_total(grid: Grid, r: int, key: Key, columns: Columns) -> bool:
    """A row without an age, which another of its labels calls a total."""
    others = (text_at(grid, r, c) for c in range(len(grid[r])) if c != columns.labels.get("sex"))
    return not text_at(grid, r, key.column) and TOTAL in map(group_of, others)


def _is_summary(grid: Grid, r: int, key: Key, rows: Rows, columns: Columns) -> bool:
    """A row below the table, such as a mean age, or sums that have no label."""
    if label := text_at(grid, r, key.column) or text_at(grid, r, 0):
        return bool(_SUMMARY.match(label))
    given = [c for c in columns.values if text_at(grid, r, c)]
    just_below = r <= rows.body[-1] + 2 and len(rows.body) > 1
    return just_below and all(_is_sum(grid, r, c, rows.body) for c in given)


def _is_sum(grid: Grid, row: int, column: int, body: list[int]) -> bool:
    """Whether a cell is the sum of its column, with either decimal mark."""
    cells = [text_at(grid, r, column) for r in (row, *body)]
    for total, *parts in zip(*map(readings, filter(reads_as_number, cells)), strict=True):
        if total and isclose(total, sum(part or 0 for part in parts)):
            return True
    return False


def _no_label(grid: Grid, r: int, key: Key) -> ValueError:
    text = text_at(grid, r, key.column)[:60]
    declare = (
        f" Or say what it means, as in age_codes={{{text!r}: 'total'}}, or '85+' or 'unknown'."
    )
    return ValueError(
        f"Cell {cell_name(r, key.column)} holds {text!r}, which is no {key.kind}, yet its row has "
        f"numbers. Correct it, or delete the row.{declare if text and key.kind == 'age' else ''}"
    )


def _repeats(row: list[Cell], other: list[Cell]) -> bool:
    return filled(row) == filled(other) > 0 and all(
        text_of(a).replace(" ", "") == text_of(b).replace(" ", "")
        for a, b in zip(row, other, strict=False)
    )
