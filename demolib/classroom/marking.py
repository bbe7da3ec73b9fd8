"""Marking the written answers of a whole class in a workbook that goes out and comes back.

The marks live in the gradebook. For each workbook, the course remembers what it held, so that only
what the lecturer has changed there is entered, and never over a change made elsewhere.
"""

import math
import re
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook
from openpyxl.styles import Alignment, PatternFill
from openpyxl.worksheet.worksheet import Worksheet

from demolib.classroom import gradebook, spreadsheets
from demolib.classroom.folder import Course, open_course
from demolib.classroom.guides import her_values, model_answers, questions_of
from demolib.classroom.prose import PICTURE
from demolib.classroom.reports import current_rows
from demolib.classroom.results import Marked, Row
from demolib.core.saving import write_new
from demolib.course.feedback import NOT_ATTEMPTED
from demolib.course.workbook import digest
from demolib.files.reading.cells import UNSAVED, Cell, Grid, text_of
from demolib.files.reading.opening import read_grids

WIDTHS = {"student": 14, "her values": 36, "answer": 80, "points": 9, "comment": 40}
TOP = 4  # the row of the headers
_LABEL = re.compile(r"demolib marking, format 1: (\w+)")


def write_workbook(root: Path, sheet: str, out: Path | None) -> Iterator[str]:
    """Write a workbook with a tab for each written question, and a row for each answer."""
    with open_course(root) as course, gradebook.open_gradebook(course) as book:
        sheet = course.sheet_named(sheet)
        rows = [r for r in current_rows(course, book) if r.sheet == sheet and not r.shared]
        if waiting := sum(row.waiting for row in rows):
            yield f"Left out, because they wait for demolib grade: {waiting} submissions."
        workbook, records, count = spreadsheets.new_workbook(), course.stored("marking"), 0
        guides, questions = model_answers(course.source(sheet)), questions_of(course.source(sheet))
        for number, part in enumerate(rows[0].parts):
            answers = [(row, row.tasks[number]) for row in rows if row.tasks and part.by_hand]
            answers = [(row, task) for row, task in answers if _is_to_be_marked(task)]
            if not answers:
                continue
            key, count = secrets.token_hex(6), count + len(answers)
            table: spreadsheets.Table = [
                [f"Give 0 to {part.points:g} points.", "", f"demolib marking, format 1: {key}"],
                ["Question", _readable(questions[part.cell], sheet)],
                ["Guide", _readable(guides.get(part.cell, ""), sheet)],
                [*WIDTHS],
                *(_line(row, task) for row, task in answers),
            ]
            title = re.sub(r"[\\/?*\[\]:']", " ", spreadsheets.printable(part.title))[:28]
            _lay_out(spreadsheets.add_sheet(workbook, title, table, WIDTHS, TOP))
            held = {row.student: _state(task) for row, task in answers}
            records[key] = {"sheet": sheet, "cell": part.cell, "rows": held}
        if not count:
            raise ValueError(f"Sheet {sheet} has no written answers to mark. Run demolib grade.")
        course.store("marking", records)
        path = out or root / f"marking_{sheet}.xlsx"
        path.parent.mkdir(parents=True, exist_ok=True)
        path = write_new(path, spreadsheets.as_xlsx(workbook))
    yield f"Wrote {path}, with {count} answers. Type points and comments, save it, and run:"
    yield f'    demolib grade "{root}" --marks "{path}"'


def _is_to_be_marked(task: Marked) -> bool:
    """A blank answer gets 0 by itself, unless an earlier one has a mark by hand."""
    return task.finding["status"] != NOT_ATTEMPTED or task.by_hand


def read_workbook(course: Course, book: Gradebook, path: Path, rows: list[Row]) -> Iterator[str]:
    """Enter what was typed. If any points make no sense, nothing is entered."""
    records, tabs, entries, said = course.stored("marking"), 0, [], []
    tasks = {(r.student, r.sheet, task.part.cell): task for r in rows for task in r.tasks}
    for title, read in read_grids(path).items():
        grid = read()
        labels = (_LABEL.fullmatch(text_of(cell)) for row in grid[:10] for cell in row)
        if not (record := next((records.get(label[1]) for label in labels if label), None)):
            continue
        tabs += 1
        for where, student, typed, comment in _typed_rows(grid, f"{path.name}, tab '{title}'"):
            if student not in record["rows"]:
                raise ValueError(f"{where}: {student!r} was not in this workbook. Restore the id.")
            work, *held = record["rows"][student]
            task = tasks.get((student, record["sheet"], record["cell"]))
            new = [_points(typed, task.part.points if task else math.inf, where), comment]
            if new == held or (task and new == _state(task)[1:]):
                continue
            if task is None or _state(task)[0] != work:
                said.append(f"{where} is not entered: her answer has changed, or does not count.")
            elif any(
                now not in pair
                for now, *pair in zip(_state(task)[1:], held, new, strict=True)
                if pair[0] != pair[1]
            ):
                said.append(f"{where} is not entered: this answer was marked elsewhere meanwhile.")
            else:
                changes = {
                    k: n for k, n, h in zip(("points", "comment"), new, held, strict=True) if n != h
                }
                entries.append((student, record["sheet"], record["cell"], changes))
                record["rows"][student] = [work, *new]
    if not tabs:
        raise ValueError(f"{path.name} was not written for this course by: demolib mark --sheet")
    gradebook.enter_by_hand(book, entries)
    course.store("marking", records)
    yield from said
    yield f"Entered from {path.name}: {len(entries)} marks or comments."


def _typed_rows(grid: Grid, tab: str) -> Iterator[tuple[str, str, Cell, str]]:
    wanted = ("student", "points", "comment")
    top = next((i for i, row in enumerate(grid) if all(name in row for name in wanted)), None)
    if top is None:
        raise ValueError(f"{tab} has lost one of its headers: {', '.join(wanted)}.")
    columns, seen = [grid[top].index(name) for name in wanted], set()
    for number, row in enumerate(grid[top + 1 :], top + 2):
        student, points, comment = (row[c] if c < len(row) else "" for c in columns)
        where = f"{tab}, row {number}"
        if student == "":
            if text_of(points) or text_of(comment):
                raise ValueError(f"{where} has points or a comment, but no id. Restore the id.")
            continue
        if student in seen:
            raise ValueError(f"{where}: {text_of(student)} has two rows.")
        seen.add(student)
        yield where, text_of(student), points, _tidy(text_of(comment))


def _points(typed: Cell, most: float, where: str) -> float | None:
    text = text_of(typed)
    if not text and typed is not UNSAVED:
        return None
    if not re.fullmatch(r"\d*[.,]?\d+", text) or float(text.replace(",", ".")) > most:
        raise ValueError(f"{where}: {text!r} is no number from 0 to {most:g}. Nothing is entered.")
    return float(text.replace(",", "."))


def _state(task: Marked) -> list[Any]:
    """The answer's digest, its points if they are settled, and its comment."""
    points = None if task.to_review else task.points
    return [digest(task.finding["work"].encode())[:16], points, _tidy(task.comment)]


def _tidy(comment: str) -> str:
    return spreadsheets.printable(comment.replace("_x000D_", "").replace("\r", ""), "\n").strip()


def _line(row: Row, task: Marked) -> list[str]:
    _, points, comment = _state(task)
    before = [f"Her earlier answer had {task.points:g} points."] if task.to_review else []
    values = "\n".join(
        [*her_values(row.own, row.values, row.expected, task.part.cell, row.parts), *before]
    )
    answer = _readable(task.finding["work"], row.sheet, row.student) or "[No answer]"
    return [row.student, values, answer, "" if points is None else f"{points:g}", comment]


def _readable(text: str, sheet: str, student: str = "") -> str:
    page = f"feedback/{student}/{sheet}.html" if student else "the sheet"
    text = PICTURE.sub(f"[A picture: see {page}]", text).strip()
    return text if len(text) < 30_000 else f"{text[:30_000]} [The rest: see demolib mark]"


def _lay_out(tab: Worksheet) -> None:
    """Wrap the texts, make each row as high as they need, and tint the cells to type in."""
    for number in (2, 3):
        tab.merge_cells(f"B{number}:E{number}")
    for row in tab.iter_rows(min_row=2):
        widths = [14, 165, 1, 1, 1] if row[0].row in (2, 3) else [*WIDTHS.values()]
        lines = 1
        for cell, width in zip(row, widths, strict=True):
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            lines = max(lines, sum(len(p) // width + 1 for p in str(cell.value or "").split("\n")))
        tab.row_dimensions[row[0].row or 0].height = min(15 * lines + 15, 409)
        for cell in row[3:] if (row[0].row or 0) > TOP else ():
            cell.fill = PatternFill("solid", fgColor="FFF8DC")
