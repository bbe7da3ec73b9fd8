"""Handing out sheets: `demolib assign`."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from nbformat import NotebookNode

from demolib.classroom import gradebook
from demolib.classroom.folder import Course, open_course
from demolib.classroom.own_country import draw_country, draw_year
from demolib.classroom.roster import Person, read_roster
from demolib.classroom.sheet import blank, parts, personal, years_of
from demolib.classroom.worked_sheet import files_beside, prepare, unknown_names
from demolib.core.saving import write_whole
from demolib.course.workbook import originals


def assign(root: Path, roster: Path | None, sheets: str | None) -> Iterator[str]:
    """Add the students and sheets to the course, write all handouts, and tell what was done."""
    if not (root / "course.json").exists() and not (roster and sheets):
        raise ValueError("A new course needs --roster and --sheets.")
    people = read_roster(roster) if roster else {}
    names = _sheet_names(root, sheets) if sheets else []
    with open_course(root, create=True) as course:
        for name in names:
            if not (root / "solutions" / name).exists():
                worked = f"solutions/{name}/{name}_sheet.ipynb"
                write_whole(root / worked, originals()[worked].read_bytes())
        versions = {name: course.versions(name) for name in {*course.sheets, *names}}
        # Without --sheets all are read again. With it, an edit to another one is left for later.
        cleans = {name: prepare(course.source(name), name) for name in names or course.sheets}
        changed = [name for name, clean in cleans.items() if versions[name][-1:] != [clean]]
        current = {name: cleans.get(name) or known[-1] for name, known in sorted(versions.items())}
        newcomers = _enrol(course, people, current)
        with gradebook.open_gradebook(course) as book:
            for name in changed:
                gradebook.refuse_to_lose_marks(book, name, cleans[name])
            course.save()
            gradebook.enter_students(book, course.students)
            for name in changed:
                gradebook.enter_sheet(book, name, cleans[name])
                course.add_version(name, cleans[name])

        yield f"Students: {len(course.students)}, of whom {newcomers} are new."
        if people and (gone := course.students.keys() - people.keys()):
            yield f"Not on this roster, but kept in the course: {len(gone)}."
        damaged = [student for student, person in people.items() if "\ufffd" in "".join(person)]
        if damaged:
            yield (
                f"An unreadable letter is in the name or login of: {', '.join(damaged)}. "
                "Correct the roster and assign again, or their files may not be found by name."
            )
        for name, clean in current.items():
            written = _write_handouts(course, name, clean)
            corrected = ", corrected" if name in changed and versions[name] else ""
            yield f"Sheet {name}{corrected}: {written} handouts written."
            if name in changed:
                tasks = parts(clean)
                files = "".join(f", {f}" for f in files_beside(course.source(name)))
                yield f"  {len(tasks)} tasks, {sum(task.points for task in tasks):g} points{files}."
                if unknown := unknown_names(clean):
                    yield f"  Its tests need {', '.join(unknown)}, which students are not told of."
        yield from (f"Your edited file is kept as {path}." for path in course.set_aside)
        yield f"Give each student her folder in {root / 'handouts'}."


def _sheet_names(root: Path, sheets: str) -> list[str]:
    bundled = [name.split("/")[1] for name in originals() if name.startswith("solutions/")]
    own = [path.parent.name for path in root.glob("solutions/*/*.ipynb")]
    names = []
    for name in sheets.replace(",", " ").split():
        name = name if name in own else name.zfill(2) if name.isdigit() else name
        if name not in (*bundled, *own):
            raise ValueError(
                f"There is no sheet {name!r}. The bundled ones are {bundled[0]} to {bundled[-1]}. "
                f"For one of your own, put a notebook into {root / 'solutions' / name}."
            )
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,19}", name):
            raise ValueError(f"Rename {name!r}: use at most 20 letters, digits, - and _.")
        names.append(name)
    if not names:
        raise ValueError("--sheets is empty. Name sheets like this: --sheets 07,08")
    return names


def _enrol(course: Course, people: dict[str, Person], sheets: dict[str, NotebookNode]) -> int:
    """Add the people, draw the countries and years that are missing, and count the newcomers."""
    students, secret = course.students, course.secret()
    known = {
        student.casefold().lstrip("0"): student for student in students if student not in people
    }
    newcomers = sorted(people.keys() - students.keys())
    for student in newcomers:
        if twin := known.get(student.casefold().lstrip("0")):
            raise ValueError(
                f"The roster has the id {student}, and the course has {twin}. Did Excel drop "
                "leading zeros? If these are two people, list both."
            )
        country = draw_country(secret, student, students.values())
        students[student] = {"country": country, "years": {}}
    for student, person in people.items():
        for field, value in person._asdict().items():
            students[student][field] = value or students[student].get(field, "")
    for name, clean in sheets.items():
        years = years_of(clean)
        for student, drawn in students.items():
            if years and name not in drawn["years"]:
                alike = (s["years"] for s in students.values() if s["country"] == drawn["country"])
                taken = (theirs[name] for theirs in alike if name in theirs)
                drawn["years"][name] = draw_year(secret, student, name, years, taken)
    return len(newcomers)


def _write_handouts(course: Course, name: str, clean: NotebookNode) -> int:
    files = {file: path.read_bytes() for file, path in files_beside(course.source(name)).items()}
    for_all, written = blank(clean), 0
    for student in course.students:
        own, folder = course.own(student, name), f"handouts/{student}/{name}"
        handout = personal(for_all, own)
        # With the untouched cells at hand, `demolib validate` can mend what grading would.
        handout.metadata.demolib.update(student=student, own=own, files=[*files])
        handout.metadata.demolib.cells = handout.cells
        text = json.dumps(handout, indent=1, ensure_ascii=False, sort_keys=True)
        written += course.write(f"{folder}/{name}_sheet.ipynb", text.encode())
        for file, content in files.items():
            course.write(f"{folder}/{file}", content)
    return written
