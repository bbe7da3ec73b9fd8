"""Rebuilding a submission on the clean sheet, so that damage to the notebook costs nothing.

Texts, given code and tests come from the clean sheet. Answers come from the student, and the
cells that she added stay where she put them.
"""

import ast
import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode
from nbgrader.utils import is_solution

from demolib.course.grading.sheet import CODE_STUB, OWN, grade_id, is_test, new_cell, with_own


class Original:
    """A sheet in all the versions that were handed out, by which its cells are recognised."""

    def __init__(self, blanks: Sequence[NotebookNode]) -> None:
        self.texts: dict[str, set[str]] = defaultdict(set)
        for notebook in blanks:
            for cell in notebook.cells:
                self.texts[cell.id].add(_plain(cell.source))
        self.all_texts = set().union(*self.texts.values())
        answers = {cell.id for notebook in blanks for cell in notebook.cells if is_solution(cell)}
        self.landmarks: dict[str, str] = {}
        for notebook in blanks:
            for cell in notebook.cells:
                if cell.id not in answers:
                    self.landmarks.setdefault(_landmark(cell), cell.id)

    def identify(self, cell: NotebookNode) -> str | None:
        """Which of the sheet's cells this is, or is a copy or a part of."""
        for name in (grade_id(cell), cell.id):
            if name in self.texts:
                return name
        return self.landmarks.get(_landmark(cell))

    def likeness(self, notebook: NotebookNode) -> float:
        """The share of this sheet's fixed cells that the notebook has."""
        found = {_landmark(cell) for cell in notebook.cells} & self.landmarks.keys()
        return len({self.landmarks[mark] for mark in found}) / len(set(self.landmarks.values()))


def rebuild(
    clean: NotebookNode, original: Original, submitted: NotebookNode, own: dict[str, Any]
) -> tuple[NotebookNode, list[str]]:
    """The sheet to run, and a word on each kind of repair. `own` is her country and year."""
    rebuilt = nbformat.from_dict(clean)  # a copy
    slots = {cell.id: cell for cell in rebuilt.cells}
    after: dict[str | None, list[NotebookNode]] = {None: []}  # her cells, by the one they follow
    place, seen, repairs = None, set(), set[str]()
    for name, cell in _join_splits([(original.identify(c), c) for c in submitted.cells], repairs):
        slot, text = slots.get(name or ""), _plain(cell.source)
        untouched = text in original.texts.get(name or "", ()) or text in original.all_texts
        if slot is not None and name in seen:
            repairs.add("A copied or split cell was sorted out.")
        seen.add(name)
        if slot is not None and is_solution(slot):
            if untouched or not text:
                continue
            if name not in after:
                slot.source, place = cell.source, name
                after[name] = []
                continue
            if text == _plain(slot.source):
                continue
            cell = new_cell(slot.cell_type, cell.source, "")
        elif slot is not None:
            if name not in after:
                place, after[name] = name, []
            if is_test(slot) and not untouched:
                repairs.add("An edited test was restored.")
            if is_test(slot) or slot.cell_type != "code":
                continue
        if text and not untouched:
            after[place].append(new_cell(cell.cell_type, cell.source, ""))

    if any(is_test(slot) and name not in seen for name, slot in slots.items()):
        repairs.add("A missing test was put back.")
    if any(is_solution(slot) and name not in seen for name, slot in slots.items()):
        repairs.add("Answers without their labels were found by their place.")
    rebuilt.cells = _assemble(slots, after)
    for number, cell in enumerate(rebuilt.cells):
        cell.id = cell.id or f"added-{number}"
        if cell.cell_type == "code":
            cell.source = with_own(cell.source, own)
    return rebuilt, sorted(repairs)


def _assemble(
    slots: dict[str, NotebookNode], after: dict[str | None, list[NotebookNode]]
) -> list[NotebookNode]:
    """Cells that she lacks or left blank go before her own, but missing tests go after them."""
    stretches: list[tuple[list[NotebookNode], list[NotebookNode]]] = [([], after[None])]
    for name, slot in slots.items():
        if name in after:
            stretches.append(([], after[name]))
        stretches[-1][0].append(slot)
    cells = []
    for ours, hers in stretches:
        tests = [cell for cell in ours if is_test(cell) and cell.id not in after]
        for answer in filter(is_solution, ours):
            hers = _adopt(answer, hers, blank=answer.id not in after)
        if hers:
            ours = [*(cell for cell in ours if cell not in tests), *hers, *tests]
        cells += ours
    return cells


def _adopt(answer: NotebookNode, hers: list[NotebookNode], blank: bool) -> list[NotebookNode]:
    """Prose beside a written answer is part of it. Otherwise nobody would mark it."""
    if answer.cell_type == "code" or not answer.metadata.nbgrader.get("grade"):
        return hers
    prose = [cell for cell in hers if cell.cell_type != "code" or not _compiles(cell.source)]
    if prose:
        answer.source = "\n\n".join(cell.source for cell in [answer] * (not blank) + prose)
    return [cell for cell in hers if cell not in prose]


def _join_splits(
    cells: list[tuple[str | None, NotebookNode]], repairs: set[str]
) -> list[tuple[str | None, NotebookNode]]:
    """Put code together again that was split inside a function, a loop or brackets."""
    joined: list[tuple[str | None, NotebookNode]] = []
    for name, cell in cells:
        before, last = joined[-1] if joined else (None, None)
        related = name is None or before is None or name == before
        if last is not None and related and last.cell_type == cell.cell_type == "code":
            whole = f"{last.source}\n{cell.source}"
            indented = cell.source.lstrip("\n").startswith((" ", "\t"))
            broken = indented or not _compiles(last.source) or not _compiles(cell.source)
            if broken and _compiles(whole):
                joined[-1] = (before or name, new_cell("code", whole, ""))
                repairs.add("A copied or split cell was sorted out.")
                continue
        joined.append((name, cell))
    return joined


@lru_cache(5000)
def _compiles(source: str) -> bool:
    """Compiling runs nothing."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            code = TransformerManager().transform_cell(source[:50_000])
            compile(code, "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except Exception:  # mostly SyntaxError; absurd code raises others
        return False
    return True


@lru_cache(5000)
def _plain(source: str) -> str:
    """Without what differs between handouts, or after a trip through another editor."""
    return " ".join(OWN.sub(r"\1", source).replace(CODE_STUB, "").split())


def _landmark(cell: NotebookNode) -> str:
    """What a fixed cell is known by when its labels are gone: its heading, or its whole text."""
    heading = re.match(r"#+ .*", cell.source) if cell.cell_type == "markdown" else None
    return _plain(heading[0] if heading else cell.source) or "(empty)" + cell.id
