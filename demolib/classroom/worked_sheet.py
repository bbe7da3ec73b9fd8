"""A lecturer's worked sheet: finding its tasks, and making sure that no solution is handed out."""

import ast
import builtins
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.utils import is_grade, is_task

from demolib.classroom.sheet import (
    FORMAT,
    apply_steps,
    blank,
    grade_id,
    heading_of,
    is_test,
    read_notebook,
)
from demolib.course.workbook import digest

_POINTS = re.compile(r"\((\d+(?:[.,]\d+)?) points?\)")
_GIVEAWAY = re.compile(r"(?i)\*\*\s*(model answer|marking guide)|(begin|end) +(solution|hidden)")


def prepare(path: Path, name: str) -> NotebookNode:
    """The clean sheet from a worked one: no solutions, but still with its hidden tests."""
    notebook = read_notebook(path)
    notebook.metadata.demolib = {"format": FORMAT, "sheet": name}
    try:
        label_cells(notebook)
        apply_steps(notebook, "LockCells", "ClearSolutions", "ClearMarkScheme", "ComputeChecksums")
        for number, cell in enumerate(apply_steps(blank(notebook), "CheckCellMetadata").cells, 1):
            if found := _GIVEAWAY.search(cell.source):
                raise ValueError(
                    f"Students would see {found[0]!r} in cell {number}. Write the marks exactly as "
                    "in the bundled sheets, and begin a cell of its own with **Model answer.**"
                )
        _check_points(notebook)
    except Exception as error:  # nbgrader's complaints come as several kinds
        raise ValueError(f"{path} cannot be handed out: {str(error).splitlines()[0]}") from None
    return notebook


def label_cells(notebook: NotebookNode) -> None:
    """Give answers and tests nbgrader's metadata where they lack it, judging by their text."""
    heading, seen = "", Counter[str]()
    for number, cell in enumerate(notebook.cells, 1):
        heading = heading_of(cell) or heading
        prose = cell.source.lstrip().lower() if cell.cell_type == "markdown" else ""
        written = prose.startswith("**model answer")
        solution, test = "BEGIN SOLUTION" in cell.source, "BEGIN HIDDEN TESTS" in cell.source
        # An old notebook has no ids. These stay the same when another task is put in above.
        role = f"{_POINTS.sub('', heading)} {cell.cell_type} {written or solution} {test}"
        seen[role] += 1
        cell.id = grade_id(cell) or cell.id or digest(f"{role} {seen[role]}".encode())[:12]
        if grade_id(cell) or not (written or solution or test):
            continue
        if solution and test:
            raise ValueError(f"Cell {number} has both a solution and its test. Make two cells.")
        marks = {"grade": written or test, "solution": written or solution, "task": False}
        cell.metadata.nbgrader = {**marks, "locked": test, "schema_version": 3, "grade_id": cell.id}
        if written or test:
            if not (points := _POINTS.search(heading)):
                raise ValueError(f"End the heading above cell {number} in '(2 points)'.")
            cell.metadata.nbgrader.points = float(points[1].replace(",", "."))
    for name, count in Counter(cell.id for cell in notebook.cells).items():
        if count > 1:
            raise ValueError(f"{count} cells are called {name}. Make new cells, not copies.")


def _check_points(notebook: NotebookNode) -> None:
    """Raise a ValueError unless each heading's points equal those of the cells below it."""
    heading, points = "", {"": 0.0}
    for cell in notebook.cells:
        heading = found if _POINTS.search(found := heading_of(cell)) else heading
        worth = cell.metadata.nbgrader.points if is_grade(cell) or is_task(cell) else 0
        points[heading] = points.get(heading, 0) + worth
    for heading, total in points.items():
        if (said := _POINTS.search(heading)) and float(said[1].replace(",", ".")) != total:
            raise ValueError(
                f"The cells under {heading!r} give {total:g} points. A task needs one cell with "
                "hidden tests, or one model answer. In a bundled task, change the points in the "
                "heading and in the metadata of that cell."
            )
    if not any(points.values()):
        raise ValueError("It has no task: no hidden test, and no model answer.")


def unknown_names(clean: NotebookNode) -> list[str]:
    """Names that the tests use, though no code or `name` that students see has them."""
    shown = (
        cell.source if cell.cell_type == "code" else " ".join(re.findall("`[^`]*`", cell.source))
        for cell in blank(clean).cells
        if not is_test(cell)
    )
    known, used = {*re.findall(r"\w+", " ".join(shown)), *dir(builtins), "check"}, set[str]()
    for cell in filter(is_test, clean.cells):
        with suppress(SyntaxError):
            for node in ast.walk(ast.parse(cell.source)):
                if isinstance(node, ast.Name):
                    (used if isinstance(node.ctx, ast.Load) else known).add(node.id)
                known.update(str(getattr(node, field, "")) for field in ("name", "asname", "arg"))
    return sorted(used - known)


def files_beside(notebook: Path) -> dict[str, Path]:
    """The data files in a worked sheet's folder, by relative path, without its own exports."""
    exports = [notebook.with_suffix(kind) for kind in (".html", ".pdf", ".py", ".md", ".tex")]
    found = {path.relative_to(notebook.parent): path for path in notebook.parent.rglob("*")}
    return {
        name.as_posix(): path
        for name, path in sorted(found.items())
        if path.is_file()
        and ".ipynb" not in path.name
        and path not in exports
        and not any(part.startswith((".", "__")) for part in name.parts)
    }
