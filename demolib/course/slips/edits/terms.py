"""Edits to what a calculation is made of: its names, labels, methods, and steps left out."""

import ast
import re
from collections.abc import Iterator
from numbers import Real
from typing import Any

import pandas as pd

from demolib.course.slips.edits.spot import Edit, Spot, src
from demolib.course.slips.place import UNKNOWN

_METHODS = ["sum mean cumsum count", "cumsum cumprod", "loc iloc", "log exp log10", "mul div"]
_METHODS += ["diff shift", "std mean"]
_LABELS = ("female male", "living born", "lx Lx dx ex qx px mx", "year age cohort")
_QUANTILES = (0.05, 0.5, 0.95)
_STEPS = {
    "{}.sum()": "is not added up yet",
    "{}.mean()": "holds several numbers, where their mean is meant",
    '{}["female"]': "still holds both sexes, where one is meant",
    '{}["male"]': "still holds both sexes, where one is meant",
    "{}.sum(axis=1)": "still has a column for each sex. Add the two first",
    "{}[0.5]": "still holds all quantiles, where the median is meant",
    "{}.loc[2020]": "still holds all years, where one is meant",
    "{}.loc[my_year]": "still holds all years, where one is meant",
    "{}.iloc[0]": "holds many rows, where one is meant",
    "{}.iloc[-1]": "holds many rows, where one is meant",
    '{}.loc["all"]': 'has rows for each size. The total is under "all"',
    '{}.groupby("year").sum()': "is not added up year by year yet",
    "{}.shift(1)": "is not moved to the right row yet. It needs a .shift",
    "{}.shift(-1)": "is not moved to the right row yet. It needs a .shift",
    "{}.abs()": "still has its signs",
    "{}.diff()": "is the level, where the changes are meant",
    "{} / {}.sum()": "holds counts, where shares of the total are meant",
    "np.log({})": "is not in logarithms yet",
    "np.exp({})": "is still a logarithm",
    "np.sqrt({})": "lacks its square root",
    "1 - {}": "is the opposite share. What is needed is 1 minus it",
    "-{}": "has the wrong sign",
    "{} / 2": "is not halved",
    "2 * {}": "counts only once, where it should twice",
    "5 * {}": "leaves out the width of the age groups",
    "100 * {}": "is 100 times too small here, as when shares and percent are mixed up",
    "{} / 100": "is 100 times too large here, as when shares and percent are mixed up",
    "1000 * {}": "is 1,000 times too small here. See which unit it has",
    "{} / 1000": "is 1,000 times too large here. See which unit it has",
    "1e6 * {}": "is in millions, where people are meant",
}
# To say this of a result would be to give it away, so it is said only of a part of one.
_SHIFTS = {
    "{} + 0.5": "is the start of an age, where its middle is meant",
    "{} + 2.5": "is the start of an age group, where its middle is meant",
    "{} - 1": "is one too large",
    "{} + 1": "is one too small",
}


def methods(spot: Spot) -> Iterator[Edit]:
    if isinstance(node := spot.node, ast.Attribute):
        alike = {name for group in map(str.split, _METHODS) if node.attr in group for name in group}
        for other in sorted(alike - {node.attr}):
            yield spot.edit(f"{src(node.value)}.{other}", f"{node.attr} is mixed up with {other}")


def _label(spot: Spot) -> Any:
    """The value of a name or constant that picks or limits. Other numbers are left alone."""
    node = spot.node
    if not isinstance(node, ast.Constant | ast.Name) or isinstance(spot.around[-1], ast.Attribute):
        return None
    within = (a for a in spot.around if not isinstance(a, ast.BinOp | ast.Tuple | ast.List))
    match list(within)[-1]:
        case ast.Subscript(owner) if node in ast.walk(owner):
            return None
        case ast.Call(function) if node is function or re.match(
            r"\((np\.|pd\.|round)", src(function)
        ):
            return None
        case ast.Subscript() | ast.Call() | ast.Slice() | ast.Compare() | ast.keyword():
            return node.value if isinstance(node, ast.Constant) else spot.code.names.get(node.id, 0)
    return None


def labels(spot: Spot) -> Iterator[Edit]:
    """An age, a year or a column beside the right one."""
    value, text, typed = _label(spot), ast.unparse(spot.node), isinstance(spot.node, ast.Constant)
    if isinstance(value, str) and typed:
        used = sorted({n.id for n in ast.walk(spot.around[0]) if isinstance(n, ast.Name)})
        tables = [t for t in map(spot.code.names.get, used) if isinstance(t, pd.DataFrame)]
        groups = [*(list(table.columns) for table in tables), *map(str.split, _LABELS)]
        for other in dict.fromkeys(label for group in groups if value in group for label in group):
            yield spot.edit(repr(other), f"{spot.quote()} is not the column or label to take")
    elif isinstance(value, float) and value in _QUANTILES:
        for quantile in _QUANTILES:
            yield spot.edit(repr(quantile), f"{text} is not the quantile that is asked for")
    elif isinstance(value, int):
        ends = ast.Slice in map(type, spot.around) or "range(" in ast.unparse(spot.around[-1])[:6]
        rule = ". A range in .loc includes its end, and range() stops before it"
        for step in (-1, 1, -2, 2, -5, 5) if typed else (-1, 1):
            slip = f"{text} is too {'high' if step < 0 else 'low'}"
            slip += rule if ends and abs(step) == 1 else ""
            yield spot.edit(f"{text} + {step}", slip)


def far_labels(spot: Spot) -> Iterator[Edit]:
    """Another age, year or range of ages altogether."""
    match spot.node:
        case ast.Slice(ast.Constant(int(first)), ast.Constant(int(last))):
            for step in (*range(-40, 45, 5), -1, 1):
                moved = ast.Slice(ast.Constant(first + step), ast.Constant(last + step))
                yield spot.edit(moved, f"{first}:{last} is not the range that is asked for")
        case ast.Constant(int(value)) if _label(spot) is not None:
            others = range(1900, 2101, 5) if _is_year(value) else range(0, 101, 5)
            for other in (*others, value - 10, value + 10):
                kind = "year" if _is_year(value) else "age or number"
                yield spot.edit(str(other), f"{value} is not the {kind} that belongs there")


def _is_year(value: Any) -> bool:
    return isinstance(value, Real) and 1850 <= float(value) <= 2200


def _own_names(spot: Spot) -> tuple[list[str], set[str]]:
    """The names that the function or the cell is given or sets, and those that it uses."""
    nodes = list(ast.walk(spot.function or spot.around[0]))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    given = [node.arg for node in nodes if isinstance(node, ast.arg)]
    made = [name.id for name in names if isinstance(name.ctx, ast.Store)]
    return list(dict.fromkeys(given + made)), {n.id for n in names if isinstance(n.ctx, ast.Load)}


def names(spot: Spot) -> Iterator[Edit]:
    """Another of her names belongs here, or an argument in place of a fixed number."""
    node, known = spot.node, spot.code.names
    if not isinstance(node, ast.Name | ast.Constant):
        return
    if any(isinstance(getattr(each, "ctx", None), ast.Store) for each in (*spot.around, node)):
        return
    (own, used), text = _own_names(spot), ast.unparse(node)
    is_local = spot.function is not None and text in own
    value = UNKNOWN if is_local else spot.code.value(node)
    may_change = isinstance(node, ast.Name) or spot.function or _is_year(value)
    if callable(value) or text in ("np", "pd", "dl") or not may_change:
        return
    years = {ast.unparse(n) for n in ast.walk(spot.around[0]) if _is_year(getattr(n, "value", 0))}
    outside = {name: known[name] for name in [*own, *known] if name in known and name[0] != "_"}
    outside |= {year: float(year) for year in sorted(years)}
    alike = [] if is_local else [name for name in outside if _alike(value, outside[name])]
    for other in dict.fromkeys(own + alike if spot.function else alike):
        unused = "" if other in used | years else f". You never use {other}"
        yield spot.edit(other, f"{text} is not what belongs there{unused}")


def _alike(one: Any, other: Any) -> bool:
    if isinstance(one, Real) and isinstance(other, Real):
        return _is_year(one) == _is_year(other)
    return not callable(other) if one is UNKNOWN else type(one) is type(other)


def missing_steps(spot: Spot) -> Iterator[Edit]:
    """A step that is left out, after a whole line, an argument, or one side of a sign."""
    node, holder = spot.node, spot.around[-1]
    whole = isinstance(holder, ast.Assign | ast.Return | ast.List)
    called = isinstance(holder, ast.Call) and node in holder.args
    argument = called or isinstance(holder, ast.keyword)
    if not isinstance(node, ast.expr) or isinstance(getattr(node, "ctx", None), ast.Store):
        return
    if isinstance(node, ast.Constant) or not (whole or argument or isinstance(holder, ast.BinOp)):
        return
    hidden = spot.function or isinstance(holder, ast.BinOp)
    where = "" if whole or isinstance(holder, ast.keyword) else f" in {spot.quote(holder)}"
    for step, slip in (_STEPS | _SHIFTS if hidden else _STEPS).items():
        yield Edit(node, step.replace("{}", src(node)), f"{spot.quote()}{where} {slip}.")


def missing_terms(spot: Spot) -> Iterator[Edit]:
    """Another of her names should be added, subtracted or multiplied with."""
    node = spot.node
    if isinstance(node, ast.Name) and isinstance(spot.around[-1], ast.BinOp):
        for other in _own_names(spot)[0]:
            for sign, verb in (("+", "added to"), ("-", "taken from"), ("*", "multiplied with")):
                slip = f"something still has to be {verb} {spot.quote()}"
                yield spot.edit(f"{src(node)} {sign} {other}", slip)
