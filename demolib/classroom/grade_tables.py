"""The marks as grades.csv and grades.xlsx, and in a few lines for the terminal."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font

from demolib.classroom.folder import Course
from demolib.classroom.results import ANOTHERS, GRADED, NOT_GRADED, PENDING, Row
from demolib.classroom.submissions import MISSING

COLUMNS = ["student", "name", "sheet", "status", "score", "max_score", "pending"]
COLUMNS += ["country", "year", "note"]


def write_tables(course: Course, rows: list[Row]) -> None:
    """Write grades.csv and grades.xlsx, by student and sheet. The workbook adds the tasks."""
    table: list[list[Any]] = [COLUMNS]
    for row in rows:
        drawn = [row.own.get("my_country"), row.own.get("my_year")]
        table.append([*(getattr(row, column) for column in COLUMNS[:7]), *drawn, row.note])
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_for_csv, line) for line in table)
    course.write("grades.csv", text.getvalue().encode(errors="replace"))

    book = Workbook()
    book.remove(book.worksheets[0])
    _add_sheet(book, "Grades", table)
    for sheet in course.sheets:
        its = [row for row in rows if row.sheet == sheet]
        titles = [f"{part.title} (of {part.points:g})" for part in its[0].parts]
        by_task: list[list[Any]] = [["student", "name", "status", "score", *titles]]
        for row in its:
            points = [PENDING if task.points is None else task.points for task in row.tasks]
            by_task.append([row.student, row.name, row.status, row.score, *points])
        _add_sheet(book, f"Sheet {sheet}", by_task)
    content = io.BytesIO()
    book.save(content)
    course.write("grades.xlsx", content.getvalue())


def overview(course: Course, rows: list[Row]) -> Iterator[str]:
    """How things stand, and what the lecturer should look at."""
    for sheet in course.sheets:
        statuses = Counter(row.status for row in rows if row.sheet == sheet)
        yield f"Sheet {sheet}: " + ", ".join(f"{n} {name}" for name, n in statuses.most_common())
    usual = (GRADED, PENDING, MISSING, NOT_GRADED)
    doubts = (ANOTHERS, "was marked", "more than its")
    odd = [row for row in rows if row.status not in usual or any(d in row.note for d in doubts)]
    for row in odd[:10]:
        yield _printable(f"  {row.student} {row.sheet}: {row.status}. {row.note}")
    if odd[10:]:
        yield f"  ... and {len(odd[10:])} more in grades.csv."
    yield from (f"Your edited file is kept as {path}." for path in course.set_aside)
    yield f"See grades.xlsx, grades.csv, summary.html and feedback/ in {course.root}."
    if any(row.status == PENDING for row in rows):
        yield "Written answers are pending. Mark them with `demolib mark`, then grade again."


def _for_csv(value: Any) -> Any:
    """A value for the CSV file. Text that a spreadsheet would run as a formula gets a quote."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return f"{value:g}" if isinstance(value, float) else value


def _add_sheet(book: Workbook, title: str, table: list[list[Any]]) -> None:
    sheet = book.create_sheet(title)
    for number, line in enumerate(table, 1):
        for column, value in enumerate(line, 1):
            cell = sheet.cell(number, column)
            cell.value = _printable(value) if isinstance(value, str) else value
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
    for cell in sheet[1]:
        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
        wide = {"name": 28, "country": 24, "note": 80}
        sheet.column_dimensions[cell.column_letter].width = wide.get(str(cell.value), 15)
    sheet.freeze_panes, sheet.auto_filter.ref = "B2", sheet.dimensions


def _printable(text: str) -> str:
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)
