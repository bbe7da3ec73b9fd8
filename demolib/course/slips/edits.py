"""Small changes to a student's code, each of which would undo one kind of slip."""

import ast
from collections.abc import Iterator
from itertools import combinations, pairwise
from numbers import Real
from typing import Any, NamedTuple

import pandas as pd

from demolib.course.slips.place import UNKNOWN, Code, picked_from

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.MatMult: "@"}
_SIGNS |= {ast.Pow: "**", ast.Mod: "%", ast.FloorDiv: "//", ast.BitAnd: "&", ast.BitOr: "|"}
_OTHER_SIGNS = {
    "+": "-*",
    "-": "+/",
    "*": "/+@",
    "/": "*-",
    "@": "*",
    "&": "|",
    "|": "&",
    "//": "/",
}
_MIXED_UP = [
    ("sum", "mean", "cumsum"),
    ("cumsum", "cumprod"),
    ("loc", "iloc"),
    ("log", "exp", "log10"),
    ("mul", "div"),
    ("diff", "shift"),
]
_STEPS = {
    "{}.sum()": "is not added up yet",
    "{}.mean()": "holds several numbers, where their mean is meant",
    "{}.shift(1)": "is not moved to the right row yet. It needs a .shift",
    "{}.shift(-1)": "is not moved to the right row yet. It needs a .shift",
    "np.log({})": "is not in logarithms yet",
    "np.exp({})": "is still a logarithm",
    "np.sqrt({})": "lacks its square root",
    "{} / 2": "is not halved",
    "2 * {}": "counts only once, where it should twice",
    '{}["female"]': "still holds both sexes, where one is meant",
    '{}["male"]': "still holds both sexes, where one is meant",
    "{}.sum(axis=1)": "still has a column for each sex. Add the two first",
    "{}.iloc[0]": "is a whole column, where one row is meant",
    "{}.iloc[-1]": "is a whole column, where one row is meant",
    '{}.loc["all"]': 'has rows for each size. The total is under "all"',
    "{}.abs()": "still has its signs",
    "{}.diff()": "is the level, where the changes are meant",
    "1 - {}": "is the share of the others. It is its complement that is meant",
    "-{}": "has the wrong sign",
    "5 * {}": "leaves out the width of the age groups",
    "{} / 1000": "is 1,000 times too large here. See which unit it has",
    "{} / {}.sum()": "holds counts, where shares of the total are meant",
}
_SHIFTS = {
    "{} + 0.5": "is the start of an age, where its middle is meant",
    "{} + 2.5": "is the start of an age group, where its middle is meant",
    "{} - 1": "is one too large",
    "{} + 1": "is one too small",
}


class Edit(NamedTuple):
    """Put `new` in the place of `old`. If the answer is then right, `slip` says what was wrong."""

    old: ast.AST
    new: ast.AST | str
    slip: str


def edits(code: Code, tree: ast.Module) -> Iterator[Edit]:
    """The kinds that need few trials come first, and in each kind the last lines."""
    nodes = [node for statement in reversed(tree.body) for node in ast.walk(statement)]
    around: dict[ast.AST, list[ast.AST]] = {tree: []}  # what holds each node, from the outside in
    for node in ast.walk(tree):
        around |= dict.fromkeys(ast.iter_child_nodes(node), [*around[node], node])
    for kind in _KINDS:
        for node in nodes:
            yield from kind(code, node, around[node])


def _src(node: ast.AST) -> str:
    return f"({ast.unparse(node)})"


def _in_blocks(code: Code, node: ast.AST, around: list[ast.AST]) -> Iterator[Edit]:
    if isinstance(node, ast.For) and len(node.body) > 1:
        for moved, rest, when in ((-1, node.body[:-1], "after"), (0, node.body[1:], "before")):
            line, loop = node.body[moved], ast.For(node.target, node.iter, rest, [])
            both = ast.If(ast.Constant(True), [loop, line] if moved else [line, loop], [])
            slip = f"runs in every pass of the loop. It belongs {when} it, lined up with for."
            yield Edit(node, both, f"`{code.text(line)}` {slip}")
    match node:
        case ast.Assign([ast.Name(name)], value) if any(isinstance(a, ast.For) for a in around):
            slip = f"`{code.text(node)}` replaces {name} in every pass, and does not add to it."
            yield Edit(value, f"{name} + {_src(value)}", slip)
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name))) as value):
            slip = f"`{code.text(node)}` makes a new column, and does not change {name}."
            kept = ast.parse(f"{name} = {_src(value)}").body[0]
            yield Edit(node, kept, f"{slip} Keep the result: {name} = {code.text(node)}.")


def _chain(node: ast.expr) -> list[Any]:
    """a + b * c as [a, "+", b, "*", c]. What stands in brackets stays one part."""
    if not isinstance(node, ast.BinOp) or type(node.op) not in _SIGNS:
        return [node]
    whole, sign = ast.unparse(node), _SIGNS[type(node.op)]
    left = (
        _chain(node.left) if whole.startswith(f"{ast.unparse(node.left)} {sign}") else [node.left]
    )
    bare = whole.endswith(f"{sign} {ast.unparse(node.right)}")
    return [*left, sign, *(_chain(node.right) if bare else [node.right])]


def _brackets(code: Code, node: ast.AST, around: list[ast.AST]) -> Iterator[Edit]:
    if not isinstance(node, ast.BinOp):
        return
    parts = _chain(node)
    if isinstance(around[-1], ast.BinOp) and node not in _chain(around[-1]):
        return  # a piece of a longer chain
    words = [part if isinstance(part, str) else _src(part) for part in parts]
    here = f"In `{code.text(node)}`,"
    for first, last in combinations(range(0, len(parts), 2), 2):
        before, after = " ".join(words[:first]), " ".join(words[last + 1 :])
        inside = " ".join(words[first : last + 1])
        if {part for part in parts if isinstance(part, str)} <= {"+", "-"}:
            slip = f"{here} a + or - is wrong, or the brackets after a minus are missing."
        else:
            slip = f"{here} a pair of brackets is missing. Python works out * and / before + and -."
        yield Edit(node, f"{before} ({inside}) {after}", slip)
        match parts[last]:
            case ast.Call(ast.Attribute(owner, method), []):
                inside = " ".join([*words[first:last], _src(owner)])
                slip = f"{here} .{method}() works on `{code.text(owner)}` alone. Put brackets"
                yield Edit(node, f"{before} ({inside}).{method}() {after}", f"{slip} before it.")
        match parts[first]:
            case ast.Call(function, [argument]):
                inside = " ".join([ast.unparse(argument), *words[first + 1 : last + 1]])
                slip = f"{here} the bracket of {code.text(function)} closes too early."
                yield Edit(node, f"{before} {_src(function)}({inside}) {after}", slip)
    for i, part in enumerate(parts):
        if isinstance(part, ast.BinOp):
            bare = " ".join([*words[:i], ast.unparse(part), *words[i + 1 :]])
            yield Edit(node, bare, f"{here} the brackets around `{code.text(part)}` do not belong.")


def _surplus(code: Code, node: ast.AST, _around: list[ast.AST]) -> Iterator[Edit]:
    """A step too many, or two sides that have changed places."""
    here = f"In `{code.text(node)}`," if isinstance(node, ast.expr) else ""
    match node:
        case ast.UnaryOp(_, operand):
            yield Edit(node, _src(operand), f"{here} the minus does not belong.")
        case ast.BinOp(left, op, right) if sign := _SIGNS.get(type(op)):
            if sign in "-/@":
                slip = f"{here} the two sides of the {sign} are the wrong way round."
                yield Edit(node, f"{_src(right)} {sign} {_src(left)}", slip)
            yield Edit(node, _src(left), f"{here} `{sign} {code.text(right)}` does not belong.")
            yield Edit(node, _src(right), f"{here} `{code.text(left)} {sign}` does not belong.")
        case ast.Subscript(owner, pick, ast.Load()):
            yield Edit(
                node, _src(picked_from(node)[0]), f"{here} you pick a part, where all is meant."
            )
            if isinstance(pick, ast.Tuple):
                fewer = ast.Subscript(
                    owner, ast.Tuple(pick.elts[:-1]) if pick.elts[2:] else pick.elts[0]
                )
                yield Edit(node, fewer, f"{here} `{code.text(pick.elts[-1])}` leaves too much out.")
            if isinstance(pick, ast.Slice) and pick.upper:
                rest = ast.Subscript(owner, ast.Slice(pick.lower))
                yield Edit(node, rest, f"{here} the range ends too early.")


def _signs(code: Code, node: ast.AST, _around: list[ast.AST]) -> Iterator[Edit]:
    match node:
        case ast.Compare(left, _, [right]):
            slip = f"In `{code.text(node)}`, look at the direction, and whether the limit counts."
            for sign in ("<", "<=", ">", ">=", "=="):
                yield Edit(node, f"{_src(left)} {sign} {_src(right)}", slip)
        case ast.BinOp(left, op, right) if old := _SIGNS.get(type(op)):
            slip = (
                f"In `{code.text(node)}`, the {old} before `{code.text(right)}` is the wrong sign."
            )
            for sign in _OTHER_SIGNS.get(old, ""):
                yield Edit(node, f"{_src(left)} {sign} {_src(right)}", slip)


def _context(code: Code, around: list[ast.AST]) -> str:
    """The smallest piece around a name or a number by which she can find it."""
    pieces = ast.BinOp | ast.Call | ast.Subscript | ast.Compare | ast.stmt
    return next(code.text(node) for node in reversed(around) if isinstance(node, pieces))


def _is_year(value: Any) -> bool:
    return isinstance(value, Real) and 1850 <= float(value) <= 2200


def _methods(code: Code, node: ast.AST, around: list[ast.AST]) -> Iterator[Edit]:
    if isinstance(node, ast.Attribute):
        others = {name for kin in _MIXED_UP if node.attr in kin for name in kin} - {node.attr}
        for other in sorted(others):
            slip = f"In `{_context(code, around)}`, {node.attr} is mixed up with {other}."
            yield Edit(node, f"{_src(node.value)}.{other}", slip)


def _labels(code: Code, node: ast.AST, around: list[ast.AST]) -> Iterator[Edit]:
    """An age, a year or a column beside the right one."""
    if not isinstance(node, ast.Constant | ast.Name) or isinstance(around[-1], ast.Attribute):
        return
    here, text = f"In `{_context(code, around)}`,", code.text(node)
    # Only a number that picks or limits is moved. To move a result would be to give it away.
    holder = next(
        a for a in reversed(around) if not isinstance(a, ast.BinOp | ast.Tuple | ast.List)
    )
    picks = isinstance(holder, ast.Slice | ast.Compare | ast.keyword) or (
        (isinstance(holder, ast.Subscript) and node not in ast.walk(holder.value))
        or (
            isinstance(holder, ast.Call) and not _src(holder).startswith(("(np.", "(pd.", "(round"))
        )
    )
    value = node.value if isinstance(node, ast.Constant) else code.names.get(node.id, 0)
    if isinstance(node, ast.Constant) and isinstance(value, str):
        used = {n.id for n in ast.walk(around[0]) if isinstance(n, ast.Name)}
        tables = [code.names.get(name) for name in sorted(used)]
        kin = [[*table.columns] for table in tables if isinstance(table, pd.DataFrame)]
        kin += [["female", "male"], ["living", "born"], ["lx", "Lx", "dx", "ex", "qx", "px", "mx"]]
        for other in dict.fromkeys(label for labels in kin if value in labels for label in labels):
            yield Edit(node, repr(other), f"{here} {text} is not the column or label to take.")
    elif picks and isinstance(value, float) and value in (0.05, 0.5, 0.95):
        for quantile in (0.05, 0.5, 0.95):
            yield Edit(
                node, repr(quantile), f"{here} {text} is not the quantile that is asked for."
            )
    elif picks and isinstance(value, int) and node is not getattr(holder, "func", None):
        for step in (-1, 1, -2, 2, -5, 5, -10, 10) if isinstance(node, ast.Constant) else (-1, 1):
            slip = f"{here} {text} is too {'high' if step < 0 else 'low'}."
            if isinstance(holder, ast.Slice) or ast.unparse(holder).startswith("range"):
                slip += " A range in .loc includes its end, and range() stops before it."
            yield Edit(node, f"{text} + {step}", slip)


def _calls(code: Code, node: ast.AST, _around: list[ast.AST]) -> Iterator[Edit]:
    if not isinstance(node, ast.Call):
        return
    here, arguments = f"In `{code.text(node)}`,", node.args
    name = ast.unparse(node.func).split(".")[-1]
    if name in ("round", "int", "abs", "sum", "sqrt", "log", "exp", "shift", "cumsum", "diff"):
        owner = getattr(node.func, "value", None)
        inner = arguments[0] if arguments and (owner is None or _src(owner) == "(np)") else owner
        reason = "rounds too early. Round only at the end" if name == "round" else "does not belong"
        yield Edit(node, _src(inner or node), f"{here} {name} {reason}.")
    for i, (one, other) in enumerate(pairwise(arguments)):
        swapped = ast.Call(
            node.func, [*arguments[:i], other, one, *arguments[i + 2 :]], node.keywords
        )
        slip = f"{here} `{code.text(one)}` and `{code.text(other)}` are the wrong way round."
        yield Edit(node, swapped, slip)
    for keyword in node.keywords:
        rest = ast.Call(node.func, arguments, [k for k in node.keywords if k is not keyword])
        yield Edit(node, rest, f"{here} {keyword.arg}= does not belong.")
    if name in ("sum", "mean", "quantile", "mul", "div") and not node.keywords:
        turned = ast.keyword("axis", ast.Constant(0 if name in ("mul", "div") else 1))
        slip = f"{here} .{name} works in the wrong direction. It needs axis=."
        yield Edit(node, ast.Call(node.func, arguments, [turned]), slip)
    if name in ("project", "target_projection", "life_table", "life_expectancy"):
        for given in ("migration=0", "sex='female'", "sex='male'"):
            slip = f"{here} {given.partition('=')[0]}= is missing."
            yield Edit(node, f"{ast.unparse(node)[:-1]}, {given})", slip)


def _names(code: Code, node: ast.AST, around: list[ast.AST]) -> Iterator[Edit]:
    """Another of her names belongs here, or an argument in place of a fixed number."""
    if not isinstance(node, ast.Name | ast.Constant):
        return
    is_name = isinstance(node, ast.Name)
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return
    function = next((a for a in around if isinstance(a, ast.FunctionDef)), None)
    nodes = list(ast.walk(function or around[0]))
    own = [n.arg for n in nodes if isinstance(n, ast.arg)]
    own += [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
    used = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
    text = ast.unparse(node)
    value = UNKNOWN if function and text in own else code.value(node)
    if (
        callable(value)
        or text in ("np", "pd", "dl")
        or not (is_name or function or _is_year(value))
    ):
        return
    outside = [name for name in code.names if not name.startswith("_")]
    others = own if value is UNKNOWN and function else [*own, *outside]
    if _is_year(value):
        years = (n.value for n in nodes if isinstance(n, ast.Constant) and _is_year(n.value))
        others = [*others, *map(str, years)]
    for other in dict.fromkeys(others):
        alike = _alike(value, int(other) if other.isdigit() else code.names.get(other, UNKNOWN))
        if other != text and (alike or (function and other in own)):
            slip = f"In `{_context(code, around)}`, {text} is not what belongs there."
            unused = other not in used and not other.isdigit()
            yield Edit(node, other, slip + f" You never use {other}." * unused)


def _alike(one: Any, other: Any) -> bool:
    if one is UNKNOWN or other is UNKNOWN:
        return one is UNKNOWN and other is not UNKNOWN and not callable(other)
    if isinstance(one, Real) and isinstance(other, Real):
        return _is_year(one) == _is_year(other)
    return type(one) is type(other)


def _missing_steps(code: Code, node: ast.AST, around: list[ast.AST]) -> Iterator[Edit]:
    """A step that is left out, after a whole line, an argument, or one side of a sign."""
    holder = around[-1]
    whole = isinstance(holder, ast.Assign | ast.Return) and node is holder.value
    part = isinstance(holder, ast.BinOp) or (isinstance(holder, ast.Call) and node in holder.args)
    typed = not any(isinstance(n, ast.Name) for n in ast.walk(node))  # no step is missing in 12 + 3
    if isinstance(node, ast.expr) and not typed and (whole or part):
        where = "" if whole else f" in `{_context(code, around)}`"
        in_function = any(isinstance(a, ast.FunctionDef) for a in around)
        # To say of a result that it is one too large would be to give it away.
        hidden = in_function or isinstance(holder, ast.BinOp)
        for step, slip in (_STEPS | _SHIFTS if hidden else _STEPS).items():
            yield Edit(node, step.replace("{}", _src(node)), f"`{code.text(node)}`{where} {slip}.")


_KINDS = (
    _in_blocks,
    _brackets,
    _surplus,
    _signs,
    _methods,
    _labels,
    _calls,
    _names,
    _missing_steps,
)
