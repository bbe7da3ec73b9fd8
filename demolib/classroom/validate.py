"""Running a sheet in a fresh kernel, to show its visible score: `demolib validate`."""

from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from demolib.classroom import sheet
from demolib.classroom.matching_cells import Original
from demolib.classroom.rebuild import rebuild
from demolib.classroom.running.execute import Limits, Runner
from demolib.classroom.running.sandbox import why_no_sandbox
from demolib.classroom.scoring import judge
from demolib.classroom.submissions import which_sheet
from demolib.classroom.trying_tests import try_tests
from demolib.classroom.worked_sheet import files_beside, label_cells
from demolib.course.feedback import NOT_ATTEMPTED, RIGHT


def validate(path: Path) -> tuple[list[str], bool]:
    """Mend and run the notebook as grading would, with the tests that it has. Nothing is written.

    Returns the report, and whether every checked task is right.
    """
    notebook, repairs = sheet.read_notebook(path), list[str]()
    own, files = dict[str, Any](), dict[str, Path]()
    if any("BEGIN HIDDEN TESTS" in cell.source for cell in notebook.cells):  # a worked sheet
        label_cells(notebook)
        files = files_beside(path)
        if faults := try_tests(notebook, files)[0]:
            raise ValueError("\n".join(faults))
    else:
        clean, own, names = _as_handed_out(notebook, path)
        files = {name: path.parent / name for name in names if (path.parent / name).is_file()}
        notebook, repairs = rebuild(clean, Original([clean]), notebook, own)
    runner = Runner(Limits(), None if why_no_sandbox() else [])
    notebook, findings = judge(notebook, runner.run(notebook, own, files))

    lines, score, most, passed = repairs, 0.0, 0.0, True
    tests = {cell.id: cell.source for cell in notebook.cells}
    for part in sheet.parts(notebook):
        finding = findings[part.cell]
        if part.by_hand:
            state = "no answer yet" if finding["status"] == NOT_ATTEMPTED else "marked by hand"
        elif not any(line.strip()[:1] not in "#" for line in tests[part.cell].splitlines()):
            state = "checked only when graded"
        else:
            state = f"{finding['status']}, {finding['points']:g} of {part.points:g}"
            score, most = score + (finding["points"] or 0), most + part.points
            passed &= finding["status"] == RIGHT
        lines.append(f"{part.title}: {state}")
        if finding["status"] not in (RIGHT, NOT_ATTEMPTED) and finding["message"]:
            lines.append(f"    {finding['message']}")
        lines += [f"    {error}" for error in finding["errors"]]
    return [*lines, f"Visible score: {score:g} of {most:g}."], passed


def _as_handed_out(
    notebook: NotebookNode, path: Path
) -> tuple[NotebookNode, dict[str, Any], list[str]]:
    """The blank sheet, her country and year if they were drawn, and the names of its data files."""
    record = notebook.metadata.demolib
    if isinstance(record.get("format"), int) and record.format > sheet.NEWEST_FORMAT:
        raise ValueError(f"{path.name} was made by a newer demolib. Update demolib.")
    if "cells" in record:
        try:
            clean = nbformat.v4.new_notebook(cells=record.cells)
            names = [name for name in record.files if not (Path(name).anchor or ".." in name)]
            return clean, dict(record.own), names
        except (nbformat.ValidationError, AttributeError, TypeError, ValueError):
            pass  # damaged; it may still be recognised as a bundled sheet
    bundled = sheet.bundled()
    name = which_sheet(notebook, {name: Original([blank]) for name, blank in bundled.items()})
    if name is None:
        raise ValueError(f"{path.name} is none of the exercise sheets.")
    return bundled[name], {}, []
