"""What the book holds, and in which order."""

import re
from collections.abc import Collection

import nbformat
from nbformat import NotebookNode

from demolib.course.workbook import FRONT_PAGE, originals

GLOSSARY = "notebooks/glossary.ipynb"
# Of the front page the book takes the first cell and these sections. The others are about Jupyter.
FRONT_SECTIONS = ("## The lessons", "## The countries")


def is_sheet(name: str) -> bool:
    return name.startswith("exercises/")


def page_of(name: str) -> str:
    """The Sphinx source that a notebook becomes."""
    return "index.md" if name == FRONT_PAGE else name.removesuffix(".ipynb") + ".md"


def read_notebooks(only: Collection[str] | None = None) -> dict[str, NotebookNode]:
    """All of notebooks/ and the blank sheets, by their path in a workbook. No solutions."""
    notebooks = {
        name: nbformat.read(path, as_version=4)
        for name, path in originals().items()
        if is_sheet(name)
        or name == FRONT_PAGE
        or (name.startswith("notebooks/") and (only is None or name in only))
    }
    notebooks[FRONT_PAGE].cells = _front_cells(notebooks[FRONT_PAGE].cells)
    return notebooks


def _front_cells(cells: list[NotebookNode]) -> list[NotebookNode]:
    title, *rest = cells
    kept, wanted = [title], False
    for cell in rest:
        if cell.cell_type == "markdown":
            for part in filter(None, re.split(r"(?m)^(?=## )", cell.source)):
                wanted = part.startswith(FRONT_SECTIONS) if part.startswith("## ") else wanted
                if wanted:
                    kept.append(nbformat.v4.new_markdown_cell(_without_solutions(part)))
        elif wanted:
            kept.append(cell)
    return kept


def _without_solutions(text: str) -> str:
    """Drop the column of a table that links the worked answers."""

    def narrow(table: re.Match[str]) -> str:
        rows = [line.split("|") for line in table[0].splitlines()]
        drop = {i for row in rows for i, cell in enumerate(row) if "](../solutions/" in cell}
        return "\n".join("|".join(c for i, c in enumerate(row) if i not in drop) for row in rows)

    return re.sub(r"(?m)^\|.*(?:\n\|.*)*", narrow, text)


def navigation(names: Collection[str]) -> str:
    """The side bar, to be added to the front page."""
    chapters = [name for name in names if not is_sheet(name) and name != FRONT_PAGE]
    lessons = [name for name in chapters if re.match(r"notebooks/\d", name)]
    appendices = sorted((n for n in chapters if n not in lessons), key=lambda n: n == GLOSSARY)
    parts = {
        "Lessons": list(map(page_of, lessons)),
        "Appendices": [*map(page_of, appendices), "sheets"],
        "Library": ["api/demolib", "api/plot", "api/explore", "api/course"],
    }
    return "".join(
        _toctree(pages, ":hidden:", f":caption: {caption}")
        for caption, pages in parts.items()
        if pages
    )


def sheet_list(names: Collection[str]) -> dict[str, str]:
    """The page under which the sheets fold away in the side bar."""
    sheets = [page_of(name) for name in names if is_sheet(name)]
    return {"sheets.md": "# Exercise sheets" + _toctree(sheets, ":maxdepth: 1")}


def _toctree(pages: list[str], *options: str) -> str:
    return "\n".join(["\n\n```{toctree}", *options, "", *pages, "```\n"])
