"""`read_table`: a user's file as a tidy table."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from demolib.data.reading import choices, labels
from demolib.data.reading.age_labels import behind_date, read_groups
from demolib.data.reading.age_rows import tidy_ages
from demolib.data.reading.grid import Cell, Grid, cell_name, read_grids
from demolib.data.reading.layout import Layout, NoTable, find_layout
from demolib.data.reading.numbers import marks_in, read_numbers
from demolib.data.reading.sources import Source, recognise

SEXES = ("female", "male", "total")


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    age_column: str | None = None,
    ages: str | None = None,
    triangle: str | None = None,
    **select: Any,
) -> pd.DataFrame:
    """Read a table by age from a CSV, text or Excel file, as it was saved or downloaded.

    It finds the table among titles and footnotes, in English or German, long or wide. It knows
    the files of the Human Mortality and Fertility Databases, Destatis, Eurostat and the UN. Where
    a choice is needed, the error message lists the choices.

    Parameters
    ----------
    path
        The file. It may be packed as .zip or .gz.
    sheet
        The sheet of a workbook that has several tables.
    decimal
        "." or ",", for a file that leaves it open whether 1.234 is a little over 1 or over 1,000.
    age_column
        The header or the letter of the column of ages, if it is not found.
    ages
        "single" or "groups", for a file that has both. The default is the single ages.
    triangle
        "lower" or "upper", for Lexis triangles. By default counts are added up to squares.
    **select
        `region`, `variable`, `sex`, `year`, or the header of any column of labels, with the one
        label to keep. With `year`, the result is by age alone.

    Returns
    -------
    A table with the index `age` or (year, age), where each group has its first age. The sexes are
    the columns `female`, `male` and `total`; other columns keep their names. Missing numbers are
    NaN. Total rows are left out, and so are people of unknown age, with a warning.
    `.attrs["notes"]` lists whatever was converted.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "people.csv")
    ...     _ = file.write_text("Alter;Frauen\\nunter 1;3,5\\n01. Apr;14\\n5 und mehr;1.200,5")
    ...     read_table(file)["female"].to_dict()
    {0: 3.5, 1: 14.0, 5: 1200.5}
    """
    for name, value, allowed in (
        ("decimal", decimal, ".,"),
        ("ages", ages, ("single", "groups")),
        ("triangle", triangle, ("lower", "upper")),
    ):
        if value not in (None, *allowed):
            raise ValueError(f"{name} must be {allowed[0]!r} or {allowed[1]!r}, not {value!r}.")
    if not isinstance(path, str | os.PathLike):
        raise ValueError('Give the name of a file in quotes, such as "population.csv".')
    file, select = Path(path).expanduser(), {k: v for k, v in select.items() if v is not None}
    grids, notes, parts = read_grids(file), set[str](), []
    where = file.name
    try:
        for title, sex in _sheets(grids, sheet, select, age_column).items():
            where = f"{file.name}, sheet {title!r}" if title else file.name
            grid = grids[title]()
            source = recognise(grid)
            layout = find_layout(grid, age_column)
            if (sex := sex or source.sex) and not any("sex" in part for part in layout):
                layout.columns["sex"] = sex
            for keyword, wanted in select.items():
                layout = choices.select(layout, keyword, wanted)
            parts.append(_facts(grid, layout, source, decimal, notes))
        facts = _triangles(pd.concat(parts), triangle, source.are_rates, notes)
        table = _arrange(facts, None if ages is None else ages == "groups", file.name)
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
    one_period = labels.PERIOD in notes and len(table.index.unique(0)) == 1
    if table.index.names == ["year", "age"] and ("year" in select or one_period):
        table = table.droplevel("year")
        notes.discard(labels.PERIOD)
    table.attrs["notes"] = sorted(notes - {""})
    return table


def _sheets(
    grids: dict[str, Callable[[], Grid]], sheet: Any, select: dict[str, Any], age_column: str | None
) -> dict[str, str | None]:
    """The sheets to read, with the sex of each if a pair of them is named like "Bayern weiblich"."""
    if sheet is not None:
        named = [title for title in grids if title.strip().lower() == str(sheet).strip().lower()]
        if not named:
            sheets = f"Choose from {choices.listing([*grids])}" if "" not in grids else "It is text"
            raise ValueError(f"It has no sheet {sheet!r}. {sheets}.")
        return {named[0]: None}
    if len(grids) == 1:
        return dict.fromkeys(grids)
    split = {title: labels.split_sex(title) for title in grids}
    region = re.sub(r"\W", "", str(select.get("region", ""))).lower()
    pair = {
        t: sex
        for t, (sex, rest) in split.items()
        if sex and re.sub(r"\W", "", rest).lower() == region
    }
    if len(pair) > 1:
        select.pop("region", None)
        wanted = labels.sex_of(str(select.get("sex", "")))
        return {t: sex for t, sex in pair.items() if wanted not in pair.values() or sex == wanted}
    tables = [title for title in grids if _has_table(grids[title](), age_column)]
    if len(tables) > 1:
        regions = [rest for sex, rest in split.values() if sex == "male" and rest]
        both = f", or both sexes with region={regions[0]!r}" if regions else ""
        choices.ask_for("sheet", tables, both)
    if not grids:
        raise ValueError("It has no sheet with cells.")
    return dict.fromkeys(tables or [*grids][:1])


def _has_table(grid: Grid, age_column: str | None) -> bool:
    try:
        recognise(grid)
        find_layout(grid, age_column)
    except ValueError as error:
        return not isinstance(error, NoTable) and age_column is None
    return True


def _facts(
    grid: Grid, layout: Layout, source: Source, decimal: str | None, notes: set[str]
) -> pd.DataFrame:
    """One row for each number, with its labels and its place in the grid."""
    rows, columns = layout
    if "year" in columns:  # a column without a year, such as a change, is no part of the series
        dated = columns["year"].map(labels.year_of).notna()
        notes.update(f"The column {name!r} is left out." for name in columns["year"][~dated])
        columns = columns[dated]
    if "variable" in rows and columns["variable"].nunique() == 1:
        columns = columns.drop(columns="variable")
    elif "variable" in rows:
        rows = rows.rename(columns={"variable": "variables"})
    if twice := [name for name in choices.KEYS if name in rows and name in columns]:
        rows = rows.rename(columns={name: f"{name}_in_rows" for name in twice})
    for part in (rows, columns):
        choices.insist_on_one(part)

    def cells(column: int, some: Any) -> list[Cell]:
        found = [grid[r][column] if column < len(grid[r]) else "" for r in some]
        return [0.0 if cell == "-" else cell for cell in found] if source.dash_is_zero else found

    positions = rows.index.tolist()
    by_column = {column: cells(column, positions) for column in columns.index}
    marks = marks_in(cell for column in by_column.values() for cell in column)
    marks = marks or (
        {source.decimal}
        if source.decimal
        else marks_in(c for row in grid[:2000] for c in row[columns.index[0] :] if len(row) > 1)
    )
    values = [
        read_numbers(column, marks, decimal, lambda i, c=c: f"Cell {cell_name(positions[i], c)}")  # type: ignore[misc]
        for c, column in by_column.items()
    ]
    notes.add(source.note)
    sides = (_keys(rows, "row", notes), _keys(columns, "column", notes))
    facts = sides[1].merge(sides[0], how="cross").assign(value=np.ravel(values) * source.factor)
    return facts[~facts["old"]] if "old" in facts else facts


def _keys(texts: pd.DataFrame, side: str, notes: set[str]) -> pd.DataFrame:
    """The labels of the rows or columns, understood."""

    def refuse(name: str, known: Any, advice: str) -> None:
        for position, text in texts[name][~texts[name].isin(known)].items():
            place = (
                f"Row {position + 1}" if side == "row" else f"Column {cell_name(0, position)[:-1]}"
            )
            date = name == "age" and behind_date(text)
            reason = "which Excel has turned into a date. Type it as text" if date else advice
            raise ValueError(f"{place} has the {name} {text[:60]!r}, {reason}.")

    keys = pd.DataFrame({side: texts.index}, texts.index)
    if "age" in texts:
        groups = read_groups(texts["age"].unique().tolist())
        refuse("age", list(groups), "which is none. Write ages like 0, 1-4 or 85+")
        keys["start"] = texts["age"].map({text: group.start for text, group in groups.items()})
        keys["end"] = texts["age"].map(
            {text: float(group.end or 0) for text, group in groups.items()}
        )
    for name in [name for name in ("year", "cohort") if name in texts]:
        years = {text: year for text in texts[name].unique() if (year := labels.year_of(text))}
        if name == "year" or "age" not in texts:
            refuse(name, list(years), "which is none. Write years with four digits")
        keys[name] = texts[name].map({text: year.number for text, year in years.items()})
        if name == "year":
            keys["old"] = texts[name].isin(
                [t for t, y in years.items() if y.note == labels.OLD_BORDERS]
            )
            notes.update(year.note for year in years.values())
    if "sex" in texts:
        sexes = {text: labels.sex_of(text) or text for text in texts["sex"].unique()}
        refuse("sex", [t for t in sexes if not t.isdigit()], "a code. Write female and male")
        keys["sex"] = texts["sex"].map(sexes)
    if "variable" in texts:
        keys["variable"] = texts["variable"]
    return keys


def _triangles(
    facts: pd.DataFrame, triangle: str | None, are_rates: bool, notes: set[str]
) -> pd.DataFrame:
    """In the lower triangle, cohort = year - age. The open group has no cohort, and counts there."""
    if not {"year", "start", "cohort"} <= set(facts):
        if triangle:
            raise ValueError("It has no Lexis triangles, so leave out triangle=.")
        return facts
    keys = [name for name in ("year", "start", "end", "sex", "variable") if name in facts]
    upper = facts["cohort"] == facts["year"] - facts["start"] - 1
    if triangle:
        return facts[upper == (triangle == "upper")].drop(columns="cohort")
    if not facts.duplicated(keys).any() or facts.duplicated([*keys, "cohort"]).any():
        return facts.drop(columns="cohort")
    if (
        are_rates
        or facts["value"].max() < 2
        or facts["variable"].str.contains("(?i)rate|asfr|mx").any()
    ):
        choices.ask_for("triangle", ["lower", "upper"], ", since rates cannot be added up")
    notes.add("Lexis triangles are added up to squares.")
    by_square = facts.groupby(keys, sort=False)
    squares = by_square[["row", "column"]].first().assign(value=by_square["value"].sum())
    squares.loc[by_square["value"].count() < by_square.size(), "value"] = np.nan
    return squares.reset_index()


def _arrange(facts: pd.DataFrame, grouped: bool | None, file: str) -> pd.DataFrame:
    """Name the columns after the sexes, or else after the variables."""
    if facts.empty:
        raise ValueError("No numbers are left after this choice.")
    sex = facts["sex"].fillna("") if "sex" in facts else pd.Series("", facts.index)
    variables = facts["variable"][sex != ""].unique().tolist()
    if len(variables) > 1 and sex[sex != ""].nunique() > 1:
        choices.ask_for(choices.keyword_for("variable", variables), variables, ", or sex='female'")
    names = facts["variable"].replace("", "value")
    facts = facts.assign(name=names if len(variables) > 1 else sex.where(sex != "", names))
    keys = [name for name in ("year", "cohort", "start", "end") if name in facts]
    facts = facts.dropna(subset=keys).astype({name: int for name in keys if name != "end"})
    if (
        twice := facts.duplicated([*keys, "name"], keep=False) & (facts.get("start", 0) >= 0)
    ).any():
        same = facts[twice].merge(facts[twice].iloc[:1][[*keys, "name"]])
        one, other = (
            cell_name(row, column) for row, column in same[["row", "column"]].to_numpy()[:2]
        )
        raise ValueError(
            f"Cells {one} and {other} have the same labels. Delete one of them, or add a header or "
            "a column that tells them apart."
            + (" Ages are found by age_column=." * ("start" not in facts))
        )
    facts = facts.drop_duplicates([*keys, "name"], keep="last")
    order = sorted(facts["name"].unique(), key=lambda name: (*SEXES, name).index(name))
    table = facts.pivot(index=keys, columns="name", values="value")[order].rename_axis(columns=None)
    if "start" in facts:
        table = tidy_ages(table, grouped, file)
    if len(variables) == 1 and variables[0]:
        table.attrs["variable"] = variables[0]
    return table
