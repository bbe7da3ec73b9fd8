"""Rebuilding a submission on the clean sheet, so that damage to the notebook costs nothing.

Texts, given code and tests come from the clean sheet. Answers come from the student, and the
cells that she added stay where she put them.
"""

import ast
import re
import warnings
from functools import lru_cache
from typing import Any

import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode
from nbgrader.utils import is_solution

from demolib.classroom.matching_cells import Original, comparable
from demolib.classroom.sheet import TEXT_STUB, is_test, new_cell, with_own

AGAIN = "again-"  # begins the id of a test that is repeated after the cells she put below it
ELSEWHERE = "*No answer here. See the text that the student added elsewhere on this sheet.*"


def rebuild(
    clean: NotebookNode, original: Original, submitted: NotebookNode, own: dict[str, Any]
) -> tuple[NotebookNode, list[str]]:
    """The sheet to run, and a word on each kind of repair. `own` is her country and year."""
    rebuilt = nbformat.from_dict(clean)  # a copy
    slots = {cell.id: cell for cell in rebuilt.cells}
    after: dict[str | None, list[NotebookNode]] = {None: []}  # her cells, by the one they follow
    place, seen, repairs = None, set(), set[str]()
    for name, cell in _join_splits([(original.identify(c), c) for c in submitted.cells], repairs):
        slot, source, kind = slots.get(name or ""), cell.source, cell.cell_type
        untouched = original.is_given(cell)
        if slot is not None and name in seen:
            repairs.add("A copied or split cell was sorted out.")
        seen.add(name)
        if slot is None:
            source = "" if untouched else source
        elif is_solution(slot):
            kind = slot.cell_type
            bare = re.sub(r"(?m)^\s*#.*", "", source) if kind == "code" else source
            untouched = untouched or comparable(bare) in original.all_texts
            if untouched or comparable(source) == comparable(slot.source):
                continue
            if name not in after:
                slot.source, place, after[name] = source, name, []
                continue
        elif is_test(slot):
            if not untouched:  # what she typed into it runs just before it
                repairs.add("An edited test was restored.")
                after[place].append(new_cell("code", original.added_to(cell), ""))
            place, source = place if name in after else name, ""
            after.setdefault(name, [])
        else:
            again, place = name in after, place if name in after else name
            after.setdefault(name, [])
            if slot.cell_type != "code":
                source = "" if untouched else original.added_to(cell)
            elif untouched:  # given code that she has pasted again, to start afresh
                source = slot.source if again else ""
        # Her own version of the cell with the country, with or without its labels.
        given = slot is not None and not is_solution(slot)
        drawn = given or re.search(r"(?m)^my_country *=", source)
        after[place].append(new_cell(kind, with_own(source, own) if drawn else source, ""))
    after = {name: [c for c in cells if c.source.strip()] for name, cells in after.items()}

    if any(is_test(slot) and name not in seen for name, slot in slots.items()):
        repairs.add("A missing test was put back.")
    if any(is_solution(slot) and name not in seen for name, slot in slots.items()):
        repairs.add("Answers without their labels were found by their place.")
    rebuilt.cells = _assemble(slots, after)
    for number, cell in enumerate(rebuilt.cells):
        cell.id = cell.id or f"added-{number}"
    return rebuilt, sorted(repairs)


def _assemble(
    slots: dict[str, NotebookNode], after: dict[str | None, list[NotebookNode]]
) -> list[NotebookNode]:
    """Put the sheet's cells and hers in order: those she lacks before hers, but tests after."""
    stretches: list[tuple[list[NotebookNode], list[NotebookNode]]] = [([], after[None])]
    for name, slot in slots.items():
        if name in after:
            stretches.append(([], after[name]))
        stretches[-1][0].append(slot)
    cells, wrote = [], any(_is_prose(cell) for hers in after.values() for cell in hers)
    for ours, hers in stretches:
        tests = [cell for cell in ours if is_test(cell) and cell.id not in after]
        for answer in filter(is_solution, ours):
            hers = _add_to_answer(answer, hers, blank=answer.id not in after)
            if wrote and answer.source == TEXT_STUB:
                answer.source = ELSEWHERE
        if ours and is_test(ours[0]) and any(cell.cell_type == "code" for cell in hers):
            test = ours[0]
            tests.append(new_cell("code", test.source, AGAIN + test.id, test.metadata.nbgrader))
        if hers:
            ours = [*(cell for cell in ours if cell not in tests), *hers, *tests]
        cells += ours
    return cells


def _add_to_answer(
    answer: NotebookNode, hers: list[NotebookNode], blank: bool
) -> list[NotebookNode]:
    """Add her prose to the written answer beside it, to be marked. Return her other cells."""
    if answer.cell_type == "code":  # an answer that has lost its labels and become a text cell
        lost = [c for c in hers if blank and re.search("=|def ", c.source) and _compiles(c.source)]
        return [new_cell("code", cell.source, "") if cell in lost else cell for cell in hers]
    prose = list(filter(_is_prose, hers))
    if prose:
        answer.source = "\n\n".join(cell.source for cell in (prose if blank else [answer, *prose]))
    return [cell for cell in hers if cell not in prose]


def _is_prose(cell: NotebookNode) -> bool:
    code = re.sub(r"(?m)^\s*#.*", "", cell.source).strip()
    return cell.cell_type != "code" or not code or not _compiles(code)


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
    """Whether the text is valid IPython code. It is not run."""
    try:
        with warnings.catch_warnings(action="ignore"):
            code = TransformerManager().transform_cell(source[:50_000])
            compile(code, "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except Exception:  # mostly SyntaxError; absurd code raises others
        return False
    return True
