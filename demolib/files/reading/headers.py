"""What the header says about each column of numbers: its year, sex, age and variable."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

import pandas as pd

from demolib.core.age_labels import TOTAL, group_of
from demolib.files.cell_names import column_letter
from demolib.files.reading.cells import Grid, text_of
from demolib.files.reading.labels import (
    life_table_column,
    may_be_age,
    must_be_age,
    sex_of,
    spell_out_sexes,
    split_sex,
    split_year,
    year_of,
)
from demolib.files.reading.rows import Rows
from demolib.files.reading.units import is_unit


def column_labels(
    grid: Grid, rows: Rows, columns: list[int], with_ages: bool, sex_codes: Mapping[str, str]
) -> pd.DataFrame:
    """For each column of numbers, its labels by their kind. `whole` is all that stands over it."""
    levels = _levels(grid, rows.above, len(rows.header), columns)
    whole = [", ".join(filter(None, texts)) for texts in zip(*levels, strict=True)]
    if len(levels) > 1 and len(lowest_texts := set(levels[-1]) - {""}) == 1:
        levels = levels[:-1] if is_unit(*lowest_texts) else levels
    labels: dict[str, list[str]] = {}
    rest: list[list[str]] = []
    for level in levels:
        lowest, has_years = level is levels[-1], any(map(year_of, level))
        # Beside a label such as 15-19, a date is an age group that Excel has changed.
        dated = has_years and not any(map(must_be_age, level))
        if with_ages and "age" not in labels and not dated and _has_ages(level):
            labels["age"] = level
            continue
        if "year" not in labels and has_years:
            labels["year"] = level
            continue
        if "year" not in labels and (split := _years(level)):
            labels["year"], level = split
        spelt = spell_out_sexes(level, sex_codes)
        if "sex" not in labels and (split := _sexes([spelt.get(t, t) for t in level], lowest)):
            labels["sex"], level = split
        rest.append(level)
    varying = [level for level in rest if len(set(level)) > 1]
    names = []
    for i, column in enumerate(columns):
        symbols = (symbol for level in rest if (symbol := life_table_column(level[i])))
        words = " ".join(filter(None, (level[i] for level in varying or rest[-1:])))
        bare = not words and not any(level[i] for level in labels.values())
        names.append(next(symbols, f"column {column_letter(column)}" if bare else words))
    # A header such as % that stands beside each column of counts is named after that column.
    whole = whole or names
    again = {name for name in names if is_unit(name) and whole.count(name) > 1}
    names = [f"{whole[i - 1]} {n}" if n in again and i else n for i, n in enumerate(names)]
    parts = {f"header {n}": level for n, level in enumerate(varying, 1) if len(varying) > 1}
    return pd.DataFrame(labels | {"variable": names, "whole": whole} | parts, columns, dtype=object)


def _levels(grid: Grid, above: list[int], at_least: int, columns: list[int]) -> list[list[str]]:
    """The texts over the columns, a list for each row of the header from the top down.

    It reads `at_least` rows from the bottom up, and more until all columns differ.
    """
    levels: list[list[str]] = []
    for count, r in enumerate(reversed(above[-8:])):
        texts = [text_of(cell) for cell in grid[r]]
        level = _spread(texts, columns, _block_starts(grid, above, r) if count else None)
        so_far = set(zip(*levels, strict=True))
        distinct = len(so_far) == len(columns) and all(map(any, so_far))
        telling = all(year_of(text) or sex_of(text) for text in level) and r + 1 in above
        if count >= at_least and distinct and not telling:
            break
        levels.insert(0, level)
    return levels


def _block_starts(grid: Grid, above: list[int], row: int) -> set[int]:
    """The columns where another sex begins in a higher row. No cell is merged across them."""
    starts = set()
    for higher in (grid[r] for r in above if r < row):
        sexes = [(c, sex) for c, cell in enumerate(higher) if (sex := sex_of(text_of(cell)))]
        starts |= {c for (_, before), (c, sex) in pairwise(sexes) if sex != before}
    return starts


def _has_ages(level: list[str]) -> bool:
    return any(may_be_age(text) and group_of(text) != TOTAL for text in level)


def _years(level: list[str]) -> tuple[list[str], list[str]] | None:
    """The year within each header and the rest of it, if each rest comes in several years."""
    split = [split_year(text) for text in level]
    years_per_rest = Counter(rest for _, rest in set(split))
    if min(years_per_rest.values()) < 2 or not all(year for year, _ in split):
        return None
    return [year for year, _ in split], [rest for _, rest in split]


def _spread(row: list[str], columns: list[int], stops: set[int] | None) -> list[str]:
    """A row's texts over the columns. That of a merged cell is repeated up to the next stop."""
    row += [""] * (columns[-1] + 1 - len(row))
    before = sex_of(row[columns[0] - 1]) if columns[0] else None
    if before and not row[columns[0]] and any(map(sex_of, row[columns[0] :])):
        row[columns[0]] = row[columns[0] - 1]  # the first sex stands over the ages
    for c in range(columns[0] + 1, len(row)) if stops is not None else []:
        row[c] = row[c] or ("" if c in (stops or ()) else row[c - 1])
    return [" ".join(row[c].split()) for c in columns]


def _sexes(level: list[str], lowest: bool) -> tuple[list[str], list[str]] | None:
    """The sex of each column and what else its header says, if this row is about sexes.

    "m" alone is a death rate, and "births per woman" is not one sex of two. So a letter or a part
    of a header counts only beside its partner.
    """
    split = [split_sex(text) for text in level]
    paired = {rest for sex, rest in split if sex == "male" and ("female", rest) in split}
    found = [
        (sex, rest) if sex and (rest in paired or (not rest and len(text) > 1)) else ("", text)
        for text, (sex, rest) in zip(level, split, strict=True)
    ]
    sexes, others = map(list, zip(*found, strict=True))
    # Higher up, a lone "insgesamt" is a word of a header that runs over several rows.
    return (sexes, others) if any(sexes) and (lowest or set(sexes) != {"", "total"}) else None
