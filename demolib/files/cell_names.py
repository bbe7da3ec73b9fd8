"""The names that a spreadsheet gives to columns and cells. Positions count from 0."""


def column_letter(column: int) -> str:
    """A for 0, and AA for 26."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return letters


def cell_name(row: int, column: int) -> str:
    """B7 for row 6 and column 1."""
    return f"{column_letter(column)}{row + 1}"
