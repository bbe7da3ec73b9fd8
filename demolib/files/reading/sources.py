"""What is peculiar to the files of Eurostat, the UN, Destatis and the Human Databases."""

import re
from typing import NamedTuple

from demolib.core.names import plain
from demolib.files.reading.cells import Grid, text_of

_DESTATIS = r"GENESIS|Destatis|Tabelle: \d{5}-"
_FLAT_FILE = {"statisticscode", "statistikcode"}  # headers of its files with one value in a row
# The columns of the UN's bulk files that hold thousands
_UN_COUNTS = (
    r"pop((male|female|total).*)?|tpopulation.*|births.*|deaths?(male|female|total)?|netmigrations"
    r"|(nat|pop)change|(infant|under5)deaths|lbsurvivingage1"
)


class Source(NamedTuple):
    """What the file's own title or header tells about its numbers."""

    decimal: str | None = None
    factors: tuple[tuple[str, float], ...] = ()
    """For columns whose unit the file does not state plainly: a pattern of names, and a factor."""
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
            return Source(
                ".", ((".*", 0.001),), "female", note="Rates per 1,000 are given per woman."
            )
        if found := re.search(r"(Total|Female|Male) population.*?\(thousands\)", title):
            note = "Thousands are given as people. The UN counts them on 1 July."
            return Source(".", ((".*", 1000),), found[1].lower(), note=note)
    headers = {plain(cell) for row in grid[:20] for cell in row[:30]}
    if {"locid", "varid", "time"} <= headers:
        note = "The UN's thousands are given as people, and its ASFR per woman."
        return Source(".", ((_UN_COUNTS, 1000), ("asfr", 0.001)), note=note)
    if re.search(r"Last modified: ?\d", title):
        last = next(r for r, row in enumerate(grid) if "modified:" in " ".join(map(text_of, row)))
        grid[: last + 1] = [[" ".join(map(text_of, row)).strip()] for row in grid[: last + 1]]
        if "(cohort" in title:  # its column Year is then the year of birth
            for row in grid[last + 1 : last + 4]:
                row[:1] = ["Cohort" if cell == "Year" else cell for cell in row[:1]]
        return Source(decimal=".", are_rates=bool(re.search(r"\brates\b", title)))
    ends = " ".join(text_of(cell) for row in (*grid[:3], *grid[-5:]) for cell in row[:3])
    return Source(dash_is_zero=bool(re.search(_DESTATIS, ends) or headers & _FLAT_FILE))


def _join_names(grid: Grid) -> None:
    """Join the two cells of a name that holds a comma without quotes, as that of Taiwan does."""
    header = next((row for row in grid[:30] if row[:2] == ["Index", "Variant"]), None)
    for row in grid if header else []:
        if len(row) == len(header or []) + 1 and row[-1] != "":
            row[2:4] = [f"{row[2]}, {row[3]}"]
