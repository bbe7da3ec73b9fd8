"""Marks, feedback and handouts in the form that a platform takes back: `demolib export`."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

import nbformat

from demolib.classroom import gradebook
from demolib.classroom.folder import Course, open_course
from demolib.classroom.platforms.archive import opened, parts_of, safe_name
from demolib.classroom.platforms.roster import KEYS, ClassList, Person, read_list
from demolib.classroom.platforms.senders import Sender, ilias_folder
from demolib.classroom.platforms.whose import Directory, group_named
from demolib.classroom.platforms.worksheets import Worksheet
from demolib.classroom.reports import current_rows, write_reports
from demolib.classroom.results import GRADED, PENDING, Row
from demolib.classroom.spreadsheets import printable
from demolib.classroom.submissions import MISSING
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
        all_rows = current_rows(course, book)
        rows = {row.student: row for row in all_rows if row.sheet == sheet}
        places = _match(directory, table, rows)
        if not places:
            raise ValueError(
                f"No row of the worksheet fits a student of this course. {_advice(table, handouts)}"
            )
        if table.platform == "moodle" and (groups := _groups(course, table, places, rows, sheet)):
            yield from _regroup(course, sheet, groups)
            _refuse_misplaced_work(groups, rows)
            all_rows = current_rows(course, book)
            rows = {row.student: row for row in all_rows if row.sheet == sheet}
        if strangers := [table.rows[place][0] for place in table.rows.keys() - places.keys()]:
            yield f"Rows that fit no student, and stay as they are: {_some(strangers)}."
        if unlisted := rows.keys() - {*places.values()}:
            yield f"Students who are not in the worksheet: {_some(unlisted)}."

        if handouts:
            files = {s: _files_in(course.root / "handouts" / s / sheet) for s in places.values()}
        else:
            write_reports(course, all_rows)
            final = {p: s for p, s in places.items() if rows[s].status == GRADED}
            filled = Worksheet(None if folders else worksheet, table, sheet, column)
            most = next(iter(rows.values())).max_score or 0
            yield from filled.fill({place: rows[s].score or 0 for place, s in final.items()}, most)
            left = Counter(rows[s].status for s in places.values() if rows[s].status != GRADED)
            rest = "".join(f", {n} {status}" for status, n in left.most_common())
            why = " Only final marks are entered." if left else ""
            yield f"Marks: {len(final)} entered{rest}.{why}"
            yield f"Wrote {_write(out / f'{sheet}_marks.csv', filled.content())}"
            pages = {s: course.root / "feedback" / s / f"{sheet}.html" for s in places.values()}
            files = {
                student: {f"{sheet}_feedback.html": page.read_bytes()}
                for student, page in pages.items()
                if rows[student].status not in (PENDING, MISSING) and not rows[student].waiting
            }

        for_teams: Files = {}
        if folders:
            placed = _for_ilias(directory, folders, all_rows, files)
        elif table.platform == "moodle":
            placed = _for_moodle(table, places, files)
            for_teams = {} if handouts else _for_moodle_teams(table, rows, files)
        elif table.platform == "canvas" and not handouts:
            placed = _for_canvas(rows, files)
        else:
            placed = {s: {f"{s}/{name}": own[name] for name in own} for s, own in files.items()}
            yield "The zip has a folder for each student. Give each of them only her own."
        kind = "handouts" if handouts else "feedback"
        content = {path: data for own in placed.values() for path, data in own.items()}
        path = _write(out / f"{sheet}_{kind}.zip", _zipped(content))
        yield f"Wrote {path}, with {len(content)} files."
        if unserved := [student for student in files if not placed.get(student)]:
            yield f"The zip has no place for these, so send them their {kind}/: {_some(unserved)}."
        if for_teams:
            path = _write(out / f"{sheet}_{kind}_teams.zip", _zipped(for_teams))
            yield f"Wrote {path}, with {len(for_teams)} files."
            yield (
                "Upload the zip for teams if your Moodle finds teams by their folders, as newer "
                "ones do. Its preview lists who gets each file: check that before you confirm."
            )


def _advice(table: ClassList, handouts: bool) -> str:
    """What to do about a worksheet that fits nobody."""
    people = [person for _, person in table.rows.values()]
    if table.platform != "moodle" or any(p.last_name or p.email or p.number for p in people):
        return "Is it the list of another course?"
    if handouts:
        return "It is blind. Deliver the handouts through an assignment without blind marking."
    return (
        "Under blind marking, that takes the submissions of the same assignment: run demolib "
        "grade --zip first."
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
            for sender in row.senders
            if not row.shared and sender.platform == table.platform == "moodle"
            if sender.number == person.moodle and not person.groups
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


def _groups(
    course: Course, table: ClassList, places: dict[int, str], rows: dict[str, Row], sheet: str
) -> dict[str, str]:
    """Each student's group by the worksheet, if the sheet was handed in by these groups."""
    groups = {student: table.rows[place][1].groups for place, student in places.items()}
    senders = _sent_by_groups(groups.values(), rows)
    known = course.worksheet_groups(sheet)
    return known | senders | groups if any(groups.values()) and (senders or known) else {}


def _sent_by_groups(groups: Iterable[str], rows: dict[str, Row]) -> dict[str, str]:
    """The students in whose folders the submissions of these groups lie, each with that group."""
    names = set(groups)
    return {
        student: group
        for student, row in rows.items()
        if row.sender and not row.shared and (group := group_named(row.sender.name, names))
    }


def _regroup(course: Course, sheet: str, groups: dict[str, str]) -> Iterator[str]:
    """Make these the sheet's teams, whatever the roster said, and tell who loses partners by it."""
    before = {student: course.partners(student, sheet) for student in groups}
    course.settings(sheet)["groups"] = groups
    for student, group in groups.items():
        course.join([student], sheet, group)
    course.save()
    changed = [
        f"{student} ({groups[student] or 'no group'})"
        for student, partners in before.items()
        if not {*partners} <= {*course.partners(student, sheet)}
    ]
    if changed:
        yield printable(f"The worksheet counts, and changes the teams of: {', '.join(changed)}.")


def _refuse_misplaced_work(groups: dict[str, str], rows: dict[str, Row]) -> None:
    """A group's work would count for her in whose folder it lies, even if she is no member."""
    faults = [
        f"The work of {group!r} lies in submitted/{student}, but the worksheet does not have her "
        f"in that group. Move it to submitted/{min(s for s in groups if groups[s] == group)}."
        for student, group in _sent_by_groups(groups.values(), rows).items()
        if groups[student] != group
    ]
    if faults:
        raise ValueError("\n".join([*faults, "Then grade and export again."]))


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


def _for_ilias(
    directory: Directory, folders: dict[str, Sender], rows: list[Row], files: dict[str, Files]
) -> dict[str, Files]:
    """Namesakes are told apart by what they have sent. A user's number holds for the whole term."""
    sent = {(row.sender, row.student) for row in rows if row.sender and not row.shared}
    owners = {}
    for folder, member in folders.items():
        students = {*directory.identified(member)}
        if len(students) != 1:
            students = {s for by, s in sent if (by.platform, by.number) == ("ilias", member.number)}
        if len(students) == 1:
            owners[folder] = students.pop()
    counts = Counter(owners.values())
    return {
        student: {f"{folder}/{name}": data for name, data in _flat(files[student]).items()}
        for folder, student in owners.items()
        if counts[student] == 1 and student in files
    }


def _for_moodle(
    table: ClassList, places: dict[int, str], files: dict[str, Files]
) -> dict[str, Files]:
    """The files under each participant's number."""
    people = {student: table.rows[place][1] for place, student in places.items()}
    return {
        s: {_moodle_path(people[s].last_name, people[s].moodle, name): own[name] for name in own}
        for s, own in files.items()
    }


def _for_moodle_teams(table: ClassList, rows: dict[str, Row], files: dict[str, Files]) -> Files:
    """The files of teams under the group's number."""
    return {
        _moodle_path(sender.name, sender.number, name): content
        for student in _sent_by_groups((person.groups for _, person in table.rows.values()), rows)
        if (sender := rows[student].sender) and sender.number
        for name, content in files.get(student, {}).items()
    }


def _moodle_path(who: str, number: str, name: str) -> str:
    """Moodle cuts the folder's name at underscores, and reads the second piece as the number."""
    who = safe_name(who or "Participant").replace("_", " ")
    return f"{who}_{number}_assignsubmission_file_/{name}"


def _for_canvas(rows: dict[str, Row], files: dict[str, Files]) -> dict[str, Files]:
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
            found[student] = {row.upload: _zipped(own) if row.upload.endswith(".zip") else page}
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
            info = zipfile.ZipInfo(name)  # no date, so the same export has the same bytes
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


def _some(names: Collection[str]) -> str:
    more = f" and {len(names) - 10} more" if len(names) > 10 else ""
    return printable(", ".join(sorted(names)[:10])) + more
