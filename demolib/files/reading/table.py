"""`read_table`: a user's file as a tidy table."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from demolib.files.reading import choices, labels
from demolib.files.reading.arranging import arrange
from demolib.files.reading.facts import read_facts
from demolib.files.reading.grid import read_grids
from demolib.files.reading.layout import find_layout
from demolib.files.reading.sheets import choose_sheets
from demolib.files.reading.sources import recognise_source
from demolib.files.reading.triangles import resolve_triangles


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
        for title, sex in choose_sheets(grids, sheet, select, age_column).items():
            where = f"{file.name}, sheet {title!r}" if title else file.name
            grid = grids[title]()
            source = recognise_source(grid)
            layout = find_layout(grid, age_column)
            if (sex := sex or source.sex) and not any("sex" in part for part in layout):
                layout.columns["sex"] = sex
            for keyword, wanted in select.items():
                layout = choices.select(layout, keyword, wanted)
            parts.append(read_facts(grid, layout, source, decimal, notes))
        facts = resolve_triangles(pd.concat(parts), triangle, source.are_rates, notes)
        table = arrange(facts, None if ages is None else ages == "groups", file.name)
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
    one_period = labels.PERIOD in notes and len(table.index.unique(0)) == 1
    if table.index.names == ["year", "age"] and ("year" in select or one_period):
        table = table.droplevel("year")
        notes.discard(labels.PERIOD)
    table.attrs["notes"] = sorted(notes - {""})
    return table
