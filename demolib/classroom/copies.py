"""Finding answers that repeat the worked solution or a classmate's. They get a note, no penalty.

An answer becomes the set of its runs of three words, with all numbers alike. Two answers repeat
each other if most runs of the shorter one are in the other.
"""

import re
from collections.abc import Iterator
from itertools import combinations

from nbformat import NotebookNode

from demolib.classroom.prose import PICTURE
from demolib.classroom.results import Row
from demolib.classroom.sheet import CODE_STUB

Runs = frozenset[tuple[str, ...]]
# For prose and for code: the fewest runs that are compared, and the share that must agree
FEWEST, SHARE = {True: 20, False: 30}, {True: 0.65, False: 0.85}


def note_copies(rows: list[Row], worked: NotebookNode, blank: NotebookNode) -> None:
    """Add a remark to each row of one sheet that has such answers."""
    solutions = {cell.id: cell.source for cell in worked.cells}
    given = _runs(" ".join(cell.source for cell in blank.cells) + CODE_STUB)
    rows = [row for row in rows if row.tasks and not row.shared]
    public: dict[str, list[str]] = {row.student: [] for row in rows}
    alike: dict[str, dict[str, list[str]]] = {row.student: {} for row in rows}
    for tasks in zip(*(row.tasks for row in rows), strict=True):
        prose, title = tasks[0].part.by_hand, tasks[0].part.title.split()[0]
        text = "\n".join(solutions.get(cell, "") for cell in tasks[0].finding["answers"])
        solution, own = _runs(text) - given, []
        bare = solution if prose else _runs(re.sub("#.*", "", text)) - given
        for row, task in zip(rows, tasks, strict=True):
            runs = _runs(task.finding["work"]) - given
            if _repeat(runs, solution, prose) or _repeat(runs, bare, prose):
                public[row.student].append(title)
            elif len(runs) >= FEWEST[prose]:
                own.append((row, runs))
        for (one, hers), (other, theirs) in combinations(own, 2):
            if other.student not in one.partners and _repeat(hers, theirs, prose):
                alike[one.student].setdefault(title, []).append(other.student)
                alike[other.student].setdefault(title, []).append(one.student)
    for row in rows:
        row.doubts += _remarks(public[row.student], alike[row.student])


def _remarks(public: list[str], alike: dict[str, list[str]]) -> Iterator[str]:
    if public:
        yield f"Nearly word for word as in the worked solution: {', '.join(public)}."
    for title, others in alike.items():
        more = f" and {len(others) - 3} more" if others[3:] else ""
        yield f"{title} is nearly word for word as that of {', '.join(others[:3])}{more}."


def _runs(text: str) -> Runs:
    text = re.sub(r"### (BEGIN|END) SOLUTION", "", PICTURE.sub("", text)[:50_000]).casefold()
    words = [
        word if word[0].isalpha() else "0" for word in re.findall(r"\d[\d_,.]*|[^\W\d]\w*", text)
    ]
    return frozenset(zip(words, words[1:], words[2:], strict=False))


def _repeat(one: Runs, other: Runs, prose: bool) -> bool:
    shorter = min(len(one), len(other))
    return shorter >= FEWEST[prose] and len(one & other) >= SHARE[prose] * shorter
