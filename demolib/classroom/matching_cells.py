"""Recognising a sheet's cells in a student's notebook, with or without their labels."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from nbformat import NotebookNode
from nbgrader.utils import compute_checksum, is_solution

from demolib.classroom.sheet import CODE_STUB, OWN, TEXT_STUB, as_handed_out, grade_id


class Original:
    """A sheet in all the versions that were handed out, by which its cells are recognised."""

    def __init__(self, blanks: Sequence[NotebookNode]) -> None:
        self.texts: dict[str, set[str]] = defaultdict(set)
        self.lines: set[str] = set()
        for notebook in blanks:
            for cell in notebook.cells:
                self.texts[cell.id].add(comparable(cell.source))
                self.lines.update(map(comparable, cell.source.splitlines()))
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

    def added_to(self, cell: NotebookNode) -> str:
        """The lines of a question or a test that are the student's own."""
        lines = cell.source.splitlines()
        hers = (line for line in lines if comparable(line) not in self.lines or not line.strip())
        return "\n".join(hers)

    def is_given(self, cell: NotebookNode) -> bool:
        """Whether the cell is as it was handed out."""
        return comparable(cell.source) in self.all_texts or _fits_checksum(cell)

    def is_all(self, notebook: NotebookNode) -> bool:
        """Whether the notebook holds nothing of the student's own."""
        return all(self.is_given(cell) or not cell.source.strip() for cell in notebook.cells)

    def likeness(self, notebook: NotebookNode) -> float:
        """The share of this sheet's fixed cells that the notebook has."""
        found = {_landmark(cell) for cell in notebook.cells} & self.landmarks.keys()
        return len({self.landmarks[mark] for mark in found}) / len(set(self.landmarks.values()))


@lru_cache(5000)
def comparable(source: str) -> str:
    """A cell's text without what differs between handouts: country, year, stubs and spacing."""
    text = OWN.sub(r"\1", as_handed_out(source)).replace(CODE_STUB, "").replace(TEXT_STUB, "")
    return " ".join(text.split())


def _landmark(cell: NotebookNode) -> str:
    """What a fixed cell is known by when its labels are gone: its heading, or its whole text."""
    heading = re.match(r"#+ .*", cell.source) if cell.cell_type == "markdown" else None
    return comparable(heading[0] if heading else cell.source) or "(empty)" + cell.id


def _fits_checksum(cell: NotebookNode) -> bool:
    """Whether a question still fits its checksum, though another release may word it otherwise."""
    marks = cell.metadata.get("nbgrader", {})
    fixed = cell.cell_type == "markdown" and marks.get("locked") and not is_solution(cell)
    try:
        return bool(fixed and marks["checksum"] == compute_checksum(cell))
    except (LookupError, AttributeError, TypeError, ValueError):  # damaged metadata
        return False
