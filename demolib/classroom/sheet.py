"""An exercise sheet: its cells with the solutions taken out, its tasks, and a student's copy."""

import json
import re
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils
from traitlets.config import Config

from demolib.course.workbook import originals

FORMAT, NEWEST_FORMAT = 1, 2  # 2 has personal questions or sealed tests
FILE_BYTES, TEXT_BYTES = 200_000_000, 20_000_000  # with its outputs, and without
CODE_STUB = "# Write your answer in this cell, in as many lines as you need."
TEXT_STUB = "*Double-click here and write your answer.*"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}

OWN = re.compile(r"^(my_country|my_year) *= *(\d+|\"[^\"]*\"|'[^']*') *(#.*)?$", re.MULTILINE)
HIDDEN = re.compile(r"BEGIN HIDDEN TESTS.*?END HIDDEN TESTS", re.DOTALL)
_ATTACHED = re.compile(
    r"!\[([^]]*)\]\(attachment:([^)\"]+)\)|<img[^>]*?\"attachment:([^)\"]+)\"[^>]*>"
)
_BASE64 = re.compile(r"[A-Za-z0-9+/=]+")
_CHOICE = re.compile(r"Put a country of your choice into the next cell, and a year;.*?countries\.")
_YEARS = re.compile(r"^my_year *=.*# any from (\d{4}) to (\d{4})", re.MULTILINE)


class TooLarge(ValueError):
    """A notebook is larger than any honest one."""


class Part(NamedTuple):
    """Something that earns points."""

    cell: str
    title: str
    points: float
    by_hand: bool


def read_notebook(path: Path) -> NotebookNode:
    """Read any notebook that JupyterLab would open, keeping only what grading needs."""
    if path.stat().st_size > FILE_BYTES:
        raise TooLarge(f"{path.name} is larger than {FILE_BYTES // 10**6} MB.")
    return parse_notebook(path.read_bytes(), path.name)


def parse_notebook(content: bytes, name: str) -> NotebookNode:
    """The same for a file's content."""
    try:
        stored = json.loads(content)
        notebook = nbformat.v4.new_notebook()
        notebook.cells = [_read_cell(cell) for cell in stored["cells"]]
        own = stored.get("metadata", {}).get("demolib")
        notebook.metadata = {"kernelspec": KERNEL, "demolib": own if isinstance(own, dict) else {}}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError(f"{name} is not a Jupyter notebook, or a damaged one.") from None
    if sum(len(cell.source) for cell in notebook.cells) > TEXT_BYTES:
        raise TooLarge(f"{name} has over {TEXT_BYTES // 10**6} MB of text and pictures.")
    return notebook


def new_cell(
    kind: str, source: str, name: str, marks: dict[str, Any] | None = None
) -> NotebookNode:
    """A cell without outputs. `marks` is its nbgrader metadata."""
    metadata = {"nbgrader": marks} if marks else {}
    cell = {"cell_type": kind, "id": name, "source": source, "metadata": metadata}
    unrun: dict[str, Any] = {"outputs": [], "execution_count": None} if kind == "code" else {}
    return nbformat.from_dict(cell | unrun)


def _read_cell(stored: dict[str, Any]) -> NotebookNode:
    source = "".join(stored["source"]).replace("\r\n", "\n").encode(errors="replace").decode()
    marks = (stored.get("metadata") or {}).get("nbgrader")
    kind = stored["cell_type"] if stored["cell_type"] in ("code", "markdown") else "raw"
    name = str(stored.get("id", ""))
    if isinstance(attachments := stored.get("attachments"), dict):
        source = _with_pictures(source, attachments)
    return new_cell(kind, source, name, marks if isinstance(marks, dict) else None)


def _with_pictures(source: str, attachments: dict[str, Any]) -> str:
    """Write pasted pictures into the text itself, so that they go wherever it goes."""
    room = 2 * TEXT_BYTES  # one picture can be named many times

    def picture(found: re.Match[str]) -> str:
        nonlocal room
        name = found[2] or found[3]
        kinds = attachments.get(name) or attachments.get(unquote(name))
        for kind, data in kinds.items() if isinstance(kinds, dict) and room > 0 else ():
            data = "".join("".join(data).split())
            if re.fullmatch(r"image/(png|jpeg|gif|webp)", kind) and _BASE64.fullmatch(data):
                room -= len(data)
                return f'![{found[1] or ""}](data:{kind};base64,{data} "{name}")'
        return found[0]

    return _ATTACHED.sub(picture, source)


def without_pictures(source: str) -> str:
    """The text as it was typed, with the names of its pictures in their place."""
    return re.sub(r'\(data:image/\w+;base64,\S+ "([^"]*)"\)', r"(attachment:\1)", source)


def grade_id(cell: NotebookNode) -> str:
    """The name under which nbgrader knows the cell, if any."""
    return str(cell.metadata.get("nbgrader", {}).get("grade_id", ""))


def is_test(cell: NotebookNode) -> bool:
    """Whether the cell gives points by running."""
    return cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell)


def blank(clean: NotebookNode) -> NotebookNode:
    """The sheet as students see it."""
    return apply_steps(deepcopy(clean), "ClearHiddenTests", "ComputeChecksums")


def personal(notebook: NotebookNode, own: dict[str, Any]) -> NotebookNode:
    """A copy with the student's `my_country` and `my_year` filled in."""
    notebook = nbformat.from_dict(notebook)  # a copy
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source = with_own(cell.source, own)
        else:
            cell.source = as_handed_out(cell.source)
        if grade_id(cell):
            cell.metadata.nbgrader.checksum = utils.compute_checksum(cell)
    return notebook


def as_handed_out(text: str) -> str:
    """A text as in a handout: no choice of country, and no links to lessons or solutions."""
    text = _CHOICE.sub("The next cell holds your own country and year.", without_solution(text))
    return re.sub(r"\[([^][]*)\]\(\.\./[^)]*\)", r"\1", text)


def without_solution(text: str) -> str:
    """The text without the paragraph at the end of a sheet that links its solution."""
    return re.sub(r"(?m)^[^|\n]*\]\(\.\./\.\./solutions/.*\n*", "", text)


def with_own(source: str, own: dict[str, Any]) -> str:
    """The code, with each line that sets `my_country` or `my_year` setting the given value."""

    def line(found: re.Match[str]) -> str:
        name = found[1]
        return f"{name} = {json.dumps(own[name], ensure_ascii=False)}" if name in own else found[0]

    return OWN.sub(line, source)


def years_of(notebook: NotebookNode) -> range | None:
    """The years that can be drawn, from a line like `my_year = 2020  # any from 1990 to 2020`."""
    for cell in notebook.cells:
        if found := _YEARS.search(cell.source):
            return range(int(found[1]), max(int(found[1]), int(found[2])) + 1)
    return None


def parts(notebook: NotebookNode) -> list[Part]:
    """Each test and each written answer, named after the heading above it."""
    found, heading = [], ""
    for cell in notebook.cells:
        heading = (not utils.is_solution(cell) and heading_of(cell)) or heading
        if utils.is_grade(cell) or utils.is_task(cell):
            title = re.sub(r"\s*\([\d.]+ points?\)", "", heading) or cell.id
            points = float(cell.metadata.nbgrader.get("points", 0))
            found.append(Part(cell.id, title, points, not is_test(cell)))
    return found


def heading_of(cell: NotebookNode) -> str:
    """The last heading in a text cell, if any."""
    headings = re.findall(r"^#+ +(.*)", cell.source, re.MULTILINE)
    return headings[-1] if headings and cell.cell_type == "markdown" else ""


def apply_steps(notebook: NotebookNode, *steps: str) -> NotebookNode:
    """Run these preprocessors of nbgrader on the notebook itself."""
    config = Config(ClearSolutions=Config(code_stub={"python": CODE_STUB}, text_stub=TEXT_STUB))
    for step in steps:
        getattr(preprocessors, step)(config=config).preprocess(notebook, {})
    return notebook


def bundled() -> dict[str, NotebookNode]:
    """The blank sheets of the workbook."""
    paths = (path for name, path in originals().items() if name.startswith("exercises/"))
    return {path.parent.name: read_notebook(path) for path in paths}
