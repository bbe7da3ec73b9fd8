"""Bringing the tables and pages of a course up to date with its submissions and marks."""

from nbgrader.api import Gradebook

from demolib.classroom import feedback_pages, grade_tables, gradebook
from demolib.classroom.copies import note_copies
from demolib.classroom.folder import Course
from demolib.classroom.results import Row, collect
from demolib.classroom.sheet import read_notebook
from demolib.classroom.survey import Survey
from demolib.classroom.worked_sheet import label_cells


def current_rows(course: Course, book: Gradebook, survey: Survey | None = None) -> list[Row]:
    """A row for each student and sheet. Nothing is run, and work that is new has no marks."""
    survey, marks = survey or Survey(course), gradebook.marks(book)
    waiting = {
        (job.student, job.sheet)
        for job in survey.jobs
        if not job.is_done(course) or (job.student, job.sheet) not in marks
    }
    current = {sheet: known[-1] for sheet, known in survey.versions.items()}
    rows = collect(course, survey.states, waiting, current, marks)
    for sheet in current:
        label_cells(worked := read_notebook(course.source(sheet)))
        note_copies([row for row in rows if row.sheet == sheet], worked, survey.blanks[sheet][-1])
    return rows


def write_reports(course: Course, rows: list[Row]) -> None:
    """Write the feedback, the summary and the tables of marks."""
    feedback_pages.write_pages(course, rows)
    grade_tables.write_tables(course, rows)
