"""A student's copy of a sheet, and the worked solution with her values."""

import json
import re
from functools import cache

from nbformat import NotebookNode

from demolib.classroom.folder import Course
from demolib.classroom.matching_cells import Original
from demolib.classroom.own_questions import reworded
from demolib.classroom.sheet import (
    HIDDEN,
    NEWEST_FORMAT,
    blank,
    bundled,
    heading_of,
    is_test,
    personal,
    read_notebook,
)
from demolib.classroom.worked_sheet import files_beside, label_cells
from demolib.course.own_tasks import seal
from demolib.course.tasks import TASKS


class HandedOut:
    """The sheets of a course in all the forms that students can have got."""

    def __init__(self, course: Course) -> None:
        self.course = course
        self.versions = {sheet: course.versions(sheet) for sheet in course.sheets}
        self.blanks = {sheet: [notebook] for sheet, notebook in bundled().items()}
        for sheet, known in self.versions.items():
            self.blanks[sheet] = [*self.blanks.get(sheet, []), *map(blank, known)]
        self.originals = {sheet: Original(notebooks) for sheet, notebooks in self.blanks.items()}
        self.as_given = cache(self._as_given)

    def _as_given(self, student: str, sheet: str) -> Original:
        """The sheet in every form in which she, or a partner, can have got it."""
        settings = self.course.settings(sheet)
        if not (settings.get("personal") or settings.get("self_check")):
            return self.originals[sheet]
        hers = [
            handout(self.course, who, sheet, version, self_check=sealed)
            for who in (student, *self.course.partners(student, sheet))
            for version in self.versions[sheet]
            for sealed in {False, bool(settings.get("self_check"))}
        ]
        return Original([*self.blanks[sheet], *hers])

    def whose(self, notebook: NotebookNode, sheet: str, team: list[str]) -> str:
        """The student whom the notebook names, or the first of those whose handout is likest."""
        if "student" in notebook.metadata.demolib or len(team) == 1:
            return str(notebook.metadata.demolib.get("student", team[0]))

        def likeness(student: str) -> int:
            hers = handout(self.course, student, sheet, self.versions[sheet][-1], self_check=False)
            return len(_lines(hers) & _lines(notebook))

        return max(team, key=likeness)


def _lines(notebook: NotebookNode) -> set[str]:
    return {line.strip() for cell in notebook.cells for line in cell.source.splitlines()}


def handout(
    course: Course, student: str, sheet: str, clean: NotebookNode, self_check: bool
) -> NotebookNode:
    """The sheet as she gets it. With `self_check`, she can run the lecturer's own tests."""
    hers = reworded(clean, course.questions(student, sheet))
    if self_check:
        _seal_tests(hers)
    return personal(blank(hers), course.own(student, sheet))


def write_handouts(course: Course, sheet: str, clean: NotebookNode) -> int:
    """Write every student's folder for this sheet, and count the handouts that are new."""
    source, settings, written = course.source(sheet), course.settings(sheet), 0
    files = {file: path.read_bytes() for file, path in files_beside(source).items()}
    label_cells(worked := read_notebook(source))
    for student in course.students:
        own, folder = course.own(student, sheet), f"handouts/{student}/{sheet}"
        hers = handout(course, student, sheet, clean, settings.get("self_check", False))
        # With the untouched cells at hand, `demolib validate` can mend what grading would.
        hers.metadata.demolib.update(student=student, own=own, files=[*files], cells=hers.cells)
        if settings.get("personal") or settings.get("self_check"):
            hers.metadata.demolib.format = NEWEST_FORMAT
        # The browser edition picks its kernel by the language. What is out already stays as it is.
        path = course.root / folder / f"{sheet}_sheet.ipynb"
        if not path.exists() or path.read_bytes() != _as_file(hers):
            hers.metadata.language_info = {"name": "python"}
        written += course.write(f"{folder}/{path.name}", _as_file(hers))
        for file, content in files.items():
            course.write(f"{folder}/{file}", content)
        if questions := course.questions(student, sheet):
            solution = personal(reworded(worked, questions), own)
            course.write(f"model_answers/{student}/{sheet}_sheet.ipynb", _as_file(solution))
    return written


def _seal_tests(notebook: NotebookNode) -> None:
    """Replace each test of the lecturer's by a line that runs it without showing it."""
    title = ""
    for cell in notebook.cells:
        title = heading_of(cell) or title
        checked = re.findall(r"check\(\s*[\"']([^\"']+)", cell.source)
        if is_test(cell) and HIDDEN.search(cell.source) and not TASKS.keys() & {*checked}:
            task = json.dumps(next(iter(checked + title.split()), cell.id), ensure_ascii=False)
            cell.source = (
                f'from demolib.course import check\n\ncheck({task}, sealed="{seal(cell.source)}")'
            )


def _as_file(notebook: NotebookNode) -> bytes:
    return json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True).encode()
