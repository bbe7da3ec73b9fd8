"""Each student's own questions: drawing her values, and writing them into a sheet.

A task says which phrases of the sheet hold its values (see `Task.wording`). Her questions are a
list of edits, which put her phrases in place of the public ones.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypedDict

import nbformat
from nbformat import NotebookNode

from demolib.course.task import Task
from demolib.course.tasks import TASKS

Choose = Callable[[str, Sequence[Any]], Any]  # from the name of a value and its choices, hers


class Questions(TypedDict):
    """What is stored for one student and sheet. A later release cannot change it."""

    values: dict[str, dict[str, Any]]  # by the cell that checks the task
    edits: dict[str, dict[str, str]]  # by cell: the public phrase, and hers


def variable_tasks(worked: NotebookNode) -> tuple[dict[str, Task], list[str]]:
    """The tasks of a sheet that can vary, and the numbers of those that have been reworded."""
    sources = {cell.id: cell.source for cell in worked.cells}
    tasks = {n: t for n, t in TASKS.items() if t.choices and check_cell(n) in sources}
    fixed = {
        number
        for number, task in tasks.items()
        if not _call(number, sources[check_cell(number)]) or _lacking(task.wording, sources)
    }
    for _ in tasks:  # tasks that share a value vary together, or not at all
        names = {name for number in fixed for name in tasks[number].choices}
        fixed |= {number for number, task in tasks.items() if names & task.choices.keys()}
    return {number: task for number, task in tasks.items() if number not in fixed}, sorted(fixed)


def draw(worked: NotebookNode, tasks: dict[str, Task], choose: Choose) -> Questions:
    """One student's questions."""
    sources = {cell.id: cell.source for cell in worked.cells}
    questions = Questions(values={}, edits={})
    for number, task in tasks.items():
        values = {name: choose(name, choices) for name, choices in task.choices.items()}
        for cell, phrases in task.with_values(values).wording.items():
            pairs = zip(task.wording[cell], phrases, strict=True)
            questions["edits"].setdefault(cell, {}).update(pairs)
        cell = check_cell(number)
        call = _call(number, sources[cell])
        keywords = "".join(f", {name}={value!r}" for name, value in values.items())
        questions["edits"].setdefault(cell, {})[call] = call + keywords.replace("'", '"')
        questions["values"][cell] = values
    return questions


def reworded(notebook: NotebookNode, questions: Questions | None) -> NotebookNode:
    """A copy with her phrases. All of a cell's are put in at once, so none is edited twice."""
    notebook = nbformat.from_dict(notebook)
    for cell in notebook.cells:
        if questions and (edits := questions["edits"].get(cell.id)):
            pattern = "|".join(map(_pattern, sorted(edits, key=len, reverse=True)))
            cell.source = re.sub(pattern, lambda found, to=edits: to[found[0]], cell.source)  # type: ignore[misc]
    return notebook


def has_her_words(notebook: NotebookNode, questions: Questions) -> bool:
    """Whether the notebook's questions are more like hers than like the public ones."""
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    pairs = [p for cell, e in questions["edits"].items() if "task" in cell for p in e.items()]
    return sum(new in text for _, new in pairs) >= sum(old in text for old, _ in pairs)


def asks_otherwise(texts: Mapping[str, str], questions: Questions) -> bool:
    """Whether one of these cells, by id, is a question that lacks a phrase of hers."""
    edits = questions["edits"]
    asked = [cell for cell in edits.keys() & texts.keys() if "task" in cell]
    return any(phrase not in texts[cell] for cell in asked for phrase in edits[cell].values())


def misfit(worked: NotebookNode, questions: Questions) -> str:
    """A word on the first of her edits that no longer finds its place in the sheet, if any."""
    sources = {cell.id: cell.source for cell in worked.cells}
    return _lacking({c: e for c, e in questions["edits"].items() if c in sources}, sources)


def check_cell(number: str) -> str:
    """The id of the cell that checks a bundled task."""
    return f"check-{number.replace('.', '-')}"


def _call(number: str, source: str) -> str:
    found = re.search(rf'check\("{re.escape(number)}", \w+', source)
    return found[0] if found else ""


def _lacking(phrases: Mapping[str, Iterable[str]], sources: dict[str, str]) -> str:
    for cell, wanted in phrases.items():
        for phrase in wanted:
            if not re.search(_pattern(phrase), sources.get(cell, "")):
                return f"the cell {cell} no longer has {phrase!r}"
    return ""


def _pattern(phrase: str) -> str:
    """The phrase, but not as a part of a longer word or number: 60 is not in 1960 or 60.5."""
    before = r"(?<!\w)(?<!\d[.,])" if phrase[0].isalnum() else ""
    after = r"(?!\w|[.,]\d)" if phrase[-1].isalnum() else ""
    return before + re.escape(phrase) + after
