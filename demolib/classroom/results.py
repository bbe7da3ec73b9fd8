"""The state of the course: one row for each student and sheet, from which all reports are made."""

from dataclasses import dataclass, field
from typing import NamedTuple

from nbformat import NotebookNode

from demolib.classroom.folder import Course
from demolib.classroom.gradebook import Mark
from demolib.classroom.scoring import Finding
from demolib.classroom.sheet import Part, parts
from demolib.classroom.submissions import FOUND, Submission

GRADED, PENDING, NOT_GRADED, NOT_ON_ROSTER = "graded", "pending", "not graded", "not on roster"
ANOTHERS = "This was written on the handout of"


class Marked(NamedTuple):
    """One task of one student. Points of None wait for the lecturer."""

    part: Part
    points: float | None
    finding: Finding
    by_hand: bool
    comment: str


@dataclass
class Row:
    """One student's state on one sheet. If it was not run, `tasks` is empty; `status` says why."""

    student: str
    name: str
    sheet: str
    status: str
    note: str
    own: dict[str, object] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)
    tasks: list[Marked] = field(default_factory=list)
    to_review: bool = False

    @property
    def score(self) -> float | None:
        """The points so far."""
        return sum(task.points or 0 for task in self.tasks) if self.tasks else None

    @property
    def pending(self) -> float | None:
        """The most that the unmarked answers can add."""
        return sum(t.part.points for t in self.tasks if t.points is None) if self.tasks else None

    @property
    def max_score(self) -> float | None:
        """The points of the whole sheet."""
        return sum(part.points for part in self.parts) if self.parts else None


def collect(
    course: Course,
    states: dict[tuple[str, str], Submission],
    sheets: dict[str, NotebookNode],
    marks: dict[tuple[str, str], dict[str, Mark]],
) -> list[Row]:
    """Join what was found in submitted/ with the results of the runs and the gradebook."""
    rows, all_parts = [], {sheet: parts(clean) for sheet, clean in sheets.items()}
    for (student, sheet), state in sorted(states.items(), key=lambda item: item[0]):
        own, name = course.own(student, sheet), course.name(student)
        row = Row(student, name, sheet, state.status, state.note, own, all_parts[sheet])
        rows.append(row)
        if state.status != FOUND:
            continue
        result, hers = course.result(student, sheet), marks[student, sheet]
        for part in row.parts:
            mark, finding = hers[part.cell], result["findings"][part.cell]
            comment = "\n".join(hers[cell].comment for cell in finding["answers"]).strip()
            row.tasks.append(Marked(part, mark.points, finding, mark.by_hand, comment))
            if mark.by_hand and mark.to_review and part.cell in result["changed"]:
                row.note += f" The answer to '{part.title}' has changed since it was marked."
                row.to_review = True
            if mark.by_hand and (mark.points or 0) > part.points:
                row.note += f" '{part.title}' has more than its {part.points:g} points."
        row.note = row.note.strip()
        unmarked = row.to_review or any(task.points is None for task in row.tasks)
        row.status = PENDING if unmarked else GRADED
    for path in sorted(course.root.glob("submitted/*")):
        if path.name not in course.students and path.name[0] != ".":
            note = "Move these files into the folder of the student whose they are."
            note += " Or name this zip after --zip." if path.suffix == ".zip" else ""
            name = path.name.encode(errors="replace").decode()
            rows.append(Row(name, "", "", NOT_ON_ROSTER, note))
    return rows
