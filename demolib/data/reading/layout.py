"""Finding the table in a grid: which cells are numbers, and what labels each row and column has."""

import re
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from demolib.data.reading.age_labels import behind_date, group_of
from demolib.data.reading.grid import Cell, Grid, cell_name, text_of
from demolib.data.reading.headers import column_labels
from demolib.data.reading.labels import kind_of, sex_of, year_of
from demolib.data.reading.numbers import is_missing, is_number

TOP = 100  # the table must begin within so many rows


class Layout(NamedTuple):
    """Each has the grid's positions as its index, and a column of text for each kind of label.

    The kinds age, year, cohort, sex and variable have those names. Others keep their headers.
    """

    rows: pd.DataFrame
    columns: pd.DataFrame


class NoTable(ValueError):
    """The grid holds nothing that looks like a table by age or year."""


def find_layout(grid: Grid, age_column: str | None) -> Layout:
    """Ages may run down a column or along the header. A table may also be by year alone."""
    kind, named, key = _find_key(grid, age_column)
    fits: Callable[[str], object] = _is_age if kind == "age" else year_of
    across = (
        []
        if kind != "across"
        else [c for c, cell in enumerate(grid[named]) if _is_age(text_of(cell))]
    )

    def has_numbers(row: list[Cell]) -> bool:
        cells = row[across[0] :] if across else row[:key] + row[key + 1 :]
        return any(is_number(cell) or (cell != "" and is_missing(cell)) for cell in cells)

    def in_body(r: int) -> bool:
        return has_numbers(grid[r]) if across else bool(fits(_text(grid, r, key)))

    below = range(named + 1, len(grid))
    first = next((r for r in below if in_body(r) and has_numbers(grid[r])), None)
    if first is None:
        raise NoTable("It has a header, but no numbers below it. Excel must save formulas' values.")
    while not across and first - 1 > named and _is_label(_text(grid, first - 1, key)):
        first -= 1
    body = [r for r in range(first, len(grid)) if in_body(r)]
    while not has_numbers(grid[body[-1]]) and not _is_label(_text(grid, body[-1], key)):
        body.pop()  # the number of a footnote

    above = [
        r
        for r in range(first)
        if _filled(grid[r]) > 1 or r == named or _text(grid, r, 0) == "" and _filled(grid[r])
    ]
    above = [r for r in above if r <= named or _filled(grid[r]) > 1 or not _is_section(grid[r])]
    heads = [r for r in above if r >= named][-8:] if named >= 0 else above[-1:]
    labels, values = _sort_columns(grid, body, heads, kind, key, across)
    if not values:
        raise NoTable("It has no column of numbers.")
    sections = _between(grid, body, heads, labels, values, key if not across else None)
    rows = pd.DataFrame(
        {name: [_text(grid, r, c) for r in body] for name, c in labels.items()}, body, dtype=object
    )
    for name, c in labels.items():
        if c < values[0] or name in ("age", "year", "sex"):
            if c <= key or across or name in ("year", "sex"):  # merged cells, shown once
                merged = name in ("age", "year", "sex") or not across or kind_of(name) == "region"
                rows[name] = (
                    rows[name].mask(rows[name] == "").ffill().fillna("") if merged else rows[name]
                )
        else:
            del rows[name]  # flags and remarks
    for name, by_row in sections.items():
        if name not in rows:
            known = pd.Series(by_row, dtype=object)
            rows[name] = known.reindex(rows.index, method="ffill").fillna("")
    columns = column_labels(
        grid, [r for r in above if r <= max(heads, default=-1)], len(heads), values, bool(across)
    )
    return Layout(rows, columns)


def _find_key(grid: Grid, age_column: str | None) -> tuple[str, int, int]:
    """What the rows are labelled by, the row of that header (or -1), and its column."""
    cells = [
        (r, c, cell)
        for r, row in enumerate(grid[:TOP])
        for c, cell in enumerate(row[:60])
        if cell != ""
    ]

    def below(r: int, c: int) -> list[str]:
        return [_text(grid, later, c) for later in range(r + 1, min(r + 20, len(grid)))]

    if age_column is not None:
        for r, c, cell in cells:
            if text_of(cell).casefold() == age_column.casefold():
                return "age", r, c
        if re.fullmatch("[A-Z]", age_column):
            return "age", -1, ord(age_column) - ord("A")
        raise ValueError(f"No column is headed {age_column!r}. Give its header, or its letter.")
    named = [(r, c) for r, c, cell in cells if kind_of(cell) == "age"]
    found = [
        (r, c)
        for r, c in named
        if any((g := group_of(t)) and g.start >= 0 or behind_date(t) for t in below(r, c))
        or sum(map(bool, map(group_of, below(r, c)))) > 9
    ]
    found = [(r, c) for r, c in found if sum(_is_label(text_of(cell)) for cell in grid[r]) < 2]
    if found:
        # A title that is split at its spaces may have the word "age" in it, too.
        r, c = found[0]
        first = next(later for later in range(r + 1, len(grid)) if _is_age(_text(grid, later, c)))
        same = [(rr, cc) for rr, cc in found if rr < first]
        tidy = [(rr, cc) for rr, cc in same if len(grid[rr]) == len(grid[first])]
        return "age", *(tidy or same)[0]
    for c in range(max(map(len, grid[:TOP]), default=0))[:60]:
        if len({t for r in range(min(len(grid), 500)) if _is_label(t := _text(grid, r, c))}) > 1:
            return "age", -1, c
    for r, row in enumerate(grid[:TOP]):
        texts = [text_of(cell) for cell in row if cell != ""]
        ages = [group.start for text in texts if (group := group_of(text)) and group.start >= 0]
        rising = (
            len(set(ages)) > 2 and ages[0] == min(ages) and len(ages) == sum(map(is_number, row))
        )
        if (
            sum(map(_is_label, texts)) > 1
            or (rising and not is_number(row[0]))
            or (ages and sum(map(_is_label, texts)) and any(map(behind_date, texts)))
        ):
            return "across", r, 0
        if sum(map(is_number, row)) > 2 and not any(map(year_of, texts[-1:])):
            break
    for r, c, cell in cells:
        if (kind := kind_of(cell)) in ("year", "cohort") and year_of(
            below(r, c)[0] if below(r, c) else ""
        ):
            return str(kind), r, c
    raise NoTable("It has no ages. Head their column 'age', or name it: age_column='A'.")


def _sort_columns(
    grid: Grid, body: list[int], heads: list[int], kind: str, key: int, across: list[int]
) -> tuple[dict[str, int], list[int]]:
    """The columns of labels by their kind, and the columns of numbers."""
    labels, values = {} if across else {kind: key}, []
    sample = body[:200] + body[200 :: len(body) // 300 + 1]
    for c in range(max(len(grid[r]) for r in (*body, *heads))):
        cells = [grid[r][c] for r in sample if c < len(grid[r]) and grid[r][c] != ""]
        cells = cells or [grid[r][c] for r in body if c < len(grid[r]) and grid[r][c] != ""][:300]
        texts = {text_of(cell) for cell in cells if not is_missing(cell)}
        header = " ".join(filter(None, (_text(grid, r, c) for r in heads)))
        said, left = kind_of(header), c < (across[0] if across else key)
        if (
            said in ("year", "cohort")
            and not left
            and 2 * sum(map(bool, map(year_of, texts))) <= len(texts)
        ):
            said = None  # a unit, as in "life expectancy, years"
        sexes = set(map(sex_of, texts))
        if c == key and not across:
            continue
        if across and not left:
            ours = c in across or header == "" or any(sex_of(_text(grid, r, c)) for r in heads)
            values += [c] * bool(ours and cells)
        elif not texts:
            values += [c] * bool(not left and (sex_of(header) or (cells and header)))
        elif said == "age" and kind == "age" and all(map(is_number, cells)):
            if any(_text(grid, r, c) != _text(grid, r, key) for r in body):
                raise ValueError("It has two columns of ages. Give each table a sheet of its own.")
        elif said in ("year", "cohort") and said not in labels:
            labels[said] = c
        elif "year" not in labels and left and not said and all(map(year_of, texts)):
            labels["year"] = c
        elif "sex" not in labels and (
            said == "sex"
            or (
                None not in sexes
                and sexes != {"total"}
                and len(sexes) > (min(map(len, texts)) == 1)
            )
        ):
            labels["sex"] = c
        elif not across and not said and _holds_numbers(cells, header, left):
            values.append(c)
        else:
            name = "variable" if said == "variable" else header or f"column {cell_name(0, c)[:-1]}"
            labels[
                name
                if name not in labels
                and (said == "variable" or name not in ("age", "year", "sex", "cohort"))
                else f"{name} {c + 1}"
            ] = c
    return labels, values


def _holds_numbers(cells: list[Cell], header: str, left: bool) -> bool:
    known = [cell for cell in cells if not is_missing(cell)]
    if left:
        return bool(header) and all(map(is_number, known))
    numeric = sum(is_number(cell) or text_of(cell)[0].isdigit() for cell in known)
    flags = all(re.fullmatch("[a-z]{1,3}", text_of(cell)) for cell in known)
    return 2 * numeric >= len(known) or (not flags and bool(sex_of(header) or year_of(header)))


def _between(
    grid: Grid,
    body: list[int],
    heads: list[int],
    labels: dict[str, int],
    values: list[int],
    key: int | None,
) -> dict[str, dict[int, str]]:
    """Go through the other rows. Headings label the rows below them; lost numbers are an error."""
    sections: dict[str, dict[int, str]] = {}
    header, inside, stray = grid[heads[-1]] if heads else [], set(body), None
    for r, row in enumerate(grid):
        is_header = r > body[0] and (r not in inside or key is None) and _same(row, header)
        if r in inside and not is_header:
            if stray is not None:
                raise ValueError(
                    f"Another table begins in row {stray + 1}. Give it a sheet of its own."
                )
            continue
        numbers = [c for c in values if c < len(row) and is_number(row[c])]
        if is_header:
            stray = None
            body.remove(r) if r in inside else None
        elif _filled(row) == 1 and not (numbers and r > body[0] and not _is_section(row)):
            text = next(text_of(cell) for cell in row if cell != "")
            kind = (
                "year" if year_of(text) else "sex" if len(text) > 1 and sex_of(text) else "section"
            )
            sections.setdefault(kind, {})[r] = text
        elif r > body[0] and numbers and key is not None:
            label = _text(grid, r, key)
            if label == "" and any(
                c > key and _text(grid, r, c) for c in labels.values() if c < values[0]
            ):
                body.append(r)  # below a merged age
            elif not (r > body[-1] and re.match(_SUMMARY, label or text_of(row[0]), re.IGNORECASE)):
                raise ValueError(
                    f"Cell {cell_name(r, key)} holds {label[:60]!r}, which is no {'age' if 'age' in labels else 'year'}, yet its row has "
                    "numbers. Correct it, or delete the row."
                )
        elif (
            r > body[0]
            and _filled(row) > 1
            and any(c < len(row) and not is_missing(row[c]) for c in values)
        ):
            stray = r
    body.sort()
    return sections


_SUMMARY = (
    r"#|\*|\d\)|source|quelle|note|anm|stand|©|mean|average|median|durchschnitt|total|sum|tfr|last"
)


def _text(grid: Grid, row: int, column: int) -> str:
    return text_of(grid[row][column]) if column < len(grid[row]) else ""


def _same(row: list[Cell], other: list[Cell]) -> bool:
    return _filled(row) == _filled(other) > 0 and all(
        text_of(a).replace(" ", "") == text_of(b).replace(" ", "")
        for a, b in zip(row, other, strict=False)
    )


def _filled(row: list[Cell]) -> int:
    return len(row) - row.count("")


def _is_section(row: list[Cell]) -> bool:
    return any(year_of(text_of(cell)) for cell in row)


def _is_age(text: str) -> bool:
    return bool(group_of(text) or behind_date(text))


def _is_label(text: str) -> bool:
    """An age that could be nothing else."""
    return bool((group := group_of(text)) and group.start >= 0 and not is_number(text))
