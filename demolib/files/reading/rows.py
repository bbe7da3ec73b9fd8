"""Which rows of a grid are the body of its table, and which are its header."""

from typing import NamedTuple

from demolib.core.age_labels import TOTAL, group_of
from demolib.files.reading.cells import Cell, Grid, NoTable, filled, lone_text, text_of, texts_at
from demolib.files.reading.key import Key
from demolib.files.reading.labels import may_be_age, must_be_age, sex_of, year_of
from demolib.files.reading.numbers import is_missing, reads_as_number
from demolib.files.reading.units import is_unit


class Rows(NamedTuple):
    """Positions in the grid."""

    body: list[int]
    header: list[int]
    """The rows that surely belong to the header."""
    above: list[int]
    """Those, and the rows before them that may."""


def find_rows(grid: Grid, key: Key) -> Rows:
    """Sort the rows. Titles, units, headings and footnotes are in none of the lists."""
    body = _body(grid, key)
    above = [r for r in range(body[0]) if r == key.row or _may_be_header(grid[r], r < key.row)]
    # Blocks of rows can have headings over the numbers. The first looks like a row of the header.
    between = set(range(body[0], body[-1])) - set(body)
    headings = {_lone_column(grid[r]) for r in between} - {None}
    while (
        above
        and above[-1] != key.row
        and (
            _lone_column(grid[above[-1]]) in headings
            or (len(above) > 1 and _is_units(grid[above[-1]]))
        )
    ):
        above.pop()
    header = [r for r in above if r >= key.row][-8:] if key.row >= 0 else above[-1:]
    return Rows(body, header, above)


def _body(grid: Grid, key: Key) -> list[int]:
    """The rows that have an age or a year, or, if those run along the header, numbers."""

    def has_numbers(r: int) -> bool:
        left = [] if key.across else grid[r][: key.column]
        right = grid[r][key.column if key.across else key.column + 1 :]
        return any(
            cell != "" and (reads_as_number(cell) or is_missing(cell)) for cell in left + right
        )

    def belongs(r: int) -> bool:
        return has_numbers(r) if key.across else labels[r] in keys

    labels = texts_at(grid, range(len(grid)), key.column)
    keys = set(filter(may_be_age if key.kind == "age" else year_of, set(labels)))
    first = next((r for r in range(key.row + 1, len(grid)) if belongs(r) and has_numbers(r)), None)
    if first is None:
        raise NoTable("It has a header, but no numbers below it. Excel must save formulas' values.")
    while not key.across and first - 1 > key.row and must_be_age(labels[first - 1]):
        first -= 1
    body = [r for r in range(first, len(grid)) if belongs(r)]
    while not has_numbers(body[-1]) and not must_be_age(labels[body[-1]]):
        body.pop()  # the number of a footnote
    if {"female", "male"} & set(map(sex_of, set(map(lone_text, grid)))):
        # Beside the headings "Women" and "Men", a lone "Total" is a heading, too.
        body = [r for r in body if group_of(lone_text(grid[r])) != TOTAL]
    return body


def _lone_column(row: list[Cell]) -> int | None:
    """The position of a row's only cell."""
    return next(c for c, cell in enumerate(row) if cell != "") if filled(row) == 1 else None


def _is_units(row: list[Cell]) -> bool:
    """Whether a row names one unit for all columns. Several units tell the columns apart."""
    texts = {text_of(cell) for cell in row if cell != ""}
    return len(texts) == 1 and is_unit(*texts)


def _may_be_header(row: list[Cell], before_key: bool) -> bool:
    """Whether a row above the body can belong to the header.

    A lone cell at the left is a title, and a lone year below the header is a heading.
    """
    if filled(row) != 1:
        return filled(row) > 1
    return row[0] == "" and (before_key or not year_of(lone_text(row)))
