"""What has been handed in, and the notebook that is to be run for each submission."""

import json
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode

from demolib import __version__
from demolib.classroom.folder import Course
from demolib.classroom.handouts import HandedOut
from demolib.classroom.own_questions import Questions, asks_otherwise, has_her_words, reworded
from demolib.classroom.platforms.arrivals import Arrivals
from demolib.classroom.rebuild import rebuild
from demolib.classroom.sheet import personal, with_own, without_pictures
from demolib.classroom.submissions import FOUND, MISSING, TWO_FILES, Finder, Submission
from demolib.classroom.worked_sheet import files_beside
from demolib.course.workbook import digest

States = dict[tuple[str, str], Submission]


class Job(NamedTuple):
    """One submission, ready to be run."""

    student: str
    sheet: str
    rebuilt: NotebookNode
    files: dict[str, Path]
    questions: Questions | None
    record: dict[str, Any]  # the result, without the findings

    def is_done(self, course: Course) -> bool:
        """Whether just this has been run before."""
        same = course.result(self.student, self.sheet).get("run") == self.record["run"]
        return same and course.autograded(self.student, self.sheet).exists()


class Survey(HandedOut):
    """The state of each student's work on each sheet, and a job for each notebook that counts."""

    def __init__(self, course: Course, newest: bool = False) -> None:
        super().__init__(course)
        self.files = {sheet: files_beside(course.source(sheet)) for sheet in self.versions}
        self.data = {
            sheet: [digest(path.read_bytes()) for path in files.values()]
            for sheet, files in self.files.items()
        }
        given = {path.name for paths in self.files.values() for path in paths.values()}
        arrivals = Arrivals(course)
        finder, found = Finder(self.originals, given, arrivals, newest), States()
        for student in course.students:
            folder, hers = course.root / "submitted" / student, partial(self.as_given, student)
            for sheet, submission in finder.find(folder, [*self.versions], hers).items():
                found[student, sheet] = submission
        if newest:
            arrivals.save()

        self.states, self.jobs = States(), list[Job]()
        for (student, sheet), submission in found.items():
            submission = self._with_partners(student, sheet, found)
            if submission.notebook is not None and not submission.shared:
                submission = self._add_job(student, sheet, submission, submission.notebook)
            self.states[student, sheet] = submission._replace(notebook=None)

    def _with_partners(self, student: str, sheet: str, found: States) -> Submission:
        """Her own work, or if she has none, that of her team. The same work is marked once."""
        own = found[student, sheet]
        team = {who: found[who, sheet] for who in (student, *self.course.partners(student, sheet))}
        worked = {who: s for who, s in sorted(team.items()) if s.notebook and not s.untouched}
        if student in worked:
            worked = {who: s for who, s in worked.items() if _sources(s) == _sources(own)}
        elif own.status not in (MISSING, FOUND):
            return own
        if len({_sources(submission) for submission in worked.values()}) > 1:
            doubt = f"Copy the one that counts for her from {' or '.join(worked)} into her folder."
            return Submission(
                TWO_FILES, "Her partners have handed in different files.", None, (doubt,)
            )
        stuck = [s for s in team.values() if s.status == TWO_FILES]
        if not worked and stuck:
            return Submission(TWO_FILES, "The team has handed in several versions.")

        def claim(who: str) -> tuple[bool, bool]:
            """The marks by hand are with her for whom this, or an earlier version, was run."""
            result = self.course.result(who, sheet)
            return result.get("work") == _work(worked[who]), bool(result)

        first = max(worked, key=claim) if len(worked) > 1 else next(iter(worked), student)
        if first == student:
            return own
        arrival = own.arrival if student in worked else worked[first].arrival
        return Submission(FOUND, arrival=arrival, shared=first)

    def _add_job(
        self, student: str, sheet: str, found: Submission, notebook: NotebookNode
    ) -> Submission:
        course, doubts = self.course, [*found.doubts]
        team, given = [student, *course.partners(student, sheet)], self.as_given(student, sheet)
        named = self.whose(notebook, sheet, team)
        drawn_for = named if named in team else student
        own, questions = course.own(drawn_for, sheet), course.questions(drawn_for, sheet)
        notes = [found.note] if found.note else []
        # Handouts from before the sheet was made personal stay valid.
        was_common = course.settings(sheet).get("was_common")
        if questions and was_common and not has_her_words(notebook, questions):
            questions = None
            doubts.append("This is the sheet without personal questions, and is graded as such.")
        texts = {given.identify(cell) or "": cell.source for cell in reversed(notebook.cells)}
        clean = personal(reworded(self.versions[sheet][-1], questions), own)
        rebuilt, repairs = rebuild(clean, given, notebook, own)
        if named != drawn_for:
            doubts.append(f"This was written on the handout of {named[:80]}.")
            notes.append("It is graded with the country and numbers that were drawn for you.")
        elif questions and asks_otherwise(texts, questions):
            notes.append("It answers other questions than yours, and is graded by yours.")
            doubts.append("This is not her personal handout, but the public sheet or another's.")
        elif any(with_own(c.source, own) != c.source for c in notebook.cells if c.id == "country"):
            notes.append("The country and year in the sheet were replaced by those drawn.")
        record = {
            "run": _json_digest([rebuilt.cells, own, self.data[sheet], __version__]),
            "work": _work(found),
            "own": own,
            "values": questions["values"] if questions else {},
        }
        self.jobs.append(Job(student, sheet, rebuilt, self.files[sheet], questions, record))
        return found._replace(note=" ".join([*notes, *repairs]), doubts=tuple(doubts))


def _sources(found: Submission) -> tuple[str, ...]:
    return tuple(cell.source for cell in found.notebook.cells) if found.notebook else ()


def _work(found: Submission) -> str:
    return _json_digest([*map(without_pictures, _sources(found))])


def _json_digest(content: Any) -> str:
    return digest(json.dumps(content, sort_keys=True).encode())
