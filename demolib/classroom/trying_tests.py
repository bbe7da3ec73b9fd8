"""Making sure that a lecturer's tests can fail, by running her sheet blank and solved."""

import ast
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from demolib.classroom.running.execute import Limits, Outcome, Runner
from demolib.classroom.running.sandbox import why_no_sandbox
from demolib.classroom.scoring import judge
from demolib.classroom.sheet import apply_steps, is_test, parts
from demolib.course.workbook import digest

_COMPARING = re.compile(r"\b(isclose|allclose|array_equal|equals)\(")
_ADVICE = "Begin the comparison with assert, as in: assert np.isclose(answer, 7.5)"
_tried: dict[str, tuple[list[str], list[str]]] = {}


def try_tests(worked: NotebookNode, files: dict[str, Path]) -> tuple[list[str], list[str]]:
    """Why some tests cannot fail, and the tasks whose own solution does not pass."""
    contents = {name: digest(path.read_bytes()) for name, path in files.items()}
    key = json.dumps([worked.cells, contents], sort_keys=True)
    if key not in _tried:
        _tried[key] = _try(worked, files)
    return _tried[key]


def _try(worked: NotebookNode, files: dict[str, Path]) -> tuple[list[str], list[str]]:
    runner = Runner(Limits(), None if why_no_sandbox() else [])
    unsolved = apply_steps(nbformat.from_dict(worked), "ClearSolutions")
    outcomes = runner.run(worked, {}, files)
    solved, blank = judge(worked, outcomes)[1], judge(unsolved, runner.run(unsolved, {}, files))[1]
    tests = {cell.id: cell.source for cell in filter(is_test, worked.cells)}
    faults, unpassed = [], []
    for part in parts(worked):
        if part.cell in tests and part.points:
            reason = next(_reasons(tests[part.cell], outcomes[part.cell], part.points), "")
            if not reason and blank[part.cell]["points"] == part.points:
                reason = "a blank sheet passes it. Make it look at the answer, with assert."
            if reason:
                faults.append(f"The test of '{part.title}' cannot fail: {reason}")
            elif solved[part.cell]["points"] != part.points:
                unpassed.append(part.title)
    return faults, unpassed


def _reasons(source: str, solved: Outcome, points: float) -> Iterator[str]:
    """nbgrader takes a plain number at a test's end for its points, and passes over all else."""
    if solved.value and not (
        re.fullmatch(r"[\d.]+", solved.value) and float(solved.value) <= points
    ):
        yield f"it ends in the value {solved.value[:40]}, which is no number of points. {_ADVICE}"
    with suppress(SyntaxError):
        tree = ast.parse(source)
        for line in ast.walk(tree):
            if isinstance(line, ast.Expr) and not (solved.value and line is tree.body[-1]):
                text = ast.unparse(line)
                compares = isinstance(line.value, ast.Compare) or _COMPARING.search(text)
                if compares and not re.search(r"assert|\bcheck\(", text, re.IGNORECASE):
                    yield f"nothing follows from {text[:60]}. {_ADVICE}"
