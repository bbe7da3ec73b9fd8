"""Edits to the shape of a calculation: indents, brackets, signs and the order of things."""

import ast
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

from demolib.course.slips.edits.spot import Edit, Spot, src
from demolib.course.slips.place import picked_from

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.MatMult: "@"}
_SIGNS |= {ast.Pow: "**", ast.Mod: "%", ast.FloorDiv: "//", ast.BitAnd: "&", ast.BitOr: "|"}
_OTHER_SIGNS = {"+": "-*", "-": "+/", "*": "/+@", "/": "*-", "@": "*", "&": "|", "|": "&"}
_REMOVABLE = ("round", "int", "abs", "sum", "sqrt", "log", "exp", "shift", "cumsum", "diff")


def loops(spot: Spot) -> Iterator[Edit]:
    """A line that is wrongly inside or outside a loop, or that replaces in place of adding."""
    node = spot.node
    if isinstance(node, ast.For) and len(node.body) > 1:
        for moved, rest, when in ((-1, node.body[:-1], "after"), (0, node.body[1:], "before")):
            line, loop = node.body[moved], ast.For(node.target, node.iter, rest, [])
            both = ast.If(ast.Constant(True), [loop, line] if moved else [line, loop], [])
            slip = f"runs in every pass of the loop. It belongs {when} it, lined up with for."
            yield Edit(node, both, f"{spot.quote(line)} {slip}")
    block = getattr(spot.around[-1], "body", [])
    if isinstance(node, ast.For) and node in block:
        after = block[block.index(node) + 1 :]
        for count in range(1, len(after) + 1):  # the lines run once more, which rarely matters
            loop = ast.For(node.target, node.iter, [*node.body, *after[:count]], [])
            slip = "runs only once, after the loop. Indent what belongs inside it."
            yield Edit(node, loop, f"{spot.quote(after[0])} {slip}")
    match node:
        case ast.Assign([ast.Name(name)], value) if ast.For in map(type, spot.around):
            slip = f"{spot.quote()} replaces {name} in every pass, and does not add to it."
            yield Edit(value, f"{name} + {src(value)}", slip)


def _chain(node: ast.expr) -> list[Any]:
    """a + b * c as [a, "+", b, "*", c]. What stands in brackets stays one part."""
    if not isinstance(node, ast.BinOp) or type(node.op) not in _SIGNS:
        return [node]
    whole, sign, left, right = ast.unparse(node), _SIGNS[type(node.op)], node.left, node.right
    return [
        *(_chain(left) if whole.startswith(f"{ast.unparse(left)} {sign}") else [left]),
        sign,
        *(_chain(right) if whole.endswith(f"{sign} {ast.unparse(right)}") else [right]),
    ]


def brackets(spot: Spot) -> Iterator[Edit]:
    """Brackets that are missing, close too early or do not belong."""
    node, holder = spot.node, spot.around[-1]
    if not isinstance(node, ast.BinOp):
        return
    if isinstance(holder, ast.BinOp) and node not in _chain(holder):
        return  # a piece of a longer chain
    parts = _chain(node)
    words = [part if isinstance(part, str) else src(part) for part in parts]
    slip = "a pair of brackets is missing. Python works out ** first, then * and /, then + and -"
    if set(parts[1::2]) <= {"+", "-"}:
        slip = "a + or - is wrong, or the brackets after a minus are missing"
    for first, last in combinations(range(0, len(parts), 2), 2):
        before, after = " ".join(words[:first]), " ".join(words[last + 1 :])
        yield spot.edit(f"{before} ({' '.join(words[first : last + 1])}) {after}", slip)
        match parts[last]:
            case ast.Call(ast.Attribute(owner, method), []):
                inside = " ".join([*words[first:last], src(owner)])
                alone = (
                    f".{method}() works on {spot.quote(owner)} alone. It needs brackets before it"
                )
                yield spot.edit(f"{before} ({inside}).{method}() {after}", alone)
        match parts[first]:
            case ast.Call(function, [argument]):
                inside = " ".join([ast.unparse(argument), *words[first + 1 : last + 1]])
                early = f"the bracket of {spot.quote(function)} closes too early"
                yield spot.edit(f"{before} {src(function)}({inside}) {after}", early)
    for i, part in enumerate(parts):
        if isinstance(part, ast.BinOp):
            bare = " ".join([*words[:i], ast.unparse(part), *words[i + 1 :]])
            yield spot.edit(bare, f"the brackets around {spot.quote(part)} do not belong")


def surplus(spot: Spot) -> Iterator[Edit]:
    """A step too many, or two sides that have changed places."""
    match node := spot.node:
        case ast.UnaryOp(_, operand):
            yield spot.edit(src(operand), "the minus does not belong")
        case ast.BinOp(left, op, right) if sign := _SIGNS.get(type(op)):
            if sign in "-/@":
                slip = f"the two sides of the {sign} are the wrong way round"
                yield spot.edit(f"{src(right)} {sign} {src(left)}", slip)
            yield spot.edit(src(left), f"`{sign} {spot.code.text(right)}` does not belong")
            yield spot.edit(src(right), f"`{spot.code.text(left)} {sign}` does not belong")
        case ast.Subscript(owner, pick, ast.Load()):
            yield spot.edit(src(picked_from(node)[0]), "you pick too small a part")
            if isinstance(pick, ast.Tuple) and len(pick.elts) == 2:
                fewer = ast.Subscript(owner, pick.elts[0])
                yield spot.edit(fewer, f"{spot.quote(pick.elts[1])} leaves too much out")
            if isinstance(pick, ast.Slice) and pick.upper:
                yield spot.edit(
                    ast.Subscript(owner, ast.Slice(pick.lower)), "the range ends too early"
                )


def signs(spot: Spot) -> Iterator[Edit]:
    """The wrong comparison, or the wrong sign of arithmetic."""
    match spot.node:
        case ast.Compare(left, _, [right]):
            for sign in ("<", "<=", ">", ">=", "=="):
                slip = "look at the direction, and at whether the limit itself counts"
                yield spot.edit(f"{src(left)} {sign} {src(right)}", slip)
        case ast.BinOp(left, op, right) if old := _SIGNS.get(type(op)):
            for sign in _OTHER_SIGNS.get(old, ""):
                slip = f"the {old} before {spot.quote(right)} is the wrong operation"
                yield spot.edit(f"{src(left)} {sign} {src(right)}", slip)


def calls(spot: Spot) -> Iterator[Edit]:
    """A call too many, calls or arguments in the wrong order, or a keyword too many or few."""
    if not isinstance(node := spot.node, ast.Call):
        return
    name, arguments = ast.unparse(node.func).split(".")[-1], node.args
    owner = getattr(node.func, "value", None)
    inner = owner if owner and src(owner) != "(np)" else next(iter(arguments), None)
    if name in _REMOVABLE and inner:
        slip = "you round too early" if name == "round" else f"{name} does not belong"
        yield spot.edit(src(inner), slip)
    match owner:
        case ast.Call(ast.Attribute(first_owner, first), first_arguments, keywords):
            second = ast.Call(ast.Attribute(first_owner, name), arguments, node.keywords)
            turned = ast.Call(ast.Attribute(second, first), first_arguments, keywords)
            yield spot.edit(turned, f".{first} and .{name} come in the wrong order")
    for i, (one, other) in enumerate(pairwise(arguments)):
        swapped = [*arguments[:i], other, one, *arguments[i + 2 :]]
        slip = f"{spot.quote(one)} and {spot.quote(other)} are the wrong way round"
        yield spot.edit(ast.Call(node.func, swapped, node.keywords), slip)
    for keyword in node.keywords:
        rest = ast.Call(node.func, arguments, [k for k in node.keywords if k is not keyword])
        yield spot.edit(rest, f"{keyword.arg}= does not belong")
    needs = {"sum mean quantile": ["axis=1"], "mul div": ["axis=0"]}
    needs["project target_projection"] = ["migration=0"]
    needs["life_table life_expectancy"] = ["sex='female'", "sex='male'"]
    for given in (given for names in needs if name in names.split() for given in needs[names]):
        longer = f"{ast.unparse(node)[:-1]}{', ' if arguments or node.keywords else ''}{given})"
        yield spot.edit(longer, f"{given.partition('=')[0]}= is missing")
