"""Finding each student's notebook for each sheet, whatever she has called it."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode

from demolib.classroom.matching_cells import Original
from demolib.classroom.platforms.arrivals import Arrival, Arrivals
from demolib.classroom.platforms.senders import Sender
from demolib.classroom.sheet import TooLarge, read_notebook
from demolib.course.workbook import digest

FOUND, MISSING, WRONG_SHEET, TWO_FILES = "found", "missing", "wrong sheet", "two files"
NO_NOTEBOOK, TOO_LARGE = "not a notebook", "too large"
_IGNORED = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini", "timestamp.txt")


class Submission(NamedTuple):
    """A student's work for one sheet, or why there is none to run."""

    status: str
    note: str = ""
    notebook: NotebookNode | None = None
    doubts: tuple[str, ...] = ()  # for the lecturer alone
    arrival: Arrival | None = None
    untouched: bool = False
    shared: str = ""  # the partner whose submission counts for her


class _File(NamedTuple):
    name: str
    label: str | None  # the sheet that its name or folder points to
    sheet: str | None  # the sheet that it holds
    found: Submission
    content: str  # a digest
    time: list[float]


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


class Finder:
    """Looks through students' folders. `given` names the data files that were handed out."""

    def __init__(
        self, originals: dict[str, Original], given: set[str], arrivals: Arrivals, newest: bool
    ) -> None:
        self.originals, self.given, self.arrivals, self.newest = originals, given, arrivals, newest

    def find(
        self, folder: Path, sheets: list[str], hers: Callable[[str], Original]
    ) -> dict[str, Submission]:
        """What the folder holds for each of the sheets. `hers` gives a sheet as she got it."""
        files = []
        for path in sorted(folder.rglob("*")) if not folder.is_symlink() else []:
            name = path.relative_to(folder)
            litter = any(part.startswith(".") or part in _IGNORED for part in name.parts)
            if litter or path.name in self.given or (path.is_dir() and not path.is_symlink()):
                continue
            found, content = _read(path)
            sheet = which_sheet(found.notebook, self.originals) if found.notebook else None
            arrival = self.arrivals.of(folder.name, content)
            untouched = bool(
                found.notebook and sheet in sheets and hers(sheet).is_all(found.notebook)
            )
            found = found._replace(arrival=arrival, untouched=untouched)
            time = arrival["time"] if arrival else [path.lstat().st_mtime]
            label = _sheet_named_in(name, self.originals)
            files.append(_File(name.as_posix(), label, sheet, found, content, time))
        return {sheet: self._choose(folder.name, sheet, files, sheets) for sheet in sheets}

    def _choose(
        self, student: str, sheet: str, files: list[_File], sheets: list[str]
    ) -> Submission:
        """The one file that holds her work on this sheet, or else the reason why there is none."""
        holding = [file for file in files if file.sheet == sheet]
        worked = [file for file in holding if not file.found.untouched]
        # Her work may be in a file that cannot be read.
        unread = [file for file in files if not file.sheet and file.label in (sheet, None)]
        if worked:
            found = self._one_of(worked, self.arrivals.passed_over(student, sheet))
            newest = max(file.time for file in worked)
            doubts = [
                f"A later file does not count: {file.found.note}"
                for file in unread
                if file.found.status != FOUND
                and file.name.endswith(".ipynb")
                and file.time >= newest
            ]
            return found._replace(doubts=(*found.doubts, *doubts))
        if holding and unread:  # then the blank beside it is no 0
            found = _unusable(unread[0])
            return found._replace(note=f"The handout is untouched, and {found.note}")
        if holding:
            return holding[0].found._replace(note="The handout is untouched.")
        # What is left over may have been meant for this sheet.
        spare = [f for f in files if f.label not in sheets and f.sheet not in sheets]
        placed = any(file.sheet in sheets for file in files)  # then a PDF is likely its companion
        named = [f for f in files if f.label == sheet and f.sheet not in sheets]
        misnamed = [f for f in files if f.name.startswith(sheet) and f.sheet != sheet]
        if meant := [*named, *misnamed, *([] if placed else spare)]:
            return _unusable(meant[0])
        others = f" Not used: {', '.join(file.name for file in spare[:5])}." if spare else ""
        return Submission(MISSING, f"Nothing was handed in for it.{others}")

    def _one_of(self, files: list[_File], passed_over: list[str]) -> Submission:
        """Of several versions, the newest if the lecturer has asked for that, now or before."""
        files = sorted(files, key=lambda file: file.time)
        versions = list({_sources(file): file for file in files}.values())
        versions.sort(key=lambda file: file.time)
        senders = {
            tuple(arrival["sender"])
            if arrival and not arrival["sure"] and arrival["sender"][0]
            else ()
            for arrival in (file.found.arrival for file in versions)
        }
        cure = "Add --newest, or put a dot before the name of the one that should not count."
        if len(senders) > 1 or (versions[1:] and versions[-1].time == versions[-2].time):
            why = "came from different senders" if len(senders) > 1 else "are equally new"
            cure = f"They {why}. Put a dot before the name of the one that should not count."
        elif self.newest:
            passed_over[:] = [f.content for f in files if _sources(f) != _sources(versions[-1])]
        left = [file for file in versions if file.content not in passed_over] or versions
        if len(left) > 1:
            names = " and ".join(sorted(file.name for file in left))
            return Submission(TWO_FILES, f"{names} differ.", doubts=(cure,))
        if len(versions) == 1:
            return left[0].found
        sent = [Sender(*file.found.arrival["sender"]) for file in versions if file.found.arrival]
        unsure = len({*sent}) > 1 or not all(sender.platform for sender in sent)
        doubts = ("The platform does not say that one person sent them all.",) if unsure else ()
        note = f"Of {len(versions)} versions, {left[0].name} counts."
        return left[0].found._replace(note=note, doubts=doubts)


def _unusable(file: _File) -> Submission:
    """Why a file that may have been meant for a sheet does not count."""
    if file.found.status != FOUND:
        return file.found
    holds = f"sheet {file.sheet}" if file.sheet else "none of the sheets"
    return Submission(WRONG_SHEET, f"{file.name} holds {holds}.", arrival=file.found.arrival)


def _sources(file: _File) -> tuple[str, ...]:
    return tuple(cell.source for cell in file.found.notebook.cells) if file.found.notebook else ()


def _read(path: Path) -> tuple[Submission, str]:
    if path.is_symlink() or not path.is_file():  # a link could lead to the solutions
        return Submission(NO_NOTEBOOK, f"{path.name} is a link, not a file."), ""
    try:
        try:
            found = Submission(FOUND, "", read_notebook(path))
        except TooLarge as error:
            return Submission(TOO_LARGE, str(error)), ""
        except ValueError as error:
            found = Submission(NO_NOTEBOOK, str(error))
        return found, digest(path.read_bytes())
    except OSError as error:
        return Submission(NO_NOTEBOOK, f"{path.name} cannot be read: {error.strerror}."), ""


def _sheet_named_in(name: Path, sheets: dict[str, Original]) -> str | None:
    """The first sheet in the path. What a copy adds, as in 07-1, Copy1 or (2), names none."""
    text = re.sub(r"(?i)(copy|untitled) ?\d+|[(\[]\d+[)\]]", "", name.as_posix())
    places: dict[int, str] = {}
    for sheet in sorted(sheets, key=len, reverse=True):
        number = f"0?{int(sheet)}" if sheet.isdigit() else re.escape(sheet)
        if found := re.search(rf"(?<!\d){number}(?!\d)", text, re.IGNORECASE):
            places.setdefault(found.start(), sheet)
    return places[min(places)] if places else None
