"""Grading what has been handed in: `demolib grade`."""

import json
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbformat import NotebookNode

from demolib import __version__
from demolib.classroom import feedback_pages, grade_tables, gradebook, submissions
from demolib.classroom.archive import unpack
from demolib.classroom.folder import Course, open_course
from demolib.classroom.matching_cells import Original
from demolib.classroom.rebuild import rebuild
from demolib.classroom.results import ANOTHERS, NOT_GRADED, collect
from demolib.classroom.running.execute import Limits, Runner
from demolib.classroom.running.sandbox import why_no_sandbox
from demolib.classroom.scoring import Finding, judge
from demolib.classroom.sheet import (
    blank,
    bundled,
    new_cell,
    parts,
    personal,
    read_notebook,
    with_own,
)
from demolib.classroom.worked_sheet import files_beside, label_cells, prepare
from demolib.core.progress import progress_bar
from demolib.core.saving import write_whole
from demolib.course.workbook import digest


class _Job(NamedTuple):
    student: str
    sheet: str
    rebuilt: NotebookNode
    files: dict[str, Path]
    guides: dict[str, str]
    record: dict[str, Any]  # the result, without the findings


def grade(
    root: Path,
    *,
    archives: tuple[Path, ...] = (),
    limits: Limits | None = None,
    workers: int | None = None,
    sandbox: bool = True,
    afresh: bool = False,
) -> Iterator[str]:
    """Run what is new or changed, write marks and feedback for all, and tell what was done."""
    with open_course(root) as course, gradebook.open_gradebook(course) as book:
        if not sandbox:
            yield "No sandbox: the students' code runs with your rights, and can read your files."
        elif reason := why_no_sandbox():
            raise ValueError(
                f"Nothing was run, because there is no sandbox: {reason}\nWithout one, a student's "
                "code can read the solutions, change marks and do whatever you can do on this "
                "computer. To go on all the same, add --no-sandbox."
            )
        for archive in archives:
            yield from unpack(course, archive)
        versions = {sheet: course.versions(sheet) for sheet in course.sheets}
        for sheet, known in versions.items():
            if prepare(course.source(sheet), sheet) != known[-1]:
                yield f"Your changes to sheet {sheet} do not count until you run: demolib assign"

        runner = Runner(limits or Limits(), [root] if sandbox else None)
        states, jobs, graded = {}, [], gradebook.marks(book)
        for (student, sheet), found, job in _survey(course, versions, runner.limits):
            states[student, sheet] = found._replace(notebook=None)
            if job and (afresh or (student, sheet) not in graded or _needs_new_run(course, job)):
                jobs.append(job)
        waiting = {(job.student, job.sheet) for job in jobs}
        try:
            for job, executed, findings in _run_jobs(course, jobs, runner, workers):
                _record(course, book, job, executed, findings, afresh)
                waiting.remove((job.student, job.sheet))
        except KeyboardInterrupt:
            yield "Interrupted. Run the same command again to go on from here."
        book.db.rollback()
        states |= dict.fromkeys(waiting, submissions.Submission(NOT_GRADED, "It is not run yet."))
        current = {sheet: known[-1] for sheet, known in versions.items()}
        rows = collect(course, states, current, gradebook.marks(book))
        feedback_pages.write_pages(course, rows)
        grade_tables.write_tables(course, rows)
        yield f"Submissions run: {len(jobs) - len(waiting)}."
        yield from grade_tables.overview(course, rows)
        if waiting:
            raise KeyboardInterrupt


def _survey(
    course: Course, versions: dict[str, list[NotebookNode]], limits: Limits
) -> Iterator[tuple[tuple[str, str], submissions.Submission, _Job | None]]:
    """For each student and sheet, what was handed in and, for a notebook, the job to run it."""
    blanks = {sheet: [notebook] for sheet, notebook in bundled().items()}
    for sheet, known in versions.items():
        blanks[sheet] = [*blanks.get(sheet, []), *map(blank, known)]
    originals = {sheet: Original(notebooks) for sheet, notebooks in blanks.items()}
    files = {sheet: files_beside(course.source(sheet)) for sheet in versions}
    data = {sheet: [digest(path.read_bytes()) for path in files[sheet].values()] for sheet in files}
    guides = {sheet: _model_answers(course.source(sheet)) for sheet in versions}
    given = {path.name for paths in files.values() for path in paths.values()}
    for student in course.students:
        folder = course.root / "submitted" / student
        for sheet, found in submissions.find(folder, [*versions], originals, given).items():
            if found.notebook is None:
                yield (student, sheet), found, None
                continue
            own = course.own(student, sheet)
            clean = personal(versions[sheet][-1], own)
            rebuilt, notes = rebuild(clean, originals[sheet], found.notebook, own)
            if (whose := found.notebook.metadata.demolib.get("student", student)) != student:
                notes.append(f"{ANOTHERS} {str(whose)[:80]}.")
            elif any(
                with_own(c.source, own) != c.source
                for c in found.notebook.cells
                if c.id == "country"
            ):
                notes.append("The country and year in the sheet were replaced by those drawn.")
            record = {
                "work": _json_digest([cell.source for cell in found.notebook.cells]),
                "run": _json_digest([rebuilt.cells, own, data[sheet], __version__]),
                "limits": [*limits],
            }
            job = _Job(student, sheet, rebuilt, files[sheet], guides[sheet], record)
            yield (student, sheet), found._replace(note=" ".join(notes)), job


def _needs_new_run(course: Course, job: _Job) -> bool:
    result = course.result(job.student, job.sheet)
    same = result.get("run") == job.record["run"]
    if same and result["stopped"]:  # other limits matter only to those who ran into one
        same = result["limits"] == job.record["limits"]
    return not (same and course.autograded(job.student, job.sheet).exists())


def _run_jobs(
    course: Course, jobs: list[_Job], runner: Runner, workers: int | None
) -> Iterator[tuple[_Job, NotebookNode, dict[str, Finding]]]:
    def run(job: _Job) -> tuple[_Job, NotebookNode, dict[str, Finding]]:
        outcomes = runner.run(job.rebuilt, course.own(job.student, job.sheet), job.files)
        job.record["stopped"] = any(outcome.stopped for outcome in outcomes.values())
        return job, *judge(job.rebuilt, outcomes)

    pool = ThreadPoolExecutor(workers or min(os.cpu_count() or 1, 8))
    try:
        with progress_bar(len(jobs), "Grading") as bar:
            for done in as_completed([pool.submit(run, job) for job in jobs]):
                yield done.result()
                bar.update()
    finally:
        runner.stop.set()
        pool.shutdown(cancel_futures=True)


def _record(
    course: Course,
    book: Any,
    job: _Job,
    executed: NotebookNode,
    findings: dict[str, Finding],
    afresh: bool,
) -> None:
    """Save the executed notebook, its points in the gradebook, and its findings."""
    before = course.result(job.student, job.sheet)
    earlier: dict[str, Finding] = before.get("findings", {})
    # The same work on a corrected sheet, or with newer data, may gain points, but loses none.
    protected = before.get("work") == job.record["work"] and not afresh
    for cell in executed.cells:
        new, old = findings.get(cell.id), earlier.get(cell.id)
        if protected and new and old and old["points"] and new["points"] is not None:
            kept = min(old["points"], cell.metadata.nbgrader.points)
            if kept > new["points"]:
                message = "You keep the points that you had before the sheet or demolib changed."
                findings[cell.id] = old | {"points": kept, "message": message}
    changed = [c for c in findings if c in earlier and findings[c]["work"] != earlier[c]["work"]]
    _add_model_answers(executed, job.guides)
    write_whole(course.autograded(job.student, job.sheet), nbformat.writes(executed).encode())
    scores = {name: finding["points"] for name, finding in findings.items()}
    gradebook.enter_scores(book, job.student, job.sheet, scores, changed)
    changed = sorted({*changed, *before.get("changed", [])})
    result = job.record | {"findings": findings, "changed": changed}
    course.save_result(job.student, job.sheet, result)


def _model_answers(source: Path) -> dict[str, str]:
    """The model answers of a worked sheet, by their cells."""
    worked = read_notebook(source)
    label_cells(worked)
    written = {part.cell for part in parts(worked) if part.by_hand}
    return {c.id: c.source for c in worked.cells if c.id in written and c.cell_type == "markdown"}


def _add_model_answers(executed: NotebookNode, guides: dict[str, str]) -> None:
    """Show the marker each model answer, below the student's."""
    for place, cell in reversed(list(enumerate(executed.cells))):
        if cell.id in guides:
            guide = new_cell("markdown", guides[cell.id], f"guide-{place}")
            executed.cells.insert(place + 1, guide)


def _json_digest(content: Any) -> str:
    return digest(json.dumps(content, sort_keys=True).encode())
