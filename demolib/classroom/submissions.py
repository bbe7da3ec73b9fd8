"""Finding each student's notebook for each sheet, whatever she has called it."""

import re
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode

from demolib.classroom.matching_cells import Original
from demolib.classroom.sheet import MOST_BYTES, read_notebook

FOUND, MISSING, WRONG_SHEET, TWO_FILES = "found", "missing", "wrong sheet", "two files"
NO_NOTEBOOK, TOO_LARGE = "not a notebook", "too large"
_IGNORED = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini", "timestamp.txt")


class Submission(NamedTuple):
    """A student's work for one sheet, or why there is none to run."""

    status: str
    note: str = ""
    notebook: NotebookNode | None = None


class _File(NamedTuple):
    name: str
    label: str | None  # the sheet that its name or folder points to
    sheet: str | None  # the sheet that it holds
    found: Submission


def which_sheet(notebook: NotebookNode, originals: dict[str, Original]) -> str | None:
    """The sheet whose fixed cells, or failing that whose cell ids, the notebook has."""
    likeness = {name: original.likeness(notebook) for name, original in originals.items()}
    claimed = str(notebook.metadata.demolib.get("sheet"))
    best = max(likeness, key=lambda name: (likeness[name], name == claimed))
    if likeness.get(claimed, 0) > 0.4 or likeness[best] > 0.4:
        return claimed if likeness.get(claimed, 0) > 0.4 else best
    for name, original in originals.items():
        others = set().union(*(o.texts for other, o in originals.items() if other != name))
        if any(
            original.identify(cell) in original.texts.keys() - others
            for cell in notebook.cells
            if "nbgrader" in cell.metadata
        ):
            return name
    return None


def find(
    folder: Path, sheets: list[str], originals: dict[str, Original], given: set[str]
) -> dict[str, Submission]:
    """What `folder` holds for each of the sheets. `given` names the data files handed out."""
    files = []
    for path in sorted(folder.rglob("*")) if not folder.is_symlink() else []:
        name = path.relative_to(folder)
        litter = any(part.startswith(".") or part in _IGNORED for part in name.parts)
        if not litter and path.name not in given and (path.is_symlink() or not path.is_dir()):
            found = _read(path)
            sheet = which_sheet(found.notebook, originals) if found.notebook else None
            files.append(_File(name.as_posix(), _sheet_named_in(name, originals), sheet, found))
    return {sheet: _choose(sheet, files, sheets) for sheet in sheets}


def _read(path: Path) -> Submission:
    if path.is_symlink() or not path.is_file():  # a link could lead to the solutions
        return Submission(NO_NOTEBOOK, f"{path.name} is a link, not a file.")
    try:
        return Submission(FOUND, "", read_notebook(path))
    except ValueError as error:
        status = TOO_LARGE if path.stat().st_size > MOST_BYTES else NO_NOTEBOOK
        return Submission(status, str(error))
    except OSError as error:
        return Submission(NO_NOTEBOOK, f"{path.name} cannot be read: {error.strerror}.")


def _sheet_named_in(name: Path, sheets: dict[str, Original]) -> str | None:
    for part in name.parts:
        for sheet in sorted(sheets, key=len, reverse=True):
            number = f"0?{int(sheet)}" if sheet.isdigit() else re.escape(sheet)
            copy = r"(?<!copy)(?<!\()"  # Untitled-Copy1 and file (2) are not sheets 1 and 2
            if re.search(rf"(?<!\d){copy}(?<!untitled){number}(?!\d)", part, re.IGNORECASE):
                return sheet
    return None


def _choose(sheet: str, files: list[_File], assigned: list[str]) -> Submission:
    """The one file that holds this sheet, or else the reason why there is none to grade."""
    holding = [file for file in files if file.sheet == sheet]
    holding = [file for file in holding if file.label not in {*assigned} - {sheet}] or holding
    different = {
        tuple(c.source for c in f.found.notebook.cells): f for f in holding if f.found.notebook
    }
    if len(different) > 1:
        names = " and ".join(file.name for file in different.values())
        note = f"{names} differ. Put a dot before the name of the one that should not count."
        return Submission(TWO_FILES, note)
    if holding:
        return holding[0].found
    # What is left over may have been meant for this sheet.
    spare = [f for f in files if f.label not in assigned and f.sheet not in assigned]
    placed = any(file.sheet in assigned for file in files)  # then a PDF is likely its companion
    for file in (*(file for file in files if file.label == sheet), *([] if placed else spare)):
        if file.found.status != FOUND:
            return file.found
        holds = f"sheet {file.sheet}" if file.sheet else "none of the sheets"
        return Submission(WRONG_SHEET, f"{file.name} holds {holds}.")
    others = f" Not used: {', '.join(file.name for file in spare[:5])}." if spare else ""
    return Submission(MISSING, f"Nothing was handed in for it.{others}")
