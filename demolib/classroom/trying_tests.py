"""Making sure that a lecturer's tests can fail, by trying blank, right and wrong answers."""

import ast
import json
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from demolib.classroom.running.execute import Limits, Outcome, Runner
from demolib.classroom.running.sandbox import why_no_sandbox
from demolib.classroom.scoring import judge
from demolib.classroom.sheet import apply_steps, is_test, new_cell, parts
from demolib.course.workbook import digest

_COMPARING = ("isclose", "allclose", "array_equal", "equals")
_FORM = re.compile(
    r"\b(isinstance|len|callable|type|hasattr|set|list|sorted|isfinite|isnan)\(| in "
    r"|\.(shape|index|columns|ndim|size|dtypes?|empty|keys|name|isna|notna|isnull|notnull)\b"
)
_DIRECTIONS = (1, -1)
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
    trial = _with_wrong_answers(worked, unsolved)
    outcomes = runner.run(trial, {}, files)
    solved, blank = judge(trial, outcomes)[1], judge(unsolved, runner.run(unsolved, {}, files))[1]
    tests = {cell.id: _parsed(cell.source) for cell in filter(is_test, worked.cells)}
    faults, unpassed = [], []
    for part in parts(worked):
        if part.cell not in tests or not part.points:
            continue
        reasons = [*_idle_lines(tests[part.cell], outcomes[part.cell], part.points)]
        if blank[part.cell]["points"] == part.points:
            reasons.append("a blank sheet passes it. Make it look at the answer, with assert.")
        wrong = [solved.get(_trial_id(part.cell, direction)) for direction in _DIRECTIONS]
        passes_wrong = all(finding and finding["points"] == part.points for finding in wrong)
        if passes_wrong and not _checks_form_only(tests[part.cell]):
            reasons.append(f"answers that are far too high or low pass it. {_ADVICE}")
        if reasons:
            faults.append(f"The test of '{part.title}' cannot fail: {reasons[0]}")
        elif solved[part.cell]["points"] != part.points:
            unpassed.append(part.title)
    return faults, unpassed


def _with_wrong_answers(worked: NotebookNode, unsolved: NotebookNode) -> NotebookNode:
    """The sheet with each test repeated on shifted answers, which the kernel then puts back."""
    cells, answers = [], set[str]()
    for cell, given in zip(worked.cells, unsolved.cells, strict=True):
        cells.append(cell)
        if is_test(cell):
            names = sorted(answers & _mentioned(_parsed(cell.source)))
            for direction in _DIRECTIONS if names else ():
                source = (
                    "import demolib.classroom.running.wrong_answers as _wrong\n"
                    f"_wrong.spoil(globals(), {names}, {direction})\n{cell.source}"
                )
                name = _trial_id(cell.id, direction)
                cells.append(new_cell("code", source, name, cell.metadata.nbgrader))
        elif cell.cell_type == "code":
            shown = set(_as_python(given.source).splitlines())
            lines = _as_python(cell.source).splitlines()
            for statement in _parsed(cell.source).body:
                is_solution = not shown.issuperset(
                    lines[statement.lineno - 1 : statement.end_lineno]
                )
                if is_solution or answers & _mentioned(statement):  # or it follows from one
                    answers.update(_made(statement))
    return nbformat.from_dict({**worked, "cells": cells})


def _trial_id(test: str, direction: int) -> str:
    return f"wrong{direction}-{test}"


def _as_python(source: str) -> str:
    return str(TransformerManager().transform_cell(source))


def _parsed(source: str) -> ast.Module:
    try:
        return ast.parse(_as_python(source))
    except SyntaxError:
        return ast.parse("")


def _mentioned(code: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(code) if isinstance(node, ast.Name)}


def _made(code: ast.AST) -> Iterator[str]:
    """The variables that the code sets or fills, and the functions that it defines."""
    match code:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name) | ast.Name(name, ast.Store()):
            yield name
        case (
            ast.Subscript(whole, ctx=ast.Store())
            | ast.Attribute(whole, ctx=ast.Store())
            | ast.Attribute(whole, "append" | "extend" | "update")
        ):
            yield from re.findall(r"^\w+", ast.unparse(whole))
        case ast.comprehension():
            pass
        case _:
            for child in ast.iter_child_nodes(code):
                yield from _made(child)


def _checks_form_only(test: ast.Module) -> bool:
    """Whether the test insists on a type or a shape, and compares no values."""
    nodes = [*ast.walk(test)]
    deciding = (ast.Assert, ast.If) if any(isinstance(n, ast.Raise) for n in nodes) else ast.Assert
    insists = any(isinstance(n, deciding) and _FORM.search(ast.unparse(n.test)) for n in nodes)
    comparisons = (ast.unparse(node) for node in nodes if _is_comparison(node))
    return insists and all(_FORM.search(text) or " is " in text for text in comparisons)


def _is_comparison(node: ast.AST) -> bool:
    called = ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""
    return isinstance(node, ast.Compare) or called in _COMPARING


def _idle_lines(test: ast.Module, solved: Outcome, points: float) -> Iterator[str]:
    """Comparisons that decide nothing. No run shows them if another line of the test can fail.

    nbgrader takes a plain number at a test's end for its points, and passes over all else.
    """
    is_points = re.fullmatch(r"[\d.]+", solved.value) and float(solved.value) <= points
    if solved.value and not is_points:
        yield f"it ends in the value {solved.value[:40]}, which is no number of points. {_ADVICE}"
    for line in ast.walk(test):
        if isinstance(line, ast.Assert) and isinstance(line.test, ast.Tuple):
            yield "the brackets around its condition and message are always true. Remove them."
        elif isinstance(line, ast.Expr) and not (solved.value and line is test.body[-1]):
            text = ast.unparse(line)
            compares = _is_comparison(line.value) or any(f"{f}(" in text for f in _COMPARING)
            if compares and not re.search(r"assert|\bcheck\(", text, re.IGNORECASE):
                yield f"nothing follows from {text[:60]}. {_ADVICE}"
