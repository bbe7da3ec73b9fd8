"""Code that runs, but does not do what it would do in Excel or on paper.

These are suspicions, so they are only voiced once a result is known to be wrong.
"""

import ast
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from demolib.course.slips.place import Code, picked_from
from demolib.course.slips.syntax import COMMAS, PERCENT
from demolib.course.slips.words import Advice, in_words, levels, listed

_MAKE_A_NEW_ONE = ("abs", "cumprod", "cumsum", "diff", "div", "mul", "round", "shift", "unstack")


def excel_habits(code: Code, within: ast.AST | None = None) -> Iterator[Advice]:
    """Commas in numbers, ^ for a power and % for percent."""
    nodes = list(ast.walk(within or code.tree))
    picks = [ast.walk(node.slice) for node in nodes if isinstance(node, ast.Subscript)]
    in_brackets = {node for pick in picks for node in pick}
    for node in nodes:
        if isinstance(node, ast.Tuple | ast.List) and node not in in_brackets:
            numbers = split_numbers(code, node.elts)
            # A list such as [1,2,3] is only written without spaces. In [7,5, 22,5] they differ.
            mixed = 1 < len(numbers) < len(node.elts) - 1
            thousands = any(re.search(r",\d{3}$", number) for number in numbers)
            if numbers and (isinstance(node, ast.Tuple) or mixed or thousands):
                yield comma_in(numbers[0])
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitXor):
            yield Advice("In Python, ^ is not a power.", "Write ** in its place, as in 2 ** 3.")
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mod):  # noqa: SIM102
            if isinstance(node.right, ast.UnaryOp) or re.search(r"\d% ", code.text(node)):
                yield PERCENT


def split_numbers(code: Code, values: list[ast.expr]) -> list[str]:
    """Neighbours, such as 48 and 200, that were typed like one number with a comma."""
    found = []
    for left, right in pairwise(values):
        touching = (left.end_lineno, left.end_col_offset) == (right.lineno, right.col_offset - 1)
        before = re.search(r"(?<![\w.])\d{1,3}$", code.text(left))
        after = re.match(r"\d+", code.text(right))
        if touching and before and after:
            found.append(f"{before[0]},{after[0]}")
    return found


def comma_in(number: str) -> Advice:
    """What to say of a number that was typed with a comma."""
    return Advice(f"Python reads {number} as two numbers, because of its comma.", COMMAS)


def suspicions(code: Code) -> Iterator[Advice]:
    """Every slip of this kind that the code shows."""
    yield from excel_habits(code)
    for node in ast.walk(code.tree):
        yield from _idle_steps(code, node)
        if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Slice):
            yield from _short_slice(code, node, node.slice)
        elif isinstance(node, ast.BinOp):
            yield from _misaligned(code, node)
        elif isinstance(node, ast.Call) and code.text(node.func) == "range" and len(node.args) == 2:
            first, last = map(code.value, node.args)
            if isinstance(first, int) and isinstance(last, int) and (first % 5, last % 5) == (0, 4):
                yield Advice(
                    f"{code.text(node)} stops before {last}.",
                    f"To include {last}, write range({first}, {last + 1}).",
                )
        elif isinstance(node, ast.Constant) and re.fullmatch(r"[1-9]\d*\.\d\d0", code.text(node)):
            yield Advice(f"Python reads the point in {code.text(node)} as a decimal point.", COMMAS)


def _idle_steps(code: Code, node: ast.AST) -> Iterator[Advice]:
    """Lines that have no effect, or not the one that they seem to have."""
    text = code.text(node) if isinstance(node, ast.stmt | ast.expr) else ""
    match node:
        case ast.For(body=[*_, ast.Return() as line]):
            yield Advice(
                f"`{code.text(line)}` ends the function in the first pass of the loop.",
                "Line it up with for.",
            )
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), method))) if (
            node is not code.tree.body[-1] and method in _MAKE_A_NEW_ONE
        ):
            yield Advice(
                f"`{text}` makes a new column, and does not change {name}.",
                f"Keep the result: {name} = {text}.",
            )
        case ast.Subscript(ast.Attribute(_, "loc"), ast.UnaryOp(), ast.Store()):
            yield Advice(f"`{text}` adds a new row with that label.", "The last row is .iloc[-1].")
        case ast.Call(ast.Attribute(owner, "count")):
            if getattr(code.value(owner), "dtype", None) == np.dtype(bool):
                yield Advice(".count() counts True and False alike.", ".sum() counts the Trues.")


def _short_slice(code: Code, node: ast.Subscript, ends: ast.Slice) -> Iterator[Advice]:
    """Advice on a range that picks no rows, or that lacks .loc and so leaves out its end."""
    owner, how = picked_from(node)
    table, wanted, picked = code.value(owner), code.value(ends), code.value(node)
    if not isinstance(picked, pd.Series | pd.DataFrame) or not isinstance(wanted, slice):
        return
    if how == "loc" and picked.empty:
        yield Advice(
            f"{code.text(node)} picks no rows at all.",
            f"The rows are labelled by {levels(table)}. Pick in that order, from low to high.",
        )
    numbers = [end for end in (wanted.start, wanted.stop) if isinstance(end, int | np.integer)]
    # Small and negative numbers, as in .iloc[1:-1], are really meant as positions.
    if how == "loc" or not numbers or min(numbers) < 0 or max(numbers) < 4:
        return
    by_number = table.index.dtype.kind == "i" and table.index.is_monotonic_increasing
    if by_number and not picked.index.equals(table.loc[wanted].index):
        yield Advice(
            f"{code.text(node)} counts rows by position, and leaves out the last of its range.",
            "To pick by label, with both ends included, write "
            f"{code.text(owner)}.loc[{code.text(ends)}].",
        )


def _misaligned(code: Code, node: ast.BinOp) -> Iterator[Advice]:
    """Advice on two sides of a sign whose labels do not match, or on a list times a number."""
    left, right = code.value(node.left), code.value(node.right)
    names = code.text(node.left), code.text(node.right)
    if isinstance(node.op, ast.Mult) and any(isinstance(side, list) for side in (left, right)):  # noqa: SIM102
        if any(isinstance(side, int) for side in (left, right)) and "[0]" not in names:
            yield Advice(
                f"{code.text(node)} repeats the list. It does not multiply its values.",
                "Multiply each value, or make a column of the list first with pd.Series.",
            )
    if isinstance(node.op, ast.MatMult):
        return
    if not all(isinstance(side, pd.Series | pd.DataFrame) for side in (left, right)):
        return
    if left.ndim != right.ndim:
        table, column = (left, right) if left.ndim == 2 else (right, left)
        if table.columns.intersection(column.index).empty:
            yield Advice(
                f"{names[0]} is {in_words(left)}, and {names[1]} is {in_words(right)}. They do not "
                "line up: pandas matches the rows of a column with the columns of a table.",
                "Pick one column of the table first, or work row by row with .mul(column, axis=0).",
            )
        return
    for one, other in zip(left.axes, right.axes, strict=True):
        if one.nlevels == other.nlevels and not _line_up(one, other):
            yield Advice(
                f"{names[0]} and {names[1]} do not line up: one has the labels {listed(one)} and "
                f"the other {listed(other)}. pandas pairs equal labels, and a sum skips the rest.",
                "Give both the same labels first: the same age groups, or .shift to pair a row "
                "with its neighbour.",
            )


def _line_up(one: pd.Index, other: pd.Index) -> bool:
    """Whether one is an unbroken stretch of the other, as the ages of mothers are of all ages."""
    short, long = sorted((one, other), key=len)
    if not long.is_unique or short.empty:
        return True
    places: Any = np.sort(long.get_indexer(short))
    return bool(places[0] >= 0 and (np.diff(places) <= 1).all())
