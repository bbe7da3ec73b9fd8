"""The place in a student's code where an error arose, and the values that it was working with."""

import ast
import linecache
import traceback
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from types import FrameType
from typing import Any

import numpy as np

UNKNOWN = object()
# To see a value, its expression is worked out again. These calls change nothing and are quick.
HARMLESS = """abs array copy country cumprod cumsum diff example exp float head iloc int len list
log max mean min range round Series shift sqrt std sum tail to_numpy unstack xs""".split()  # noqa: SIM905


@dataclass
class Code:
    """A cell or a function, with the values of its names."""

    source: str
    names: dict[str, Any]

    def __post_init__(self) -> None:
        try:
            with warnings.catch_warnings(action="ignore"):
                self.tree = ast.parse(self.source)
        except (SyntaxError, ValueError):
            self.tree = ast.Module([], [])

    def text(self, node: ast.AST) -> str:
        """A part of the code as she wrote it, on one line and shortened."""
        text = " ".join((ast.get_source_segment(self.source, node) or "").split())
        return text if len(text) <= 100 else f"{text[:50]} … {text[-45:]}"

    def value(self, node: ast.expr) -> Any:
        """The value of an expression, or UNKNOWN if that cannot be found out safely."""
        for part in ast.walk(node):
            called = ast.unparse(part.func).split(".")[-1] if isinstance(part, ast.Call) else "abs"
            if called not in HARMLESS or isinstance(part, ast.NamedExpr):
                return UNKNOWN
        # Inside square brackets, a range such as 15:49 has a value, too.
        picked = ast.unparse(ast.Subscript(ast.Name("__index"), node))
        try:
            with warnings.catch_warnings(action="ignore"):
                return eval(picked, self.names | {"__index": np.s_})
        except Exception:
            return UNKNOWN


@dataclass
class Cell(Code):
    """The cell that made an answer. It is empty where that is not known, as in grading."""

    answer: str = ""
    """The name of the answer."""
    before: dict[str, Any] = field(default_factory=dict)
    """The names as they were before the cell ran."""


@dataclass
class Place(Code):
    """Where her code stopped."""

    line: int = 0
    node: ast.AST = field(default_factory=ast.Pass)
    """The expression or statement that failed."""
    function: str = ""
    """The name of her function, if it failed inside one."""
    below: list[FrameType] = field(default_factory=list)
    """The library calls that it led to."""

    def parts(self) -> Iterator[tuple[ast.expr, Any]]:
        """The expressions that the failed step worked with, and their values."""
        for child in ast.iter_child_nodes(self.node):
            child = child.value if isinstance(child, ast.keyword) else child
            called = isinstance(self.node, ast.Call) and child is self.node.func
            if isinstance(child, ast.expr) and not called:
                yield child, self.value(child)

    def statement(self) -> ast.AST:
        """The smallest statement that holds the failed step."""
        statements = (node for node in ast.walk(self.tree) if isinstance(node, ast.stmt))
        return [self.node, *(node for node in statements if self.node in ast.walk(node))][-1]


def picked_from(pick: ast.Subscript) -> tuple[ast.expr, str]:
    """The table and "loc" for `table.loc[...]`, or the table and "" for `table[...]`."""
    if isinstance(pick.value, ast.Attribute) and pick.value.attr in ("loc", "iloc", "at"):
        return pick.value.value, pick.value.attr
    return pick.value, ""


def locate(error: BaseException, hers: dict[str, Any]) -> Place:
    """The last line of her own that was running. `hers` holds her global names."""
    steps, step = [], error.__traceback__
    while step:
        steps.append(step)
        step = step.tb_next
    own = [step for step in steps if step.tb_frame.f_globals is hers]
    if not own:
        return Place("", hers)
    frame, code = own[-1].tb_frame, own[-1].tb_frame.f_code
    place = Place(
        "".join(linecache.getlines(code.co_filename)),
        hers | dict(frame.f_locals),
        line=own[-1].tb_lineno,
        function="" if code.co_name.startswith("<") else code.co_name,
        below=[frame for frame, _ in traceback.walk_tb(own[-1].tb_next)],
    )
    first, last, start, end = next(islice(code.co_positions(), own[-1].tb_lasti // 2, None))
    for node in ast.walk(place.tree):  # from the outside in, so the smallest one stays
        if isinstance(node, ast.expr | ast.stmt) and None not in (first, last, start, end):
            begins, ends = (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)
            if begins <= (first, start) and (last, end) <= ends:
                place.node = node
    return place
