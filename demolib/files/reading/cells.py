"""Small questions about the cells and rows of a grid."""

from demolib.files.reading.age_labels import behind_date, group_of
from demolib.files.reading.grid import Cell, Grid, text_of
from demolib.files.reading.numbers import reads_as_number


class NoTable(ValueError):
    """The grid holds nothing that looks like a table by age or year."""


def text_at(grid: Grid, row: int, column: int) -> str:
    """Empty beyond the end of the row."""
    return text_of(grid[row][column]) if column < len(grid[row]) else ""


def filled(row: list[Cell]) -> int:
    """How many cells are not empty."""
    return len(row) - row.count("")


def lone_text(row: list[Cell]) -> str:
    """The text of a row with one cell, such as a title or a heading. Otherwise empty."""
    return next(text_of(cell) for cell in row if cell != "") if filled(row) == 1 else ""


def may_be_age(text: str) -> bool:
    """Anything that belongs in a column of ages: also a total, or an age turned into a date."""
    return bool(group_of(text) or behind_date(text))


def names_age(text: str) -> bool:
    """An age or a group of ages, but no total."""
    group = group_of(text)
    return group is not None and group.start >= 0


def must_be_age(text: str) -> bool:
    """An age that could be nothing else, such as 1-4."""
    return names_age(text) and not reads_as_number(text)
