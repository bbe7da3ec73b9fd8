"""Reading a class list as a university exports it."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from demolib.core.names import plain
from demolib.files.reading.cells import Cell, Grid, text_of
from demolib.files.reading.opening import read_grids

# The headers that stand for each column, as `plain` writes them. Earlier ones win.
HEADERS = {
    "id": ("id", "studentid", "idnumber", "idnummer", "matrikelnummer", "matrikelnr", "matrnr"),
    "first_name": ("firstname", "givenname", "vorname", "first"),
    "last_name": ("lastname", "surname", "familyname", "nachname", "familienname", "last"),
    "name": ("name", "fullname", "vollstandigername"),
    "login": ("login", "username", "benutzername", "anmeldename"),
}
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # by Windows


class Person(NamedTuple):
    """One row of the list."""

    first_name: str
    last_name: str
    login: str


def read_roster(path: Path) -> dict[str, Person]:
    """The students by id. An id is text, so 007 is not 7."""
    for read in read_grids(path).values():
        grid = read()
        for top, row in enumerate(grid[:50]):
            headers = [plain(text_of(cell), digits=False) for cell in row]
            columns = {
                column: headers.index(found[0])
                for column, names in HEADERS.items()
                if (found := [name for name in names if name in headers])
            }
            if "id" in columns:
                return _people(grid, top, columns, path.name)
    raise ValueError(f"{path.name} has no column headed 'id'. Put that above the students' ids.")


def _people(grid: Grid, top: int, columns: dict[str, int], file: str) -> dict[str, Person]:
    people: dict[str, Person] = {}
    lines: dict[str, int] = {}
    for line, row in enumerate(grid[top + 1 :], top + 2):
        if not any(map(_text, row)):
            continue
        fields = {name: _text(row[i]) for name, i in columns.items() if i < len(row)}
        student, where = fields.get("id", ""), f"Row {line} of {file}"
        if not student:
            raise ValueError(f"{where} has no id. Add one, or delete the row.")
        if re.fullmatch(r"\d([.,]\d+)?E\+\d+", student, re.IGNORECASE):
            raise ValueError(f"{where}: Excel has cut the id to {student}. Export the list again.")
        if not re.fullmatch(r"[^\W_]([\w.@-]{0,78}\w)?", student) or _RESERVED.fullmatch(student):
            raise ValueError(
                f"{where}: the id {student!r} cannot name a folder. Use letters and digits, with "
                ". _ - or @ between them. If this row is no student, delete it."
            )
        if (first := lines.setdefault(student.casefold(), line)) != line:
            raise ValueError(f"{where}: the id {student} is in row {first}, too.")
        last_name = fields.get("last_name") or fields.get("name", "")
        people[student] = Person(fields.get("first_name", ""), last_name, fields.get("login", ""))
    if not people:
        raise ValueError(f"{file} lists no students under its header.")
    return people


def _text(cell: Cell) -> str:
    return " ".join(unicodedata.normalize("NFC", text_of(cell)).split())
