"""What is peculiar to the files of Eurostat, the UN, Destatis and the Human Databases."""

import re
from typing import NamedTuple

from demolib.files.reading.grid import Grid, text_of


class Source(NamedTuple):
    """What the file's own title or header tells about its numbers."""

    decimal: str | None = None
    factor: float = 1
    sex: str | None = None
    dash_is_zero: bool = False
    are_rates: bool = False
    note: str = ""


def recognise_source(grid: Grid) -> Source:
    """Name the source, and mend in `grid` what keeps its cells from lining up."""
    title = " ".join(text_of(cell) for row in grid[:20] for cell in row[:30])
    if grid and grid[0] and re.search(r"(?i),.*\\time", text_of(grid[0][0])):
        grid[0][0] = text_of(grid[0][0]).partition("\\")[0]
        for row in grid:  # Eurostat's TSV has all labels in its first column
            row[:1] = text_of(row[0]).split(",") if row else []
        return Source(decimal=".")
    if "OBS_VALUE" in title and "TIME_PERIOD" in title and "ESTAT:" in title:
        return Source(decimal=".")
    if "World Population Prospects" in title:
        _join_names(grid)
        if "(births per 1,000 women)" in title:
            return Source(".", 0.001, "female", note="Rates per 1,000 are given per woman.")
        if found := re.search(r"(Total|Female|Male) population.*?\(thousands\)", title):
            note = "Thousands are given as people. The UN counts them on 1 July."
            return Source(".", 1000, found[1].lower(), note=note)
    if re.search(r"Last modified: ?\d", title):
        last = next(r for r, row in enumerate(grid) if "modified:" in " ".join(map(text_of, row)))
        grid[: last + 1] = [[" ".join(map(text_of, row)).strip()] for row in grid[: last + 1]]
        return Source(decimal=".", are_rates=bool(re.search(r"\brates\b", title)))
    ends = " ".join(text_of(cell) for row in (*grid[:3], *grid[-5:]) for cell in row[:3])
    return Source(dash_is_zero=bool(re.search(r"GENESIS|Destatis|Tabelle: \d{5}-", ends)))


def _join_names(grid: Grid) -> None:
    """Some names, such as that of Taiwan, hold a comma without quotes."""
    header = next((row for row in grid[:30] if row[:2] == ["Index", "Variant"]), None)
    for row in grid if header else []:
        if len(row) == len(header or []) + 1 and row[-1] != "":
            row[2:4] = [f"{row[2]}, {row[3]}"]
