"""Signs that a cell leaves something out. They are weaker than the suspicions in `silent`."""

import ast
from collections.abc import Iterator

import pandas as pd

from demolib.course.slips.place import Cell
from demolib.course.slips.words import Advice


def loose_ends(cell: Cell) -> Iterator[Advice]:
    """What a cell is given or works out and then never uses, and a function's outside tables."""
    nodes = list(ast.walk(cell.tree))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    made = [name.id for name in names if isinstance(name.ctx, ast.Store)]
    used = [name.id for name in names if isinstance(name.ctx, ast.Load)]
    function = next((n for n in nodes if getattr(n, "name", None) == cell.answer), None)
    given = [n.arg for n in ast.walk(function) if isinstance(n, ast.arg)] if function else []
    for name in used if function else []:
        outside = cell.names.get(name)
        if name not in (*made, *given) and isinstance(outside, pd.Series | pd.DataFrame):
            yield Advice(
                f"Your function takes {name} from another cell.",
                f"It must work out everything from its own arguments: {', '.join(given)}.",
            )
    for text in (n.value for n in nodes if isinstance(n, ast.Constant)):
        if text in given and text not in used:
            yield Advice(
                f'In quotes, "{text}" is only text.', "Leave them out to use the argument."
            )
    for loop in (node for node in nodes if isinstance(node, ast.For)):
        lines = [line for line in loop.body if not cell.text(line).startswith("print")]
        inside = [n for line in lines for n in ast.walk(line) if isinstance(n, ast.Name)]
        uses = {type(name.ctx) for name in inside if name.id == cell.answer}
        if uses == {ast.Store}:
            yield Advice(
                f"Each pass of your loop makes {cell.answer} afresh, so only the last one counts.",
                "A pass must build on what the one before has left.",
            )
    steps = [n.targets[0] for n in nodes if isinstance(n, ast.Assign)]
    for name in (*given, *(step.id for step in steps if isinstance(step, ast.Name))):
        if name not in (*used, cell.answer):
            yield Advice(f"Your cell never uses {name}.")
