"""`read_table`: a user's file as a tidy table."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from demolib.core.age_labels import group_of
from demolib.core.arguments import checked, warn
from demolib.core.meaning import meaning_of, meanings_in
from demolib.files.reading import choices, labels
from demolib.files.reading.arranging import arrange, resolve_triangles
from demolib.files.reading.facts import read_facts
from demolib.files.reading.layout import Declared, Layout, find_layout
from demolib.files.reading.opening import read_grids
from demolib.files.reading.sources import recognise_source


@checked
def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    age_column: str | None = None,
    ages: str | None = None,
    triangle: str | None = None,
    sex_codes: Mapping[Any, str] | None = None,
    age_codes: Mapping[Any, str] | None = None,
    **select: Any,
) -> pd.DataFrame:
    """Read a table by age from a CSV, text or spreadsheet file, as it was saved or downloaded.

    It finds the table among titles and footnotes, long or wide, and knows ages and sexes in the
    main European languages. Where a choice is needed, the error message lists the choices.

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
    sex_codes, age_codes
        What the file's codes mean, as in {1: "male", 2: "female"}, and {999: "total"}.
    **select
        `region`, `variable`, `sex`, `year`, or the header of any column of labels, with the one
        label to keep. With `year`, the result is by age alone. Where two different columns must be
        chosen from with one keyword, give it a list.

    Returns
    -------
    A table with the index `age` or (year, age), where each group has its first age. The sexes are
    the columns `female`, `male` and `total`; other columns keep their names. Missing numbers are
    NaN. Total rows are left out, and so are people of unknown age, with a warning.
    Stated thousands become ones. `.attrs["notes"]` lists whatever was converted.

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
    for name in ("year", "cohort", "age", "sex"):
        if isinstance(select.get(name), list | tuple | range):
            raise ValueError(f"{name}= takes one value. Leave it out, and pick from the result.")
    file, select = Path(path).expanduser(), {k: v for k, v in select.items() if v is not None}
    grids, notes, parts = read_grids(file), set[str](), []
    ages_meant = _codes(age_codes, "age_codes", group_of, "an age such as '0-4', or 'total'")
    sexes_meant = _codes(sex_codes, "sex_codes", labels.sex_of, "'female', 'male' or 'total'")
    declared, where, told = Declared(age_column, ages_meant, sexes_meant), file.name, []
    try:
        for title, sex in choices.choose_sheets(grids, sheet, select, declared).items():
            where = f"{file.name}, sheet {title!r}" if title else file.name
            grid = grids[title]()
            source = recognise_source(grid)
            layout = find_layout(grid, declared)
            if (sex := sex or source.sex) and not any("sex" in part for part in layout[:2]):
                layout.columns["sex"] = sex
            for keyword, wanted in select.items():
                for label in choices.as_list(wanted):
                    layout = choices.select(layout, keyword, label)
            told += [title, *_common_texts(layout)]
            parts.append(read_facts(grid, layout, source, decimal, notes))
        facts = resolve_triangles(pd.concat(parts), triangle, source.are_rates, notes)
        table = arrange(facts, None if ages is None else ages == "groups", file.name)
    except choices.SeveralTables as several:
        raise ValueError(f"{where}: {several.message(select)}") from None
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
    one_period = labels.PERIOD in notes and len(table.index.unique(0)) == 1
    if table.index.names == ["year", "age"] and ("year" in select or one_period):
        table = table.droplevel("year")
        notes.discard(labels.PERIOD)
    if sex_codes and not set(table) & {"female", "male", "total"}:
        warn(f"{where}: sex_codes is not used, since no column or header has these codes.")
    _note_meaning(table, told, notes)
    table.attrs["notes"] = sorted(notes - {""})
    return table


def _codes(given: Any, name: str, read: Callable[[str], Any], allowed: str) -> dict[str, str]:
    """Check what the user says that codes mean."""
    codes = {str(code): str(meaning) for code, meaning in (given or {}).items()}
    for code, meaning in codes.items():
        if not read(meaning):
            raise ValueError(f"In {name}, {code} must stand for {allowed}, not for {meaning!r}.")
    return codes


def _common_texts(layout: Layout) -> list[str]:
    """What is said of all numbers: the titles, and the labels that every row shares."""
    others = (layout.rows[name] for name in layout.rows if name not in choices.KEYS[:4])
    return [*layout.titles, *(texts.iloc[0] for texts in others if texts.nunique() == 1)]


def _note_meaning(table: pd.DataFrame, texts: list[str], notes: set[str]) -> None:
    """If only a title or a label says that these are probabilities of dying, keep that."""
    names = [str(table.attrs.get("variable", "")), *map(str, table)]
    one_variable = len(table.columns) == 1 or set(table) <= {"female", "male", "total"}
    said = set().union(*map(meanings_in, texts)) - {"dx"}
    if said == {"qx"} and one_variable and not any(map(meaning_of, names)):
        table.attrs["variable"] = "qx"
        notes.add("The file says that these are probabilities of dying.")
