"""Grading what has been handed in: `demolib grade`."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook

from demolib.classroom import grade_tables, gradebook
from demolib.classroom.folder import Course, open_course
from demolib.classroom.guides import add_guides, model_answers
from demolib.classroom.marking import read_workbook
from demolib.classroom.platforms.archive import unpack
from demolib.classroom.reports import current_rows, write_reports
from demolib.classroom.running.execute import Limits, Runner
from demolib.classroom.running.sandbox import why_no_sandbox
from demolib.classroom.scoring import KEPT, Finding, judge
from demolib.classroom.survey import Job, Survey
from demolib.classroom.worked_sheet import prepare
from demolib.core.progress import progress_bar
from demolib.core.saving import write_whole


def grade(
    root: Path,
    *,
    archives: tuple[Path, ...] = (),
    limits: Limits | None = None,
    workers: int | None = None,
    sandbox: bool = True,
    afresh: bool = False,
    newest: bool = False,
    marks: tuple[Path, ...] = (),
    pass_mark: str | None = None,
) -> Iterator[str]:
    """Run what is new or changed, write marks and feedback for all, and tell what was done."""
    with open_course(root) as course, gradebook.open_gradebook(course) as book:
        if pass_mark is not None:
            course.options["pass_mark"] = grade_tables.read_pass_mark(pass_mark)
            course.save()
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
        survey = Survey(course, newest)
        for sheet, known in survey.versions.items():
            if prepare(course.source(sheet), sheet) != known[-1]:
                yield f"Your changes to sheet {sheet} do not count until you run: demolib assign"

        runner = Runner(limits or Limits(), [root] if sandbox else None)
        graded = gradebook.marks(book)
        jobs = [
            job
            for job in survey.jobs
            if afresh
            or (job.student, job.sheet) not in graded
            or _is_due(course, job, runner.limits)
        ]
        guides, done = {sheet: model_answers(course.source(sheet)) for sheet in course.sheets}, 0
        try:
            for job, executed, findings in _run_jobs(jobs, runner, workers):
                add_guides(executed, guides[job.sheet], job.questions, job.record)
                _record(course, book, job, executed, findings, afresh)
                done += 1
        except KeyboardInterrupt:
            yield "Interrupted. Run the same command again to go on from here."
        book.db.rollback()
        try:
            for path in marks:
                yield from read_workbook(course, book, path, current_rows(course, book, survey))
        finally:
            write_reports(course, rows := current_rows(course, book, survey))
        yield f"Submissions run: {done}."
        yield from grade_tables.overview(course, rows)
        if done < len(jobs):
            raise KeyboardInterrupt


def _is_due(course: Course, job: Job, limits: Limits) -> bool:
    """Other limits matter only to those who ran into one."""
    result = course.result(job.student, job.sheet)
    return not job.is_done(course) or (result["stopped"] and result["limits"] != [*limits])


def _run_jobs(
    jobs: list[Job], runner: Runner, workers: int | None
) -> Iterator[tuple[Job, NotebookNode, dict[str, Finding]]]:
    def run(job: Job) -> tuple[Job, NotebookNode, dict[str, Finding]]:
        outcomes = runner.run(job.rebuilt, job.record["own"], job.files)
        job.record["limits"] = [*runner.limits]
        job.record["stopped"] = any(outcome.stopped for outcome in outcomes.values())
        job.record["expected"] = {cell: o.expected for cell, o in outcomes.items() if o.expected}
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
    book: Gradebook,
    job: Job,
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
                findings[cell.id] = old | {"points": kept, "message": KEPT}
    changed = [c for c in findings if c in earlier and findings[c]["work"] != earlier[c]["work"]]
    write_whole(course.autograded(job.student, job.sheet), nbformat.writes(executed).encode())
    scores = {name: finding["points"] for name, finding in findings.items()}
    gradebook.enter_scores(book, job.student, job.sheet, scores, changed)
    changed = sorted({*changed, *before.get("changed", [])})
    result = job.record | {"findings": findings, "changed": changed}
    course.save_result(job.student, job.sheet, result)
