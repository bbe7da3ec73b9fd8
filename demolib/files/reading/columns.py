"""Which columns of a table hold labels, and which hold numbers."""

import re
from typing import NamedTuple

from demolib.core.age_labels import TOTAL, group_of
from demolib.core.names import plain
from demolib.files.cell_names import column_letter
from demolib.files.reading.cells import Cell, Grid, NoTable, cells_at, text_at, text_of
from demolib.files.reading.key import Key
from demolib.files.reading.labels import header_kind, must_be_age, sex_of, year_of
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
    """Sort the columns into labels and numbers. Empty ones are neither."""
    labels: dict[str, int] = {} if key.across else {key.kind: key.column}
    values = []
    samples = _samples(grid, key, rows)
    others = {c: s for c, s in samples.items() if s.texts and (s.left or not key.across)}
    others.pop(key.column, None)
    labels = _year_cohort_and_sex(others) | labels
    # Beside a column that is called numeric, a value is the same again, rounded for display.
    exact = any(re.fullmatch(r"(fact)?(value)?numeric", plain(s.header)) for s in samples.values())
    for c, column in samples.items():
        header, cells, texts, _ = column
        if key.across and not column.left:
            if cells and _is_for_an_age(grid, key, rows, c):
                values.append(c)
        elif c in labels.values() or (exact and re.fullmatch("(display)?value", plain(header))):
            continue
        elif not texts:
            if not column.left and (sex_of(header) or (cells and header)) and not _said(column):
                values.append(c)
        elif header_kind(header) == key.kind == "age" and all(map(reads_as_number, cells)):
            if not all(_same_age(grid, r, c, key.column) for r in rows.body):
                raise ValueError("It has two columns of ages. Give each table a sheet of its own.")
        elif not key.across and _holds_numbers(column):
            values.append(c)
        else:
            labels[_free_name(column, labels, c)] = c
    if not values:
        raise NoTable("It has no column of numbers.")
    return Columns(dict(sorted(labels.items(), key=lambda item: item[1])), values)


def _samples(grid: Grid, key: Key, rows: Rows) -> dict[int, _Sample]:
    """The first rows of each column, and some from all over the rest."""
    samples, some = {}, rows.body[:200] + rows.body[200 :: len(rows.body) // 300 + 1]
    for c in range(max(len(grid[r]) for r in (*rows.body, *rows.header))):
        cells = _cells(grid, some, c) or _cells(grid, rows.body, c)[:300]
        texts = {text_of(cell) for cell in cells if not is_missing(cell)}
        header = " ".join(filter(None, (text_at(grid, r, c) for r in rows.header)))
        samples[c] = _Sample(header, cells, texts, c < key.column)
    return samples


def _same_age(grid: Grid, r: int, one: int, other: int) -> bool:
    """Whether two cells of a row begin at the same age, or one of them is a total."""
    groups = [group_of(text_at(grid, r, c)) for c in (one, other)]
    return len({group.start for group in groups if group}) < 2 or TOTAL in groups


def _cells(grid: Grid, rows: list[int], c: int) -> list[Cell]:
    return [cell for cell in cells_at(grid, rows, c) if cell != ""]


def _is_for_an_age(grid: Grid, key: Key, rows: Rows, c: int) -> bool:
    """Whether a column belongs to those along the header. A mistyped one does, to be refused."""
    headers = [text_at(grid, r, c) for r in rows.header]
    if c in key.across or not any(headers) or any(map(sex_of, headers)):
        return True
    label = text_at(grid, key.row, c)
    between = c < key.across[-1] and any(map(reads_as_number, _cells(grid, rows.body[:300], c)))
    return between or label[:1].isdigit()


def _said(column: _Sample) -> str | None:
    """The kind that a column's header names. In "life expectancy, years" that is only a unit."""
    kind = header_kind(column.header)
    if kind in ("year", "cohort") and not column.left:
        years = sum(year_of(text) is not None for text in column.texts)
        needed = 1 if kind == "cohort" else len(column.texts) // 2 + 1
        return kind if years >= needed else None
    return kind


def _year_cohort_and_sex(samples: dict[int, _Sample]) -> dict[str, int]:
    """The best column for each. A download may have several years, and sexes as codes and words."""

    def as_year(column: _Sample) -> tuple[bool, ...]:
        said, holds = _said(column), all(map(year_of, column.texts))
        is_date = bool(re.search("(?i)dat[eu]", column.header))
        fits = said == "year" or (not said and column.left and holds)
        return fits, holds, said == "year", not is_date, len(column.texts) > 1

    def as_sex(column: _Sample) -> tuple[bool, ...]:
        said, holds = _said(column) == "sex", _holds_sexes(column)
        return said or holds, holds, said

    found = {}
    for kind, merit in {
        "year": as_year,
        "cohort": lambda column: (_said(column) == "cohort",),
        "sex": as_sex,
    }.items():
        merits = {c: merit(column) for c, column in samples.items()}
        best = [c for c in merits if merits[c][0] and merits[c] == max(merits.values())]
        if not best:
            continue
        found[kind] = best[0]
        differ = len({frozenset(samples[c].texts) for c in best}) > 1
        if kind == "year" and differ and not _said(samples[best[0]]):
            names = " and ".join(repr(samples[c].header) for c in best)
            raise ValueError(f"It has years under {names}. Head those of the data 'year'.")
    return found


def _holds_sexes(column: _Sample) -> bool:
    """Whether all cells are sexes. One letter throughout may be a flag or a unit instead."""
    sexes = set(map(sex_of, column.texts))
    if None in sexes or sexes == {"total"}:
        return False
    return len(sexes) > 1 or min(map(len, column.texts)) > 1


def _holds_numbers(column: _Sample) -> bool:
    if _said(column) or sum(map(must_be_age, column.texts)) > len(column.texts) / 2:
        return False
    known = [cell for cell in column.cells if not is_missing(cell)]
    if column.left:
        is_a_year = len(column.texts) == 1 and year_of(*column.texts) and len(known) > 1
        return bool(column.header) and all(map(reads_as_number, known)) and not is_a_year
    numeric = sum(reads_as_number(cell) or text_of(cell)[0].isdigit() for cell in known)
    flags = all(re.fullmatch("[a-z]{1,3}", text) for text in column.texts)
    headed_like_numbers = bool(sex_of(column.header) or year_of(column.header))
    return 2 * numeric >= len(known) or (headed_like_numbers and not flags)


def _free_name(column: _Sample, taken: dict[str, int], c: int) -> str:
    """The name of a column of other labels: its header, made unique."""
    name = "variable" if _said(column) == "variable" else column.header
    name = name or f"column {column_letter(c)}"
    return f"{name} {c + 1}" if name in (*taken, "age", "year", "sex", "cohort") else name
