"""What a marker needs beside a written answer: the question, the guide, and her values."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from demolib.classroom.own_questions import Questions, reworded
from demolib.classroom.sheet import Part, heading_of, new_cell, parts, read_notebook
from demolib.classroom.worked_sheet import label_cells


def model_answers(source: Path) -> dict[str, str]:
    """The model answers of a worked sheet, by their cells."""
    label_cells(worked := read_notebook(source))
    written = {part.cell for part in parts(worked) if part.by_hand}
    return {c.id: c.source for c in worked.cells if c.id in written and c.cell_type == "markdown"}


def questions_of(source: Path) -> dict[str, str]:
    """For each cell of a worked sheet, the last text with a heading above it."""
    label_cells(worked := read_notebook(source))
    found, question = {}, ""
    for cell in worked.cells:
        question = cell.source if heading_of(cell) else question
        found[cell.id] = question
    return found


def her_values(
    own: Mapping[str, Any],
    values: Mapping[str, Mapping[str, Any]],
    expected: Mapping[str, str],
    cell: str,
    tasks: list[Part],
) -> Iterator[str]:
    """Her country and year, and her values and right results in the tasks before this cell."""
    if own:
        yield f"Drawn for her: {', '.join(map(str, own.values()))}."
    before = tasks[: [task.cell for task in tasks].index(cell)]
    for task in before:
        if task.cell in values or task.cell in expected:
            right = f"right is {expected[task.cell]}" if task.cell in expected else ""
            said = "; ".join(filter(None, [in_words(values.get(task.cell, {})), right]))
            yield f"{task.title.split()[0]}: {said}."


def in_words(values: Mapping[str, Any]) -> str:
    """The values of one personal question."""
    return ", ".join(f"{name.replace('_', ' ')} = {value}" for name, value in values.items())


def add_guides(
    executed: NotebookNode,
    guides: dict[str, str],
    questions: Questions | None,
    record: Mapping[str, Any],
) -> None:
    """Show the marker each model answer below the student's, with what was drawn for her."""
    tasks = parts(executed)
    for place, cell in reversed(list(enumerate(executed.cells))):
        if cell.id in guides:
            model = NotebookNode(cells=[new_cell("markdown", guides[cell.id], cell.id)])
            lines = her_values(record["own"], record["values"], record["expected"], cell.id, tasks)
            listed = "".join(f"\n- {line.replace('<', '< ')}" for line in lines)
            text = f"{reworded(model, questions).cells[0].source}\n\n**This student:**\n{listed}"
            executed.cells.insert(place + 1, new_cell("markdown", text, f"guide-{place}"))
