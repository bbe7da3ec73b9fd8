"""Running a changed version of a student's cell, without touching her names, tables or files."""

import ast
import inspect
from collections.abc import Callable, Collection
from copy import copy
from functools import partial
from types import FunctionType, SimpleNamespace
from typing import Any

import pandas as pd

import demolib
from demolib.course.slips.place import HARMLESS

_LIBRARY = [name for name in demolib.__all__ if not name.startswith(("write_", "read_"))]
_METHODS = """append astype at between count DataFrame div drop dropna droplevel fillna groupby
idxmax items log10 median mul print prod quantile quantiles to_list tolist trajectories variant"""
_CALCULATES = {*HARMLESS, *_LIBRARY, *_METHODS.split()}
_STATEMENTS = (ast.Assign, ast.AugAssign, ast.Expr, ast.For, ast.If, ast.FunctionDef, ast.Return)


class Trial:
    """Reruns a cell with changes. One that does more than calculate raises a ValueError."""

    def __init__(self, tree: ast.Module, names: dict[str, Any]) -> None:
        self.tree = ast.Module([each for each in tree.body if not _only_shows(each)], [])
        self.functions = ast.Module(_her_functions(self.tree, names), [])
        for node in (*ast.walk(self.tree), *ast.walk(self.functions)):
            _refuse_effects(node, names, self.tree)
        self.changes_tables = any(map(_changed_in_place, ast.walk(self.tree)))
        results: dict[Any, Any] = {}
        library = {n: partial(_remembered, results, getattr(demolib, n)) for n in _LIBRARY}
        self.start = names | {"dl": SimpleNamespace(**library), "range": _range, "__copy": copy}
        self.names: dict[str, Any] = {}

    def run(self, old: Collection[ast.AST] = (), new: ast.AST | str = "") -> None:
        """Run it with `new` in each of the places `old`. The results are left in `names`."""
        self.names = dict(self.start)
        for part in (self.functions, self.tree):
            changed = _Copying().visit(_replaced(part, old, new))
            exec(ast.unparse(ast.fix_missing_locations(changed)), self.names)


def _only_shows(statement: ast.stmt) -> bool:
    text = ast.unparse(statement).split("\n")[0]
    return text.startswith(("print(", "check(", "hint(", "import ")) or "dl.plot." in text


def _her_functions(tree: ast.Module, names: dict[str, Any]) -> list[Any]:
    """The definitions of her functions from other cells that this cell uses."""
    nodes, found = list(ast.walk(tree)), {}
    for node in nodes:  # the list grows
        hers = names.get(node.id) if isinstance(node, ast.Name) else None
        if isinstance(hers, FunctionType) and hers.__module__ == "__main__" and hers not in found:
            found[hers] = ast.parse(inspect.getsource(hers)).body[0]
            nodes += ast.walk(found[hers])
    return list(found.values())


def _refuse_effects(node: ast.AST, names: dict[str, Any], tree: ast.Module) -> None:
    allowed = not isinstance(node, ast.stmt) or isinstance(node, _STATEMENTS)
    match node:
        case ast.Call(ast.Name(called)):
            defined = (each.name for each in ast.walk(tree) if isinstance(each, ast.FunctionDef))
            hers = called in defined or getattr(names.get(called), "__module__", "") == "__main__"
            allowed = hers or called in _CALCULATES
        case ast.Call(ast.Attribute(owner, called)):
            allowed = called in _CALCULATES and (called != "append" or isinstance(owner, ast.Name))
        case ast.Call() | ast.keyword("inplace" | "out"):
            allowed = False
        case ast.Subscript(ctx=ast.Store()) | ast.Attribute(ctx=ast.Store()):
            allowed = bool(_owner(node))
    if not allowed:
        raise ValueError("This cell does more than calculate.")


def _owner(target: ast.Subscript | ast.Attribute) -> str:
    """The x of x[...], x.loc[...] or x.index. Anything deeper could belong to another table."""
    inner = target.value
    if isinstance(inner, ast.Attribute) and inner.attr in ("loc", "iloc", "at"):
        inner = inner.value
    return getattr(inner, "id", "")


def _changed_in_place(node: ast.AST) -> list[str]:
    """The names whose table or list this statement changes."""
    match node:
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "append"))):
            return [name]
        case ast.AugAssign(ast.Name(name)):
            return [name]
        case ast.Assign() | ast.AugAssign():
            parts = (n for n in ast.walk(node) if isinstance(n, ast.Subscript | ast.Attribute))
            return [_owner(p) for p in parts if isinstance(getattr(p, "ctx", None), ast.Store)]
    return []


class _Copying(ast.NodeTransformer):
    """Makes each statement that changes a table in place change a copy."""

    def visit(self, node: ast.AST) -> Any:
        copies = [ast.parse(f"{n} = __copy({n})").body[0] for n in _changed_in_place(node)]
        return [*copies, node] if copies else self.generic_visit(node)


def _replaced(node: Any, old: Collection[ast.AST], new: ast.AST | str) -> Any:
    """A copy of the tree, with `new` in each of the places `old`."""
    if isinstance(node, list):
        return [_replaced(each, old, new) for each in node]
    if not isinstance(node, ast.AST):
        return node
    if node in old and isinstance(new, str):
        return ast.parse(f"({new})", mode="eval").body
    if node in old:
        return _replaced(new, (), "")
    return type(node)(**{name: _replaced(part, old, new) for name, part in ast.iter_fields(node)})


def _remembered(
    results: dict[Any, Any], function: Callable[..., Any], *args: Any, **kw: Any
) -> Any:
    """Call the function, or reuse its result: most trials repeat a projection or forecast."""

    def key(value: Any) -> Any:
        if isinstance(value, pd.Series | pd.DataFrame):
            return value.to_numpy().tobytes(), *(repr(axis[:1].tolist()) for axis in value.axes)
        if isinstance(value, dict | list | tuple):
            return tuple(map(key, value.items() if isinstance(value, dict) else value))
        return repr(value) if isinstance(value, int | float | str | range) else id(value)

    call = function, key(args), key(kw)
    if call not in results:
        results[call] = function(*args, **kw), args, kw  # kept, so that no id is used again
    return results[call][0]


def _range(*limits: int) -> range:
    """Like `range`, but it refuses a long one, so that a changed limit starts no huge loop."""
    if len(numbers := range(*limits)) > 5000:
        raise OverflowError
    return numbers
