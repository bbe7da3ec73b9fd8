"""Marks, feedback and handouts in the form that a platform takes back: `demolib export`."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import nbformat

from demolib.classroom import gradebook
from demolib.classroom.folder import Course, open_course
from demolib.classroom.platforms.archive import opened, parts_of, safe_name
from demolib.classroom.platforms.roster import KEYS, ClassList, Person, read_list
from demolib.classroom.platforms.senders import Sender, ilias_folder
from demolib.classroom.platforms.whose import Directory
from demolib.classroom.platforms.worksheets import Worksheet
from demolib.classroom.reports import current_rows, write_reports
from demolib.classroom.results import GRADED, PENDING, Row
from demolib.classroom.submissions import MISSING
from demolib.core.names import plain
from demolib.core.saving import numbered, write_new
from demolib.files.reading.cells import Grid

Files = dict[str, bytes]


def export(
    root: Path,
    sheet: str,
    worksheet: Path | None,
    out: Path,
    *,
    handouts: bool = False,
    column: str | None = None,
) -> Iterator[str]:
    """Write the filled-in worksheet and the zip of feedback, or the zip of handouts."""
    with open_course(root) as course, gradebook.open_gradebook(course) as book:
        sheet, directory = course.sheet_named(sheet), Directory(course)
        folders = _ilias_folders(worksheet) if worksheet else {}
        table = read_list(worksheet) if worksheet and not folders else _own_list(course)
        rows = {row.student: row for row in current_rows(course, book) if row.sheet == sheet}
        if table.platform == "moodle" and _join_teams(course, directory, table, rows):
            rows = {row.student: row for row in current_rows(course, book) if row.sheet == sheet}
        places = _match(directory, table, rows)
        if not places:
            raise ValueError(
                "No row of the worksheet fits a student of this course. Under blind marking, that "
                "takes the submissions of the same assignment: run demolib grade --zip first."
            )
        if strangers := [table.rows[place][0] for place in table.rows.keys() - places.keys()]:
            yield f"Rows that fit no student, and stay as they are: {_some(strangers)}."
        if unlisted := rows.keys() - {*places.values()}:
            yield f"Students who are not in the worksheet: {_some(unlisted)}."

        if handouts:
            files = {s: _files_in(course.root / "handouts" / s / sheet) for s in places.values()}
        else:
            write_reports(course, current_rows(course, book))
            final = {p: s for p, s in places.items() if rows[s].status == GRADED}
            filled = Worksheet(None if folders else worksheet, table, sheet, column)
            most = next(iter(rows.values())).max_score or 0
            yield from filled.fill({place: rows[s].score or 0 for place, s in final.items()}, most)
            left = Counter(rows[s].status for s in places.values() if rows[s].status != GRADED)
            rest = "".join(f", {n} {status}" for status, n in left.most_common())
            yield f"Marks: {len(final)} entered{rest}." + " Only final marks are entered." * bool(
                left
            )
            yield f"Wrote {_write(out / f'{sheet}_marks.csv', filled.content())}"
            pages = {s: course.root / "feedback" / s / f"{sheet}.html" for s in places.values()}
            files = {
                student: {f"{sheet}_feedback.html": page.read_bytes()}
                for student, page in pages.items()
                if rows[student].status not in (PENDING, MISSING) and not rows[student].waiting
            }

        kind, zips = "handouts" if handouts else "feedback", dict[str, Files]()
        if folders:
            zips[""] = _for_ilias(directory, folders, files)
        elif table.platform == "moodle":
            zips[""], zips["_teams"] = _for_moodle(directory, table, places, rows, files)
        elif table.platform == "canvas" and not handouts:
            zips[""] = _for_canvas(rows, files)
        else:
            zips[""] = {f"{s}/{name}": own[name] for s, own in files.items() for name in own}
            yield "The zip has a folder for each student. Give each of them only her own."
        if handouts:
            zips.pop("_teams", None)
        for suffix, content in zips.items():
            if content or not suffix:
                path = _write(out / f"{sheet}_{kind}{suffix}.zip", _zipped(content))
                yield f"Wrote {path}, with {len(content)} files."
        if zips.get("_teams"):
            yield (
                "Upload the zip for teams if your Moodle finds teams by their folders, as newer "
                "ones do. Its preview lists who gets each file: check that before you confirm."
            )


def _own_list(course: Course) -> ClassList:
    grid: Grid = [["id", "name", "login"]]
    grid += [[student, course.name(student), s["login"]] for student, s in course.students.items()]
    rows = {
        place: (student, Person("", "", "")) for place, student in enumerate(course.students, 1)
    }
    return ClassList("", grid, 0, rows)


def _match(directory: Directory, table: ClassList, rows: dict[str, Row]) -> dict[int, str]:
    """The student of each row. Nobody gets two rows, and a doubtful row is nobody's."""
    places = {}
    for place, (given, person) in table.rows.items():
        name = f"{person.first_name} {person.last_name}"
        keyed = {s for key in KEYS for s in directory.having(key, getattr(person, key))}
        keyed |= {given} & rows.keys() or {*directory.having("number", given)}
        # She whose submission came under this number, in this assignment
        sent = {
            student
            for student, row in rows.items()
            if row.sender and not row.shared and row.sender.platform == table.platform == "moodle"
            if row.sender.number == person.moodle and not person.groups
        }
        # A namesake is someone else if her address or login is another.
        called = {
            student
            for student in directory.called(name)
            for known in [directory.students[student]]
            if not any(known.get(key) and getattr(person, key) for key in KEYS)
        }
        numbered = {*directory.having("moodle", person.moodle)}
        hidden = not (name.strip() or person.email or person.number)
        found = keyed or (called if len(called) == 1 else sent & called)
        found = found or (sent or numbered if hidden else numbered & called)
        if len(found) == 1:
            places[place] = found.pop()
    counts = Counter(places.values())
    return {place: student for place, student in places.items() if counts[student] == 1}


def _join_teams(
    course: Course, directory: Directory, table: ClassList, rows: dict[str, Row]
) -> bool:
    """Record who shares a team's submission, which only the worksheet of the assignment says."""
    teams = {plain(row.sender.name): row for row in rows.values() if row.sender}
    joined = False
    for place, student in _match(directory, table, rows).items():
        group = table.rows[place][1].groups
        if group and (row := teams.get(plain(group))):
            course.join([student, row.student], row.sheet, group)
            joined = True
    course.save()
    return joined


def _ilias_folders(path: Path) -> dict[str, Sender]:
    """The members' folders in a zip from ILIAS, below the top folder that it expects back."""
    if not zipfile.is_zipfile(path):
        return {}
    with opened(path) as archive:
        paths = [parts_of(info)[:-1] for info in archive.infolist()]
    top = next((p for parts in paths for p in parts if p.startswith("multi_feedback")), "")
    members = filter(None, map(ilias_folder, paths))
    top = top if re.fullmatch(r"[\w .()-]+", top) else "multi_feedback"
    return {f"{top}/{member.name}_{member.number}": member for member in members}


def _for_ilias(directory: Directory, folders: dict[str, Sender], files: dict[str, Files]) -> Files:
    owners = {folder: directory.identified(member) for folder, member in folders.items()}
    return {
        f"{folder}/{name}": content
        for folder, students in owners.items()
        if len(students) == 1 and [*owners.values()].count(students) == 1
        for name, content in _flat(files.get(students[0], {})).items()
    }


def _for_moodle(
    directory: Directory,
    table: ClassList,
    places: dict[int, str],
    rows: dict[str, Row],
    files: dict[str, Files],
) -> tuple[Files, Files]:
    """The files under each participant's number, and those of teams under the group's."""
    for_people, for_teams = {}, {}
    groups = {plain(person.groups) for _, person in table.rows.values()} - {""}
    for place, student in places.items():
        person, sender = table.rows[place][1], rows[student].sender
        for name, content in files.get(student, {}).items():
            for_people[_moodle_path(person.last_name, person.moodle, name)] = content
            if (
                sender
                and sender.number
                and plain(sender.name) in groups
                and not rows[student].shared
            ):
                for_teams[_moodle_path(sender.name, sender.number, name)] = content
    return for_people, for_teams


def _moodle_path(who: str, number: str, name: str) -> str:
    """Moodle cuts the folder's name at underscores, and reads the second piece as the number."""
    who = safe_name(who or "Participant").replace("_", " ")
    return f"{who}_{number}_assignsubmission_file_/{name}"


def _for_canvas(rows: dict[str, Row], files: dict[str, Files]) -> Files:
    """Canvas takes a file back only under the name of one that was handed in, and keeps that."""
    found = {}
    for student, own in files.items():
        row, (page,) = rows[student], own.values()
        if row.sender and row.sender.platform == "canvas" and not row.shared:
            if row.upload.endswith(".ipynb"):
                body = page.decode().partition("<body>")[2].partition("</body>")[0]
                cell = nbformat.v4.new_markdown_cell(
                    f"<div>{body}</div>".replace("\n", "&#10;"), id="f"
                )
                page = nbformat.writes(nbformat.v4.new_notebook(cells=[cell])).encode()
            found[row.upload] = _zipped(own) if row.upload.endswith(".zip") else page
    return found


def _files_in(folder: Path) -> Files:
    """A handout with its data, but not what the lecturer has edited or opened there."""
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    named = {path.relative_to(folder).as_posix(): path for path in paths}
    return {
        n: path.read_bytes() for n, path in named.items() if not re.search(r"(^|/)\.|_edited", n)
    }


def _flat(files: Files) -> Files:
    """ILIAS takes no folders within a member's, so files in folders travel in a zip."""
    return {"files.zip": _zipped(files)} if any("/" in name for name in files) else files


def _zipped(files: Files) -> bytes:
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            info = zipfile.ZipInfo(
                name
            )  # without a date, so that the same export has the same bytes
            info.external_attr = 0o644 << 16
            archive.writestr(info, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _write(path: Path, content: bytes) -> Path:
    """Never over another file. The same content is not written twice."""
    for name in numbered(path):
        if not name.exists():
            break
        if name.is_file() and name.read_bytes() == content:
            return name
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_new(path, content)


def _some(names: "set[str] | list[str]") -> str:
    first = sorted(names)[:10]
    return ", ".join(map(safe_name, first)) + (
        f" and {len(names) - 10} more" if len(names) > 10 else ""
    )
