"""nbgrader's gradebook, which the Formgrader shares. Marks given by hand are never changed."""

import json
from collections import defaultdict
from typing import Any, NamedTuple

from alembic.script import ScriptDirectory
from nbformat import NotebookNode
from nbgrader import api, dbutil, utils
from nbgrader.api import Gradebook

from demolib.classroom.folder import COURSE_ID, Course


class Mark(NamedTuple):
    """The points for one task. None is not marked yet."""

    points: float | None
    by_hand: bool
    to_review: bool
    comment: str


def open_gradebook(course: Course) -> Gradebook:
    """Open the course's gradebook.db, or make it. A `with` block closes it again."""
    # For a new gradebook, nbgrader would ask the program alembic. That need not be on the PATH,
    # and is told nbgrader's folder in a file that cannot hold a % or, on Windows, an Ł.
    api.get_alembic_version = lambda: ScriptDirectory(dbutil.ALEMBIC_DIR).get_current_head()
    return Gradebook(f"sqlite:///{course.root.resolve() / 'gradebook.db'}", COURSE_ID)


def enter_students(book: Gradebook, students: dict[str, dict[str, Any]]) -> None:
    """Add new students, and bring the names of the others up to date."""
    known = {student.id: student for student in book.students}
    for name, drawn in students.items():
        student = known.get(name) or api.Student(id=name)
        student.first_name, student.last_name = drawn["first_name"], drawn["last_name"]
        book.db.add(student)
    book.db.commit()


def refuse_to_lose_marks(book: Gradebook, sheet: str, clean: NotebookNode) -> None:
    """Raise a ValueError if the new sheet lacks a cell that has a mark or comment by hand."""
    kept = {cell.id for cell in clean.cells}
    for (_, its_sheet), by_cell in marks(book).items():
        for cell, mark in by_cell.items():
            if its_sheet == sheet and cell not in kept and (mark.by_hand or mark.comment):
                raise ValueError(
                    f"Sheet {sheet} no longer has the cell {cell}, which you have marked or "
                    "commented on. Put it back, or delete those marks and comments first."
                )


def enter_sheet(book: Gradebook, sheet: str, clean: NotebookNode) -> None:
    """Enter a sheet's cells. Unlike nbgrader's own step, this works when marks exist already."""
    where = (f"{sheet}_sheet", sheet)
    book.update_or_create_assignment(sheet)
    notebook = book.update_or_create_notebook(
        *where, kernelspec=json.dumps(clean.metadata.kernelspec)
    )
    scored, answered, sources = [], [], []
    for cell in clean.cells:
        if not (own := cell.metadata.get("nbgrader")):
            continue
        points = {"max_score": float(own.get("points", 0)), "cell_type": cell.cell_type}
        if utils.is_grade(cell):
            scored.append(book.update_or_create_grade_cell(cell.id, *where, **points))
        if utils.is_solution(cell):
            answered.append(book.update_or_create_solution_cell(cell.id, *where))
        if utils.is_task(cell):
            scored.append(book.update_or_create_task_cell(cell.id, *where, **points))
            answered.append(scored[-1])
        text = {"source": cell.source, "checksum": own.get("checksum"), "cell_type": cell.cell_type}
        sources.append(
            book.update_or_create_source_cell(cell.id, *where, locked=utils.is_locked(cell), **text)
        )
    for old in (*notebook.grade_cells, *notebook.solution_cells, *notebook.task_cells):
        if old not in (*scored, *answered):
            for row in (*old.grades, *old.comments, old):
                book.db.delete(row)
    for old in set(notebook.source_cells) - set(sources):
        book.db.delete(old)
    for submission in notebook.submissions:
        for kind, cells, rows in (
            (api.Grade, scored, submission.grades),
            (api.Comment, answered, submission.comments),
        ):
            for new in {cell.id for cell in cells} - {row.cell_id for row in rows}:
                book.db.add(kind(cell_id=new, notebook=submission))
    book.db.commit()


def enter_scores(
    book: Gradebook, student: str, sheet: str, scores: dict[str, float | None], changed: list[str]
) -> None:
    """Record the automatic scores. A mark by hand is flagged if its answer has `changed`."""
    with book.db.no_autoflush:  # or SQLAlchemy warns of the way nbgrader adds a submission
        (notebook,) = book.update_or_create_submission(sheet, student).notebooks
    for grade in notebook.grades:
        grade.auto_score = scores.get(grade.name)
        if grade.manual_score is None:
            grade.needs_manual_grade = grade.auto_score is None
        elif grade.name in changed:
            grade.needs_manual_grade = True
    book.db.commit()


def enter_by_hand(book: Gradebook, entries: list[tuple[str, str, str, dict[str, Any]]]) -> None:
    """Record `points` and `comment` by student, sheet and cell: all of them, or none."""
    for student, sheet, cell, given in entries:
        where = (cell, f"{sheet}_sheet", sheet, student)
        if "points" in given:
            grade = book.find_grade(*where)
            grade.manual_score, grade.extra_credit = given["points"], None
            grade.needs_manual_grade = given["points"] is None
        if "comment" in given:
            book.find_comment(*where).manual_comment = given["comment"]
    book.db.commit()


def marks(book: Gradebook) -> dict[tuple[str, str], dict[str, Mark]]:
    """Every mark and comment, by (student, sheet) and cell."""

    def rows(kind: Any, *columns: Any) -> Any:
        who = (api.SubmittedAssignment.student_id, api.Assignment.name, api.BaseCell.name)
        query = book.db.query(*who, *columns).select_from(kind).join(kind.cell).join(kind.notebook)
        return query.join(api.SubmittedNotebook.assignment).join(api.SubmittedAssignment.assignment)

    found: dict[tuple[str, str], dict[str, Mark]] = defaultdict(dict)
    G = api.Grade
    for student, sheet, cell, auto, manual, extra, review in rows(
        G, G.auto_score, G.manual_score, G.extra_credit, G.needs_manual_grade
    ):
        points = auto if manual is None else manual
        total = None if points is None else points + (extra or 0)
        found[student, sheet][cell] = Mark(total, manual is not None or bool(extra), review, "")
    for student, sheet, cell, comment in rows(api.Comment, api.Comment.manual_comment):
        mark = found[student, sheet].get(cell, Mark(None, False, False, ""))
        found[student, sheet][cell] = mark._replace(comment=comment or "")
    return dict(found)
