"""A file as a spreadsheet shows it: a grid of cells, in rows."""

from collections.abc import Iterable
from datetime import datetime

Cell = str | float | datetime
Grid = list[list[Cell]]

MOST_CELLS = 40_000_000


class _Unsaved(str):
    """An empty text that can be told from "" by `is`."""


UNSAVED = _Unsaved()  # a formula whose value is not in the file


class NoTable(ValueError):
    """The grid holds nothing that looks like a table by age or year."""


def text_of(cell: Cell) -> str:
    """The cell as text. A whole number has no decimals."""
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d}"
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def text_at(grid: Grid, row: int, column: int) -> str:
    """The text of a cell. Beyond the end of its row it is empty."""
    return text_of(grid[row][column]) if column < len(grid[row]) else ""


def cells_at(grid: Grid, rows: Iterable[int], column: int) -> list[Cell]:
    """A column's cells in these rows. Beyond the end of a row they are empty."""
    return [grid[r][column] if column < len(grid[r]) else "" for r in rows]


def texts_at(grid: Grid, rows: Iterable[int], column: int) -> list[str]:
    """The same as texts. Labels repeat, so each is converted only once."""
    cells = cells_at(grid, rows, column)
    texts = {cell: text_of(cell) for cell in set(cells)}
    return [texts[cell] for cell in cells]


def filled(row: list[Cell]) -> int:
    """How many cells are not empty."""
    return len(row) - row.count("")


def lone_text(row: list[Cell]) -> str:
    """The text of a row with one cell, such as a title or a heading. Otherwise empty."""
    return next(text_of(cell) for cell in row if cell != "") if filled(row) == 1 else ""
