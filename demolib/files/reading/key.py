"""Where the ages are: down a column or along a header. Failing that, where the years are."""

import re
from typing import NamedTuple

from demolib.core.age_labels import behind_date, group_of
from demolib.files.reading.cells import Cell, Grid, NoTable, text_at, text_of
from demolib.files.reading.labels import header_kind, may_be_age, must_be_age, names_age, year_of
from demolib.files.reading.numbers import reads_as_number

TOP, LEFT = 100, 60  # the table must begin within so many rows and columns
Place = tuple[int, int]


class Key(NamedTuple):
    """The labels that make a grid a table."""

    kind: str
    """age, year or cohort."""
    row: int
    """That of their header, or -1 if they have none."""
    column: int
    across: tuple[int, ...] = ()
    """If the ages or years run along `row`, their columns. Then `column` is the first of them."""


def find_key(grid: Grid, age_column: str | None, coded: bool = False) -> Key:
    """The surest sign wins: a header such as "Age", then labels such as 1-4, then years."""
    cells = {
        (r, c): cell
        for r, row in enumerate(grid[:TOP])
        for c, cell in enumerate(row[:LEFT])
        if cell != ""
    }
    if age_column is not None:
        return _chosen(cells, age_column)
    if coded and (headers := [p for p, cell in cells.items() if header_kind(cell) == "age"]):
        return Key("age", *headers[0])
    key = _headed(grid, cells) or _unheaded(grid) or _across(grid)
    key = key or _years(grid, cells) or _years_across(grid)
    if key is None:
        raise NoTable("It has no ages. Head their column 'age', or name it: age_column='A'.")
    return key


def _chosen(cells: dict[Place, Cell], age_column: str) -> Key:
    """The column that the user has named by its header or its letter."""
    headed = [p for p, cell in cells.items() if text_of(cell).casefold() == age_column.casefold()]
    if re.fullmatch("[A-Z]", age_column) and not (headed and headed[0][0] == min(cells)[0]):
        return Key("age", -1, ord(age_column) - ord("A"))
    if headed:
        return Key("age", *headed[0])
    raise ValueError(f"No column is headed {age_column!r}. Give its header, or its letter.")


def _headed(grid: Grid, cells: dict[Place, Cell]) -> Key | None:
    headers = (p for p, cell in cells.items() if header_kind(cell) == "age")
    found = [p for p in headers if not must_be_age(text_at(grid, *p)) and _heads_ages(grid, *p)]
    if not found:
        return None
    # A title that is split at its spaces may have the word "age" in it, too.
    row, column = found[0]
    first = next(r for r in range(row + 1, len(grid)) if may_be_age(text_at(grid, r, column)))
    as_wide = [(r, c) for r, c in found if r < first and len(grid[r]) == len(grid[first])]
    return Key("age", *(as_wide or found)[0])


def _heads_ages(grid: Grid, row: int, column: int) -> bool:
    """Whether the ages are below this cell, and not beside it."""
    beside = sum(must_be_age(text_of(cell)) for cell in grid[row])
    if beside > 1 or (beside and grid[row][column] == "x"):  # that x is a missing number
        return False
    below = [text_at(grid, r, column) for r in range(row + 1, min(row + 20, len(grid)))]
    many_totals = sum(group_of(text) is not None for text in below) > 9
    return many_totals or any(names_age(text) or behind_date(text) for text in below)


def _unheaded(grid: Grid) -> Key | None:
    """The first column with labels that can only be ages."""
    width = max(map(len, grid[:TOP]), default=0)
    for column in range(min(width, LEFT)):
        texts = {text_at(grid, r, column) for r in range(min(len(grid), 500))}
        if sum(map(must_be_age, texts)) > 1:
            return Key("age", -1, column)
    return None


def _across(grid: Grid) -> Key | None:
    """A row of ages above the numbers."""
    for r, row in enumerate(grid[:TOP]):
        texts = [text_of(cell) for cell in row if cell != ""]
        if _is_row_of_ages(row, texts):
            columns = tuple(c for c, cell in enumerate(row) if may_be_age(text_of(cell)))
            return Key("age", r, columns[0], columns)
        if sum(map(reads_as_number, row)) > 2 and not year_of(texts[-1]):
            break  # the numbers have begun
    return None


def _is_row_of_ages(row: list[Cell], texts: list[str]) -> bool:
    certain = sum(map(must_be_age, texts))
    if certain > 1 or (certain and any(map(behind_date, texts))):
        return True
    ages = [group.start for group in map(group_of, texts) if group and group.start >= 0]
    rising = len(set(ages)) > 2 and ages[0] == min(ages)
    return (
        rising
        and len(ages) == sum(map(reads_as_number, row)) + certain
        and not reads_as_number(row[0])
    )


def _years(grid: Grid, cells: dict[Place, Cell]) -> Key | None:
    """A column of years or cohorts, in a table without ages."""
    for (r, c), cell in cells.items():
        kind = header_kind(cell)
        if kind in ("year", "cohort") and r + 1 < len(grid) and year_of(text_at(grid, r + 1, c)):
            return Key(str(kind), r, c)
    return None


def _years_across(grid: Grid) -> Key | None:
    """A row of consecutive labels that are years, to the right of some text."""
    for r, row in enumerate(grid[:TOP]):
        columns = tuple(c for c, cell in enumerate(row) if year_of(text_of(cell)))
        numbers = sum(map(reads_as_number, row))
        if len(columns) > 1 and columns[0] > 0 and numbers <= len(columns):
            return Key("year", r, columns[0], columns)
        if numbers > 2:
            break  # the numbers have begun
    return None
