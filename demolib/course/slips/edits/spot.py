"""A spot in a student's code, and a change to it."""

import ast
from typing import NamedTuple

from demolib.course.slips.place import Code


class Edit(NamedTuple):
    """Put `new` in the place of `old`. If the answer is then right, `slip` says what was wrong."""

    old: ast.AST
    new: ast.AST | str
    slip: str


class Spot(NamedTuple):
    code: Code
    node: ast.AST
    around: list[ast.AST]
    """What holds the node, from the whole cell inwards."""

    def quote(self, node: ast.AST | None = None) -> str:
        return f"`{self.code.text(node or self.node)}`"

    def edit(self, new: ast.AST | str, slip: str) -> Edit:
        """An edit of this node. Its message quotes the smallest calculation or line around it."""
        pieces = ast.BinOp | ast.Call | ast.Subscript | ast.Compare | ast.stmt
        piece = next(n for n in reversed([*self.around, self.node]) if isinstance(n, pieces))
        return Edit(self.node, new, f"In {self.quote(piece)}, {slip}.")

    @property
    def function(self) -> ast.FunctionDef | None:
        return next((node for node in self.around if isinstance(node, ast.FunctionDef)), None)


def src(node: ast.AST) -> str:
    """The code of an expression, in brackets, so that it can stand anywhere."""
    return f"({ast.unparse(node)})"
