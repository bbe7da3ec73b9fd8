"""A notebook as a page of MyST Markdown."""

import posixpath
import re
from collections.abc import Collection
from pathlib import Path
from urllib.parse import unquote

from nbconvert.preprocessors import CoalesceStreamsPreprocessor
from nbformat import NotebookNode

from demolib.classroom.sheet import without_solution
from demolib.course.workbook import FRONT_PAGE
from demolib.publish.contents import is_sheet, page_of
from demolib.publish.live import link_to
from demolib.publish.outputs import Outputs, fenced

SHEET_NOTE = "This sheet is for reading. To fill it in and have it checked, run `demolib start`."
FRONT_NOTE = (
    "This is the course as a book. To run its code, move its figures, have your answers checked "
    "and see the worked ones, install demolib and run `demolib start`."
)
LIVE_NOTE = (
    '<a class="live" href="{}">Open this page as a live notebook</a>, to run its code and have '
    "your answers checked. There is nothing to install. Your work is saved in this browser only, "
    "and *File → Download* keeps a copy."
)
# Code comes first, so that what looks like a link inside it is left alone.
_LINK = re.compile(r"(`+).*?\1|\[([^\[\]]*)\]\((?!\w+:)([^()\s#]*)(#[^()\s]*)?\)", re.DOTALL)


def page(name: str, notebook: NotebookNode, names: Collection[str], site: Path, live: bool) -> str:
    """A notebook as Markdown. `names` are those in the book. Pictures are written to `site`."""
    CoalesceStreamsPreprocessor().preprocess(notebook, {})
    outputs = Outputs(notebook, site, up="../" * page_of(name).count("/"))
    blocks = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            text = cell.source.replace("Double-click here and write your answer.", "Your answer.")
            blocks.append(relink(without_solution(text), name, names))
        elif cell.id.startswith("check-") and not is_sheet(name):
            continue  # a reader of the book has the folded answer instead
        elif cell.cell_type == "code" and cell.source.strip():
            if not cell.metadata.get("jupyter", {}).get("source_hidden"):
                blocks.append(fenced("python", cell.source))
            blocks += [relink(outputs.show(output), name, names) for output in cell.outputs]
    title, _, rest = blocks[0].partition("\n")
    if live:
        address = outputs.up + link_to(name)
        blocks[:1] = [title, fenced("{tip}", LIVE_NOTE.format(address)), rest]
    elif name == FRONT_PAGE or is_sheet(name):
        blocks[:1] = [title, fenced("{note}", SHEET_NOTE if is_sheet(name) else FRONT_NOTE), rest]
    return "\n\n".join(filter(None, blocks)) + "\n"


def relink(text: str, name: str, names: Collection[str]) -> str:
    """Point links at the book's pages. A link to a file that the book lacks becomes plain text."""

    def replace(link: re.Match[str]) -> str:
        code, words, path, heading = link.groups("")
        if code or not (path or heading):
            return link[0]
        target = posixpath.join(posixpath.dirname(name), unquote(path)) if path else name
        target = posixpath.normpath(target)
        if target not in names:
            return words
        # Jupyter keeps capitals and punctuation in the anchor of a heading. Sphinx does not.
        anchor = re.sub(r"[^\w#-]", "", unquote(heading).lower())
        return f"[{words}](<{'../' * page_of(name).count('/')}{page_of(target)}{anchor}>)"

    return _LINK.sub(replace, text)
