"""Reading a class list as a university or a learning platform exports it."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from demolib.core.names import plain
from demolib.files.reading.cells import Cell, Grid, text_of
from demolib.files.reading.opening import read_grids

# The headers that stand for each column, as `plain` writes them. Earlier ones win.
HEADERS = {
    "id": "id studentid",
    "number": "idnumber idnummer matrikelnummer matrikelnr matrnr matriculationnumber "
    "studentnumber sisuserid numerodidentification numerodeid",
    "first_name": "firstname givenname vorname first prenom",
    "last_name": "lastname surname familyname nachname familienname last nomdefamille",
    "name": "name fullname vollstandigername nomcomplet nombrecompleto student",
    "login": "login username benutzername anmeldename nutzernamen nutzername sisloginid",
    "email": "email emailaddress emailadresse mail adressedecourriel direcciondecorreo",
    "groups": "groups group gruppen gruppe groupes groupe grupos grupo",
    "team": "team partners pair",
}
KEYS = ("number", "login", "email", "canvas")  # each belongs to one person, in every list
_PARTICIPANT = re.compile(r"\D+(\d+)")  # Moodle's "Participant 501", in any language
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # by Windows


class Person(NamedTuple):
    """One row of the list. `moodle` is her number in one assignment, `canvas` that of her user."""

    first_name: str
    last_name: str
    login: str
    email: str = ""
    number: str = ""
    canvas: str = ""
    moodle: str = ""
    groups: str = ""
    team: str = ""


class ClassList(NamedTuple):
    """A table of people. `rows` has each one's id and details, by her place in `grid`."""

    platform: str  # moodle for a grading worksheet, canvas for a gradebook, or empty
    grid: Grid
    top: int  # the row of the headers
    rows: dict[int, tuple[str, Person]]


def read_roster(path: Path) -> dict[str, Person]:
    """The students by id. An id is text, so 007 is not 7."""
    people: dict[str, Person] = {}
    lines: dict[str, int] = {}
    for place, (student, person) in read_list(path).rows.items():
        where = f"Row {place + 1} of {path.name}"
        if not student:
            raise ValueError(f"{where} has no id. Add one, or delete the row.")
        if re.fullmatch(r"\d([.,]\d+)?E\+\d+", student, re.IGNORECASE):
            raise ValueError(f"{where}: Excel has cut the id to {student}. Export the list again.")
        if not re.fullmatch(r"[^\W_]([\w.@-]{0,78}\w)?", student) or _RESERVED.fullmatch(student):
            raise ValueError(
                f"{where}: the id {student!r} cannot name a folder. Use letters and digits, with "
                ". _ - or @ between them. If this row is no student, delete it."
            )
        if (first := lines.setdefault(student.casefold(), place)) != place:
            raise ValueError(f"{where}: the id {student} is in row {first + 1}, too.")
        people[student] = person
    return people


def read_list(path: Path) -> ClassList:
    """The first table in the file that has a column by which people can be told apart."""
    for read in read_grids(path).values():
        grid = read()
        for top in range(min(len(grid), 50)):
            platform, columns = _columns(grid, top)
            if platform or columns.keys() & {"id", *KEYS}:
                rows = _people(grid, top, platform, columns)
                if not rows:
                    raise ValueError(f"{path.name} lists no students under its header.")
                return ClassList(platform, grid, top, rows)
    raise ValueError(
        f"{path.name} has no column headed 'id', 'login' or 'email'. Put that above the students' "
        "ids."
    )


def _columns(grid: Grid, top: int) -> tuple[str, dict[str, int]]:
    """The platform, and the place of each known column if row `top` holds the headers."""
    columns = _named(grid[top])
    possible = any(row and _text(row[0]) == "Points Possible" for row in grid[top + 1 : top + 4])
    if "id" in columns and (possible or "SIS Login ID" in grid[top]):
        columns["canvas"] = columns.pop("id")
        return "canvas", columns
    # A worksheet is known by its contents, since its headers can be in any language.
    below = [list(map(text_of, row)) for row in grid[top + 1 :] if any(row)]
    numbered = below and all(_PARTICIPANT.fullmatch(row[0].strip()) for row in below)
    if numbered and maximum_column(below):
        mails = [c for c, text in enumerate(below[0]) if re.fullmatch(r"\S+@\S+", text)]
        guessed = {"name": 1, "email": mails[0]} if mails else {}
        return "moodle", guessed | {name: c for name, c in columns.items() if c} | {"moodle": 0}
    # A line such as "E-Mail: …" above the table is not its header.
    fuller = any(len(_named(row)) > max(len(columns), 1) for row in grid[top + 1 : top + 20])
    return "", {} if fuller else columns


def _named(row: list[Cell]) -> dict[str, int]:
    headers = [plain(text_of(cell), digits=False) for cell in row]
    return {
        column: headers.index(found[0])
        for column, names in HEADERS.items()
        if (found := [name for name in names.split() if name in headers])
    }


def maximum_column(rows: list[list[str]]) -> int:
    """In a Moodle worksheet, the column with the maximum grade or the scale, or else 0.

    It is the same in every row, and stands after the grade. Then come up to two columns for the
    marking workflow, Yes or No for whether the grade can change, and the time of the last change.
    """
    columns = [{cell.strip() for cell in column} for column in zip(*rows, strict=False)]

    def holds(c: int, pattern: str) -> bool:
        return c < len(columns) and all(re.fullmatch(pattern, cell) for cell in columns[c])

    for c in reversed(range(2, len(columns))):
        points = holds(c, r"\d+([.,]\d+)?") and holds(c - 1, r"-?[\d.,]*")
        scale = holds(c, r"(?s).+\n.+")  # a line for each of its steps
        ends = any(
            holds(k, r"[^\d-]{1,12}") and holds(k + 1, r"-|.*\d\d?\D{1,3}\d\d.*")
            for k in range(c + 1, c + 4)
        )
        if len(columns[c]) == 1 and (points or scale) and ends:
            return c
    return 0


def _people(
    grid: Grid, top: int, platform: str, columns: dict[str, int]
) -> dict[int, tuple[str, Person]]:
    rows = {}
    for place, row in enumerate(grid[top + 1 :], top + 1):
        fields = {name: _text(row[i]) for name, i in columns.items() if i < len(row)}
        if not any(map(_text, row)) or (platform == "canvas" and not _is_student(fields)):
            continue
        name, hidden = fields.pop("name", ""), fields.get("moodle", "")
        if platform == "canvas" and name:  # "Last, First"
            name, _, fields["first_name"] = name.partition(", ")
        if participant := _PARTICIPANT.fullmatch(hidden):
            fields["moodle"] = participant[1]
        fields["last_name"] = fields.get("last_name") or name
        # An address or a login may hold signs that a folder's name cannot.
        spare = (re.sub(r"[^\w.@-]", "_", fields.get(key, "")) for key in KEYS[1:])
        given = fields.pop("id", "") or fields.get("number", "")
        student = given or next(filter(None, spare), plain(hidden))
        if fields.get("number") == student:
            del fields["number"]
        rows[place] = student, Person(**{"first_name": "", "login": ""} | fields)
    return rows


def _is_student(fields: dict[str, str]) -> bool:
    """Canvas also has rows for the points possible, and for its Test Student."""
    if "login" in fields:
        is_tester = bool(re.fullmatch(r"[0-9a-f]{40}", fields["login"]))
    else:
        is_tester = fields.get("name") == "Student, Test"
    return bool(fields.get("canvas")) and not is_tester


def _text(cell: Cell) -> str:
    return " ".join(unicodedata.normalize("NFC", text_of(cell)).split())
