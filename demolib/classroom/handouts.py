"""A student's copy of a sheet, and the worked solution with her values."""

import json
import re

from nbformat import NotebookNode

from demolib.classroom.folder import Course
from demolib.classroom.own_questions import reworded
from demolib.classroom.sheet import (
    HIDDEN,
    NEWEST_FORMAT,
    blank,
    heading_of,
    is_test,
    personal,
    read_notebook,
)
from demolib.classroom.worked_sheet import files_beside, label_cells
from demolib.course.own_tasks import seal
from demolib.course.tasks import TASKS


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
        written += course.write(f"{folder}/{sheet}_sheet.ipynb", _as_file(hers))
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
