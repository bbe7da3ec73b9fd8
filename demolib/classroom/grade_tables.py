"""The marks as grades.csv, totals.csv and grades.xlsx, and in a few lines for the terminal."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from demolib.classroom.folder import Course
from demolib.classroom.results import GRADED, NOT_GRADED, PENDING, Row
from demolib.classroom.spreadsheets import (
    Table,
    add_sheet,
    as_csv,
    as_xlsx,
    new_workbook,
    printable,
)
from demolib.classroom.submissions import MISSING

COLUMNS = ["student", "name", "sheet", "status", "score", "max_score", "pending"]
COLUMNS += ["country", "year", "note", "late"]
_WIDTHS = {"name": 28, "country": 24, "note": 80}


def write_tables(course: Course, rows: list[Row]) -> None:
    """Write the marks by student and sheet, and the totals. The workbook adds the tasks."""
    table: Table = [COLUMNS]
    for row in rows:
        drawn = [row.own.get("my_country"), row.own.get("my_year")]
        late = "late" if row.late else None
        table.append([*(getattr(row, column) for column in COLUMNS[:7]), *drawn, row.remarks, late])
    book, totals = new_workbook(), _totals(course, rows)
    add_sheet(book, "Grades", table, _WIDTHS)
    for sheet in course.sheets:
        its = [row for row in rows if row.sheet == sheet]
        titles = [f"{part.title} (of {part.points:g})" for part in its[0].parts]
        by_task: Table = [["student", "name", "status", "score", *titles]]
        for row in its:
            points = [PENDING if task.points is None else task.points for task in row.tasks]
            by_task.append([row.student, row.name, row.status, row.score, *points])
        add_sheet(book, f"Sheet {sheet}", by_task, _WIDTHS)
    add_sheet(book, "Totals", totals, _WIDTHS)
    files = {"grades.xlsx": as_xlsx(book), "grades.csv": as_csv(table)}
    files["totals.csv"] = as_csv(totals)
    # Windows refuses a file that is open in Excel. Then none is written, and all still agree.
    for name in files:
        if os.name == "nt" and (course.root / name).exists():
            (course.root / name).open("r+b").close()
    for name, content in files.items():
        course.write(name, content)


def read_pass_mark(text: str) -> str:
    """Points, such as 120, or a share of all points that were handed out, such as 50%."""
    mark = text.replace(" ", "").replace(",", ".")
    if not re.fullmatch(r"\d+(\.\d+)?%?", mark) or (mark[-1] == "%" and float(mark[:-1]) > 100):
        raise ValueError(f"--pass-mark takes points or a share, such as 120 or 50%, not {text!r}.")
    return mark


def _totals(course: Course, rows: list[Row]) -> Table:
    """`undecided` is the most that she can still get for what she has handed in."""
    mark = course.options.get("pass_mark", "")
    table: Table = [["student", "name", *(f"sheet {sheet}" for sheet in course.sheets)]]
    table[0] += ["total", "max_total", "percent", "undecided", "late", "passed"]
    for student, group in groupby((row for row in rows if row.parts), lambda row: row.student):
        hers = list(group)
        most = sum(row.max_score or 0 for row in hers)
        total = sum(t.points or 0 for row in hers for t in row.tasks if not t.to_review)
        undecided = sum(
            t.part.points for row in hers for t in row.tasks if t.points is None or t.to_review
        )
        undecided += sum(r.max_score or 0 for r in hers if not r.tasks and r.status != MISSING)
        passed = None
        if mark:
            needed = (float(mark[:-1]) * most / 100 if mark[-1] == "%" else float(mark)) - 1e-9
            passed = "yes" if total >= needed else "open" if total + undecided >= needed else "no"
        line = [student, hers[0].name, *(row.score for row in hers), float(total), most]
        late = sum(row.late for row in hers)
        table.append([*line, round(100 * total / most, 1), float(undecided), late, passed])
    return table


def overview(course: Course, rows: list[Row]) -> Iterator[str]:
    """How things stand, and what the lecturer should look at."""
    for sheet in course.sheets:
        statuses = Counter(row.status for row in rows if row.sheet == sheet)
        yield f"Sheet {sheet}: " + ", ".join(f"{n} {name}" for name, n in statuses.most_common())
    usual = (GRADED, PENDING, MISSING, NOT_GRADED)
    odd = [row for row in rows if row.status not in usual or row.doubts]
    odd.sort(key=lambda row: (row.status in usual, all("word for word" in d for d in row.doubts)))
    for row in odd[:10]:
        yield printable(f"  {row.student} {row.sheet}: {row.status}. {row.remarks}")
    if odd[10:]:
        yield f"  ... and {len(odd[10:])} more in grades.csv."
    if mark := course.options.get("pass_mark"):
        passed = Counter(line[-1] for line in _totals(course, rows)[1:])
        yield f"Pass mark {mark}: " + ", ".join(f"{n} {name}" for name, n in passed.most_common())
    yield from (f"Your edited file is kept as {path}." for path in course.set_aside)
    yield f"See grades.xlsx, grades.csv, totals.csv, summary.html and feedback/ in {course.root}."
    if pending := [row.sheet for row in rows if row.status == PENDING]:
        yield (
            "Written answers are pending. Mark them with `demolib mark`, in a spreadsheet if you "
            f"add `--sheet {pending[0]}`. Then grade again."
        )
