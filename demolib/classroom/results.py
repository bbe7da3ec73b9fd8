"""The state of the course: one row for each student and sheet, from which all reports are made."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from nbformat import NotebookNode

from demolib.classroom.folder import Course
from demolib.classroom.gradebook import Mark
from demolib.classroom.platforms.senders import Sender
from demolib.classroom.scoring import KEPT, Finding
from demolib.classroom.sheet import Part, parts
from demolib.classroom.submissions import FOUND, Submission

GRADED, PENDING, NOT_GRADED, NOT_ON_ROSTER = "graded", "pending", "not graded", "not on roster"
# Errors that come from where her code is run: without her files, packages, keyboard or network
_SURROUNDINGS = re.compile(r"with (ModuleNotFound|FileNotFound|Permission|EOF|URL|OS)Error")


class Marked(NamedTuple):
    """One task of one student. Points of None wait for the lecturer."""

    part: Part
    points: float | None
    finding: Finding
    by_hand: bool
    comment: str
    to_review: bool  # her answer has changed since it was marked


@dataclass
class Row:
    """One student's state on one sheet. If it was not run, `tasks` is empty; `status` says why."""

    student: str
    name: str
    sheet: str
    status: str
    note: str  # which she sees, too
    own: dict[str, object] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)
    tasks: list[Marked] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # for the lecturer alone
    values: dict[str, dict[str, Any]] = field(default_factory=dict)  # of her personal questions
    expected: dict[str, str] = field(default_factory=dict)  # the right results for these
    partners: list[str] = field(default_factory=list)
    shared: str = ""  # the partner whose submission this is
    sender: Sender | None = None
    senders: list[Sender] = field(default_factory=list)  # all who have sent this very file
    upload: str = ""  # the file's name in the platform's zip
    late: bool = False

    @property
    def waiting(self) -> bool:
        """Whether there is work that has not been run."""
        return self.status == NOT_GRADED

    @property
    def remarks(self) -> str:
        """All that the lecturer is told."""
        shared = [f"This is the submission of her partner {self.shared}."] if self.shared else []
        return " ".join(filter(None, [self.note, *shared, *self.doubts]))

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
    waiting: set[tuple[str, str]],
    sheets: dict[str, NotebookNode],
    marks: dict[tuple[str, str], dict[str, Mark]],
) -> list[Row]:
    """Join what was found in submitted/ with the results of the runs and the gradebook."""
    rows, all_parts = [], {sheet: parts(clean) for sheet, clean in sheets.items()}
    for (student, sheet), state in sorted(states.items(), key=lambda item: item[0]):
        own, name = course.own(student, sheet), course.name(student)
        row = Row(student, name, sheet, state.status, state.note, own, all_parts[sheet])
        rows.append(row)
        row.doubts, row.shared = [*state.doubts], state.shared
        row.partners = course.partners(student, sheet)
        if arrival := state.arrival:
            row.sender, row.upload = Sender(*arrival["sender"]), arrival["name"]
            row.senders = [row.sender, *(Sender(*other) for other in arrival.get("also", []))]
            row.late = arrival["late"]
            row.doubts += filter(None, [arrival["remark"]])
        whose = (state.shared or student, sheet)
        if whose in waiting:
            row.status, row.note = NOT_GRADED, "It is not run yet."
        elif state.status == FOUND:
            _add_marks(row, course.result(*whose), marks[whose])
    for path in sorted(course.root.glob("submitted/*")):
        if path.name not in course.students and path.name[0] != ".":
            note = "Move these files into the folder of the student whose they are."
            note += " Or name this zip after --zip." if path.suffix == ".zip" else ""
            name = path.name.encode(errors="replace").decode()
            rows.append(Row(name, "", "", NOT_ON_ROSTER, note))
    return rows


def _add_marks(row: Row, result: dict[str, Any], marks: dict[str, Mark]) -> None:
    row.own, row.values, row.expected = result["own"], result["values"], result["expected"]
    for part in row.parts:
        mark, finding = marks[part.cell], result["findings"][part.cell]
        comment = "\n".join(marks[cell].comment for cell in finding["answers"]).strip()
        review = mark.by_hand and mark.to_review and part.cell in result["changed"]
        row.tasks.append(Marked(part, mark.points, finding, mark.by_hand, comment, review))
        if review:
            row.doubts.append(f"The answer to '{part.title}' has changed since it was marked.")
        if mark.by_hand and (mark.points or 0) > part.points:
            row.doubts.append(f"'{part.title}' has more than its {part.points:g} points.")
        row.doubts += _other_causes(row.tasks[-1])
    unmarked = any(task.points is None or task.to_review for task in row.tasks)
    row.status = PENDING if unmarked else GRADED


def _other_causes(task: Marked) -> Iterator[str]:
    """What may have changed the mark, other than her answer."""
    title, finding = task.part.title, task.finding
    if finding["message"] == KEPT and not task.by_hand:
        yield (
            f"'{title}' keeps points from before the sheet or demolib changed, which it would "
            "not get now. --afresh takes them away."
        )
    for text in (*finding["errors"], finding["message"]):
        if stopped := re.search(r"was stopped\. ([^.]*\.)", text):
            yield f"A cell of '{title}' was stopped. {stopped[1]}"
            return
        if (error := _SURROUNDINGS.search(text)) and task.points != task.part.points:
            yield f"'{title}' needs something that grading lacks ({error[1]}Error)."
            return
    if task.by_hand and not task.part.by_hand and task.points != finding["points"]:
        yield f"'{title}' was set by hand, from {finding['points']:g} to {task.points:g}."
