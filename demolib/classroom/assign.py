"""Handing out sheets: `demolib assign`."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

from nbformat import NotebookNode

from demolib.classroom import gradebook, own_questions
from demolib.classroom.folder import Course, open_course
from demolib.classroom.handouts import write_handouts
from demolib.classroom.own_country import draw_country, draw_value, draw_year
from demolib.classroom.platforms.roster import KEYS, Person, read_roster
from demolib.classroom.sheet import parts, read_notebook, years_of
from demolib.classroom.trying_tests import try_tests
from demolib.classroom.worked_sheet import files_beside, label_cells, prepare, unknown_names
from demolib.core.saving import write_whole
from demolib.course.workbook import originals


def assign(
    root: Path,
    roster: Path | None,
    sheets: str | None,
    *,
    personal: bool = False,
    self_check: bool = False,
) -> Iterator[str]:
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
        remarks = {name: [*_try_sheet(course, name)] if name in changed else [] for name in current}
        people = _under_known_ids(course, people)
        newcomers = _enrol(course, people, current)
        for name in cleans:
            settings = course.settings(name)
            if personal and not settings.get("personal") and versions[name]:
                settings["was_common"] = True
                remarks[name].append("Work on its earlier handouts is graded by their questions.")
            settings |= {"personal": True} if personal else {}
            settings |= {"self_check": True} if self_check else {}
        if any(person.team for person in people.values()):
            for name, (student, person) in product(names, people.items()):
                course.join([student], name, person.team)
        for name in current:
            if course.settings(name).get("personal"):
                remarks[name] += _draw_questions(course, name)
        with gradebook.open_gradebook(course) as book:
            for name in changed:
                gradebook.refuse_to_lose_marks(book, name, cleans[name])
            for name in current:
                if questions := course.all_questions(name):
                    course.store(f"questions/{name}", questions)
            course.save()
            gradebook.enter_students(book, course.students)
            for name in changed:
                gradebook.enter_sheet(book, name, cleans[name])
                course.add_version(name, cleans[name])

        yield f"Students: {len(course.students)}, of whom {newcomers} are new."
        yield from _roster_remarks(course, people)
        if not names and any(person.team for person in people.values()):
            yield "The roster's teams are not used. Name the sheets that they hold for in --sheets."
        for name, clean in current.items():
            written = write_handouts(course, name, clean)
            corrected = ", corrected" if name in changed and versions[name] else ""
            own = " with personal questions" if course.all_questions(name) else ""
            yield f"Sheet {name}{corrected}: {written} handouts written{own}."
            if name in changed:
                tasks = parts(clean)
                files = "".join(f", {f}" for f in files_beside(course.source(name)))
                yield f"  {len(tasks)} tasks, {sum(task.points for task in tasks):g} points{files}."
                if unknown := unknown_names(clean):
                    yield f"  Its tests need {', '.join(unknown)}, which students are not told of."
            yield from (f"  {remark}" for remark in remarks[name])
        yield from (f"Your edited file is kept as {path}." for path in course.set_aside)
        yield f"Give each student her folder in {root / 'handouts'}, or see: demolib export --help"


def _try_sheet(course: Course, name: str) -> Iterator[str]:
    """Refuse a sheet with a test that cannot fail. The bundled ones are known to have none."""
    source = course.source(name)
    if (bundled := originals().get(f"solutions/{name}/{name}_sheet.ipynb")) and (
        bundled.read_bytes() == source.read_bytes()
    ):
        return
    label_cells(worked := read_notebook(source))
    faults, unpassed = try_tests(worked, files_beside(source))
    if faults:
        raise ValueError("\n".join([f"{source} cannot be handed out.", *faults]))
    if unpassed:
        yield f"Your own solution does not get full marks in: {', '.join(unpassed)}."


def _draw_questions(course: Course, name: str) -> Iterator[str]:
    """Draw for those who have no personal questions yet. The others' must still fit the sheet."""
    label_cells(worked := read_notebook(course.source(name)))
    known, secret = course.all_questions(name), course.secret()
    for questions in known.values():
        if misfit := own_questions.misfit(worked, questions):
            raise ValueError(
                f"In sheet {name}, {misfit}. Each student's own values go in there: put it back."
            )
    tasks, fixed = own_questions.variable_tasks(worked)
    if known:  # a late student's questions vary where those of the others do
        varying = next(iter(known.values()))["values"]
        tasks = {n: task for n, task in tasks.items() if own_questions.check_cell(n) in varying}
    elif fixed or not tasks:
        which = (
            f"{', '.join(fixed)}, whose wording is not the bundled one" if fixed else "all tasks"
        )
        yield f"The questions are the same for everyone in {which}."
    for student in course.students if tasks else ():
        if student not in known:
            choose = partial(draw_value, secret, student, name)
            known[student] = own_questions.draw(worked, tasks, choose)


def _under_known_ids(course: Course, people: dict[str, Person]) -> dict[str, Person]:
    """Another list may have another column for its ids. A student keeps the id that she has."""
    owners = {
        (key, value.casefold()): student
        for student, known in course.students.items()
        for key in KEYS
        if (value := known.get(key) or (student if key in ("number", "canvas") else ""))
    }
    found: dict[str, Person] = {}
    for given, person in people.items():
        details = person._asdict() | {"number": person.number or given}
        same = {owners.get((key, details[key].casefold()), "") for key in KEYS} - {""}
        # An id of the course may be a number of another kind, unless the name is the same.
        same = {
            student
            for student in same
            if course.students[student]["last_name"] == person.last_name
            or any(details[k] and details[k] == course.students[student].get(k) for k in KEYS)
        }
        student = same.pop() if given not in course.students and len(same) == 1 else given
        student = given if student in people or student in found else student
        is_number = student != given and given not in (person.email, person.login, person.canvas)
        found[student] = person._replace(number=details["number"]) if is_number else person
    return found


def _roster_remarks(course: Course, people: dict[str, Person]) -> Iterator[str]:
    if people and (gone := course.students.keys() - people.keys()):
        yield f"Not on this roster, but kept in the course: {len(gone)}."
    if damaged := [student for student, person in people.items() if "\ufffd" in "".join(person)]:
        yield (
            f"An unreadable letter is in the name or login of: {', '.join(damaged)}. "
            "Correct the roster and assign again, or their files may not be found by name."
        )
    if any(person.moodle and not (person.last_name or person.email) for person in people.values()):
        yield (
            "This worksheet is blind, and its numbers hold for one assignment. For a whole term, "
            "make the course from Moodle's list of participants."
        )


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
        for field, value in person._replace(team="")._asdict().items():  # see Course.join
            if value or field in ("first_name", "last_name", "login"):
                students[student][field] = value or students[student].get(field, "")
        if person.last_name and not person.first_name:  # a full name in one column
            students[student]["first_name"] = ""
    for name, clean in sheets.items():
        years = years_of(clean)
        for student, drawn in students.items():
            if years and name not in drawn["years"]:
                alike = (s["years"] for s in students.values() if s["country"] == drawn["country"])
                taken = (theirs[name] for theirs in alike if name in theirs)
                drawn["years"][name] = draw_year(secret, student, name, years, taken)
    return len(newcomers)
