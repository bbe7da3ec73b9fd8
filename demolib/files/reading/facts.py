"""From a layout to facts: one row for each number, with its labels and its place in the grid."""

import re
from collections.abc import Collection
from functools import partial

import numpy as np
import pandas as pd

from demolib.core.age_labels import behind_date, group_of, read_groups
from demolib.core.ages import Array
from demolib.core.arguments import warn
from demolib.core.meaning import meaning_of
from demolib.core.names import plain
from demolib.files.cell_names import cell_name, column_letter
from demolib.files.reading import choices, labels
from demolib.files.reading.cells import Cell, Grid, cells_at
from demolib.files.reading.labels import names_age
from demolib.files.reading.layout import Layout
from demolib.files.reading.numbers import marks_in, read_numbers
from demolib.files.reading.sources import Source
from demolib.files.reading.units import CONVERTED, factor_of

_NO_COUNTS = ("mx", "qx", "px", "ax", "ex")


def read_facts(
    grid: Grid, layout: Layout, source: Source, decimal: str | None, notes: set[str]
) -> pd.DataFrame:
    """An age group is in the columns `start` and `end`. Conversions are added to `notes`."""
    columns = _dated(layout.columns, notes)
    headers = columns["whole"]
    rows, columns = _disentangle(_without_birth_years(layout.rows), columns.drop(columns="whole"))
    for part in (rows, columns):
        choices.insist_on_one(part)
    values = _numbers(grid, rows.index.tolist(), headers, source, decimal)
    notes.add(source.note)
    by_row, by_column = _keys(rows, "row", notes), _keys(columns, "column", notes)
    if "variable" in by_column:  # an actuary's a(x) is the value of an annuity, and far larger
        annuity = (by_column["variable"] == "ax") & ((values > 10).mean(axis=1) > 0.5)
        by_column.loc[annuity & (headers != "ax"), "variable"] = "a(x)"
    values *= _factors(rows, headers, layout.titles, source, notes)
    facts = by_column.merge(by_row, how="cross").assign(value=values.ravel())
    return facts[~facts["old"]] if "old" in facts else facts


def _factors(
    rows: pd.DataFrame, headers: pd.Series, titles: tuple[str, ...], source: Source, notes: set[str]
) -> Array:
    """[column, row]. The unit is that of the header, else of the row's labels, else of a title."""
    if source.factors:
        names = [plain(header) for header in headers]
        known = [[f for pattern, f in source.factors if re.fullmatch(pattern, n)] for n in names]
        return np.array([each[:1] or [1.0] for each in known])
    by_row = np.full(len(rows), np.nan)
    for name in rows:
        if name in ("variable", "variables", "section") or labels.header_kind(name) == "unit":
            is_power = "mult" in name.lower()  # in SDMX files, 3 stands for thousands
            stated = {
                text: 10.0 ** int(text)
                if is_power and re.fullmatch("[0-9]", text)
                else factor_of(text)
                for text in rows[name].unique()
                if text not in titles
            }
            by_row = np.fmax(by_row, rows[name].map(stated).to_numpy(float))
    by_row = np.where(np.isnan(by_row), _by_title(titles, headers)[:, None], by_row)
    by_column = np.array(
        [[1 if meaning_of(h) in _NO_COUNTS else factor_of(h)] for h in headers], float
    )
    factors = np.where(np.isnan(by_column), by_row, by_column)
    if (factors > 1).any():
        notes.add(CONVERTED)
    return factors


def _by_title(titles: tuple[str, ...], headers: pd.Series) -> Array:
    """A title's unit holds for the columns that it names, or for all if it names none."""
    clauses = [part for title in titles for part in re.split(r"(?<=\)),? (?:and|und) ", title)]
    stated = {plain(part): factor for part in clauses if (factor := factor_of(part) or 1) > 1}
    names = ["" if labels.split_sex(header)[0] else plain(header) for header in headers]
    named = [max((f for part, f in stated.items() if n and n in part), default=1.0) for n in names]
    for_all = max(stated.values(), default=1.0)
    return np.array(
        [
            own if name and max(named) > 1 else for_all
            for name, own in zip(names, named, strict=True)
        ]
    )


def _without_birth_years(rows: pd.DataFrame) -> pd.DataFrame:
    """Drop a year of birth beside each age: it says the same again, and makes no cohort table."""
    if "year" in rows or not {"age", "cohort"} <= set(rows):
        return rows
    pairs = rows[["age", "cohort"]].drop_duplicates()
    repeats_age = pairs["age"].is_unique and pairs["cohort"].nunique() > 1
    return rows.drop(columns="cohort") if repeats_age else rows


def _dated(columns: pd.DataFrame, notes: set[str]) -> pd.DataFrame:
    """Among columns of years, drop those without one, such as a change."""
    if "year" not in columns:
        return columns
    dated = columns["year"].map(labels.year_of).notna()
    for name in columns["year"][~dated].unique():
        notes.add(note := f"The column {name!r} is left out.")
        if name[:1].isdigit():
            warn(f"{note} If it is a year, write it with four digits.")
    return columns[dated]


def _disentangle(rows: pd.DataFrame, columns: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Drop or rename labels, so that no kind is on both sides."""
    if "sex" in rows and "sex" in columns and set(columns["sex"]) <= {"total", ""}:
        columns = columns.drop(columns="sex")  # this "Total" heads the numbers, and is no sex
    if "variable" in rows and columns["variable"].nunique() == 1:
        columns = columns.drop(columns="variable")
    elif "variable" in rows:
        rows = rows.rename(columns={"variable": "variables"})
    twice = [name for name in choices.KEYS if name in rows and name in columns]
    return rows.rename(columns={name: f"{name}_in_rows" for name in twice}), columns


def _numbers(
    grid: Grid, rows: list[int], headers: pd.Series, source: Source, decimal: str | None
) -> Array:
    """[column, row]. The decimal mark is sought in these cells, the source, and the other rows."""
    columns = headers.index.tolist()

    def cells(c: int) -> list[Cell]:
        found = cells_at(grid, rows, c)
        return [0.0 if cell == "-" else cell for cell in found] if source.dash_is_zero else found

    def place(c: int, i: int) -> str:
        return f"Cell {cell_name(rows[i], c)}"

    table = {c: cells(c) for c in columns}
    own = {c: marks_in(table[c]) for c in columns}
    marks = set[str]().union(*own.values())
    if not marks and source.decimal:
        marks = {source.decimal}
    elif not marks and columns:
        marks = marks_in(cell for row in grid[:2000] if len(row) > 1 for cell in row[columns[0] :])
    read = [read_numbers(table[c], own[c] or marks, decimal, partial(place, c)) for c in columns]
    values = np.array(read).reshape(len(columns), len(rows))
    for c, i in np.argwhere(np.isinf(values)):
        if not re.search(r"(?i)\bn\b|width|span|interval|breite|\bend|\bto\b", headers.iloc[c]):
            raise ValueError(f"{place(columns[c], i)} is infinite. Correct it, or leave it empty.")
    return values


def _keys(texts: pd.DataFrame, side: str, notes: set[str]) -> pd.DataFrame:
    """The labels of the rows or columns, understood."""
    keys = pd.DataFrame({side: texts.index}, texts.index)
    if "age" in texts:
        groups = read_groups(texts["age"].unique().tolist())
        _refuse_others(texts["age"], groups, side, "which is none. Write ages like 0, 1-4 or 85+")
        if any(group_of(text) is None for text in groups):
            notes.add("Age groups that Excel had turned into dates were recovered.")
        keys["start"] = texts["age"].map({text: group.start for text, group in groups.items()})
        keys["end"] = texts["age"].map({t: float(group.end or 0) for t, group in groups.items()})
        keys["open_below"] = texts["age"].isin([t for t, g in groups.items() if g.open_below])
    if "year" in texts:
        years = _years(texts["year"], texts["year"], side)
        old = [text for text, year in years.items() if year.note == labels.OLD_BORDERS]
        keys["year"] = texts["year"].map({text: year.number for text, year in years.items()})
        keys["old"] = texts["year"].isin(old)
        notes.update(year.note for year in years.values())
    if "cohort" in texts:
        cohorts = _years(texts["cohort"], _needed_cohorts(texts), side)
        keys["cohort"] = texts["cohort"].map({text: year.number for text, year in cohorts.items()})
    if "sex" in texts:
        sexes = {text: labels.sex_of(text) or text for text in texts["sex"].unique()}
        # Beside another unknown letter, M may mean either sex.
        unclear = r"[0-9]+" if "female" in sexes.values() or "M" not in sexes else r"[0-9]+|\w"
        codes = [text for text in sexes if re.fullmatch(unclear, text) and sexes[text] != "total"]
        if codes != ["M"]:
            words = [text for text in sexes if text not in codes]
            _refuse_others(texts["sex"], words, side, f"a code. {_declare_sexes(codes)}")
        keys["sex"] = texts["sex"].map(sexes)
    if "variable" in texts:
        keys["variable"] = texts["variable"]
    return keys


def _declare_sexes(codes: list[str]) -> str:
    """Advice with the commonest meaning of such codes, which the user must confirm."""
    usual = {"1": "male", "2": "female", "M": "male"}
    guess = {code: usual.get(code, "total" if code.isdigit() else "female") for code in codes[:4]}
    return f"Look up what the codes mean, and say so, as in sex_codes={guess}"


def _needed_cohorts(texts: pd.DataFrame) -> pd.Series:
    """The cohorts that must be years. Totals have none, nor has the open group of triangles."""
    if "age" not in texts:
        return texts["cohort"]
    return texts["cohort"][:0] if "year" in texts else texts["cohort"][texts["age"].map(names_age)]


def _years(texts: pd.Series, needed: pd.Series, side: str) -> dict[str, labels.Year]:
    years = {text: year for text in texts.unique() if (year := labels.year_of(text))}
    _refuse_others(needed, years, side, "which is none. Write years with four digits")
    return years


def _refuse_others(texts: pd.Series, known: Collection[str], side: str, advice: str) -> None:
    for position, text in texts[~texts.isin(list(known))].items():
        place = f"Row {position + 1}" if side == "row" else f"Column {column_letter(position)}"
        if texts.name == "age" and behind_date(text):
            advice = "which Excel has turned into a date. Type it as text"
        raise ValueError(f"{place} has the {texts.name} {text[:60]!r}, {advice}.")
