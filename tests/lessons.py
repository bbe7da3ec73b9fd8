"""Reading the notebooks of the course, and the parts of a lesson."""

import re
from itertools import takewhile
from typing import NamedTuple

import nbformat
from helpers import ROOT

from demolib.course.workbook import originals

NOTEBOOKS = list(originals())
LESSONS = [name for name in NOTEBOOKS if re.match(r"notebooks/\d", name)]
SHEETS = [name.removeprefix("solutions/") for name in NOTEBOOKS if name.startswith("solutions/")]


class Turn(NamedTuple):
    name: str
    cell: str
    blank: str
    check: str
    answer: str

    def her_lines(self):
        """The numbers of the lines of the answer that she must write."""
        given = self.blank.splitlines()
        lines = enumerate(self.answer.splitlines(), 1)
        return [n for n, line in lines if line not in given and line.strip()[:1] not in "#"]


def read(name):
    return nbformat.read(ROOT / name, as_version=4)


def core(name):
    """The cells above *Going further*, which is the last section of a lesson that has one."""
    return list(takewhile(lambda cell: "## Going further" not in cell.source, read(name).cells))


def turns(name, cells=None):
    """A turn is four cells: the question, the blank, its check, and the folded answer."""
    cells, found = cells or read(name).cells, []
    for i, cell in enumerate(cells):
        if named := re.fullmatch(r"answer-(\d\db?)-([a-z])", cell.id):
            question, _, check, folded = cells[i - 1 : i + 3]
            turn = ".".join(named.groups())
            assert f"**Your turn ({turn}).**" in question.source
            assert f'check("{turn}"' in check.source and f'hint("{turn}")' in check.source
            answer = re.match(r"(?s)<details>.*?```python\n(.*?)\n```.*</details>$", folded.source)
            found.append(Turn(turn, cell.id, cell.source, check.source, answer[1]))
    return found
